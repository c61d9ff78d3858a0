"""The pairs of a target cube and a source cube on one level of the multipole method, and what each gets."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...numerics.jit import fast_kernel, fast_routine, kernel, routine
from ...numerics.simd import DOUBLE_WIDTH, load_block, store_block
from .cubes import Level
from .functions import Radial, apply_radial
from .translations import OFFSETS, TOUCHING, key_and_symmetry

#: Columns of `Pairs.rows`. An action is the degree of a translation, or one of the three below.
SOURCE, KEY, SYMMETRY, ACTION = range(4)
NEGLIGIBLE, DIRECT, SPLIT = -1, -2, -3
#: In values of the kernel: what the cheapest translation costs, and a usual one.
LEAST_COST, USUAL_COST = 40, 150
#: And what making a matrix costs, for each of the dozens of sums that use it.
MATRIX_COST = 50_000
#: In vectors: the sources that a direct sum takes at once, and all the scratch that it needs.
GATHERED, VALUES_AT_ONCE = 32, 64
DIRECT_ROOM = 4 * GATHERED + VALUES_AT_ONCE + 1
DEGREES = 16


class Pairs(NamedTuple):
    """The cube `targets[i]` is paired with the sources in the `rows` from `bounds[i]` to `bounds[i + 1]`."""

    targets: Integers
    bounds: Integers
    rows: Array
    #: For each key, what direct sums would cost. A pair that is not worth a translation has the key −1.
    costs: Integers
    can_split: bool

    @property
    def wanted(self) -> Integers:
        """The keys that are worth a matrix."""
        return np.flatnonzero(self.costs > MATRIX_COST)

    @classmethod
    def of_all(cls, targets: Level, sources: Level) -> Pairs:
        count, others = len(targets.corners), len(sources.corners)
        pairs = _empty(count, count * others, can_split=True)
        _pair_all(pairs, targets, sources)
        return pairs


def _empty(targets: int, rows: int, can_split: bool) -> Pairs:
    lists = np.empty(targets, np.int64), np.zeros(targets + 1, np.int64), np.empty((rows, 4), np.int32)
    return Pairs(*lists, np.zeros(len(OFFSETS), np.int64), can_split)


@routine
def _size(cubes: Level, cube: int) -> int:
    return cubes.starts[cube + 1] - cubes.starts[cube]


@routine
def _children(cubes: Level, cube: int) -> int:
    return cubes.children[cube + 1] - cubes.children[cube]


@routine
def _add_rows(
    pairs: Pairs, at: int, targets: Level, target: int, sources: Level, first: int, end: int
) -> int:
    rows, corners, size = pairs.rows, sources.corners, _size(targets, target)
    x, y, z = targets.corners[target, 0], targets.corners[target, 1], targets.corners[target, 2]
    for source in range(first, end):
        key, symmetry = key_and_symmetry(
            x - corners[source, 0], y - corners[source, 1], z - corners[source, 2]
        )
        if size * _size(sources, source) <= LEAST_COST:
            key = -1
        if key >= 0:
            pairs.costs[key] += size * _size(sources, source)
        rows[at, SOURCE], rows[at, KEY], rows[at, SYMMETRY] = source, key, symmetry
        at += 1
    return at


@kernel
def _pair_all(pairs: Pairs, targets: Level, sources: Level) -> None:
    for target in range(len(pairs.targets)):
        pairs.targets[target], at = target, pairs.bounds[target]
        pairs.bounds[target + 1] = _add_rows(pairs, at, targets, target, sources, 0, len(sources.corners))


@kernel
def decide(
    pairs: Pairs,
    targets: Level,
    sources: Level,
    strengths: Floats,
    errors: Floats,
    counts: Integers,
    tolerance: float,
    splits: Integers,
) -> None:
    """Set the cheapest action that is accurate. `splits` gets each target's children and their sources."""
    rows = pairs.rows
    for i in range(len(pairs.targets)):
        size, children = _size(targets, pairs.targets[i]), _children(targets, pairs.targets[i])
        for row in range(pairs.bounds[i], pairs.bounds[i + 1]):
            source, key, action = rows[row, SOURCE], rows[row, KEY], DIRECT
            if key >= 0:
                cost, degree = (
                    size * _size(sources, source),
                    -1 if pairs.costs[key] > MATRIX_COST else DEGREES,
                )
                strength = strengths[source, int(key >= TOUCHING)]
                while degree < len(counts) and errors[key, degree + 1] * strength > tolerance:
                    degree += 1
                if degree < 0 or (degree < len(counts) and _translation_cost(counts[degree]) < cost):
                    action = degree
                elif pairs.can_split and cost > USUAL_COST * children * _children(sources, source):
                    action = SPLIT
                    splits[i, 0], splits[i, 1] = children, splits[i, 1] + _children(sources, source)
            rows[row, ACTION] = action


