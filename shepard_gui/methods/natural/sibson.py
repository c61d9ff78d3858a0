"""Sibson's weights, from the cells that inserting a position would remove.

Everything is measured from the position. The volume taken from a point is a sum of pyramids, with their apex
halfway to that point and the swallowed parts of its Voronoi facets as bases. Each swallowed Voronoi edge
adds its own share to those facets' areas, so no polygon is ever assembled.
"""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Floats, Triple
from ...numerics.jit import routine
from ...numerics.vectors import cross, dot, largest, minus, plus_times, row_of
from ...spatial.predicates import in_sphere, sphere_centre
from ...spatial.tessellation import Tessellation, corners_of, is_ghost, slot_of

UNSEEN, REMOVED, KEPT = range(3)
#: Within this many slacks of the hull, a position counts as on it.
RIM = 32
#: How far weights may misplace a position, in tessellation units: 3e-11 of the data's half-width, or less.
MOST_DRIFT = 2.0**15
#: The facet opposite each corner of a tetrahedron, anticlockwise from outside.
FACETS = np.array([[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]])
#: Total weight, weighted value, and weighted position.
Sums = tuple[float, float, Triple]


@routine
def sibson(
    tessellation: Tessellation,
    centres: Floats,
    values: Floats,
    start: int,
    q: Triple,
    own: int,
    marks: Array,
    cavity: Array,
) -> Triple:
    """The value at `q` in the cell `start`, its drift, and the weight of points not in the cell `own`.

    Exact weights average the points to `q`; the drift is by how much these miss it. It is infinite or NaN on
    the hull, and so near it that the rounding of the points would decide the weights. `own` may be −1.
    """
    points, cells, neighbours = tessellation.xyz, tessellation.cells, tessellation.neighbours
    removed = _find_cavity(points, cells, neighbours, centres, start, q, marks, cavity)
    base, sums = values[cells[start, 0]], (0.0, 0.0, (0.0, 0.0, 0.0))
    on_hull, foreign = False, 0.0
    for i in range(removed):
        cell = cavity[i]
        near = plus_times(minus(row_of(points, cells[cell, 0]), q), 1.0, row_of(centres, cell))
        for slot in range(cells.shape[1]):
            other = neighbours[cell, slot]
            inner = marks[other] == REMOVED
            if inner and other < cell:
                continue
            if cells.shape[1] == 4:
                u, v, w = (
                    cells[cell, FACETS[slot, 0]],
                    cells[cell, FACETS[slot, 1]],
                    cells[cell, FACETS[slot, 2]],
                )
            else:
                u = w = cells[cell, (slot + 1) % 3]
                v = cells[cell, (slot + 2) % 3]
            a, b, c = minus(row_of(points, u), q), minus(row_of(points, v), q), minus(row_of(points, w), q)
            if inner:
                far = plus_times(minus(row_of(points, cells[other, 0]), q), 1.0, row_of(centres, other))
            else:
                far = sphere_centre(a, b, c if cells.shape[1] == 4 else (0.0, 0.0, 1.0))
                # The new cell reaches out as far as the square of its width over the distance to the hull.
                on_hull |= largest(far) * RIM * tessellation.slack > max(dot(a, a), dot(b, b), dot(c, c))
            if cells.shape[1] == 4:
                at_a, at_b, at_c = _volumes(a, b, c, near, far, inner)
            else:
                at_a, at_b = _split(a, b, cross(minus(far, near), minus(b, a))[2])
                at_c = 0.0
            sums = _added(sums, at_a, values[u] - base, a)
            sums = _added(sums, at_b, values[v] - base, b)
            sums = _added(sums, at_c, values[w] - base, c)
            if own >= 0:
                for vertex, weight in ((u, at_a), (v, at_b), (w, at_c)):
                    foreign += weight * (slot_of(cells, own, vertex) < 0)
    for i in range(removed):
        marks[cavity[i]] = UNSEEN
        for slot in range(cells.shape[1]):
            marks[neighbours[cavity[i], slot]] = UNSEEN
    total, rise, moment = sums
    return base + rise / total, np.inf if on_hull else largest(moment) / abs(total), foreign / total


@routine
def _find_cavity(
    points: Floats,
    cells: Array,
    neighbours: Array,
    centres: Floats,
    start: int,
    q: Triple,
    marks: Array,
    cavity: Array,
) -> int:
    """List the cells whose sphere holds `q`. Returns their number."""
    cavity[0], marks[start] = start, REMOVED
    removed, visited = 1, 0
    while visited < removed:
        for slot in range(cells.shape[1]):
            other = neighbours[cavity[visited], slot]
            if marks[other] != UNSEEN or is_ghost(cells, other):
                continue
            offset, centre = minus(q, row_of(points, cells[other, 0])), row_of(centres, other)
            side = 2 * dot(offset, centre) - dot(offset, offset)
            if abs(side) <= 1e-9 * largest(offset) * largest(centre):
                side = in_sphere(corners_of(points, cells, other), q)
            marks[other], cavity[removed] = REMOVED if side > 0 else KEPT, other
            removed += side > 0
        visited += 1
    return removed


@routine
def _added(sums: Sums, weight: float, value: float, position: Triple) -> Sums:
    return sums[0] + weight, sums[1] + weight * value, plus_times(sums[2], weight, position)


@routine
def _split(a: Triple, b: Triple, area: float) -> tuple[float, float]:
    """The pyramids on both sides of the bisector of a and b. `area` is the base's, times their distance."""
    edge = minus(b, a)
    share = area / dot(edge, edge)
    return share * dot(b, edge), -share * dot(a, edge)


@routine
def _closing(a: Triple, b: Triple, far: Triple) -> float:
    """The area's share along the new Voronoi edge, from `far` to where that meets the plane of 0, a and b."""
    edge = minus(b, a)
    normal = cross(a if dot(a, a) < dot(b, b) else b, edge)
    return dot(far, normal) * (1 - dot(edge, edge) * dot(a, b) / (2 * dot(normal, normal)))


@routine
def _volumes(a: Triple, b: Triple, c: Triple, near: Triple, far: Triple, inner: bool) -> Triple:
    """What the Voronoi edge from `near` to `far`, through the facet a b c, adds to each corner's volume."""
    swept = cross(near, minus(far, near))
    ab, bc, ca = dot(swept, minus(b, a)), dot(swept, minus(c, b)), dot(swept, minus(a, c))
    if not inner:
        ab, bc, ca = ab + _closing(a, b, far), bc + _closing(b, c, far), ca + _closing(c, a, far)
    (a1, b1), (b2, c1), (c2, a2) = _split(a, b, ab), _split(b, c, bc), _split(c, a, ca)
    return a1 + a2, b1 + b2, c1 + c2
