from dataclasses import replace

import numpy as np
import pandas as pd
import pyproj
import pytest

from shepard_gui.analysis.planes import SectionPlane, TiltedPlane
from shepard_gui.exports.sections import profile_values, section_values
from shepard_gui.model.errors import ParameterError
from shepard_gui.model.grid import Grid
from shepard_gui.model.labels import Labels
from shepard_gui.model.settings.sections import Section, Sections
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project
from shepard_gui.project.storage import load_project
from shepard_gui.workflow.sections import nearby, plane_of, section_of

BOX = Grid((0, 0, -40), (100, 100, 0), (5, 5, 5))


def test_a_bent_section_as_a_table(shepard, holes):
    shepard("--input", holes, "--method linear --res 9 --output s.csv --section", "10,10;40,50;90,50")
    table = pd.read_csv("s.csv")
    assert list(table) == ["distance", "x", "y", "z", "value"]
    assert np.allclose(table.value, table.x + 2 * table.y + 3 * table.z)
    assert np.allclose(table.distance, np.where(table.x <= 40, (table.x - 10) * 5 / 3, table.x + 10))
    assert {0, 50, 100} <= set(table.distance) and (table.z.min(), table.z.max()) == (-40, 0)


def test_a_section_comes_from_the_fit_and_not_from_the_voxels(fitted, holes):
    model = fitted(holes, method="basic", power=2, res=3)
    table, points = section_values(model, [(3, 7), (91, 60)], Task()), model.points
    places = np.column_stack([table[axis] for axis in "xyz"])
    weights = 1 / ((places[:, None] - points.xyz) ** 2).sum(axis=2)
    assert np.allclose(table["value"], weights @ points.values / weights.sum(axis=1), atol=0.04)


def test_sections_are_stored_found_by_name_and_leave_the_volume_alone(shepard, holes):
    shepard("--input", holes, "--group hole --save-project p.shepard --section 0,0;9,9 --section H00,H04,H34")
    project = load_project("p.shepard")
    assert project.sections.vertical[1] == Section(((0, 0), (0, 100), (75, 100)), "B")
    assert project.volume_inputs == replace(project, sections=Sections()).volume_inputs
    shepard("--project p.shepard --res 5 --section B-B' --output b.csv")
    assert pd.read_csv("b.csv").distance.max() == 175
    shepard("--project p.shepard --res 5 --section A --section B --output both.csv")
    assert pd.read_csv("both_B.csv").equals(pd.read_csv("b.csv"))
    assert "distance" not in pd.read_csv(shepard("--project p.shepard --res 5 --output v.csv") and "v.csv")
    assert Project().sections.next_name == "A" and project.sections.without("A").next_name == "A"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--section 5,5", "two or more"),
        ("--section 5,5;5,5", "two or more"),
        ("--section 0,0;nan,5", "two or more"),
        ("--section 500,500;600,600", "misses the box"),
        ("--section H00,H99 --group hole", "'H99'"),
        ("--borehole 900 0", "misses the box"),
        ("--slice w=3", "z=-50"),
        ("--slice z=500", "misses the box"),
        ("--slice-dip 0 --slice-through 0 0 70", "misses the box"),
    ],
)
def test_a_wrong_cut_is_refused(shepard, holes, tmp_path, flags, cause):
    assert cause in shepard("--input", holes, "--output s.csv", flags, code=2).err
    assert not (tmp_path / "s.csv").exists()


def test_several_cuts_appear_together_or_not_at_all(shepard, holes, tmp_path):
    shepard("--input", holes, "--res 5 --output s.csv --section 0,0;90,90 --section 500,500;600,600", code=2)
    assert [path.name for path in tmp_path.iterdir()] == [holes.name]


def test_a_section_is_named_before_its_path(fitted, holes):
    points = fitted(holes).points
    assert section_of("Main line: H00, H04", points, Sections()) == Section(((0, 0), (0, 100)), "Main line")


