"""The key-point spline on the shipped stations and on NOAA's."""

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.tri import LinearTriInterpolator, Triangulation
from scipy.interpolate import NdBSpline

from shepard_gui.fields.engine import sample
from shepard_gui.methods.kpi import KeyPointSpline
from shepard_gui.methods.kriging import Kriging
from shepard_gui.model.grid import Grid
from shepard_gui.model.labels import Labels
from shepard_gui.model.points import Points
from shepard_gui.model.task import Task
from shepard_gui.shipped import SAMPLES_FOLDER


def read(path, columns, **labels):
    x, y, time, value = (pd.read_csv(path)[column] for column in columns)
    seconds = (pd.to_datetime(time) - pd.Timestamp(0)).dt.total_seconds()
    return Points(np.column_stack([x, y]), value, times=seconds, labels=Labels(**labels))


def xyt(points):
    return np.column_stack([points.xyz[:, :2], points.times])


@pytest.fixture(scope="module", params=["sample", pytest.param("noaa", marks=pytest.mark.realdata)])
def case(request):
    if request.param == "sample":
        points = read(SAMPLES_FOLDER / "stations.csv", ["x_km", "y_km", "time", "temperature"])
        method = KeyPointSpline(np.loadtxt(SAMPLES_FOLDER / "stations_border.txt"))
    else:
        path = request.getfixturevalue("real_data") / "time/noaa_tmax_1993_07.csv"
        points, method = read(path, ["lon", "lat", "date", "tmax_f"], geographic=True), KeyPointSpline()
    return points, method.fit(points)


def grid_over(field, first, last, resolution):
    west, south, east, north = field.region.bounds
    return Grid((west, south, first), (east, north, last), resolution)


def test_it_passes_through_every_reading(case):
    points, field = case
    assert np.abs(field.predict(xyt(points)) - points.values).max() < 1e-9 * np.ptp(points.values)


def test_the_merge_removes_two_fifths_of_the_parameters_and_says_so(case):
    _, field = case
    before_u, before_v, u, v, *control = (
        int(word) for word in field.notes[0].replace(";", "").split() if word.isdigit()
    )
    arrays = field.spline_arrays()
    assert [u, v] == [len(np.unique(column)) for column in arrays["parameters"].T]
    assert u <= 0.6 * before_u and v <= 0.6 * before_v
    assert tuple(control) == arrays["control_points"].shape


def test_the_merged_triangles_still_tile_the_square(case):
    arrays = case[1].spline_arrays()
    triangles = shapely.polygons(arrays["parameters"][arrays["triangles"]])
    assert shapely.is_ccw(shapely.get_exterior_ring(triangles)).all()
    assert shapely.area(triangles).min() > 0
    assert shapely.area(triangles).sum() == pytest.approx(1)


def test_withheld_stations_are_predicted_about_as_well_as_by_kriging(case):
    points, field = case
    withheld = np.unique(points.xyz, axis=0, return_inverse=True)[1].ravel() % 6 == 3
    given, truth = points.take(~withheld), points.take(withheld)
    kriged = np.empty(len(truth))
    for time in np.unique(truth.times):
        now = truth.times == time
        kriged[now] = Kriging().fit(given.take(given.times == time)).predict(truth.xyz[now])
    found = field.method.fit(given).predict(xyt(truth))
    assert np.linalg.norm(found - truth.values) < 1.15 * np.linalg.norm(kriged - truth.values)


def test_it_stays_within_the_widened_range(case):
    points, field = case
    values = sample(
        field, grid_over(field, points.times.min(), points.times.max(), (120, 120, 200)), Task()
    ).values
    (low, high), margin = points.range, 0.1 * np.ptp(points.values)
    assert low - margin < np.nanmin(values) and np.nanmax(values) < high + margin


def test_its_slope_in_time_is_continuous_across_the_steps(case):
    points, field = case
    steps = np.unique(points.times)
    place = np.tile(points.xyz[:, :2].mean(axis=0), (len(steps) - 2, 1))
    shifts = np.array([-1e-4, 0, 1e-4]) * (steps[1] - steps[0])
    before, at, after = (field.predict(np.column_stack([place, steps[1:-1] + shift])) for shift in shifts)
    assert np.abs(before - 2 * at + after).max() < 0.01 * np.abs(after - at).max()


@pytest.mark.parametrize("slices", [1, 19])
def test_volumes_agree_with_predict_and_are_nan_just_outside(case, slices):
    points, field = case
    first, last = points.times.min(), points.times.max()
    grid = grid_over(field, first - (last - first) / 9, last, (131, 67, slices))
    nodes, values = grid.nodes(), sample(field, grid, Task()).values.ravel()
    np.testing.assert_allclose(values, field.predict(nodes), rtol=0, atol=1e-6 * np.ptp(points.values))
    border = shapely.Polygon(field.method.border or field.spline_arrays()["border"])
    inside = shapely.intersects_xy(border, *nodes[:, :2].T) & (nodes[:, 2] > first - 1e-3)
    assert np.array_equal(np.isfinite(values), inside)


def test_the_exported_arrays_give_the_surface_in_other_programs(case):
    points, field = case
    arrays, probes = field.spline_arrays(), 0.7 * xyt(points)[::37] + 0.3 * xyt(points).mean(axis=0)
    mesh = Triangulation(*arrays["vertices"].T, arrays["triangles"])
    uv = [LinearTriInterpolator(mesh, column)(*probes[:, :2].T) for column in arrays["parameters"].T]
    spline = NdBSpline(
        tuple(arrays[f"knots_{axis}"] for axis in "uvt"), arrays["control_points"], arrays["degrees"]
    )
    assert spline(np.column_stack([*uv, probes[:, 2]])) == pytest.approx(field.predict(probes), abs=1e-8)
