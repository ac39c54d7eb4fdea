"""The fit of a long census: growth has mean m and variance Ve + Vd/n (Pande, Tsubery & Shnerb).

They choose windows of abundance by eye. The way that windows are chosen here, the terms for
crowding and the reading of Vd on the arithmetic scale are Sojourn's own.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from sojourn.arrays import Floats
from sojourn.inference.census import LONG, Census, Steps
from sojourn.inference.fit import Z_95, Draws, Fit, Parameter, even_points, given
from sojourn.inference.regression import covariance, regress, regress_moments, slope_in_errors
from sojourn.metrics.inference import FitOptions

_FEWEST_RARE_STEPS = 50
_LARGEST_RELATIVE_ERROR = 0.3  # Of a Vd that counts as determined.
_CLEAR_OF_FLOOR = 5  # From here up, a step hardly ever ends at zero.
_CLEAR_CROWDING = 3.5  # In standard errors. A random walk passes 2 far too often (Dickey & Fuller).


class Demography(NamedTuple):
    """Vd, and the abundances that it was read from."""

    value: float
    error: float
    window: tuple[float, float] | None = None


def rough_variances(census: Census, steps: Steps) -> tuple[float, float]:
    """Ve and Vd from all steps on the log scale: biased, but good enough to place windows."""
    root = np.sqrt(steps.span)
    terms = np.array([np.ones_like(root), census.rarity[steps.first]])
    environmental, demographic = regress_moments(steps.change / root, root[None], terms)[1][0]
    return max(float(environmental), 1e-100), max(float(demographic), 0.0)


def read_demography(census: Census, lag: int) -> Demography | None:
    """Vd from the slope of Var[n'/n] against 1/n, or None if the species is too seldom rare.

    Logarithms lose the steps that end at zero and exaggerate the rest; ratios do neither.
    """
    steps = census.unbroken_steps(lag)
    n = census.count[steps.first]
    usable = (n > 0) & (np.abs(steps.span - 1) < 0.5)
    inside = steps.where(usable & ~np.isnan(steps.change))
    if len(inside) < _FEWEST_RARE_STEPS:
        return None
    environmental, demographic = rough_variances(census, inside)
    highest = max(20 * demographic / environmental, 100 * demographic, 50)
    rare_below = 2 * demographic / environmental + 10 * demographic
    if census.size:
        highest = min(highest, max(census.size / 20, min(census.size / 4, 50)))
        rare_below = min(rare_below, max(census.size / 100, 20))
    # A census with no zeros has been spared them, by a floor or by luck, and so has too little
    # variance at its lowest counts: half of it is missing at n = 1.
    lowest = 0 if census.count.min() == 0 else _CLEAR_OF_FLOOR
    rare = steps.where(usable & (n >= lowest) & (n <= highest))
    n = census.count[rare.first]
    if np.count_nonzero(n <= rare_below) < _FEWEST_RARE_STEPS:
        return None

    root = np.sqrt(rare.span)
    ratio = np.minimum(census.count[rare.last] / n, 1e9)
    growth = (ratio - 1) / root / (1 - census.share[rare.first])
    terms = np.array([np.ones_like(n), census.rarity[rare.first]])
    mean, variance, _ = regress_moments(growth, np.array([root, root * n / n.max()]), terms)
    (intercept, slope), factor = variance.coefficients, 1 + mean.coefficients[0]
    error = float(np.sqrt(covariance(variance.influence)[1, 1]))
    if factor <= 0 or not error < _LARGEST_RELATIVE_ERROR * slope:
        return None
    # The slope is E[v], for a variance v per head that grows with the growth factor λ, and Vd is
    # E[v/λ²]. For lognormal λ their ratio is E[λ²]/E[λ]⁴.
    to_log_scale = (factor**2 + max(intercept, 0)) / factor**4
    window = float(n.min()), float(n.max())
    return Demography(float(slope * to_log_scale), error * float(to_log_scale), window)


def common_steps(census: Census, lag: int, demography: float) -> Steps:
    """Steps from abundances at which ln n' is close to normal, or else from the highest third."""
    steps = census.unbroken_steps(lag)
    steps = steps.where(~np.isnan(steps.change))
    if not demography or not len(steps):
        return steps
    rarity = census.rarity[steps.first]
    lowest = min(max(20, 8 * demography), (census.size or np.inf) / 10)
    return steps.where(rarity <= max(1 / lowest, np.quantile(rarity, 1 / 3)))


def fit_long_census(census: Census, lag: int, options: FitOptions) -> Fit | None:
    """The fit, or None where the census shows nothing that a random walk would not describe."""
    if options.demographic_variance is None:
        demography = read_demography(census, lag)
    else:
        demography = Demography(options.demographic_variance, 0.0)
    vd = demography.value if demography else 0.0
    steps = common_steps(census, lag, vd)
    if len(steps) < LONG // 3:
        return None
    crowded = abs(slope_in_errors(steps, census.crowding[steps.first])) > _CLEAR_CROWDING
    if not crowded and not vd:
        return None
    return _fit_growth(census, steps, options, demography, crowded)


def _fit_growth(
    census: Census, steps: Steps, options: FitOptions, demography: Demography | None, crowded: bool
) -> Fit:
    """Mean m − Vd·h(1 − 2x)/2 + bx and variance Ve + Vd·h + c·x(1 − x), per dwell time."""
    root, h, x = np.sqrt(steps.span), census.rarity[steps.first], census.share[steps.first]
    crowding = census.crowding[steps.first]
    is_read = bool(demography and demography.window)
    vd, vd_error = demography[:2] if demography else (0.0, 0.0)
    # With few steps, a Vd of the log scale's own would mostly add noise to Ve.
    refits_vd = is_read and len(steps) >= 50 * LONG
    mean_terms = _present(
        m=(options.mean is None, root), b=(crowded, root * crowding / crowding.max())
    )
    variance_terms = _present(
        ve=(options.environmental_variance is None, np.ones_like(h)),
        vd=(refits_vd, h),
        c=(refits_vd and census.size is not None, x * (1 - x)),
    )
    mean_columns, variance_columns = (
        np.reshape(list(terms.values()), (-1, len(h))) for terms in (mean_terms, variance_terms)
    )
    known = (options.environmental_variance or 0) + (not refits_vd) * vd * h
    drag, log_vd = root * h * (1 - 2 * x) / 2, vd
    for _ in range(1 + refits_vd):
        response = steps.change / root - (options.mean or 0) * root + log_vd * drag
        mean, variance, weights = regress_moments(response, mean_columns, variance_columns, known)
        names = [*mean_terms, *variance_terms]
        fitted = dict(zip(names, [*mean.coefficients, *variance.coefficients], strict=True))
        log_vd = max(float(fitted.get("vd", vd)), 0.0)

    # m leans on Vd through the drag, and so does Ve unless the log scale has a Vd of its own.
    influence = dict(zip(names, [*mean.influence, *variance.influence], strict=True))
    leanings = [
        *regress(mean_columns, drag, weights)[0],
        *-regress(variance_columns, h, weights**2)[0],
    ]
    leaning = dict(zip(names, leanings, strict=True))
    if refits_vd:
        if "m" in influence:
            influence["m"] = influence["m"] + leaning["m"] * influence["vd"]
        leaning = {}
    spread = np.zeros((3, 3))
    spread[:2, :2] = covariance(np.array([influence.get(name, 0 * h) for name in ("m", "ve")]))
    through_vd = vd_error * np.array([leaning.get("m", 0), leaning.get("ve", 0), 1])
    spread += np.outer(through_vd, through_vd)

    ve = fitted.get("ve", options.environmental_variance)
    centre = np.array([fitted.get("m", options.mean), max(ve or 0, 0), vd])
    m_error, ve_error, _ = np.sqrt(np.diag(spread)).tolist()
    reach = Z_95 * m_error
    m, ve, _ = centre.tolist()
    return Fit(
        "quasi-likelihood",
        steps,
        given(options.mean) or Parameter(m, (m - reach, m + reach), m_error),
        given(options.environmental_variance) or _variance(ve, ve_error),
        _variance(vd, vd_error) if is_read else given(options.demographic_variance),
        lambda: _normal_draws(centre, spread),
        crowding=float(fitted.get("b", 0) / crowding.max()),
        variance_hump=float(fitted.get("c", 0)),
        log_scale_demographic_variance=log_vd if refits_vd else None,
        rare_window=demography.window if demography else None,
    )


def _present(**terms: tuple[bool, Floats]) -> dict[str, Floats]:
    return {name: column for name, (wanted, column) in terms.items() if wanted}


def _variance(value: float, error: float) -> Parameter:
    lower, upper = _skewed(value, error, np.array([-Z_95, Z_95])).tolist()
    return Parameter(value, (lower, upper), error)


def _skewed(value: float, error: float, deviates: Floats) -> Floats:
    """Values of a variance at these normal deviates. Its error grows with it, so they lean up."""
    lean = min(error / value, 0.2) / 2 if value else 0.1
    return np.maximum(value + error * deviates * (1 + lean * deviates), 0)


def _normal_draws(centre: Floats, spread: Floats) -> Draws:
    errors = np.sqrt(np.diag(spread))
    scales = np.where(errors > 0, errors, 1)
    values, vectors = np.linalg.eigh(spread / np.outer(scales, scales))
    deviates = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T @ ndtri(even_points())
    environmental, demographic = (_skewed(centre[i], errors[i], deviates[i]) for i in (1, 2))
    return Draws(centre[0] + errors[0] * deviates[0], environmental, demographic)
