import math

import numpy as np
import pytest
from scipy import integrate, stats

from sojourn.models import SasCff
from tests.averages.twins import (
    FIGURE_1,
    agree,
    allele_generations,
    codes,
    formula,
    phi,
    simulate,
)

FITNESSES = [
    {"kind": "linear"},
    {"kind": "saturating", "b": 0.5},
    {"kind": "power", "b": 2},
    {"kind": "log_quadratic", "gamma": -1.5},
]
UNEQUAL = FIGURE_1 | {
    "alleles": 3,
    "activity_mean": [1.0, 1.03, 0.98],
    "activity_variance": [0.2, 0.3, 0.1],
    "correlation": [[1, 0.5, -0.3], [0.5, 1, 0], [-0.3, 0, 1]],
}


@pytest.mark.parametrize(("alleles", "rate"), [(1, -0.0089), (2, -0.0010), (5, 0.0038)])
def test_schreibers_figure_1(alleles, rate):
    # Each figure is from one plain run of two million generations, whose ln W has an sd near 0.2.
    answer = simulate("polymorphism", FIGURE_1 | {"alleles": alleles})
    assert answer.population_growth_rate.value == pytest.approx(rate, abs=2 * 0.2 / math.sqrt(2e6))
    assert (answer.population_persists, answer.warnings) == (rate > 0, [])


@pytest.mark.parametrize("fitness", FITNESSES, ids=lambda fitness: fitness["kind"])
def test_unequal_alleles_agree_with_the_plain_twin(fitness):
    model = UNEQUAL | {"fitness": fitness}
    answer = simulate("polymorphism", model, max_time=600, replicates=400)

    def check(estimate, values):
        assert agree(estimate.value, estimate.standard_error, np.mean(values[150:], axis=0))

    x, _, mean = map(np.array, zip(*allele_generations(model, 200, 750), strict=True))
    check(answer.population_growth_rate, np.log(mean))
    check(answer.heterozygosity, 1 - (x**2).sum(axis=2))
    for i, allele in enumerate(answer.alleles):
        check(allele.mean_frequency, x[:, :, i])
        without = allele_generations(model, 200, 750, absent=i)
        check(allele.rare_growth_rate, [np.log(each[:, i] / mean) for _, each, mean in without])
    rates = [allele.rare_growth_rate.value for allele in answer.alleles]
    assert answer.rare_allele_growth_rate.value == min(rates)


@pytest.mark.parametrize("fitness", FITNESSES[2:], ids=lambda fitness: fitness["kind"])
def test_working_in_logarithms_changes_nothing(fitness, monkeypatch):
    def rates():
        answer = simulate(
            "polymorphism", UNEQUAL | {"activity_variance": 0.05, "fitness": fitness}, max_time=200
        )
        return [answer.heterozygosity.value, *(a.rare_growth_rate.value for a in answer.alleles)]

    monkeypatch.setattr(SasCff, "has_extreme_fitness", False)
    direct = rates()
    monkeypatch.setattr(SasCff, "has_extreme_fitness", True)
    assert rates() == pytest.approx(direct, rel=1e-9)


def test_fitness_beyond_floating_point_is_averaged_exactly():
    # ln φ is near −5000, and its mean needs only the first two moments of Y.
    fitness = {"kind": "log_quadratic", "gamma": -100}
    model = FIGURE_1 | {
        "alleles": 1,
        "activity_mean": 11,
        "activity_variance": 2,
        "fitness": fitness,
    }
    rate = simulate("polymorphism", model, max_time=10_000).population_growth_rate
    assert rate.value == pytest.approx(10 - 50 * (100 + 2), abs=4 * rate.standard_error)


def test_intervals_cover_a_rate_found_by_quadrature():
    # Against one resident, the rate is the mean of ln((1 + Y_2/Y_1)/2), of a lognormal ratio.
    sd = math.sqrt(2 * math.log1p(0.05 / 1.015**2))
    truth = integrate.quad(lambda z: stats.norm.pdf(z) * math.log(math.cosh(sd * z / 2)), -12, 12)[
        0
    ]
    model, covered = FIGURE_1 | {"alleles": 2}, 0
    for seed in range(200):
        answer = simulate("polymorphism", model, seed=seed, max_time=1000, replicates=16)
        lower, upper = answer.rare_allele_growth_rate.interval
        covered += lower <= truth <= upper
    assert 181 <= covered <= 198  # The middle 99.7% of Binomial(200, 0.95).


@pytest.mark.parametrize("fitness", FITNESSES, ids=lambda fitness: fitness["kind"])
def test_the_formulas_hold_in_weak_noise(fitness):
    weak = {"alleles": 3, "activity_mean": 1.01, "activity_variance": 0.005, "correlation": -0.2}
    model = FIGURE_1 | weak | {"fitness": fitness}
    simulated, expected = (
        simulate("polymorphism", model, max_time=3e5, replicates=16),
        formula(model),
    )
    for name in ("population_growth_rate", "rare_allele_growth_rate", "heterozygosity"):
        estimate, value = getattr(simulated, name), getattr(expected, name).value
        # The formulas leave out terms of relative size 2a and a few v.
        assert abs(estimate.value - value) < 0.04 * abs(value) + 3 * estimate.standard_error


@pytest.mark.parametrize(
    ("change", "regime"),
    [
        ({"alleles": 1}, "single_allele"),
        ({"correlation": 1}, "neutral"),
        ({"alleles": 2, "fitness": {"kind": "log_quadratic", "gamma": 1}}, "fixation"),
        ({"alleles": 2, "fitness": {"kind": "log_quadratic", "gamma": 0}}, "undetermined"),
        ({"alleles": 3, "activity_mean": [1, 1, 0.8]}, "allele_loss"),
        ({"alleles": 2, "activity_mean": [1, 1.01]}, "protected_polymorphism"),
    ],
)
def test_regimes(change, regime):
    assert simulate("polymorphism", FIGURE_1 | change, max_time=20_000).regime == regime


def test_a_constant_environment_is_covered_in_spite_of_rounding():
    model = FIGURE_1 | {"activity_variance": 0, "fitness": FITNESSES[1]}
    answer = simulate("polymorphism", model, max_time=100_000, replicates=8)
    lower, upper = answer.population_growth_rate.interval
    assert lower <= math.log(phi(FITNESSES[1], 1.015)) <= upper < lower + 1e-11
    assert answer.warnings == []


@pytest.mark.parametrize("means", [1.0, [1.0, 1.0, 1.0001]], ids=["foreseen", "detected"])
def test_runs_too_short_to_forget_their_start_are_flagged(means):
    model = FIGURE_1 | {"alleles": 3, "activity_mean": means, "activity_variance": 0.001}
    assert "not-settled" in codes(simulate("polymorphism", model, max_time=3000))


def test_heavy_tails_are_flagged():
    model = FIGURE_1 | {"alleles": 1, "activity_variance": 50, "fitness": FITNESSES[3]}
    assert "heavy-tailed" in codes(simulate("polymorphism", model, max_time=1000))
