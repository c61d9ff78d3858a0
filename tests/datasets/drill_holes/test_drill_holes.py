import numpy as np
import pandas as pd
import pyproj
import pytest

from shepard_gui.model.errors import DataError
from shepard_gui.model.task import Task
from shepard_gui.workflow.arranging import arranged
from tests.datasets.tables import doubts, note, read, saved

COLLARS = "HoleID,Easting,Northing,RL,Max depth|A,1000,2000,300,400|B,1100,2050,310,50"


@pytest.fixture
def drilled(tmp_path):
    def drilled(intervals, surveys=None, collars=COLLARS, **settings):
        settings.setdefault("unsampled", "ignore")
        files = {"collars": saved(tmp_path, "collars.csv", collars)}
        files |= {"surveys": saved(tmp_path, "surveys.csv", surveys)} if surveys else {}
        header = "" if intervals[:4].isalpha() else "hole,from,to,au|"
        return read(saved(tmp_path, "assays.csv", header + intervals), **files, **settings)

    return drilled


@pytest.mark.parametrize(("name", "down", "level"), [("dip", 90, 0), ("dip", -90, 0), ("inclination", 0, 90)])
def test_minimum_curvature_follows_a_circle_and_then_runs_straight(drilled, name, down, level):
    radius = 200 / (np.pi / 2)
    surveys = f"hole,depth,azimuth,{name}|A,200,90,{level}|A,0,0,{down}|B,0,0,{down}"
    reading = drilled("A,40,60,1|A,140,160,2|A,220,240,3", surveys)
    turns = np.array([50, 150]) / radius
    arc = np.column_stack([radius * (1 - np.cos(turns)), 0 * turns, -radius * np.sin(turns)])
    np.testing.assert_allclose(
        reading.points.xyz - (1000, 2000, 300), [*arc, (radius + 30, 0, -radius)], atol=1e-9
    )
    assert not reading.doubts and name in note(reading, "dip-convention")
    assert reading.points.groups.tolist() == ["A"] * 3 and reading.value_columns == ("au",)


def test_the_tangent_method_and_a_stated_sign(drilled):
    surveys = "hole,at,az,dip|A,0,0,90|A,100,180,30"
    below = drilled("A,110,130,1", surveys, desurvey="tangent").points.xyz[0]
    np.testing.assert_allclose(below, (1000, 2000 - 10 * np.sqrt(3), 190))
    above = drilled("A,110,130,1", surveys, desurvey="tangent", dip_convention="negative-down").points.xyz[0]
    assert above[2] == pytest.approx(410)


def test_without_surveys_a_hole_follows_its_collar_or_is_vertical(drilled):
    collars = "bhid,xcollar,ycollar,zcollar,azimuth,dip|A,10,20,30,270,-30|B,50,60,70,,"
    points = drilled("A,0,20,1|B,0,20,2", collars=collars).points
    np.testing.assert_allclose(points.xyz, [(10 - 5 * np.sqrt(3), 20, 25), (50, 60, 60)])
    assert points.labels.axes == ("x", "y", "z")


@pytest.mark.parametrize("depth", ["depth_ft", "Depth (feet)", "DepthFt"])
def test_surveys_and_lengths_in_feet_beside_assays_in_metres(drilled, depth):
    collars, radius = "hole,x,y,z,length_ft|A,0,0,0,1000", 304.8 / (np.pi / 2)
    surveys = f"hole,{depth},azimuth,dip|A,0,90,90|A,1000,90,0"
    reading = drilled("hole,from_m,to_m,au|A,140,160,1|A,300,310,2", surveys, collars)
    turn = 150 / radius
    assert reading.points.xyz[0] == pytest.approx((radius * (1 - np.cos(turn)), 0, -radius * np.sin(turn)))
    assert "1 interval" in note(reading, "past-end")


def test_collars_in_degrees_and_depths_in_feet(drilled):
    collars = "hole,lon,lat,elevation_m,azimuth,dip|A,14,60,500,45,60"
    lon, lat, z = drilled("hole,from_ft,to_ft,au|A,990,1010,1", collars=collars).points.xyz[0]
    expected = pyproj.Geod(ellps="WGS84").fwd(14, 60, 45, 152.4)[:2]
    assert (lon, lat) == pytest.approx(expected, abs=2e-7) and z == pytest.approx(500 - 152.4 * np.sqrt(3))


def test_faults_are_reported_by_hole_and_line(drilled):
    reading = drilled(
        "A,0,10,1|A,10,30,2|A,12,14,3|A,20,25,4|A,40,40,5|B,0,45,6|B,45,60,7|b-,0,5,8|A,30,35,9"
    )
    assert reading.points.values.tolist() == [1, 2, 3, 4, 6, 7, 9] and reading.skipped == 2
    assert "'A', rows 3, 4, 5." in note(reading, "overlapping-intervals")
    assert "'A', row 6." in note(reading, "reversed-intervals")
    assert "'B', row 8." in note(reading, "past-end")
    assert "'b-', row 9. 'b-' is near 'B'" in note(reading, "no-collar")


