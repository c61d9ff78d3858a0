"""Linear and natural neighbour interpolation."""

import numpy as np
import pytest
from scipy.interpolate import LinearNDInterpolator
from scipy.optimize import linprog
from scipy.spatial import ConvexHull, HalfspaceIntersection, cKDTree

from shepard_gui import interpolate
from shepard_gui.methods.linear import Linear
from shepard_gui.methods.natural import NaturalNeighbour
from shepard_gui.methods.triangulated import triangulation
from shepard_gui.model.errors import DataError
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points
from tests.methods.layouts import LAYOUTS, SURVEY, lattice, noise, ramp, scattered, tilted, unit_grid

both = pytest.mark.parametrize("method", [Linear, NaturalNeighbour])
flat_and_solid = pytest.mark.parametrize("dimensions", [2, 3])


def mixtures(xyz, count, seed=0):
    """Positions inside the hull."""
    generator = np.random.default_rng(seed)
    corners = xyz[generator.integers(len(xyz), size=(count, 5))]
    return (generator.dirichlet(np.ones(5), count)[:, :, None] * corners).sum(axis=1)


def sibson_by_clipping(xyz, values, position):
    """The definition: each old cell, cut with the new one and measured by Qhull."""

    def nearer(site, others):
        normals = others - site
        planes = np.column_stack([normals, -(normals * (others + site)).sum(axis=1) / 2])
        return planes / np.linalg.norm(normals, axis=1, keepdims=True)

    new = nearer(position, xyz)
    vertices = HalfspaceIntersection(new, position).intersections
    volumes = np.zeros(len(xyz))
    for i in np.flatnonzero((vertices @ new[:, :-1].T + new[:, -1]).max(axis=0) > -1e-9):
        planes = np.vstack([new[i], nearer(xyz[i], np.delete(xyz, i, axis=0))])
        deepest = np.column_stack([planes[:, :-1], np.ones(len(planes))])
        *inside, depth = linprog(-np.eye(len(deepest.T))[-1], deepest, -planes[:, -1], bounds=(None, None)).x
        if depth > 1e-7:
            volumes[i] = ConvexHull(HalfspaceIntersection(planes, np.array(inside)).intersections).volume
    return np.average(values, weights=volumes)


def test_the_plane_through_a_triangle():
    field = Linear().fit(Points([[0, 0], [1, 0], [0, 1]], [1, 8, 2]))
    xy = scattered(20, 2) / 2
    assert field.predict(xy) == pytest.approx(1 + 7 * xy[:, 0] + xy[:, 1], abs=1e-13)


def test_the_ramp_through_a_tetrahedron():
    field = Linear().fit(Points(np.vstack([np.zeros(3), np.eye(3)]), [1, 0, 0, 1]))
    xyz = scattered(20, 3) / 3
    assert field.predict(xyz) == pytest.approx(1 - xyz[:, 0] - xyz[:, 1], abs=1e-13)


@flat_and_solid
def test_linear_matches_scipy(dimensions):
    xyz, grid = (
        scattered(400, dimensions),
        Grid((-0.1,) * dimensions, (1.1,) * dimensions, (45, 37, 19)[:dimensions]),
    )
    points, expected = (
        Points(xyz, noise(xyz)),
        LinearNDInterpolator(xyz, noise(xyz))(grid.nodes()[:, :dimensions]),
    )
    np.testing.assert_allclose(Linear().fit(points).predict(grid.nodes()), expected, atol=1e-10)
    np.testing.assert_allclose(interpolate(points, Linear(), grid).values.ravel(), expected, atol=1e-6)


@flat_and_solid
@pytest.mark.parametrize("layout", ["scattered", "lattice", "tilted lattice", "boreholes"])
def test_natural_matches_clipped_voronoi_cells(layout, dimensions):
    xyz = LAYOUTS[layout](dimensions)
    # On a lattice these are a cell's centre and the middle of an edge.
    central = np.argsort(np.linalg.norm(xyz - xyz.mean(axis=0), axis=1))[:2]
    probes = np.vstack([mixtures(xyz, 2), xyz.mean(axis=0), xyz[central].mean(axis=0)])
    expected = [sibson_by_clipping(xyz, noise(xyz), probe) for probe in probes]
    assert NaturalNeighbour().fit(Points(xyz, noise(xyz))).predict(probes) == pytest.approx(
        expected, abs=1e-9
    )


@both
@flat_and_solid
@pytest.mark.parametrize("layout", LAYOUTS)
def test_linear_fields_are_reproduced_inside_and_on_the_hull(layout, dimensions, method):
    xyz = LAYOUTS[layout](dimensions)
    facets = xyz[ConvexHull(xyz).simplices]
    hull = np.vstack([facets.mean(axis=1), facets[:, :2].mean(axis=1), xyz])
    near = [hull + share * (xyz.mean(axis=0) - hull) for share in (0, 1e-14, 1e-11, 1e-8, 1e-5)]
    probes = np.vstack([mixtures(xyz, 300), *near])
    assert method().fit(Points(xyz, ramp(xyz))).predict(probes) == pytest.approx(ramp(probes), abs=1e-9)


