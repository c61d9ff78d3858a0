"""Weighted sums of many sources at a box's targets, in float32."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Counts, Floats, Triple
from ...numerics.callbacks import call_at
from ...numerics.jit import routine
from ...numerics.simd import (
    WIDTH,
    bits_less,
    greater,
    lesser,
    load,
    lowest,
    magnitude,
    splat,
    store,
)
from .weights import (
    COUNT,
    GENERAL,
    GENERAL_SCALE,
    MILD,
    MODIFIED,
    MODIFIED_SCALE,
    SQUARE,
    STEEP,
    VALUE,
    Law,
    X,
    Y,
    Z,
)
from .workspace import CHUNK, Work

#: Offsets are clamped to this many units, so that their squares stay finite.
FARTHEST = 1e18
#: Added to squared distances so that none is zero.
NO_SOFTENING = 1e-30


@routine
def place_targets(counts: Counts, unit: float, target: int, work: Work) -> int:
    """Store each combination of `work.places`, over `unit`, from `target` on; return the next index."""
    if work.place_curved:
        work.place_counts[0], work.place_counts[1], work.place_counts[2] = counts
        work.place_unit, work.place_start = unit, target
        call_at(work.place_curved, work)
        return target + counts[0] * counts[1] * counts[2]
    places, steps, row = work.places, work.steps, work.scratch[0]
    for axis in range(3):
        along, out = steps[1, axis] / unit, work.targets[axis]
        for i in range(counts[0]):
            row[i] = places[0, i] * steps[0, axis] / unit
        # Each store spills into the next row, which is written afterwards.
        at = target
        for k in range(counts[2]):
            layer = places[2, k] * steps[2, axis] / unit
            for j in range(counts[1]):
                for i in range(0, counts[0], WIDTH):
                    store(out, at + i, load(row, i) + (layer + places[1, j] * along))
                at += counts[0]
        store(out, at, splat(out[at - 1]))
    if not target:
        work.is_cube = counts[0] == counts[1] == counts[2] == 8
    return at


@routine
def sum_weights(
    law: Law,
    sites: Floats,
    rows: Array,
    centre: Triple,
    unit: float,
    size: int,
    softening: float,
    work: Work,
    stop: Array,
) -> None:
    """Set `work.sums` for `size` targets, and their squared distances to the nearest of `rows` within R."""
    tops, bottoms, nearest2 = work.sums[0], work.sums[1], work.targets[3]
    for target in range(size + WIDTH):
        tops[target] = bottoms[target] = 0.0
        nearest2[target] = np.inf
    work.group_count = groups = -(-size // WIDTH)
    work.power, work.softening, work.inverse_radius = law.power, softening, unit / law.radius
    regroups = law.kind == MODIFIED and work.is_cube
    for axis in range(3 if regroups else 0):
        _regroup(work.targets[axis])
    for group in range(groups if law.kind == MODIFIED else 0):
        for axis in range(3):
            coordinates = load(work.targets[axis], group * WIDTH)
            work.groups[group, axis] = lowest(coordinates)
            work.groups[group, 3 + axis] = -lowest(0.0 - coordinates)
    spread = _widest(work.targets, size) if work.tabled_loop else 0.0
    for first in range(0, len(rows), CHUNK):
        if stop[0]:
            return
        count = min(CHUNK, len(rows) - first)
        _load_sources(law, sites, rows[first : first + count], centre, 1 / unit, work)
        if law.kind == MODIFIED:
            _mark_in_reach(count, groups, law.radius / unit, work)
        work.source_count = count
        widest = _widest(work.sources, count) if work.tabled_loop else 0.0
        is_tabled = law.kind != SQUARE and 3 * (widest + spread) ** 2 + softening < work.tabled_reach**2
        call_at(work.tabled_loop if is_tabled else work.loops[law.kind], work)
    for target in range(size if law.kind == GENERAL else 0):
        tops[target] *= 1 / GENERAL_SCALE
        bottoms[target] *= 1 / GENERAL_SCALE
    for row in range(4 if regroups else 0):
        _regroup(work.targets[row])
    for row in range(2 if regroups else 0):
        _regroup(work.sums[row])


@routine
def _regroup(cube: Array) -> None:
    """Make each vector 4 × 4 × 2 nodes, which fewer sources reach than 8 × 4 × 1; again to undo."""
    for row in range(32):
        at = np.uint32(row // 8 * 128 + row % 8 * 8)
        for x in range(4):
            cube[at + 4 + x], cube[at + 64 + x] = cube[at + 64 + x], cube[at + 4 + x]


@routine
def _load_sources(law: Law, sites: Floats, rows: Array, centre: Triple, scale: float, work: Work) -> None:
    sources, share = work.sources, 1 / MODIFIED_SCALE if law.kind == MODIFIED else 1.0
    for source in range(len(rows)):
        row = np.uint32(rows[source])
        sources[0, source] = (sites[row, X] - centre[0]) * scale
        sources[1, source] = (sites[row, Y] - centre[1]) * scale
        sources[2, source] = (sites[row, Z] - centre[2]) * scale
        sources[3, source] = count = sites[row, COUNT] * share
        sources[4, source] = count * (sites[row, VALUE] - law.low) * (1 / law.span)
    farthest = min(FARTHEST, 2.0 ** (100 / law.power)) if law.kind in (MILD, STEEP) else FARTHEST
    for axis in range(3):
        store(sources[axis], len(rows), splat(np.nan))
        for at in range(0, len(rows), WIDTH):
            store(sources[axis], at, lesser(farthest, greater(-farthest, load(sources[axis], at))))


@routine
def _widest(xyz: Array, count: int) -> float:
    """The largest offset along an axis, in three rows whose last vectors are padded with copies or NaN."""
    widest = splat(0.0)
    for axis in range(3):
        for at in range(0, count, WIDTH):
            widest = greater(magnitude(load(xyz[axis], at)), widest)
    return -lowest(0.0 - widest)


@routine
def _mark_in_reach(count: int, groups: int, radius: float, work: Work) -> None:
    """Set `work.in_reach`: the sources within `radius` of each vector of targets."""
    sources = work.sources
    for group in range(groups):
        box, bits = work.groups[group], 0
        # The margin covers the rounding of both positions.
        reach = radius * 1.00001 + 1e-6 * max(abs(box[0]), abs(box[1]), abs(box[2]), box[3], box[4], box[5])
        for first in range(0, count, WIDTH):
            x, y, z = load(sources[0], first), load(sources[1], first), load(sources[2], first)
            dx, dy, dz = (
                x - lesser(greater(x, box[0]), box[3]),
                y - lesser(greater(y, box[1]), box[4]),
                z - lesser(greater(z, box[2]), box[5]),
            )
            found = bits_less(dx * dx + dy * dy + dz * dz, reach * reach)
            work.in_reach[group, first >> 6] = bits = bits | found << 32 if first & 32 else found
