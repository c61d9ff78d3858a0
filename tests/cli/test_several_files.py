"""Several files as one input: tiles, campaigns, the steps of a run, and a logger with its places."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import pytest
import pyvista as pv

import shepard_gui as sg
from shepard_gui.datasets import file_series
from shepard_gui.formats.name_times import times_in_names
from shepard_gui.model.task import Task
from shepard_gui.workflow.arranging import arranged

CASES = Path(__file__).parents[1] / "cases"
BOX = "--min-x 0 --max-x 1 --min-y 0 --max-y 1 --min-z 0 --max-z 1"
NODES = np.stack(np.meshgrid(*[np.linspace(0, 1, 4)] * 3, indexing="ij")[::-1], -1).reshape(-1, 3)


def write(path, **columns):
    Path(path).parent.mkdir(exist_ok=True)
    pd.DataFrame(columns).to_csv(path, index=False)


def run_of(numbers=(1, 2, 10), count=60):
    """Points that move and grow in number, by their file's number."""
    steps = {}
    for number in numbers:
        x, y, z, heat = steps[number] = np.random.default_rng(number).random((4, count + number))
        heat += number
        write(f"run/step_{number}.csv", x=x, y=y, z=z, heat=heat)
    return steps


def basic_shepard(step):
    weights = 1 / ((NODES[:, None] - step[:3].T) ** 2).sum(axis=2)
    return weights @ step[3] / weights.sum(axis=1)


def cube(time, shift=0.0, at_cells=False):
    mesh = pv.ImageData(
        dimensions=(3, 3, 3), spacing=(0.5,) * 3, origin=(shift, 0, 0)
    ).cast_to_unstructured_grid()
    mesh["heat"] = (mesh.cell_centers() if at_cells else mesh).points @ [1, 2, 3] + time
    return mesh


@pytest.mark.parametrize(
    "inputs", ["run", "run/*.csv", "run/step_1.csv --input run/step_2.csv --input run/step_10.csv"]
)
def test_files_are_joined_and_stored(shepard, inputs):
    steps = run_of()
    Path("run/README.txt").write_text("Three runs.")
    told = shepard(
        f"--input {inputs} --method basic --p 2 --res 4 {BOX} --output a.raw --save-project p.shepard"
    )
    assert "--time file" in told.err
    np.testing.assert_allclose(
        np.fromfile("a.raw", "<f4"), basic_shepard(np.hstack([*steps.values()])), atol=1e-3
    )
    Path("moved").mkdir()
    for name in ("run", "p.shepard"):
        shutil.move(name, "moved")
    assert sg.Project.load("moved/p.shepard").compute().values.tobytes() == Path("a.raw").read_bytes()
    assert "is an input" in shepard("--project moved/p.shepard --output moved/run/step_2.csv", code=1).err


def test_columns_units_and_systems_are_brought_together(shepard):
    lon, lat = np.array([15.0, 15.01, 15.02]), np.array([46.0, 46.02, 46.01])
    east, north = pyproj.Transformer.from_crs(4326, 32633, always_xy=True).transform(lon, lat)
    write("a.csv", easting=east + 5, northing=north, epsg=32633, depth_m=[1, 2, 3], **{"Cu (ppm)": [1, 2, 3]})
    write("b.csv", **{"cu (ppb)": [500, "<200", 700], "Depth (ft)": [10, 20, 30]}, lat=lat, lon=lon)
    points = sg.read(["a.csv", "b.csv"], z="depth_m", non_detects="half")
    np.testing.assert_allclose(
        points.xyz[3:], np.column_stack([east, north, [3.048, 6.096, 9.144]]), atol=1e-6
    )
    np.testing.assert_allclose(points.values, [1, 2, 3, 0.5, 0.1, 0.7])
    assert points.columns["file"].tolist() == ["a.csv"] * 3 + ["b.csv"] * 3
    assert len(sg.read(["a.csv", "b.csv"], z="depth_m", where="file=a.csv")) == 3


@pytest.mark.parametrize(
    "other",
    [
        {"x": [1, 2, 4], "y": [4, 2, 1], "lead": [1.5, 2, 3]},
        {"x": [1, 2, 4], "y": [4, 2, 1], "zinc (mg/kg)": [1.5, 2, 3]},
        {"x": [1, 2, 4], "y": [4, 2, 1], "z": [1, 5, 2], "zinc (mg/L)": [1.5, 2, 3]},
        {"well": ["a", "b", "c"], "zinc (mg/L)": [1.5, 2, 3]},
    ],
)
@pytest.mark.parametrize("flags", ["", "--time file"])
def test_files_that_disagree_are_both_named(shepard, other, flags):
    write("a1.csv", x=[0, 1, 3], y=[3, 0, 1], **{"zinc (mg/L)": [1.5, 2, 3]})
    write("b2.csv", **other)
    error = shepard(f"--input a1.csv --input b2.csv {flags} --output a.raw", code=1).err
    assert "a1.csv" in error and "b2.csv" in error


