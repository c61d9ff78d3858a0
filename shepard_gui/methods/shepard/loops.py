"""The inner loop, compiled for each weight, so that it has no branch and every register to itself."""

from __future__ import annotations

from functools import cache

import numpy as np

from ...numerics.callbacks import address_of
from ...numerics.simd import WIDTH, add_into, lesser, load, lowest_bit, splat, store
from .weights import (
    GENERAL,
    INTEGER,
    MILD,
    MODIFIED,
    SQUARE,
    STEEP,
    general_weight,
    integer_weight,
    mild_weight,
    modified_weight,
    square_weight,
    steep_weight,
)
from .workspace import WORK, Work

WEIGHTS = {
    MODIFIED: modified_weight,
    SQUARE: square_weight,
    INTEGER: integer_weight,
    MILD: mild_weight,
    STEEP: steep_weight,
    GENERAL: general_weight,
}


@cache
def loop_address(kind: int) -> int:
    """Of the loop that adds the weights of `work.sources` to `work.sums`."""
    weight, has_reach = WEIGHTS[kind], kind == MODIFIED

    def add(work: Work) -> None:
        targets, sources, count = work.targets, work.sources, work.source_count
        power, softening, inverse_radius = work.power, work.softening, work.inverse_radius
        for group in range(work.group_count):
            at = group * WIDTH
            x, y, z = load(targets[0], at), load(targets[1], at), load(targets[2], at)
            least, top, bottom = load(targets[3], at), splat(0.0), splat(0.0)
            for first in range(0, count, 64):
                bits = work.in_reach[group, first >> 6] if has_reach else ~(-2 << min(count - first - 1, 63))
                while bits:
                    source = np.uint64(first + lowest_bit(bits))
                    bits &= bits - 1
                    dx, dy, dz = x - sources[0, source], y - sources[1, source], z - sources[2, source]
                    d2 = dx * dx + (dy * dy + (dz * dz + softening))
                    w, least = weight(power, d2, inverse_radius), lesser(least, d2)
                    top, bottom = top + w * sources[4, source], bottom + w * sources[3, source]
            store(targets[3], at, least)
            add_into(work.sums[0], at, top)
            add_into(work.sums[1], at, bottom)

    add.__qualname__ = f"add_{weight.__name__}"
    return address_of(add, WORK)
