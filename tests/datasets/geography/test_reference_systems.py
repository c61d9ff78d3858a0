import numpy as np
import pytest

from shepard_gui import workflow
from shepard_gui.datasets.locations import read_locations
from shepard_gui.model.earth.crs import WGS84, system_of
from shepard_gui.model.errors import DataError, ParameterError
from shepard_gui.model.settings.reference import Reference
from shepard_gui.model.task import Task
from shepard_gui.project.document import Source

# The first point of the Meuse data, in the Dutch grid and in degrees.
GRID, DEGREES = (181072, 333611), (5.758536, 50.991562)
MEUSE = "x,y,zinc\n181072,333611,1022\n181025,333558,1141\n181165,333537,640\n"


@pytest.fixture
def load(tmp_path):
    def read(text, **reference):
        (tmp_path / "points.csv").write_text(text)
        return workflow.load(Source(str(tmp_path / "points.csv"), reference=Reference(**reference)), Task())

    return read


def test_no_projected_system_is_guessed(load):
    assert load(MEUSE).points.labels.crs is None
    with pytest.raises(DataError, match="no reference system"):
        load(MEUSE, to_crs="EPSG:4326")
    with pytest.raises(DataError, match="needs x and y in degrees"):
        load(MEUSE, distance="sphere")


def test_there_and_back(load):
    points = load(MEUSE, crs="EPSG:28992", to_crs="4326").points
    assert points.xyz[0, :2] == pytest.approx(DEGREES, abs=1e-5)
    assert points.space.in_degrees and points.labels.axes[:2] == ("longitude", "latitude")
    points = load("lon,lat,v\n5.758536,50.991562,1\n5.7,51,2\n", to_crs="EPSG:28992").points
    assert points.xyz[0, :2] == pytest.approx(GRID, abs=1)
    assert not points.space.in_degrees and points.labels.axis_unit(0) == "m"


def test_a_projection_that_stretches_is_pointed_out(load):
    notes = load(MEUSE, crs="EPSG:28992", to_crs="EPSG:3857").notes
    assert notes[-1].facts["stretch"] == pytest.approx(1 / np.cos(np.radians(DEGREES[1])), rel=0.01)


def test_feet_stay_feet(load):
    text = "x,y,z,v\n6400000,1800000,10,1\n6400100,1800200,20,2\n"
    points = load(text, crs="EPSG:2229").points
    assert (points.xyz[0, 0], points.labels.axis_unit(0)) == (6400000, "ft")
    reading = load(text, crs="EPSG:2229", to_crs="EPSG:26911")
    assert [reading.points.labels.axis_unit(axis) for axis in range(3)] == ["m", "m", "ft"]
    assert reading.points.space.z_length == pytest.approx(0.3048)


def test_degrees_are_known_by_name_or_by_system(load):
    assert load("lon,lat,v\n5,50,1\n6,51,2\n").points.labels.crs == WGS84
    points = load("x,y,v\n179,50,1\n-179,51,2\n", crs="WGS84").points
    assert points.space.in_degrees and np.ptp(points.xyz[:, 0]) == 2
    with pytest.raises(DataError, match="cannot be longitude"):
        load(MEUSE, crs="EPSG:4326")
    assert load("lon,lat,v\n5,50,1\n6,51,2\n", crs="EPSG:28992").doubts


def test_grads_from_paris_become_degrees_from_greenwich(load):
    points = load("x,y,v\n0,50,1\n1,51,2\n", crs="EPSG:4807").points
    assert points.xyz[0, :2] == pytest.approx((2.3372, 45), abs=2e-3)


@pytest.mark.parametrize(("distance", "sphere"), [("auto", True), ("plane", False)])
def test_longitudes_past_a_whole_turn(load, distance, sphere):
    rows = "".join(f"{lon},{lon % 7},1\n" for lon in range(20, 380, 10))
    points = load("lon,lat,v\n" + rows, distance=distance).points
    assert points.space.in_degrees and points.space.on_sphere == sphere


@pytest.mark.parametrize("text", ["foo", "EPSG:99999999", "", "EPSG:4978", "EPSG:5703"])
def test_bad_systems(text):
    with pytest.raises(ParameterError):
        system_of(text)


@pytest.mark.parametrize("target", [None, "EPSG:4326", "EPSG:32631"])
@pytest.mark.parametrize("table", ["x,y\n181072,333611\n", "lon,lat\n5.758536,50.991562\n", "as it is"])
def test_a_second_table_is_transformed_to_match(load, tmp_path, target, table):
    points = load(MEUSE, crs="EPSG:28992", to_crs=target).points
    x, y, _ = points.xyz[0]
    (tmp_path / "at.csv").write_text(f"x,y\n{x},{y}\n" if table == "as it is" else table)
    found = read_locations(tmp_path / "at.csv", None, points).xyz[0]
    assert points.space.lengths(found, points.xyz[0]) < (0.001 if points.space.in_degrees else 1)
