"""Volumes from elsewhere: reading them as they are, and comparing two."""

import gzip
import json
import shlex

import numpy as np
import pytest
import pyvista as pv
import xarray as xr

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.model.labels import Labels
from shepard_gui.workflow.volume_files import opens_as_volume

GRID = sg.Grid((10, 20, -5), (21, 38, 2), (12, 10, 8))
SHAPE = {"res_x": 12, "res_y": 10, "res_z": 8}
BOX = dict(
    zip(("min_x", "min_y", "min_z", "max_x", "max_y", "max_z"), (*GRID.lower, *GRID.upper), strict=True)
)


def waves(grid=GRID):
    x, y, z = grid.nodes().T
    return (np.sin(x / 4) + (y / 20) ** 2 + np.cos(z / 3 + x / 9)).reshape(grid.shape).astype("<f4")


@pytest.fixture
def shepard(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return lambda line: (run(shlex.split(line)), *capsys.readouterr())


@pytest.mark.parametrize(
    "name", ["raw", "vpt", "bvp", "saf", "vti", "nrrd", "netcdf", "geotiff", "npy", "csv", "asc"]
)
def test_every_volume_that_is_written_is_read_back(tmp_path, name):
    grid = sg.Grid((10, 20), (21, 29), (12, 10)) if name == "asc" else GRID
    suffix = {"vpt": "raw", "saf": "bvp.saf", "netcdf": "nc", "geotiff": "tif"}.get(name, name)
    values, path = waves(grid), tmp_path / f"v.{suffix}"
    values[:, :, 0] = values[0, 3, 4] = np.nan
    sg.write_volume(sg.Volume(values, grid, labels=Labels(value="heat")), path, format=name)
    found = sg.read_volume(path, **{"raw": SHAPE | BOX, "npy": BOX}.get(name, {}))
    rounding = 1.001 * (np.nanmax(values) - np.nanmin(values)) / 254 / 2 * (name in ("vpt", "bvp", "saf"))
    np.testing.assert_allclose(found.values, values, rtol=0, atol=rounding)
    np.testing.assert_allclose(found.grid.nodes(), grid.nodes(), atol=1e-9)
    assert found.labels.value == ("value" if name in ("raw", "npy", "asc") else "heat")
    assert opens_as_volume(str(path)) == (name != "csv")


@pytest.mark.parametrize("suffix", ["bvp", "vti", "nrrd", "nc", "tif"])
def test_depths_stay_depths(shepard, suffix):
    """From the top, 20 − z crosses 15 at 5 m. From the bottom, the warm layer there would come first."""
    grid = sg.Grid((-20, 40, 0), (-19, 41, 40), (3, 3, 5))
    values = np.broadcast_to(np.array([20.0, 10, 0, 10, 20])[:, None, None], grid.shape)
    labels = Labels(axes=("lon", "lat", "větev\\"), geographic=True, depth=True, units=("", "", "m", ""))
    sg.write_volume(sg.Volume(values, grid, labels=labels), f"v.{suffix}")
    found = sg.read_volume(f"v.{suffix}").labels
    assert (found.geographic, found.depth, found.axis_unit(2)) == (True, True, "m")
    assert shepard(f"--volume v.{suffix} --field depth-of --threshold 15 --output top.npy")[0] == 0
    np.testing.assert_allclose(np.load("top.npy"), 5, atol=0.05)
    np.savetxt("at.csv", [(-19.3, 40.2)], delimiter=",", header="lon,lat", comments="")
    table = shepard(f"--volume v.{suffix} --field thickness --threshold 15 --at at.csv")[1]
    assert float(table.rpartition(",")[2]) == pytest.approx(10, abs=0.1)


@pytest.mark.parametrize("suffix", ["vti", "nc", "csv"])
def test_a_volume_of_vectors_opens_as_vectors(shepard, suffix):
    """The components of a rigid turn are linear, so they are exact between the nodes too."""
    x, y, z = GRID.nodes().T
    image = pv.ImageData(dimensions=GRID.resolution, spacing=GRID.spacing, origin=GRID.lower)
    image["velocity"] = np.column_stack([30 - y, x - 15, z])
    image.save("own.vti")
    parts = "--vector velocity_0 velocity_1 velocity_2"
    assert parts in shepard("--volume own.vti --output first.npy")[2]
    assert shepard(f"--volume own.vti {parts} --output ours.{suffix}")[0] == 0
    np.savetxt("at.csv", [(15.5, 29.5, 0.25)], delimiter=",", header="x,y,z", comments="")
    code, table, notes = shepard(f"--volume ours.{suffix} --vector u v w --at at.csv")
    assert code == 0 and "no effect" not in notes
    row = dict(zip(*(line.split(",") for line in table.splitlines()), strict=True))
    assert [float(row[name]) for name in ("u", "v", "w", "speed")] == pytest.approx([0.5, 0.5, 0.25, 0.75])
    sg.write_volume(sg.read_volume(f"ours.{suffix}", vector=("u", "v", "w")), "again.vti")
    np.testing.assert_allclose(pv.read("again.vti")["vector"], image["velocity"], atol=1e-5)


@pytest.mark.parametrize("name", ["mine.raw", "mine.npy"])
def test_a_layer_without_a_place_takes_the_first_fields(shepard, name):
    sg.write_volume(sg.Volume(waves(), GRID, labels=Labels(value="a", depth=True)), "first.nc")
    sg.write_volume(sg.Volume(waves() + 2, GRID), name)
    assert shepard(f'--volume first.nc --also "--volume {name} --name b" --save-project two.shepard')[0] == 0
    assert shepard("--project two.shepard --output two.vti")[0] == 0
    np.testing.assert_allclose(pv.read("two.vti")["b"], waves().ravel() + 2, atol=1e-5)


def test_info_offers_to_open_a_volume(shepard):
    np.save("mine.npy", waves())
    assert "--volume opens it" in shepard("info mine.npy")[2]


def test_other_programs_volumes_keep_their_place(tmp_path):
    x, y, z = map(GRID.axis, range(3))
    flipped = xr.DataArray(waves(), {"depth": z, "lat": y, "lon": x}, name="t").isel(
        lat=slice(None, None, -1)
    )
    flipped.transpose("lon", "depth", "lat").to_netcdf(tmp_path / "v.nc")
    image = pv.ImageData(dimensions=(13, 11, 9), spacing=(1, 2, 1), origin=(9.5, 19, -5.5))
    image.cell_data["t"] = waves().ravel()
    image.save(tmp_path / "v.vti")
    header = "NRRD0004\ntype: float\ndimension: 3\nsizes: 12 10 8\nendian: big\nencoding: gzip\n"
    header += "space directions: (1,0,0) (0,2,0) (0,0,-1)\nspace origin: (10,20,2)\n\n"
    (tmp_path / "v.nrrd").write_bytes(header.encode() + gzip.compress(waves()[::-1].astype(">f4").tobytes()))
    for name in ("v.nc", "v.vti", "v.nrrd"):
        found = sg.read_volume(tmp_path / name)
        np.testing.assert_array_equal(found.values, waves())
        np.testing.assert_allclose(found.grid.nodes(), GRID.nodes())
    assert sg.read_volume(tmp_path / "v.nc").labels.depth


@pytest.mark.parametrize("suffix", [".nc", ".tif"])
def test_a_map_through_time_keeps_its_dates_and_its_system(shepard, suffix):
    rows = [f"{x},{y},2024-03-0{day},{x + day}" for x in (4, 5, 6) for y in (50, 52) for day in (1, 2, 5)]
    np.savetxt("t.csv", rows, "%s", header="lon,lat,time,rain", comments="")
    assert shepard(f"--input t.csv --time time --res 5 --output t{suffix}")[0] == 0
    found = sg.read_volume(f"t{suffix}")
    assert found.labels.geographic and found.labels.dates
    assert (found.grid.axis(2) - 1709251200).tolist() == [0, 86400, 4 * 86400]
    assert len(json.loads(shepard(f"measure --volume t{suffix} --above 6 --json")[1])["table"]) == 3


@pytest.mark.parametrize("kind", ["<f4", "<f8", "u1"])
@pytest.mark.parametrize("counts", [(48, 32, 20), (16, 40, 64), (120, 90, 1)])
def test_a_headerless_file_is_offered_its_true_shape_first(shepard, kind, counts):
    (60 * (waves(sg.Grid(GRID.lower, GRID.upper, counts)) + 1) / 1.4).clip(0, 255).astype(kind).tofile(
        "v.raw"
    )
    code, _, said = shepard("--volume v.raw --output v.npy")
    assert code == 1 and "--res-x" in said
    assert "As {} it may be {} × {} × {}".format(np.dtype(kind).name, *counts) in said


def test_a_volume_is_converted_cut_resampled_measured_and_stored(shepard):
    plane = GRID.nodes()[:, 0].astype("<f4")
    plane.tofile("v.raw")
    flags = " ".join(f"--{name.replace('_', '-')} {number}" for name, number in (SHAPE | BOX).items())
    assert shepard(f"--volume v.raw {flags} --output v.vti --save-project p.shepard")[0] == 0
    assert pv.read("v.vti").bounds == (10, 21, 20, 38, -5, 2)
    np.testing.assert_array_equal(sg.Project.load("p.shepard").compute().values.ravel(), plane)
    shepard("--volume v.vti --min-x 15 --res-y 4 --output cut.npy")
    np.testing.assert_allclose(np.load("cut.npy"), np.broadcast_to(np.arange(15, 22), (8, 4, 7)))
    found = json.loads(shepard("measure --volume v.vti --above 18 --json")[1])
    assert found["volume"] == pytest.approx(3 * 18 * 7)
    assert "no effect" in shepard("--volume v.vti --method kriging --output k.npy")[2]
    assert "--volume" in shepard("--input v.vti --res 4 --output again.npy")[2]
    assert "--volume" in shepard("--input v.raw --output again.npy")[2]


def test_diff_gives_the_largest_difference_its_place_and_the_lone_nodes(shepard):
    sg.write_volume(sg.Volume(waves(), GRID), "a.vti")
    mine = waves()
    mine[2, 3, 4] += 0.5
    mine[0, 0, :3] = np.nan
    mine.tofile("b.raw")
    for pair, sign in (("a.vti b.raw", -1), ("b.raw a.vti", 1)):
        found = json.loads(shepard(f"diff {pair} --json --output d.npy")[1])
        assert (found["at"], found["only_one"], found["cause"]) == ([14, 26, -3], 3, None)
        assert (found["max_abs"], found["rmse"]) == pytest.approx((0.5, 0.5 / 957**0.5), rel=1e-5)
        assert np.load("d.npy")[2, 3, 4] == pytest.approx(sign * 0.5)


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda values: values.T, "the axes x and z swapped."),
        (lambda values: values[:, ::-1], "has a flip along y."),
        (lambda values: values[::-1].swapaxes(1, 2), "the axes x and y swapped and a flip along z."),
        (
            lambda _: waves(sg.Grid(GRID.lower, GRID.upper, GRID.resolution, registration="cell")),
            "cell registration, with its values at the centres",
        ),
        (lambda _: waves(sg.Grid(GRID.lower, (21 - 11 / 12, 36.2, 2 - 7 / 8), GRID.resolution)), "corners"),
        (lambda values: values + np.random.default_rng(0).normal(0, 0.2, values.shape), None),
        (lambda values: 1.1 * values, None),
    ],
)
def test_diff_names_a_cause_only_if_it_explains_the_difference(shepard, slip, cause):
    sg.write_volume(sg.Volume(waves(), GRID), "a.vti")
    slip(waves()).astype("<f4").tofile("b.raw")
    for pair in ("a.vti b.raw", "b.raw a.vti"):
        found = json.loads(shepard(f"diff {pair} --json")[1])["cause"]
        assert found is None if cause is None else cause in found


