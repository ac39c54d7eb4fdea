"""Slow twins of the exact solvers: each model's full matrix, written as its definition reads.

Nothing here is truncated, banded or rearranged, and nothing comes from the package.
States 0 and 1 are the low and high ends; then come the living states.
"""

import mpmath
import numpy as np
from scipy.linalg import expm
from scipy.optimize import brentq
from scipy.stats import binom


def _fold(full, low, high):
    """Gather abundances at or beyond `low` and `high` into the two ends."""
    rows = full[low + 1 : high]
    matrix = np.eye(high - low + 1)
    ends = [rows[:, : low + 1].sum(axis=1), rows[:, high:].sum(axis=1)]
    matrix[2:] = np.column_stack([*ends, rows[:, low + 1 : high]])
    return matrix


def lottery_matrix(size, turnover, values, weights, low=0, high=None):
    """The papers' three binomials: focal deaths, rival deaths, and gaps won."""
    full = np.zeros((size + 1, size + 1))
    for n in range(1, size):
        deaths = np.outer(
            binom.pmf(np.arange(n + 1), n, turnover),
            binom.pmf(np.arange(size - n + 1), size - n, turnover),
        )
        won = np.arange(size + 1)
        for s, weight in zip(values, weights, strict=True):
            p = n * np.exp(s) / (n * np.exp(s) + size - n)
            wins = binom.pmf(won, won[:, None], p)
            for dead in range(n + 1):
                law = deaths[dead] @ wins[dead : dead + size - n + 1]
                full[n, n - dead :] += weight * law[: size + 1 - n + dead]
    return _fold(full, low, high or size)


def sampled_matrix(copies, next_frequency, values, weights):
    """Binomial sampling of `copies` after a deterministic map."""
    full = np.zeros((copies + 1, copies + 1))
    for n in range(1, copies):
        for s, weight in zip(values, weights, strict=True):
            full[n] += weight * binom.pmf(range(copies + 1), copies, next_frequency(n / copies, s))
    return _fold(full, 0, copies)


def transfer_map(dilution):
    def advance(x, s):
        def excess(t):
            return np.logaddexp(np.log(x) + np.exp(s) * t, np.log(1 - x) + t) + np.log(dilution)

        return dilution * x * np.exp(np.exp(s) * brentq(excess, 0, 1e3, xtol=1e-15))

    return advance


def diploid_map(dominance):
    def advance(x, s):
        two, one = np.exp(s), 1 + dominance * (np.exp(s) - 1)
        focal = x * x * two + x * (1 - x) * one
        return focal / (focal + x * (1 - x) * one + (1 - x) ** 2)

    return advance


def _birth_death(up, down):
    """The change per event or per unit time, for one environment."""
    full = np.diag(up[:-1], 1) + np.diag(down[1:], -1) - np.diag(up + down)
    return _fold(full + np.eye(len(up)), 0, len(up) - 1) - np.eye(len(up))


def moran_event(size, s, competition):
    x = np.arange(size + 1) / size
    if competition == "local":
        up, down = 2 * x * (1 - x) * (0.5 + s / 4), 2 * x * (1 - x) * (0.5 - s / 4)
    else:
        p = x * np.exp(s) / (x * np.exp(s) + 1 - x)
        up, down = (1 - x) * p, x * (1 - p)
    return _birth_death(up, down) + np.eye(size + 1)


def logistic_generator(size, s, top):
    """With the state `top` standing for everything above, never reached in these tests."""
    n = np.arange(top + 1.0)
    return _birth_death(n * (1 + s), n * (1 + n / size))


def with_environments(per_environment, following):
    """One matrix on (environment, state) from one per environment, `following[k]` coming next."""
    count, living = len(per_environment), len(per_environment[0]) - 2
    matrix = np.zeros((2 + count * living, 2 + count * living))
    matrix[:2, :2] = per_environment[0][:2, :2]
    for k, each in enumerate(per_environment):
        rows = slice(2 + k * living, 2 + (k + 1) * living)
        matrix[rows] = np.hstack([each[2:, :2], np.kron(following[k], each[2:, 2:])])
    return matrix


def moran_matrix(size, dwell_time, values, weights, competition="global"):
    redraw = 2 / (size * dwell_time)
    following = (1 - redraw) * np.eye(len(values)) + redraw * np.array(weights)
    return with_environments([moran_event(size, s, competition) for s in values], following)


def switching_logistic_generator(size, dwell_time, values, weights, top):
    count = len(values)
    generator = with_environments([logistic_generator(size, s, top) for s in values], np.eye(count))
    generator[2:, 2:] += (
        np.kron(np.array(weights) - np.eye(count), np.eye(top - 1)) * 2 / dwell_time
    )
    return generator


def periodic_logistic_matrix(size, values, weights, top, duration):
    return sum(
        weight * expm(logistic_generator(size, s, top) * duration)
        for s, weight in zip(values, weights, strict=True)
    )


def starting_mass(states, index, weights=(1,)):
    return np.concatenate([[0, 0], np.kron(weights, np.eye(states)[index])])


def absorption(matrix, mass, tick):
    """The details of a persistence time, by the textbook's fundamental matrix."""
    visits = np.linalg.inv(np.eye(len(matrix) - 2) - matrix[2:, 2:])
    start, steps, ends = mass[2:], visits.sum(axis=1), visits @ matrix[2:, :2]
    conditional = tick * (start @ visits @ ends) / (start @ ends)
    return {
        "value": tick * start @ steps,
        "sd": tick * np.sqrt(start @ (2 * visits @ steps - steps) - (start @ steps) ** 2),
        "fixation_probability": start @ ends[:, 1],
        "time_to_loss": conditional[0],
        "time_to_fixation": conditional[1],
    }


def wright_fisher_in_many_digits(size, s, digits):
    """log10 of the chance that one mutant fixes, from the full matrix in arbitrary precision."""
    with mpmath.workdps(digits):
        system, top = mpmath.eye(size - 1), mpmath.zeros(size - 1, 1)
        for n in range(1, size):
            p = n * mpmath.exp(s) / (n * mpmath.exp(s) + size - n)
            top[n - 1] = p**size
            for m in range(1, size):
                system[n - 1, m - 1] -= mpmath.binomial(size, m) * p**m * (1 - p) ** (size - m)
        return float(mpmath.log10(mpmath.lu_solve(system, top)[0]))
