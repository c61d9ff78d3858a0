"""The far field: points whose weights are smooth over a box are summed at a few nodes and interpolated.

If the weights of the approximated and dropped points are wrong by E together, the result is wrong by at
most E / D of the value range, where D is the sum of all weights. So each box bounds D from below and each
point's error from above, and takes points, the least harmful first. The errors of many points mostly
cancel, so it takes more than the bounds allow, and then measures the error at probes; if that does not fit
in its part of the budget it takes fewer. The rest go on to its children, and at last to the voxels.
"""

from __future__ import annotations

import numpy as np

from ...model.arrays import Counts
from ...spatial.chebyshev import HIGHEST_ORDER, expand, lagrange, place_nodes
from ...spatial.jit import routine
from ...spatial.lanes import WIDTH, lesser, load, lowest, splat, store
from .candidates import choose_marked
from .error_bounds import bound_points, choose_threshold, mark_by_cost
from .sums import NO_SOFTENING, place_targets, sum_weights
from .weights import MODIFIED, STEEPEST_MILD, Law
from .workspace import ERROR, LEAF_VOXELS, WEIGHT, Box, Level, Lists, Work

#: Interpolation has to save at least this many pairs to pay for itself.
LEAST_SAVING = 30_000
#: The measured error is multiplied by this, for the voxels between the probes.
PROBE_SAFETY = 2.0
#: No single point's bound may exceed the allowance by more than this.
SINGLE_POINT_OPTIMISM = 6.0
#: The share of what is left of the budget that a box with children may spend, in each pass.
INNER_SHARES = (0.4, 0.8)
LEAST_FOR_TWO_PASSES = 1500
#: With R under this many box radii, its rim bends nearly every point's weight too much.
LEAST_REACH = 2.0
#: Under the first many it takes more nodes, and under the second a pass with fewer would be wasted.
SHARP_RIM, GENTLE_RIM = 3.3, 4.0
FIRST_OPTIMISM, MOST_OPTIMISM = 30.0, 3000.0


@routine
def choose_order(law: Law, box: Box, candidates: int, last: bool, work: Work) -> int:
    """The number of nodes on an axis, or 0 where interpolation would not pay.

    A box with many points makes two passes: the smoothest ones need fewer nodes than the `last` pass has.
    """
    cx, cy, cz = box.counts
    voxels, is_flat = cx * cy * cz, min(cx, cy, cz) <= 2
    if not last and (
        voxels <= LEAF_VOXELS or candidates < LEAST_FOR_TWO_PASSES or law.radius < GENTLE_RIM * box.radius
    ):
        return 0
    if not last:
        order = 5 if voxels <= 8 * LEAF_VOXELS else 6
    elif is_flat:
        order = 8 if voxels <= LEAF_VOXELS else HIGHEST_ORDER
    else:
        order = (
            5
            if voxels <= LEAF_VOXELS
            else 7
            if voxels <= 8 * LEAF_VOXELS and law.radius > SHARP_RIM * box.radius
            else 8
        )
    nodes = min(cx, order) * min(cy, order) * min(cz, order)
    pays = 3 * nodes <= 2 * voxels and candidates * (voxels - nodes) > LEAST_SAVING
    return order if work.far_field and pays and law.radius > LEAST_REACH * box.radius else 0


@routine
def inherit_far_sums(parent: Level, level: Level, rescale: float, work: Work) -> float:
    """Copy a box's part of its parent's far sums, in its own unit, and return the least denominator."""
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
    return least_far_sum(level, work)


@routine
def least_far_sum(level: Level, work: Work) -> float:
    far, least = work.far[1], splat(np.inf)
    store(far, level.far_end, least)
    for at in range(level.far_start, level.far_end, WIDTH):
        least = lesser(least, load(far, at))
    return lowest(least)


