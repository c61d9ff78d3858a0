"""The Delaunay triangles of points on the unit sphere, which are the faces of their convex hull."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats, Integers

#: A face that passes nearer than this to the centre is seen edge-on from there, and covers nothing.
EDGE_ON = 1e-12


class Triangles(NamedTuple):
    """They cover the whole sphere, or the points' hull if that fits into a hemisphere."""

    vertices: Floats
    #: Anticlockwise, seen from outside.
    corners: Integers
    #: Across from each corner; -1 beyond the hull.
    neighbours: Integers
    #: Of the circumcircles.
    centres: Floats


def triangles_of(vertices: Floats) -> Triangles | None:
    """None if the points are too few, or lie on one great circle."""
    from scipy.spatial import ConvexHull, QhullError

    try:
        # With the centre among the points, no face closes a cap of them from below.
        hull = ConvexHull(np.vstack([vertices, np.zeros(3)]))
    except QhullError:
        return None
    kept = (hull.equations[:, 3] < -EDGE_ON) & (hull.simplices < len(vertices)).all(axis=1)
    if not kept.any():
        return None
    corners = hull.simplices[kept].astype(np.int64)
    neighbours = np.where(kept, np.cumsum(kept) - 1, -1)[hull.neighbors[kept]].astype(np.int64)
    a, b, c = vertices[corners].swapaxes(0, 1)
    clockwise = (np.cross(b - a, c - a) * a).sum(axis=1) < 0
    corners[clockwise], neighbours[clockwise] = corners[clockwise, ::-1], neighbours[clockwise, ::-1]
    return Triangles(vertices, corners, neighbours, np.ascontiguousarray(hull.equations[kept, :3]))
