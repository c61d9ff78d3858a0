"""Fills a brick by splitting it like an octree; each box passes on only the points still needed."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Counts, Singles
from ...numerics.jit import kernel, routine
from ...numerics.simd import WIDTH
from .candidates import (
    choose_marked,
    closest_to,
    distance_to,
    in_frame,
    keep_marked,
    mark_relevant,
    start_list,
)
from .far_field import FIRST_OVERSTATEMENT, choose_order, inherit_far_sums, take_far_points
from .leaf import fill_leaf, position
from .probes import place_parts
from .sums import NO_SOFTENING, place_targets, sum_weights
from .weights import MODIFIED, SQUARE, STEEP, STEEPEST_MILD, VALUE, WIDEST_STEEP_BOX, Law
from .workspace import LEAF_VOXELS, Box, Level, Lists, Work, voxels_of


@kernel
def fill_brick(
    law: Law,
    listed: int,
    start: Counts,
    out: Singles,
    levels: Array,
    lists: Lists,
    work: Work,
    thins: bool | None,
) -> None:
    """`lists.rows[:listed]` holds every point that can matter to the brick, and `work` has its frame.

    `thins` lets boxes drop and approximate points. With None that code is not even compiled, which spares a
    first run that does not need it a third of its wait.
    """
    start_list(listed, lists, work)
    for depth in range(len(levels)):
        levels[depth].overstatement[0] = levels[depth].overstatement[1] = FIRST_OVERSTATEMENT
    root, pending = levels[0], work.pending
    root.start, root.end, root.far_end, root.covered = 0, listed, 0, law.kind != MODIFIED
    root.unit, root.least_sum, root.spent = np.inf, 0.0, 0.0
    for axis in range(3):
        pending[0, axis], pending[0, 3 + axis] = start[axis], out.shape[2 - axis]
    pending[0, 6], top = 1, 1
    while top and not lists.stop[0]:
        top -= 1
        depth = pending[top, 6]
        parent, level = levels[depth - 1], levels[depth]
        for axis in range(3):
            level.first[axis], level.counts[axis] = pending[top, axis], pending[top, 3 + axis]
        box = _box(level, work)
        first, end = parent.start, parent.end
        closest = closest_to(in_frame(box, work)[0], lists.cloud, first, end) if end > first else -1
        level.unit, level.far_start, level.far_end = parent.unit, parent.far_end, 0
        if end > first:
            farthest = distance_to(lists.sites, lists.rows[closest], box.centre) + box.radius
            level.unit = min(parent.unit, max(farthest, law.tolerance, 1e-150))
        level.covered = parent.covered or level.unit < 0.999 * law.radius
        own = end + WIDTH
        if law.kind == MODIFIED:
            mark_relevant(box, law.radius, -1 if level.covered else closest, first, end, lists, work)
            first, end = own, keep_marked(first, end, own, lists)
        if thins is not None:
            if law.power > STEEPEST_MILD and end > first:
                level.unit = _tight_unit(law, box, level.unit, closest, parent, lists, work)
                if law.kind == STEEP:
                    level.unit = max(level.unit, box.radius / WIDEST_STEEP_BOX)
            rescale = (level.unit / parent.unit) ** law.power
            level.spent, level.least_sum = parent.spent * rescale, parent.least_sum * rescale
            level.is_bounded = 0
            if parent.far_end:
                inherit_far_sums(parent, level, rescale, work)
            for last in range(2):
                order = choose_order(law, box, end - first, last, work)
                if order or (last and law.kind != MODIFIED):
                    take_far_points(law, box, order, last, first, end, level, lists, work)
                    first, end = own, keep_marked(first, end, own, lists)
        level.start, level.end = first, end

        if not level.covered and end == level.start + 1:
            work.scratch[1, 0] = lists.sites[lists.rows[level.start], VALUE]
            _write(work.scratch[1], 0, box, start, out)
        elif voxels_of(box) <= LEAF_VOXELS:
            fill_leaf(law, box, closest, level, lists, work)
            _write(work.scratch[1], 1, box, start, out)
        else:
            top = _split(box, depth + 1, top, work)


@routine
def _tight_unit(
    law: Law, box: Box, unit: float, closest: int, parent: Level, lists: Lists, work: Work
) -> float:
    """The nearest point rules a steep sum, so it pays to bound its distance by probing the box all over."""
    counts, slack = place_parts(box, 4 if law.kind == STEEP else 8, work)
    size = place_targets(counts, unit, 0, work)
    mark_relevant(box, 0.0, closest, parent.start, parent.end, lists, work)
    rows = lists.chosen[: choose_marked(parent.start, parent.end, lists)]
    cheap = Law(SQUARE, 2.0, np.inf, law.tolerance, law.low, law.span)
    sum_weights(cheap, lists.sites, rows, box.centre, unit, size, NO_SOFTENING, work, lists.stop)
    widest2 = 0.0
    for at in range(size):
        widest2 = max(widest2, work.targets[3, at])
    return min(unit, (np.sqrt(widest2) + 1e-4) * unit + slack)


@routine
def _box(level: Level, work: Work) -> Box:
    first, counts, steps = level.first, level.counts, work.steps
    i, j, k = (counts[0] - 1) / 2, (counts[1] - 1) / 2, (counts[2] - 1) / 2
    work.extent[0], work.extent[1], work.extent[2] = i, j, k
    centre = position(work, first[0] + i, first[1] + j, first[2] + k)
    x = i * abs(steps[0, 0]) + j * abs(steps[1, 0]) + k * abs(steps[2, 0])
    y = i * abs(steps[0, 1]) + j * abs(steps[1, 1]) + k * abs(steps[2, 1])
    z = i * abs(steps[0, 2]) + j * abs(steps[1, 2]) + k * abs(steps[2, 2])
    radius = np.sqrt(x * x + y * y + z * z)
    return Box((first[0], first[1], first[2]), (counts[0], counts[1], counts[2]), centre, (x, y, z), radius)


@routine
def _split(box: Box, depth: int, top: int, work: Work) -> int:
    """Replace the box at `top` by its parts: it is halved along the sides that are nearly its longest."""
    pending, longest = work.pending, 0.0
    for axis in range(3):
        longest = max(longest, (box.counts[axis] - 1) * work.step_lengths[axis])
    pending[top, 6], end = depth, top + 1
    for axis in range(3):
        count = box.counts[axis]
        is_long = count > 1 and (count - 1) * work.step_lengths[axis] >= 0.7 * longest
        if is_long and pending[top, 3] * pending[top, 4] * pending[top, 5] > LEAF_VOXELS:
            half = (count + 1) // 2 if count <= 8 else (count + 7) // 8 * 4
            for part in range(top, end):
                other = part + end - top
                for column in range(7):
                    pending[other, column] = pending[part, column]
                pending[part, 3 + axis], pending[other, 3 + axis] = half, count - half
                pending[other, axis] += half
            end += end - top
    return end


@routine
def _write(values: Singles, stride: int, box: Box, start: Counts, out: Singles) -> None:
    at, x0 = 0, box.first[0] - start[0]
    for z in range(box.first[2] - start[2], box.first[2] - start[2] + box.counts[2]):
        for y in range(box.first[1] - start[1], box.first[1] - start[1] + box.counts[1]):
            for x in range(box.counts[0]):
                out[np.uint64(z), np.uint64(y), np.uint64(x0 + x)] = values[np.uint64(at + x * stride)]
            at += box.counts[0] * stride
