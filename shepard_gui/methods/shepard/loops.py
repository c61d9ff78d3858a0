"""The inner loop, compiled for each weight, so that it has no branch and every register to itself."""

from __future__ import annotations

from functools import cache

import numpy as np

from ...numerics.callbacks import address_of
from ...numerics.simd import (
    HAS_MANY_REGISTERS,
    WIDTH,
    add_into,
    lesser,
    load,
    load_block,
    lowest_bit,
    splat,
    store,
    store_block,
)
from .weights import (
    GENERAL,
    INTEGER,
    MILD,
    MODIFIED,
    SQUARE,
    STEEP,
    antilogarithm,
    general_weight,
    integer_weight,
    mild_logarithm,
    modified_weight,
    square_weight,
    steep_logarithm,
)
from .workspace import WORK, Work

WEIGHTS = {
    MODIFIED: modified_weight,
    SQUARE: square_weight,
    INTEGER: integer_weight,
    MILD: mild_logarithm,
    STEEP: steep_logarithm,
    GENERAL: general_weight,
}


@cache
def loop_address(kind: int, in_passes: bool = not HAS_MANY_REGISTERS) -> int:
    """Of the loop that adds the weights of `work.sources` to `work.sums`.

    Where registers are few, a short pass for each step is faster than one loop that spills them.
    """
    weight, has_reach, is_logarithm = WEIGHTS[kind], kind == MODIFIED, kind in (MILD, STEEP)
    weighs_apart = kind != SQUARE

    def add(work: Work) -> None:
        targets, sources, count, pairs = work.targets, work.sources, work.source_count, work.pairs
        power, softening, inverse_radius = work.power, work.softening, work.inverse_radius
        for group in range(work.group_count):
            at, paired = group * WIDTH, 0
            x, y, z = load(targets[0], at), load(targets[1], at), load(targets[2], at)
            least, top, bottom = load(targets[3], at), splat(0.0), splat(0.0)
            for first in range(0, count, 64):
                bits = work.in_reach[group, first >> 6] if has_reach else ~(-2 << min(count - first - 1, 63))
                while bits:
                    source = np.uint64(first + lowest_bit(bits))
                    bits &= bits - 1
                    dx, dy, dz = x - sources[0, source], y - sources[1, source], z - sources[2, source]
                    d2 = dx * dx + (dy * dy + (dz * dz + softening))
                    least = lesser(least, d2)
                    if in_passes:
                        store_block(pairs, paired, d2)
                        work.paired[np.uint64(paired)], paired = source, paired + 1
                    else:
                        w = weight(power, d2, inverse_radius)
                        w = antilogarithm(w) if is_logarithm else w
                        top, bottom = top + w * sources[4, source], bottom + w * sources[3, source]
            store(targets[3], at, least)
            for pair in range(paired if weighs_apart else 0):
                store_block(pairs, pair, weight(power, load_block(pairs, pair), inverse_radius))
            for pair in range(paired if is_logarithm else 0):
                store_block(pairs, pair, antilogarithm(load_block(pairs, pair)))
            for pair in range(paired):
                source, w = np.uint64(work.paired[pair]), load_block(pairs, pair)
                w = w if weighs_apart else weight(power, w, inverse_radius)
                top, bottom = top + w * sources[4, source], bottom + w * sources[3, source]
            add_into(work.sums[0], at, top)
            add_into(work.sums[1], at, bottom)

    add.__qualname__ = f"add_{weight.__name__}{'_in_passes' * in_passes}"
    return address_of(add, WORK)
