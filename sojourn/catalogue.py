"""The one table of which methods answer which metric for which model."""

from dataclasses import dataclass
from typing import Any

from sojourn.exact import distribution as exact_distribution
from sojourn.exact import extinction_risk as exact_risk
from sojourn.exact import invasion as exact_invasion
from sojourn.exact import persistence_time as exact_time
from sojourn.formulas import distribution as distribution_formula
from sojourn.formulas import extinction_risk as risk_formula
from sojourn.formulas import growth as growth_formula
from sojourn.formulas import invasion as invasion_formula
from sojourn.formulas import persistence_time as time_formula
from sojourn.formulas import polymorphism as polymorphism_formula
from sojourn.formulas import storage_effect as storage_formula
from sojourn.inference import method as inference_fit
from sojourn.methods import Method
from sojourn.metrics.base import Answer, Question
from sojourn.metrics.distribution import DistributionAnswer, DistributionQuestion
from sojourn.metrics.extinction_risk import ExtinctionRiskAnswer, ExtinctionRiskQuestion
from sojourn.metrics.growth import GrowthAnswer, GrowthQuestion
from sojourn.metrics.inference import InferenceAnswer, InferenceQuestion
from sojourn.metrics.invasion import InvasionAnswer, InvasionQuestion
from sojourn.metrics.persistence_time import PersistenceTimeAnswer, PersistenceTimeQuestion
from sojourn.metrics.polymorphism import PolymorphismAnswer, PolymorphismQuestion
from sojourn.metrics.storage_effect import StorageEffectAnswer, StorageEffectQuestion
from sojourn.metrics.trajectories import TrajectoriesAnswer, TrajectoriesQuestion
from sojourn.models import Forest, Moments, Moran, SasCff
from sojourn.models.base import Community, Fluctuating, Model, Stepwise
from sojourn.sampling import averages
from sojourn.sampling import methods as sampled


@dataclass(frozen=True)
class Row:
    """A method, and the families of models that it serves; none if the metric has no model."""

    method: Method
    models: tuple[type[Model], ...] = ()
    needs_individuals: bool = False

    def serves(self, model: Model | None) -> bool:
        if model is None:
            return True
        return isinstance(model, self.models) and model.has_individuals >= self.needs_individuals


@dataclass(frozen=True)
class Metric:
    """One `POST /v1/{name}` route: its question, answer, methods and a request that works."""

    name: str
    question: type[Question]
    answer: type[Answer]
    rows: tuple[Row, ...]
    example: dict[str, Any]

    def methods_for(self, model: Model | None) -> dict[str, Method]:
        return {row.method.name: row.method for row in self.rows if row.serves(model)}


def _exact(method: Method) -> Row:
    return Row(method, (Fluctuating,), needs_individuals=True)


EXAMPLE_LOTTERY = {
    "kind": "lottery",
    "size": 200,
    "turnover": 0.2,
    "environment": {"kind": "dichotomous", "mean": 0, "sd": 0.3},
}
_ALLELES = {
    "kind": "sas_cff",
    "alleles": 5,
    "activity_mean": 1.015,
    "activity_variance": 0.05,
    "fitness": {"kind": "linear"},
}

METRICS = {
    metric.name: metric
    for metric in (
        Metric(
            "growth",
            GrowthQuestion,
            GrowthAnswer,
            (
                Row(growth_formula.METHOD, (Fluctuating, Moments)),
                Row(averages.FOREST_GROWTH, (Forest,)),
            ),
            {"model": EXAMPLE_LOTTERY},
        ),
        Metric(
            "invasion",
            InvasionQuestion,
            InvasionAnswer,
            (
                Row(invasion_formula.METHOD, (Fluctuating, Moments)),
                _exact(exact_invasion.METHOD),
                Row(sampled.INVASION, (Community,)),
                Row(sampled.SPLITTING, (Community,)),
            ),
            {"model": EXAMPLE_LOTTERY, "start": 1, "target": 40},
        ),
        Metric(
            "persistence-time",
            PersistenceTimeQuestion,
            PersistenceTimeAnswer,
            (
                Row(time_formula.METHOD, (Fluctuating,)),
                _exact(exact_time.METHOD),
                Row(sampled.PERSISTENCE_TIME, (Community,)),
            ),
            {"model": EXAMPLE_LOTTERY, "start": 100},
        ),
        Metric(
            "extinction-risk",
            ExtinctionRiskQuestion,
            ExtinctionRiskAnswer,
            (
                Row(risk_formula.METHOD, (Moments,)),
                _exact(exact_risk.METHOD),
                Row(sampled.EXTINCTION_RISK, (Community,)),
            ),
            {"model": EXAMPLE_LOTTERY, "start": 20, "times": [10, 50, 100]},
        ),
        Metric(
            "distribution",
            DistributionQuestion,
            DistributionAnswer,
            (
                Row(distribution_formula.METHOD, (Stepwise, Moran)),
                _exact(exact_distribution.METHOD),
                Row(sampled.DISTRIBUTION, (Community,)),
            ),
            {"model": EXAMPLE_LOTTERY, "bins": 10},
        ),
        Metric(
            "trajectories",
            TrajectoriesQuestion,
            TrajectoriesAnswer,
            (Row(sampled.TRAJECTORIES, (Community,)), Row(averages.ALLELE_TRAJECTORIES, (SasCff,))),
            {"model": EXAMPLE_LOTTERY, "start": 100, "duration": 20, "replicates": 3, "seed": 1},
        ),
        Metric(
            "storage-effect",
            StorageEffectQuestion,
            StorageEffectAnswer,
            (Row(storage_formula.METHOD),),
            {"turnover": 0.25, "log_means": [0.2, 0], "log_sds": [0.8, 0.8], "correlation": 0.5},
        ),
        Metric(
            "polymorphism",
            PolymorphismQuestion,
            PolymorphismAnswer,
            (Row(polymorphism_formula.METHOD, (SasCff,)), Row(averages.POLYMORPHISM, (SasCff,))),
            {"model": _ALLELES},
        ),
        Metric(
            "inference",
            InferenceQuestion,
            InferenceAnswer,
            (Row(inference_fit.METHOD),),
            inference_fit.EXAMPLE,
        ),
    )
}
