"""Sibson's weights in 3D for a vector of positions that lie close together.

Between drill holes a position removes hundreds of cells, and nearly the same ones as its neighbours. So one
pass over the union serves all, with a mask for each cell. The sums are those of `sibson`, without its exact
fallbacks: a position whose weights fail to reproduce it, or that is near the hull, is left for `sibson`.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Floats, Integers, Triple
from ...numerics.jit import kernel, routine
from ...numerics.simd import DOUBLE_WIDTH, Simd, aligned, load_block, store_block
from ...numerics.vectors import cross, dot, minus, plus_times, row_of
from ...spatial.tessellation import Tessellation, is_ghost
from ..triangulated.barycentric import INSIDE, snapped
from .sibson import FACETS, MOST_DRIFT, RIM

MOST_CELLS, FEWEST_POSITIONS = 8192, 256
#: A pass costs about as much as this many positions would alone.
FEWEST_SHARING = 2.5
#: After a batch that shared too little, this many are not tried.
SKIPPED = 7
#: Vectors of `Cavity.work`: the positions, four divisors, and the six sums.
POSITION, DIVISORS, SUMS, WORK = 0, 3, 7, 13
Vectors = tuple[Simd, Simd, Simd]


class Cavity(NamedTuple):
    """The cells that were looked at, from entry 1 on. Entry 0 stands for all others."""

    entry_of: Array
    cells: Array
    #: For each entry, 1 for the positions that remove it and else 0; and the same as bits.
    masks: Floats
    bits: Integers
    work: Floats


def settle_batches(
    tessellation: Tessellation,
    centres: Floats,
    values: Floats,
    scale: float,
    xyz: Floats,
    located: tuple[Floats, Integers, Array],
    stop: Array,
) -> Array:
    """Set the value of what positions it can, and return which those are."""
    room, settled = MOST_CELLS + 2 * DOUBLE_WIDTH, np.zeros(len(xyz), bool)
    if len(xyz) < FEWEST_POSITIONS:
        return settled
    entries = np.zeros(len(centres), np.int32), np.empty(room, np.int32)
    cavity = Cavity(*entries, aligned(room), np.zeros(room, np.int64), aligned(WORK))
    _settle(tessellation, centres, values, scale, xyz, *located, cavity, settled, stop)
    return settled


@kernel
def _settle(
    tessellation: Tessellation,
    centres: Floats,
    values: Floats,
    scale: float,
    xyz: Floats,
    out: Floats,
    found: Integers,
    places: Array,
    cavity: Cavity,
    settled: Array,
    stop: Array,
) -> None:
    work, resume = cavity.work, 0
    for first in range(0, len(xyz) - DOUBLE_WIDTH + 1, DOUBLE_WIDTH):
        inside, some = 0, first
        for i in range(first, first + DOUBLE_WIDTH):
            inside, some = inside + (places[i] == INSIDE), i if places[i] == INSIDE else some
        if inside <= FEWEST_SHARING or first < resume or stop[0]:
            continue
        count = 1
        for i in range(DOUBLE_WIDTH):
            row = first + i if places[first + i] == INSIDE else some
            work[i], work[DOUBLE_WIDTH + i], work[2 * DOUBLE_WIDTH + i] = snapped(xyz, row, scale)
            if not cavity.entry_of[found[row]]:
                cavity.entry_of[found[row]], cavity.cells[count] = count, found[row]
                count += 1
        count, sharing = _find_cavity(tessellation, centres, cavity, count)
        if sharing > FEWEST_SHARING:
            base = values[tessellation.cells[found[some], 0]]
            _add_facets(tessellation, centres, values, base, cavity, count)
            for i in range(DOUBLE_WIDTH):
                sums = work[SUMS * DOUBLE_WIDTH + i :: DOUBLE_WIDTH]
                drift = max(abs(sums[2]), abs(sums[3]), abs(sums[4]))
                if places[first + i] == INSIDE and drift < MOST_DRIFT * abs(sums[0]) and sums[5] < 1:
                    out[first + i], settled[first + i] = base + sums[1] / sums[0], True
        else:
            resume = first + (SKIPPED + 1) * DOUBLE_WIDTH
        for entry in range(1, count):
            cavity.entry_of[cavity.cells[entry]] = 0


@routine
def _positions(work: Floats) -> Vectors:
    return load_block(work, POSITION), load_block(work, POSITION + 1), load_block(work, POSITION + 2)


@routine
def _find_cavity(
    tessellation: Tessellation, centres: Floats, cavity: Cavity, count: int
) -> tuple[int, float]:
    """From the listed cells on. Returns the number of entries, and how many positions share a cell."""
    cells, masks, q = tessellation.cells, cavity.masks, _positions(cavity.work)
    entry = removed = removals = 0
    while entry + 1 < count:
        entry += 1
        cell, bits = cavity.cells[entry], 0
        offset = minus(q, row_of(tessellation.xyz, cells[cell, 0]))
        store_block(masks, entry, 2 * dot(offset, row_of(centres, cell)) - dot(offset, offset))
        for i in range(DOUBLE_WIDTH):
            at = np.uint64(entry * DOUBLE_WIDTH + i)
            removes = masks[at] > 0
            masks[at], bits, removals = removes, bits | removes << i, removals + removes
        cavity.bits[entry], removed = bits, removed + (bits > 0)
        if count > MOST_CELLS:
            return count, 0.0
        for slot in range(4 if bits else 0):
            other = tessellation.neighbours[cell, slot]
            if not cavity.entry_of[other] and not is_ghost(cells, other):
                cavity.entry_of[other], cavity.cells[count] = count, other
                count += 1
    return count, removals / max(removed, 1)


@routine
def _add_facets(
    tessellation: Tessellation, centres: Floats, values: Floats, base: float, cavity: Cavity, count: int
) -> None:
    """Set the sums: of the weights, of the values and the offsets times them, and of nearness to the hull."""
    points, cells, work, q = tessellation.xyz, tessellation.cells, cavity.work, _positions(cavity.work)
    total = rise = nearness = zero = q[0] * 0.0
    moment = zero, zero, zero
    for entry in range(1, count):
        cell, bits = cavity.cells[entry], cavity.bits[entry]
        for slot in range(4 if bits else 0):
            other = tessellation.neighbours[cell, slot]
            beyond = cavity.entry_of[other]
            if cavity.bits[beyond] and beyond < entry:
                continue
            u, v, w = cells[cell, FACETS[slot, 0]], cells[cell, FACETS[slot, 1]], cells[cell, FACETS[slot, 2]]
            pa, pb, pc = row_of(points, u), row_of(points, v), row_of(points, w)
            a, b, c, ab, bc, ca = (
                minus(pa, q),
                minus(pb, q),
                minus(pc, q),
                minus(pb, pa),
                minus(pc, pb),
                minus(pa, pc),
            )
            # The swallowed part of the Voronoi edge runs from `near` to `far`.
            here, there = load_block(cavity.masks, entry), load_block(cavity.masks, beyond)
            near = _times(here, _centre(tessellation, centres, cell, q))
            far = _times(there, _centre(tessellation, centres, other if beyond else cell, q))
            at_ab = at_bc = at_ca = zero
            if bits != cavity.bits[beyond]:
                # Where it leaves the new Voronoi cell, at the centre of the facet's sphere with the position.
                side, nab, nbc, nca = here - there, cross(a, ab), cross(b, bc), cross(c, ca)
                store_block(work, DIVISORS, 2 * dot(a, nbc))
                store_block(work, DIVISORS + 1, 2 * dot(nab, nab))
                store_block(work, DIVISORS + 2, 2 * dot(nbc, nbc))
                store_block(work, DIVISORS + 3, 2 * dot(nca, nca))
                _invert(work[DIVISORS * DOUBLE_WIDTH : SUMS * DOUBLE_WIDTH])
                new = plus_times(plus_times(_times(dot(a, a), nbc), dot(b, b), nca), dot(c, c), nab)
                new = _times(side * side * load_block(work, DIVISORS), new)
                near, far = plus_times(near, 1 - here, new), plus_times(far, 1 - there, new)
                at_ab = side * dot(new, nab) * (1 - dot(ab, ab) * dot(a, b) * load_block(work, DIVISORS + 1))
                at_bc = side * dot(new, nbc) * (1 - dot(bc, bc) * dot(b, c) * load_block(work, DIVISORS + 2))
                at_ca = side * dot(new, nca) * (1 - dot(ca, ca) * dot(c, a) * load_block(work, DIVISORS + 3))
                nearness = nearness + dot(new, new) * (4 * RIM * tessellation.slack / dot(ab, ab)) ** 2
            swept = cross(near, minus(far, near))
            at_ab = (at_ab + dot(swept, ab)) * (1 / dot(ab, ab))
            at_bc = (at_bc + dot(swept, bc)) * (1 / dot(bc, bc))
            at_ca = (at_ca + dot(swept, ca)) * (1 / dot(ca, ca))
            at_a = at_ab * dot(b, ab) - at_ca * dot(c, ca)
            at_b = at_bc * dot(c, bc) - at_ab * dot(a, ab)
            at_c = at_ca * dot(a, ca) - at_bc * dot(b, bc)
            total = total + (at_a + at_b + at_c)
            rise = rise + at_a * (values[u] - base) + at_b * (values[v] - base) + at_c * (values[w] - base)
            moment = plus_times(plus_times(plus_times(moment, at_a, a), at_b, b), at_c, c)
    for row, sums in enumerate((total, rise, moment[0], moment[1], moment[2], nearness)):
        store_block(work, SUMS + row, sums)


@routine
def _centre(tessellation: Tessellation, centres: Floats, cell: int, q: Vectors) -> Vectors:
    (x, y, z), centre = minus(row_of(tessellation.xyz, tessellation.cells[cell, 0]), q), row_of(centres, cell)
    return x + centre[0], y + centre[1], z + centre[2]


@routine
def _times(factor: Simd, a: Vectors | Triple) -> Vectors:
    return factor * a[0], factor * a[1], factor * a[2]


@routine
def _invert(numbers: Floats) -> None:
    """A zero stays, so that it spoils nothing where it is masked."""
    for i in range(len(numbers)):
        numbers[i] = 1 / numbers[i] if numbers[i] else 0.0
