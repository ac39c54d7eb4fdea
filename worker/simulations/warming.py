"""Compile or load every kernel ahead of the first job."""

import numpy as np

from sojourn.models import Lottery, Moran
from sojourn.spec import parse
from worker.kernels import (
    diploid,
    forest,
    leap_tables,
    logistic,
    lottery,
    moran,
    serial_transfer,
    step_tables,
)
from worker.kernels.driver import prepare
from worker.kernels.environments import discrete_law

_MODULES = (diploid, forest, leap_tables, logistic, lottery, moran, serial_transfer, step_tables)


def warm_up() -> None:
    """After this, no simulation waits for the compiler."""
    for module in _MODULES:
        for step in module.COMPILED_STEPS:
            prepare(step)
    small = {"size": 4, "environment": {"kind": "dichotomous", "sd": 0.1}}
    discrete_law(np.zeros(3), np.ones(3))
    step_tables.kernel(parse(Lottery, small | {"kind": "lottery", "turnover": 0.5}), 1, 3)
    leap_tables.kernel(parse(Moran, small | {"kind": "moran", "dwell_time": 1.0}), 1, 3, 2)
