"""The published test results of MetPy and GDAL."""

import numpy as np
import pytest

from shepard_gui.methods.registry import Linear, LocalShepard, NaturalNeighbour, Nearest
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points

pytestmark = pytest.mark.realdata

METPY_XY = np.array([[8, 67, 79, 10, 52, 53, 98, 34, 15, 58], [24, 87, 48, 94, 98, 66, 14, 24, 60, 16]]).T
METPY_VALUES = METPY_XY[:, 0] ** 2 / 1000


def test_metpy_sibson_on_a_grid(real_data):
    folder = real_data / "answers" / "metpy"
    with (
        np.load(folder / "interpolation_test_grid.npz") as grid,
        np.load(folder / "nn_bbox0to100.npz") as answer,
    ):
        nodes, expected = np.column_stack([grid["xg"].ravel(), grid["yg"].ravel()]), answer["img"].ravel()
    found = NaturalNeighbour().fit(Points(METPY_XY, METPY_VALUES)).predict(nodes)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("method", "name"),
    [(NaturalNeighbour(), "natural_neighbor"), (Linear(), "linear"), (Nearest(), "nearest")],
)
def test_metpy_at_points(real_data, method, name):
    folder = real_data / "answers" / "metpy"
    with (
        np.load(folder / "interpolation_test_points.npz") as at,
        np.load(folder / f"{name}_test.npz") as answer,
    ):
        probes, expected = at["points"], answer["img"].ravel()
    # MetPy's natural neighbours have a hole at this data point.
    expected[(probes == (980, 140)).all(axis=1)] = 9.604
    found = method.fit(Points(10 * METPY_XY, METPY_VALUES)).predict(probes)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    ("method", "name", "tie"),
    [
        (LocalShepard(power=2, radius=1, max_points=12, min_points=0), "grid_invdistnn", 0),
        (
            LocalShepard(power=3, radius=250, max_points=10, min_points=0),
            "grid_invdistnn_250_10maxp_3pow",
            1e-5,
        ),
    ],
)
def test_gdal(real_data, method, name, tie):
    folder = real_data / "answers" / "gdal"
    table = np.loadtxt(folder / "grid.csv", delimiter=",")
    expected = np.fromfile(folder / f"{name}.tif", "<f8", 400, offset=370).reshape(20, 20)[::-1].ravel()
    grid = Grid((440721, 3751321 - 1201), (440721 + 1199, 3751321), (20, 20), registration="cell")
    found = method.fit(Points(table[:, :2], table[:, 2])).predict(grid.nodes())
    assert np.array_equal(np.isnan(found), expected == 0)
    # On the diagonal two points tie for the tenth place. GDAL takes one of them, and we half of each.
    assert (np.abs(np.nan_to_num(found) - expected) <= 1e-9 + tie * np.eye(20)[::-1].ravel()).all()
