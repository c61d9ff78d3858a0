"""Amounts against areas and volumes that geometry gives."""

import itertools
import math
import warnings

import numpy as np
import pyproj
import pytest
import shapely

import shepard_gui as sg
from shepard_gui.analysis.amounts import amounts_in, size_notes
from shepard_gui.fields import engine
from shepard_gui.fields.masks.ground import Ground
from shepard_gui.fields.masks.regions import Region, masked
from shepard_gui.model.field import Field
from shepard_gui.model.labels import Labels
from shepard_gui.model.settings.cutoffs import Cutoffs
from shepard_gui.model.task import Task

SQUARE = np.array(list(itertools.product((0, 100), repeat=2)), float)
EARTH = 510.0656e12


class Formula(Field):
    def __init__(self, formula):
        self.formula = formula

    def predict(self, xyz, task=None):
        return self.formula(*np.asarray(xyz).T)


def cut(field, grid, *above, **labels):
    volume = engine.sample(field, grid, Task(), Labels(**labels))
    return amounts_in(volume, Cutoffs(above=above), Task(), source=(field, np.empty((0, 3))))


def quietly(volume, above, **settings):
    with warnings.catch_warnings(action="ignore"):
        return sg.measure(volume, above, **settings)


def ones(lower, upper, resolution, **labels):
    grid = sg.Grid(lower, upper, resolution)
    return sg.Volume(np.ones(grid.shape), grid, labels=Labels(**labels))


@pytest.mark.parametrize("registration", ["node", "cell"])
@pytest.mark.parametrize(
    "border",
    [
        shapely.box(10.3, 20.1, 16.2, 25.7),
        shapely.Polygon([(3, 5), (97, 60), (97, 60.3), (3, 5.3)]),
        shapely.box(40.2, 40.2, 40.8, 40.8),
        shapely.Polygon([(0, 0), (99.8, 0), (50, 7)]),
    ],
    ids=["plot", "strip", "within one cell", "along the box"],
)
def test_a_border_is_cut_within_the_cells(border, registration):
    points = sg.Points(SQUARE, SQUARE[:, 0])
    volume = sg.interpolate(points, "linear", border=border.exterior.coords[:], registration=registration)
    amount = quietly(volume, -1)
    assert amount.volume == pytest.approx(border.area, rel=0.01)
    assert amount.mean == pytest.approx(border.centroid.x, rel=0.01)


@pytest.mark.parametrize("registration", ["node", "cell"])
@pytest.mark.parametrize("height", [1.3, 2.5, 9.8])
def test_the_ground_and_a_level_cut_the_same_cells(height, registration):
    ground = Ground(lambda xy: height + 0.2 * np.sin(xy[:, 0] * math.tau / 50), 1)
    grid = sg.Grid((0, 0, 0), (100, 100, 10), (40, 40, 11), registration=registration)
    whole, top = cut(masked(Formula(lambda x, y, z: z), [ground.region_below()]), grid, -1, height - 0.6)
    assert (whole.volume, top.volume) == pytest.approx((1e4 * height, 6000), rel=0.01)


@pytest.mark.parametrize("distance", [0.2, 3])
def test_a_distance_keeps_balls_even_between_the_nodes(distance):
    points = sg.Points([(4.1, 4.2, 4.4), (12.3, 9.4, 15.5), (15.5, 15.4, 5.6)], [1, 2, 3])
    volume = sg.interpolate(
        points, "nearest", sg.Grid((0, 0, 0), (20, 20, 20), (21, 21, 21)), mask_distance=distance
    )
    assert quietly(volume, 0).volume == pytest.approx(4 * math.pi * distance**3, rel=0.01)


@pytest.mark.parametrize(("method", "settings"), [("nearest", {"mask_hull": True}), ("linear", {})])
def test_a_hull_is_cut_whether_a_mask_or_the_method_ends_on_it(method, settings):
    corners = [(0, 0), (100, 97), (97, 100)]
    volume = sg.interpolate(sg.Points(corners, [1, 2, 3]), method, res=32, **settings)
    assert quietly(volume, 0).volume == pytest.approx(shapely.Polygon(corners).area, rel=0.01)


def test_each_time_is_cut_by_its_own_mask():
    discs = masked(Formula(lambda x, y, t: t), [Region(lambda xyz: np.hypot(*xyz.T[:2]) < xyz[:, 2])])
    found = cut(discs, sg.Grid((-9, -9, 2.1), (9, 9, 2.2), (10, 10, 2)), 0, third_axis="time")
    assert [each.volume for each in found] == pytest.approx([math.pi * 2.1**2, math.pi * 2.2**2], rel=0.003)


