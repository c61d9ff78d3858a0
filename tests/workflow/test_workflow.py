"""Masks, derived fields and time, from a project to its volume."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import Delaunay, cKDTree

import shepard_gui as sg
from shepard_gui import workflow
from shepard_gui.fields.known_fields import KNOWN_FIELDS
from shepard_gui.fields.masks import Mask
from shepard_gui.fields.quantity import Quantity
from shepard_gui.fields.time_series import TimeChoice
from shepard_gui.methods.registry import METHODS
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.style.steady import steady_appearance

RNG = np.random.default_rng(0)
XYZ = RNG.random((150, 3))
CLOUD = sg.Points(XYZ, 1 + XYZ @ (1, 2, 2))
SQUARE = np.vstack([[(0, 0), (1, 0), (0, 1), (1, 1)], RNG.random((20, 2))])


def made(points, **settings):
    model = workflow.prepare(Project(**{"grid": GridChoice(res=17), **settings}), points, Task())
    return model, model.volume(Task())


def stations(times):
    """x + 10 t at every station."""
    xy, t = np.tile(SQUARE, (len(times), 1)), np.repeat(np.array(times, float), len(SQUARE))
    return sg.Points(xy, xy[:, 0] + 10 * t, times=t)


@pytest.mark.parametrize(
    ("mask", "kept"),
    [
        (Mask(distance=0.11), lambda at: cKDTree(XYZ).query(at)[0] <= 0.11),
        (Mask(hull=True), lambda at: Delaunay(XYZ).find_simplex(at) >= 0),
        (Mask(border=((-1, -1), (2.1, -1), (-1, 2.1))), lambda at: at[:, 0] + at[:, 1] <= 1.1),
    ],
)
def test_masks_keep_exactly_their_region(mask, kept):
    model, volume = made(CLOUD, mask=mask)
    nodes = model.grid.nodes()
    expected = np.where(kept(nodes), made(CLOUD)[1].values.ravel(), np.nan)
    np.testing.assert_array_equal(volume.values.ravel(), expected)
    assert (np.isnan(model.field.predict(nodes)) == np.isnan(expected)).all()


@pytest.mark.parametrize(
    ("points", "settings", "cause"),
    [
        (CLOUD, {"mask": Mask(border=((0, 0), (1, 1), (1, 0), (0, 1)))}, "crosses itself"),
        (CLOUD, {"mask": Mask(border=((5, 5), (6, 5), (5, 6)))}, "beside the points"),
        (sg.Points(XYZ[:, [0, 0]], XYZ[:, 1]), {"mask": Mask(hull=True)}, "a line"),
        (sg.Points(XYZ, XYZ[:, 0] - 0.5), {"quantity": Quantity(log=True)}, "positive"),
        (CLOUD, {"quantity": Quantity(field="variance")}, "kriging"),
        (CLOUD, {"quantity": Quantity(field="error")}, "sample"),
        (CLOUD, {"method": sg.KeyPointSpline()}, "time="),
        (stations([0, 1]), {"time": TimeChoice(moment=3)}, "outside the data's times"),
        (replace(CLOUD, times=XYZ[:, 0]), {}, "time_step="),
    ],
)
def test_what_cannot_be_done_names_its_cause(points, settings, cause):
    with pytest.raises(sg.ShepardError, match=cause):
        made(points, **settings)


def test_the_log_transform_gives_the_geometric_mean():
    _, volume = made(
        sg.Points([[0, 0], [1, 1]], [1, 100]), method=sg.BasicShepard(), quantity=Quantity(log=True)
    )
    assert volume.values[0, 8, 8] == pytest.approx(10, rel=1e-5)


def test_the_gradient_of_a_linear_field_is_its_slope():
    model, volume = made(CLOUD, method=sg.RadialBasis("thin-plate"), quantity=Quantity(field="gradient"))
    np.testing.assert_allclose(volume.values, 3, rtol=1e-3)
    assert model.field.predict([0.5, 0.5, 0.5]) == pytest.approx(3)


def test_stations_make_one_slice_for_each_step_and_gap():
    model, volume = made(stations([0, 1, 3]), method=sg.Linear())
    assert model.grid.axis(2).tolist() == [0, 1, 2, 3] and volume.labels.third_axis == "time"
    nodes = model.grid.nodes()
    np.testing.assert_allclose(volume.values.ravel(), nodes[:, 0] + 10 * nodes[:, 2], atol=1e-5)
    np.testing.assert_allclose(model.field.predict([[0.5, 0.5, 2.25], [0.5, 0.5, 4]]), [23, np.nan])


def test_res_z_resamples_time_and_a_moment_is_a_map():
    points, grid = stations([0, 1]), GridChoice(res=5, res_z=5)
    assert made(points, method=sg.Linear(), grid=grid)[1].values[:, 0, 0] == pytest.approx(
        [0, 2.5, 5, 7.5, 10]
    )
    _, frame = made(points, method=sg.Linear(), grid=grid, time=TimeChoice(moment=0.5))
    assert frame.values.shape == (1, 5, 5) and frame.values[0, 2, 4] == pytest.approx(6)


def test_irregular_reports_are_binned_to_the_nearest_step():
    model, _ = made(stations([-0.2, 0.1, 0.9, 2.3]), time=TimeChoice(step=1))
    assert model.grid.axis(2).tolist() == [0, 1, 2]


def test_3d_points_over_time_are_one_volume_for_each_moment():
    points = sg.Points(np.vstack([XYZ, XYZ]), np.repeat([1.0, 3.0], 150), times=np.repeat([10.0, 20.0], 150))
    frames = workflow.Frames(model := made(points)[0])
    assert [(volume.range, caption) for _, volume, caption in frames.captioned(Task())] == [
        ((1, 1), "10"),
        ((3, 3), "20"),
    ]
    assert steady_appearance(model, in_steps=True).colour_range == (1, 3)


@pytest.mark.parametrize("name", METHODS)
def test_every_method_works_with_time_masks_anisotropy_and_logarithms(name):
    points = stations([1, 2, 3, 4])
    method, mask = METHODS[name](scale=(1, 2, 1), angles=(20, 0, 0)), Mask(distance=0.2, hull=True)
    model, volume = made(points, method=method, mask=mask, quantity=Quantity(log=True))
    near = cKDTree(SQUARE).query(model.grid.nodes()[:, :2])[0].reshape(volume.values.shape) <= 0.2
    assert (np.isfinite(volume.values) == near).all()
    np.testing.assert_allclose(np.nanmean(volume.values, axis=(1, 2)), [10.5, 20.5, 30.5, 40.5], atol=0.2)


@pytest.mark.parametrize("name", KNOWN_FIELDS)
def test_each_sample_is_its_known_field(name):
    project = Project(
        source=Source(f"sample:{name}"), quantity=Quantity(field="error"), grid=GridChoice(res=9)
    )
    reading = workflow.load(project.source, Task())
    model = workflow.prepare(project, reading.points, Task())
    assert reading.sure or name == "ocean"
    assert np.abs(model.field.predict(model.points.xyz[::50])).max() < 0.006
    plain = workflow.prepare(replace(project, quantity=Quantity()), reading.points, Task(), model)
    difference = plain.volume(Task()).values.ravel() - KNOWN_FIELDS[name](model.grid.nodes())
    assert plain.fit is model.fit
    np.testing.assert_allclose(model.volume(Task()).values.ravel(), difference, atol=1e-4)