def test_diff_blames_the_volume_with_swapped_axes_wherever_it_stands(shepard):
    sg.write_volume(sg.Volume(waves(), GRID), "a.vti")
    waves().T.astype("<f4").tofile("b.raw")
    assert "The second volume has the axes x and z swapped." in shepard("diff a.vti b.raw")[1]
    assert "The first volume has the axes x and z swapped." in shepard("diff b.raw a.vti")[1]


@pytest.mark.parametrize(("share", "agree"), [(0, True), (5e-5, True), (2e-4, False), (np.nan, False)])
def test_diff_says_that_volumes_agree_only_if_every_node_does(shepard, share, agree):
    sg.write_volume(sg.Volume(mine := waves(), GRID), "a.vti")
    mine[2, 3, 4] += share * np.ptp(mine)
    mine.astype("<f4").tofile("b.raw")
    assert ("They agree everywhere to within 0.01 %" in shepard("diff a.vti b.raw")[1]) == agree


def test_diff_of_big_endian_bytes_gives_the_doubt_alone(shepard):
    sg.write_volume(sg.Volume(waves(), GRID), "a.vti")
    swapped = waves().astype(">f4").view("<u4")
    swapped[0, 0, 0] = 0x7F800001  # A signalling NaN.
    swapped.tofile("b.raw")
    (said,) = shepard("diff a.vti b.raw")[2].splitlines()
    assert "big-endian" in said


def test_a_damaged_volume_is_refused_with_its_cause(shepard, tmp_path):
    for suffix in ("nrrd", "bvp", "bvp.saf", "npy", "vti", "nc"):
        sg.write_volume(sg.Volume(waves(), GRID), path := tmp_path / f"v.{suffix}")
        path.write_bytes(path.read_bytes()[:-100])
        with pytest.raises(sg.ShepardError, match=r"truncated|bytes|more than it holds"):
            sg.read_volume(path)


def test_directions_differ_by_the_shorter_way_round():
    grid, labels = sg.Grid((0, 0), (1, 1), (2, 2)), Labels(period=360)
    first, second = (sg.Volume(np.full(grid.shape, angle), grid, labels=labels) for angle in (359.0, 1.0))
    assert sg.diff(first, second).max_abs == 2
