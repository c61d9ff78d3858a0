"""Fills a 3D grid cell by cell, which beats looking for each node's cell where cells hold several nodes."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...model.arrays import Array, Counts, Floats, Singles
from ...model.field import Bricks, Lattice
from ...model.task import Task
from ...numerics.jit import kernel, routine
from ...numerics.vectors import cross, dot, largest, minus, plus_times
from ...spatial.tessellation import corners_of, is_ghost
from ..morton import node_positions
from .triangulation import Triangulation

BRICK = (128, 128, 16)
#: The time to find one node's cell, and to set up one cell, in rows of nodes rasterized.
SEARCH_COST, CELL_COST = 12, 10
#: Cells thinner than this, in grid steps, lose their weights to rounding. Their nodes are searched for.
THINNEST = 1e-4
#: So that rounding seldom drops a node on the facet between two cells.
OVERLAP = 1e-12


def rasterized_bricks(
    triangulation: Triangulation,
    values: Floats,
    lattice: Lattice,
    task: Task,
    search: Callable[[Floats], Floats],
) -> Bricks | None:
    """None where rasterizing would be slower. `search` gives the values of the nodes that no cell covers."""
    tessellation, lengths = triangulation.tessellation, np.linalg.norm(lattice.steps, axis=1)
    budget = SEARCH_COST * np.prod(lattice.counts, dtype=float) - CELL_COST * len(tessellation.cells)
    if (
        budget < 0
        or tessellation.cells.shape[1] == 3
        or 1e3 * tessellation.slack / triangulation.scale > THINNEST * lengths.min()
    ):
        return None
    offsets, inverse = tessellation.xyz / triangulation.scale - lattice.origin, np.linalg.inv(lattice.steps)
    ijk = np.ascontiguousarray(np.einsum("na,ab->nb", offsets, inverse))
    spans = np.empty((6, len(tessellation.cells)), np.int32)
    if _find_spans(ijk, tessellation.cells, lattice.counts, spans) > budget:
        return None

    def fill(start: Counts, out: Singles) -> None:
        out.fill(np.nan)
        _rasterize(ijk, tessellation.cells, values, spans, start, out, task.stop)
        missed = np.flatnonzero(np.isnan(out))
        for first in range(0, len(missed), 2**14):
            if task.stop[0]:
                return
            some = missed[first : first + 2**14]
            nodes = np.column_stack(np.unravel_index(some, out.shape)[::-1]).astype(np.int32)
            out.reshape(-1)[some] = search(node_positions(lattice, start, nodes))

    return Bricks(BRICK, fill)


@kernel
def _find_spans(ijk: Floats, cells: Array, counts: Counts, spans: Array) -> float:
    """The first node and the one past the last in each cell's box, by axis. Returns the boxes' rows."""
    rows = 0.0
    for cell in range(len(cells)):
        for axis in range(3):
            low, high = np.inf, -np.inf
            for slot in range(0 if is_ghost(cells, cell) else 4):
                low, high = min(low, ijk[cells[cell, slot], axis]), max(high, ijk[cells[cell, slot], axis])
            spans[axis, cell] = min(max(np.ceil(low - OVERLAP), 0.0), counts[axis])
            spans[3 + axis, cell] = min(max(np.floor(high + OVERLAP) + 1, spans[axis, cell]), counts[axis])
        rows += float(spans[4, cell] - spans[1, cell]) * (spans[5, cell] - spans[2, cell])
    return rows


@kernel
def _rasterize(
    ijk: Floats, cells: Array, values: Floats, spans: Array, start: Counts, out: Singles, stop: Array
) -> None:
    (x0, y0, z0), (nz, ny, nx) = start, out.shape
    for cell in range(len(cells)):
        k0, k1 = max(spans[2, cell], z0), min(spans[5, cell], z0 + nz)
        j0, j1 = max(spans[1, cell], y0), min(spans[4, cell], y0 + ny)
        i0, i1 = max(spans[0, cell], x0), min(spans[3, cell], x0 + nx)
        if (k0 >= k1) | (j0 >= j1) | (i0 >= i1) or stop[0]:
            continue
        a, b, c, d = corners_of(ijk, cells, cell)
        b, c, d = minus(b, a), minus(c, a), minus(d, a)
        # The gradients of the four weights, and of the value.
        inverse, zero = 1 / dot(b, cross(c, d)), (0.0, 0.0, 0.0)
        v, w = plus_times(zero, inverse, cross(c, d)), plus_times(zero, inverse, cross(d, b))
        x = plus_times(zero, inverse, cross(b, c))
        u = minus(minus(minus(zero, v), w), x)
        if not largest(u) + largest(v) + largest(w) + largest(x) < 1 / THINNEST:
            continue
        base = values[cells[cell, 0]]
        slope = plus_times(zero, values[cells[cell, 1]] - base, v)
        slope = plus_times(
            plus_times(slope, values[cells[cell, 2]] - base, w), values[cells[cell, 3]] - base, x
        )
        runs = 1 / u[0], 1 / v[0], 1 / w[0], 1 / x[0]
        for k in range(k0, k1):
            for j in range(j0, j1):
                offset = (i0 - a[0], j - a[1], k - a[2])
                span = _clipped((0.0, i1 - i0 - 1.0), 1 + dot(u, offset), runs[0])
                span = _clipped(_clipped(span, dot(v, offset), runs[1]), dot(w, offset), runs[2])
                low, high = _clipped(span, dot(x, offset), runs[3])
                if low <= high:
                    value, row = base + dot(slope, offset), out[k - z0, j - y0, i0 - x0 :]
                    for i in range(int(np.ceil(low)), int(high) + 1):
                        row[np.uint64(i)] = value + i * slope[0]


@routine
def _clipped(span: tuple[float, float], weight: float, run: float) -> tuple[float, float]:
    """The part of a row where a weight, which grows by 1 over each `run` nodes, is not negative."""
    zero_at = -(weight + OVERLAP) * run
    return max(span[0], zero_at if run > 0 else 0.0), min(span[1], np.inf if run > 0 else zero_at)