@pytest.mark.parametrize(
    ("names", "times"),
    [
        ("run3_0010.vtk run3_0002.vtk", [10, 2]),
        ("t_0.25.csv t_1.5.csv t_1e-03.csv", [0.25, 1.5, 0.001]),
        ("case2.1.csv case2.10.csv", [1, 10]),
        ("0.5/cloud.csv 10/cloud.csv", [0.5, 10]),
        ("a_2024-01-31.csv a_2024-02-01.csv", [1706659200, 1706745600]),
        ("20240131T0600.csv 20240131T1830.csv", [1706680800, 1706725800]),
        ("31.01.2024.csv 01.02.2024.csv", [1706659200, 1706745600]),
        ("2024-01-31_step7.csv 2024-01-31_step8.csv", [7, 8]),
        ("2024-01-31_10.csv 2024-01-31_11.csv", [1706695200, 1706698800]),
    ],
)
def test_times_in_names(names, times):
    assert times_in_names(names.split()).values.tolist() == times


@pytest.mark.parametrize("most_held", [10**6, 100])
def test_each_step_is_interpolated_from_all_its_points(shepard, monkeypatch, most_held):
    monkeypatch.setattr(file_series, "MOST_HELD", most_held)
    monkeypatch.setattr(file_series, "DRAWN", 0)
    monkeypatch.setattr(file_series, "FEWEST_DRAWN_OF_A_STEP", 5)
    steps = run_of()
    common = f"--input run --time file --method basic --p 2 --res 4 {BOX}"
    assert "Read 193 points" in shepard(common, "--frames --output f.raw --save-project p.shepard").err
    for path, step in zip(sorted(Path().glob("f*.raw")), steps.values(), strict=True):
        np.testing.assert_allclose(np.fromfile(path, "<f4"), basic_shepard(step), atol=1e-3)
    shepard("--project p.shepard --moment 4 --log --output between.raw")
    before, after = (basic_shepard(np.vstack([steps[n][:3], np.log(steps[n][3])])) for n in (2, 10))
    np.testing.assert_allclose(
        np.fromfile("between.raw", "<f4"), np.exp(0.75 * before + 0.25 * after), rtol=1e-3
    )
    told = json.loads(shepard("explain", common, "--moment 10 --json --position 0.5 0.5 0.5").out)
    assert told["points"][0]["value"] == pytest.approx(
        steps[10][3][((steps[10][:3] - 0.5) ** 2).sum(0).argmin()]
    )
    facts = json.loads(shepard("info run --time file --json").out)
    everything = np.hstack([*steps.values()])
    assert facts["points"] == 193 and facts["range"] == pytest.approx(
        [everything[3].min(), everything[3].max()]
    )


def test_frames_share_their_bytes_though_only_one_has_holes(shepard):
    x, y, z = NODES.T
    write("run/1.csv", x=x, y=y, z=z, heat=x + y)
    write("run/2.csv", x=x[x < 0.5], y=y[x < 0.5], z=z[x < 0.5], heat=(x + y)[x < 0.5])
    shepard("--input run --time file --res 4 --mask-distance 0.1 --frames --format vpt --output f.raw")
    whole, half = (np.fromfile(path, np.uint8) for path in sorted(Path().glob("f*.raw")))
    assert np.abs(whole - (1 + 127 * (x + y))).max() <= 0.51
    assert half.tolist() == np.where(x < 0.5, whole, 0).tolist()
    assert len(list(Path().iterdir())) == 7


@pytest.mark.parametrize("kind", ["pvd", "series", "inside"])
def test_a_series_of_meshes_has_its_own_times_and_cells(shepard, kind):
    times = {"b.vtu": 0.5, "a.vtu": 2.0}
    for name, time in times.items():
        mesh = cube(time, shift=time / 4)
        mesh.field_data["TimeValue"] = [time if kind == "inside" else 0]
        mesh.save(name)
    entries = "".join(f'<DataSet timestep="{time}" file="{name}"/>' for name, time in times.items())
    Path("run.pvd").write_text(f'<VTKFile type="Collection"><Collection>{entries}</Collection></VTKFile>')
    Path("run.series").write_text(json.dumps({"files": [{"name": n, "time": t} for n, t in times.items()]}))
    inputs = "*.vtu --time file" if kind == "inside" else f"run.{kind}"
    shepard(f"--input {inputs} --method cells --res 4 {BOX} --frames --output f.raw")
    for path, time in zip(sorted(Path().glob("f*.raw")), times.values(), strict=True):
        expected = np.where(NODES[:, 0] > time / 4, NODES @ [1, 2, 3] + time, np.nan)
        np.testing.assert_allclose(np.fromfile(path, "<f4"), expected, atol=1e-5)


