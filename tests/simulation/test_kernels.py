"""Each kernel against its plain twin and against the exact solver, in distribution."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp
from scipy.special import expit, logit

from tests.simulation import cases, twins
from tests.simulation.cases import NO_DEMOGRAPHY, SOLVABLE, kernels_for, simulate, solve
from tests.simulation.fits import UNLIKELY, fit_to_law, fit_to_sample

RUNS, TWIN_RUNS, START, HORIZON = 200_000, 20_000, 10, 16
TIMES = np.arange(1.0, HORIZON + 1)

STRONG = {"environment": cases.NORMAL | {"sd": 0.8}} | NO_DEMOGRAPHY
UNSOLVABLE = {
    "infinite": cases.INFINITE,
    "forest": cases.FOREST,
    "larger-forest": cases.LARGER_FOREST,
    "neutral-competition": cases.FOREST | {"recruitment": cases.LARGER_FOREST["recruitment"]},
    "lottery-map": cases.LOTTERY | STRONG | {"turnover": 0.5},
    "infinite-map": cases.INFINITE | STRONG,
    "serial-map": cases.SERIAL | STRONG,
    "diploid-map": cases.DIPLOID | STRONG,
    "forest-map": cases.FOREST | NO_DEMOGRAPHY | {"sapling_survival": 0.1, "adult_survival": 0.1},
    "larger-forest-map": cases.LARGER_FOREST | NO_DEMOGRAPHY | {"sapling_survival": 0.1},
    "moran-flow": cases.MORAN | STRONG,
    "local-flow": SOLVABLE["moran-local-periodic"] | NO_DEMOGRAPHY | {"environment": cases.LISTED},
    "logistic-flow": cases.LOGISTIC | NO_DEMOGRAPHY | {"dwell_time": 3.0},
}
MODELS = SOLVABLE | UNSOLVABLE
ON_EACH_KERNEL = [(name, kernel) for name in SOLVABLE for kernel in kernels_for(SOLVABLE[name])]


def endings(risk):
    """The chance of each species' loss in each interval of time, and of neither's."""
    focal = [point.focal.value for point in risk.points]
    rival = [point.rival.value if point.rival else 0 for point in risk.points]
    by_interval = [*np.diff([0, *focal]), *np.diff([0, *rival])]
    return np.array([*by_interval, 1 - risk.points[-1].value])


def cells(distribution):
    rival = distribution.rival_lost.value if distribution.rival_lost else 0
    bins = [each.probability for each in distribution.bins]
    return np.array([distribution.focal_lost.value, *bins, rival])


@pytest.mark.parametrize(("name", "kernel"), ON_EACH_KERNEL)
def test_times_of_loss_follow_the_exact_law(name, kernel):
    request = {"start": START, "times": TIMES.tolist()}
    found = simulate("extinction-risk", SOLVABLE[name], kernel, replicates=RUNS, **request)
    exact = solve("extinction-risk", SOLVABLE[name], **request)
    assert fit_to_law(endings(found) * RUNS, endings(exact)) > UNLIKELY


@pytest.mark.parametrize(("name", "kernel"), ON_EACH_KERNEL)
def test_abundance_follows_the_exact_law(name, kernel):
    model, request = SOLVABLE[name], {"start": START, "time": 3.3, "bins": 30}
    if (model["kind"], kernel) == ("moran", "table"):
        request["time"] = 3.5  # A whole number of leaps.
    found = simulate("distribution", model, kernel, replicates=RUNS, **request)
    exact = solve("distribution", model, **request)
    assert [each.upper for each in found.bins] == [each.upper for each in exact.bins]
    assert fit_to_law(cells(found) * RUNS, cells(exact)) > UNLIKELY
    assert found.mean == pytest.approx(exact.mean, abs=5 * exact.sd / RUNS**0.5)
    assert found.sd == pytest.approx(exact.sd, rel=0.01)


@pytest.mark.parametrize("name", MODELS)
def test_runs_are_distributed_like_the_twins(name):
    model = MODELS[name]
    times, n = twins.simulate(model, START, HORIZON, TWIN_RUNS, np.random.default_rng(1))
    is_lost, is_mixed = n < 1, twins.is_mixed(model, n)
    edges = [0, *(TIMES + 1e-9)]
    sides = [np.histogram(times[side], edges)[0] for side in (is_lost, ~is_lost & ~is_mixed)]
    request = {"start": START, "times": TIMES.tolist(), "replicates": RUNS}
    for kernel in kernels_for(model) if twins.has_individuals(model) else ["direct"]:
        found = endings(simulate("extinction-risk", model, kernel, **request)) * RUNS
        assert fit_to_sample(found, [*sides[0], *sides[1], is_mixed.sum()]) > UNLIKELY

    request = {"start": START, "duration": HORIZON, "points": 2, "replicates": TWIN_RUNS}
    paths = simulate("trajectories", model, **request).paths
    living = [path.abundance[-1] for path in paths if path.ended_at is None]
    # Rounded, since a periodic flow has atoms, which the last digit would split.
    assert stats.ks_2samp(np.round(living, 6), n[is_mixed].round(6)).pvalue > UNLIKELY


@pytest.mark.parametrize("model", [cases.LOTTERY, cases.SERIAL, cases.DIPLOID])
@pytest.mark.parametrize("kernel", ["direct", "table"])
def test_large_communities_follow_the_exact_law(model, kernel):
    """Here counts come from rejection, and rows of the table are hundreds wide."""
    model, request = model | {"size": 700}, {"start": 300, "time": 2, "bins": 100}
    found = simulate("distribution", model, kernel, replicates=RUNS, **request)
    exact = solve("distribution", model, **request)
    assert fit_to_law(cells(found) * RUNS, cells(exact)) > UNLIKELY


@pytest.mark.parametrize("name", ["larger-forest", "larger-forest-map"])
def test_every_species_of_a_forest_is_distributed_like_the_twins(name):
    model, rng = MODELS[name], np.random.default_rng(2)
    _, adults = twins.forest(model, START, 12, TWIN_RUNS, rng, stops=False)
    answer = simulate("trajectories", model, start=START, duration=12, points=2, replicates=20_000)
    found = np.array([path.frequencies for path in answer.paths])[:, :, -1] * model["size"]
    for species in range(4):
        assert stats.ks_2samp(found[:, species].round(9), adults[:, species]).pvalue > UNLIKELY


@pytest.mark.parametrize("model", [cases.LOTTERY, cases.INFINITE, cases.SERIAL, cases.DIPLOID])
@pytest.mark.parametrize("s", [-1.5, 0.01, 1.5])
def test_maps_agree_with_the_twins_step_by_step(model, s):
    model = model | NO_DEMOGRAPHY | {"environment": {"kind": "empirical", "values": [s]}}
    model |= {"size": 10**12} if "size" in model else {}
    path = simulate("trajectories", model, start=3e11, duration=3).paths[0].abundance
    following = twins.STEPS[model["kind"]](model, np.array(path[:-1]), s, None)
    assert path[1:] == pytest.approx(following, rel=1e-12)


@pytest.mark.parametrize("name", ["moran-flow", "local-flow", "logistic-flow"])
@pytest.mark.parametrize("s", [-0.9, -1e-3, 1.7])
def test_flows_agree_with_an_integrator(name, s):
    model = MODELS[name] | {"size": 1000, "environment": {"kind": "empirical", "values": [s]}}
    is_alone = model["kind"] == "logistic"
    position, abundance = (np.log, np.exp) if is_alone else (logit, expit)
    scale = 1 if is_alone else 1000

    def leaves(time, z):
        return (z[0] - position(1 / scale)) * (position(990 / scale) - z[0])

    leaves.terminal = True
    solution = solve_ivp(
        lambda time, z: twins.velocity(model, z, s),
        (0, 1e5),
        [position(300 / scale)],
        events=leaves,
        dense_output=True,
        rtol=1e-12,
        atol=1e-12,
    )
    time = solution.t[-1]
    answer = simulate("trajectories", model, start=300, duration=0.99 * time, points=7)
    expected = scale * abundance(solution.sol(answer.times)[0])
    assert answer.paths[0].abundance == pytest.approx(expected, rel=1e-8)
    if s < 0:
        found = simulate("persistence-time", model, start=300, replicates=3)
        assert found.value == pytest.approx(time, rel=1e-8)
    else:
        request = {"start": 300, "target": 990, "replicates": 3}
        assert simulate("invasion", model, max_time=time * 1.000001, **request).value == 1
        assert simulate("invasion", model, max_time=time * 0.999999, **request).value == 0


def test_wright_fisher_map_is_a_random_walk_in_the_logit():
    model = cases.LOTTERY | NO_DEMOGRAPHY | {"size": 10**15, "turnover": 1.0}
    model["environment"] = cases.NORMAL
    answer = simulate("distribution", model, start=2e14, time=9, bins=40, replicates=RUNS)
    law = stats.norm(logit(0.2) - 0.02 * 9, 0.4 * 3)
    chances = np.diff(law.cdf(logit(np.linspace(0, 1, 41))))
    assert fit_to_law(cells(answer)[1:-1] * RUNS, chances) > UNLIKELY


def test_a_map_that_returns_to_one_individual_is_not_lost_by_rounding():
    # A fair walk from 0 that is lost at −1 reaches 4 one time in 5.
    model = cases.INFINITE | NO_DEMOGRAPHY | {"turnover": 1.0}
    model["environment"] = {"kind": "dichotomous", "sd": 0.3}
    answer = simulate("invasion", model, start=1, target=float(np.exp(1.2)))
    assert answer.value == pytest.approx(0.2, abs=4 * answer.standard_error)
