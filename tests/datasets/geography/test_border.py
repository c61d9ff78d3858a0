import json
import zipfile

import numpy as np
import pyproj
import pytest
import shapefile
import shapely

from shepard_gui.datasets.geography.border import read_border
from shepard_gui.fields.masks import Mask
from shepard_gui.methods.kpi import KeyPointSpline
from shepard_gui.model.border import Border
from shepard_gui.model.earth.crs import system_of
from shepard_gui.model.errors import DataError
from shepard_gui.model.labels import Labels
from shepard_gui.model.points import Points, as_xyz
from shepard_gui.project.command_line import command_line
from shepard_gui.project.document import Project
from shepard_gui.project.keywords import with_border
from shepard_gui.project.storage import load_project, save_project
from shepard_gui.spatial.polygons import border_areas

RING = ((10, 40), (14, 40), (13, 42.5))
POLYGON = {"type": "Polygon", "coordinates": [[*RING, RING[0]]]}
DEGREES = Labels(geographic=True)
PLAIN = Labels()


def square(low, high):
    return [(low, low), (low, high), (high, high), (high, low), (low, low)]


def rows(*rings, head=""):
    return "".join(head + "".join(f"{x},{y}\n" for x, y in ring) for ring in rings)


ISLANDS = shapely.MultiPolygon([(square(0, 30), [square(10, 20)]), (square(40, 50), [])])


def kept(border, places, corners=((0, 0), (50, 50)), labels=PLAIN):
    (region,) = Mask(border=border).border_regions(Points(corners, [0, 1], labels=labels))
    return region.keeps(as_xyz(places)).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "10 40\n14 40\n13 42.5\n",
        "lat;lon\n40;10\n40;14\n42,5;13\n40;10\n",
        json.dumps(POLYGON),
        json.dumps({"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": POLYGON}]}),
    ],
)
def test_borders(saved, text):
    assert read_border(saved(text)).polygons == ((RING,),)


@pytest.mark.parametrize("kind", ["geojson", "wkt", "table", "bln", "shapefile", "raster", "shapely"])
def test_islands_and_holes(saved, tmp_path, kind):
    if kind == "shapefile":
        with shapefile.Writer(border := tmp_path / "islands.shp") as writer:
            writer.field("name", "C")
            writer.poly([square(0, 30), square(10, 20)[::-1], square(40, 50)])
            writer.record("all")
    elif kind == "raster":
        cells = shapely.contains_xy(ISLANDS, *np.meshgrid(np.arange(5, 50, 10), np.arange(45, 0, -10)))
        head = "ncols 5\nnrows 5\nxllcorner 0\nyllcorner 0\ncellsize 10\n"
        border = saved(head + "\n".join(" ".join(map(str, row)) for row in cells.astype(int)), "mask.asc")
    elif kind == "bln":
        text = rows(square(0, 30), square(40, 50), head="5,0\n") + rows(square(10, 20), head='5,1,"lake"\n')
        border = saved(text, "islands.bln")
    else:
        border = {
            "geojson": lambda: saved(shapely.to_geojson(ISLANDS)),
            "wkt": lambda: saved(f'name,WKT\nall,"{ISLANDS.wkt}"\n'),
            "table": lambda: saved(rows(square(0, 30), square(10, 20), square(40, 50))),
            "shapely": lambda: ISLANDS,
        }[kind]()
    border = with_border(Project(), border).mask.border
    assert kept(border, [(5, 5), (15, 15), (35, 35), (45, 45), (0, 0)]) == [True, False, False, True, True]


@pytest.mark.parametrize("flag", [0, 1])
def test_surfers_flag_blanks_the_inside_or_the_outside(saved, flag):
    border = read_border(saved(rows(square(20, 40), head=f"5,{flag}\n"), "border.bln"))
    assert kept(border, [(30, 30), (10, 10), (19, 18)]) == [not flag, bool(flag), bool(flag)]


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        ("0 0\n1 1\n", "a.txt", "three"),
        ("0,0\n1,\n1,1\n0,1\n", "a.csv", "row 2"),
        ('{"type": "Point", "coordinates": [1, 2]}', "a.json", "three"),
        ('{"type": "Polygon", "coordinates": [[[0, 0], [1', "a.geojson", "JSON"),
        ("5,1\n0,0\n1,0\n1,1\n", "a.bln", "announces 5"),
        ("3,1\n0,0\n1,x\n1,1\n", "a.bln", "line 3"),
        ("POLYGON ((0 0, 1 0, 1))", "a.wkt", "WKT"),
    ],
)
def test_bad_borders(saved, text, name, cause):
    with pytest.raises(DataError, match=cause):
        read_border(saved(text, name))


def test_across_the_date_line_and_around_the_world():
    pacific = ((170, -5), (-170, -5), (-170, 5), (170, 5))
    assert kept(pacific, [(185, 0), (-175, 0), (165, 0)], ((160, -9), (200, 9)), DEGREES) == [
        True,
        True,
        False,
    ]
    world = ((20, -90), (380, 90))
    greenwich = ((-30, -5), (30, -5), (30, 5), (-30, 5))
    assert kept(greenwich, [(25, 0), (340, 0), (200, 0)], world, DEGREES) == [True, True, False]
    tropics = ((-180, -23), (180, -23), (180, 23), (-180, 23))
    assert kept(tropics, [(25, 0), (180, 0), (300, 30)], world, DEGREES) == [True, True, False]