@both
@flat_and_solid
@pytest.mark.parametrize("origin", [np.zeros(3), SURVEY])
def test_a_grid_over_a_lattice_has_no_holes(origin, dimensions, method):
    xyz, origin = 0.7 * lattice(5, dimensions), origin[:dimensions]
    grid = Grid(origin, origin + 0.7, (13,) * dimensions)
    volume = interpolate(Points(xyz + origin, ramp(xyz)), method(), grid)
    np.testing.assert_allclose(volume.values.ravel(), ramp(0.7 * lattice(13, dimensions)), atol=1e-6)


@both
@flat_and_solid
def test_on_a_hull_facet_only_its_corners_count(dimensions, method):
    xyz = scattered(90, dimensions)
    values, facets = noise(xyz), ConvexHull(xyz).simplices
    field = method().fit(Points(xyz, values))
    for corners in (facets, facets[:, :2]):
        assert field.predict(xyz[corners].mean(axis=1)) == pytest.approx(
            values[corners].mean(axis=1), abs=1e-8
        )


@pytest.mark.parametrize("turn", [np.asarray, tilted])
def test_natural_on_a_flat_side_is_its_limit_from_inside(turn):
    xyz, probes = lattice(4, 3), np.pad(scattered(4, 2), ((0, 0), (0, 1)))
    values = noise(xyz)
    field = NaturalNeighbour().fit(Points(turn(xyz), values))
    near, far = (
        np.array([sibson_by_clipping(xyz, values, probe) for probe in probes + np.array([0, 0, depth])])
        for depth in (1e-4, 2e-4)
    )
    assert field.predict(turn(probes)) == pytest.approx(2 * near - far, abs=1e-6)


@both
@flat_and_solid
def test_the_edge_of_a_tilted_lattice_runs_from_point_to_point(dimensions, method):
    xyz, along = lattice(6, dimensions), np.linspace(0, 1, 41)
    field = method().fit(Points(tilted(xyz), noise(xyz)))
    expected = np.interp(along, xyz[:6, 0], noise(xyz)[:6])
    assert field.predict(tilted(along[:, None] * np.eye(dimensions)[0])) == pytest.approx(expected, abs=1e-8)


@both
@flat_and_solid
def test_outside_the_hull(dimensions, method):
    xyz = lattice(3, dimensions)
    points, probes = Points(xyz, noise(xyz)), scattered(20, dimensions)
    probes[:, 0] = np.repeat([-1e-9, 1 + 1e-9, 40, -1e6], 5)
    assert np.isnan(method().fit(points).predict(probes)).all()
    filled = method(outside="nearest").fit(points).predict(probes)
    assert filled == pytest.approx(points.values[cKDTree(xyz).query(probes)[1]])


@both
@pytest.mark.parametrize(
    ("xyz", "cause"),
    [
        (scattered(2, 2), "at least 3"),
        (scattered(3, 3), "at least 4"),
        (tilted(scattered(9, 1) * (1, 0)) + SURVEY[:2], "one line"),
        (tilted(scattered(30, 3) * (1, 1, 0)) + SURVEY, "one plane.*z='none'"),
    ],
)
def test_points_that_span_too_little_get_the_cause(xyz, cause, method):
    with pytest.raises(DataError, match=cause):
        method().fit(Points(xyz, noise(xyz)))


@both
def test_a_volume_takes_the_nearest_value_outside_the_hull(method):
    xyz, grid = scattered(30, 3), unit_grid(20, 3)
    points = Points(xyz, noise(xyz))
    inside = interpolate(points, method(), grid).values.ravel()
    expected = np.where(np.isnan(inside), points.values[cKDTree(xyz).query(grid.nodes())[1]], inside)
    filled = interpolate(points, method(outside="nearest"), grid).values.ravel()
    assert np.array_equal(filled, expected.astype(np.float32))


def test_refits_share_one_triangulation(monkeypatch):
    made, triangulate = [], triangulation.triangulate
    monkeypatch.setattr(triangulation, "triangulate", lambda *given: made.append(1) or triangulate(*given))
    points = Points(scattered(30, 3), np.arange(30))
    for method in (Linear(), Linear(outside="nearest"), NaturalNeighbour()):
        interpolate(points, method, unit_grid(3, 3))
    assert len(made) == 1


@pytest.mark.parametrize("layout", ["boreholes", "lattice", "clustered", "sphere"])
def test_natural_neighbours_in_batches_equal_those_one_by_one(layout):
    xyz, grid = LAYOUTS[layout](3), unit_grid(28, 3)
    points, some = Points(xyz, noise(xyz)), np.arange(0, 28**3, 97)
    volume = interpolate(points, NaturalNeighbour(), grid).values.ravel()
    np.testing.assert_allclose(
        volume[some], NaturalNeighbour().fit(points).predict(grid.nodes()[some]), atol=1e-6
    )
