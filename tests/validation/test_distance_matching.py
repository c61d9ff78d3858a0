import numpy as np
import pytest
from scipy.ndimage import gaussian_filter
from scipy.spatial import cKDTree

import shepard_gui as sg
from shepard_gui.fields.support.lines import lines_of
from shepard_gui.validation.distances import usual_targets
from shepard_gui.validation.matching import matched, without_preference

pytestmark = pytest.mark.filterwarnings("ignore::shepard_gui.model.errors.ShepardWarning")


def same_partition(one, other):
    return len(set(zip(one, other, strict=True))) == len(set(one)) == len(set(other))


def test_bent_holes_with_gaps_are_found_without_their_names():
    rng = np.random.default_rng(0)
    depths = np.r_[0:60:2, 110:170:2].astype(float)
    name, depth = np.repeat(np.arange(25), len(depths)), np.tile(depths, 25)
    collars = np.indices((5, 5, 1)).reshape(3, -1).T * 100.0
    xyz = collars[name] + rng.normal(0, (0.1, 0.1, 0), (25, 3))[name] * (depth + depth**2 / 900)[:, None]
    xyz[:, 2] = -depth
    order = rng.permutation(len(xyz))
    assert same_partition(lines_of(sg.Points(xyz[order], depth)), name[order])


def test_scattered_points_have_no_lines():
    xyz = np.random.default_rng(0).random((500, 3))
    assert lines_of(sg.Points(xyz, xyz[:, 0])) is None and lines_of(sg.Points(xyz[:, :2], xyz[:, 0])) is None


def infilled(seed):
    rng = np.random.default_rng(seed)
    return np.vstack([rng.random((150, 2)), rng.normal(0.3, 0.01, (200, 2)), rng.normal(0.7, 0.01, (200, 2))])


def clustered(seed):
    rng = np.random.default_rng(seed)
    return (rng.random((60, 1, 2)) + rng.normal(0, 0.004, (60, 8, 2))).reshape(-1, 2)


def claimed_over_true(xy, box=None, **settings):
    """For the nearest point's value on a slope, whose error follows from the distances alone."""
    lower, upper = box or (xy.min(axis=0), xy.max(axis=0))
    nodes = np.random.default_rng(1).uniform(lower, upper, (4000, 2))
    true = np.sqrt(np.mean((xy[cKDTree(xy).query(nodes)[1], 0] - nodes[:, 0]) ** 2))
    return sg.validate(sg.Points(xy, xy[:, 0]), sg.Nearest(), **settings).rmse / true


@pytest.mark.parametrize("layout", [infilled, clustered])
def test_the_claimed_error_is_the_grids_however_the_points_crowd(layout):
    assert np.mean([claimed_over_true(layout(seed)) for seed in range(4)]) == pytest.approx(1, abs=0.15)
    assert claimed_over_true(layout(0), cv="loo") == claimed_over_true(layout(0), cv="auto") < 0.7


def test_a_border_around_a_cluster_is_scored_at_the_clusters_distances():
    square = [(0.29, 0.29), (0.31, 0.29), (0.31, 0.31), (0.29, 0.31)]
    assert 0.7 < claimed_over_true(infilled(0), (0.29, 0.31), border=square) < 1.4


def test_a_lattice_cannot_be_matched_and_says_so():
    xy = np.indices((12, 12)).reshape(2, -1).T
    scores = sg.validate(sg.Points(xy, xy[:, 0]), sg.BasicShepard())
    assert scores.weights is None and [note.code for note in scores.notes] == ["scores-pessimistic"]
    # A unit square's points lie 0.3826 from its nearest corner, on average.
    assert scores.notes[0].facts["ratio"] == pytest.approx(1 / 0.3826, rel=0.02)


def test_noise_is_called_unexplained():
    rng = np.random.default_rng(0)
    scores = sg.validate(sg.Points(rng.random((80, 2)), rng.normal(size=80)), sg.BasicShepard())
    assert scores.notes[0].code == "explains-little"


def test_a_sample_of_a_heavy_tailed_set_scores_what_all_its_points_would():
    rng = np.random.default_rng(0)
    points = sg.Points(rng.random((4000, 2)), rng.lognormal(0, 1.5, 4000))
    whole = sg.validate(points, sg.BasicShepard(1), cv="loo").rmse
    sampled = [sg.validate(points, sg.BasicShepard(1), cv_points=800, seed=seed).rmse for seed in range(3)]
    assert sampled == pytest.approx([whole] * 3, rel=0.05)


