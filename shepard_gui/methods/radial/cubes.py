"""Points sorted into nested cubes whose sides are powers of two.

Unlike the octree's tight boxes, cubes of one size differ only by a shift, so they can share operators.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats, Integers
from ...numerics.jit import kernel, routine
from ...numerics.simd import DOUBLE_WIDTH

#: A Morton code holds this many bits of each axis.
BITS = 21


class Level(NamedTuple):
    """The cubes of the side 2^level with points in them. Cube i has those from `starts[i]` on."""

    starts: Integers
    #: Each cube's lowest corner, in its own sides.
    corners: Integers
    #: Cube i is split into the cubes `children[i]` to `children[i + 1]` of the level below.
    children: Integers


class Cubes:
    """Of the positions `(xyz - origin) * factors`, in which the smallest cubes have the side 1.

    A cube is a run of consecutive points, so one that the sorting tears apart just appears twice.
    """

    def __init__(self, xyz: Floats, origin: Floats, factors: Floats) -> None:
        codes = np.empty(len(xyz), np.int64)
        #: The level whose cubes are as wide as all the points.
        self.top = int(_encode(xyz, origin, factors, codes))
        #: The caller's index of each point.
        self.order = np.argsort(codes)
        #: Rows of x, y and z, with a spare vector at their ends.
        self.columns = np.zeros((3, len(xyz) + DOUBLE_WIDTH))
        self._changes = np.empty(len(xyz) + 1, np.int64)
        _arrange(xyz, origin, factors, self.order, self.columns, self._changes)
        self._levels: dict[int, Level] = {}
        self._starts: dict[int, Integers] = {}

    def level(self, level: int) -> Level:
        if level not in self._levels:
            starts = self._starts_at(level)
            corners = np.floor(self.columns.T[starts[:-1]]).astype(np.int64) >> level
            children = np.searchsorted(self._starts_at(max(level - 1, 0)), starts)
            self._levels[level] = Level(starts, np.ascontiguousarray(corners), children)
        return self._levels[level]

    def coarse_to_fine(self, farthest: int) -> Integers:
        """An order of the sorted points in which any number of the first are spread evenly over them all.

        Each of the first `farthest` is the point farthest from those before it, so they include the rim.
        """
        depths, count = np.full(len(self.order), self.top + 1.0), len(self.order)
        _choose_farthest(self.columns, min(farthest, count), depths, np.full(count, np.inf))
        _choose_middles(self.columns, self._changes, self.top, depths)
        return np.argsort(depths + np.random.default_rng(0).random(count))

    def _starts_at(self, level: int) -> Integers:
        if level not in self._starts:
            self._starts[level] = np.flatnonzero(self._changes >= 1 << level)
        return self._starts[level]


@routine
def _spread(bits: int) -> int:
    """Put two zeros before each bit."""
    bits = (bits | bits << 32) & 0x1F00000000FFFF
    bits = (bits | bits << 16) & 0x1F0000FF0000FF
    bits = (bits | bits << 8) & 0x100F00F00F00F00F
    bits = (bits | bits << 4) & 0x10C30C30C30C30C3
    return (bits | bits << 2) & 0x1249249249249249


@kernel
def _encode(xyz: Floats, origin: Floats, factors: Floats, codes: Integers) -> int:
    """Morton codes of the leading bits that tell the points apart. Returns the level that spans them."""
    lowest, top, used = np.empty(3, np.int64), 0, 0
    highest = np.empty_like(lowest)
    for axis in range(3):
        low, high = np.inf, -np.inf
        for i in range(len(xyz)):
            low, high = min(low, xyz[i, axis]), max(high, xyz[i, axis])
        lowest[axis] = int(np.floor((low - origin[axis]) * factors[axis]))
        highest[axis] = int(np.floor((high - origin[axis]) * factors[axis]))
        while highest[axis] - lowest[axis] >> top:
            top += 1
    for axis in range(3):
        lowest[axis] = lowest[axis] >> top << top
        while highest[axis] - lowest[axis] >> used:
            used += 1
    for i in range(len(xyz)):
        code = 0
        for axis in range(3):
            place = int(np.floor((xyz[i, axis] - origin[axis]) * factors[axis])) - lowest[axis]
            code |= _spread(place >> max(used - BITS, 0)) << axis
        codes[i] = code
    return top


@kernel
def _arrange(
    xyz: Floats, origin: Floats, factors: Floats, order: Integers, columns: Floats, changes: Integers
) -> None:
    """`changes` gets the bits in which a point's place differs from that of the one before it."""
    every = (1 << 62) - 1
    for i in range(len(order)):
        bits = 0
        for axis in range(3):
            columns[axis, i] = (xyz[order[i], axis] - origin[axis]) * factors[axis]
            bits |= int(np.floor(columns[axis, i])) ^ int(np.floor(columns[axis, max(i - 1, 0)]))
        changes[i] = bits & every
    changes[0] = changes[len(order)] = every


@kernel
def _choose_farthest(columns: Floats, count: int, depths: Floats, distances2: Floats) -> None:
    """They get depths below 0. Positive numbers are ordered as their bits, whose maximum vectorises."""
    xs, ys, zs, bits, best = columns[0], columns[1], columns[2], distances2.view(np.int64), 0
    for depth in range(-count, 0):
        x, y, z, largest = xs[best], ys[best], zs[best], 0
        depths[best], distances2[best] = depth, -1.0
        for i in range(len(depths)):
            distances2[i] = min(distances2[i], (xs[i] - x) ** 2 + (ys[i] - y) ** 2 + (zs[i] - z) ** 2)
        for i in range(len(depths)):
            largest = max(largest, bits[i])
        best = 0
        while best < len(depths) - 1 and bits[best] != largest:
            best += 1


@kernel
def _choose_middles(columns: Floats, changes: Integers, top: int, depths: Floats) -> None:
    """Level by level, each cube that has no chosen point yet gets the one nearest to its middle."""
    waiting = len(depths)
    for depth in range(top + 1):
        side, best, least = 1 << top - depth, 0, np.inf
        for i in range(len(depths) if waiting else 0):
            away = 0.0
            for axis in range(3):
                place = columns[axis, i] * (1 / side)
                away += (place - np.floor(place) - 0.5) ** 2
            if depths[i] < depth or away < least:
                best, least = i, -1.0 if depths[i] < depth else away
            if changes[i + 1] >= side:
                if least >= 0:
                    depths[best], waiting = depth, waiting - 1
                least = np.inf
