"""The far field: points whose weights are smooth over a box are summed at a few nodes and interpolated.

If the weights of the approximated and dropped points are wrong by E together, the result is wrong by at
most E / D of the value range, where D is the sum of all weights. So each box bounds D from below and each
point's error from above, and takes points, the least harmful first. The errors of many points mostly
cancel, so it takes more than the bounds allow, and then measures the error at probes; if that does not fit
in its part of the budget it takes fewer. The rest go on to its children, and at last to the voxels.

The modified weight has a kink at the rim of R. Its errors cancel only over the whole shell of points whose
rim crosses the box, so a box tries for all of those at once, or leaves all of them to its children.
"""

from __future__ import annotations

import numpy as np

from ...numerics.chebyshev import HIGHEST_ORDER
from ...numerics.jit import routine
from ...numerics.simd import WIDTH, lesser, load, lowest, splat, store
from .candidates import choose_marked
from .error_bounds import Totals, bound_points, charge_kinks, choose_threshold, mark_by_cost
from .probes import interpolate_and_probe, place_nodes_and_probes, place_parts
from .sums import NO_SOFTENING, place_targets, sum_weights
from .weights import MODIFIED, STEEP, STEEPEST_MILD, Law
from .workspace import ERROR, LEAF_VOXELS, WEIGHT, Box, Level, Lists, Work, voxels_of

#: Interpolation has to save at least this many pairs to pay for itself.
LEAST_SAVING = 30_000
#: The measured error is multiplied by this, for the voxels between the probes.
PROBE_SAFETY = 2.5
#: No single point's bound may exceed the allowance by more than this.
SINGLE_POINT_OVERSTATEMENT = 6.0
#: The share of what is left of the budget that a box with children may spend, in each pass.
INNER_SHARES = np.array([0.6, 0.9])
#: The share of each pass's allowance that goes to dropping points, if it can also interpolate.
DROP_SHARES = np.array([0.3, 0.1])
#: The share of a pass's allowance that it aims to spend, so that few have to be repeated.
AIM = 0.5
LEAST_FOR_TWO_PASSES = 500
#: With R under this many radii of a leaf, or of a larger box, its rim bends nearly every weight too much.
LEAST_LEAF_REACH = 3.5
LEAST_REACH = 2.4
#: The error to expect from a whole rim, by the root of its kinks' summed squares; and the share it may take.
RIM_COST = 0.27
RIM_SHARE = 0.85
FIRST_OVERSTATEMENT, MOST_OVERSTATEMENT = 30.0, 3000.0


@routine
def choose_order(law: Law, box: Box, candidates: int, last: int, work: Work) -> int:
    """The number of nodes on an axis, or 0 where interpolation would not pay.

    A box with many points makes two passes: the smoothest ones need fewer nodes than the `last` pass has.
    """
    (cx, cy, cz), voxels = box.counts, voxels_of(box)
    is_leaf = voxels <= LEAF_VOXELS
    if not last:
        # Most of a steep sum's points weigh so little that they need fewer nodes still.
        is_faint = law.kind == STEEP and voxels <= 64 * LEAF_VOXELS and min(cx, cy, cz) > 2
        order = 0 if is_leaf or candidates < LEAST_FOR_TWO_PASSES else 6 - is_faint
    elif min(cx, cy, cz) <= 2:
        order = 8 if is_leaf else HIGHEST_ORDER
    else:
        order = 5 if is_leaf else 8
    nodes = min(cx, order) * min(cy, order) * min(cz, order)
    pays = 3 * nodes <= 2 * voxels and candidates * (voxels - nodes) > LEAST_SAVING
    is_in_reach = law.radius > (LEAST_LEAF_REACH if is_leaf else LEAST_REACH) * box.radius
    return order if work.far_field and pays and is_in_reach else 0


@routine
def inherit_far_sums(parent: Level, level: Level, rescale: float, work: Work) -> None:
    """Copy a box's part of its parent's far sums, in its own unit."""
    x0, y0, z0 = (
        level.first[0] - parent.first[0],
        level.first[1] - parent.first[1],
        level.first[2] - parent.first[2],
    )
    for part in range(2):
        far, to = work.far[part], level.far_start
        for z in range(z0, z0 + level.counts[2]):
            for y in range(y0, y0 + level.counts[1]):
                row = parent.far_start + (z * parent.counts[1] + y) * parent.counts[0] + x0
                # Each store spills into the next row, which is written afterwards.
                for x in range(0, level.counts[0], WIDTH):
                    store(far, to + x, load(far, row + x) * rescale)
                to += level.counts[0]
    level.far_end = to


@routine
def _least_far_sum(level: Level, work: Work) -> float:
    far, least = work.far[1], splat(np.inf)
    store(far, level.far_end, least)
    for at in range(level.far_start, level.far_end, WIDTH):
        least = lesser(least, load(far, at))
    return lowest(least)