def test_the_corners_count_unless_the_points_leave_much_of_their_box_empty():
    xy = np.random.default_rng(0).uniform(-1, 1, (3000, 2))
    disc, band = xy[np.hypot(*xy.T) < 1], xy[np.abs(xy[:, 0] - xy[:, 1]) < 0.3]
    assert np.hypot(*usual_targets(sg.Points(disc, disc[:, 0])).T[:2]).max() > 1.3
    assert np.abs(usual_targets(sg.Points(band, band[:, 0])) @ (1, -1, 0)).max() < 0.45


def test_weights_bring_the_mean_distance_to_the_grids_where_few_points_lie_as_far():
    rng = np.random.default_rng(0)
    held_out, wanted, alike = rng.rayleigh(1, 150), rng.rayleigh(1.45, 2000), np.ones(150)
    weights = matched(held_out, wanted, np.arange(150), alike, alike).weights
    assert np.average(held_out, weights=weights) == pytest.approx(wanted.mean(), rel=1e-3)


def crowded_on_high_values(seed):
    """A lognormal field on a lattice of 20, with infill around the highest sixth; and its truth."""
    rng = np.random.default_rng(seed)
    field = gaussian_filter(rng.normal(size=(300, 300)), 14)
    field = np.exp(0.6 * (field / field.std() + 0.4 * rng.normal(size=field.shape)))
    first = np.mgrid[10:300:20, 10:300:20].reshape(2, -1).T + rng.integers(-2, 3, (225, 2))
    highest = first[np.argsort(-field[tuple(first.T)])[:38]]
    infill = (highest[:, None] + rng.integers(-10, 11, (38, 6, 2))).reshape(-1, 2).clip(8, 292)
    places = np.unique(np.vstack([first, infill]), axis=0), rng.integers(8, 293, (4000, 2))
    return [sg.Points(xy, field[tuple(xy.T)]) for xy in places]


def test_infill_around_high_values_does_not_inflate_the_grids_error():
    ratios = []
    for points, truth in map(crowded_on_high_values, range(8)):
        scores, true = (sg.validate(points, sg.BasicShepard(3), against=each) for each in (None, truth))
        ratios.append(np.array([scores.whole_grid.rmse, scores.near_data.rmse]) / true.rmse)
    whole, near = np.mean(ratios, axis=0)
    assert whole == pytest.approx(1, abs=0.15) and near > 1.3


@pytest.mark.realdata
def test_walker_lakes_claim_is_within_a_tenth_of_the_truth(real_data):
    points = sg.read_points(real_data / "2d/walker.dat", value="V")
    truth = sg.read_points(real_data / "2d/walker_truth.csv", value="V", z="none")
    true = sg.validate(points, "kriging", against=truth).rmse
    assert sg.validate(points, "kriging").rmse == pytest.approx(true, rel=0.1)


@pytest.mark.parametrize("layout", [infilled, clustered])
def test_the_error_near_the_data_is_that_of_leaving_each_point_out(layout):
    xy = layout(0)
    errors = xy[cKDTree(xy).query(xy, 2)[1][:, 1], 0] - xy[:, 0]
    scores = sg.validate(sg.Points(xy, xy[:, 0]), sg.Nearest())
    assert scores.near_data.rmse == pytest.approx(np.sqrt(np.mean(errors**2)))
    assert scores.rmse == scores.whole_grid.rmse > 1.4 * scores.near_data.rmse
    assert sg.validate(sg.Points(xy, xy[:, 0]), sg.Nearest(), cv="loo").whole_grid is None


def test_named_groups_get_both_errors_too():
    xy = clustered(0)
    points = sg.Points(xy, xy[:, 0], groups=np.arange(len(xy)) // 2)
    scores = sg.validate(points, sg.Nearest())
    assert scores.rmse == scores.near_data.rmse == sg.validate(points, sg.Nearest(), cv="group").rmse
    assert scores.whole_grid.rmse == sg.validate(points, sg.Nearest(), cv="matched").rmse > scores.rmse


def test_a_handful_of_points_on_the_grids_ground_do_not_take_all_the_weight():
    alike, distances = np.ones(1000), np.random.default_rng(0).rayleigh(1, 1000)
    match = matched(distances, distances, np.arange(1000), alike, alike)
    for count, is_raked in ((300, True), (10, False)):
        ground = np.where(np.arange(1000)[:, None] < count, -0.1, (1.0, 1.0))
        assert without_preference(match, ground, np.arange(1000)).is_reweighted == is_raked
