import csv
import os
import stat
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import netCDF4
import nrrd
import numpy as np
import pandas as pd
import pytest
import pyvista as pv
import xarray as xr
from PIL import Image

from shepard_gui.formats.atomic import atomic_path
from shepard_gui.formats.writers.registry import FORMATS, format_for, write_volume
from shepard_gui.formats.writers.transfer import Transfer
from shepard_gui.model.errors import Cancelled, OutputError, ParameterError
from shepard_gui.model.grid import Grid
from shepard_gui.model.labels import Labels
from shepard_gui.model.settings.export_options import ExportOptions
from shepard_gui.model.task import Task
from shepard_gui.model.volume import Volume, VolumeStream
from tests.formats.fields import LOWER, ramp, streamed

VOLUME_FORMATS = [name for name, entry in FORMATS.items() if not entry.only_2d]
BAD_NAME = '=1+2,"<&>"\nsizes: 1 1 1 µ'


def from_vti(path):
    image = pv.read(path)
    return image.points, image.active_scalars


def from_nrrd(path):
    values, header = nrrd.read(str(path))
    indices = np.indices(values.shape).reshape(3, -1).T
    return header["space origin"] + indices @ header["space directions"], values.ravel()


def from_netcdf(path):
    with xr.open_dataset(path, engine="netcdf4") as data:
        frame = data.to_dataframe().reset_index()
    return frame[["x", "y", "z"]].to_numpy(), frame.iloc[:, -1].to_numpy()


def from_csv(path):
    rows = pd.read_csv(path).to_numpy()
    return rows[:, :3], rows[:, 3]


@pytest.mark.parametrize("name", ["grade", BAD_NAME, "x", ""])
@pytest.mark.parametrize(
    ("suffix", "load"), [(".vti", from_vti), (".nrrd", from_nrrd), (".nc", from_netcdf), (".csv", from_csv)]
)
def test_other_readers_find_each_value_at_its_place(volume, tmp_path, suffix, load, name):
    volume.values[1, 2, 3] = np.nan
    write_volume(replace(volume, labels=Labels(value=name)), tmp_path / f"out{suffix}")
    xyz, values = load(tmp_path / f"out{suffix}")
    known = ~np.isnan(values)
    assert (len(values), known.sum()) == (210, 209)
    np.testing.assert_allclose(values[known], ramp(*xyz[known].T), atol=1e-4)


def test_raw_and_npy(volume, tmp_path):
    for name in ("a.raw", "a.npy"):
        write_volume(volume, tmp_path / name)
    assert np.array_equal(np.fromfile(tmp_path / "a.raw", "<f4").reshape(7, 6, 5), volume.values)
    assert np.array_equal(np.load(tmp_path / "a.npy"), volume.values)


def test_formats_by_suffix():
    names = [
        format_for(name).name for name in ("a", "a.bin", "a.raw", "a.NC", "a.bvp", "a.bvp.saf", "a.what")
    ]
    assert names == ["raw", "raw", "raw", "netcdf", "bvp", "saf", "raw"]
    with pytest.raises(ParameterError, match="vpt"):
        format_for("a", "what")


def test_names_stay_text_in_a_table(volume, tmp_path):
    write_volume(replace(volume, labels=Labels(axes=("@a", "-b", "+c"), value=BAD_NAME)), tmp_path / "a.csv")
    lines = (tmp_path / "a.csv").read_text("utf-8").splitlines()
    assert next(csv.reader(lines)) == ["'@a", "'-b", "'+c", "'" + BAD_NAME.replace("\n", " ")]


def test_time_and_degrees(tmp_path):
    labels = Labels(axes=("lon", "lat", "when"), geographic=True, dates=True, third_axis="time")
    volume = Volume(np.zeros((3, 2, 2)), Grid((13, 45, 86_400), (14, 46, 172_800), (2, 2, 3)), labels=labels)
    expected = np.array(["1970-01-02T00", "1970-01-02T12", "1970-01-03T00"], "datetime64[s]")
    for name in ("a.nc", "a.csv"):
        write_volume(volume, tmp_path / name)
    with xr.open_dataset(tmp_path / "a.nc") as data:
        assert (data["value"].dims, data.lat.units) == (("time", "lat", "lon"), "degrees_north")
        assert np.array_equal(data.time, expected)
    assert np.array_equal(
        pd.to_datetime(pd.read_csv(tmp_path / "a.csv")["when"]).dt.tz_convert(None)[::4], expected
    )


def test_a_map_has_two_dimensions_in_netcdf(tmp_path):
    write_volume(Volume(np.ones((1, 2, 3)), Grid((0, 0), (1, 1), (3, 2))), tmp_path / "a.nc")
    with netCDF4.Dataset(tmp_path / "a.nc") as data:
        assert data["value"].shape == (2, 3)


@pytest.mark.parametrize("height", [10, 15])
def test_esri_grid(tmp_path, height):
    grid = Grid(LOWER, np.add(LOWER, (8, height, 0)), (5, 6, 1))
    values = ramp(*grid.nodes().T).reshape(grid.shape)
    values[0, 0, 1] = np.nan
    write_volume(Volume(values, grid), tmp_path / "a.asc")
    lines = (tmp_path / "a.asc").read_text().splitlines()
    header = {key: float(value) for key, value in map(str.split, lines[:6])}
    side, cells = header["cellsize"], np.loadtxt(lines[6:])[::-1]
    assert cells.shape == (header["nrows"], header["ncols"]) == ((6, 5) if height == 10 else (7, 4))
    y, x = (
        header[f"{a}llcorner"] + side * (np.arange(n) + 0.5) for a, n in zip("yx", cells.shape, strict=True)
    )
    known = cells != header["NODATA_value"]
    assert not known[0, 1] and known[2:].all() and known[:, 2:].all()
    np.testing.assert_allclose(cells[known], ramp(x, y[:, None], LOWER[2])[known], atol=1e-4)