@routine
def take_far_points(
    law: Law, box: Box, order: int, last: int, start: int, end: int, level: Level, lists: Lists, work: Work
) -> None:
    """Drop or approximate what the budget allows of a list, and mark the rest."""
    totals = bound_points(law, box, level.unit, order, start, end, lists, work)
    close = totals.close
    if order and (not level.is_bounded if law.kind == STEEP else last or not level.least_sum):
        level.is_bounded = 1
        close = max(close, _least_close_sum(law, box, level.unit, start, end, lists, work))
    taken = max(_least_far_sum(level, work) - level.spent, 0.0) if level.far_end else 0.0
    level.least_sum = max(level.least_sum, taken + close + totals.other, 0.0 if law.kind == MODIFIED else 1.0)
    share = 1.0 if voxels_of(box) <= LEAF_VOXELS else INNER_SHARES[last]
    allowance = max(work.budget * level.least_sum - level.spent, 0.0) * share
    drop_below = far_below = 0.0
    if allowance > 1e-30:
        level.covered = 1
        if law.power > STEEPEST_MILD or not order:
            for_drops = allowance * DROP_SHARES[last] if order else allowance
            drop_below, cost = choose_threshold(lists.bounds[WEIGHT], end - start, for_drops)
            level.spent, allowance = level.spent + cost, allowance - cost
        if order:
            far_below = _approximate(
                law, box, order, last, totals, allowance, drop_below, start, end, level, lists, work
            )
    mark_by_cost(lists.bounds, end - start, drop_below, far_below, -1.0)


@routine
def _approximate(
    law: Law,
    box: Box,
    order: int,
    last: int,
    totals: Totals,
    allowance: float,
    drop_below: float,
    start: int,
    end: int,
    level: Level,
    lists: Lists,
    work: Work,
) -> float:
    """Add to the far sums what `allowance` permits, and return the ERROR below which points were taken."""
    voxels, count, bounds = voxels_of(box), end - start, lists.bounds
    rim, unseen, cost = RIM_COST * totals.kinks + totals.rim_weight, totals.rim_weight, 0.0
    has_kinks = totals.kinks > 0
    for attempt in range(3):
        if rim and (rim > RIM_SHARE * allowance or cost > 3 * allowance or attempt == 2):
            # A leaf has no children to leave the shell to, so it takes what part of it fits.
            has_kinks = voxels <= LEAF_VOXELS and unseen < allowance / 4
            charge_kinks(bounds, count, has_kinks)
            rim, unseen = 0.0, unseen * has_kinks
        trial = choose_threshold(bounds[ERROR], count, level.overstatement[last] * (allowance - rim))[0]
        trial = min(trial, SINGLE_POINT_OVERSTATEMENT * allowance)
        mark_by_cost(bounds, count, drop_below, trial, 1.0)
        rows = lists.chosen[: choose_marked(start, end, lists)]
        if len(rows) * voxels < LEAST_SAVING or (not last and 4 * len(rows) < count):
            break
        nodes, probes = place_nodes_and_probes(box, order, has_kinks, level, work)
        size = nodes + probes[0] * probes[1] * probes[2]
        sum_weights(law, lists.sites, rows, box.centre, level.unit, size, NO_SOFTENING, work, lists.stop)
        cost = PROBE_SAFETY * interpolate_and_probe(box, order, nodes, probes, level, work) + unseen
        change = min((rim + AIM * (allowance - rim)) / cost, 1.5)
        level.overstatement[last] = max(1.0, min(level.overstatement[last] * change, MOST_OVERSTATEMENT))
        if cost <= allowance:
            for part in range(2):
                for at in range(0, voxels, WIDTH):
                    before = load(work.far[part], level.far_start + at) if level.far_end else splat(0.0)
                    store(work.far[part], level.far_start + at, before + load(work.scratch[2 + part], at))
            level.spent, level.far_end = level.spent + cost, level.far_start + voxels
            return trial
    return 0.0


@routine
def _least_close_sum(
    law: Law, box: Box, unit: float, start: int, end: int, lists: Lists, work: Work
) -> float:
    """A lower bound on the weight of the marked points, better than that of each at the farthest corner.

    Seen from the centres of the box's parts, each within s of its nodes, a point at the distance d is at
    most √((1 + a) d² + (1 + 1/a) s²) away, for any a. That is exact where d = s / a, and a steep sum is
    ruled by the nearest point, which is about a unit away.
    """
    if law.kind == STEEP:
        counts, slack = place_parts(box, 8, work)
        a = max(slack / unit, 0.01)
    else:
        for axis in range(3):
            for part in range(4):
                work.places[axis, part] = (part - 1.5) * (box.counts[axis] - 1) / 4
        counts, slack, a = (4, 4, 4), box.radius / 4, min(0.15 * max(law.power, 2.0), 0.7)
    shrunk, softening = unit / np.sqrt(1 + a), (1 + 1 / a) * (slack / unit) ** 2 + NO_SOFTENING
    stretched = Law(law.kind, law.power, law.radius * shrunk / unit, law.tolerance, law.low, law.span)
    size, rows = place_targets(counts, shrunk, 0, work), lists.chosen[: choose_marked(start, end, lists)]
    sum_weights(stretched, lists.sites, rows, box.centre, shrunk, size, softening, work, lists.stop)
    least = np.inf
    for target in range(size):
        least = min(least, work.sums[1, target])
    return least * 0.99 if least < 1e30 else 0.0
