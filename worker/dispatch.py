"""From a plan to its work. This loads the kernels, so the API process never imports it."""

from sojourn import asking
from sojourn.grids.routes import grid_of
from sojourn.metrics.sweep import SweepQuestion
from sojourn.planning import Plan
from worker import averages, simulations
from worker.grids import GridWork
from worker.work import Computation, Work


def work_for(plan: Plan) -> Work:
    """The chunks that answer `plan`."""
    if isinstance(plan.question, SweepQuestion):
        return GridWork(grid_of(plan.question), work_for)
    if plan.method in averages.METHODS:
        return averages.work_for(plan)
    return Computation(plan) if plan.method.answer else simulations.work_for(plan)


def warm_up() -> None:
    """Compile or load every solver and kernel."""
    asking.warm_up()
    simulations.warm_up()
    averages.warm_up()
