"""Whether points are strung along lines, and which of them belong together."""

from __future__ import annotations

from typing import Literal

import numpy as np

from ...methods.sites import Sites
from ...model.arrays import Floats, Integers
from ...model.points import Points

PROBES, NEIGHBOURS = 400, 6
#: A neighbourhood is a piece of a line if it is this many times longer than wide.
SLENDER = 6.0
#: The side of a block, in typical gaps between the points.
BLOCK_GAPS = 4.0


def casts(points: Points) -> Integers | None:
    """The vertical line of each point, if nearly all of them stand on such lines."""
    if points.dimensions == 2:
        return None
    line = number_rows(points.xyz[:, :2])
    levels = np.bincount(line[np.unique(number_rows(points.xyz), return_index=True)[1]])
    # A lattice has many more lines than levels on each, and no point in it is favoured by its neighbours.
    lattice = levels.min() == levels.max() and len(levels) > len(np.unique(points.xyz[:, 0])) * 2
    return line if len(levels) > 2 and np.mean(levels[line] >= 3) > 0.95 and not lattice else None


def line_direction(sites: Sites) -> Literal["steep", "level"] | None:
    """How the lines run, if most points' neighbours lie on one."""
    from ...spatial.search import nearest

    if len(sites) < 5 * NEIGHBOURS:
        return None
    around = sites.xyz[nearest(sites.tree, sites.xyz[:: max(1, len(sites) // PROBES)], NEIGHBOURS)[1]]
    _, spreads, axes = np.linalg.svd(around - around.mean(axis=1, keepdims=True))
    slender = spreads[:, 0] > SLENDER * spreads[:, 1]
    if slender.mean() < 0.5:
        return None
    return "steep" if np.median(np.abs(axes[slender, 0, 2])) > 0.7 else "level"


def blocks(sites: Sites, fewest: int, columns: bool) -> Integers:
    """The block of each site: cubes, or vertical `columns` that hold steep lines whole."""
    from ...methods.spacing import typical_gap

    xyz = (sites.xyz - sites.xyz.min(axis=0))[:, : 2 if columns else 3]
    side = max(BLOCK_GAPS * typical_gap(sites), sites.diagonal / 100)
    for _ in range(20):
        block = number_rows(np.floor(xyz / side))
        if block.max() + 1 >= min(fewest, len(sites)):
            break
        side /= 1.5
    return block


def number_rows(rows: Floats) -> Integers:
    """Numbers from 0 for the distinct rows, in their sorted order."""
    order = np.lexsort(rows.T[::-1])
    numbers = np.empty(len(rows), np.int64)
    numbers[order] = np.append(0, np.cumsum(np.diff(rows[order], axis=0).any(axis=1)))
    return numbers
