"""Step 1b: the constrained Delaunay triangulation of the border and the stations, and maps across it."""

from __future__ import annotations

import numpy as np
import pythoncdt as cdt

from ...model.arrays import Floats, Integers
from ...numerics.jit import kernel


def triangulate(border: Floats, stations: Floats) -> tuple[Floats, Integers]:
    """Vertices (the border's, the stations, then a few more) and anticlockwise triangles.

    An inner edge between two border points would collapse if both went to one side of the square, so
    each such edge gets a vertex in its middle.
    """
    vertices = np.vstack([border, stations])
    triangles = _constrained_delaunay(vertices, len(border))
    starts, ends = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    chord = (starts + 1 < ends) & (ends < len(border)) & (ends - starts < len(border) - 1)
    vertices = np.vstack([vertices, (vertices[starts[chord]] + vertices[ends[chord]]) / 2])
    return vertices, _constrained_delaunay(vertices, len(border))


def signed_areas(vertices: Floats, triangles: Integers) -> Floats:
    first, second = (vertices[triangles[:, corner]] - vertices[triangles[:, 0]] for corner in (1, 2))
    return (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2


def carry(positions: Floats, source: Floats, target: Floats, triangles: Integers) -> Floats:
    """Where positions among the `source` vertices go when the triangles move onto the `target` ones."""
    carried = np.empty((len(positions), 2))
    _carry(np.array(positions, order="C"), source[triangles], target[triangles], carried)
    return carried


def _constrained_delaunay(vertices: Floats, border_count: int) -> Integers:
    constrained = cdt.Triangulation(
        cdt.VertexInsertionOrder.AS_PROVIDED, cdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0
    )
    constrained.insert_vertices([cdt.V2d(x, y) for x, y in vertices])
    constrained.insert_edges([cdt.Edge(start, (start + 1) % border_count) for start in range(border_count)])
    constrained.erase_outer_triangles()
    return np.array([triangle.vertices for triangle in constrained.triangles_iter()], np.int64)


@kernel
def _carry(positions: Floats, source: Floats, target: Floats, carried: Floats) -> None:
    """Tries the last position's triangle first. On the rim, the triangle that is missed by least counts."""
    last = 0
    for i in range(len(positions)):
        first, best = last, -np.inf
        for turn in range(len(source)):
            t = first + turn - (len(source) if first + turn >= len(source) else 0)
            x, y = positions[i, 0] - source[t, 0, 0], positions[i, 1] - source[t, 0, 1]
            x1, y1 = source[t, 1, 0] - source[t, 0, 0], source[t, 1, 1] - source[t, 0, 1]
            x2, y2 = source[t, 2, 0] - source[t, 0, 0], source[t, 2, 1] - source[t, 0, 1]
            area = x1 * y2 - y1 * x2
            b, c = (x * y2 - y * x2) / area, (x1 * y - y1 * x) / area
            inside = min(b, c, 1 - b - c)
            if inside > best:
                best, last = inside, t
                for axis in range(2):
                    carried[i, axis] = (
                        (1 - b - c) * target[t, 0, axis] + b * target[t, 1, axis] + c * target[t, 2, axis]
                    )
                if inside >= 0:
                    break