def test_holes_that_go_both_ways_are_a_doubt(drilled):
    assert doubts(drilled("A,0,9,1|B,0,9,2", "hole,at,az,dip|A,0,0,40|B,0,0,-40")) == ["dip-convention"]


def test_a_missing_or_wrong_table_is_named(drilled, tmp_path):
    with pytest.raises(DataError, match=r"surveys\.csv needs the columns"):
        drilled("A,0,9,1", "hole,au|A,1|B,2")
    with pytest.raises(DataError, match=r"^Cannot read \S*absent\.csv"):
        read(tmp_path / "assays.csv", collars=tmp_path / "absent.csv")


ASSAYS = (
    "hole,from,to,rock,au|A,0,2,soil,|A,6,16,slate,2|A,2,6,vein,8|B,0,14,vein,<2|A,19,22,vein,10|A,22,38,slate,-999"
    "|A,38,48,slate,1"
)


def test_composites_weigh_by_length_and_pass_over_gaps(drilled):
    points = drilled(ASSAYS, composite=10, non_detects="half").points
    found = list(zip(points.groups, points.columns["from"], points.columns["to"], points.values, strict=True))
    assert found == [("A", 2, 12, 4.4), ("A", 12, 22, 38 / 7), ("A", 42, 48, 1), ("B", 0, 10, 1)]
    assert points.xyz[:, 2].tolist() == [293, 283, 255, 305]
    assert points.columns["rock"].tolist() == ["slate", "slate", "slate", "vein"]
    assert points.columns["sampled length"].tolist() == [10, 7, 6, 10]
    assert points.non_detects.tolist() == [False, False, False, True]


def test_a_composite_can_be_left_out(drilled):
    exclusions = drilled(ASSAYS, composite=10).exclusions_of([1])
    assert drilled(ASSAYS, composite=10, exclude=exclusions).points.values.tolist() == [4.4, 1]


def test_intervals_with_their_own_positions_are_composited_too(tmp_path):
    rows = "|".join(f"H,{100 + top},50,{80 - 2 * top},{top},{top + 1},{top + 0.5}" for top in range(4))
    points = read(saved(tmp_path, "t.csv", f"hole,x,y,z,from,to,au|{rows}"), composite=2).points
    assert points.xyz.tolist() == [[100.5, 50, 79], [102.5, 50, 75]] and points.values.tolist() == [1, 3]


@pytest.mark.realdata
def test_babbitt(real_data):
    assays, collars, surveys = (
        real_data / f"drillholes/{n}_BABBITT.csv" for n in ("assay", "collar", "survey")
    )
    source, _ = arranged([str(surveys), str(collars), str(assays)], Task())
    assert (source.path, *source.preparation.files) == tuple(map(str, (assays, collars, surveys)))
    answers = {
        "minimum-curvature": "drillholes/babbitt_min_curvature_answer.csv",
        "tangent": "3d/babbitt_cu_points.csv",
    }
    for method, answer in answers.items():
        reading = read(assays, collars=collars, surveys=surveys, desurvey=method)
        np.testing.assert_allclose(reading.points.xyz, pd.read_csv(real_data / answer)[[*"xyz"]], 0, 0.01)
        assert reading.points.values.mean() == pytest.approx(0.400915, abs=1e-6)
        assert doubts(reading) == ["unsampled"]
    points = read(assays, collars=collars, surveys=surveys, composite=20, composite_coverage=0).points
    assert np.average(points.values, weights=points.columns["sampled length"]) == pytest.approx(
        0.363793, abs=1e-6
    )


def test_the_length_of_an_interval_is_no_value(drilled):
    reading = drilled("hole,sample id,from,to,width,au|A,101,0,1,1,0.5|A,102,1,3,2,2.5|B,103,0,5,5,0.7")
    assert reading.value_columns == ("au",)


def test_intervals_alone_ask_for_their_collars(tmp_path):
    path = saved(tmp_path, "t.csv", "hole,from,to,cu,ni|A,0,1,0.5,3|A,1,3,2.5,1|B,0,5,0.7,8")
    with pytest.raises(DataError, match="collars=") as refusal:
        read(path)
    assert str(refusal.value).count("collars=") == 1


def test_an_accepted_near_miss_gets_its_collar(drilled):
    misspelled, right = "A,0,10,1|B,0,5,6|b-,5,10,8", "A,0,10,1|B,0,5,6|B,5,10,8"
    same = drilled(misspelled).doubts[0].answers[1].settings[0].value
    points, expected = drilled(misspelled, same_name=same).points, drilled(right).points
    assert np.array_equal(points.xyz, expected.xyz) and list(points.groups) == list("ABB")
