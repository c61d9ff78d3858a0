"""Vectors: how they are read, interpolated, turned between axes and scored."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pyproj
import pytest

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.model.task import Task
from shepard_gui.project.keywords import with_answer, with_settings
from shepard_gui.workflow import adopt, load, prepare
from shepard_gui.workflow.vectors import component_models, flow_at

RANDOM = np.random.default_rng(3)


def model_of(points, method="nearest", **settings):
    project = with_settings(sg.Project(), {"method": method, "res": 8, **settings})
    return prepare(project, points, Task())


def components(model, xyz):
    return np.column_stack([each.field.predict(xyz) for each in component_models(model)])


def with_vectors(xy, vectors, **more):
    return sg.Points(xy, np.linalg.norm(vectors, axis=1), vectors=vectors, **more)


@pytest.mark.parametrize(
    ("name", "stated", "sign"),
    [("wind_dir", None, -1), ("current_dir", None, 1), ("wind_dir", "to", 1), ("dir_to", "from", -1)],
)
def test_a_speed_and_a_direction_become_components(read, name, stated, sign):
    text = f"x,y,s,{name}\n0,0,2,90\n1,0,4,S\n0,1,0,\n1,1,2,30\n2,2,5,400\n3,1,1,360\n"
    reading = read(text, speed="s", direction=name, direction_is=stated)
    expected = [(2, 0), (0, -4), (0, 0), (1, 3**0.5), (0, 1)]
    assert reading.points.vectors == pytest.approx(sign * np.array(expected), abs=1e-12)
    assert (reading.skipped, reading.points.dimensions, reading.points.labels.value) == (1, 2, "speed")


def test_a_direction_that_does_not_say_its_sense_is_a_doubt(read):
    reading = read("x,y,s,angle\n0,0,2,90\n1,0,4,10\n0,1,1,0\n", speed="s", direction="angle")
    assert [doubt.code for doubt in reading.doubts] == ["direction-sense"]


@pytest.mark.parametrize(
    ("header", "offered"),
    [
        ("u,v", ("u", "v")),
        ("u10,v10", ("u10", "v10")),
        ("water_u,water_v", ("water_u", "water_v")),
        ("eastward_wind,northward_wind", ("eastward_wind", "northward_wind")),
        ("vx,vy", ("vx", "vy")),
        ("wind_speed,wind_direction", "wind_speed"),
        ("U,V", None),
        ("cu,cv", None),
    ],
)
def test_columns_that_look_like_a_vector_are_offered(saved, header, offered):
    rows = "\n".join(",".join(f"{n:.3f}" for n in row) for row in RANDOM.uniform(1, 9, (20, 4)))
    project = with_settings(sg.Project(), {"input": str(saved(f"x,y,{header}\n{rows}\n"))})
    reading = load(project.source, Task())
    answers = [note.answers[0] for note in reading.notes if getattr(note, "code", "") == "maybe-vectors"]
    assert [answer.settings[0].value for answer in answers] == [offered] * bool(offered)
    for answer in answers:
        project = with_answer(adopt(project, reading), answer)
        points = load(project.source, Task()).points
        assert points.vectors.shape == (20, 2) and points.dimensions == 2
        scalar = with_settings(project, {"value": header.split(",")[0]})
        assert load(scalar.source, Task()).points.vectors is None


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--vector u", "two or three columns"),
        ("--vector u u", "a column of its own"),
        ("--vector u q", "no column 'q'"),
        ("--speed u", "both --speed and --direction"),
        ("--vector u v --log", "cannot take --log"),
    ],
)
def test_a_wrong_call_names_its_cause(saved, capsys, flags, cause):
    path = saved("x,y,u,v\n0,0,1,2\n1,0,2,1\n0,1,3,3\n")
    assert run(["validate", "--input", str(path), *flags.split()]) and cause in capsys.readouterr().err


def test_opposite_vectors_cancel_in_space_and_in_time():
    points = with_vectors([(0, 0), (2, 0)], np.array([(3.0, 4), (-3, -4)]))
    assert sg.interpolate(points, "basic", sg.Grid((0, 0), (2, 0), (3, 1))).values.ravel() == pytest.approx(
        [5, 0, 5], abs=1e-4
    )
    turning = with_vectors([(0, 0), (1, 1)] * 2, np.repeat([(2.0, 0), (0, 2)], 2, 0), times=[0, 0, 1, 1])
    assert sg.interpolate(turning, "nearest", res=2, moment=0.5).range == pytest.approx((2**0.5,) * 2)


def test_the_shared_model_is_the_same_for_components_of_any_order():
    xy = RANDOM.uniform(0, 10, (60, 2))
    vectors = np.column_stack([np.sin(xy[:, 0]), xy[:, 1] / 5 + RANDOM.normal(0, 0.2, 60)])
    model, swapped = (model_of(with_vectors(xy, each), "kriging") for each in (vectors, vectors[:, ::-1]))
    assert model.method == swapped.method
    places = RANDOM.uniform(0, 10, (5, 2))
    alone = [model.method.fit(sg.Points(xy, each)).predict(places) for each in vectors.T]
    assert components(model, places) == pytest.approx(np.transpose(alone))


def across_the_pole(lon, lat):
    """East and north of a rigid turn about the axis through 0°N 0°E."""
    lon, lat = np.radians([lon, lat])
    return np.column_stack([-np.sin(lat) * np.cos(lon), np.sin(lon)])


@pytest.mark.parametrize("to_crs", [None, "EPSG:3413"])
def test_a_flow_across_the_pole_keeps_its_speed_and_its_direction(to_crs):
    lon = np.arange(-180, 180, 30.0)
    table = pd.DataFrame({"lon": lon, "lat": 87.0})
    table[["u", "v"]] = across_the_pole(lon, table.lat)
    model = model_of(sg.read_points(table, vector=("u", "v"), to_crs=to_crs), "basic")
    degrees = np.array([(10, 89.9), (-100, 89.0), (179, 88)])
    places = np.transpose(pyproj.Proj(to_crs)(*degrees.T)) if to_crs else degrees
    assert components(model, places)[:, :2] == pytest.approx(across_the_pole(*degrees.T), abs=3e-3)
    assert model.field.predict(places) == pytest.approx(1, abs=3e-3)


@pytest.mark.parametrize("to_crs", ["EPSG:3413", "ESRI:54030"])
def test_arrows_point_where_the_flow_leads_on_the_map(to_crs):
    table = pd.DataFrame({"lon": [-170, -60, 20, 130], "lat": [50, 70, 60, 40], "u": 3.0, "v": 4.0})
    points = sg.read_points(table, vector=("u", "v"), to_crs=to_crs, z="none")
    bearings, metres = np.full(4, np.degrees(np.arctan2(3, 4))), np.full(4, 100)
    ahead = pyproj.Geod(ellps="WGS84").fwd(table.lon, table.lat, bearings, metres)[:2]
    moves = np.transpose(pyproj.Proj(to_crs)(*ahead)) - points.xyz[:, :2]
    expected = 5 * moves / np.hypot(*moves.T)[:, None]
    assert flow_at(model_of(points), points.xyz, Task())[:, :2] == pytest.approx(expected, abs=0.01)


def test_validate_gives_the_vector_rmse(saved, capsys):
    given = saved("x,y,u,v\n0,0,3,0\n1,0,0,4\n9,9,1,1\n9,8,1,2\n")
    truth = saved("x,y,u,v\n0,0.1,-3,0\n9,9.1,1,-7\n", "truth.csv")
    for flags, squares in ((["--cv", "loo"], [25, 25, 1, 1]), (["--against", str(truth)], [36, 64])):
        words = ["validate", "--input", str(given), "--vector", "u", "v", "--method", "nearest", "--json"]
        assert run([*words, *flags]) == 0
        assert json.loads(capsys.readouterr().out)["rmse"] == pytest.approx(np.mean(squares) ** 0.5)


def test_values_must_be_the_vectors_lengths():
    with pytest.raises(sg.ShepardError, match="lengths"):
        replace(with_vectors([(0, 0)], np.array([(3.0, 4)])), values=[4])


@pytest.mark.parametrize("crs", ["ESRI:54030", "ESRI:54009", "ESRI:54008"])
def test_a_world_map_has_no_value_outside_the_earth(crs):
    lon, lat = (each.ravel() for each in np.meshgrid(np.linspace(-179, 179, 9), np.linspace(-85, 85, 9)))
    points = sg.read_points(pd.DataFrame({"lon": lon, "lat": lat, "value": lat}), to_crs=crs)
    volume = sg.interpolate(points, "nearest", res=40)
    edge_x, edge_y = pyproj.Proj(crs)(np.full(721, 180), np.linspace(-90, 90, 721))
    shares = np.abs(volume.grid.axis(0)) / np.interp(volume.grid.axis(1), edge_y, edge_x)[:, None]
    assert np.isnan(volume.values[0][shares > 1.005]).all() and (shares > 1.005).any()
    assert np.isfinite(volume.values[0][shares < 0.995]).all()


@pytest.mark.realdata
def test_kriged_wind_is_as_good_as_a_spline_for_each_component(real_data):
    path = real_data / "vectors/us_wind_1993-03-12T12.csv"
    points = sg.read_points(path, speed="speed_knots", direction="direction_from_deg")
    withheld = np.arange(len(points)) % 5 == 0
    assert sg.validate(points.take(~withheld), "kriging", against=points.take(withheld)).rmse < 1.02 * 5.612
