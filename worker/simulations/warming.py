"""Compile or load every kernel ahead of the first job."""

import numpy as np

from sojourn.models import Lottery, Moran
from sojourn.spec import parse
from worker.kernels import leap_tables, step_tables
from worker.kernels.driver import prepare
from worker.kernels.environments import discrete_law
from worker.simulations.walking import KERNELS


def warm_up() -> None:
    """After this, no simulation waits for the compiler."""
    for module in (*KERNELS.values(), leap_tables, step_tables):
        for step in module.COMPILED_STEPS:
            prepare(step)
    small = {"size": 4, "environment": {"kind": "dichotomous", "sd": 0.1}}
    discrete_law(np.zeros(3), np.ones(3))
    step_tables.kernel(parse(Lottery, small | {"kind": "lottery", "turnover": 0.5}), 1, 3)
    leap_tables.kernel(parse(Moran, small | {"kind": "moran", "dwell_time": 1.0}), 1, 3, 2)
