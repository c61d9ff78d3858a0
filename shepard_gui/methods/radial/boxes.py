"""Boxes of a brick's nodes: how far sources are from them, and sampling what is smooth over them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Counts, Floats, Integers, Triple
from ...model.field import Lattice
from ...numerics.chebyshev import HIGHEST_ORDER, place_nodes
from ...numerics.chebyshev_double import expand, last_coefficients
from ...numerics.jit import fast_routine, routine
from ...numerics.simd import DOUBLE_WIDTH, aligned
from ...numerics.vectors import cross, dot, largest, plus_times, row_of

#: The most positions that are evaluated at once.
MOST_TARGETS = 1024
LOWEST_ORDER = 4
#: A source is far from a box beyond this many of its longest half edges.
FAR = 1.6
#: Boxes of fewer nodes gain nothing from sampling.
FEWEST_NODES = 100
LONGEST_SIDE, DEEPEST = 256, 20


class Box(NamedTuple):
    """`counts` nodes from the node `first` of a brick."""

    first: Counts
    counts: Counts
    centre: Triple
    #: The half edges' lengths, and the half-widths of the box around it along the sites' axes.
    edges: Triple
    extent: Triple


class Brick(NamedTuple):
    """Node (i, j, k) is at `origin + (i, j, k) @ steps`. The rest is room to work in."""

    origin: Triple
    steps: Floats
    counts: Counts
    #: Rows of boxes that wait: first node, counts, and three numbers that are the caller's.
    stack: Integers
    places: Floats
    targets: Floats
    values: Floats
    scratch: Floats


def brick_size(lattice: Lattice, most_nodes: int = 2**17) -> Counts:
    """As large as leaves several for each thread, and as near to a cube as the sites' space allows."""
    lengths, size = np.linalg.norm(lattice.steps, axis=1), [1, 1, 1]
    nodes = min(max(math.prod(lattice.counts) // 16, 2**11), most_nodes)
    while 2 * math.prod(size) <= nodes:
        open_axes = [axis for axis in range(3) if size[axis] < min(lattice.counts[axis], LONGEST_SIDE)]
        if not open_axes:
            break
        size[min(open_axes, key=lambda axis: size[axis] * lengths[axis])] *= 2
    return size[0], size[1], size[2]


def brick_of(lattice: Lattice, start: Counts, shape: tuple[int, ...]) -> Brick:
    x, y, z = lattice.origin + (np.array(start)[:, None] * lattice.steps).sum(axis=0)
    room = max(math.prod(shape), max(shape) ** 2) + DOUBLE_WIDTH
    blocks = MOST_TARGETS // DOUBLE_WIDTH + 1
    return Brick(
        (x, y, z),
        lattice.steps,
        (shape[2], shape[1], shape[0]),
        np.empty((8 * DEEPEST, 9), np.int64),
        np.empty((3, max(*shape, HIGHEST_ORDER))),
        aligned(3 * blocks)[: 3 * blocks * DOUBLE_WIDTH].reshape(3, -1),
        aligned(blocks),
        np.empty((3, room)),
    )


@routine
def push(brick: Brick, top: int, first: Counts, counts: Counts, extras: Counts) -> int:
    for axis in range(3):
        brick.stack[top, axis], brick.stack[top, 3 + axis] = first[axis], counts[axis]
        brick.stack[top, 6 + axis] = extras[axis]
    return top + 1


@routine
def box_at(brick: Brick, top: int) -> Box:
    row = brick.stack[top]
    first, counts = (row[0], row[1], row[2]), (row[3], row[4], row[5])
    centre, extent = brick.origin, (0.0, 0.0, 0.0)
    for axis in range(3):
        step, half = row_of(brick.steps, axis), (counts[axis] - 1) / 2
        centre = plus_times(centre, first[axis] + half, step)
        extent = plus_times(extent, half, (abs(step[0]), abs(step[1]), abs(step[2])))
    edges = _edge(brick, counts, 0), _edge(brick, counts, 1), _edge(brick, counts, 2)
    return Box(first, counts, centre, edges, extent)


@routine
def _edge(brick: Brick, counts: Counts, axis: int) -> float:
    step = row_of(brick.steps, axis)
    return np.sqrt(dot(step, step)) * (counts[axis] - 1) / 2


@routine
def size_of(counts: Counts) -> int:
    return counts[0] * counts[1] * counts[2]


@routine
def reaches(box: Box, region: Floats) -> bool:
    """Whether it may overlap a region that is given as a centre and half-widths."""
    overlaps = True
    for axis in range(3):
        overlaps &= abs(box.centre[axis] - region[axis]) <= box.extent[axis] + region[3 + axis]
    return overlaps


@routine
def _parts(box: Box) -> Counts:
    """Into how many to split each axis: the long ones in two."""
    long, counts = largest(box.edges) * 0.6, box.counts
    return (
        1 + (counts[0] > 1 and box.edges[0] >= long),
        1 + (counts[1] > 1 and box.edges[1] >= long),
        1 + (counts[2] > 1 and box.edges[2] >= long),
    )


@routine
def is_leaf(box: Box) -> bool:
    return size_of(box.counts) < FEWEST_NODES * size_of(_parts(box))


@routine
def push_parts(brick: Brick, top: int, box: Box, extras: Counts) -> int:
    (px, py, pz), (cx, cy, cz) = _parts(box), box.counts
    for part in range(px * py * pz):
        i, j, k = part % px, part // px % py, part // (px * py)
        x, y, z = cx * i // px, cy * j // py, cz * k // pz
        counts = cx * (i + 1) // px - x, cy * (j + 1) // py - y, cz * (k + 1) // pz - z
        top = push(brick, top, (box.first[0] + x, box.first[1] + y, box.first[2] + z), counts, extras)
    return top


@fast_routine
def measure_gaps(brick: Brick, box: Box, xs: Floats, ys: Floats, zs: Floats, gaps2: Floats) -> None:
    """At most the squared distances from the box. Turned axes skew it, so its faces have a say too."""
    (cx, cy, cz), (ex, ey, ez) = box.centre, box.extent
    for i in range(len(xs)):
        x, y, z = abs(xs[i] - cx) - ex, abs(ys[i] - cy) - ey, abs(zs[i] - cz) - ez
        gaps2[i] = max(x, 0.0) ** 2 + max(y, 0.0) ** 2 + max(z, 0.0) ** 2
    for axis in range(3):
        normal = cross(row_of(brick.steps, (axis + 1) % 3), row_of(brick.steps, (axis + 2) % 3))
        length = np.sqrt(dot(normal, normal))
        if largest(normal) < 0.999 * length:
            nx, ny, nz = plus_times((0.0, 0.0, 0.0), 1 / length, normal)
            half = abs(dot((nx, ny, nz), row_of(brick.steps, axis))) * (box.counts[axis] - 1) / 2
            for i in range(len(xs)):
                gap = abs((xs[i] - cx) * nx + (ys[i] - cy) * ny + (zs[i] - cz) * nz) - half
                gaps2[i] = max(gaps2[i], max(gap, 0.0) ** 2)


@routine
def _convergence(box: Box, axis: int, gap: float) -> float:
    """The factor by which the coefficients fall, for a function that is analytic within `gap` of the box."""
    ratio = min(gap / max(box.edges[axis], 1e-300), 1e6)
    return ratio + np.sqrt(ratio * ratio + 1)


@routine
def _order(box: Box, axis: int, gap: float, gain: float) -> int:
    order = max(int(gain / np.log(_convergence(box, axis, gap))) + 1, LOWEST_ORDER)
    return min(order, HIGHEST_ORDER, box.counts[axis])


@routine
def orders_for(box: Box, gap: float, gain: float) -> Counts:
    """Those whose error is about exp(−gain) of the function's variation."""
    return _order(box, 0, gap, gain), _order(box, 1, gap, gain), _order(box, 2, gap, gain)


@routine
def place_targets(brick: Brick, box: Box, orders: Counts) -> int:
    """Store the positions of the Chebyshev nodes, x fastest, and return their number."""
    places, targets, at = brick.places, brick.targets, 0
    for axis in range(3):
        place_nodes(box.counts[axis], orders[axis], places[axis])
    across = row_of(brick.steps, 0)
    for k in range(orders[2]):
        layer = plus_times(box.centre, places[2, k], row_of(brick.steps, 2))
        for j in range(orders[1]):
            row = plus_times(layer, places[1, j], row_of(brick.steps, 1))
            for i in range(orders[0]):
                slot = np.uint64(at + i)
                targets[0, slot], targets[1, slot], targets[2, slot] = plus_times(row, places[0, i], across)
            at += orders[0]
    return at


@routine
def sampling_error(values: Floats, box: Box, orders: Counts, gap: float) -> float:
    """Of interpolating the values, judged by their last two coefficients, since either may vanish."""
    error = 0.0
    for axis in range(3):
        if orders[axis] < box.counts[axis]:
            last, before = last_coefficients(values, orders, axis)
            fall = _convergence(box, axis, gap)
            error += last / min(fall, 3.0) + before / fall**2
    return error


@routine
def interpolate(brick: Brick, box: Box, orders: Counts, values: Floats) -> None:
    """From values at the Chebyshev nodes onto all the box's nodes, in `brick.scratch[2]`."""
    expand(values, orders, box.counts, brick.scratch[0], brick.scratch[1], brick.scratch[2])


@fast_routine
def add_values(brick: Brick, box: Box, orders: Counts, values: Floats, out: Floats) -> None:
    """Add their interpolant to the box's nodes in the flat `out`."""
    cx, cy, cz = box.counts
    if size_of(orders) < cx * cy * cz:
        interpolate(brick, box, orders, values)
        values = brick.scratch[2]
    for k in range(cz):
        for j in range(cy):
            source, target = np.uint64((k * cy + j) * cx), np.uint64(row_start(brick, box, j, k))
            for i in range(np.uint64(cx)):
                out[target + i] += values[source + i]


@routine
def row_start(brick: Brick, box: Box, j: int, k: int) -> int:
    """Where the box's row (j, k) begins in a flat array of the brick's nodes."""
    return ((box.first[2] + k) * brick.counts[1] + box.first[1] + j) * brick.counts[0] + box.first[0]
