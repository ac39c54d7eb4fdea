"""The methods that sample a community, as the catalogue lists them. Workers run them."""

from sojourn.errors import TooCostly
from sojourn.methods import Cost, Method
from sojourn.metrics.base import ModelQuestion
from sojourn.metrics.distribution import DistributionQuestion
from sojourn.metrics.extinction_risk import ExtinctionRiskQuestion
from sojourn.metrics.trajectories import TrajectoriesQuestion
from sojourn.sampling.design import design_of
from sojourn.sampling.paths import count_and_spacing, listed_species

_WALKERS_BYTES = 20e6
_MOST_PATH_VALUES = 20_000_000
_BYTES_OF_JSON, _BYTES_IN_PYTHON, _SECONDS_TO_WRITE = 12, 120, 3e-7  # For each value in a result.


def _cost(question: ModelQuestion, values: float = 0) -> Cost:
    design = design_of(question)
    return Cost(
        seconds=design.seconds + values * _SECONDS_TO_WRITE,
        memory=_WALKERS_BYTES + design.pace.memory + values * _BYTES_IN_PYTHON,
        result_size=2e3 + values * _BYTES_OF_JSON,
        samples=True,
    )


def _risk_cost(question: ExtinctionRiskQuestion) -> Cost:
    return _cost(question, 40 * len(question.times))


def _distribution_cost(question: DistributionQuestion) -> Cost:
    return _cost(question, 12 * question.bins)


def _paths_cost(question: TrajectoriesQuestion) -> Cost:
    design = design_of(question)
    points, _ = count_and_spacing(question, design.model)
    series = 1 + listed_species(design.model)
    values = points + design.most * (points * series + 5)
    if values > _MOST_PATH_VALUES:
        rule = (
            f"would give {values:.2g} numbers, and an answer may hold {_MOST_PATH_VALUES:.0g}: "
            "lower it, or thin the paths with `points`"
        )
        raise TooCostly.at("/replicates", rule, design.most)
    return _cost(question, values)


def _settle(question: ModelQuestion) -> ModelQuestion:
    return design_of(question).question


INVASION = PERSISTENCE_TIME = Method("simulation", _cost, settle=_settle)
SPLITTING = Method("splitting", _cost, settle=_settle)
EXTINCTION_RISK = Method("simulation", _risk_cost, settle=_settle)
DISTRIBUTION = Method("simulation", _distribution_cost, settle=_settle)
TRAJECTORIES = Method("simulation", _paths_cost, settle=_settle)
