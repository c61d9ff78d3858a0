"""Which site is nearest to each of many positions."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Floats, Integers
from ..numerics.jit import kernel, routine
from ..numerics.vectors import dot, minus, row_of
from ..spatial.batches import Batch, Scratch, Window, new_scratch, next_batch
from ..spatial.octree import Octree
from .morton import slack_of
from .sites import Sites

LONGEST_BATCH = 128
MOST_CANDIDATES = 512
NO_SITE = 2**62


def nearest_sites(sites: Sites, xyz: Floats, without: Integers | None = None) -> Integers:
    """The lowest of the sites that are nearest within rounding; `without` names one to ignore for each."""
    window = Window(0.0, False, 1, 0, slack_of(sites))
    labels = np.empty(len(xyz), np.int64)
    scratch = new_scratch(sites.tree, window, without is not None)
    ignored = labels[:0] if without is None else np.array(without, np.int64)
    _label(sites.tree, window, xyz, ignored, labels, scratch, np.empty((4, LONGEST_BATCH)))
    # At distances whose squares overflow no site is nearest, and any will do.
    return np.minimum(labels, len(sites) - 1, out=labels)


@kernel
def _label(
    tree: Octree,
    window: Window,
    xyz: Floats,
    ignored: Integers,
    labels: Integers,
    scratch: Scratch,
    work: Floats,
) -> None:
    points, order, rows = tree.xyz, tree.order, scratch.rows
    xs, ys, zs, least = work[0], work[1], work[2], work[3]
    first, length, longest = 0, 1, 1 if len(ignored) else LONGEST_BATCH
    while first < len(xyz):
        batch = next_batch(tree, window, xyz, first, length, longest, MOST_CANDIDATES, scratch)
        if len(ignored):
            found = 0
            for j in range(batch.found):
                rows[found] = rows[j]
                found += order[rows[j]] != ignored[first]
        else:
            found = _drop_beaten(points, rows, batch, scratch.nearest[0], window.slack)
        out = labels[first : batch.end]
        for i in range(len(out)):
            xs[i], ys[i], zs[i] = row_of(xyz, first + i)
            least[i], out[i] = np.inf, NO_SITE
        # With the positions innermost, these loops become vector instructions.
        for j in range(found):
            x, y, z = row_of(points, rows[j])
            for i in range(len(out)):
                least[i] = min(least[i], (xs[i] - x) ** 2 + (ys[i] - y) ** 2 + (zs[i] - z) ** 2)
        for i in range(len(out)):
            least[i] = max(least[i], (np.sqrt(least[i]) + window.slack) ** 2)
        for j in range(found):
            (x, y, z), site = row_of(points, rows[j]), order[rows[j]]
            for i in range(len(out)):
                near = (xs[i] - x) ** 2 + (ys[i] - y) ** 2 + (zs[i] - z) ** 2 <= least[i]
                out[i] = min(out[i], site if near else NO_SITE)
        first, length = batch.end, batch.length


@routine
def _drop_beaten(points: Floats, rows: Integers, batch: Batch, champion: int, slack: float) -> int:
    """Keep the candidates that the one nearest to the centre does not beat everywhere in the batch's box."""
    best, half = minus(row_of(points, champion), batch.centre), batch.half
    farthest = batch.fewest_reach + half[0] + half[1] + half[2] + slack
    bar, found = dot(best, best) + farthest * (4 * slack + 1e-14 * farthest), 0
    for j in range(batch.found):
        offset = minus(row_of(points, rows[j]), batch.centre)
        x, y, z = minus(offset, best)
        rows[found] = rows[j]
        found += dot(offset, offset) - 2 * (abs(x) * half[0] + abs(y) * half[1] + abs(z) * half[2]) <= bar
    return found