def test_the_overlap_of_a_turn_counts_once():
    globe = ones((-190, -90), (185, 90), (50, 20), geographic=True)
    with pytest.warns(match="overlap counts once"):
        assert sg.measure(globe, 0).volume == pytest.approx(EARTH / 1e6, rel=1e-4)


@pytest.mark.parametrize(
    ("crs", "half_width", "half_height", "share"),
    [
        ("ESRI:54009", 18.1e6, 9.1e6, 1),
        ("ESRI:54008", 20.1e6, 10.1e6, 1),
        ("ESRI:54030", 17.1e6, 8.7e6, 1),
        ("EPSG:8857", 17.3e6, 8.4e6, 1),
        ("+proj=igh", 20.1e6, 8.7e6, 1),
        ("EPSG:4087", 25e6, 12e6, 1),
        ("+proj=ortho +R=6371007", 6.4e6, 6.4e6, 0.5),
    ],
)
def test_a_map_of_the_world_holds_one_earth(crs, half_width, half_height, share):
    world = ones(
        (-half_width, -half_height), (half_width, half_height), (128, 64), crs=pyproj.CRS(crs).to_wkt()
    )
    assert quietly(world, 0).volume == pytest.approx(EARTH * share, rel=0.01)


@pytest.mark.parametrize("west", [10, 170])
def test_mercator_is_measured_on_the_earth(west):
    def northing(latitude):
        return 6378137 * math.asinh(math.tan(math.radians(latitude)))

    x = 6378137 * np.radians([west, west + 20])
    grid = sg.Grid((x[0], northing(30)), (x[1], northing(75)), (20, 60))
    labels = Labels(crs=pyproj.CRS(3857).to_wkt(), units=("m", "m", "", ""))
    volume = sg.Volume(grid.nodes()[:, 1].reshape(grid.shape), grid, labels=labels)
    outline = shapely.box(0, 60, 20, 75).segmentize(0.1)
    area, _ = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(outline)
    with pytest.warns(match="those on the Earth"):
        assert sg.measure(volume, northing(60)).volume == pytest.approx(area, rel=0.001)


def test_a_survey_grid_counts_as_it_stands():
    site = ones((500_000, 5e6), (501_000, 5e6 + 200), (3, 3), crs=pyproj.CRS(32633).to_wkt())
    assert sg.measure(site, 0).volume == pytest.approx(200_000, rel=1e-12)


@pytest.mark.parametrize(
    ("axes", "text"),
    [
        (("x (km)", "y (km)", "level (hPa)"), "8 km²·hPa"),
        (("x (m)", "y (m)", "two-way time (ms)"), "8 m²·ms"),
        (("x (km)", "y (m)", "z (m)"), "8e-06 km³"),
        (("x (m)", "y (m)", "z (ft bgs)"), "2.44 m³"),
        (("x (m)", "y (m)", "z (mAHD)"), "8 m³"),
        (("x (m)", "y (m)", "z (NAVD88)"), "8 m³"),
    ],
)
def test_only_lengths_make_a_volume(axes, text):
    box = ones((0, 0, 0), (2, 2, 2), (2, 2, 2), axes=axes)
    assert quietly(box, 0).text("volume") == text
    assert [note.code for note in size_notes(box, Cutoffs())] == ["axis-not-length"] * ("·" in text)


def test_pressure_levels_give_no_mass():
    air = ones((0, 0, 500), (1, 1, 1000), (2, 2, 2), geographic=True, units=("", "", "hPa", "µg/m³"))
    amount = quietly(air, 0, factor=1)
    assert amount.volume == pytest.approx(111.195**2 * 500, rel=1e-3)
    assert (amount.units["volume"], amount.units["content"]) == ("km²·hPa", "")
    with pytest.raises(sg.ShepardError, match="hPa, which is no length"):
        sg.measure(air, 0, factor=1.2, factor_unit="kg/m3")


def test_an_empty_result_says_why():
    points = sg.Points(SQUARE, [1, 2, 3, 4])
    with pytest.warns(match="Nothing lies at or above 7; the greatest value on the grid is 4"):
        sg.measure(sg.interpolate(points, res=8), [2, 7])
    with pytest.warns(match="No part of the box has a value"):
        sg.measure(sg.interpolate(points, grid=sg.Grid((200, 200), (300, 300), (4, 4)), mask_hull=True), 2)
