"""Sibson's weights in 3D for a vector of positions that lie close together.

Between drill holes a position removes hundreds of cells, and nearly the same ones as its neighbours. So one
pass over the union serves all, with a mask for each cell. A point loses what its Voronoi cell had in the
removed cells, which is known beforehand, less what it has in the new ones. There are no exact fallbacks:
a position whose weights fail to reproduce it, or that is near the hull, is left for `sibson`.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Floats, Integers, Triple
from ...numerics.jit import kernel, routine
from ...numerics.simd import DOUBLE_WIDTH, Simd, aligned, load_block, store_block
from ...numerics.simd_double import positives, quotient
from ...numerics.vectors import cross, dot, minus, plus_times, row_of
from ...spatial.tessellation import Tessellation, is_ghost
from ..triangulated.barycentric import INSIDE, snapped
from .sibson import FACETS, MOST_DRIFT, RIM

MOST_CELLS = 8192
#: A pass costs about as much as this many positions would alone.
FEWEST_SHARING = 2.5
#: After a batch that shared too little, this many are not tried.
SKIPPED = 7
#: Vectors of `Cavity.work`: the positions, and the six sums.
POSITION, SUMS, WORK = 0, 3, 9
Vectors = tuple[Simd, Simd, Simd]


class Cavity(NamedTuple):
    """The cells that were looked at, from entry 1 on. Entry 0 stands for all others."""

    entry_of: Array
    cells: Array
    #: For each entry, 1 for the positions that remove it and else 0; and the same as bits.
    masks: Floats
    bits: Integers
    work: Floats


def corner_volumes(tessellation: Tessellation, centres: Floats) -> Floats:
    """For each cell, 24 times the signed volume that the Voronoi cell of each corner has in it."""
    volumes = np.zeros((len(centres), 4))
    _fill_volumes(tessellation, centres, volumes)
    return volumes


@kernel
def _fill_volumes(tessellation: Tessellation, centres: Floats, volumes: Floats) -> None:
    points, cells = tessellation.xyz, tessellation.cells
    for cell in range(len(cells)):
        for slot in range(0 if is_ghost(cells, cell) else 4):
            u, v, w = _facet(cells, cell, slot)
            a, b, c = row_of(points, u), row_of(points, v), row_of(points, w)
            normal, _, (ab, bc, ca) = _triangle(minus(b, a), minus(c, b), minus(a, c))
            height = dot(minus(minus(a, row_of(points, cells[cell, 0])), row_of(centres, cell)), normal)
            for corner, area in enumerate((ab + ca, bc + ab, ca + bc)):
                volumes[cell, FACETS[slot, corner]] += height * area


def settle_batches(
    tessellation: Tessellation,
    centres: Floats,
    values: Floats,
    scale: float,
    xyz: Floats,
    volumes: Floats,
    located: tuple[Floats, Integers, Array],
    stop: Array,
) -> Array:
    """Set the value of what positions it can, and return which those are."""
    room, settled = MOST_CELLS + 2 * DOUBLE_WIDTH, np.zeros(len(xyz), bool)
    entries = np.zeros(len(centres), np.int32), np.empty(room, np.int32)
    cavity = Cavity(*entries, aligned(room), np.zeros(room, np.int64), aligned(WORK))
    _settle(tessellation, centres, volumes, values, scale, xyz, *located, cavity, settled, stop)
    return settled


@kernel
def _settle(
    tessellation: Tessellation,
    centres: Floats,
    volumes: Floats,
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
            _add_cells(tessellation, volumes, values, base, cavity, count)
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
    entry, removed, removals = 0, 0, q[0] * 0.0
    while entry + 1 < count:
        entry += 1
        cell = np.uint64(cavity.cells[entry])
        offset = minus(q, row_of(tessellation.xyz, cells[cell, 0]))
        mask, bits = positives(2 * dot(offset, row_of(centres, cell)) - dot(offset, offset))
        store_block(masks, entry, mask)
        cavity.bits[entry], removed, removals = bits, removed + (bits > 0), removals + mask
        if count > MOST_CELLS:
            return count, 0.0
        for slot in range(4 if bits else 0):
            other = np.uint64(tessellation.neighbours[cell, slot])
            if not cavity.entry_of[other] and not is_ghost(cells, other):
                cavity.entry_of[other], cavity.cells[count] = count, other
                count += 1
    store_block(cavity.work, SUMS, removals)
    sharing = 0.0
    for i in range(DOUBLE_WIDTH):
        sharing += cavity.work[SUMS * DOUBLE_WIDTH + i]
    return count, sharing / max(removed, 1)


@routine
def _add_cells(
    tessellation: Tessellation, volumes: Floats, values: Floats, base: float, cavity: Cavity, count: int
) -> None:
    """Set the sums: of the weights, of the values and the offsets times them, and of nearness to the hull."""
    points, cells, work, q = tessellation.xyz, tessellation.cells, cavity.work, _positions(cavity.work)
    total = rise = nearness = zero = q[0] * 0.0
    moment = zero, zero, zero
    for entry in range(1, count):
        cell, bits = np.uint64(cavity.cells[entry]), cavity.bits[entry]
        if not bits:
            continue
        here, first = load_block(cavity.masks, entry), row_of(points, cells[cell, 0])
        whole, weighted, around = 0.0, 0.0, (0.0, 0.0, 0.0)
        for slot in range(4):
            corner, volume = np.uint64(cells[cell, slot]), volumes[cell, slot]
            whole, weighted = whole + volume, weighted + volume * (values[corner] - base)
            around = plus_times(around, volume, minus(row_of(points, corner), first))
        total, rise = total + here * whole, rise + here * weighted
        moment = plus_times(moment, here, plus_times(around, whole, minus(first, q)))
        for slot in range(4):
            beyond = np.uint64(cavity.entry_of[np.uint64(tessellation.neighbours[cell, slot])])
            if cavity.bits[beyond] == bits or (cavity.bits[beyond] and beyond < entry):
                continue
            # A position that removes the cell on one side alone makes a new cell with this facet.
            side, (u, v, w) = here - load_block(cavity.masks, beyond), _facet(cells, cell, slot)
            pa, pb, pc = row_of(points, u), row_of(points, v), row_of(points, w)
            a, ab, bc, ca = minus(pa, q), minus(pb, pa), minus(pc, pb), minus(pa, pc)
            normal, normal2, (area_ab, area_bc, area_ca) = _triangle(ab, bc, ca)
            ab2, bc2, ca2 = dot(ab, ab), dot(bc, bc), dot(ca, ca)
            # The position over the facet: its height, and how far it is within each edge.
            height, in_ab, in_ca = dot(a, normal), dot(a, cross(ab, normal)), dot(a, cross(ca, normal))
            in_bc = normal2 - in_ab - in_ca
            # Products of the corners, as seen from the position.
            a_a, a_ab, a_ca = dot(a, a), dot(a, ab), dot(a, ca)
            a_b, c_a = a_a + a_ab, a_a - a_ca
            b_b, c_c, b_c = a_b + a_ab + ab2, c_a - a_ca + ca2, a_b - a_ca - dot(ab, ca)
            # The new cell's centre lies half this many normals from the facet's.
            cotangent = area_ab / ab2
            lift = quotient(side * (cotangent * in_ab - a_b), height)
            seen = side * height, height * height, lift
            a1, b1 = _pyramids(seen, in_ab, area_ab, ab2, a_a, a_b, b_b)
            b2, c1 = _pyramids(seen, in_bc, area_bc, bc2, b_b, b_c, c_c)
            c2, a2 = _pyramids(seen, in_ca, area_ca, ca2, c_c, c_a, a_a)
            at_a, at_b, at_c = (a1 + a2) * (normal2 / 2), (b1 + b2) * (normal2 / 2), (c1 + c2) * (normal2 / 2)
            at_all = at_a + at_b + at_c
            total = total - at_all
            rise = rise - at_a * (values[u] - base) - at_b * (values[v] - base) - at_c * (values[w] - base)
            moment = plus_times(minus(moment, plus_times(_times(at_all, a), at_b, ab)), at_c, ca)
            diameter2 = lift * lift * normal2 + side * side * (ab2 + cotangent * area_ab * normal2)
            nearness = nearness + diameter2 * (2 * RIM * tessellation.slack / ab2) ** 2
    for row, sums in enumerate((total, rise, moment[0], moment[1], moment[2], nearness)):
        store_block(work, SUMS + row, sums)


@routine
def _facet(cells: Array, cell: int | np.uint64, slot: int) -> tuple[np.uint64, np.uint64, np.uint64]:
    u, v, w = np.uint64(FACETS[slot, 0]), np.uint64(FACETS[slot, 1]), np.uint64(FACETS[slot, 2])
    return np.uint64(cells[cell, u]), np.uint64(cells[cell, v]), np.uint64(cells[cell, w])


@routine
def _triangle(ab: Triple, bc: Triple, ca: Triple) -> tuple[Triple, float, Triple]:
    """The normal and its square; and 4 times the area between each edge and the centre, in normals."""
    normal = cross(ab, bc)
    areas = dot(ab, ab) * dot(bc, ca), dot(bc, bc) * dot(ca, ab), dot(ca, ca) * dot(ab, bc)
    return normal, dot(normal, normal), _times(-1 / dot(normal, normal), areas)


@routine
def _pyramids(
    seen: Vectors, within: Simd, area: float, ab2: float, a_a: Simd, a_b: Simd, b_b: Simd
) -> tuple[Simd, Simd]:
    """For each end of an edge: from the new cell's centre to the end's area in both faces at the edge."""
    height, height2, lift = seen
    rise = quotient(height * area + lift * within, height2 * ab2 + within * within)
    shared, below = a_b * ab2, lift * area
    return rise * (shared + a_a * (b_b - a_b)) - below, rise * (shared + b_b * (a_a - a_b)) - below


@routine
def _times(factor: Simd, a: Vectors | Triple) -> Vectors:
    return factor * a[0], factor * a[1], factor * a[2]
