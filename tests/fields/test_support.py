from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from shepard_gui import workflow
from shepard_gui.fields import engine
from shepard_gui.fields.masks import Mask
from shepard_gui.fields.quantity import Quantity
from shepard_gui.fields.support import OUTLINE, support_for
from shepard_gui.fields.support.lattice import box_mean, nearest_marks
from shepard_gui.fields.support.spacing import local_spacing
from shepard_gui.methods.kriging import Kriging
from shepard_gui.methods.kriging.likelihood import fit_by_likelihood
from shepard_gui.methods.nearest import Nearest
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.style.steady import steady_appearance


def points_at(xyz, **more):
    return Points(xyz, np.asarray(xyz, float)[:, 0], **more)


def lattice(*axes):
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))


def an_l(count, dimensions=2):
    xyz = np.random.default_rng(0).random((count, dimensions))
    return xyz[(xyz[:, :2] < 0.35).any(axis=1)]


def on_grid(points, method=None, resolution=48):
    return engine.sample(support_for(points, method), Grid.around(points, resolution), Task()).values


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("count", [12, 100, 1000, 20_000])
def test_evenly_spread_points_keep_their_whole_box(dimensions, count):
    for seed in range(3):
        assert on_grid(points_at(np.random.default_rng(seed).random((count, dimensions)))).min() == 1


@pytest.mark.parametrize(("count", "dimensions"), [(150, 2), (2000, 2), (50_000, 2), (2000, 3)])
def test_an_l_of_stations_gives_an_l(count, dimensions):
    support = support_for(points_at(an_l(count, dimensions)))
    arms = lattice(np.linspace(0.1, 0.9, 30), np.linspace(0.1, 0.25, 5), [0.5])
    assert support.predict(np.vstack([arms, arms[:, [1, 0, 2]]])).min() > OUTLINE
    # Within the convex hull, whose edge is x + y = 1.35.
    assert support.predict([(0.6, 0.6, 0.5), (0.9, 0.9, 0.5)]).max() < 0.05


@pytest.mark.parametrize("lean", [0, 0.3])
def test_the_spacing_that_counts_is_between_holes(lean):
    xyz = lattice(np.arange(8) * 100.0, np.arange(8) * 100.0, np.arange(0, 400, 2.0))
    xyz = xyz[(xyz[:, :2] < 250).any(axis=1)]
    slant = np.array([[1, 0, 0], [0, 1, 0], [lean, 0, 1]])
    support = support_for(points_at(xyz @ slant))
    assert support.predict(lattice([50, 150], np.arange(50, 700, 100), [100, 300]) @ slant).min() > 0.9
    assert support.predict(np.array([(550, 550, 200)]) @ slant) == 0


def test_the_spacing_that_counts_is_between_tracks():
    xy = lattice(np.linspace(0, 10, 2000), np.arange(11.0))
    support = support_for(points_at(xy[(xy[:, 0] < 4) | (xy[:, 1] < 4.5)]))
    assert support.predict(lattice([1, 3], np.arange(10) + 0.5)).min() == 1
    assert support.predict([(8, 8)]) == 0


def test_a_cloud_that_thins_outwards_is_one_body_without_holes():
    points = points_at(np.random.default_rng(0).normal(size=(1000, 3)))
    grid, inside = Grid.around(points, 48), on_grid(points) >= OUTLINE
    radii = np.linalg.norm(grid.nodes(), axis=1).reshape(grid.shape)
    assert inside[radii < 2].all() and not inside[radii > 4.6].any()
    assert np.array_equal(ndimage.binary_fill_holes(inside), inside)
    assert np.bincount(ndimage.label(inside)[0][inside]).max() > 0.95 * inside.sum()
    assert support_for(points).predict(points.xyz).min() > OUTLINE


def test_in_a_thin_box_it_follows_the_ground_but_closes_between_layers():
    xy = np.random.default_rng(0).random((900, 2)) * 300
    slope = support_for(points_at(np.column_stack([xy, xy[:, 0] / 100])))
    ground = lattice(np.linspace(10, 290, 40), np.linspace(10, 290, 40))
    assert np.mean(slope.predict(np.column_stack([ground, ground[:, 0] / 100])) > OUTLINE) > 0.99
    assert slope.predict([(30, 150, 2.8)]) == 0
    for levels in ([0, 3], [0, 1, 3]):
        assert (
            on_grid(points_at(np.vstack([np.column_stack([xy, np.full(900, z)]) for z in levels]))).min() == 1
        )


