"""Sample paths."""

import numpy as np
import pytest

from sojourn.errors import Refusal
from tests.simulation import cases
from tests.simulation.cases import NO_DEMOGRAPHY, simulate

MODELS = [cases.LOTTERY, cases.MORAN, cases.SERIAL, cases.DIPLOID, cases.FOREST]


def test_a_path_has_every_step_unless_thinned():
    model = cases.LOTTERY | {"size": 10_000, "turnover": 0.1}
    whole = simulate("trajectories", model, start=5000, duration=1.2)
    thin = simulate("trajectories", model, start=5000, duration=1.2, points=5)
    assert whole.times == [step / 10 for step in range(13)]
    assert thin.times == [0, 0.3, 0.6, 0.9, 1.2]
    assert thin.paths[0].abundance == whole.paths[0].abundance[::3]
    assert whole.paths[0].abundance[0] == 5000


@pytest.mark.parametrize("model", [*MODELS, cases.LOGISTIC, cases.LARGER_FOREST])
def test_a_path_depends_only_on_the_seed_and_its_index(model):
    few, many = (
        simulate("trajectories", model, start=10, duration=9, points=10, replicates=count).paths
        for count in (3, 300)
    )
    assert few == many[:3]
    assert few[0] != few[1]


@pytest.mark.parametrize("model", MODELS)
def test_a_lost_species_stays_lost(model):
    answer = simulate("trajectories", model, start=8, duration=2000, points=501, replicates=100)
    top = answer.request.model.capacity
    for path in answer.paths:
        has_ended = [n in (0, top) for n in path.abundance]
        assert has_ended == [time >= path.ended_at for time in answer.times]
    assert {path.abundance[-1] for path in answer.paths} == {0, top}


@pytest.mark.parametrize("demography", [{}, NO_DEMOGRAPHY])
@pytest.mark.parametrize("model", [*MODELS, cases.LOGISTIC, cases.LARGER_FOREST])
def test_reflection_keeps_every_species(model, demography):
    model = model | demography | {"size": 7}
    answer = simulate("trajectories", model, start=4, duration=5000, reflecting=True)
    path, capacity = answer.paths[0], answer.request.model.capacity
    rarest = min(min(path.abundance), (capacity or np.inf) - max(path.abundance))
    assert (rarest, path.ended_at) == (1, None)
    if path.frequencies:
        assert np.min(path.frequencies) == 1 / 7
        assert np.sum(path.frequencies, axis=0) == pytest.approx(1)


def test_a_larger_forest_goes_on_without_the_focal_species():
    answer = simulate("trajectories", cases.LARGER_FOREST, start=2, duration=40, replicates=50)
    lost = [path for path in answer.paths if path.abundance[-1] == 0]
    for path in lost:
        assert path.ended_at == path.abundance.index(0)
        assert path.frequencies[2] == [n / 40 for n in path.abundance]
        assert [series[0] for series in path.frequencies] == [13 / 40, 13 / 40, 2 / 40, 12 / 40]
    assert any(len(set(path.frequencies[0][int(path.ended_at) :])) > 1 for path in lost)


def test_a_year_with_no_saplings_leaves_the_gaps_to_the_adults():
    model = cases.FOREST | NO_DEMOGRAPHY | {"sapling_survival": 0, "recruitment": [[0, 1], [0, 1]]}
    path = simulate("trajectories", model, start=10, duration=20).paths[0]
    assert path.abundance == pytest.approx([10] * 21)


def test_a_population_that_outgrows_floating_point_is_flagged():
    model = cases.INFINITE | {"environment": cases.TWO | {"mean": 3.0}}
    answer = simulate("trajectories", model, start=100, duration=500)
    assert answer.paths[0].abundance[-1] == 1e300
    assert answer.warnings[0].code == "beyond-floating-point"


@pytest.mark.parametrize(
    ("request_", "pointer"),
    [
        ({"duration": 1e7}, "/points"),
        ({"duration": 1e4, "replicates": 10**5}, "/replicates"),
        ({"duration": 10, "max_time": 5}, "/max_time"),
        ({"duration": 10, "relative_error": 0.1}, "/relative_error"),
    ],
)
def test_refusals_name_the_field(request_, pointer):
    with pytest.raises(Refusal) as refusal:
        simulate("trajectories", cases.LOTTERY, start=10, **request_)
    assert refusal.value.violations[0].pointer == pointer
