"""Points from shapefiles, GeoPackage and GeoJSON. The shapefiles are written by pyshp."""

import json
import socket
import zipfile

import numpy as np
import pyproj
import pytest
import shapefile
import shapely
from pyogrio import raw

from shepard_gui.formats.readers.vector import read_layers
from shepard_gui.model.errors import DataError
from tests.formats.fields import rows_of

ROWS = [
    [181000.5, 333000.25, 0, 12.5],
    [181400, 333100, 0, 7],
    [181200, 333900, 0, 31.25],
    [181900, 333500, 0, 2],
]
NAMES = ["12E3", "12000", "Žiri", "1.10"]


def code_of(crs):
    return pyproj.CRS(crs).to_epsg()


@pytest.fixture
def wells(tmp_path):
    path = tmp_path / "we!ls?.shp"
    with shapefile.Writer(path) as writer:
        writer.field("name", "C")
        writer.field("zinc", "N", decimal=3)
        for name, (x, y, _, zinc) in zip(NAMES, ROWS, strict=True):
            writer.point(x, y)
            writer.record(name, zinc)
    path.with_suffix(".cpg").write_text("UTF-8")
    path.with_suffix(".prj").write_text(pyproj.CRS(28992).to_wkt("WKT1_ESRI"))
    return path


def zipped(path, without=None):
    with zipfile.ZipFile(archive := path.with_name("set.zip"), "w", zipfile.ZIP_DEFLATED) as file:
        for part in sorted(set(path.parent.iterdir()) - {archive}):
            if part.suffix != without:
                file.write(part, f"export/{part.stem}{part.suffix.upper()}")
                file.writestr(f"__MACOSX/export/._{part.name}", b"\0\5")
    return archive


def collection(*geometries, **members):
    features = [
        {"type": "Feature", "properties": {"lab": {"ph": 2.5 * number}}, "geometry": geometry}
        for number, geometry in enumerate(geometries, 1)
    ]
    return json.dumps({"type": "FeatureCollection", **members, "features": features})


def point(*place):
    return {"type": "Point", "coordinates": place}


@pytest.mark.parametrize("opened", [lambda p: p, zipped, lambda p: p.with_suffix(".dbf")])
def test_a_shapefile_with_its_system_and_its_text(read, wells, opened):
    reading = read(opened(wells), group="name", value="zinc")
    assert rows_of(reading) == ROWS
    assert code_of(reading.points.labels.crs) == 28992
    assert reading.points.groups.tolist() == NAMES


@pytest.mark.parametrize("suffix", [".shp", ".shx", ".dbf"])
def test_a_missing_or_cut_part_is_named(read, wells, suffix):
    part = wells.with_suffix(suffix)
    with pytest.raises(DataError, match=rf"\{suffix}, the shapefile's \w+, is missing"):
        read(zipped(wells, without=suffix))
    part.write_bytes(part.read_bytes()[:-9])
    with pytest.raises(DataError, match=rf"\{suffix}, the shapefile's \w+, is damaged or truncated"):
        read(wells)


def test_a_broken_prj_is_named_and_no_system_is_made_up(read, wells):
    wells.with_suffix(".prj").write_text('PROJCS["RD_New",GEOG')
    reading = read(wells, value="zinc")
    assert reading.points.labels.crs is None
    assert [note.facts["where"] for note in reading.notes if note.code == "unknown-crs"] == ["we!ls?.prj"]


def test_the_layers_of_a_geopackage(read, tmp_path):
    path, xy = tmp_path / "site.gpkg", np.array(ROWS)[:, :2]

    def add(layer, geometries, values):
        kind = geometries[0].geom_type
        raw.write(
            path,
            shapely.to_wkb(geometries),
            [values],
            ["v"],
            layer=layer,
            geometry_type=kind,
            crs="EPSG:2263",
        )

    add("fence", [shapely.box(0, 0, 3, 2)], np.ones(1))
    add("spring", shapely.points(xy), np.array([5.0, 2, 9, 4]))
    assert not read(path).doubts
    add("autumn", shapely.points(xy), np.array([1.5, 8, 3, 6]))
    reading = read(path)
    assert (reading.options.layer, reading.points.values.tolist()) == ("spring", [5, 2, 9, 4])
    assert [answer.label for answer in reading.doubts[0].answers] == ["spring", "autumn"]
    assert code_of(reading.points.labels.crs) == 2263
    chosen = read(path, layer="Autumn")
    assert chosen.points.values.tolist() == [1.5, 8, 3, 6] and not chosen.doubts
    assert read_layers(path)[0].geometries[0].area == 6
    with pytest.raises(DataError, match=r"no layer 'winter'.*'fence', 'spring', 'autumn'"):
        read(path, layer="winter")
    with pytest.raises(DataError, match="polygons and no points"):
        read(path, layer="fence")
    path.write_bytes(path.read_bytes()[:-5000])
    with pytest.raises(DataError, match="truncated"):
        read(path)


def test_geojson_of_mixed_features(read):
    several = {"type": "MultiPoint", "coordinates": [[15, 46, 7, 1e9], [16, 45, 8, 1e9]]}
    line = {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}
    reading = read(collection(point(14.5, 46.25, 3), None, several, line), z="z")
    assert rows_of(reading) == [[14.5, 46.25, 3, 2.5], [15, 46, 7, 7.5], [16, 45, 8, 7.5]]
    assert reading.skipped == 2 and reading.points.labels.value == "lab.ph"
    assert reading.points.labels.geographic and code_of(reading.points.labels.crs) == 4326


def test_projected_geojson_has_only_the_system_that_it_states(read):
    points = [point(x, y) for x, y, *_ in ROWS]
    assert read(collection(*points)).points.labels.crs is None
    named = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}
    assert code_of(read(collection(*points, crs=named)).points.labels.crs) == 28992


def test_the_geometry_wins_over_attributes_named_like_a_place(read):
    lines = [
        {
            "type": "Feature",
            "properties": {"longitude": -v, "x": x, "y": y, "v": v},
            "geometry": point(v, v / 2),
        }
        for x, y, _, v in ROWS
    ]
    reading = read("\n".join(map(json.dumps, lines)), value="v", z="none")
    assert rows_of(reading) == [[v, v / 2, 0, v] for *_, v in ROWS]


def test_no_file_opens_the_network(read, saved, monkeypatch):
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/a"
        virtual = f"<OGRVRTDataSource><OGRVRTLayer name='a'><SrcDataSource>/vsicurl/{address}.shp"
        virtual += "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
        for suffix, kind in (
            (".shp", "shapefile"),
            (".gpkg", "geopackage"),
            (".json", "geojson"),
            (".nc", "netcdf"),
        ):
            for content in (virtual, address):
                with pytest.raises(DataError):
                    read(saved(content, "a" + suffix), input_format=kind)
        for member in ({"type": "link", "properties": {"href": address}}, {"properties": {"name": address}}):
            reading = read(collection(point(1, 2), point(3, 5), point(4, 1), crs=member))
            assert "unknown-crs" in [getattr(note, "code", "") for note in reading.notes]
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.realdata
@pytest.mark.parametrize("name", ["meuse.shp", "meuse.gpkg"])
def test_meuse(read, real_data, name):
    points = read(real_data / "gis" / name, value="zinc").points
    assert (len(points), points.dimensions, code_of(points.labels.crs)) == (155, 2, 28992)
    assert points.values.mean() == pytest.approx(469.7161, abs=1e-4)