def test_distances_in_degrees_are_those_on_the_globe():
    grid, path = (
        Grid((170, 40, 0), (200, 70, 900), (5, 5, 5)),
        ((-175.0, 50.0), (-175.0, 60.0), (-165.0, 60.0)),
    )
    plane = SectionPlane(grid, Labels(geographic=True, units=("", "", "m", "")), Section(path))
    x, y, _ = plane.positions(np.linspace(0, plane.u.high, 2000), 0).T
    assert x[0] == 185 and plane.aspect == 1e-3
    assert plane.u.high == pytest.approx(pyproj.Geod(a=6371.0088, f=0).line_length(x, y), rel=1e-3)
    # A degree of longitude at 55° N is 63.8 km.
    assert np.ravel(plane.project(np.array([[186.0, 55, 7]]))) == pytest.approx([556, 7, 63.8], rel=0.015)


def test_only_the_samples_within_the_corridor_are_near(fitted, holes):
    for corridor, rows in ((4.9, set()), (5, {25}), (20, {25, 50})):
        model = fitted(holes, samples_within=corridor)
        near = nearby(model, plane_of(model, Section(((20, 30), (80, 30)))))
        x, y, z = model.points.xyz[near.indices].T
        assert set(y) == rows and len(y) == 27 * len(rows)
        assert np.allclose(near.u, x - 20) and np.allclose(near.v, z)


@pytest.mark.parametrize("depth", [False, True])
def test_a_tilted_slice_dips_as_stated(depth):
    plane = TiltedPlane(BOX, Labels(depth=depth), 30, 90, (50, 50, -20))
    assert plane.positions(0, 10) == pytest.approx([50 + 5 * 3**0.5, 50, -15 if depth else -25])
    assert plane.positions(10, 0) == pytest.approx([50, 60, -20])
    # It leaves through the top and the bottom: 40 m at 30° are 80 m down the dip.
    assert (plane.u.extent, plane.v.extent) == pytest.approx((100, 80))
    assert plane.project(plane.moved(7)[None])[2] == pytest.approx(7)


def test_a_borehole_has_krigings_interval(fitted, holes):
    settings = {
        "method": "kriging",
        "variogram": "exponential",
        "nugget": 0,
        "sill": 400,
        "variogram_range": 90,
    }
    model = fitted(holes, **settings)
    table, points = profile_values(model, (10, 60), None, Task()), model.points
    assert (table["z"][0], table["z"][-1], table["distance"][-1]) == (0, -40, 40)

    def gamma(a, b):
        return 400 * (1 - np.exp(-3 * np.linalg.norm(a[:, None] - b, axis=2) / 90))

    places, ones = np.column_stack([table[axis] for axis in "xyz"]), np.ones((len(points), 1))
    system = np.block([[gamma(points.xyz, points.xyz), ones], [ones.T, np.zeros((1, 1))]])
    right = np.vstack([gamma(points.xyz, places), np.ones(len(places))])
    weights = np.linalg.solve(system, right)
    assert np.allclose(table["value"], points.values @ weights[:-1], atol=0.03)
    assert np.allclose(
        table["upper_95"] - table["lower_95"], 3.92 * (weights * right).sum(axis=0) ** 0.5, rtol=5e-3
    )
    assert "lower_95" not in profile_values(fitted(holes), (10, 60), None, Task())


def test_a_profile_between_two_places(fitted, holes, gauges):
    table = profile_values(fitted(holes), (10, 10, -2), (40, 50, -32), Task())
    assert table["distance"][-1] == pytest.approx(3400**0.5) and table["value"][[0, -1]] == pytest.approx(
        [24, 44]
    )
    table = section_values(fitted(gauges), "10,10 90,10", Task())
    assert np.allclose(table["value"], table["distance"] + 10)
    with pytest.raises(ParameterError, match="two or more"):
        section_values(fitted(gauges), [(1, 2, 3), (4, 5, 6)], Task())