def test_it_falls_smoothly_beyond_the_box():
    support = support_for(points_at(lattice(np.arange(10.0), np.arange(10.0))))
    values = support.predict(lattice(np.linspace(9, 11, 201), [4.5]))
    assert (values[0], values[-1]) == (1, 0)
    assert np.diff(values).min() > -0.05 and np.diff(values).max() <= 0


@pytest.mark.parametrize("angles", [None, (90, 0, 0)])
def test_it_reaches_farther_along_the_axis_of_anisotropy(angles):
    support = support_for(points_at(an_l(2000)), Nearest(scale=(1, 8, 1), angles=angles))
    way = np.linspace(1, 2, 1001)
    along_x, along_y = (support.predict(lattice(*axes)).sum() for axes in ((way, [0.2]), ([0.2], way)))
    assert (along_y / along_x if angles else along_x / along_y) > 4


def test_the_origin_and_the_unit_do_not_matter():
    xy = an_l(500)
    moved = on_grid(points_at(xy * 1e-3 + (512_000, 4_253_027)))
    assert np.abs(on_grid(points_at(xy)) - moved).mean() < 0.005


@pytest.mark.parametrize("angles", [None, (30, 20, 0)])
def test_a_grid_holds_what_is_predicted_at_its_nodes(angles):
    support = support_for(points_at(an_l(800, 3)), Nearest(scale=(1, 2, 1), angles=angles))
    grid = Grid((-0.2, -0.2, -0.2), (1.2, 1.2, 1.2), (17, 15, 13))
    assert engine.sample(support, grid, Task()).values.ravel() == pytest.approx(
        support.predict(grid.nodes()), abs=1e-4
    )


