"""Amounts in each of many realisations, and the intervals that they span."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ..model.arrays import Array, Counts, Floats, Triple
from ..model.grid import Grid
from ..model.task import Task
from .cell_sizes import CellSizes
from .cut_cells import CutCells

if TYPE_CHECKING:
    from ..fields.simulation.realisations import Stack

#: P10, P50 and P90.
SHARES = (0.1, 0.5, 0.9)


@dataclass(frozen=True)
class Simulated:
    """The figures of an amount as (P10, P50, P90), which rise."""

    volume: Triple
    integral: Triple
    #: Among the realisations that have anything above the cut-off; NaN if none has.
    mean: Triple
    tonnage: Triple | None = None
    content: Triple | None = None
    #: Each figure in every realisation, by its name.
    draws: Mapping[str, Floats] = field(default_factory=dict, repr=False, compare=False)

    @classmethod
    def of(cls, volumes: Floats, integrals: Floats, multipliers: Mapping[str, float]) -> Simulated:
        """`multipliers` give the tonnage from the volume, and the content from the integral."""
        means = integrals / np.where(volumes > 0, volumes, np.nan)
        draws, sources = {"volume": volumes, "integral": integrals, "mean": means}, (volumes, integrals)
        for name, source in zip(("tonnage", "content"), sources, strict=True):
            if name in multipliers:
                draws[name] = source * multipliers[name]
        return cls(**{name: _interval(each) for name, each in draws.items()}, draws=draws)


def _interval(draws: Floats) -> Triple:
    known = draws[np.isfinite(draws)]
    low, middle, high = np.quantile(known, SHARES).tolist() if len(known) else [math.nan] * 3
    return low, middle, high


def node_sizes(sizes: CellSizes, cut: CutCells, grid: Grid) -> Array:
    """What each node stands for, in the grid's shape: an equal part of what the masks keep of its cells.

    A realisation is counted by its nodes, since to interpolate between them would smooth it again.
    """
    kept = np.bincount(cut.cells, cut.shares, cut.whole.size).reshape(cut.whole.shape) + cut.whole
    nodes = kept * sizes.in_layers(slice(None))
    for axis in range(nodes.ndim):
        halves = np.moveaxis(nodes, axis, 0) / 2
        nodes = np.zeros((len(halves) + 1, *halves.shape[1:]))
        nodes[1:] += halves
        nodes[:-1] += halves
        if grid.registration == "cell":  # The box's faces belong to the outer cells.
            nodes[1] += nodes[0]
            nodes[-2] += nodes[-1]
            nodes = nodes[1:-1]
        nodes = np.moveaxis(nodes, 0, axis)
    return nodes.reshape(grid.shape)


def sums_above(stack: Stack, sizes: Array, levels: Iterable[float], brick: Counts, task: Task) -> Floats:
    """The size and the integral at or above each of the rising levels, as [2, level, realisation]."""
    cutoffs = np.array(list(levels))

    def in_brick(corner: tuple[int, ...]) -> Floats:
        own = sizes[tuple(slice(at, at + side) for at, side in zip(corner, brick[::-1], strict=True))]
        weights, sums = own.ravel(), []
        for values in stack((corner[2], corner[1], corner[0]), own.shape).reshape(-1, own.size):
            reached: Array = np.zeros(own.size, np.uint8 if len(cutoffs) < 256 else np.intp)
            for level in cutoffs.astype(values.dtype):
                reached += values >= level
            bins = reached.astype(np.intp)
            sums.append([np.bincount(bins, part, len(cutoffs) + 1) for part in (weights, weights * values)])
        return np.array(sums)

    corners = itertools.product(*map(range, (0, 0, 0), sizes.shape, brick[::-1]))
    counted = [at for at in corners if sizes[tuple(map(slice, at, np.add(at, brick[::-1])))].any()]
    by_bins = np.sum(task.map(in_brick, counted or [(0, 0, 0)]), axis=0)
    return np.cumsum(by_bins[..., :0:-1], axis=-1)[..., ::-1].transpose(1, 2, 0)
