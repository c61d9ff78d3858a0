import re

import meshio
import numpy as np
import pytest
import pyvista as pv

from shepard_gui.formats.writers.meshes import MESH_SUFFIXES, SurfaceMesh, write_meshes
from shepard_gui.model.errors import OutputError, ParameterError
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
        return np.concatenate([surface.points[surface.regular_faces] for surface in surfaces])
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


def test_refusals(tmp_path):
    with pytest.raises(ParameterError, match="stl"):
        write_meshes(MESHES, tmp_path / "a.txt")
    with pytest.raises(OutputError, match="no surface"):
        write_meshes([], tmp_path / "a.stl")
