"""Which of the support's few hundred clumps are Delaunay neighbours, and which of its cells are connected.

Every first picture needs both. Importing SciPy for them takes twenty times as long as the whole support,
and the exact triangulation of `spatial` would add half to a first run's compiling.
"""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...numerics.jit import kernel
from ...numerics.vectors import cross, dot, minus, plus_times, row_of

#: The first cell's corners lie this many times farther out than the points.
ENCLOSING = 1e4
#: Twice what 400 points on two skew lines make, which is the worst case.
CELLS_PER_POINT = 200
_CORNERS = {
    2: [(0, 0, 0), (0, 1, 0), (-1, -1, 0), (1, -1, 0)],
    3: [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)],
}


def delaunay_neighbours(xyz: Floats) -> Array:
    """Whether each pair of points (n, 2 or 3) shares an edge. They are centred, and in general position."""
    count, dimensions = xyz.shape
    vertices = np.zeros((count + 4, 3))
    vertices[:4] = np.multiply(_CORNERS[dimensions], ENCLOSING * np.abs(xyz).max())
    vertices[4:, :dimensions] = xyz
    room = CELLS_PER_POINT * len(vertices)
    cells, joined = np.empty((room, 4), np.int64), np.zeros((len(vertices),) * 2, bool)
    cells = cells[
        : _triangulate(
            vertices, 3 - dimensions, cells, np.empty((6, room)), np.empty((2, 4 * room), np.int64)
        )
    ]
    joined[cells[:, :, None], cells[:, None]] = True
    np.fill_diagonal(joined, False)
    return joined[4:, 4:]


@kernel
def _triangulate(vertices: Floats, first: int, cells: Integers, spheres: Floats, lists: Integers) -> int:
    """Bowyer and Watson's method; returns the number of cells. A triangle has its corners from `first` on.

    Corners are in rising order. A sphere is its newest corner, and the diameter from there.
    """
    facets, removed, count = lists[0], lists[1], 0
    facets[0], found = 1 << 16 | 2, 1
    for vertex in range(3, len(vertices)):
        q = row_of(vertices, vertex)
        for cell in range(count):
            x, y, z = q[0] - spheres[0, cell], q[1] - spheres[1, cell], q[2] - spheres[2, cell]
            power = x * (x - spheres[3, cell]) + y * (y - spheres[4, cell]) + z * (z - spheres[5, cell])
            removed[cell] = power < 0
        for cell in range(count - 1, -1, -1):
            if removed[cell]:
                for slot in range(first, 4):
                    facet = 0
                    for other in range(4):
                        facet = facet if other == slot else facet << 16 | cells[cell, other]
                    facets[found], at = facet, 0
                    while facets[at] != facet:
                        at += 1
                    if at == found:
                        found += 1
                    else:  # It lies between two removed cells.
                        found -= 1
                        facets[at] = facets[found]
                count -= 1
                for slot in range(4):
                    cells[cell, slot] = cells[count, slot]
                for row in range(6):
                    spheres[row, cell] = spheres[row, count]
        for at in range(min(found, len(cells) - count)):
            u, v, w = facets[at] >> 32, facets[at] >> 16 & 0xFFFF, facets[at] & 0xFFFF
            a = (0.0, 0.0, 1.0) if first else minus(row_of(vertices, u), q)
            b, c = minus(row_of(vertices, v), q), minus(row_of(vertices, w), q)
            across = plus_times(plus_times((0.0, 0.0, 0.0), dot(a, a), cross(b, c)), dot(b, b), cross(c, a))
            across, volume = plus_times(across, dot(c, c), cross(a, b)), dot(a, cross(b, c))
            for axis in range(3):
                spheres[axis, count], spheres[3 + axis, count] = q[axis], across[axis] / volume
            cells[count, 0], cells[count, 1], cells[count, 2], cells[count, 3] = u, v, w, vertex
            count += 1
        found = 0
    return count


def connected_parts(cells: Array) -> tuple[Array, int]:
    """Numbers from 1 for the true cells that are joined by their faces, 0 for the others; and how many."""
    parts = -np.pad(cells, 1).astype(np.int32)
    steps = np.array(parts.strides) // parts.itemsize
    count = _number_parts(parts.ravel(), np.append(steps, -steps), np.empty(parts.size, np.int64))
    return parts[(slice(1, -1),) * parts.ndim], count


@kernel
def _number_parts(parts: Array, steps: Integers, pending: Integers) -> int:
    count = 0
    for seed in range(len(parts)):
        if parts[seed] < 0:
            count += 1
            parts[seed], pending[0], top = count, seed, 1
            while top:
                top -= 1
                cell = pending[top]
                for step in steps:
                    if parts[cell + step] < 0:
                        parts[cell + step], pending[top] = count, cell + step
                        top += 1
    return count
