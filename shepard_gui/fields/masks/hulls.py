"""The convex hull of points, on a plane, in space or on the sphere."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...methods.sites import Sites, sites_of
from ...methods.spherical.triangles import triangles_of
from ...model.arrays import Array, Floats
from ...model.earth.sphere import unit_vectors
from ...model.errors import DataError
from ...model.notes import Note, Setting
from ...model.points import Points


def inside_hull(points: Points) -> Callable[[Floats], Array]:
    """A test of which positions (n, 3) lie within the points' hull. An empty hull raises `DataError`."""
    return _on_sphere(points) if points.space.on_sphere else _between_planes(sites_of(points))


def _between_planes(sites: Sites) -> Callable[[Floats], Array]:
    from scipy.spatial import ConvexHull, QhullError

    from ...spatial.regions import below_planes

    axes = sites.dimensions
    extents = np.array([np.ptp(column) or 1.0 for column in sites.xyz.T])
    try:
        equations = ConvexHull((sites.xyz / extents)[:, :axes]).equations
    except (QhullError, ValueError):
        shape = "a line" if axes == 2 else "a plane or a line"
        text = "The points lie on {shape}, so their hull is empty; mask by distance{fix:aside} instead."
        raise DataError(Note("empty-hull", text, shape=shape, fix=Setting("mask_distance", "auto"))) from None
    planes = np.zeros((len(equations), 4))
    planes[:, :axes] = equations[:, :axes] / extents[:axes]
    planes[:, 3] = equations[:, axes] - 1e-12 - sites.tolerance * np.abs(planes[:, :3]).sum(axis=1)
    return lambda xyz: below_planes(planes, sites.metric.apply(xyz))


def _on_sphere(points: Points) -> Callable[[Floats], Array]:
    """The whole sphere, unless the points fit into a hemisphere. In 3D, also between their lowest and top."""
    from ...spatial.regions import below_planes

    mesh = triangles_of(unit_vectors(*np.unique(points.xyz[:, :2], axis=0).T))
    if mesh is None:
        text = (
            "The points lie on a great circle, so their hull is empty; mask by distance{fix:aside} instead."
        )
        raise DataError(Note("empty-hull", text, fix=Setting("mask_distance", "auto")))
    cell, slot = np.nonzero(mesh.neighbours < 0)
    start, end = (mesh.vertices[mesh.corners[cell, (slot + step) % 3]] for step in (1, 2))
    outwards = np.cross(end - start, start)
    planes = np.column_stack([outwards, -1e-10 * np.linalg.norm(outwards, axis=1)])
    low, high = (points.bounds[0][2], points.bounds[1][2]) if points.dimensions == 3 else (-np.inf, np.inf)

    def inside(xyz: Floats) -> Array:
        return (
            below_planes(planes, unit_vectors(xyz[:, 0], xyz[:, 1]))
            & ~(xyz[:, 2] < low)
            & ~(xyz[:, 2] > high)
        )

    return inside