def test_a_projected_border_around_a_pole(saved):
    ring = shapely.Point(0, 0).buffer(1e6)
    border = read_border(saved(f"SRID=3031;{ring.wkt}", "cap.wkt"))
    rim = pyproj.Transformer.from_crs(3031, 4326).transform(1e6, 0)[0]
    places = [(0, -90), (179.9, rim - 0.1), (-180, rim - 0.1), (50, rim + 0.1)]
    assert kept(border, places, ((-180, -90), (180, -60)), DEGREES) == [True, True, True, False]


def test_a_project_keeps_the_border_and_its_name(saved, tmp_path):
    path = saved(shapely.to_geojson(ISLANDS), "islands.geojson")
    project = with_border(Project(), path)
    save_project(project, tmp_path / "a.shepard")
    path.unlink()
    assert load_project(tmp_path / "a.shepard").mask == project.mask
    assert (
        "islands.geojson" in command_line(project)
        and str(tmp_path) not in (tmp_path / "a.shepard").read_text()
    )


def test_the_spline_takes_islands():
    places = np.repeat([(2, 2), (25, 3), (4, 26), (27, 27), (45, 44), (42, 48)], 4, axis=0)
    points = Points(places, places[:, 0], times=np.tile(np.arange(4), 6))
    field = KeyPointSpline(border=with_border(Project(), ISLANDS).mask.border).fit(points)
    assert field.predict([(45, 44, 1), (25, 3, 2)]) == pytest.approx([45, 25], abs=1e-3)


@pytest.mark.realdata
@pytest.mark.parametrize("name", ["meuse_area.shp", "meuse_area_lonlat.geojson"])
def test_the_meuse_in_either_system(real_data, name):
    points = Points(
        [(178600, 329700), (181400, 333600)], [0, 1], labels=Labels(crs=system_of("EPSG:28992").wkt)
    )
    area, _ = border_areas(read_border(real_data / "gis" / name), points)
    assert area.area == pytest.approx(4_964_800, rel=1e-4)


@pytest.mark.realdata
def test_italy(real_data):
    border, places = read_border(real_data / "gis/italy_50m.geojson"), [(13.5, 37.7), (9, 40), (12.45, 43.94)]
    assert kept(border, places, ((6, 36), (19, 47)), DEGREES) == [True, True, False]


def kml_ring(ring):
    return f"<LinearRing><coordinates>{' '.join(f'{x}, {y},0' for x, y in ring)}</coordinates></LinearRing>"


@pytest.mark.parametrize("name", ["a.kml", "a.kmz"])
def test_kml_with_a_hole_an_island_and_a_pin(tmp_path, name):
    outer, hole, island = (kml_ring(square(*ends)) for ends in ((0, 30), (10, 20), (40, 50)))
    text = f"""<?xml version="1.0"?><kml xmlns="http://earth.google.com/kml/2.1"><Folder>
    <Placemark><Point><coordinates>35,35</coordinates></Point></Placemark>
    <Placemark><gx:drawOrder>1</gx:drawOrder><MultiGeometry>
    <Polygon><outerBoundaryIs>{outer}</outerBoundaryIs><innerBoundaryIs>{hole}</innerBoundaryIs></Polygon>
    <Polygon><outerBoundaryIs>{island}</outerBoundaryIs></Polygon></MultiGeometry></Placemark></Folder></kml>"""
    if name == "a.kml":
        (tmp_path / name).write_text(text)
    else:
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr("doc.kml", text)
    border = read_border(tmp_path / name)
    assert kept(border, [(5, 5), (15, 15), (35, 35), (45, 45)], labels=DEGREES) == [True, False, False, True]
    assert pyproj.CRS(border.crs).to_epsg() == 4326


def test_the_pins_of_a_kml_are_points(read):
    mark = (
        '<Placemark><ExtendedData><Data name="pH"><value>{}</value></Data></ExtendedData>'
        "<Point><coordinates>{},{}</coordinates></Point></Placemark>"
    )
    samples = [(6.5, 14, 46), (7.25, 15, 45.5), (5, 16.5, 47)]
    points = read(f"<kml>{''.join(mark.format(*each) for each in samples)}</kml>").points
    assert np.array_equal(np.column_stack([points.values, points.xyz[:, :2]]), samples)


#: Its first vertex is the tip of a peninsula, which bends back over a bay.
COAST = [(-40.1, 63), (-38, 66), (-60, 68), (-58, 76), (-30, 77), (30, 68), (90, 71), (170, 70), (-170, 72)]
COAST += [(-110, 68), (-72, 64)]


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(("side", "code"), [(1, 4326), (-1, 4326), (1, 3413), (-1, 3031)])
def test_a_ring_round_a_pole_holds_the_pole_and_has_no_seam(side, code, way):
    border = Border(((tuple((lon, side * lat) for lon, lat in COAST[::way]),),), crs=system_of("4326").wkt)
    inside, outside = [(0, 90), (-30, 85), (180, 80), (-45, 65), (-40.1, 80)], [(-45, 72), (0, 60), (180, 65)]
    to_map = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform
    places = np.column_stack(to_map(*np.multiply(inside + outside, (1, side)).T))
    labels = Labels(crs=system_of(str(code)).wkt, geographic=code == 4326)
    corners = ((-180, side * 55), (180, side * 90)) if code == 4326 else ((-4e6, -4e6), (4e6, 4e6))
    assert kept(border, places, corners, labels) == [True] * 5 + [False] * 3
    area = border_areas(border, Points(corners, [0, 1], labels=labels))[0]
    assert area.geom_type == "Polygon" and not area.interiors
    assert shapely.contains_xy(area, *places[1]) and (code == 4326 or area.contains(shapely.Point(0, 0)))