@pytest.mark.parametrize("inputs", ["all.vtm", "all.pvtu", "parts.pvd", "0.vtu --input 1.vtu"])
def test_parts_make_one_mesh(shepard, inputs):
    parts = [cube(0), cube(0, shift=1)]
    parts[1]["extra"] = np.arange(27)
    pv.MultiBlock(parts).save("all.vtm")
    for index, part in enumerate(parts):
        part.save(f"{index}.vtu")
    pieces = '<Piece Source="0.vtu"/><Piece Source="1.vtu"/>'
    Path("all.pvtu").write_text(f'<VTKFile type="PUnstructuredGrid"><P>{pieces}</P></VTKFile>')
    entries = "".join(f'<DataSet timestep="0" part="{n}" file="{n}.vtu"/>' for n in (0, 1))
    Path("parts.pvd").write_text(f'<VTKFile type="Collection"><Collection>{entries}</Collection></VTKFile>')
    shepard(f"--input {inputs} --value heat --method cells --res 4 --output a.raw")
    np.testing.assert_allclose(np.fromfile("a.raw", "<f4"), NODES @ [2, 2, 3], atol=1e-5)


@pytest.mark.parametrize("named", ["file:///a.vtu", "secret.key", "gone.vtu", "list.pvd", "list.vtm"])
@pytest.mark.parametrize(("suffix", "kind"), [("pvd", "Collection"), ("vtm", "vtkMultiBlockDataSet")])
def test_a_list_leads_only_to_local_data(shepard, named, suffix, kind):
    Path("secret.key").write_text("1 2 3\n4 5 7\n")
    Path(f"list.{suffix}").write_text(f'<VTKFile type="{kind}"><DataSet file="{named}"/></VTKFile>')
    assert f"Cannot read list.{suffix}" in shepard(f"info list.{suffix}", code=1).err


def test_every_frame_of_a_density_holds_its_own_mass(shepard):
    masses = []
    for step in range(3):
        random = np.random.default_rng(step)
        masses.append(random.uniform(1, 2, 200 + 50 * step))
        np.savez(f"p{step}.npz", position=random.normal(step, 1, (len(masses[-1]), 3)), mass=masses[-1])
    points = sg.read("p*.npz", time="file")
    for step, mass in enumerate(masses):
        volume = sg.interpolate(points, "density", res=16, moment=step)
        assert volume.values.sum() * volume.grid.spacing.prod() == pytest.approx(mass.sum(), rel=5e-3)


def test_moving_particles_in_one_table_are_parted_by_time():
    random = np.random.default_rng(0)
    xyz = np.concatenate(random.random((30, 3)) + 0.02 * random.random((4, 30, 3)))
    table = pd.DataFrame(xyz, columns=[*"xyz"]).assign(heat=xyz[:, 0], time=np.repeat([0, 0.5, 1, 2], 30))
    assert np.unique(sg.read(table, time="auto").times).tolist() == [0, 0.5, 1, 2]
    days = np.repeat(["2024-01-01", "2024-01-02", "2024-01-03", "2024-01-04"], 30)
    drifters = table.assign(time=days, id=np.tile(range(30), 4))
    assert len(np.unique(sg.read(drifters, time="auto").times)) == 4
    # A survey that numbers its samples anew each day is one set.
    assert sg.read(drifters.assign(x=random.random(120), y=random.random(120)), time="auto").times is None


def test_a_loggers_files_are_joined_to_its_places(shepard):
    wide, places = pd.read_csv(CASES / "wide-logger-a.csv"), pd.read_csv(CASES / "wide-logger-places.csv")
    Path("logs").mkdir()
    places.to_csv("logs/places.csv", index=False)
    wide[:2].to_csv("logs/1.csv", index=False)
    wide[2:].iloc[:, [0, 6, 5, 4, 3, 2, 1]].to_csv("logs/2.csv", index=False)
    points = sg.read("logs", join="logs/places.csv", time="auto")
    assert points.values.tolist() == wide.iloc[:, 1:].to_numpy().ravel().tolist()
    np.testing.assert_allclose(points.xyz[:, :2], np.tile(places[["x", "y"]], (5, 1)))
    source, unused = arranged(["logs"], Task())
    assert (len(source.paths), len(source.preparation.join), unused) == (2, 1, [])
    assert "--join" in shepard("info", CASES / "wide-logger-a.csv").err
