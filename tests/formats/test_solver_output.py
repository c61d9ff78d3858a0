"""Meshes: their arrays, their bounds, their cells as a mask and as a method, and their ghosts."""

import numpy as np
import pytest
import pyvista as pv
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm
from vtkmodules.vtkFiltersGeometry import vtkLinearToQuadraticCellsFilter

import shepard_gui as sg
from shepard_gui.datasets.reading import read_file
from shepard_gui.formats.readers.vtk_arrays import table_of_data
from shepard_gui.model.errors import ShepardError
from shepard_gui.model.settings.read_options import ReadOptions

pytestmark = pytest.mark.filterwarnings("ignore::shepard_gui.ShepardWarning")


def pipe():
    """A wall of hexahedra between the radii 1 and 2, 3 long, with 24 sides."""
    r, angle, z = np.meshgrid([1, 1.5, 2], np.linspace(0, 2 * np.pi, 25), np.arange(4.0), indexing="ij")
    mesh = pv.StructuredGrid(r * np.cos(angle), r * np.sin(angle), z).cast_to_unstructured_grid()
    mesh["heat"] = np.sin(mesh.points).sum(axis=1)
    mesh["flow"] = mesh.points * (1, -1, 2)
    mesh.cell_data["strain"] = np.cos(mesh.cell_centers().points).prod(axis=1)
    mesh.set_active_scalars("heat")
    return mesh


@pytest.fixture
def saved(tmp_path):
    def save(mesh, name="mesh.vtu", **options):
        mesh.save(tmp_path / name, **options)
        return tmp_path / name

    return save


def test_every_array_is_offered_whichever_is_read(saved):
    mesh, names = pipe(), ("heat", "flow_0", "flow_1", "flow_2", "strain", "flow magnitude")
    for value, expected in {
        None: mesh["heat"],
        "strain": mesh["strain"],
        "8": mesh["strain"],
        "flow": np.linalg.norm(mesh["flow"], axis=1),
        "flow_1": -mesh.points[:, 1],
    }.items():
        reading = read_file(saved(mesh), ReadOptions(value=value))
        assert reading.value_columns == names
        assert reading.points.values == pytest.approx(expected)


def test_cell_values_fill_the_meshs_bounds_but_not_in_an_old_project(saved):
    mesh = pv.ImageData(dimensions=(4, 3, 3))
    mesh.cell_data["p"] = np.arange(12.0) ** 1.5
    path = saved(mesh, "a.vti")
    grid = sg.interpolate(sg.read_points(path), res=4).grid
    assert (grid.lower, grid.upper) == ((0, 0, 0), (3, 2, 2))
    assert sg.interpolate(sg.read_points(path, reading_rules="1.1"), res=4).grid.lower == (0.5, 0.5, 0.5)


@pytest.mark.parametrize("value", ["heat", "strain"])
@pytest.mark.parametrize("kind", ["hexahedra", "tetrahedra"])
def test_cells_agree_with_resample_to_image(saved, value, kind):
    mesh = pipe() if kind == "hexahedra" else pipe().triangulate()
    grid = sg.Grid((-2.11, -2.07, -0.13), (2.03, 2.17, 3.21), (19, 18, 8))
    volume = sg.interpolate(sg.read_points(saved(mesh), value=value), "cells", grid).values.ravel()
    probed = pv.ImageData(dimensions=grid.resolution, spacing=grid.spacing, origin=grid.origin).sample(mesh)
    expected = np.where(probed["vtkValidPointMask"], probed[value], np.nan)
    assert 0.3 < np.isfinite(expected).mean() < 0.7
    # VTK lets a cell reach a thousandth beyond its faces.
    assert np.mean(~np.isclose(volume, expected, atol=1e-5, equal_nan=True)) < 0.005


def test_the_bore_has_no_value_and_amounts_are_cut_within_the_voxel(saved):
    points = sg.read_points(saved(pipe()))
    volume = sg.interpolate(points, "nearest", res=13)
    assert np.isnan(volume.values[:, 6, 6]).all() and np.isfinite(volume.values[:, 6, 1]).all()
    wall = 12 * np.sin(np.pi / 12) * (2**2 - 1) * 3
    assert sg.measure(volume, above=-9).volume == pytest.approx(wall, rel=0.01)
    assert np.isfinite(sg.interpolate(points, "nearest", res=13, mask_cells=False).values).all()


def test_a_flat_plate_keeps_its_hole_and_a_surface_in_space_is_not_masked(saved):
    plate, ball = pv.Disc(center=(0, 0, 5), inner=1, outer=2, r_res=3, c_res=24), pv.Sphere()
    plate["stress"], ball["stress"] = plate.points[:, 0] + 5.0, ball.points[:, 0] + 5.0
    field = sg.Cells().fit(sg.read_points(saved(plate, "plate.vtp"), z="none"))
    assert field.predict([(0, 0), (1.4, 0.3)]) == pytest.approx([np.nan, 6.4], nan_ok=True)
    points = sg.read_points(saved(ball, "ball.vtp"))
    assert np.isfinite(sg.interpolate(points, "nearest", res=5).values).all()
    with pytest.raises(ShepardError, match="solid cells"):
        sg.interpolate(points, "cells")


