"""The inner loop: weighted sums of many sources at a box's targets, in float32."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...model.arrays import Array, Counts, Floats, Triple
from ...spatial.jit import routine
from ...spatial.lanes import (
    WIDTH,
    Lanes,
    add_into,
    bits_less,
    greater,
    lesser,
    load,
    lowest,
    lowest_bit,
    splat,
    store,
)
from .weights import (
    COUNT,
    GENERAL,
    GENERAL_SCALE,
    MILD,
    MODIFIED,
    VALUE,
    Law,
    X,
    Y,
    Z,
    general_weight,
    mild_weight,
    plain_weight,
)
from .workspace import CHUNK, Work

#: Offsets are clamped to this many units, so that their squares stay finite.
FARTHEST = 1e18
#: Added to squared distances so that none is zero.
NO_SOFTENING = 1e-30


@routine
def place_targets(counts: Counts, unit: float, target: int, work: Work) -> int:
    """Store each combination of `work.places`, over `unit`, from `target` on; return the next index."""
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
    nearest2 = work.targets[3]
    tops, bottoms, sources, in_reach = work.sums[0], work.sums[1], work.sources, work.in_reach
    for target in range(size + WIDTH):
        tops[target] = bottoms[target] = 0.0
        nearest2[target] = np.inf
    for source in range(CHUNK):
        in_reach[source] = source
    for at in range(0, size if law.kind == MODIFIED else 0, WIDTH):
        for axis in range(3):
            coordinates = load(work.targets[axis], at)
            work.groups[at // WIDTH, axis] = lowest(coordinates)
            work.groups[at // WIDTH, 3 + axis] = -lowest(0.0 - coordinates)
    scale, inverse_radius = 1 / unit, unit / law.radius
    farthest = min(FARTHEST, 2.0 ** (100 / law.power)) if law.kind == MILD else FARTHEST
    for first in range(0, len(rows), CHUNK):
        if stop[0]:
            return
        count = loaded = min(CHUNK, len(rows) - first)
        for source in range(loaded):
            row = np.uint32(rows[np.uint64(first + source)])
            sources[0, source] = (sites[row, X] - centre[0]) * scale
            sources[1, source] = (sites[row, Y] - centre[1]) * scale
            sources[2, source] = (sites[row, Z] - centre[2]) * scale
            sources[3, source] = sites[row, COUNT]
            sources[4, source] = sites[row, COUNT] * (sites[row, VALUE] - law.low) * (1 / law.span)
        for axis in range(3):
            store(sources[axis], loaded, splat(np.nan))
            for at in range(0, loaded, WIDTH):
                store(sources[axis], at, lesser(farthest, greater(-farthest, load(sources[axis], at))))
        for at in range(0, size, WIDTH):
            if law.kind == MODIFIED:
                count = _list_in_reach(loaded, at // WIDTH, law.radius * scale, work)
            if law.kind == GENERAL:
                _add_general(law, count, at, softening, inverse_radius, work)
            elif law.kind == MILD:
                _add_mild(law, count, at, softening, inverse_radius, work)
            else:
                _add_plain(law, count, at, softening, inverse_radius, work)
    for target in range(size if law.kind == GENERAL else 0):
        tops[target] *= 1 / GENERAL_SCALE
        bottoms[target] *= 1 / GENERAL_SCALE


def _adding(weight: Callable[[Law, Lanes, float], Lanes]) -> Callable[..., None]:
    """The loop is compiled for each weight, because the long ones need every register for themselves."""

    @routine
    def add(law: Law, count: int, at: int, softening: float, inverse_radius: float, work: Work) -> None:
        targets, sources = work.targets, work.sources
        x, y, z, least = (
            load(targets[0], at),
            load(targets[1], at),
            load(targets[2], at),
            load(targets[3], at),
        )
        top = bottom = splat(0.0)
        for listed in range(count):
            source = work.in_reach[np.uint64(listed)]
            dx, dy, dz = x - sources[0, source], y - sources[1, source], z - sources[2, source]
            d2 = dx * dx + (dy * dy + (dz * dz + softening))
            w, least = weight(law, d2, inverse_radius), lesser(least, d2)
            top, bottom = top + w * sources[4, source], bottom + w * sources[3, source]
        store(targets[3], at, least)
        add_into(work.sums[0], at, top)
        add_into(work.sums[1], at, bottom)

    return add


_add_plain, _add_mild, _add_general = map(_adding, (plain_weight, mild_weight, general_weight))


@routine
def _list_in_reach(loaded: int, group: int, radius: float, work: Work) -> int:
    """List the sources within `radius` of one set of lanes of targets."""
    box, sources, count = work.groups[group], work.sources, 0
    # The margin covers the rounding of both positions.
    reach = radius * 1.00001 + 1e-6 * max(abs(box[0]), abs(box[1]), abs(box[2]), box[3], box[4], box[5])
    for first in range(0, loaded, WIDTH):
        x, y, z = load(sources[0], first), load(sources[1], first), load(sources[2], first)
        dx, dy, dz = (
            x - lesser(greater(x, box[0]), box[3]),
            y - lesser(greater(y, box[1]), box[4]),
            z - lesser(greater(z, box[2]), box[5]),
        )
        bits = bits_less(dx * dx + dy * dy + dz * dz, reach * reach)
        while bits:
            work.in_reach[np.uint64(count)] = first + lowest_bit(bits)
            bits &= bits - 1
            count += 1
    return count
