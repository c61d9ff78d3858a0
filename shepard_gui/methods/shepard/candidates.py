"""A box's list of points: what geometry alone says about them, and how a shorter list is picked."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats, Singles, Triple
from ...numerics.jit import routine
from ...numerics.simd import (
    WIDTH,
    bits_less,
    greater,
    lesser,
    load,
    lowest,
    lowest_bit,
    magnitude,
    splat,
    store,
    total,
    where_less,
)
from .sums import FARTHEST
from .weights import COUNT, X, Y, Z
from .workspace import MARK, Box, Lists, Work


@routine
def start_list(count: int, lists: Lists, work: Work) -> None:
    """Fill `lists.cloud` for the first `count` rows."""
    sites, cloud, scale = lists.sites, lists.cloud, 1 / work.frame_unit
    for at in range(count):
        row = np.uint32(lists.rows[at])
        for axis in range(3):
            cloud[axis, at] = max(min((sites[row, axis] - work.frame[axis]) * scale, FARTHEST), -FARTHEST)
        cloud[3, at] = sites[row, COUNT]
    _end_list(cloud, count)


@routine
def _end_list(cloud: Singles, end: int) -> None:
    """Pad the last vector with points that are far away and count for nothing."""
    for axis in range(3):
        store(cloud[axis], end, splat(2 * FARTHEST))
    store(cloud[3], end, splat(0.0))


@routine
def count_points(start: int, end: int, lists: Lists) -> float:
    """How many points a list stands for, repeated ones included."""
    counts = splat(0.0)
    for at in range(start, end, WIDTH):
        counts = counts + load(lists.cloud[3], at)
    return total(counts)


@routine
def in_frame(box: Box, work: Work) -> tuple[Triple, Triple]:
    """The box's centre and half sides in the frame of `Lists.cloud`, widened by that frame's rounding."""
    (x, y, z), (hx, hy, hz), frame, scale, blur = (
        box.centre,
        box.half,
        work.frame,
        1 / work.frame_unit,
        work.frame_blur,
    )
    centre = (x - frame[0]) * scale, (y - frame[1]) * scale, (z - frame[2]) * scale
    return centre, (hx * scale + blur, hy * scale + blur, hz * scale + blur)


@routine
def closest_to(centre: Triple, cloud: Singles, start: int, end: int) -> int:
    """Where in a list that is not empty the closest point stands, to float32's precision."""
    best, best_block = splat(np.inf), splat(0.0)
    for at in range(start, end, WIDTH):
        x, y, z = (
            load(cloud[0], at) - centre[0],
            load(cloud[1], at) - centre[1],
            load(cloud[2], at) - centre[2],
        )
        d2 = x * x + y * y + z * z
        best, best_block = lesser(best, d2), where_less(d2, best, (at - start) // WIDTH, best_block)
    blocks = where_less(lowest(best), best, np.inf, best_block)
    block = lowest(blocks)
    return start + int(block) * WIDTH + lowest_bit(bits_less(blocks, block + 0.5))


@routine
def mark_relevant(
    box: Box, radius: float, closest: int, start: int, end: int, lists: Lists, work: Work
) -> None:
    """Mark the points within `radius` of the box, or nearer than `closest` to some part of it.

    A negative `closest` means that nobody's nearest point is needed.
    """
    (cx, cy, cz), (hx, hy, hz) = in_frame(box, work)
    cloud, reach2 = lists.cloud, min(radius / work.frame_unit * 1.000002, 1.9 * FARTHEST) ** 2
    qx, qy, qz = cloud[0, closest] - cx, cloud[1, closest] - cy, cloud[2, closest] - cz
    rival2 = (qx * qx + qy * qy + qz * qz) * 1.000004 + 8 * work.frame_blur * (
        abs(qx) + abs(qy) + abs(qz) + hx + hy + hz
    )
    for at in range(start, end, WIDTH):
        x, y, z = load(cloud[0], at) - cx, load(cloud[1], at) - cy, load(cloud[2], at) - cz
        gx, gy, gz = (
            greater(magnitude(x) - hx, 0.0),
            greater(magnitude(y) - hy, 0.0),
            greater(magnitude(z) - hz, 0.0),
        )
        excess = gx * gx + gy * gy + gz * gz - reach2
        if closest >= 0:
            # The difference of two squared distances is linear, so a corner of the box decides.
            sway = magnitude(x - qx) * hx + magnitude(y - qy) * hy + magnitude(z - qz) * hz
            excess = lesser(excess, x * x + y * y + z * z - sway * 2.0 - (rival2 + 1e-37))
        store(lists.bounds[MARK], at - start, excess)


@routine
def invert_marks(count: int, lists: Lists) -> None:
    for at in range(0, count, WIDTH):
        store(lists.bounds[MARK], at, where_less(load(lists.bounds[MARK], at), 0.0, 1.0, -1.0))


@routine
def choose_marked(start: int, end: int, lists: Lists) -> int:
    """How many of a list's points are marked; their rows go to `lists.chosen`."""
    count = 0
    for at in range(start, end, WIDTH):
        bits = bits_less(load(lists.bounds[MARK], at - start), 0.0) & ((1 << min(end - at, WIDTH)) - 1)
        while bits:
            lists.chosen[np.uint64(count)] = lists.rows[np.uint64(at + lowest_bit(bits))]
            bits &= bits - 1
            count += 1
    return count


@routine
def keep_marked(start: int, end: int, to: int, lists: Lists) -> int:
    """Make the same points a list at `to`, which may be `start`, and return its end."""
    rows, cloud = lists.rows, lists.cloud
    for at in range(start, end, WIDTH):
        bits = bits_less(load(lists.bounds[MARK], at - start), 0.0) & ((1 << min(end - at, WIDTH)) - 1)
        while bits:
            source, target = np.uint64(at + lowest_bit(bits)), np.uint64(to)
            rows[target] = rows[source]
            for column in range(4):
                cloud[column, target] = cloud[column, source]
            bits &= bits - 1
            to += 1
    _end_list(cloud, to)
    return to


@routine
def distance_to(sites: Floats, row: int, position: Triple) -> float:
    x, y, z = sites[row, X] - position[0], sites[row, Y] - position[1], sites[row, Z] - position[2]
    return np.sqrt(x * x + y * y + z * z)
