"""Vecchia's sparse approximation of a covariance matrix's inverse.

Each point is predicted from a few neighbours. If those come earlier in some order, the errors of these
predictions are nearly independent, so dividing each by its standard deviation nearly whitens the values.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...model.task import Task
from ...numerics.jit import fast_kernel, kernel, routine
from ...numerics.simd import DOUBLE_WIDTH, aligned, load_block, store_block
from .functions import Radial
from .neighbourhoods import covariances_among, eliminate, packed

#: Of a point's own variance. It keeps the systems of a smooth kernel from being singular.
JITTER = 1e-13
POINTS_AT_ONCE = 8192


class Covariance(NamedTuple):
    """Between the points i and j it is the kernel minus `left[i] @ right[j]`, plus `noise` if i is j."""

    xyz: Floats
    #: Without a nugget.
    radial: Radial
    noise: float
    left: Floats
    right: Floats


class Whitener(NamedTuple):
    """Row i takes `scales[i]` times the value of the point i, minus `weights[i]` times its neighbours'."""

    neighbours: Array
    weights: Floats
    scales: Floats


def whitener_of(covariance: Covariance, points: Integers, neighbours: Array, task: Task) -> Whitener:
    """With a row for each of the points, whose `neighbours` may end in −1."""
    count, peak = neighbours.shape[1], float(covariance.radial.at(np.zeros(1))[0])
    whitener = Whitener(neighbours, np.empty(neighbours.shape), np.empty(len(points)))

    def fill(start: int) -> None:
        some, entries = slice(start, start + POINTS_AT_ONCE), packed(count + 1, 0)
        offsets = aligned(max(4, 2 * covariance.left.shape[1]) * (count + 1))
        part = Whitener(*(array[some] for array in whitener))
        _fill(covariance, peak, points[some], part, aligned(entries), offsets, aligned(entries))

    task.map(fill, range(0, len(points), POINTS_AT_ONCE))
    return whitener


@kernel
def _fill(
    covariance: Covariance,
    peak: float,
    points: Integers,
    whitener: Whitener,
    matrix: Floats,
    offsets: Floats,
    spare: Floats,
) -> None:
    """Each element of a vector has a point of its own, as in `neighbourhoods`. It is the last row."""
    xyz, neighbours, count = covariance.xyz, whitener.neighbours, whitener.neighbours.shape[1]
    for first in range(0, len(points), DOUBLE_WIDTH):
        for lane in range(DOUBLE_WIDTH):
            row = min(first + lane, len(points) - 1)
            for i in range(count):
                for axis in range(3):
                    offset = xyz[neighbours[row, i], axis] - xyz[points[row], axis]
                    offsets[(4 * i + axis) * DOUBLE_WIDTH + lane] = offset
        covariances_among(covariance.radial, offsets, count, matrix, spare)
        for i in range(count + 1):
            store_block(matrix, packed(count, i), load_block(matrix, packed(i, i)))
            for lane in range(DOUBLE_WIDTH):
                matrix[packed(i, i) * DOUBLE_WIDTH + lane] = peak + covariance.noise
        _subtract_low_rank(covariance, points, neighbours, first, matrix, offsets)
        for lane in range(DOUBLE_WIDTH):
            row = min(first + lane, len(points) - 1)
            floor = JITTER * (matrix[packed(count, count) * DOUBLE_WIDTH + lane] + abs(peak))
            whitener.scales[row] = floor
            for i in range(count + 1):
                matrix[packed(i, i) * DOUBLE_WIDTH + lane] += floor
                if i < count and neighbours[row, i] < 0:
                    for j in range(count + 1):
                        matrix[packed(max(i, j), min(i, j)) * DOUBLE_WIDTH + lane] = 0.0
        eliminate(matrix, count, count + 1, 0.0, spare)
        _substitute_back(matrix, count, spare)
        for lane in range(min(DOUBLE_WIDTH, len(points) - first)):
            variance = matrix[packed(count, count) * DOUBLE_WIDTH + lane]
            scale = 1 / np.sqrt(max(variance, whitener.scales[first + lane]))
            whitener.scales[first + lane] = scale
            for i in range(count):
                whitener.weights[first + lane, i] = scale * spare[i * DOUBLE_WIDTH + lane]


@routine
def _subtract_low_rank(
    covariance: Covariance, points: Integers, neighbours: Array, first: int, matrix: Floats, room: Floats
) -> None:
    count, rank = neighbours.shape[1], covariance.left.shape[1]
    if not rank:
        return
    for lane in range(DOUBLE_WIDTH):
        row = min(first + lane, len(points) - 1)
        for i in range(count + 1):
            point = neighbours[row, i] if i < count else points[row]
            for k in range(rank):
                room[2 * (i * rank + k) * DOUBLE_WIDTH + lane] = covariance.left[point, k]
                room[(2 * (i * rank + k) + 1) * DOUBLE_WIDTH + lane] = covariance.right[point, k]
    for i in range(count + 1):
        for j in range(i + 1):
            entry = load_block(matrix, packed(i, j))
            for k in range(rank):
                entry = entry - load_block(room, 2 * (i * rank + k)) * load_block(
                    room, 2 * (j * rank + k) + 1
                )
            store_block(matrix, packed(i, j), entry)


@routine
def _substitute_back(matrix: Floats, count: int, weights: Floats) -> None:
    """`eliminate` leaves the pivots on the diagonal, and zeros under those that it left out."""
    for j in range(count - 1, -1, -1):
        rest = load_block(matrix, packed(count, j))
        for k in range(j + 1, count):
            rest = rest - load_block(matrix, packed(k, j)) * load_block(weights, k)
        store_block(weights, j, rest)
        for lane in range(DOUBLE_WIDTH):
            pivot = matrix[packed(j, j) * DOUBLE_WIDTH + lane]
            weights[j * DOUBLE_WIDTH + lane] *= 1 / np.sqrt(pivot) if pivot > 0 else 0.0


def whiten(whitener: Whitener, values: Floats) -> Floats:
    """Of a whitener with a row for every point."""
    white = np.empty(len(values))
    _whiten(whitener, np.ascontiguousarray(values), white)
    return white


def whiten_transposed(whitener: Whitener, white: Floats) -> Floats:
    """After `whiten`, it completes the product with the inverse of the covariance."""
    values = white * whitener.scales
    _whiten_transposed(whitener, white, values)
    return values


@fast_kernel
def _whiten(whitener: Whitener, values: Floats, white: Floats) -> None:
    neighbours, weights, scales = whitener
    for i in range(len(values)):
        total = scales[i] * values[i]
        for j in range(neighbours.shape[1]):
            total -= weights[i, j] * values[neighbours[i, j]]
        white[i] = total


@fast_kernel
def _whiten_transposed(whitener: Whitener, white: Floats, values: Floats) -> None:
    neighbours, weights, _ = whitener
    for i in range(len(white)):
        for j in range(neighbours.shape[1]):
            values[neighbours[i, j]] -= weights[i, j] * white[i]
