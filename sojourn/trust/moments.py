"""Warnings for a `moments` model. Its mechanism is unknown, so they go by its fields alone."""

import math

import numpy as np

from sojourn.arrays import Floats
from sojourn.formulas.moments import (
    bounded_variance,
    log_power_chance,
    log_ratio,
    log_risk,
    log_threshold_chance,
)
from sojourn.metrics.base import Caution
from sojourn.metrics.invasion import Formula
from sojourn.models import Moments
from sojourn.models.base import OVERSHOOT
from sojourn.trust.causes import TOLERATED, Cause, cautions, in_words, log_error

_ADVICE = "Treat it as rough, or describe the mechanism with another model and solve that."
_LEAST_RISK = 1e-6  # Below this, no one acts on the ratio of two risks.


def invasion_warnings(
    model: Moments, start: float, target: float, formula: Formula, log_value: float
) -> list[Caution]:
    """Compare with two populations that have these moments: normal steps, and steps of one size."""
    mean, environmental = model.mean, model.environmental_variance
    demographic, sd = model.demographic_variance, math.sqrt(model.environmental_variance)
    overshoot = math.exp(min(OVERSHOOT * sd, 10))
    beyond = target * overshoot ** (sd and sd / math.sqrt(environmental + demographic / target))

    def error_if(variance: float) -> float:
        if demographic:
            truth = log_power_chance(mean, variance, demographic, start, beyond)
        else:
            truth = log_threshold_chance(mean, variance, min(start, 1) / overshoot, start, beyond)
        return log_error(log_value, truth)

    normal, two_point = error_if(environmental), error_if(bounded_variance(mean, environmental))
    error = max(normal, two_point, key=abs)
    depth = min(-log_value, 1e6)
    # What the third moments of the two kinds of noise, which are not given, typically add.
    unknown = abs(mean) * depth / 2 + (environmental / 10 + abs(mean) / 2) * min(depth, 1)
    if demographic:
        unknown += abs(mean) * depth / (3 * (demographic + environmental * target))
        unknown += min(depth, 1) * min(demographic, 1) / max(3 * target, 1)
    if abs(error) + unknown <= TOLERATED:
        return []
    scores: dict[Cause, float] = {
        "strong-noise": sd / 4,
        "strong-selection": abs(log_error(normal, two_point)) + abs(mean) * depth,
        "small-numbers": math.sqrt(demographic / target) / 2,
        "demographic-noise": float(formula == "threshold" if demographic else "wkb" in formula),
    }
    size = in_words(math.copysign(abs(error) + unknown, error))
    finding = f"For some populations with these moments, this would be {size}."
    return cautions(scores, finding, _ADVICE)


def risk_warnings(model: Moments, start: float, threshold: float, times: Floats) -> list[Caution]:
    """The formula leaves out Vd, and takes the environment to change without pause."""
    environmental, demographic = model.environmental_variance, model.demographic_variance
    warnings = []
    if environmental and ((times > 0) & (times < model.dwell_time)).any():
        finding = "Some times are shorter than the dwell time, so their risks may be far off."
        advice = f"Ask about times of {model.dwell_time:g} or more."
        warnings += cautions({"quenched-environment": 1}, finding, advice)
    if demographic:
        # Over the way down, demography adds this variance on average and lowers the mean by half.
        distance = log_ratio(start, threshold)
        added = min(demographic / threshold * -math.expm1(-distance) / distance, 1e100)
        steps = times / model.dwell_time
        without = log_risk(model.mean, environmental, distance, steps)
        including = log_risk(model.mean - added / 2, environmental + added, distance, steps)
        matters = np.maximum(without, including) > math.log(_LEAST_RISK)
        errors = without[matters] - including[matters]
        if len(errors) and abs(error := float(max(errors, key=abs))) > TOLERATED:
            finding = f"Chance births and deaths are left out, so a risk may be {in_words(error)}."
            advice = "A `threshold` well above Vd/Ve avoids this."
            warnings += cautions({"demographic-noise": 1}, finding, advice)
    return warnings
