"""Simulations of the community models, as work in chunks. See docs/simulation.md."""

from collections.abc import Callable
from typing import Any

from sojourn.metrics.base import ModelQuestion
from sojourn.metrics.distribution import DistributionQuestion
from sojourn.metrics.extinction_risk import ExtinctionRiskQuestion
from sojourn.metrics.invasion import InvasionQuestion
from sojourn.metrics.persistence_time import PersistenceTimeQuestion
from sojourn.metrics.trajectories import TrajectoriesQuestion
from sojourn.planning import Plan
from sojourn.sampling.design import Design, design_of
from worker.simulations.distribution import Distribution
from worker.simulations.extinction_risk import ExtinctionRisk
from worker.simulations.invasion import Invasion
from worker.simulations.persistence_time import PersistenceTime
from worker.simulations.splitting import Splitting
from worker.simulations.trajectories import Trajectories
from worker.simulations.warming import warm_up
from worker.work import Work

__all__ = ["warm_up", "work_for", "work_of"]

_WORK: dict[tuple[Any, str], Callable[[Design], Work]] = {
    (InvasionQuestion, "simulation"): Invasion,
    (InvasionQuestion, "splitting"): Splitting,
    (PersistenceTimeQuestion, "simulation"): PersistenceTime,
    (ExtinctionRiskQuestion, "simulation"): ExtinctionRisk,
    (DistributionQuestion, "simulation"): Distribution,
    (TrajectoriesQuestion, "simulation"): Trajectories,
}


def work_for(plan: Plan) -> Work:
    """The chunks that answer a planned simulation."""
    assert isinstance(plan.question, ModelQuestion)
    return work_of(design_of(plan.question))


def work_of(design: Design) -> Work:
    """The chunks that carry out `design`."""
    return _WORK[type(design.question), design.question.method](design)
