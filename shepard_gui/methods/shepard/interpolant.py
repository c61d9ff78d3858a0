"""A fitted Shepard method: the plain formula at positions, and the tuned path on grids."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...model.arrays import Array, Counts, Floats, Integers, Singles
from ...model.field import Bricks, Lattice
from ...model.grid import Grid
from ...model.task import Task
from ...numerics.jit import kernel
from ...numerics.simd import HAS_MANY_REGISTERS
from ...spatial.octree import Octree
from ...spatial.search import find_nearest, find_within, new_stack
from ..base import Interpolant
from ..sites import Sites, SphericalMetric
from .curved import curved_settings, flattened
from .descent import fill_brick
from .error_bounds import rim_error_factors, smooth_error_factors
from .every_point import sum_every_point
from .far_field import LEAST_LEAF_REACH
from .loops import loop_address
from .power_tables import STEEPEST_TABLED, TABLED_REACH, power_tables, tabled_loop_address
from .weights import (
    GENERAL,
    INTEGER,
    KINDS,
    MILD,
    MODIFIED,
    SQUARE,
    STEEP,
    STEEPEST_MILD,
    STEEPEST_STEEP,
    Law,
    precise_value,
)
from .workspace import DEPTHS, LEAF_VOXELS, LEVEL, LONGEST_BRICK_SIDE, MOST_BRICK_VOXELS, new_lists, new_work

#: The far field's budget and rounding's allowance, which stay under the promised 1e-4 and 1e-5.
DEFAULT_ERRORS, EXACT_ERRORS = (7e-5, 1.5e-5), (5e-7, 6e-6)
#: Beyond this p float32 cannot span the weights, and every voxel is computed in float64.
STEEPEST_TUNED = 64
#: Enough bricks to share among the cores. It may not depend on their number, or the bytes would.
FEWEST_BRICKS = 32
#: So few pairs of a point and a voxel are summed in a blink.
MOST_DIRECT_PAIRS = 4e8
LEAST_CURVED_PAIRS = 1e8
MOST_SLAB_VOXELS = 2**26


class ShepardInterpolant(Interpolant):
    def __init__(self, sites: Sites, *, power: float = 2.0, radius: float | None = None, exact: bool) -> None:
        self.sites, self.tree, self.exact = sites, sites.tree, exact
        kind = MODIFIED if radius else _cheapest_kind(power, exact)
        low, span = float(sites.values.min()), float(np.ptp(sites.values))
        self.law = Law(kind, power, radius or math.inf, sites.tolerance, low, span)
        self.chunk = max(1, min(self.chunk, 4_000_000 // len(sites))) if kind != MODIFIED else 256

    def predict(self, xyz: Floats) -> Floats:
        return self._predict(xyz, np.full(len(xyz), -1))

    def leave_one_out(self, sites: Integers, task: Task) -> Floats:
        row_of = np.empty_like(self.tree.order)
        row_of[self.tree.order] = np.arange(len(row_of))
        chunks = np.array_split(sites, max(1, len(sites) // self.chunk))
        return np.concatenate(
            task.map(lambda part: self._predict(self.sites.xyz[part], row_of[part]), chunks)
        )

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        if self.law.span and self.law.power > STEEPEST_TUNED:
            return super().bricks(lattice, task)
        # The nodes' own rounding counts too, if the box is much larger than the data.
        reach = float((np.abs(lattice.origin) + np.subtract(lattice.counts, 1) @ np.abs(lattice.steps)).max())
        return self._bricks(lattice, reach, lambda node: lattice.origin + node @ lattice.steps, {}, task)

    def curved_bricks(self, grid: Grid, task: Task) -> Bricks | None:
        metric = self.sites.metric
        # Within R a search finds few points, and few pairs are summed sooner than these kernels compile.
        is_quick = (
            self.law.kind == MODIFIED or len(self.sites) * math.prod(grid.resolution) < LEAST_CURVED_PAIRS
        )
        if is_quick or self.law.power > STEEPEST_TUNED or not isinstance(metric, SphericalMetric):
            return None
        return self._bricks(
            flattened(metric, grid),
            0.0,
            lambda node: metric.apply((grid.origin + node * grid.spacing)[None])[0],
            task.run(lambda: curved_settings(metric, grid)),
            task,
        )

    def _bricks(
        self, lattice: Lattice, reach: float, position: Callable[[Floats], Floats], bends: dict, task: Task
    ) -> Bricks:
        if not self.law.span:
            return Bricks((256, 256, 8), lambda start, out: out.fill(self.law.low))
        law = self.law._replace(tolerance=max(self.law.tolerance, 4 * np.finfo(float).eps.item() * reach))
        budget, rounding = EXACT_ERRORS if self.exact else DEFAULT_ERRORS
        size, table, local = _brick_size(lattice), self.sites.table, threading.local()
        thins = self._thinning_pays(lattice) or None
        # A steep sum probes its boxes with the cheapest weight.
        kinds = {law.kind, SQUARE} if law.power > STEEPEST_MILD else {law.kind}
        settings = {
            "loops": task.run(lambda: [loop_address(kind) if kind in kinds else 0 for kind in range(KINDS)]),
            "origin": lattice.origin,
            "steps": lattice.steps,
            "step_lengths": np.linalg.norm(lattice.steps, axis=1),
            "is_skewed": np.count_nonzero(lattice.steps) > 3,
            "budget": budget,
            "rounding": rounding,
            "far_field": not self.exact,
            "smooth_error": smooth_error_factors(law.power),
            "rim_error": rim_error_factors(),
            **bends,
        }
        if HAS_MANY_REGISTERS and law.kind in (MILD, STEEP) and law.power <= STEEPEST_TABLED:
            settings["tabled_loop"] = task.run(tabled_loop_address)
            settings.update(tables=power_tables(law.power), tabled_reach=TABLED_REACH)

        def fill(start: Counts, out: Singles) -> None:
            if not hasattr(local, "memory"):
                local.memory = np.zeros(DEPTHS, LEVEL), new_lists(table, task.stop), new_work(**settings)
            levels, lists, work = local.memory
            half = (np.array(out.shape[::-1]) - 1) / 2
            x, y, z = work["frame"] = position(start + half)
            radius = float(np.linalg.norm(half @ np.abs(lattice.steps)))
            listed, nearest = _list_in_reach(law, self.tree, x, y, z, radius, lists.rows, *_search_scratch())
            work["frame_unit"] = unit = max(nearest, 1e-150)
            work["frame_blur"] = 3e-7 * radius / unit
            fill_brick(law, listed, start, out, levels, lists, work, thins)

        return Bricks(size, fill)

    def _thinning_pays(self, lattice: Lattice) -> bool:
        if self.law.power > STEEPEST_MILD:
            return True
        steps = np.linalg.norm(lattice.steps, axis=1)[np.greater(lattice.counts, 1)]
        if self.exact or len(self.sites) * math.prod(lattice.counts) <= MOST_DIRECT_PAIRS:
            return False
        leaf_side = (LEAF_VOXELS / 2 * steps.prod()) ** (1 / max(len(steps), 1))
        return bool(self.law.radius > LEAST_LEAF_REACH * leaf_side * math.sqrt(len(steps)) / 2)

    @cached_property
    def _columns(self) -> Floats:
        return np.ascontiguousarray(self.sites.table.T)

    def _predict(self, xyz: Floats, skipped: Integers) -> Floats:
        if self.law.kind == MODIFIED or self.law.power > STEEPEST_STEEP:
            return self._predict_by_search(xyz, skipped)
        values = np.empty(len(xyz))
        sum_every_point(self.law, self._columns, xyz, skipped, values, np.empty(len(self.sites)))
        if (left := np.isnan(values)).any():
            values[left] = self._predict_by_search(xyz[left], skipped[left])
        return values

    def _predict_by_search(self, xyz: Floats, skipped: Integers) -> Floats:
        values, rows = np.empty(len(xyz)), np.empty(len(self.sites), np.int32)
        _predict(self.law, self.tree, self.sites.table, xyz, skipped, values, rows, *_search_scratch())
        return values


def _cheapest_kind(power: float, exact: bool) -> int:
    if power in (1, 2, 3, 4):
        return SQUARE if power == 2 else INTEGER
    if exact or power > STEEPEST_STEEP:
        return GENERAL
    return MILD if power <= STEEPEST_MILD else STEEP


def _brick_size(lattice: Lattice) -> Counts:
    """Powers of two that make a brick near cubic in space."""
    counts, lengths = np.array(lattice.counts), np.linalg.norm(lattice.steps, axis=1)
    size = np.minimum(2 ** np.ceil(np.log2(counts)).astype(np.int64), LONGEST_BRICK_SIDE)
    while size[2] > 1 and size[2] * int(counts[0]) * int(counts[1]) > MOST_SLAB_VOXELS:
        size[2] //= 2
    most = min(MOST_BRICK_VOXELS, max(LEAF_VOXELS, math.prod(lattice.counts) // FEWEST_BRICKS))
    while math.prod(size.tolist()) > most:
        sides = np.where(size > 1, (np.minimum(size, counts) - 1) * lengths, -1)
        size[2 - sides[::-1].argmax()] //= 2
    return int(size[0]), int(size[1]), int(size[2])


def _search_scratch() -> tuple[Integers, Floats, Integers]:
    return np.zeros(2, np.int64), np.zeros(2), new_stack()


@kernel
def _list_in_reach(
    law: Law,
    tree: Octree,
    x: float,
    y: float,
    z: float,
    radius: float,
    rows: Array,
    two_rows: Integers,
    two_distances2: Floats,
    stack: Integers,
) -> tuple[int, float]:
    """List the points that have weight, or may be the nearest or next nearest, within `radius` of a centre.

    Returns their number, and a bound on the distance to the nearest point from anywhere in there.
    """
    found = find_nearest(tree, x, y, z, two_rows, two_distances2, stack)
    nearest = np.sqrt(two_distances2[found - 1]) + radius
    # Even 10⁸ points that each weigh 1e-24 of the nearest are lost in rounding.
    reach = max(law.radius, nearest) if law.kind == MODIFIED else nearest * 1e24 ** (1 / law.power)
    return find_within(tree, x, y, z, (reach + radius) * (1 + 1e-9) + law.tolerance, rows, stack), np.sqrt(
        two_distances2[0]
    ) + radius


@kernel
def _predict(
    law: Law,
    tree: Octree,
    sites: Floats,
    xyz: Floats,
    skipped: Integers,
    values: Floats,
    rows: Array,
    two_rows: Integers,
    two_distances2: Floats,
    stack: Integers,
) -> None:
    for i in range(len(xyz)):
        x, y, z = xyz[i, 0], xyz[i, 1], xyz[i, 2]
        listed = _list_in_reach(law, tree, x, y, z, 0.0, rows, two_rows, two_distances2, stack)[0]
        values[i] = precise_value(law, sites, rows[:listed], (x, y, z), skipped[i], (0.0, 0.0, 1.0))
