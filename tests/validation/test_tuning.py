import numpy as np
import pytest
from scipy.spatial.distance import cdist

import shepard_gui as sg
from shepard_gui.fields.known_fields import franke
from shepard_gui.methods.registry import METHODS
from shepard_gui.model.task import Task
from shepard_gui.validation.ranking import find_best
from shepard_gui.validation.scheme import Scheme
from shepard_gui.validation.scores import cross_validate, validate_against
from shepard_gui.validation.tuning import tune


def drawn(field, count, seed, noise=0.0, dimensions=2):
    rng = np.random.default_rng(seed)
    xyz = rng.random((count, dimensions))
    return sg.Points(xyz, field(xyz) + noise * rng.normal(size=count))


def test_the_tuned_power_is_as_good_as_a_fine_scans():
    points = drawn(franke, 150, 0)
    tuning = tune(sg.BasicShepard(1), points, Scheme(), Task())
    scan = [
        cross_validate(
            sg.BasicShepard(p, scale=tuning.best.method.scale, angles=tuning.best.method.angles),
            points,
            Scheme(),
            Task(),
        ).rmse
        for p in np.geomspace(0.5, 32, 50)
    ]
    assert tuning.tuned and tuning.best.rmse <= 1.02 * min(scan)
    assert [trial.method.power for trial in tuning.curves[0].trials] == list(tuning.curves[0].values)


def test_layers_are_found_as_anisotropy():
    def layers(xyz):
        return np.sin(25 * xyz[:, 2]) + 0.2 * xyz[:, 0]

    points, truth = drawn(layers, 300, 1, dimensions=3), drawn(layers, 500, 2, dimensions=3)
    best = tune(sg.ModifiedShepard(), points, Scheme(), Task()).best.method
    before, after = (validate_against(m, points, truth, Task()).rmse for m in (sg.ModifiedShepard(), best))
    assert best.scale[2] > 3 * max(best.scale[:2]) and after < before / 2


def test_find_best_ranks_every_method_and_sees_through_noise():
    points, truth, shares = drawn(franke, 120, 3, noise=0.1), drawn(franke, 1000, 4), []
    ranking = find_best(points, Scheme(), Task(shares.append))
    assert {entry.best.method.name for entry in ranking.entries} == METHODS.keys() - {"kpi"}
    errors = [entry.best.rmse for entry in ranking.entries[1:]]
    assert errors == sorted(errors) and shares == sorted(shares) and shares[-1] == 1
    assert isinstance(ranking.winner, sg.Kriging) and not ranking.entries[0].tuned
    assert validate_against(ranking.winner, points, truth, Task()).rmse < 0.07


@pytest.mark.parametrize(
    "xyz", [np.eye(3), np.arange(30.0).reshape(10, 3), np.random.default_rng(0).random((20, 2))]
)
def test_find_best_survives_too_few_points_lines_and_constant_values(xyz):
    points = sg.Points(xyz, np.ones(len(xyz)) if len(xyz) == 20 else xyz[:, 0])
    assert np.isfinite(
        sg.interpolate(points, find_best(points, Scheme(), Task()).winner, sg.Grid.around(points, 4)).values
    ).all()


def test_find_best_can_be_cancelled():
    shares = []
    with pytest.raises(sg.Cancelled):
        find_best(drawn(franke, 100, 5), Scheme(), Task(shares.append, cancel=lambda: len(shares) > 3))


@pytest.mark.realdata
@pytest.mark.filterwarnings("ignore:Read")
@pytest.mark.parametrize(
    ("train", "column", "truth", "truth_column", "target"),
    [
        ("sic97_train.csv", "rain", "sic97_test.csv", "rain", 58),
        ("walker.dat", 4, "walker_truth.csv", "V", 152),
    ],
)
def test_the_winner_on_withheld_real_data(real_data, train, column, truth, truth_column, target):
    points = sg.read_points(real_data / "2d" / train, value=column)
    withheld = sg.read_points(real_data / "2d" / truth, value=truth_column, z="none")
    assert (
        validate_against(find_best(points, Scheme(), Task()).winner, points, withheld, Task()).rmse <= target
    )


def test_stated_anisotropy_is_kept_by_tuning_and_by_find_best():
    points, stated = drawn(franke, 40, 6), {"scale": (1.0, 3.0, 1.0), "angles": (30.0, 0.0, 0.0)}
    entries = [tune(sg.Kriging(**stated), points, Scheme(), Task())]
    entries += find_best(points, Scheme(), Task(), **stated).entries
    assert {(entry.best.method.scale, entry.best.method.angles) for entry in entries} == {(*stated.values(),)}


def test_find_best_calls_a_tie_a_tie_and_noise_noise():
    ranking = find_best(drawn(lambda xyz: 0, 60, 7, noise=1), Scheme(), Task())
    assert "next to nothing" in ranking.reason and " tie " in ranking.reason


def test_a_large_sets_finalists_have_the_scores_that_validation_gives():
    points, leaders = drawn(franke, 3100, 8, noise=0.05), []
    ranking = find_best(points, Scheme(), Task(), on_leader=leaders.append)
    assert ranking.entries[0].best.rmse == pytest.approx(0.05, rel=0.1)
    for entry in ranking.entries:
        assert entry.best.rmse == pytest.approx(
            cross_validate(entry.best.method, points, Scheme(), Task()).rmse
        )
    assert "Nearest" in " ".join(note.facts["method"] for note in ranking.left_out)
    errors = [trial.rmse for trial in leaders]
    assert len(errors) > 1 and errors == sorted(errors, reverse=True)


def stations(seed):
    """Skewed values at few stations, where a fitted smoothness and anisotropy are mostly luck."""
    xy = np.random.default_rng(seed).random((120, 2))
    factor = np.linalg.cholesky(np.exp(-cdist(xy, xy) / 0.3) + 0.05 * np.eye(120))
    return sg.Points(xy, np.exp(factor @ np.random.default_rng(seed).normal(size=120))), np.arange(120)


def holes(seed):
    """A short structure within the holes, and a long one between them."""
    collars = np.random.default_rng(seed).random((48, 1, 3)) * (1, 1, 0)
    xyz = (collars + np.linspace(0, 0.3, 20)[:, None] * (0, 0, -1)).reshape(-1, 3)
    distances = cdist(*[xyz * (1, 1, 3)] * 2)
    factor = np.linalg.cholesky(np.exp(-distances / 0.04) + 0.7 * np.exp(-distances / 0.4))
    return sg.Points(xyz, factor @ np.random.default_rng(seed).normal(size=960)), np.arange(960) // 20


@pytest.mark.parametrize(("layout", "seeds"), [(stations, 4), (holes, 2)])
def test_on_withheld_stations_and_holes_find_best_is_within_a_hundredth_of_every_default(layout, seeds):
    squares = []
    for seed in range(seeds):
        points, units = layout(seed)
        given, withheld = points.take(units % 2 == 0), points.take(units % 2 == 1)
        methods = [find_best(given, Scheme(), Task(), try_log=False).winner]
        methods += [kind() for kind in METHODS.values() if not kind.unsuited(given)]
        predictions = [each.fit(given).predict(withheld.xyz) for each in methods]
        errors = np.nan_to_num(predictions, nan=given.values.mean()) - withheld.values
        squares.append(np.mean(errors**2, axis=1))
    found, *defaults = np.sqrt(np.mean(squares, axis=0))
    assert found <= 1.01 * min(defaults)
