"""Kriging's variance from small patches, blended; sampled coarsely where no point is near."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Counts, Floats, Integers, Singles
from ...model.field import Bricks, Lattice
from ...model.task import Task
from ...numerics.jit import kernel, routine
from ...numerics.vectors import largest
from ..base import Interpolant
from ..radial.blending import Coverage, blend, span_of
from ..radial.boxes import (
    MOST_TARGETS,
    Box,
    Brick,
    add_values,
    box_at,
    brick_of,
    brick_size,
    is_leaf,
    measure_gaps,
    orders_for,
    place_targets,
    push_parts,
    reaches,
    sampling_error,
    size_of,
)
from ..radial.cells import Shares, blended
from ..radial.functions import Radial
from ..radial.patches import Patches
from .patch_variance import System, factorise, new_system, variances

#: The error of sampling, as a share of the variance's rise above the nugget.
TOLERANCE = 1e-4
#: A box is sampled if no point lies within this many of its longest half edges; see `orders_for` for GAIN.
FAR, GAIN = 1.0, 6.5
PATCHES_AT_ONCE = 32


class BlendedVariance(Interpolant):
    def __init__(self, patches: Patches, covariance: Radial, drift: bool) -> None:
        self._patches, self._covariance, self._drift = patches, covariance, drift

    def predict(self, xyz: Floats) -> Floats:
        shares, patches = self._patches.shares(xyz)
        values, nodes = np.empty(len(shares.members)), self._patches.chosen(patches)
        _at_positions(
            self._system(),
            self._patches.rows,
            nodes,
            shares,
            np.array(xyz[shares.members].T, order="C"),
            values,
        )
        return np.maximum(blended(shares, values, len(xyz)), 0)

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        coverage = self._patches.coverage(lattice)
        if coverage is None:
            return lattice.bricks_by(self.predict)

        def fill(start: Counts, out: Singles) -> None:
            here, system = coverage.within(lattice, start, out.shape[::-1]), self._system()
            brick, totals = brick_of(lattice, start, out.shape), np.zeros((3, out.size))
            for first in range(0, len(here.patches), PATCHES_AT_ONCE):
                task.check()
                nodes = self._patches.chosen(here.patches[first : first + PATCHES_AT_ONCE])
                _on_brick(system, self._patches.rows, nodes, here, first, brick, totals)
            np.maximum(totals[1] / totals[2], 0, out=out.reshape(-1))

        return Bricks(brick_size(lattice), fill)

    def _system(self) -> System:
        return new_system(self._covariance, self._patches.nodes.shape[1], self._drift)


@kernel
def _at_positions(
    system: System, rows: Floats, nodes: Integers, shares: Shares, xyz: Floats, values: Floats
) -> None:
    for i in range(len(nodes)):
        factorise(system, rows, nodes[i])
        variances(system, xyz, shares.starts[i], shares.starts[i + 1], values)


@kernel
def _on_brick(
    system: System,
    rows: Floats,
    nodes: Integers,
    coverage: Coverage,
    first: int,
    brick: Brick,
    totals: Floats,
) -> None:
    for i in range(len(nodes)):
        factorise(system, rows, nodes[i])
        span, region, top = span_of(coverage, first + i, brick), coverage.regions[first + i], np.int64(1)
        while top:
            top -= 1
            box = box_at(brick, top)
            if reaches(box, region) and not _add_box(system, brick, box, totals[0]):
                top = push_parts(brick, top, box, box.counts)
        blend(brick, span, region, coverage.fade, totals)


@routine
def _add_box(system: System, brick: Brick, box: Box, out: Floats) -> bool:
    """Whether it could be done without splitting it."""
    centres, gaps2, gap2 = system.centres, system.spare, np.inf
    measure_gaps(brick, box, centres[0], centres[1], centres[2], gaps2)
    for i in range(centres.shape[1]):
        gap2 = min(gap2, gaps2[i])
    gap = np.sqrt(gap2)
    orders = orders_for(box, gap, GAIN)
    sampled = gap > FAR * largest(box.edges) and 1.5 * size_of(orders) < size_of(box.counts)
    for attempt in range(1 - sampled, 1 + (is_leaf(box) and size_of(box.counts) <= MOST_TARGETS)):
        orders = box.counts if attempt else orders
        count = place_targets(brick, box, orders)
        variances(system, brick.targets, np.int64(0), count, brick.values)
        rise = brick.values[count // 2] - system.covariance.nugget
        if attempt or sampling_error(brick, box, orders, gap) <= TOLERANCE * rise:
            add_values(brick, box, orders, out)
            return True
    return False
