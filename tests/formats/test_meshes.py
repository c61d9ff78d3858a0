import re

import meshio
import numpy as np
import pyproj
import pytest
import pyvista as pv
import trimesh

from shepard_gui.formats.writers.meshes import SurfaceMesh, write_meshes
from shepard_gui.formats.writers.suffixes import MESH_SUFFIXES
from shepard_gui.model.errors import OutputError, ParameterError
from shepard_gui.model.grid import Grid
from shepard_gui.model.labels import Labels
from tests.formats.fields import LOWER

VERTICES = LOWER + np.random.default_rng(0).random((4, 3)) * (3, 5, 7)
MESHES = [
    SurfaceMesh(VERTICES, np.array([[0, 1, 2], [0, 2, 3]]), (1, 0, 0), 0.5, 1.5),
    SurfaceMesh(VERTICES + 2, np.array([[3, 1, 0]]), "#00ff00", 1, 2.5),
]


def corners_in(path):
    if path.suffix in (".gltf", ".glb"):
        reader = pv.get_reader(path)
        reader.reader.SetOutputPointsPrecision(1)
        surfaces = reader.read().recursive_iterator(skip_empty=True)
        corners = np.concatenate([surface.points[surface.regular_faces] for surface in surfaces])
        # glTF's y is up, and its z points south.
        return corners[..., [0, 2, 1]] * (1, -1, 1)
    mesh = meshio.read(path)
    return mesh.points[mesh.cells_dict["triangle"]].astype(float)


@pytest.mark.parametrize("suffix", MESH_SUFFIXES)
def test_survey_coordinates_keep_their_precision(tmp_path, suffix):
    written = write_meshes(MESHES, tmp_path / f"a{suffix}")
    corners = corners_in(written.paths[0])
    if suffix == ".stl":
        corners += np.array(re.search(r"add (.*) to", written.notes[0])[1].split(), float)
    expected = np.concatenate([mesh.vertices[mesh.triangles] for mesh in MESHES])
    np.testing.assert_allclose(sorted(corners.tolist()), sorted(expected.tolist()), rtol=0, atol=1e-5)


def test_no_offset_near_the_origin(tmp_path):
    assert write_meshes([SurfaceMesh(VERTICES - LOWER, MESHES[0].triangles)], tmp_path / "a.stl").notes == ()


def test_a_depth_points_down_in_gltf_and_faces_still_look_outwards(tmp_path):
    box = trimesh.creation.box(bounds=[[0, 0, 10], [1, 2, 30]])
    write_meshes([SurfaceMesh(box.vertices, box.faces)], tmp_path / "a.glb", Labels(depth=True))
    written = trimesh.load(tmp_path / "a.glb", force="mesh")
    assert written.bounds.tolist() == [[0, -30, -2], [1, -10, 0]]
    assert written.volume == pytest.approx(40)


def test_refusals(tmp_path):
    with pytest.raises(ParameterError, match="stl"):
        write_meshes(MESHES, tmp_path / "a.txt")
    with pytest.raises(OutputError, match="no surface"):
        write_meshes([], tmp_path / "a.stl")


@pytest.mark.parametrize(("unit", "height"), [("m", 400), ("km", 400_000), ("hPa", 111_195)])
def test_a_gltf_of_degrees_is_in_metres(tmp_path, unit, height):
    box = trimesh.creation.box(bounds=[[14, 59.5, 100], [15, 60.5, 500]])
    labels = Labels(geographic=True, units=("", "", unit, ""))
    written = write_meshes([SurfaceMesh(box.vertices, box.faces)], tmp_path / "a.glb", labels)
    scene = trimesh.load(tmp_path / "a.glb")
    assert scene.extents == pytest.approx([111_195 / 2, height, 111_195], rel=1e-5)
    east, _, south = scene.bounds[1]
    assert pyproj.Proj(scene.metadata["crs"])(east, -south, inverse=True) == pytest.approx((15, 59.5))
    assert "of 14.5, 60." in written.notes[0]


def test_a_ply_says_how_coarsely_vtk_will_read_it(tmp_path):
    (note,) = write_meshes(MESHES, tmp_path / "a.ply").notes
    error = np.abs(pv.read(tmp_path / "a.ply").points[:4] - VERTICES).max()
    assert note.facts["step"] == 0.5 and 0.1 < error <= 0.25
    assert write_meshes([SurfaceMesh(VERTICES - LOWER, MESHES[0].triangles)], tmp_path / "a.ply").notes == ()


def written_box(path, lower, upper, labels, **details):
    box = trimesh.creation.box(bounds=[lower, upper])
    return write_meshes([SurfaceMesh(box.vertices, box.faces)], path, labels, **details).notes


@pytest.mark.parametrize(
    ("labels", "extents"),
    [
        (Labels(units=("ft", "ft", "", "")), [609.6, 121.92, 304.8]),
        (Labels(units=("m", "m", "ft", "")), [2000, 121.92, 1000]),
        (Labels(units=("km", "km", "m", "")), [2e6, 400, 1e6]),
        (Labels(units=("m", "m", "hPa", "")), [2000, 2000, 1000]),
        (Labels(units=("pc", "pc", "pc", "")), [2000, 400, 1000]),
        (Labels(third_axis="time", dates=True), [2000, 2000, 1000]),
    ],
)
def test_a_gltf_is_in_metres_whatever_the_units(tmp_path, labels, extents):
    lower, upper = (6_400_000, 1_800_000, 100), (6_402_000, 1_801_000, 500)
    written_box(tmp_path / "a.glb", lower, upper, labels)
    scene = trimesh.load(tmp_path / "a.glb")
    assert scene.extents == pytest.approx(extents, rel=1e-6)
    (east, up, _), (*_, south) = scene.bounds
    back = np.divide([east, -south, up], scene.metadata.get("scale", 1)) + scene.metadata.get("origin", 0)
    assert back == pytest.approx(lower, abs=1e-3)


def test_days_over_degrees_are_no_needle(tmp_path):
    labels = Labels(geographic=True, third_axis="time", dates=True)
    notes = written_box(tmp_path / "a.glb", (14, 59.5, 86_400), (15, 60.5, 10 * 86_400), labels)
    assert trimesh.load(tmp_path / "a.glb").extents == pytest.approx(
        [111_195 / 2, 111_195, 111_195], rel=1e-5
    )
    assert "from 1970-01-02" in notes[1]


def test_the_gltf_files_of_one_grid_fit_together(tmp_path):
    grid, labels = Grid((10, -1, 0), (14, 1, 100), (2, 2, 2)), Labels(geographic=True)
    for name, west in (("a.glb", 10), ("b.glb", 13)):
        written_box(tmp_path / name, (west, 0, 0), (west + 1, 1, 100), labels, grid=grid)
    apart = trimesh.load(tmp_path / "b.glb").bounds - trimesh.load(tmp_path / "a.glb").bounds
    assert apart[0] == pytest.approx([3 * 111_195, 0, 0], rel=1e-5)


@pytest.mark.parametrize("suffix", [".stl", ".ply", ".obj"])
def test_a_mesh_in_two_units_says_so(tmp_path, suffix):
    box = tmp_path / f"a{suffix}", (0, 0, 0), (1, 1, 1)
    (note,) = written_box(*box, Labels(units=("m", "m", "ft", "")))
    assert note.code == "mesh-in-two-units"
    assert written_box(*box, Labels(units=("ft", "ft", "feet", ""))) == ()
