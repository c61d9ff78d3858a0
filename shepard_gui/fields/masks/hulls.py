"""The convex hull of points on the sphere, which great circles bound."""

from __future__ import annotations

import numpy as np

from ...methods.spherical.triangles import triangles_of
from ...model.arrays import Array, Floats
from ...model.earth.sphere import unit_vectors
from ...model.errors import DataError
from ...model.notes import Note, Setting
from ...model.points import Points
from .regions import Region


def inside_spherical_hull(points: Points) -> Region:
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
