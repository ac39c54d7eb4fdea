"""Simulations of `sas_cff` and of growth in a forest, as work in chunks. See docs/alleles.md."""

from collections.abc import Callable
from typing import Any

from sojourn.metrics.growth import GrowthQuestion
from sojourn.metrics.polymorphism import PolymorphismQuestion
from sojourn.metrics.trajectories import TrajectoriesQuestion
from sojourn.planning import Plan
from sojourn.sampling import averages
from worker.averages.forest_growth import ForestGrowth
from worker.averages.paths import AllelePaths
from worker.averages.polymorphism import Polymorphism
from worker.work import Work, run_here

METHODS = (averages.FOREST_GROWTH, averages.POLYMORPHISM, averages.ALLELE_TRAJECTORIES)
"""The methods whose plans `work_for` takes."""

_WORK: dict[type, Callable[[Any], Work]] = {
    GrowthQuestion: ForestGrowth,
    PolymorphismQuestion: Polymorphism,
    TrajectoriesQuestion: AllelePaths,
}


def work_for(plan: Plan) -> Work:
    """The chunks that answer a plan made with one of `METHODS`."""
    return _WORK[type(plan.question)](plan.question)


def warm_up() -> None:
    """Compile or load the kernels."""
    brief = {"method": "simulation", "seed": 0, "replicates": 1, "max_time": 2}
    forest = {"kind": "forest", "size": 2, "adult_survival": 0.5, "sapling_survival": 0.5}
    alleles = {"kind": "sas_cff", "alleles": 2, "activity_mean": 1, "activity_variance": 0.1}
    trees = {"model": forest | {"recruitment": [[1, 2], [2, 1]]}, **brief}
    genes = {"model": alleles | {"fitness": {"kind": "linear"}}, **brief}
    run_here(ForestGrowth(GrowthQuestion.model_validate(trees)))
    run_here(Polymorphism(PolymorphismQuestion.model_validate(genes)))
