"""A triangulation in flat arrays, and how to find a position in it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..model.arrays import Array, Floats, Triple
from ..numerics.jit import kernel, routine
from ..numerics.vectors import dot, largest, minus, plus_times, row_of
from .predicates import Corners, above, barycentric, sphere_centre

#: The vertex at infinity. Each facet of the hull forms a ghost cell with it, so every cell has neighbours.
GHOST = -1
NEARBY_STEPS = 24
Weights = tuple[float, float, float, float]


class Tessellation(NamedTuple):
    """Triangles or tetrahedra, all positively oriented."""

    #: Whole numbers up to 2⁵², so that differences are exact.
    xyz: Floats
    #: Each cell's three or four vertices, as int32.
    cells: Array
    #: The cell opposite each vertex.
    neighbours: Array
    #: Positions closer than this are the same.
    slack: float
    #: A position deep inside the hull, and at least how deep.
    middle: Triple
    depth: float


@routine
def slot_of(table: Array, row: int, entry: int) -> int:
    """The column that holds the entry, or −1."""
    last = table.shape[1] - 1
    found = last if table[row, last] == entry else -1
    for slot in range(3):
        found = slot if table[row, slot] == entry else found
    return found


@routine
def is_ghost(cells: Array, cell: int | np.uint64) -> bool:
    """Whether the cell has the vertex at infinity, and so lies outside the hull."""
    return (cells[cell, 0] | cells[cell, 1] | cells[cell, 2] | cells[cell, cells.shape[1] - 1]) < 0


@routine
def corners_of(xyz: Floats, cells: Array, cell: int) -> Corners:
    """The positions of a cell's four corners; a triangle's fourth lies above its first."""
    a, last = row_of(xyz, cells[cell, 0]), row_of(xyz, cells[cell, cells.shape[1] - 1])
    b, c = row_of(xyz, cells[cell, 1]), row_of(xyz, cells[cell, 2])
    return a, b, c, last if cells.shape[1] == 4 else above(a)


@routine
def walk(
    xyz: Floats, cells: Array, neighbours: Array, cell: int, q: Triple, steps: int
) -> tuple[int, Weights]:
    """From a real cell to the one that holds `q`, or a ghost that sees it; and the last real cell's weights.

    It cannot circle in a Delaunay triangulation. After that many steps it gives up and returns −1.
    """
    while True:
        weights = barycentric(corners_of(xyz, cells, cell), q, cells.shape[1] == 3)
        u, v, w, x = weights
        lowest = min(u, v, w, x)
        if lowest >= 0:
            return cell, weights
        # Arithmetic, since a branch here would be mispredicted half the time.
        cell = neighbours[cell, (u != lowest) * (1 + (v != lowest) * (1 + (w != lowest)))]
        if is_ghost(cells, cell):
            return cell, weights
        steps -= 1
        if steps == 0:
            return -1, weights


@routine
def real_cell(cells: Array, neighbours: Array, cell: int) -> int:
    """The cell itself, or for a ghost the one across the hull."""
    slot = slot_of(cells, cell, GHOST)
    return cell if slot < 0 else neighbours[cell, slot]


@routine
def locate(xyz: Floats, cells: Array, neighbours: Array, hint: int, q: Triple) -> tuple[int, Weights]:
    """Like `walk`, from any cell; if that proves far off, from the nearest of a sample."""
    start, steps = real_cell(cells, neighbours, hint), NEARBY_STEPS
    while True:
        cell, weights = walk(xyz, cells, neighbours, start, q, steps)
        if cell >= 0:
            return cell, weights
        start, steps = real_cell(cells, neighbours, _nearest_sampled(xyz, cells, hint, q)), -1


@routine
def _nearest_sampled(xyz: Floats, cells: Array, best: int, q: Triple) -> int:
    offset = minus(row_of(xyz, max(cells[best, 0], cells[best, 1])), q)
    least = dot(offset, offset)
    for cell in range(0, len(cells), 1 + int(len(cells) ** 0.6)):
        offset = minus(row_of(xyz, max(cells[cell, 0], cells[cell, 1])), q)
        if dot(offset, offset) < least:
            best, least = cell, dot(offset, offset)
    return best


@routine
def inwards(q: Triple, middle: Triple, share: float) -> Triple:
    """The integer position that share of the way to the middle."""
    x, y, z = plus_times(q, share, minus(middle, q))
    return np.rint(x), np.rint(y), np.rint(z)


@routine
def thickness(corners: Corners, weights: Weights, flat: bool) -> float:
    """About the cell's least height, or less."""
    a, b, c, d = corners
    side = max(largest(minus(b, a)), largest(minus(c, a)), largest(minus(d, a)))
    return (weights[0] + weights[1] + weights[2] + weights[3]) / (side if flat else side * side)


def sphere_centres(tessellation: Tessellation) -> Floats:
    """Each real cell's circumcentre, from its first vertex: the vertices of the Voronoi diagram."""
    centres = np.zeros((len(tessellation.cells), 3))
    _fill_centres(tessellation.xyz, tessellation.cells, centres)
    return centres


@kernel
def _fill_centres(xyz: Floats, cells: Array, centres: Floats) -> None:
    for cell in range(len(cells)):
        if not is_ghost(cells, cell):
            a, b, c, d = corners_of(xyz, cells, cell)
            x, y, z = sphere_centre(minus(b, a), minus(c, a), minus(d, a))
            centres[cell, 0], centres[cell, 1], centres[cell, 2] = x, y, z
