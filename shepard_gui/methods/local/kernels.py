"""The weighted mean over each position's window. Values and counts are in the octree's order."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...numerics.jit import kernel, routine
from ...numerics.vectors import dot, minus, row_of
from ...spatial.batches import Scratch, Window, next_batch
from ...spatial.octree import Octree
from ...spatial.selection import (
    DISTANCE2,
    LONGEST_BATCH,
    TERMS,
    candidate_limit,
    distance_holding,
    grown_radius,
    load_candidates,
    measure_candidates,
    select_within,
    tightened,
)


@kernel
def window_means(
    tree: Octree,
    values: Floats,
    counts: Floats,
    window: Window,
    power: float,
    xyz: Floats,
    ignored: Integers,
    out: Floats,
    scratch: Scratch,
    work: Floats,
    chosen: Integers,
    stop: Array,
) -> None:
    """`ignored` is empty, or holds a site to leave out for each position."""
    points, order, rows = tree.xyz, tree.order, scratch.rows
    first, length, count, guess = 0, 1, 0, 0.0
    while first < len(xyz) and not stop[0]:
        limit = candidate_limit(window.most if window.most else count)
        batch = next_batch(tree, window, xyz, first, length, LONGEST_BATCH, limit, scratch)
        load_candidates(points, rows, batch.found, work)
        for i in range(first, batch.end):
            q = row_of(xyz, i)
            reach = measure_candidates(work, batch, window, q)
            if window.most and not window.box:
                guess = tightened(work, batch.found, reach, guess, len(scratch.nearest))
                reach = guess + 2 * window.slack
            count, terms = select_within(work, rows, batch.found, reach, chosen), 0.0
            for j in range(count):
                work[TERMS, j] = counts[chosen[j]]
                terms += work[TERMS, j]
            if len(ignored):
                for j in range(count):
                    work[TERMS, j] *= order[chosen[j]] != ignored[i]
            if len(ignored) or window.radius < np.inf:
                edge = grown_radius(work, count, window.radius, window.fewest, window.slack)
                count = _keep_within(work, chosen, count, edge)
            if window.box:
                for j in range(count):
                    offset = minus(row_of(points, chosen[j]), q)
                    work[DISTANCE2, j] = dot(offset, offset)
            if 0 < window.most < terms:
                cut = distance_holding(work, count, float(window.most))
                count = _keep_within(work, chosen, count, cut + window.slack)
                _share_last_places(work, count, max(cut - window.slack, 0.0), window.most)
            out[i] = _mean(work, chosen, count, values, power, window.slack)
        first, length = batch.end, batch.length


@routine
def _keep_within(work: Floats, chosen: Integers, count: int, edge: float) -> int:
    kept, edge2 = 0, edge * edge * (1 + 1e-15)
    for j in range(count):
        distance2, terms = work[DISTANCE2, j], work[TERMS, j]
        chosen[kept], work[DISTANCE2, kept], work[TERMS, kept] = chosen[j], distance2, terms
        kept += (distance2 <= edge2) & (terms > 0)
    return kept


@routine
def _share_last_places(work: Floats, count: int, inner: float, most: int) -> None:
    """Points tied for the last places share them equally, so that no direction or row order is favoured."""
    total = tied = 0.0
    inner2 = inner * inner * (1 - 1e-15)
    for j in range(count):
        total += work[TERMS, j]
        tied += work[TERMS, j] * (work[DISTANCE2, j] >= inner2)
    if total > most:
        for j in range(count):
            if work[DISTANCE2, j] >= inner2:
                work[TERMS, j] *= (tied - (total - most)) / tied


@routine
def _mean(work: Floats, chosen: Integers, count: int, values: Floats, power: float, slack: float) -> float:
    if count == 0:
        return np.nan
    least = np.inf
    for j in range(count):
        least = min(least, work[DISTANCE2, j])
    # Offsets from one value keep constants exact, and weights relative to the nearest cannot overflow.
    base, top, bottom = values[chosen[0]], 0.0, 0.0
    on_point = least <= slack * slack
    for j in range(count):
        if on_point:
            weight = 1.0 * (work[DISTANCE2, j] <= slack * slack)
            base = values[chosen[j]] if bottom == 0 else base
        else:
            weight = least / work[DISTANCE2, j]
            if power != 2:
                weight = weight ** (power / 2)
        top += weight * work[TERMS, j] * (values[chosen[j]] - base)
        bottom += weight * work[TERMS, j]
    return base + top / bottom
