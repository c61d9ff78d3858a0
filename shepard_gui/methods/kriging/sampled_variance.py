"""Kriging's variance at a brick's nodes, from a few Chebyshev nodes in each box.

The variance has a cusp at each point, but it is a quadratic in the near points' kernels φ. With the square
completed it reads s − |R φ + g|², where s is the variance without those points and R is a constant
triangle. s and g are smooth in the box, so they are sampled, and only φ is evaluated at every node.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Counts, Floats, Integers, Singles
from ...model.field import Lattice
from ...model.task import Task
from ...numerics.jit import fast_routine, kernel, routine
from ...numerics.simd import DOUBLE_WIDTH, aligned, load, load_block, store, store_block
from ...numerics.vectors import largest, plus_times, row_of
from ..radial.boxes import (
    MOST_TARGETS,
    Box,
    Brick,
    add_values,
    box_at,
    brick_of,
    interpolate,
    is_leaf,
    measure_gaps,
    orders_for,
    place_targets,
    push_parts,
    reaches,
    sampling_error,
    size_of,
)
from ..radial.functions import GAUSSIAN, SPHERICAL, add_structure, squared_factors
from .blending import Coverage, blend, span_of
from .patch_variance import System, factorise, find_slopes, variance_at, whiten

#: The estimated error of sampling, as a share of the variance's rise above the nugget: without near points,
#: and with them, where the estimate is five to ten times the true error.
TOLERANCES = (2e-4, 3.5e-4)
#: A point is near a box within the first of these many half edges that holds few enough.
NEAR = (1.6, 1.3, 1.0)
#: See `orders_for`.
GAIN = 9.0
#: The most nodes of a box that has near points.
LARGEST_BOX = 20_000
_STEPS = np.arange(DOUBLE_WIDTH, dtype=np.float64)


class Near(NamedTuple):
    """Room for up to `DOUBLE_WIDTH` near points."""

    points: Integers
    gaps2: Floats
    #: A vector for each of the system's points: what a unit of each near kernel adds to its whitened value.
    columns: Floats
    #: Rᵀ, and the inverses of its diagonal.
    triangle: Floats
    inverses: Floats
    #: s and then g at the Chebyshev nodes; and φ and then the variance at the box's nodes.
    samples: Floats
    nodes: Floats


def fill_with_variance(
    system: System,
    rows: Floats,
    nodes: Array,
    coverage: Coverage,
    lattice: Lattice,
    start: Counts,
    out: Singles,
    task: Task,
) -> None:
    """Patch i of the coverage has the points `rows[nodes[i]]`; with no nodes, those that the system holds."""
    size, width, totals = len(system.to_first), DOUBLE_WIDTH, np.zeros((3, out.size))
    shapes: tuple[tuple[int, ...], ...] = (
        (width, width),
        (width,),
        (width + 1, MOST_TARGETS + width),
        (width + 1, LARGEST_BOX + width),
    )
    near = Near(
        np.empty(width, np.int64), np.empty(size), aligned(size), *(np.empty(shape) for shape in shapes)
    )
    _add_patches(system, rows, nodes, coverage, brick_of(lattice, start, out.shape), near, totals, task.stop)
    task.check()
    np.maximum(totals[1] / totals[2], 0, out=out.reshape(-1))


@kernel
def _add_patches(
    system: System,
    rows: Floats,
    nodes: Array,
    coverage: Coverage,
    brick: Brick,
    near: Near,
    totals: Floats,
    stop: Array,
) -> None:
    for i in range(len(nodes)):
        if nodes.shape[1]:
            factorise(system, rows, nodes[i])
        find_slopes(system)
        span, region, top = span_of(coverage, i, brick), coverage.regions[i], 1
        while top and not stop[0]:
            top -= 1
            box = box_at(brick, top)
            if reaches(box, region) and not _add_box(system, brick, box, near, totals[0]):
                top = push_parts(brick, top, box, box.counts)
        blend(brick, span, region, coverage.fade, totals)


@routine
def _add_box(system: System, brick: Brick, box: Box, near: Near, out: Floats) -> bool:
    """Whether it could be done without splitting it. A leaf that cannot be sampled is evaluated in full."""
    centres, nodes, values = system.centres, size_of(box.counts), near.samples[0]
    measure_gaps(brick, box, centres[0], centres[1], centres[2], near.gaps2)
    for edges in NEAR:
        count, gap = _list_near(near, system.points, edges * largest(box.edges))
        if count <= DOUBLE_WIDTH:
            break
    orders = orders_for(box, gap, GAIN)
    sampled = count <= (DOUBLE_WIDTH if nodes <= LARGEST_BOX else 0) and 1.8 * size_of(orders) < nodes
    for in_full in range(1 - sampled, 1 + is_leaf(box)):
        if in_full:
            orders, count = box.counts, 0
        rise = _sample(system, brick, place_targets(brick, box, orders), near, count)
        if in_full or _error(system, box, orders, gap, near, count) <= TOLERANCES[min(count, 1)] * rise:
            if count:
                _with_near(system, brick, box, orders, near, count)
                orders, values = box.counts, near.nodes[DOUBLE_WIDTH]
            add_values(brick, box, orders, values, out)
            return True
    return False


@routine
def _list_near(near: Near, points: int, reach: float) -> tuple[int, float]:
    """Their number, and the gap to the nearest of the others."""
    count, gap2 = 0, np.inf
    for i in range(points):
        if near.gaps2[i] > reach * reach:
            gap2 = min(gap2, near.gaps2[i])
        else:
            near.points[min(count, DOUBLE_WIDTH - 1)] = i
            count += 1
    return count, np.sqrt(gap2)


@routine
def _error(system: System, box: Box, orders: Counts, gap: float, near: Near, count: int) -> float:
    """An error in g counts twice |R φ + g|, whose square is at most s."""
    highest = squares = 0.0
    for j in range(count):
        squares += sampling_error(near.samples[1 + j], box, orders, gap) ** 2
    for at in range(size_of(orders)):
        highest = max(highest, near.samples[0, at] - system.covariance.nugget)
    error = sampling_error(near.samples[0], box, orders, gap) + 2 * np.sqrt(highest * squares)
    # The coefficients understate the spherical kernel's kink at its range, and fall off unevenly for the
    # gaussian, which has no cusp to set their pace.
    uneven = system.covariance.kind in (SPHERICAL, GAUSSIAN) or len(system.covariance.nested) > 0
    return error * (3.0 if uneven else 1.0)


@routine
def _complete_square(system: System, near: Near, count: int) -> None:
    """Set the columns and R, which is the Cholesky factor of their products apart from the drift."""
    size, columns, triangle, slopes = len(system.to_first), near.columns, near.triangle, system.slopes
    for i in range(size):
        for j in range(DOUBLE_WIDTH):
            # The first point's kernel is taken from all the others.
            point = near.points[j] if j < count else -1
            columns[np.uint64(i * DOUBLE_WIDTH + j)] = -1.0 if point == 0 else 1.0 * (point == i)
    whiten(system, columns)
    for j in range(count):
        products = load_block(columns, 0) * 0.0
        for i in range(size):
            products = products + load_block(columns, i) * columns[np.uint64(i * DOUBLE_WIDTH + j)]
        for slope in range(3 * system.drift):
            along = products * 0.0
            for i in range(size):
                along = along + load_block(columns, i) * slopes[slope, i]
            store_block(triangle[j], 0, along)
            products = products - along * triangle[j, j]
        store_block(triangle[j], 0, products)
        for k in range(j + 1):
            rest = triangle[j, k]
            for earlier in range(k):
                rest -= triangle[j, earlier] * triangle[k, earlier]
            if k == j:
                near.inverses[j] = 1 / np.sqrt(rest) if rest > 1e-12 * triangle[j, j] else 0.0
            triangle[j, k] = rest * near.inverses[k]


@routine
def _sample(system: System, brick: Brick, targets: int, near: Near, count: int) -> float:
    """Set s and g at the targets, and return how far the variance rises above the nugget among them."""
    size, samples, triangle, highest = len(system.to_first), near.samples, near.triangle, 0.0
    if count:
        _complete_square(system, near, count)
    for at in range(0, targets, DOUBLE_WIDTH):
        variance = variance_at(
            system, load(brick.targets[0], at), load(brick.targets[1], at), load(brick.targets[2], at)
        )
        store(samples[0], at, variance)
        for i in range(at, min(at + DOUBLE_WIDTH, targets)):
            highest = max(highest, samples[0, i])
        for j in range(count):
            # The point's kriging weight, in two chains that overlap.
            weight = other = load_block(system.vectors, 0) * 0.0
            for i in range(0, size, 2):
                weight = (
                    weight + load_block(system.vectors, i) * near.columns[np.uint64(i * DOUBLE_WIDTH + j)]
                )
                other = (
                    other
                    + load_block(system.vectors, i + 1) * near.columns[np.uint64((i + 1) * DOUBLE_WIDTH + j)]
                )
            weight = weight + other + 1.0 * (near.points[j] == 0)
            for k in range(j):
                weight = weight - load(samples[1 + k], at) * triangle[j, k]
            weight = weight * near.inverses[j]
            store(samples[1 + j], at, weight)
            variance = variance + weight * weight
        store(samples[0], at, variance)
        for j in range(count):
            smooth = load(samples[1 + j], at)
            for k in range(j, count):
                smooth = smooth - load_block(system.kernels, near.points[k]) * triangle[k, j]
            store(samples[1 + j], at, smooth)
    return highest - system.covariance.nugget


@fast_routine
def _with_near(system: System, brick: Brick, box: Box, orders: Counts, near: Near, count: int) -> None:
    """Set the variance at all the box's nodes."""
    (cx, cy, cz), nodes, variances = box.counts, size_of(box.counts), near.nodes[DOUBLE_WIDTH]
    dx, dy, dz = row_of(brick.steps, 0)
    for j in range(count):
        kernels, point = near.nodes[j], near.points[j]
        centre = system.centres[0, point], system.centres[1, point], system.centres[2, point]
        corner = plus_times(plus_times(box.centre, -1.0, centre), (1 - cx) / 2, (dx, dy, dz))
        for index in range(1 + len(system.covariance.nested)):
            (fx, fy, fz), out = squared_factors(system.covariance, index), variances if index else kernels
            for row in range(cy * cz):
                layer = plus_times(corner, row // cy - (cz - 1) / 2, row_of(brick.steps, 2))
                x, y, z = plus_times(layer, row % cy - (cy - 1) / 2, row_of(brick.steps, 1))
                for first in range(0, cx, DOUBLE_WIDTH):
                    # The last store spills into the next row, which is written afterwards.
                    along = load(_STEPS, 0) + first
                    ox, oy, oz = along * dx + x, along * dy + y, along * dz + z
                    store(out, row * cx + first, ox * ox * fx + oy * oy * fy + oz * oz * fz)
            add_structure(system.covariance, index, out, kernels, nodes)
    for j in range(count + 1):
        interpolate(brick, box, orders, near.samples[j])
        for at in range(0, nodes, DOUBLE_WIDTH):
            term = load(brick.scratch[2], at)
            if j:
                for k in range(j - 1, count):
                    term = term + load(near.nodes[k], at) * near.triangle[k, j - 1]
                term = load(variances, at) - term * term
            store(variances, at, term)