@routine
def take_far_points(
    law: Law,
    box: Box,
    order: int,
    last: bool,
    least_sum: float,
    start: int,
    end: int,
    level: Level,
    lists: Lists,
    work: Work,
) -> None:
    """Drop or approximate what the budget allows of a list, and mark the rest.

    `least_sum` is the least weight of the points that were taken before.
    """
    cx, cy, cz = box.counts
    voxels, count, bounds, unit = cx * cy * cz, end - start, lists.bounds, level.unit
    close, other = bound_points(law, box, unit, order, start, end, lists, work)
    if order and (voxels > LEAF_VOXELS or not level.far_end):
        # Seen from the centres of the box's 64 parts, each within s of its nodes, a point at the distance d
        # is at most √((1 + a) d² + (1 + 1/a) s²) away, for any a: a better bound for close points.
        for axis in range(3):
            for part in range(4):
                work.places[axis, part] = (part - 1.5) * (box.counts[axis] - 1) / 4
        a = min(0.15 * max(law.power, 2.0), 0.7)
        shrunk, softening = unit / np.sqrt(1 + a), (1 + 1 / a) * (box.radius / 4 / unit) ** 2 + NO_SOFTENING
        stretched = Law(law.kind, law.power, law.radius * shrunk / unit, law.tolerance, law.low, law.span)
        size, rows = (
            place_targets((4, 4, 4), shrunk, 0, work),
            lists.chosen[: choose_marked(start, end, lists)],
        )
        sum_weights(stretched, lists.sites, rows, box.centre, shrunk, size, softening, work, lists.stop)
        least = np.inf
        for target in range(size):
            least = min(least, work.sums[1, target])
        close = max(close, least * 0.99) if least < 1e30 else close
    least_sum = max(least_sum + close + other, 0.0 if law.kind == MODIFIED else 1.0)
    allowance = max(work.budget * least_sum - level.spent, 0.0) * (
        1.0 if voxels <= LEAF_VOXELS else INNER_SHARES[int(last)]
    )
    drop_below = far_below = 0.0
    if allowance > 1e-30:
        level.covered = 1
        if law.power > STEEPEST_MILD or not order:
            drop_below, cost = choose_threshold(bounds[WEIGHT], count, allowance / 2 if order else allowance)
            level.spent, allowance = level.spent + cost, allowance - cost
        for _ in range(3 if order else 0):
            trial = choose_threshold(bounds[ERROR], count, level.optimism[int(last)] * allowance)[0]
            trial = min(trial, SINGLE_POINT_OPTIMISM * allowance)
            mark_by_cost(bounds, count, drop_below, trial, 1.0)
            rows = lists.chosen[: choose_marked(start, end, lists)]
            if len(rows) * voxels < LEAST_SAVING:
                break
            nodes, probes = _place_nodes_and_probes(box, order, level, work)
            size = nodes + probes[0] * probes[1] * probes[2]
            sum_weights(law, lists.sites, rows, box.centre, unit, size, NO_SOFTENING, work, lists.stop)
            cost = PROBE_SAFETY * _interpolate(box, order, nodes, probes, level, work)
            level.optimism[int(last)] = max(
                0.1, min(level.optimism[int(last)] * min(0.6 * allowance / cost, 1.5), MOST_OPTIMISM)
            )
            if cost <= allowance:
                level.spent, far_below = level.spent + cost, trial
                for part in range(2):
                    for at in range(0, voxels, WIDTH):
                        before = load(work.far[part], level.far_start + at) if level.far_end else splat(0.0)
                        store(work.far[part], level.far_start + at, before + load(work.scratch[2 + part], at))
                level.far_end = level.far_start + voxels
                break
    mark_by_cost(bounds, count, drop_below, far_below, -1.0)


@routine
def _place_nodes_and_probes(box: Box, order: int, level: Level, work: Work) -> tuple[int, Counts]:
    """Probes go to the corners and the middles of edges and faces, where the interpolant errs most."""
    (cx, cy, cz), places = box.counts, work.places
    for axis in range(3):
        place_nodes(box.counts[axis], order, places[axis])
    nodes = place_targets((min(cx, order), min(cy, order), min(cz, order)), level.unit, 0, work)
    for axis in range(3):
        half = (box.counts[axis] - 1) / 2
        crest = np.floor(half * (1 + order % 2 * np.pi / (2 * order)) + 0.5)
        places[axis, 0], places[axis, 1], places[axis, 2] = -half, half, crest - half
    probes = min(cx, 3), min(cy, 3), min(cz, 3)
    place_targets(probes, level.unit, nodes, work)
    return nodes, probes


@routine
def _interpolate(box: Box, order: int, nodes: int, probes: Counts, level: Level, work: Work) -> float:
    """Spread the nodes' sums over the box, into `work.scratch[2:]`; return the probes' worst error."""
    (cx, cy, cz), places, scratch, sums = box.counts, work.places, work.scratch, work.sums
    for axis in range(3):
        key = box.counts[axis] * (HIGHEST_ORDER + 1) + order
        if level.basis_keys[axis] != key:
            level.basis_keys[axis] = key
            lagrange(box.counts[axis], order, axis == 0, level.bases[axis])
    for part in range(2):
        for node in range(nodes):
            scratch[0, node] = sums[part, node]
        expand(scratch[0], box.counts, order, level.bases, scratch[1], scratch[2 + part])
    worst, probe = 0.0, nodes
    for k in range(probes[2]):
        for j in range(probes[1]):
            for i in range(probes[0]):
                voxel = int((places[2, k] * cy + places[1, j]) * cx + places[0, i] + (cx * cy * cz - 1) / 2)
                top, bottom = scratch[2, voxel] - sums[0, probe], scratch[3, voxel] - sums[1, probe]
                # The result f is off by (top − f bottom) / D, and f lies between 0 and 1.
                error = max(abs(top), abs(top - bottom))
                worst, probe = max(worst, error) if error < np.inf else np.inf, probe + 1
    return worst
