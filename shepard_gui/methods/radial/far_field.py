"""A sum of kernels at a brick's nodes, with the far sources sampled instead of summed.

Each box sums the sources that are far from it at a few Chebyshev nodes, interpolates that onto its grid
nodes, and hands the near sources on to its parts. The weights alternate in sign and cancel, so no bound from
their sizes would be of use: the error is read from the interpolant's last coefficients. Where it is too
large the order rises, or the parts get those sources too.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Counts, Floats, Integers
from ...model.field import Lattice
from ...numerics.jit import kernel, routine
from ...numerics.simd import DOUBLE_WIDTH, aligned, load, load_block, store, store_block
from ...numerics.vectors import largest
from .boxes import (
    DEEPEST,
    FAR,
    LOWEST_ORDER,
    MOST_TARGETS,
    Box,
    Brick,
    add_values,
    box_at,
    brick_of,
    is_leaf,
    measure_gaps,
    orders_for,
    place_targets,
    push,
    push_parts,
    sampling_error,
    size_of,
)
from .functions import LEAST_DEGREES, SPHERICAL, Radial, apply_radial

#: The error that each size of box may add, as a share of the values' standard deviation.
TOLERANCE = 1e-4
SOURCES_AT_ONCE = 64
#: Where the search for the order starts; see `orders_for`.
FIRST_GAIN, LEAST_GAIN, GREATEST_GAIN = 8.0, 3.0, 14.0
#: The monomials' powers, their frame and their coefficients.
Polynomial = tuple[Integers, Floats, Floats]


class Sources(NamedTuple):
    #: Rows of x, y, z and weight: all the sources, and after them each open box's near ones.
    lists: Floats
    far: Floats
    gaps2: Floats
    kernels: Floats
    #: For each depth, the gain that would have served the last box.
    gains: Floats


def tolerance_of(values: Floats) -> float:
    return TOLERANCE * float(values.std()) + 1e-12 * float(np.abs(values).max()) + 1e-300


def sum_in_brick(
    radial: Radial,
    xyz: Floats,
    weights: Floats,
    polynomial: Polynomial,
    tolerance: float,
    lattice: Lattice,
    start: Counts,
    shape: tuple[int, ...],
) -> Floats:
    """Σ weight · φ plus the polynomial, at the nodes of the brick with that start and shape, x fastest."""
    count, totals = len(xyz), np.zeros(math.prod(shape))
    total_weight = float(np.abs(weights).sum()) or 1.0
    lists, far, gaps2 = np.empty((4, count * (DEEPEST + 2))), np.empty((4, count)), np.empty(count)
    for structure, factors in radial.structures():
        lists[:3, :count], lists[3, :count] = (xyz * factors).T, weights
        sources = Sources(lists, far, gaps2, aligned(SOURCES_AT_ONCE), np.full(DEEPEST, FIRST_GAIN))
        stretched = Lattice(lattice.origin * factors, lattice.steps * factors, lattice.counts)
        reach, brick = _reach(structure, tolerance / total_weight), brick_of(stretched, start, shape)
        _add_sum(structure, reach, sources, polynomial, tolerance, brick, totals)
        # It goes with the first structure, whose factors are 1.
        polynomial = polynomial[0][:0], *polynomial[1:]
    return totals


def _reach(radial: Radial, negligible: float) -> float:
    """The distance from which on the kernel is negligible; infinite for one that grows."""
    if radial.kind == SPHERICAL:
        return 1 / radial.epsilon
    distances = np.geomspace(1, 100, 40) / radial.epsilon
    is_small = (radial.at(distances) <= negligible) & (radial.kind not in LEAST_DEGREES)
    return float(distances[is_small].min(initial=np.inf))


@kernel
def _add_sum(
    radial: Radial,
    reach: float,
    sources: Sources,
    polynomial: Polynomial,
    tolerance: float,
    brick: Brick,
    out: Floats,
) -> None:
    lists, far, gaps2 = sources.lists, sources.far, sources.gaps2
    top = push(brick, 0, (0, 0, 0), brick.counts, (0, len(gaps2), 0))
    _add_polynomial(polynomial, brick, box_at(brick, top - 1), out)
    while top:
        top -= 1
        box, start, end, depth = (
            box_at(brick, top),
            brick.stack[top, 6],
            brick.stack[top, 7],
            brick.stack[top, 8],
        )
        measure_gaps(brick, box, lists[0, start:end], lists[1, start:end], lists[2, start:end], gaps2)
        if reach < np.inf:
            _mark_by_reach(reach, radial.kind == SPHERICAL, box, lists, start, end, gaps2)
        reach2, gap2, near_end, far_count = (FAR * largest(box.edges)) ** 2, np.inf, end, 0
        for i in range(end - start):
            for row in range(4):
                far[row, far_count] = lists[row, near_end] = lists[row, start + i]
            is_far = gaps2[i] > reach2
            far_count, near_end = far_count + (is_far and gaps2[i] < np.inf), near_end + (not is_far)
            gap2 = min(gap2, gaps2[i] if is_far else np.inf)
        if not far_count or _add_far(
            radial, sources, far_count, np.sqrt(gap2), tolerance, depth, brick, box, out
        ):
            start, end = end, near_end
        if start == end:
            continue
        if is_leaf(box) or (end - start <= 4 and size_of(box.counts) <= MOST_TARGETS):
            _sum(radial, lists, start, end, sources.kernels, brick, place_targets(brick, box, box.counts))
            add_values(brick, box, box.counts, brick.values, out)
        else:
            top = push_parts(brick, top, box, (start, end, depth + 1))


@routine
def _mark_by_reach(
    reach: float, has_kink: bool, box: Box, lists: Floats, start: int, end: int, gaps2: Floats
) -> None:
    """A source beyond the reach gets no end of a gap. One whose kink may cross the box counts as near."""
    (cx, cy, cz), (ex, ey, ez) = box.centre, box.extent
    for i in range(end - start):
        at = np.uint64(start + i)
        x, y, z = abs(lists[0, at] - cx) + ex, abs(lists[1, at] - cy) + ey, abs(lists[2, at] - cz) + ez
        crosses = has_kink & (x * x + y * y + z * z > reach * reach)
        gaps2[i] = np.inf if gaps2[i] > reach * reach else 0.0 if crosses else gaps2[i]


@routine
def _add_far(
    radial: Radial,
    sources: Sources,
    count: int,
    gap: float,
    tolerance: float,
    depth: int,
    brick: Brick,
    box: Box,
    out: Floats,
) -> bool:
    """Whether an order that saves work was accurate enough."""
    gain, tried = sources.gains[depth], 0
    while True:
        orders = orders_for(box, gap, gain)
        if (
            size_of(orders) == tried
            or 1.6 * size_of(orders) > size_of(box.counts)
            or size_of(orders) > MOST_TARGETS
        ):
            sources.gains[depth] = min(sources.gains[depth], FIRST_GAIN)
            return False
        tried = place_targets(brick, box, orders)
        _sum(radial, sources.far, 0, count, sources.kernels, brick, tried)
        error = sampling_error(brick.values, box, orders, gap)
        excess = np.log(error / tolerance + 1e-9)
        if error <= tolerance:
            sources.gains[depth] = max(gain + 0.1 * max(excess + 1.5, -5.0), LEAST_GAIN)
            add_values(brick, box, orders, brick.values, out)
            return True
        gain = min(gain + 1.5 + excess, GREATEST_GAIN) if excess < np.inf else GREATEST_GAIN


@routine
def _sum(
    radial: Radial, sources: Floats, start: int, end: int, kernels: Floats, brick: Brick, count: int
) -> None:
    """Set `brick.values` at the first `count` targets."""
    targets, values = brick.targets, brick.values
    for at in range(0, count, DOUBLE_WIDTH):
        x, y, z = load(targets[0], at), load(targets[1], at), load(targets[2], at)
        total = x - x
        for first in range(start, end, SOURCES_AT_ONCE):
            some = min(SOURCES_AT_ONCE, end - first)
            for i in range(some):
                j = np.uint64(first + i)
                dx, dy, dz = x - sources[0, j], y - sources[1, j], z - sources[2, j]
                store_block(kernels, i, dx * dx + dy * dy + dz * dz)
            apply_radial(radial, kernels, some * DOUBLE_WIDTH)
            for i in range(some):
                total = total + load_block(kernels, i) * sources[3, np.uint64(first + i)]
        store(values, at, total)


@routine
def _add_polynomial(polynomial: Polynomial, brick: Brick, box: Box, out: Floats) -> None:
    """The lowest order is exact for a cubic."""
    powers, frame, coefficients = polynomial
    order = 1 if len(powers) <= 1 else LOWEST_ORDER
    orders = min(order, box.counts[0]), min(order, box.counts[1]), min(order, box.counts[2])
    for at in range(place_targets(brick, box, orders)):
        brick.values[at] = 0.0
        for term in range(len(powers)):
            product = coefficients[term]
            for axis in range(3):
                for _ in range(powers[term, axis]):
                    product *= (brick.targets[axis, at] - frame[0, axis]) * frame[1, axis]
            brick.values[at] += product
    add_values(brick, box, orders, brick.values, out)
