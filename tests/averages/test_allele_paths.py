import numpy as np
import pytest
from scipy import stats

from sojourn.errors import Refusal
from tests.averages.twins import FIGURE_1, allele_generations, codes, simulate, work

SURVIVAL = {"ricker": lambda x: np.exp(-x), "beverton_holt": lambda x: 1 / (1 + x)}


@pytest.mark.parametrize("kind", SURVIVAL)
def test_paths_agree_with_the_plain_twin_in_distribution(kind):
    model = FIGURE_1 | {
        "alleles": 3,
        "activity_mean": 1.6,
        "activity_variance": 0.5,
        "correlation": 0.3,
        "fitness": {"kind": "power", "b": 1.5},
        "density_dependence": {"kind": kind, "strength": 0.01},
    }
    paths = simulate("trajectories", model, start=20, duration=25, replicates=3000, points=2).paths
    density, generations = 20, list(allele_generations(model, 3000, 25))
    for _, _, mean in generations:
        density = density * mean * SURVIVAL[kind](0.01 * density)
    assert stats.ks_2samp([path.abundance[-1] for path in paths], density).pvalue > 0.001
    for allele, expected in enumerate(generations[-1][0].T):
        found = [path.frequencies[allele][-1] for path in paths]
        assert stats.ks_2samp(found, expected).pvalue > 0.001


@pytest.mark.parametrize("kind", SURVIVAL)
def test_a_constant_environment_follows_the_map(kind):
    constant = {"activity_mean": 3, "activity_variance": 0, "density_dependence": {"kind": kind}}
    (path,) = simulate("trajectories", FIGURE_1 | constant, start=0.5, duration=30).paths
    expected = [0.5]
    for _ in range(30):
        expected.append(3 * expected[-1] * SURVIVAL[kind](0.001 * expected[-1]))
    assert path.abundance == pytest.approx(expected, rel=1e-12)


def test_a_path_depends_on_neither_thinning_nor_its_companions():
    whole = simulate("trajectories", FIGURE_1, start=10, duration=99, replicates=18)
    thin = simulate("trajectories", FIGURE_1, start=10, duration=99, replicates=40, points=12)
    assert thin.times == whole.times[::9]
    assert thin.paths[17].abundance == whole.paths[17].abundance[::9]
    assert np.sum(whole.paths[17].frequencies, axis=0) == pytest.approx(1, abs=1e-13)


def test_a_density_beyond_floating_point_is_flagged():
    model = FIGURE_1 | {"activity_mean": 50, "fitness": {"kind": "log_quadratic", "gamma": 1}}
    assert codes(simulate("trajectories", model, start=1, duration=3)) == {"beyond-floating-point"}


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"reflecting": True}, "/reflecting"),
        ({"relative_error": 0.1}, "/relative_error"),
        ({"max_time": 5}, "/max_time"),
        ({"duration": 1e7}, "/points"),
        ({"replicates": 10**6}, "/points"),
        ({"duration": 1e15, "points": 10}, "/method"),
    ],
)
def test_refusals_name_the_field(fields, pointer):
    with pytest.raises(Refusal, match=f"^{pointer}:"):
        work("trajectories", FIGURE_1, **{"start": 10, "duration": 10} | fields)
