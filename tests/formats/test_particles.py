"""HDF5, the names of arrays, the value to start from, and the ground of a survey."""

import h5py
import laspy
import numpy as np
import pandas as pd
import pytest
import pyvista as pv

import shepard_gui as sg
from shepard_gui.datasets.reading import read_file
from shepard_gui.model.errors import DataError

pytestmark = pytest.mark.filterwarnings("ignore::shepard_gui.ShepardWarning")
RANDOM = np.random.default_rng(0)
XYZ, FLOW, HEAT, IDS = (
    RANDOM.random((50, 3)),
    RANDOM.normal(size=(50, 3)),
    RANDOM.random(50),
    RANDOM.permutation(50),
)


def hdf5(path, arrays):
    with h5py.File(path, "w") as file:
        file.update(arrays)
    return path


def test_gadgets_gas_opens_with_no_flags_and_other_kinds_by_their_group(tmp_path):
    gas = {"Coordinates": XYZ, "Velocities": FLOW, "ParticleIDs": IDS, "Density": HEAT, "Masses": 2 * HEAT}
    arrays = {f"PartType0/{name}": array for name, array in gas.items()}
    path = hdf5(tmp_path / "snap.hdf5", arrays | {"PartType1/Coordinates": np.vstack([XYZ, XYZ + 1])})
    with h5py.File(path, "a") as file:
        file.create_group("Header").attrs["MassTable"] = [0, 0.25, 0, 0, 0, 0]
    points = sg.read_points(path)
    assert np.array_equal(points.xyz, XYZ) and np.array_equal(points.values, HEAT)
    assert sg.read_points(path, layer="/PartType1", value="amount").values.sum() == 25
    with pytest.raises(DataError, match="'PartType0', 'PartType1'"):
        sg.read_points(path, layer="gas")


def test_arrays_of_one_length_are_columns_whatever_the_files_name(tmp_path):
    arrays = {"run/x": XYZ[:, 0], "run/y": XYZ[:, 1], "run/z": XYZ[:, 2], "run/heat": HEAT, "run/box": [1, 2]}
    reading = read_file(hdf5(tmp_path / "a.dat", arrays))
    assert np.array_equal(reading.points.xyz, XYZ) and np.array_equal(reading.points.values, HEAT)


def test_nothing_is_read_from_another_file(tmp_path):
    other = hdf5(tmp_path / "other.h5", {"secret": HEAT})
    HEAT.tofile(tmp_path / "bytes")
    links = {"linked": h5py.ExternalLink(str(other), "secret"), "soft": h5py.SoftLink("/linked")}
    with h5py.File(hdf5(tmp_path / "a.h5", {"pos": XYZ, "heat": HEAT, **links}), "a") as file:
        layout = h5py.VirtualLayout((50,), "f8")
        layout[:] = h5py.VirtualSource(other, "secret", (50,))
        file.create_virtual_dataset("virtual", layout)
        file.create_dataset("raw", (50,), "f8", external=[(tmp_path / "bytes", 0, 400)])
    reading = read_file(tmp_path / "a.h5")
    assert reading.columns == ("x", "y", "z", "heat")
    assert any("'linked', 'raw', 'virtual'" in note for note in reading.notes)
    with pytest.raises(DataError, match="other files"):
        read_file(hdf5(tmp_path / "a.vtkhdf", {"VTKHDF/Points": XYZ, "VTKHDF/PointData/a": links["linked"]}))


def test_vtkhdf_has_its_cells(tmp_path):
    mesh = pv.ImageData(dimensions=(3, 3, 3)).to_tetrahedra(pass_cell_ids=False)
    mesh["heat"] = mesh.points @ (1.0, 2, 3)
    mesh.save(tmp_path / "a.vtkhdf")
    assert sg.Cells().fit(sg.read_points(tmp_path / "a.vtkhdf")).predict(XYZ) == pytest.approx(
        XYZ @ (1, 2, 3)
    )


@pytest.mark.parametrize("names", [("velocity", "position"), ("v", "r"), ("node_velocity", "node_pos")])
def test_names_say_which_array_is_the_position(tmp_path, names):
    np.savez(tmp_path / "a.npz", **dict(zip(names, (FLOW, XYZ), strict=True)))
    points = sg.read_points(tmp_path / "a.npz")
    assert np.array_equal(points.xyz, XYZ) and points.values == pytest.approx(np.linalg.norm(FLOW, axis=1))


@pytest.mark.parametrize("names", ["nx ny nz", "red green blue alpha", "ParticleIDs r g b"])
def test_normals_and_colours_yield_to_a_measurement_or_the_height(names):
    table = pd.DataFrame(XYZ, columns=list("xyz"))
    table[names.split()] = RANDOM.integers(0, 255, (50, len(names.split())))
    points = sg.read_points(table)
    assert np.array_equal(points.xyz, XYZ) and np.array_equal(points.values, XYZ[:, 2])
    assert np.array_equal(sg.read_points(table.assign(heat=HEAT)).values, HEAT)


def test_the_ground_is_a_map_of_heights(tmp_path):
    cloud = laspy.create(point_format=3)
    cloud.x, cloud.y, cloud.z = (100 * XYZ).round(2).T
    cloud.intensity, cloud.classification = IDS, np.where(IDS < 20, 2, 5)
    cloud.write(tmp_path / "a.las")
    points = sg.read_points(tmp_path / "a.las", ground=True)
    assert points.dimensions == 2 and points.values == pytest.approx((100 * XYZ[IDS < 20, 2]).round(2))
    cloud.classification[:] = 1
    cloud.write(tmp_path / "a.las")
    with pytest.raises(DataError, match="classed as ground"):
        sg.read_points(tmp_path / "a.las", ground=True)