@routine
def _translation_cost(terms: int) -> float:
    return 20 + terms * (1.5 + terms / 50)


def descend(
    pairs: Pairs,
    splits: Integers,
    targets: Level,
    sources: Level,
    new_targets: Level,
    new_sources: Level,
    can_split: bool,
) -> tuple[Pairs, Integers]:
    """The pairs of the level below, and for each of its targets: its row, its parent's, and its symmetry."""
    below = _empty(splits[:, 0].sum(), int(splits[:, 0] @ splits[:, 1]), can_split)
    heirs = np.empty((len(below.targets), 3), np.int64)
    _descend(pairs, splits, targets, sources, below, new_targets, new_sources, heirs)
    return below, heirs


@kernel
def _descend(
    pairs: Pairs,
    splits: Integers,
    targets: Level,
    sources: Level,
    below: Pairs,
    new_targets: Level,
    new_sources: Level,
    heirs: Integers,
) -> None:
    heir = at = 0
    for i in range(len(pairs.targets)):
        first = targets.children[pairs.targets[i]]
        for child in range(first, first + splits[i, 0]):
            for row in range(pairs.bounds[i], pairs.bounds[i + 1]):
                if pairs.rows[row, ACTION] == SPLIT:
                    source = pairs.rows[row, SOURCE]
                    start, end = sources.children[source], sources.children[source + 1]
                    at = _add_rows(below, at, new_targets, child, new_sources, start, end)
            below.targets[heir], below.bounds[heir + 1] = child, at
            heirs[heir, 0], heirs[heir, 1], heirs[heir, 2] = heir, i, 0
            for axis in range(3):
                heirs[heir, 2] += (~new_targets.corners[child, axis] & 1) << axis
            heir += 1


