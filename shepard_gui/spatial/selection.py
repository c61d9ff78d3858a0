"""Narrows a batch's candidates to one position's neighbours."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Floats, Integers, Triple
from ..numerics.jit import routine
from ..numerics.simd import lowest_bit
from ..numerics.vectors import dot, minus
from .batches import Batch, Window, reach_of
from .octree import Octree

LONGEST_BATCH = 64
#: Rows of the work array: the candidates' coordinates, the neighbours' squared distances and how many terms
#: each stands for, and room for selecting.
X, Y, Z, DISTANCE2, TERMS, KEYS, KEY_TERMS, WORK_ROWS = range(8)


def new_work(tree: Octree) -> tuple[Floats, Integers]:
    """The work array and the list of neighbours. Only the pages that get used cost memory."""
    return np.empty((WORK_ROWS, len(tree.xyz))), np.empty(len(tree.xyz), np.int64)


@routine
def candidate_limit(neighbours: int) -> int:
    """Beyond this many candidates, scanning them costs more than searching again for fewer positions."""
    return 8 * neighbours + 128


@routine
def load_candidates(points: Floats, rows: Integers, found: int, work: Floats) -> None:
    """Copy the first `found` of these rows of `points` into the work array, to be measured."""
    for j in range(found):
        work[X, j], work[Y, j], work[Z, j] = points[rows[j], 0], points[rows[j], 1], points[rows[j], 2]


@routine
def measure_candidates(work: Floats, batch: Batch, window: Window, q: Triple) -> float:
    """Note their squared distances, for a box along the worst axis. Returns how far a neighbour can be."""
    away, box = minus(q, batch.centre), window.box
    for j in range(batch.found):
        x, y, z = (work[X, j] - q[0]) ** 2, (work[Y, j] - q[1]) ** 2, (work[Z, j] - q[2]) ** 2
        work[KEYS, j] = max(x, y, z) if box else x + y + z
    return reach_of(window, batch.fewest_reach, batch.most_reach, np.sqrt(dot(away, away)))


@routine
def tightened(work: Floats, found: int, reach: float, guess: float, wanted: int) -> float:
    """A lesser reach that still holds `wanted` candidates, and mostly no more.

    Counting is done by vector instructions, so a few guesses cost far less than selecting.
    """
    low, high, trial = 0.0, reach * reach, guess * guess
    for _ in range(6):
        if not low < trial < high:
            trial = (low + high) / 2
        held = 0
        for j in range(found):
            held += work[KEYS, j] <= trial
        low, high = (low, trial) if held >= wanted else (trial, high)
        if held == wanted:
            break
        # About (wanted / held)^⅔, as for points spread through a volume.
        trial *= (5 * wanted + held) / (wanted + 5 * held)
    return np.sqrt(high)


@routine
def select_within(work: Floats, rows: Integers, found: int, reach: float, chosen: Integers) -> int:
    """List the measured candidates within reach in `chosen`, and their squared distances."""
    count, reach2 = 0, reach * reach * (1 + 1e-14)
    for first in range(0, found, 64):
        # A mask of bits is built by vector instructions, and then only the few within reach are visited.
        keys, within = work[KEYS, first : min(first + 64, found)], 0
        for j in range(len(keys)):
            within |= int(keys[j] <= reach2) << j
        while within:
            j = lowest_bit(within)
            chosen[count], work[DISTANCE2, count] = rows[first + j], keys[j]
            count, within = count + 1, within & (within - 1)
    return count


@routine
def grown_radius(work: Floats, count: int, radius: float, fewest: int, slack: float) -> float:
    """The radius, or the least one that holds `fewest` terms; plus the slack."""
    edge, held = radius + slack, 0.0
    for j in range(count):
        held += work[TERMS, j] * (work[DISTANCE2, j] <= edge * edge)
    return edge if held >= fewest else max(distance_holding(work, count, float(fewest)), radius) + slack


@routine
def distance_holding(work: Floats, count: int, terms: float) -> float:
    """The least distance that holds that many terms; the greatest if there are too few."""
    keys, weights, pivot = DISTANCE2, TERMS, 0.0
    while count:
        pivot = work[keys, count // 2]
        below = level = 0.0
        for j in range(count):
            below += work[weights, j] * (work[keys, j] < pivot)
            level += work[weights, j] * (work[keys, j] == pivot)
        sign = 1.0
        if below < terms:
            terms, sign = terms - below - level, -1.0
            if terms <= 0:
                break
        kept = 0
        for j in range(count):
            key = work[keys, j]
            work[KEYS, kept], work[KEY_TERMS, kept] = key, work[weights, j]
            kept += sign * key < sign * pivot
        keys, weights, count = KEYS, KEY_TERMS, kept
    return np.sqrt(pivot)
