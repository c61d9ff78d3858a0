"""Where next, against trying every choice with a textbook's kriging system."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from scipy.special import ndtr

import shepard_gui as sg

MODEL = {"nugget": 0.1, "sill": 1, "variogram_range": 6}
MAP = sg.Grid((0, 0), (10, 10), (9, 9))
XY = np.random.default_rng(1).uniform(0, 10, (14, 2))
POINTS = sg.Points(XY, XY[:, 0] / 3)


def kriging(sites, targets, drift=False):
    """The weights and the variances."""

    def terms(xyz):
        return np.column_stack([np.ones(len(xyz)), xyz[:, : 2 * drift]])

    own, count = terms(sites), len(sites)
    covariances = np.exp(-cdist(sites, sites) / 2) + 0.1 * np.eye(count)
    matrix = np.block([[covariances, own], [own.T, np.zeros((own.shape[1],) * 2)]])
    sides = np.vstack([np.exp(-cdist(sites, targets) / 2), terms(targets).T])
    weights = np.linalg.solve(matrix, sides)
    return weights[:count], 1.1 - (weights * sides).sum(axis=0)


def require_greedy(found, sites_with, options, targets, drift=False):
    """Each row is the best of the options, and states the variance that it leaves."""
    chosen = []
    for row in found.itertuples():
        left = [each for each in options if each not in chosen]
        means = [kriging(sites_with([*chosen, each]), targets, drift)[1].mean() for each in left]
        chosen.append(left[np.argmin(means)])
        assert (row.x, row.y, row.mean_variance) == pytest.approx((*chosen[-1], min(means)))


@pytest.mark.parametrize("drift", ["none", "linear"])
def test_each_place_is_the_best_after_those_before(drift):
    method, nodes = sg.Kriging(drift=drift, **MODEL), MAP.nodes()[:, :2]
    added = sg.suggest(POINTS, method, MAP, add=4)
    require_greedy(added, lambda new: np.vstack([XY, new]), list(map(tuple, nodes)), nodes, drift == "linear")
    before = kriging(XY, nodes, drift == "linear")[1].mean()
    assert added.gain.sum() == pytest.approx(before - added.mean_variance.iloc[-1])
    dropped, stations = sg.suggest(POINTS, method, MAP, drop=5), list(map(tuple, XY))
    require_greedy(
        dropped, lambda gone: np.array([*{*stations} - {*gone}]), stations, nodes, drift == "linear"
    )
    assert XY[dropped.row - 1].tolist() == dropped[["x", "y"]].values.tolist()


@pytest.mark.parametrize("is_named", [True, False])
def test_holes_count_whole(is_named):
    def holes(collars):
        return np.array([(*xy, z) for xy in collars for z in np.linspace(-9, 0, 10)])

    collars, grid = list(map(tuple, XY[:7])), sg.Grid((0, 0, -9), (10, 10, 0), (5, 5, 6))
    names = np.repeat(list("ABCDEFG"), 10) if is_named else None
    points, method = sg.Points(holes(collars), np.arange(70), groups=names), sg.Kriging(**MODEL)
    added, options = sg.suggest(points, method, grid, add=2), sorted({*map(tuple, grid.nodes()[:, :2])})
    require_greedy(added, lambda new: holes([*collars, *new]), options, grid.nodes())
    assert {*added.z_from} == {0} and {*added.z_to} == {-9}
    dropped = sg.suggest(points, method, grid, drop=3)
    require_greedy(dropped, lambda gone: holes({*collars} - {*gone}), collars, grid.nodes())
    assert not is_named or dropped.station.tolist() == names[dropped.row - 1].tolist()


def test_a_threshold_leaves_the_fewest_wrong_calls_over_all_that_might_be_measured():
    nodes, scores = MAP.nodes()[:, :2], np.linspace(-6, 6, 601)

    def wrong_calls(place):
        weights, variance = kriging(XY, place[None])
        measured = POINTS.values @ weights + np.sqrt(variance) * scores
        weights, variances = kriging(np.vstack([XY, place]), nodes)
        estimates = POINTS.values @ weights[:-1] + measured[:, None] * weights[-1]
        wrong = ndtr(-np.abs(estimates - 2.5) / np.sqrt(variances)).mean(axis=1)
        return np.average(wrong, weights=np.exp(-(scores**2) / 2))

    found, shares = (
        sg.suggest(POINTS, sg.Kriging(**MODEL), MAP, add=1, threshold=2.5),
        [*map(wrong_calls, nodes)],
    )
    assert (found.x[0], found.y[0]) == tuple(nodes[np.argmin(shares)])
    assert found.misclassified[0] == pytest.approx(min(shares), 1e-3)


def test_the_command_keeps_within_the_border(shepard):
    np.savetxt("wells.csv", np.column_stack([XY, POINTS.values]), "%.17g", ",", header="x,y,v", comments="")
    Path("site.csv").write_text("x,y\n0,0\n9,0\n0,9\n")
    flags = "suggest --input wells.csv --border site.csv --res 20 --nugget 0.1 --sill 1 --variogram-range 6"
    said = shepard(flags, "--add 6 --threshold 1 --output next.csv --json")
    written = pd.read_csv("next.csv")
    assert len(written) == 6 and (written.x + written.y <= 9).all() and "no effect" not in said.err
    assert np.allclose(written, pd.DataFrame(json.loads(said.out)["table"]))
    project = sg.Project.of("wells.csv", method=sg.Kriging(**MODEL), border="site.csv", res=20, add=6)
    project.save("next.shepard")
    assert np.allclose(sg.suggest(project, threshold=1), written)
    assert len(shepard("suggest --project next.shepard").out.splitlines()) == 7
    assert "Loss" in shepard("suggest --project next.shepard --drop 2").out


def test_every_station_of_a_series_counts_once():
    series = sg.Points(np.vstack([XY, XY[:9]]), np.arange(23), times=[1] * 14 + [2] * 9)
    for asked in ({"add": 3}, {"drop": 3}):
        expected = sg.suggest(POINTS, sg.Kriging(**MODEL), res=9, **asked)
        pd.testing.assert_frame_equal(sg.suggest(series, sg.Kriging(**MODEL), res=9, **asked), expected)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [({}, "either"), ({"add": 1, "drop": 1}, "either"), ({"drop": 14}, "Only 13"), ({"add": 82}, "Only 81")],
)
def test_what_cannot_be_chosen_is_refused(asked, cause):
    with pytest.raises(sg.ShepardError, match=cause):
        sg.suggest(POINTS, sg.Kriging(**MODEL), MAP, **asked)