def test_wrong_calls(volume, tmp_path):
    with pytest.raises(ParameterError, match="one layer"):
        write_volume(volume, tmp_path / "a.asc")
    with pytest.raises(ParameterError, match="below 7"):
        write_volume(volume, tmp_path / "a.png", options=ExportOptions(slice_index=7))
    for wrong in ({"range": (2, 1)}, {"range": (0, 1), "log": True}):
        with pytest.raises(ParameterError, match="range="):
            ExportOptions(**wrong)


@pytest.mark.parametrize("suffix", [".png", ".ppm"])
@pytest.mark.parametrize("axis", "xyz")
def test_slices(tmp_path, suffix, axis):
    codes = np.arange(24).reshape(2, 3, 4)
    options = ExportOptions(range=(0, 255), slice_axis=axis, all_slices=True)
    volume = Volume(codes, Grid((0, 0, 0), (1, 1, 1), (4, 3, 2)))
    paths = write_volume(streamed(volume), tmp_path / f"a{suffix}", options=options).paths
    expected = np.moveaxis(codes, "zyx".index(axis), 0)[:, ::-1]
    assert np.array_equal([np.asarray(Image.open(path))[..., 0] for path in paths], expected)
    (one,) = write_volume(volume, tmp_path / f"b{suffix}", options=replace(options, all_slices=False)).paths
    assert one.read_bytes() == paths[len(paths) // 2].read_bytes()


def test_a_slice_takes_the_colours_and_shows_holes(tmp_path):
    volume = Volume(np.array([[[1, np.nan, 3]]]), Grid((0, 0), (1, 0), (3, 1)))
    write_volume(volume, tmp_path / "a.png", transfer=Transfer((1, 3), False, [[1, 0, 0, 0], [0, 0, 1, 1]]))
    assert np.asarray(Image.open(tmp_path / "a.png")).tolist() == [
        [[255, 0, 0, 255], [0] * 4, [0, 0, 255, 255]]
    ]


@pytest.mark.parametrize("name", VOLUME_FORMATS)
def test_a_stream_gives_the_same_bytes(volume, tmp_path, name):
    write_volume(volume, tmp_path / "whole", name)
    write_volume(streamed(volume), tmp_path / "streamed", name)
    assert (tmp_path / "whole").read_bytes() == (tmp_path / "streamed").read_bytes()


@pytest.mark.parametrize("name", sorted(set(VOLUME_FORMATS) - {"csv"}))
def test_a_stream_is_not_gathered_in_memory(tmp_path, name):
    slab, grid = np.ones((1, 256, 256), np.float32), Grid((0, 0, 0), (1, 1, 1), (256, 256, 128))
    write_volume(Volume(slab, replace(grid, resolution=(256, 256, 1))), tmp_path / "imports", name)
    tracemalloc.start()
    write_volume(VolumeStream(iter([slab] * 128), grid), tmp_path / "a", name)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < grid.size / 2


@pytest.mark.parametrize("name", VOLUME_FORMATS)
@pytest.mark.parametrize("large", [-1, 10**9])
def test_a_cancel_leaves_the_old_file_and_nothing_else(volume, tmp_path, monkeypatch, name, large):
    monkeypatch.setattr("shepard_gui.formats.atomic.SLOW_TO_FREE_BYTES", large)
    (tmp_path / "a").write_text("old")
    checks = iter(range(100))
    with pytest.raises(Cancelled):
        write_volume(streamed(volume), tmp_path / "a", name, task=Task(cancel=lambda: next(checks) > 3))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name != "posix", reason="needs a named pipe")
def test_netcdf_goes_through_a_pipe(volume, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor(1) as pool:
        received = pool.submit(pipe.read_bytes)
        write_volume(volume, pipe, "netcdf")
    with netCDF4.Dataset("piped", memory=received.result() + bytes(2**16)) as data:
        assert np.array_equal(data["grade"][:], volume.values)


def test_inputs_are_protected(volume, tmp_path):
    (source := tmp_path / "in.json").write_text("points")
    os.link(source, tmp_path / "alias")
    for path, format in ((source, "npy"), (tmp_path / "alias", "vpt"), (tmp_path / "in", "vpt")):
        with pytest.raises(OutputError, match="input"):
            write_volume(volume, path, format, protect=[source, "-"])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["points"] * 2


def test_unwritable_paths(volume, tmp_path):
    for path, cause in ((tmp_path, "folder"), (tmp_path / "no" / "a.raw", "does not exist")):
        with pytest.raises(OutputError, match=cause):
            write_volume(volume, path)


@pytest.mark.parametrize(
    ("raised", "seen"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "Full"), OutputError)]
)
def test_an_interrupted_file_vanishes(tmp_path, raised, seen):
    with pytest.raises(seen), atomic_path(tmp_path / "a") as temporary:
        temporary.write_text("half")
        raise raised
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name != "posix", reason="needs links and permission bits")
def test_links_and_permissions_survive(tmp_path):
    (tmp_path / "plain").touch()
    (tmp_path / "private").touch(0o600)
    (tmp_path / "link").symlink_to("private")
    for name in ("new", "link"):
        with atomic_path(tmp_path / name) as temporary:
            temporary.write_text("done")
    modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in tmp_path.iterdir()}
    assert (modes["new"], modes["private"], (tmp_path / "private").read_text()) == (
        modes["plain"],
        0o600,
        "done",
    )
