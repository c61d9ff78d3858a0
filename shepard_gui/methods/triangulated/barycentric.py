"""Barycentric interpolation. Values are in the order of the tessellation's vertices."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Floats, Integers, Triple
from ...numerics.jit import kernel, routine
from ...numerics.vectors import largest, minus
from ...spatial.predicates import barycentric
from ...spatial.tessellation import Tessellation, corners_of, inwards, is_ghost, locate, thickness

#: Where a position lies. On the rim, it is within rounding of the hull or in a cell no thicker than rounding.
OUTSIDE, ON_VERTEX, ON_RIM, INSIDE = range(4)


@routine
def snapped(xyz: Floats, row: int, scale: float) -> Triple:
    return np.rint(xyz[row, 0] * scale), np.rint(xyz[row, 1] * scale), np.rint(xyz[row, 2] * scale)


@kernel
def barycentric_values(
    tessellation: Tessellation,
    values: Floats,
    scale: float,
    xyz: Floats,
    out: Floats,
    found: Integers,
    places: Array,
) -> None:
    """Each position's value, its cell and its place.

    Rounding dents a flat side of the hull, and the dents get covered with slivers between far-apart points.
    So a position on the rim takes its cell from a hair further in.
    """
    points, cells, neighbours, slack = (
        tessellation.xyz,
        tessellation.cells,
        tessellation.neighbours,
        tessellation.slack,
    )
    flat, cell = cells.shape[1] == 3, 0
    for i in range(len(xyz)):
        q = snapped(xyz, i, scale)
        out[i], places[i] = np.nan, OUTSIDE
        if not largest(q) < 2.0**52:
            continue
        for attempt in range(2):
            probe = inwards(q, tessellation.middle, slack / tessellation.depth) if attempt else q
            cell, weights = locate(points, cells, neighbours, cell, probe)
            if is_ghost(cells, cell):
                continue
            corners, found[i], gap = corners_of(points, cells, cell), cell, slack
            height, (u, v, w, x) = thickness(corners, weights, flat), weights
            if height < 1e3 * slack or max(u, v, w, x) > 0.9 * (u + v + w + x):
                for slot in range(cells.shape[1]):
                    if largest(minus(corners[slot], q)) <= gap:
                        gap = largest(minus(corners[slot], q))
                        out[i], places[i] = values[cells[cell, slot]], ON_VERTEX
                if places[i] == ON_VERTEX:
                    break
            if attempt and height > 1e3 * largest(minus(probe, q)):
                u, v, w, x = barycentric(corners, q, flat)
            base = values[cells[cell, 0]]
            rise = v * (values[cells[cell, 1]] - base) + w * (values[cells[cell, 2]] - base)
            out[i] = base + (rise + x * (values[cells[cell, -1]] - base)) / (u + v + w + x)
            places[i] = ON_RIM if attempt or height <= slack else INSIDE
            if places[i] == INSIDE:
                break
