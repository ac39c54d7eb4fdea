"""Exact risks and distributions, against powers and exponentials of literal matrices."""

import numpy as np
import pytest
from scipy.linalg import expm

from tests.exact import literal
from tests.exact.test_absorption import LISTED, VALUES, WEIGHTS, exact, fixed

power = np.linalg.matrix_power
LOTTERY = {"kind": "lottery", "size": 40, "turnover": 0.3, "environment": LISTED}
MORAN = {"kind": "moran", "size": 40, "dwell_time": 0.25, "environment": LISTED}
LOGISTIC = {"kind": "logistic", "size": 10, "dwell_time": 0.7, "environment": LISTED}


def lottery_at(time):
    matrix = literal.lottery_matrix(40, 0.3, VALUES, WEIGHTS)
    return literal.starting_mass(39, 7) @ power(matrix, int(time / 0.3 + 1e-6))


def moran_at(time):
    matrix = literal.moran_matrix(40, 0.25, VALUES, WEIGHTS)
    return literal.starting_mass(39, 7, WEIGHTS) @ power(matrix, int(time * 40 + 1e-6))


def periodic_moran_at(time):
    def mixed(events):
        each = (power(literal.moran_event(40, s, "global"), events) for s in VALUES)
        return sum(weight * matrix for weight, matrix in zip(WEIGHTS, each, strict=True))

    periods, events = divmod(int(time * 40 + 1e-6), 10)
    return literal.starting_mass(39, 7) @ power(mixed(10), periods) @ mixed(events)


def logistic_at(time):
    generator = literal.switching_logistic_generator(10, 0.7, VALUES, WEIGHTS, 70)
    return literal.starting_mass(69, 7, WEIGHTS) @ expm(generator * time)


def periodic_logistic_at(time):
    whole, part = (
        literal.periodic_logistic_matrix(10, VALUES, WEIGHTS, 70, duration)
        for duration in (0.7, time % 0.7)
    )
    return literal.starting_mass(69, 7) @ power(whole, int(time // 0.7)) @ part


@pytest.mark.parametrize("times", [[3.1, 0, 0.9, 3.1], [2, 60, 1e5]], ids=["stepped", "squared"])
@pytest.mark.parametrize(
    ("model", "mass_at"),
    [
        (LOTTERY, lottery_at),
        (MORAN, moran_at),
        ({**MORAN, "switching": "periodic"}, periodic_moran_at),
        (LOGISTIC, logistic_at),
        ({**LOGISTIC, "switching": "periodic"}, periodic_logistic_at),
    ],
)
def test_risk_matches_the_literal_chain(model, mass_at, times):
    points = exact("extinction-risk", model, start=8, times=times).points
    assert [point.time for point in points] == times
    for point in points:
        focal, rival = mass_at(point.time)[:2]
        assert point.focal.value == pytest.approx(focal, rel=1e-8)
        if point.rival:
            assert point.rival.value == pytest.approx(rival, rel=1e-8)
        assert point.value == pytest.approx(focal + rival, rel=1e-8)


def test_a_threshold_ends_runs_on_both_sides():
    matrix = literal.lottery_matrix(40, 0.3, VALUES, WEIGHTS, low=5, high=35)
    expected = literal.starting_mass(29, 14) @ power(matrix, 20)
    [point] = exact("extinction-risk", LOTTERY, start=20, threshold=5, times=[6]).points
    assert (point.focal.value, point.rival.value) == pytest.approx(expected[:2], rel=1e-9)


def test_a_tiny_risk_over_a_long_time_is_time_over_the_mean_time():
    """Loss from a deep well is exponential, so the risk is t/T to within t's transient."""
    environment = {"kind": "dichotomous", "sd": 1.0}
    model = {"kind": "moran", "size": 400, "dwell_time": 0.01, "environment": environment}
    mean = exact("persistence-time", model).value
    [point] = exact("extinction-risk", model, start=200, times=[1e9]).points
    assert point.value < 1e-3
    assert point.value == pytest.approx(-np.expm1(-1e9 / mean), rel=1e-6)


def test_distribution_at_a_time_is_the_binned_mass():
    answer = exact("distribution", MORAN, start=8, time=4, bins=4)
    mass = moran_at(4)
    living = np.concatenate([[0], mass[2:].reshape(3, -1).sum(axis=0)])
    assert [each.probability for each in answer.bins] == pytest.approx(
        living.reshape(4, 10).sum(axis=1), rel=1e-9
    )
    assert (answer.focal_lost.value, answer.rival_lost.value) == pytest.approx(mass[:2], rel=1e-9)
    assert answer.mean == pytest.approx(living @ np.arange(40) / 40 / living.sum(), rel=1e-9)


@pytest.mark.parametrize(
    ("model", "matrix", "tick", "states"),
    [
        (LOTTERY, lambda: literal.lottery_matrix(40, 0.3, VALUES, WEIGHTS), 0.3, 39),
        (MORAN, lambda: literal.moran_matrix(40, 0.25, VALUES, WEIGHTS), 1 / 40, 39),
        (
            {"kind": "diploid", "size": 70, "environment": LISTED},
            lambda: literal.sampled_matrix(140, literal.diploid_map(0), VALUES, WEIGHTS),
            1,
            139,
        ),
        (
            LOGISTIC,
            lambda: expm(literal.switching_logistic_generator(10, 0.7, VALUES, WEIGHTS, 70)),
            1,
            69,
        ),
    ],
)
def test_quasi_stationary_law_is_the_leading_left_eigenvector(model, matrix, tick, states):
    eigenvalues, vectors = np.linalg.eig(matrix()[2:, 2:].T)
    leading = eigenvalues.real.argmax()
    law = vectors[:, leading].real.reshape(-1, states).sum(axis=0)
    mean = law @ np.arange(1, states + 1) / law.sum()
    answer = exact("distribution", model)
    assert answer.kind == "quasi_stationary"
    assert answer.mean * (states + 1 if answer.axis == "frequency" else 1) == pytest.approx(mean)
    assert answer.extinction_rate.value == pytest.approx(-np.log(eigenvalues[leading].real) / tick)
    assert sum(each.probability for each in answer.bins) == pytest.approx(1)


def test_neutral_moran_is_quasi_stationary_when_uniform():
    """A classical result: the law is flat, and each event keeps 1 − 2/N² of it."""
    answer = exact("distribution", {**MORAN, "environment": fixed(0)}, bins=40)
    assert [each.probability for each in answer.bins] == pytest.approx([0] + [1 / 39] * 39)
    assert answer.extinction_rate.value == pytest.approx(-40 * np.log1p(-2 / 40**2))
