"""Runs as programs lay them out: snapshots in pieces, steps within a file, tiles, and loggers' names."""

from pathlib import Path

import h5py
import laspy
import numpy as np
import pytest
import pyvista as pv

import shepard_gui as sg
from shepard_gui.model.task import Task
from shepard_gui.workflow.arranging import arranged
from shepard_gui.workflow.loading import load

pytestmark = pytest.mark.filterwarnings("ignore::shepard_gui.ShepardWarning")
XYZ = np.random.default_rng(0).random((40, 3))


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def reading(path, **options):
    return load(sg.Project.of(path, **options).source, Task())


@pytest.mark.parametrize("time", ["file", "auto"])
def test_a_snapshots_pieces_make_one_step(time):
    for step, piece in np.ndindex(3, 2):
        Path(f"run/snapdir_{step}").mkdir(parents=True, exist_ok=True)
        with h5py.File(f"run/snapdir_{step}/snap_{step}.{piece}.hdf5", "w") as file:
            file.create_group("Header").attrs["Time"] = step / 4
            file["Cells/Centres"] = XYZ[:8]
            for kind in (0, 4) if step else (0,):
                file[f"PartType{kind}/Coordinates"] = XYZ[piece::2]
                file[f"PartType{kind}/Masses"] = np.full(20, 2e33)
    gas = reading("run", time=time).points
    assert gas.times.tolist() == np.repeat([0, 0.25, 0.5], 40).tolist() and (gas.values == 2e33).all()
    assert reading("run/snapdir_1", time="auto").points.times is None
    stars = reading("run", time="file", layer="PartType4").points
    assert stars.times.tolist() == np.repeat([0.25, 0.5], 40).tolist()


def test_the_steps_within_an_h5part_file():
    with h5py.File("beam.h5part", "w") as file:
        for step in (0, 2, 10):
            for name, column in zip("xyzq", [*XYZ.T, XYZ[:, 0] ** 2 + step], strict=True):
                file[f"Step#{step}/{name}"] = column
    points = reading("beam.h5part", time="auto").points
    assert points.times.tolist() == np.repeat([0, 2, 10], 40).tolist()
    assert points.values == pytest.approx(points.xyz[:, 0] ** 2 + points.times)


def test_the_steps_within_a_vtkhdf_file():
    with h5py.File("flow.vtkhdf", "w") as file:
        group = file.create_group("VTKHDF")
        group.attrs.update(Version=(2, 0), Type=np.bytes_("UnstructuredGrid"))
        group.update(NumberOfPoints=[4], NumberOfCells=[1], NumberOfConnectivityIds=[4], Points=XYZ[:4])
        group.update(Connectivity=np.arange(4), Offsets=[0, 4], Types=np.uint8([10]))
        group["PointData/heat"] = np.arange(8.0)
        steps = group.create_group("Steps")
        steps.attrs["NSteps"] = 2
        steps.update({"Values": [0.5, 3], "NumberOfParts": [1, 1], "PointDataOffsets/heat": [0, 4]})
        steps.update({f"{name}Offsets": [0, 0] for name in ("Part", "Point", "Cell", "ConnectivityId")})
    points = reading("flow.vtkhdf", time="file").points
    assert points.values.tolist() == list(range(8)) and points.times.tolist() == [0.5] * 4 + [3] * 4


@pytest.mark.parametrize("is_moving", [True, False])
def test_ids_tell_particles_that_moved_far_from_tiles(is_moving):
    for step in (0, 1):
        cloud = pv.PolyData(XYZ + step)
        cloud["Idp"], cloud["Rhop"] = np.arange(40) + 40 * step * (not is_moving), XYZ[:, 0] ** 2
        cloud.save(f"part_{step}.vtk")
    assert (reading("part_*.vtk", time="auto").points.times is not None) == is_moving


def test_tiles_have_one_note_on_their_ground_and_are_no_series():
    for tile in (1, 2):
        survey = laspy.create(point_format=6)
        survey.x, survey.y, survey.z = (100 * (XYZ + np.array([tile, 0, 0]))).T
        survey.classification = np.where(np.arange(40) < 10 * tile, 2, 5)
        survey.write(f"tile_{tile}.las")
    notes = reading("tile_*.las").notes
    assert [note[:22] for note in notes if "--ground" in note or "ground=" in note] == [
        "30 of the 80 points ar"
    ]
    assert "numbered-files" not in [note.code for note in notes]


@pytest.mark.parametrize(
    ("header", "other"),
    [
        ("A-1 Temp (°C),A-2 Temp (°F),B Temp (°C),A-1 RH (%),B RH (%)", "RH"),
        ("Temp_A-1 (°C),Temp_A-2 (°F),Temp_B (°C),RH_A-1 (%),RH_B (%)", "RH"),
        ("A-1 (°C),A-2 (°F),B (°C),C (%),D (%)", "value (%)"),
    ],
)
def test_a_loggers_quantities_and_units_are_kept_apart(header, other):
    Path("log.csv").write_text(f"time,{header}\n2024-07-31 12:00,20.5,77,22.5,40.5,50.5\n", "utf-8")
    Path("places.csv").write_text("sensor,floor,x,y\nA-1,1,0,0\nA-2,2,8,1\nB,1,4,3\nC,2,1,6\nD,1,5,5\n")
    assert reading("log.csv", join="places.csv").points.values == pytest.approx([20.5, 25, 22.5])
    assert reading("log.csv", join="places.csv", value=other).points.values.tolist() == [40.5, 50.5]


def test_dropped_logs_go_together_though_a_sensor_is_added():
    Path("may.csv").write_text("time,hall,desk\n2024-05-31 12:00,20.5,21.5\n")
    Path("june.csv").write_text("time,hall,desk,roof\n2024-06-01 12:00,20.5,21.5,25.5\n")
    Path("places.csv").write_text("sensor,x,y\nhall,0,0\ndesk,8,1\nroof,4,3\n")
    source, unused = arranged(["may.csv", "june.csv", "places.csv"], Task())
    assert not unused and len(load(source, Task()).points) == 5
