"""A smallest box's voxels: direct sums, the nearest point where none is in reach, float64 repairs."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Floats, Singles, Triple
from ...numerics.callbacks import call_at
from ...numerics.chebyshev import place_nodes
from ...numerics.jit import routine
from ...numerics.simd import WIDTH, bits_less, greater, lesser, load, splat, store, where_less
from .candidates import choose_marked, count_points, invert_marks, mark_relevant
from .sums import NO_SOFTENING, place_targets, sum_weights
from .weights import GENERAL, GREATEST_EXPONENT, MODIFIED, VALUE, Law, X, Y, Z, precise_value
from .workspace import Box, Level, Lists, Work, voxels_of

SINGLE_ROUNDING = 6e-8
#: From this many points on, it pays to spare the repairs those that float32 sums well.
LONG_LIST = 500


@routine
def fill_leaf(law: Law, box: Box, closest: int, level: Level, lists: Lists, work: Work) -> None:
    """Put the box's values in `work.scratch[1]`, x fastest.

    `closest` is where the point closest to the centre stands in the parent's list.
    """
    (cx, cy, _), sites, unit = box.counts, lists.sites, level.unit
    for axis in range(3):
        place_nodes(box.counts[axis], box.counts[axis], work.places[axis])
    size, rows = place_targets(box.counts, unit, 0, work), lists.rows[level.start : level.end]
    values, tops, bottoms, nearest2 = work.scratch[1], work.sums[0], work.sums[1], work.targets[3]
    too_close2, least_sum, out_of_reach2 = _safe_limits(law, box, unit, work.rounding)
    if work.tabled_reach:
        too_close2 = max(too_close2, 1 / work.tabled_reach**2)
    # The points of a clump are rounded alike, so their errors at the rim add up.
    least_sum *= count_points(level.start, level.end, lists)
    reach = 1.001 * np.sqrt(out_of_reach2) * unit + 8 * SINGLE_ROUNDING * box.radius
    out_of_reach2 = np.inf if level.covered else out_of_reach2

    settled = work.settled
    for part in range(2):
        far = work.far[part][level.far_start :]
        for at in range(size):
            settled[part, at] = far[at] if level.far_end else 0.0
    # With a point well within R of every node, only the closest points can call for a repair.
    settles_others = len(rows) > LONG_LIST and 1 - unit / law.radius > np.sqrt(least_sum)
    if settles_others:
        mark_relevant(box, np.sqrt(too_close2) * unit, -1, level.start, level.end, lists, work)
        invert_marks(len(rows), lists)
        others = lists.chosen[: choose_marked(level.start, level.end, lists)]
        sum_weights(law, sites, others, box.centre, unit, size, NO_SOFTENING, work, lists.stop)
        _add(work.sums, settled, size)
        invert_marks(len(rows), lists)
        rows = lists.chosen[: choose_marked(level.start, level.end, lists)]
    sum_weights(law, sites, rows, box.centre, unit, size, NO_SOFTENING, work, lists.stop)
    _add(settled, work.sums, size)

    unsafe = unreached = 0
    for at in range(size):
        share = tops[at] / bottoms[at]
        safe = (nearest2[at] > too_close2) & (bottoms[at] > least_sum) & (share < 2)
        values[at] = law.low + law.span * min(max(share, 0.0), 1.0) if safe else np.nan
        unsafe += not safe
        unreached += nearest2[at] > out_of_reach2
    contenders = rows
    if unreached:
        mark_relevant(box, 0.0, closest, level.start, level.end, lists, work)
        contenders = lists.chosen[: choose_marked(level.start, level.end, lists)]
        _take_nearest(sites, contenders, lists.rows[closest], box, unit, out_of_reach2, lists.bounds, work)
    # Where nodes lie farther apart than R, each needs few of a long list, and nearly all may need a repair.
    sifts = law.kind == MODIFIED and len(rows) > LONG_LIST and not settles_others
    # Those out of reach come first, since sifting overwrites their contenders.
    for in_reach in range(2 if unsafe else 0):
        for at in range(size):
            if np.isnan(values[at]) and in_reach != (nearest2[at] > out_of_reach2) and not lists.stop[0]:
                i, j, k = box.first[0] + at % cx, box.first[1] + at // cx % cy, box.first[2] + at // (cx * cy)
                place, listed = position(work, i + 0.0, j + 0.0, k + 0.0), rows if in_reach else contenders
                if sifts and in_reach:
                    node = Box(box.first, box.counts, place, (0.0, 0.0, 0.0), 0.0)
                    mark_relevant(node, reach, -1, level.start, level.end, lists, work)
                    listed = lists.chosen[: choose_marked(level.start, level.end, lists)]
                rest = settled[0, at], settled[1, at], unit
                values[at] = precise_value(law, sites, listed, place, -1, rest)


@routine
def _add(sums: Floats, to: Floats, size: int) -> None:
    for part in range(2):
        for at in range(size):
            to[part, at] += sums[part, at]


@routine
def position(work: Work, i: float, j: float, k: float) -> Triple:
    """Of a node, or between nodes. On the sphere it also sets the steps for a box of `work.extent` there."""
    if work.locate:
        work.middle[0], work.middle[1], work.middle[2] = i, j, k
        call_at(work.locate, work)
        return work.centre[0], work.centre[1], work.centre[2]
    steps, origin = work.steps, work.origin
    return (
        origin[0] + (i * steps[0, 0] + j * steps[1, 0] + k * steps[2, 0]),
        origin[1] + (i * steps[0, 1] + j * steps[1, 1] + k * steps[2, 1]),
        origin[2] + (i * steps[0, 2] + j * steps[1, 2] + k * steps[2, 2]),
    )


@routine
def _safe_limits(law: Law, box: Box, unit: float, rounding: float) -> Triple:
    """Where float32 will not do: too close to a point, and too small a sum. Then what is surely beyond R."""
    blur = SINGLE_ROUNDING * box.radius
    overflow = unit * 2.0 ** (-(GREATEST_EXPONENT if law.kind == GENERAL else 90.0) / law.power)
    too_close = max(law.power * blur / rounding, 4 * law.tolerance, overflow, 1e-7 * unit) / unit
    if law.kind != MODIFIED:
        return too_close**2, 0.0, np.inf
    # At the rim, 1/d − 1/R cancels: its root must stand well clear of the error in it.
    rim_blur = 4 * SINGLE_ROUNDING + blur / law.radius
    beyond = max(law.radius * (1 + 8 * rim_blur) / unit, too_close)
    return too_close**2, (rim_blur / rounding * unit / law.radius) ** 2, beyond**2


@routine
def _take_nearest(
    sites: Floats,
    rows: Array,
    closest: int,
    box: Box,
    unit: float,
    out_of_reach2: float,
    leads: Singles,
    work: Work,
) -> None:
    """Give nodes that are out of reach the nearest point's value, or NaN where float32 cannot tell which."""
    cx, cy, cz = box.centre
    qx, qy, qz = sites[closest, X] - cx, sites[closest, Y] - cy, sites[closest, Z] - cz
    # A point's squared distance minus the closest's is linear, and stays accurate far from both.
    scale, largest = 1 / max(box.radius, 1e-12 * unit), 0.0
    for at in range(len(rows)):
        x, y, z = sites[rows[at], X] - cx, sites[rows[at], Y] - cy, sites[rows[at], Z] - cz
        lead = ((x - qx) * (x + qx) + (y - qy) * (y + qy) + (z - qz) * (z + qz)) * scale / unit
        leads[0, at], leads[1, at], leads[2, at] = (
            2 * (qx - x) * scale,
            2 * (qy - y) * scale,
            2 * (qz - z) * scale,
        )
        leads[3, at] = lead
        largest = max(largest, abs(x - qx) + abs(y - qy) + abs(z - qz))
    margin, targets, values = 32 * SINGLE_ROUNDING * largest / unit, work.targets, work.scratch[1]
    for first in range(0, voxels_of(box), WIDTH):
        xs, ys, zs, nearest2 = (
            load(targets[0], first),
            load(targets[1], first),
            load(targets[2], first),
            load(targets[3], first),
        )
        best, second, value = splat(np.inf), splat(np.inf), splat(0.0)
        for at in range(len(rows) if bits_less(out_of_reach2, nearest2) else 0):
            ahead = xs * leads[0, at] + (ys * leads[1, at] + (zs * leads[2, at] + leads[3, at]))
            value = where_less(ahead, best, sites[np.uint32(rows[at]), VALUE], value)
            second, best = lesser(second, greater(best, ahead)), lesser(best, ahead)
        value = where_less(margin, second - best, value, np.nan)
        store(values, first, where_less(out_of_reach2, nearest2, value, load(values, first)))
