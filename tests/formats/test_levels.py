"""Levels keep their values in every file, and a value that equals one lies above it everywhere."""

import numpy as np
import pytest
import shapefile
import shapely
import trimesh
from pyogrio import raw

import shepard_gui as sg
from shepard_gui.scene.geometry.sampling import values_on, whole_plane
from shepard_gui.scene.layers.coloured_surface import contours, level_places
from shepard_gui.scene.layers.surfaces import closed_surface
from shepard_gui.style.colour_scale import ColourScale

#: In float32, 0.3 is rounded up and 0.7 down.
TOPS = [1, 0.3, 0.7, 0, -2.5e-16]


def read(path, layer=None):
    meta, _, geometries, columns = raw.read(path, layer=layer)
    return shapely.from_wkb(geometries), dict(zip(meta["fields"], columns, strict=True))


def plateau(top, layers=1):
    """At `top` from 2 to 6 in x and y, on nodes 1 apart, and lower around."""
    values = np.full((layers, 9, 9), top - (abs(top) or 1))
    values[:, 2:7, 2:7] = top
    return sg.Volume(values, sg.Grid((0, 0, 0), (8, 8, layers - 1), (9, 9, layers)))


@pytest.mark.filterwarnings("ignore:The data has no reference system")
@pytest.mark.parametrize("suffix", ["shp", "gpkg", "geojson"])
@pytest.mark.parametrize("level", [2.5e-16, -2.5e25, 1.23456789e-12, 12.5])
def test_a_level_keeps_its_value(tmp_path, suffix, level):
    ramp = sg.Volume(np.multiply([[[0, 4], [0, 4]]], level), sg.Grid((0, 0), (4, 1), (2, 2)))
    levels, path = sorted([level, 2 * level]), tmp_path / f"a.{suffix}"
    sg.write_contours(ramp, path, levels, shapes="isolines")
    assert list(read(path)[1]["level"]) == levels
    if suffix == "shp":
        with shapefile.Reader(path) as table:
            assert [record["level"] for record in table.records()] == levels
    sg.write_contours(ramp, path := tmp_path / f"b.{suffix}", levels, shapes="bands")
    columns = read(path)[1]
    assert list(columns["lower"][1:]) == list(columns["upper"][:-1]) == levels


@pytest.mark.parametrize("top", TOPS)
def test_contours_surfaces_and_amounts_enclose_the_same_plateau(tmp_path, top):
    square = shapely.box(2, 2, 6, 6)
    written = sg.write_contours(plateau(top), tmp_path / "a.gpkg", [top])
    assert written.notes[0] == "The file holds 1 isoline and 2 bands."
    (line,), _ = read(tmp_path / "a.gpkg", "isolines")
    assert shapely.Polygon(line.coords).equals(square)
    (around, band), columns = read(tmp_path / "a.gpkg", "bands")
    assert band.equals(square) and around.area == 64 - 16
    assert columns["lower"][1] == top
    assert sg.measure(plateau(top), above=[top])[0].volume == pytest.approx(16)
    assert sg.measure(plateau(top, 3), above=[top])[0].volume == pytest.approx(32)
    assert trimesh.Trimesh(*closed_surface(plateau(top, 3), top)).volume == pytest.approx(32)


@pytest.mark.parametrize("top", TOPS)
def test_the_window_outlines_a_plateau(top):
    volume = plateau(top)
    scale, plane = ColourScale(*volume.range), whole_plane(volume.grid, 2, 0)
    places = scale.place(values_on(volume, plane)[0])
    ends, _, _ = contours(places, np.ones_like(places), level_places(scale, [top]))
    from_centre = np.abs(plane.origin[:2] + ends * plane.spacing[:2] - 4).max(axis=1)
    assert len(ends) and np.abs(from_centre - 2).max() < 0.03


def test_an_interval_reaches_a_plateau_that_float32_rounds_down(tmp_path):
    sg.write_contours(plateau(0.7), tmp_path / "a.gpkg", contour_interval=0.35)
    assert list(read(tmp_path / "a.gpkg", "isolines")[1]["level"]) == [0.35, 0.7]