def translated_pairs(pairs: Pairs, sources: int, keys: int) -> tuple[Integers, Integers, Integers, Integers]:
    """The pairs as `translate` takes them, in groups of (key, degree, start, end) that share a matrix.

    With them come the source cubes that they count from 0, and the highest degree that each is needed to.
    """
    wanted = pairs.wanted
    first_group, sizes = np.empty(keys, np.int64), np.zeros(len(wanted) * DEGREES, np.int64)
    first_group[wanted], degrees = np.arange(len(wanted)) * DEGREES, np.full(sources, -1, np.int8)
    _count_groups(pairs.rows, first_group, sizes, degrees)
    ends, used, chosen = np.cumsum(sizes), np.flatnonzero(sizes), np.flatnonzero(degrees >= 0)
    groups = np.column_stack([wanted[used // DEGREES], used % DEGREES, (ends - sizes)[used], ends[used]])
    rows, places = np.empty((sizes.sum(), 3), np.int64), np.empty(sources, np.int64)
    places[chosen] = np.arange(len(chosen))
    _fill_groups(pairs, first_group, ends - sizes, places, rows)
    return rows, groups, chosen, degrees[chosen].astype(np.int64)


@kernel
def _count_groups(rows: Array, first_group: Integers, sizes: Integers, degrees: Array) -> None:
    """A pair joins a group of a higher degree where that has room in its last vector."""
    for row in range(len(rows)):
        if rows[row, ACTION] >= 0:
            sizes[first_group[rows[row, KEY]] + rows[row, ACTION]] += 1
    for row in range(len(rows)):
        degree = rows[row, ACTION]
        if degree < 0:
            continue
        first = first_group[rows[row, KEY]]
        for higher in range(DEGREES - 1, degree if sizes[first + degree] < 2 * DOUBLE_WIDTH else DEGREES, -1):
            if sizes[first + higher] % DOUBLE_WIDTH:
                rows[row, ACTION] = higher
                sizes[first + degree] -= 1
                sizes[first + higher] += 1
                break
        degrees[rows[row, SOURCE]] = max(degrees[rows[row, SOURCE]], rows[row, ACTION])


@kernel
def _fill_groups(
    pairs: Pairs, first_group: Integers, slots: Integers, places: Integers, out: Integers
) -> None:
    rows = pairs.rows
    for i in range(len(pairs.targets)):
        for row in range(pairs.bounds[i], pairs.bounds[i + 1]):
            if rows[row, ACTION] >= 0:
                group = first_group[rows[row, KEY]] + rows[row, ACTION]
                at, slots[group] = slots[group], slots[group] + 1
                out[at, 0], out[at, 1], out[at, 2] = i, places[rows[row, SOURCE]], rows[row, SYMMETRY]


@fast_kernel
def add_direct_sums(
    radial: Radial,
    pairs: Pairs,
    targets: Level,
    sources: Level,
    at: Floats,
    centres: Floats,
    weights: Floats,
    values: Floats,
    room: Floats,
) -> None:
    """For the pairs whose action that is. `at` and `centres` are the columns of the two sets of cubes."""
    most = GATHERED * DOUBLE_WIDTH
    for i in range(len(pairs.targets)):
        first, end, count = targets.starts[pairs.targets[i]], targets.starts[pairs.targets[i] + 1], 0
        for row in range(pairs.bounds[i], pairs.bounds[i + 1]):
            if pairs.rows[row, ACTION] != DIRECT:
                continue
            source = pairs.rows[row, SOURCE]
            for point in range(np.uint64(sources.starts[source]), np.uint64(sources.starts[source + 1])):
                for axis in range(3):
                    room[np.uint64(axis * most + count)] = centres[axis, point]
                room[np.uint64(3 * most + count)] = weights[point]
                count += 1
                if count == most:
                    _add_gathered(radial, room, count, at, first, end, values)
                    count = 0
        if count:
            _add_gathered(radial, room, count, at, first, end, values)


@fast_routine
def _add_gathered(
    radial: Radial, room: Floats, count: int, at: Floats, first: int, end: int, values: Floats
) -> None:
    """`room` starts with the sources' x, y, z and weights."""
    blocks, most = (count + DOUBLE_WIDTH - 1) // DOUBLE_WIDTH, GATHERED * DOUBLE_WIDTH
    for slot in range(count, blocks * DOUBLE_WIDTH):
        for axis in range(3):
            room[axis * most + slot] = room[axis * most]
        room[3 * most + slot] = 0.0
    kernels, totals = room[4 * most :], room[4 * most + VALUES_AT_ONCE * DOUBLE_WIDTH :]
    for start in range(first, end, VALUES_AT_ONCE // blocks):
        some = min(VALUES_AT_ONCE // blocks, end - start)
        for i in range(some):
            x, y, z = at[0, start + i], at[1, start + i], at[2, start + i]
            for block in range(blocks):
                dx, dy = load_block(room, block) - x, load_block(room, GATHERED + block) - y
                dz = load_block(room, 2 * GATHERED + block) - z
                store_block(kernels, i * blocks + block, dx * dx + dy * dy + dz * dz)
        apply_radial(radial, kernels, some * blocks * DOUBLE_WIDTH)
        for i in range(some):
            total = load_block(kernels, i * blocks) * load_block(room, 3 * GATHERED)
            for block in range(1, blocks):
                total = total + load_block(kernels, i * blocks + block) * load_block(
                    room, 3 * GATHERED + block
                )
            store_block(totals, 0, total)
            value = 0.0
            for lane in range(DOUBLE_WIDTH):
                value += totals[lane]
            values[start + i] += value
