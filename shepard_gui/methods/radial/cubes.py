"""Points sorted into nested cubes whose sides are powers of two.

Unlike the octree's tight boxes, cubes of one size differ only by a shift, so they can share operators.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Counts, Floats, Integers
from ...model.field import Lattice
from ...numerics.jit import kernel, routine
from ...numerics.simd import DOUBLE_WIDTH
from ...numerics.vectors import plus_times, row_of

#: A Morton code holds this many bits of each axis.
BITS = 21
EVERY_BIT = 2**62 - 1
#: A grid's nodes are sorted by this many bits of their codes.
COUNTED_BITS = 18


class Level(NamedTuple):
    """The cubes of the side 2^level with points in them. Cube i has those from `starts[i]` on."""

    starts: Integers
    #: Each cube's lowest corner, in its own sides.
    corners: Integers
    #: Cube i is split into the cubes `children[i]` to `children[i + 1]` of the level below.
    children: Integers


class Cubes:
    """Of positions in a unit in which the smallest cubes have the side 1.

    A cube is a run of consecutive points, so one that the sorting tears apart just appears twice.
    """

    def __init__(self, count: int) -> None:
        #: The level whose cubes are as wide as all the points, and the lowest that they are sorted into.
        self.top = self.bottom = 0
        #: The caller's index of each point.
        self.order = np.empty(count, np.int64)
        #: Rows of x, y and z, with a spare vector at their ends.
        self.columns = np.empty((3, count + DOUBLE_WIDTH))
        self.columns[:, count:] = 0
        #: The bits in which a point's place differs from that of the one before it.
        self._changes = np.zeros(count + 1, np.int64)
        self._changes[[0, count]] = EVERY_BIT
        self._levels: dict[int, Level] = {}
        self._starts: dict[int, Integers] = {}

    @classmethod
    def of_points(cls, xyz: Floats, origin: Floats, factors: Floats) -> Cubes:
        """Of the positions `(xyz - origin) * factors`."""
        cubes = cls(len(xyz))
        cubes.top = int(_encode(xyz, origin, factors, cubes.order))
        cubes.order = np.argsort(cubes.order)
        _arrange(xyz, origin, factors, cubes.order, cubes.columns, cubes._changes)
        return cubes

    @classmethod
    def of_nodes(cls, nodes: Lattice, dimensions: int) -> Cubes:
        """They are evenly spread, so one pass of counting sorts them finely enough, ten times as fast."""
        cubes, edges = cls(math.prod(nodes.counts)), nodes.steps * (np.array(nodes.counts) - 1)[:, None]
        low = np.floor(nodes.origin + edges.clip(max=0).sum(axis=0)).astype(np.int64) - 1
        high = np.floor(nodes.origin + edges.clip(min=0).sum(axis=0)).astype(np.int64) + 1
        low[dimensions:] = high[dimensions:] = 0
        cubes.top, bits = int((high - low).max()).bit_length(), COUNTED_BITS // dimensions
        low = low >> cubes.top << cubes.top
        cubes.bottom = max(int((high - low).max()).bit_length() - bits, 0)
        spread = (np.arange(2**bits)[:, None] >> np.arange(bits) & 1) @ 2 ** (dimensions * np.arange(bits))
        keys, slots = np.empty(len(cubes.order), np.int32), np.zeros(2**COUNTED_BITS + 1, np.int32)
        geometry = nodes.origin, nodes.steps, nodes.counts, cubes.bottom, low >> cubes.bottom
        _sort_nodes(*geometry, spread, keys, slots, cubes.order, cubes.columns, cubes._changes)
        return cubes

    def level(self, level: int) -> Level:
        if level not in self._levels:
            starts = self._starts_at(level)
            corners = np.floor(self.columns.T[starts[:-1]]).astype(np.int64) >> level
            children = np.searchsorted(self._starts_at(max(level - 1, self.bottom)), starts)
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
            every = self._starts_at(self.bottom) if level > self.bottom else np.flatnonzero(self._changes > 0)
            self._starts[level] = every[self._changes[every] >= 1 << level]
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
    for i in range(len(order)):
        for axis in range(3):
            columns[axis, i] = (xyz[order[i], axis] - origin[axis]) * factors[axis]
        if i:
            changes[i] = _change(columns, i)


@routine
def _change(columns: Floats, i: int) -> int:
    bits = 0
    for axis in range(3):
        bits |= int(np.floor(columns[axis, i])) ^ int(np.floor(columns[axis, i - 1]))
    return bits & EVERY_BIT


@kernel
def _sort_nodes(
    origin: Floats,
    steps: Floats,
    counts: Counts,
    level: int,
    lowest: Integers,
    spread: Integers,
    keys: Array,
    slots: Array,
    order: Integers,
    columns: Floats,
    changes: Integers,
) -> None:
    """Into the cubes of one level, counted from the `lowest`. The first pass counts, the second places."""
    inverse, across = 1 / (1 << level), row_of(steps, 0)
    for places in (False, True):
        for row in range(counts[1] * counts[2]):
            first = plus_times((origin[0], origin[1], origin[2]), float(row // counts[1]), row_of(steps, 2))
            first = plus_times(first, float(row % counts[1]), row_of(steps, 1))
            for i in range(counts[0]):
                node, at = np.uint64(row * counts[0] + i), plus_times(first, float(i), across)
                if places:
                    key = np.uint64(keys[node])
                    slot, slots[key] = np.uint64(slots[key]), slots[key] + 1
                    order[slot] = node
                    columns[0, slot], columns[1, slot], columns[2, slot] = at
                else:
                    code = 0
                    for axis in range(3):
                        code |= spread[np.uint64(int(np.floor(at[axis] * inverse)) - lowest[axis])] << axis
                    keys[node] = code
                    slots[np.uint64(code + 1)] += 1
        for code in range(0 if places else len(slots) - 1):
            slots[code + 1] += slots[code]
    for code in range(len(slots) - 1):
        if slots[code] < slots[code + 1] and slots[code]:
            changes[slots[code]] = _change(columns, slots[code])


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
