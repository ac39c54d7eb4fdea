"""Schreiber's formulas against simulation."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from benchmarks.accuracy.measure import ask
from benchmarks.accuracy.report import markdown
from sojourn.metrics.polymorphism import PolymorphismAnswer

QUANTITIES = ("population_growth_rate", "rare_allele_growth_rate", "heterozygosity")

_FITNESSES = (
    {"kind": "linear"},
    {"kind": "power", "b": 0.5},
    {"kind": "power", "b": 2},
    {"kind": "saturating", "b": 0.3},
    {"kind": "log_quadratic", "gamma": -2},
    {"kind": "log_quadratic", "gamma": 0.5},
)
_VARIANCES = (0.005, 0.02, 0.05, 0.2, 0.8)
_GAINS = (0.0, 0.3, 1.0)  # a/v. Growth is near zero for some alleles and fitness at each.
_COMMUNITIES = ((1, 0.0), (2, -0.5), (2, 0.7), (3, 0.0), (5, 0.3))  # k and ρ.


class Comparison(NamedTuple):
    quantity: str
    variance: float
    error: float  # Relative to the simulation.
    is_warned: bool


def models() -> Iterator[dict[str, Any]]:
    for fitness, variance, gain, community in product(_FITNESSES, _VARIANCES, _GAINS, _COMMUNITIES):
        activity = {"activity_mean": 1 + gain * variance, "activity_variance": variance}
        alleles = dict(zip(("alleles", "correlation"), community, strict=True))
        yield {"kind": "sas_cff", "fitness": fitness, **activity, **alleles}


def compare(model: dict[str, Any]) -> Iterator[Comparison]:
    """Each quantity that the simulation pins down well enough to judge the formula by."""
    length = max(100_000, round(400 * model["alleles"] ** 2 / model["activity_variance"]))
    formula = _ask(model, method="analytic")
    simulation = _ask(model, method="simulation", replicates=16, max_time=length)
    said = " ".join(warning.message for warning in formula.warnings)
    for name in QUANTITIES if not simulation.warnings else ():
        value, truth = getattr(formula, name).value, getattr(simulation, name)
        if truth.value and abs(truth.value) > 1e-9:
            error, noise = abs(value / truth.value - 1), truth.standard_error / abs(truth.value)
            if noise < max(0.02, error / 5):
                yield Comparison(name, model["activity_variance"], error, name in said)


def _ask(model: dict[str, Any], **fields: Any) -> PolymorphismAnswer:
    answer = ask("polymorphism", {"model": model, "seed": 1} | fields, math.inf)
    assert isinstance(answer, PolymorphismAnswer)
    return answer


def _warned(comparisons: list[Comparison]) -> str:
    return f"{sum(each.is_warned for each in comparisons)} of {len(comparisons)}"


def table(comparisons: list[Comparison]) -> str:
    """Markdown: median errors by variance, and how the warnings fell."""
    heads = [f"v = {variance}" for variance in _VARIANCES]
    heads = ["Median error", *heads, "Worst unwarned", "Warned, over 20%", "Warned, within 5%"]
    rows = []
    for name in QUANTITIES:
        own = [each for each in comparisons if each.quantity == name]
        medians = [np.median([c.error for c in own if c.variance == v]) for v in _VARIANCES]
        worst = max(each.error for each in own if not each.is_warned)
        bad, good = [c for c in own if c.error > 0.2], [c for c in own if c.error < 0.05]
        errors = [f"{error:.1%}" for error in (*medians, worst)]
        rows.append([f"`{name}`", *errors, _warned(bad), _warned(good)])
    return markdown(heads, rows)
