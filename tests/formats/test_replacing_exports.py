"""An export is a set of files, and replaces the earlier set whole or not at all."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
import pyogrio
import pyproj
import pytest
import rasterio
import shapely
from matplotlib.figure import Figure
from pyogrio import raw

import shepard_gui as sg
from shepard_gui.figures.saving import write_figure
from shepard_gui.formats.writers.animation import write_gif
from shepard_gui.formats.writers.meshes import SurfaceMesh, write_meshes
from shepard_gui.formats.writers.registry import FORMATS, write_volume
from shepard_gui.formats.writers.suffixes import CONTOUR_FORMATS, MESH_SUFFIXES
from shepard_gui.model.errors import OutputError
from shepard_gui.model.labels import Labels
from shepard_gui.scene.rendering.screenshot import save_image

NOISE = np.random.default_rng(0).random((1, 48, 48))
NOWHERE = sg.Volume(NOISE, sg.Grid((500_000, 5e6), (500_470, 5e6 + 470), (48, 48)))
PLACED = replace(NOWHERE, labels=Labels(crs=pyproj.CRS(32633).to_wkt()))
unplaced = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def layers_in(path):
    return sorted(pyogrio.list_layers(path)[:, 0])


def add_layer(path, name):
    points = shapely.to_wkb([shapely.Point(1, 2)])
    raw.write(path, points, [np.array([7])], ["depth"], layer=name, geometry_type="Point", crs="EPSG:4326")


@unplaced
@pytest.mark.parametrize("name", ["a.tif", "a.png", "a.asc"])
def test_gdal_sees_nothing_of_the_earlier_raster(tmp_path, name):
    sg.write_volume(PLACED, path := tmp_path / name)
    sg.write_volume(PLACED, tmp_path / f"{name}.ovr", "geotiff")
    with rasterio.open(path) as file:
        file.stats()
    assert (tmp_path / f"{name}.aux.xml").exists()
    mine = ["a.aux", "a.qml", "a.txt", f"{name}.json", f"b{name}.ovr"]
    for each in mine:
        (tmp_path / each).write_text("mine")
    sg.write_volume(NOWHERE, path)
    with rasterio.open(path) as file:
        assert (file.files, file.crs) == ([str(path)], None)
    assert sorted(contents(tmp_path)) == sorted([name, *mine])


def test_any_file_takes_the_earlier_ones_companions_away(tmp_path):
    sg.write_volume(PLACED, tmp_path / "a.png")
    save_image(tmp_path / "a.png", np.zeros((2, 2, 3), np.uint8))
    sg.write_volume(PLACED, tmp_path / "a.raw", "vpt")
    sg.write_volume(PLACED, tmp_path / "a.raw")
    assert sorted(contents(tmp_path)) == ["a.png", "a.raw"]


def test_a_projection_that_another_file_needs_is_kept(tmp_path):
    sg.write_volume(PLACED, tmp_path / "a.asc")
    with pytest.raises(OutputError, match=r"belongs to a\.asc.*misplace a\.shp; export it under another"):
        sg.write_contours(replace(PLACED, labels=Labels(crs=pyproj.CRS(32634).to_wkt())), tmp_path / "a.shp")
    with pytest.warns(sg.ShepardWarning, match=r"place it by a\.prj"):
        sg.write_contours(NOWHERE, tmp_path / "a.shp")
    sg.write_contours(PLACED, tmp_path / "a.shp")
    with pytest.warns(sg.ShepardWarning, match=r"place it by a\.prj"):
        sg.write_volume(NOWHERE, tmp_path / "a.asc")
    assert pyogrio.read_info(tmp_path / "a.shp")["crs"] == "EPSG:32633"


def test_a_scanned_map_owns_its_projection_and_a_picture_does_not(tmp_path):
    elsewhere = replace(PLACED, labels=Labels(crs=pyproj.CRS(32634).to_wkt()))
    save_image(tmp_path / "a.png", np.zeros((2, 2, 3), np.uint8))
    sg.write_contours(elsewhere, tmp_path / "a.shp")
    sg.write_contours(PLACED, tmp_path / "a.shp")
    assert pyogrio.read_info(tmp_path / "a.shp")["crs"] == "EPSG:32633"
    (tmp_path / "a.shp").unlink()
    (tmp_path / "a.pgw").write_text("1\n0\n0\n-1\n500000\n5000000\n")
    before = contents(tmp_path)
    with pytest.raises(OutputError, match=r"belongs to a\.png"):
        sg.write_contours(elsewhere, tmp_path / "a.shp")
    assert contents(tmp_path) == before
    sg.write_volume(elsewhere, tmp_path / "a.png")
    assert not (tmp_path / "a.prj").exists()


def test_a_geopackage_keeps_the_users_layers_and_none_of_our_earlier_ones(tmp_path):
    add_layer(path := tmp_path / "a.gpkg", "wells")
    assert sg.write_contours(PLACED, path, [0.2]).notes[-1].facts == {"layers": ["wells"]}
    assert layers_in(path) == ["bands", "isolines", "wells"]
    sg.write_contours(PLACED, path, [0.7], shapes="isolines")
    assert layers_in(path) == ["isolines", "wells"]
    assert set(raw.read(path, layer="isolines")[3][0]) == {0.7}
    add_layer(path, "bands")
    with pytest.raises(OutputError, match=r"'bands' that Shepard did not write.* Rename the layer"):
        sg.write_contours(PLACED, path, [0.2])
    sg.write_contours(PLACED, path, [0.2], shapes="isolines")
    assert [raw.read(path, layer=name)[3][0].tolist() for name in ("wells", "bands")] == [[7], [7]]


def test_a_geopackage_keeps_its_rasters(tmp_path):
    place = {"crs": "EPSG:32633", "transform": rasterio.Affine(1, 0, 5, 0, -1, 9)}
    with rasterio.open(path := tmp_path / "a.gpkg", "w", "GPKG", 48, 48, 1, dtype="float32", **place) as file:
        file.write(PLACED.values)
    sg.write_contours(PLACED, path, [0.2])
    with rasterio.open(path) as file:
        assert np.array_equal(file.read(), PLACED.values) and layers_in(path) == ["bands", "isolines"]


def test_what_a_geopackage_has_only_in_its_journal_is_kept_and_the_journal_goes(tmp_path):
    sg.write_contours(PLACED, path := tmp_path / "a.gpkg", [0.2])
    with closing(sqlite3.connect(path)) as database:
        database.executescript("PRAGMA journal_mode = WAL; CREATE TABLE mine AS SELECT 7")
        as_after_a_crash = contents(tmp_path)
    for name, content in as_after_a_crash.items():
        (tmp_path / name).write_bytes(content)
    sg.write_contours(PLACED, path, [0.7])
    assert list(contents(tmp_path)) == ["a.gpkg"] and "a.gpkg-wal" in as_after_a_crash
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("SELECT DISTINCT mine.*, level FROM mine, isolines").fetchall() == [(7, 0.7)]


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("failing", range(5))
def test_a_failed_rename_undoes_the_earlier_ones(tmp_path, monkeypatch, failing, links):
    sg.write_contours(NOWHERE, tmp_path / "a.shp", [0.2])
    (tmp_path / "a.qix").write_text("index")
    (tmp_path / "a.cpg").unlink()
    before, calls, rename = contents(tmp_path), count(), Path.replace

    def refuse(*_, **__):
        raise PermissionError(13, "In use")

    monkeypatch.setattr(
        Path, "replace", lambda *paths: (refuse if next(calls) == failing else rename)(*paths)
    )
    monkeypatch.setattr(os, "link", os.link if links else refuse)
    with pytest.raises(OutputError, match="In use"):
        sg.write_contours(PLACED, tmp_path / "a.shp", [0.7])
    assert contents(tmp_path) == before


@contextmanager
def files_limited_to(size):
    resource = pytest.importorskip("resource")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


def write_as(kind, path):
    pixels = (255 * NOISE[0, :, :, None].repeat(3, 2)).astype(np.uint8)
    if kind in FORMATS:
        write_volume(PLACED, path, kind)
    elif kind in CONTOUR_FORMATS:
        sg.write_contours(PLACED, path, [0.95])
    elif kind in MESH_SUFFIXES:
        write_meshes([SurfaceMesh(NOISE.reshape(-1, 3), np.arange(192).reshape(-1, 3))], path)
    elif kind == ".gif":
        write_gif([pixels] * 2, path, 5)
    elif kind in (".jpg", ".tif"):
        save_image(path, pixels)
    else:
        (figure := Figure((1, 1))).figimage(pixels)
        figure.text(0, 0, "a")
        write_figure(figure, path, 50)


@pytest.mark.parametrize(
    "kind", [*FORMATS, *CONTOUR_FORMATS, *MESH_SUFFIXES, ".gif", ".jpg", ".tif", ".pdf", ".svg", ".png"]
)
def test_a_write_that_fails_at_any_size_is_an_error_and_changes_nothing(tmp_path, kind):
    path = tmp_path / f"a{FORMATS[kind].suffixes[0] if kind in FORMATS else kind}"
    write_as(kind, path)
    before = contents(tmp_path)
    largest = max(map(len, before.values()))
    near_the_end = (largest - 2**power for power in range(15) if 2**power < largest)
    for size in {*range(0, largest, largest // 12), *near_the_end}:
        with pytest.raises(OutputError, match=r"^Cannot write [^\n]{1,250}$"), files_limited_to(size):
            write_as(kind, path)
        assert contents(tmp_path) == before


def test_no_failed_write_loses_a_users_layer(tmp_path):
    add_layer(path := tmp_path / "a.gpkg", "wells")
    sg.write_contours(PLACED, path, [0.95])
    before = contents(tmp_path)
    for size in range(0, len(before["a.gpkg"]) + 2**15, 2**14):
        with pytest.raises(OutputError), files_limited_to(size):
            sg.write_contours(PLACED, path, [0.5])
        assert contents(tmp_path) == before


KILLED = """
import sys
from shepard_gui.formats.atomic import atomic_path
with atomic_path("a.raw"):
    print(flush=True)
    sys.stdin.read()
"""


def test_the_partial_file_of_a_killed_run_is_cleared_and_that_of_a_live_one_is_not(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", KILLED], cwd=tmp_path, **pipes) as process:
        process.stdout.readline()
        sg.write_volume(NOWHERE, tmp_path / "a.raw")
        assert len(list(tmp_path.glob(".partial*"))) == 1
        process.kill()
    elsewhere = [tmp_path / f".partial-00000000-1-{digit * 12}.raw" for digit in "01"]
    for path in (*elsewhere, tmp_path / ".partial-notes"):
        path.touch()
    os.utime(elsewhere[0], (0, 0))
    os.utime(tmp_path / ".partial-notes", (0, 0))
    sg.write_volume(NOWHERE, tmp_path / "a.raw")
    assert sorted(contents(tmp_path)) == [elsewhere[1].name, ".partial-notes", "a.raw"]