@pytest.mark.parametrize(
    "xyz",
    [
        [(1, 2)],
        [(0, 0), (1, 1)],
        [(0, 0), (0, 0), (1, 0), (0, 1)],
        [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
        np.outer(np.arange(50), (1, 2, 3)),
        lattice([5], [7], np.arange(40)),
        lattice(np.arange(9), [0], np.arange(9)),
        lattice(np.arange(9), np.arange(9)) @ [[1, 0, 1], [0, 1, 1]],
        np.vstack([an_l(300), (1e6, 1e6)]),
    ],
    ids=["one", "two", "repeats", "four", "line", "hole", "section", "tilted plane", "far outlier"],
)
def test_any_layout_supports_its_own_points(xyz):
    points = points_at(xyz)
    assert support_for(points).predict(points.xyz).min() > OUTLINE


@pytest.fixture
def east_falls_silent():
    xy = lattice(np.arange(20.0), np.arange(10.0))
    west = xy[xy[:, 0] < 8]
    return points_at(np.vstack([xy, west]), times=np.repeat([0.0, 1.0], [len(xy), len(west)]))


def test_over_time_only_the_stations_that_report_count(east_falls_silent):
    places = [(3.5, 4.5), (15.5, 4.5)]
    for moment, east in ((0, 1), (0.25, 0.75), (1, 0)):
        assert support_for(east_falls_silent, None, moment).predict(places) == pytest.approx([1, east])
    in_time = engine.sample(
        support_for(east_falls_silent), Grid((3.5, 4.5, 0), (15.5, 4.5, 1), (2, 1, 2)), Task()
    )
    assert in_time.values.ravel().tolist() == [1, 1, 1, 0]


def test_a_station_that_reports_alone_supports_only_its_surroundings():
    xy = np.vstack([lattice(np.arange(10.0), np.arange(10.0)), (4, 4)])
    support = support_for(points_at(xy, times=np.arange(101) // 100), None, 1)
    assert support.predict([(4.2, 4), (7, 4)]).tolist() == [1, 0]


@pytest.mark.parametrize("in_time", [False, True])
def test_the_automatic_mask_cuts_at_the_outline_and_changes_no_value(in_time, east_falls_silent):
    points = east_falls_silent if in_time else points_at(an_l(400))
    project = Project(method=Nearest(), grid=GridChoice(res=24))
    whole, cut = (
        workflow.prepare(each, points, Task())
        for each in (project, replace(project, mask=Mask(distance="auto")))
    )
    kept = workflow.support_of(whole).predict(whole.grid.nodes()).reshape(whole.grid.shape) >= OUTLINE
    assert 0.4 < kept.mean() < 0.8
    expected = np.where(kept, whole.volume(Task()).values, np.nan)
    assert np.array_equal(cut.volume(Task()).values, expected, equal_nan=True)


def test_a_single_point_supports_only_its_surroundings():
    support = support_for(points_at([(1, 2)]))
    assert support.predict([(1.1, 2), (1.5, 2.5), (100, 2)]).tolist() == [1, 0, 0]


def test_a_ring_is_not_taken_for_an_even_spread():
    turn, radius = np.random.default_rng(0).random((2, 3000)) * [[2 * np.pi], [0.2]] + [[0], [1]]
    support = support_for(points_at(np.column_stack([radius * np.cos(turn), radius * np.sin(turn)])))
    assert support.predict([(0, 0), (1.1, 0)]).tolist() == [0, 1]


def test_over_rough_ground_it_stays_near_the_ground():
    random = np.random.default_rng(0)
    xyz = random.random((1000, 3)) * (3000, 3000, 10)
    xyz[:3, 2] = 130
    support, places = support_for(points_at(xyz)), random.random((500, 2)) * 3000
    ground, above = (support.predict(np.column_stack([places, np.full(500, z)])) for z in (5, 50))
    assert np.mean(ground > OUTLINE) > 0.99 and np.mean(above > OUTLINE) < 0.1


def test_it_follows_the_anisotropy_that_a_fit_finds():
    xy = an_l(500)
    points = Points(xy, np.sin(2 * xy[:, 0] + 1) + np.sin(25 * xy[:, 1]))
    found = fit_by_likelihood(points, Kriging(), Task(), anisotropy=True).method
    support = workflow.support_of(workflow.prepare(Project(method=found), points, Task()))
    way = np.linspace(1, 2, 1001)
    along_x, along_y = (support.predict(lattice(*axes)).sum() for axes in ((way, [0.2]), ([0.2], way)))
    assert along_x > 2 * along_y


@pytest.mark.parametrize("count", [300, 3000])
def test_an_even_spread_keeps_its_box_under_a_turned_anisotropy(count):
    points = points_at(np.random.default_rng(0).random((count, 2)))
    assert on_grid(points, Nearest(scale=(1, 4, 1), angles=(30, 0, 0))).min() > 0.999


@pytest.mark.parametrize(("field", "drawn"), [("value", "fade"), ("variance", "show")])
def test_a_variance_does_not_fade(field, drawn):
    project = Project(method=Kriging(), quantity=Quantity(field=field))
    model = workflow.prepare(project, points_at(an_l(60)), Task())
    assert steady_appearance(model).extrapolation == drawn


@pytest.mark.parametrize("shape", [(40,), (20, 13), (9, 11, 7)])
def test_distances_and_means_on_the_lattice_are_scipys(shape):
    random, sides = np.random.default_rng(0), np.array([1, 0.75, 1.25])[: len(shape)]
    present, values = random.random(shape) < 0.03, random.random(shape, np.float32)
    marks = np.cumsum(present).reshape(shape) * present
    distances, nearest = nearest_marks(marks, present, sides, 50)
    assert distances == pytest.approx(ndimage.distance_transform_edt(~present, sides), abs=1e-5)
    offsets = (np.argwhere(present)[nearest.ravel() - 1] - np.argwhere(nearest >= 0)) * sides
    assert np.linalg.norm(offsets, axis=1) == pytest.approx(distances.ravel(), abs=1e-5)
    for radius in (2, 5, 12):
        expected = ndimage.uniform_filter(values, 2 * radius + 1)
        assert box_mean(values, radius) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_the_spacing_of_a_lattice_is_between_its_side_and_its_diagonal(dimensions):
    spacing = local_spacing(lattice(*[3 * np.arange(7.0)] * dimensions), 0.1)
    assert spacing.min() > 2.99 and spacing.max() < 3 * np.sqrt(dimensions)