@pytest.mark.parametrize(("name", "good", "bad"), [("vtkValidPointMask", 1, 0), ("vtkGhostType", 0, 2)])
def test_marked_points_and_their_cells_have_no_value(saved, name, good, bad):
    mesh = pv.ImageData(dimensions=(5, 3, 3))
    x = mesh.points[:, 0]
    mesh["heat"], mesh[name] = np.where(x < 3, x + 0.5, 1e6), np.where(x < 3, good, bad).astype(np.uint8)
    points = sg.read_points(saved(mesh, "a.vti"))
    assert (len(points), points.range) == (27, (0.5, 2.5))
    found = sg.Cells().fit(points).predict([(1.5, 1, 1), (2, 1, 1), (2.5, 1, 1)])
    assert found == pytest.approx([2, 2.5, np.nan], nan_ok=True)
    assert len(sg.read_points(saved(mesh, "a.vti"), keep_flagged=True)) == 45


def test_pieces_close_up_over_their_ghost_points():
    pieces = [pv.ImageData(dimensions=(2, 2, 2), origin=(x, 0, 0)) for x in (0, 1)]
    for number, piece in enumerate(pieces):
        piece["heat"] = piece.points[:, 0]
        piece["vtkGhostType"] = (number * (piece.points[:, 0] == 1)).astype(np.uint8)
    table = table_of_data(pv.MultiBlock(pieces), ReadOptions())
    field = table.mesh.interpolant(table.rows - 1, table.columns[3].numbers)
    assert len(table) == 12 and field(np.array([[1.25, 0.5, 0.5]])) == pytest.approx(1.25)


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("name", ["a.vtk", "a.vtu", "a.vtp", "a.vti", "image.vtk"])
def test_field_data_does_not_get_a_file_refused(saved, name, binary):
    mesh = pv.ImageData(dimensions=(3, 3, 3))
    mesh = (
        mesh if "i" in name else pv.PolyData(mesh.points) if "p" in name else mesh.cast_to_unstructured_grid()
    )
    mesh["heat"] = mesh.points.sum(axis=1)
    mesh.field_data.update({"TimeValue": [1.5], "title": ["run 4", "POINTS 99999999"], "box": np.eye(3)})
    mesh.field_data["none"] = np.zeros(0)
    assert sg.read_points(saved(mesh, name, binary=binary)).range == (0, 6)


def test_field_data_may_follow_the_points_arrays(saved):
    path = saved(pipe(), "a.vtk", binary=False)
    path.write_text(path.read_text() + "FIELD FieldData 1\nTIME 1 1 double\n0.5\n")
    assert sg.read_points(path).values == pytest.approx(pipe()["heat"], abs=1e-5)


def test_xml_may_have_single_quotes_as_openfoams_has(saved):
    mesh = pipe()
    blocks = saved(pv.MultiBlock([mesh, mesh.extract_surface(algorithm=None)]), "case.vtm")
    for path in blocks.parent.rglob("*.vt?"):
        path.write_bytes(path.read_bytes().replace(b'"', b"'"))
    field = sg.Cells().fit(sg.read_points(blocks, value="heat"))
    assert field.predict(mesh.points) == pytest.approx(mesh["heat"])


def test_a_meshers_tags_and_boundary_faces_are_not_the_field(saved):
    corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1.0)]
    kinds = [pv.CellType.TRIANGLE, pv.CellType.TETRA]
    mesh = pv.UnstructuredGrid([3, 0, 1, 2, 4, 0, 1, 2, 3], kinds, corners)
    mesh.point_data["gmsh:dim_tags"], mesh.cell_data["stress"] = np.arange(4), [0.5, 7.5]
    assert sg.Cells().fit(sg.read_points(saved(mesh))).predict([(0.2, 0.2, 0)]) == [7.5]


@pytest.mark.parametrize("order", [(0, 2, 1), (2, 0, 1)])
def test_an_upright_plate_keeps_its_hole(saved, order):
    plate = pv.Disc(inner=1, outer=3, c_res=24)
    plate["heat"], plate.points = plate.points[:, 1].copy(), plate.points[:, order]
    field = sg.Cells().fit(sg.read_points(saved(plate, "plate.vtp")))
    places = np.array([(0, 2, 0.1), (0, 0.5, 0)])[:, order]
    assert field.predict(places) == pytest.approx([2, np.nan], nan_ok=True)


def test_quadratic_cells_end_on_their_walls_and_keep_their_last_layer(saved):
    quadratic = vtkLinearToQuadraticCellsFilter()
    quadratic.SetInputData(pipe().scale((0.025, 0.025, 0.2 / 3)).triangulate())
    quadratic.SetOutputPointsPrecision(vtkAlgorithm.DOUBLE_PRECISION)
    quadratic.Update()
    mesh = pv.wrap(quadratic.GetOutput())
    grid = sg.Grid((-0.05, -0.05, 0), (0.05, 0.05, 0.2), (12, 12, 12))
    volume = sg.interpolate(sg.read_points(saved(mesh), value="heat"), "cells", grid)
    y, x = np.meshgrid(grid.axis(1), grid.axis(0), indexing="ij")
    # The distance from the axis, measured across the nearest of the 24 flat sides.
    across = np.hypot(x, y) * np.cos(np.arctan2(y, x) % (np.pi / 12) - np.pi / 24) / np.cos(np.pi / 24)
    assert (np.isfinite(volume.values) == ((across >= 0.025) & (across <= 0.05))).all()


def test_a_vector_of_the_cells_is_read_at_the_cells(tmp_path):
    mesh = pv.ImageData(dimensions=(4, 3, 3))
    mesh.point_data["heat"] = mesh.points[:, 0]
    mesh.cell_data["U"] = mesh.cell_centers().points ** 2
    mesh.save(tmp_path / "flow.vti")
    points = sg.read_points(tmp_path / "flow.vti", vector=["U_0", "U_1", "U_2"])
    np.testing.assert_allclose(points.vectors, mesh.cell_data["U"])
