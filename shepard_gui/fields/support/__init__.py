"""Where the data supports an estimate: a smooth field from 1, among the points, to 0 away from them."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...methods.base import Method
from ...methods.sites import Metric
from ...model.arrays import Array, Counts, Floats, Singles, Triple
from ...model.field import Bricks, Field
from ...model.grid import Grid, box_around
from ...model.points import Points, as_xyz
from ...model.task import Task
from ...model.times import rows_by_time
from ..steps import steps_and_rows
from .charts import Charted

if TYPE_CHECKING:
    from .closing import Closing

#: An estimate counts as supported from this value up. Hiding and the automatic mask cut here.
OUTLINE = 0.5
#: Support falls from 1 to 0 between these distances outside the points' outline, in about a local spacing.
FULL, NONE = 0.35, 1.05
#: When few stations report, their spacing counts up to this many times that of the whole network.
THINNEST_NETWORK = 2.0
#: Unless anisotropy is stated, a box less than this many spacings high counts as that many. Its points may
#: then lie on one surface, whose gaps only a larger ball and a longer reach can close.
THIN_BOX, THICKENED_BOX, LOOSENESS = 1.5, 4.0, 1.4
#: If neighbours differ by less than this share of its height, they do, and it counts as this many spacings.
ROUGHEST_SURFACE, SURFACE_BOX = 0.15, 12.0
STEPS_KEPT = 256


class Support(Field):
    """Of points without times. Its work is done when it is first asked for a value."""

    def __init__(self, points: Points, scale: Triple, angles: Triple, widest: float = np.inf) -> None:
        self._matrix = Metric.of(points, scale, angles).matrix
        is_plain = scale == points.space.scale and not any(angles)
        self._thickening = _thickening(points.xyz, np.diag(self._matrix)) if is_plain else 1.0
        self._matrix = self._matrix * (1, 1, self._thickening)
        self._is_turned = not np.array_equal(self._matrix, np.diag(np.diag(self._matrix)))
        self._xyz, self._bounds, self._widest = points.xyz, np.array(points.bounds), widest
        lower, upper = box_around(points)
        self._lone_reach = (upper[0] - lower[0]) / 2 * float(np.linalg.norm(self._matrix[:, 0]))

    @cached_property
    def closing(self) -> Closing | None:
        from .closing import closing_of, whole_box
        from .spacing import even_spacing

        if spacing := even_spacing(self._xyz, np.linalg.norm(self._matrix, axis=0)):
            corners = np.array(list(itertools.product(*self._bounds.T)))
            return whole_box(self._scaled(corners), min(spacing, self._widest))
        in_box, looseness = (
            self._in_box if self._is_turned else None,
            1 if self._thickening == 1 else LOOSENESS,
        )
        return closing_of(self._scaled(self._xyz), in_box, self._widest, looseness)

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        positions = self._scaled(as_xyz(xyz))
        if self.closing is None:
            # A lone station has no spacing but that of its network, or else the box that it is given.
            reach = self._widest / THINNEST_NETWORK if np.isfinite(self._widest) else self._lone_reach
            return _falling(np.nan_to_num(np.linalg.norm(positions, axis=1), nan=np.inf) / reach)
        finite = np.asarray(np.isfinite(positions).all(axis=1))
        return _falling(self.closing.at(np.where(finite[:, None], positions, 0))) * finite

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        closing = self.closing
        if closing is None or self._is_turned:
            return super().bricks(grid, task)
        axes = [(grid.axis(axis) - self._bounds[0, axis]) * self._matrix[axis, axis] for axis in range(3)]

        def fill(start: Counts, out: Singles) -> None:
            parts = zip(axes, start, out.shape[::-1], strict=True)
            out[...] = _falling(closing.on([axis[first : first + count] for axis, first, count in parts]))

        x, y, _ = grid.resolution
        return Bricks((x, min(y, 2**18 // x + 1), 2**18 // (x * y) + 1), fill)

    def _scaled(self, xyz: Floats) -> Floats:
        # Column by column, which is several times quicker than in rows of three.
        offsets = np.subtract(xyz.T, self._bounds[0, :, None], order="C")
        return (self._matrix @ offsets if self._is_turned else offsets * np.diag(self._matrix)[:, None]).T

    def _in_box(self, scaled: Floats) -> Array:
        offsets, extents = scaled @ np.linalg.pinv(self._matrix).T, np.ptp(self._bounds, axis=0)
        return np.asarray(np.all((np.clip(offsets, 0, extents) == offsets) | (extents == 0), axis=1))


def is_thin_surface(points: Points) -> bool:
    """Whether the points lie on one surface, in a box so thin that an estimate hardly varies with height."""
    thin = _thin_box(points.xyz, np.array(points.space.plane_scale))
    return thin is not None and _is_one_surface(*thin)


def _thickening(xyz: Floats, scale: Floats) -> float:
    """The stretch of z that lets the outline follow the ground in a box thinner than a spacing."""
    if (thin := _thin_box(xyz, scale)) is None:
        return 1.0
    (x, y, z), spacings = np.ptp(thin[0], axis=1), SURFACE_BOX if _is_one_surface(*thin) else THICKENED_BOX
    return float(max(1, min(spacings * thin[1], x, y) / z))


def _thin_box(xyz: Floats, scale: Floats) -> tuple[Floats, float] | None:
    """If the box is thin, the scaled coordinates (3, n) of some of the points, and their spacing in plan."""
    some = np.multiply(xyz[:: len(xyz) // 20_000 + 1].T, scale[:, None], order="C")
    extents = np.ptp(some, axis=1)
    if not extents.all():
        return None
    x, y = (((some[axis] - some[axis].min()) / extents[axis] * 127.9).astype(np.intp) for axis in range(2))
    spacing = float(np.sqrt(extents[0] * extents[1] / np.count_nonzero(np.bincount(128 * x + y))))
    return (some, spacing) if extents[2] < THIN_BOX * spacing else None


def _is_one_surface(columns: Floats, spacing: float) -> bool:
    """Whether neighbours in plan mostly lie at about one height, as those in holes and layers do not."""
    x, y = (((each - each.min()) / (2 * spacing)).astype(np.intp) for each in columns[:2])
    keys = x * (y.max() + 1) + y
    order = np.argsort(keys)
    z, starts = columns[2][order], np.flatnonzero(np.diff(keys[order], prepend=-1))
    ranges = np.maximum.reduceat(z, starts) - np.minimum.reduceat(z, starts)
    ranges = ranges[np.diff(starts, append=len(z)) > 1]
    return len(ranges) > 0 and bool(np.median(ranges) < ROUGHEST_SURFACE * np.ptp(z))


def _support(points: Points, scale: Triple, angles: Triple, widest: float = np.inf) -> Field:
    if points.space.on_sphere:
        # A copy, since a support that held the points themselves would keep them alive, as they keep it.
        return Charted(replace(points), lambda flat: Support(flat, scale, angles, widest))
    return Support(points, scale, angles, widest)


@dataclass(frozen=True)
class SupportInTime(Field):
    """Of stations with times: at one moment, or without one as a function of (x, y, time)."""

    _network: _Network
    _moment: float | None

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        positions = as_xyz(xyz)
        times = positions[:, 2] if self._moment is None else np.full(len(positions), self._moment)
        values, known = np.zeros(len(positions)), np.flatnonzero(np.isfinite(times))
        for rows in (known[each] for each in rows_by_time(times[known]) if len(each)):
            for support, weight in self._network.around(times[rows[0]]):
                values[rows] += weight * support.predict(positions[rows])
        return values

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        # The stations' support is the same at any z, and need not carry all the times along.
        levels, even = grid.axis(2), replace(grid) if self._moment is None else grid

        def fill(start: Counts, out: Singles) -> None:
            out[...], times = 0, levels[start[2] :]
            for z, layers in enumerate(out[:, None] if self._moment is None else out[None]):
                part = np.empty_like(layers)
                for support, weight in self._network.around(
                    times[z] if self._moment is None else self._moment
                ):
                    support.bricks(even, task).fill((*start[:2], start[2] + z), part)
                    layers += weight * part

        return Bricks((*grid.resolution[:2], 1 if self._moment is None else 8), fill)


class _Network:
    """The support of each time step. Steps at which the same stations report share one."""

    def __init__(self, points: Points, scale: Triple, angles: Triple) -> None:
        assert points.times is not None
        (self._steps, self._rows), self._metric = steps_and_rows(points), (scale, angles)
        self._numbers = np.arange(len(self._steps), dtype=float)
        self._stations, self._station_of = np.unique(points.xyz, axis=0, return_inverse=True)
        self._labels = points.labels
        self._of_stations = lru_cache(STEPS_KEPT)(self._support_of)

    @cached_property
    def _widest(self) -> float:
        closing = Support(Points(self._stations, self._stations[:, 0]), *self._metric).closing
        return np.inf if closing is None else THINNEST_NETWORK * float(closing.reach.max())

    def around(self, time: float) -> list[tuple[Field, float]]:
        """The steps before and after a time, with their weights."""
        before, share = divmod(round(float(np.interp(time, self._steps, self._numbers)), 6), 1)
        steps = [(int(before), 1 - share), (int(before) + 1, share)]
        return [(self._of_step(step), weight) for step, weight in steps if weight]

    def _of_step(self, step: int) -> Field:
        return self._of_stations(np.unique(self._station_of.ravel()[self._rows[step]]).tobytes())

    def _support_of(self, reporting: bytes) -> Field:
        xyz = self._stations[np.frombuffer(reporting, np.intp)]
        return _support(Points(xyz, xyz[:, 0], labels=self._labels), *self._metric, self._widest)


def support_for(points: Points, method: Method | None = None, moment: float | None = None) -> Field:
    """The support of points, with distances as `method` measures them.

    With times it counts the stations that report at `moment`; without a moment, z is the time.
    """
    key = ((method and method.scale) or points.space.scale, (method and method.angles) or (0.0, 0.0, 0.0))
    # Tuning a method leaves the support as it is, so each set of points keeps its last.
    if points.times is None:
        return points.kept("support", key, lambda: _support(points, *key))
    return SupportInTime(points.kept("network", key, lambda: _Network(points, *key)), moment)


def _falling(outside: Array) -> Array:
    share = np.clip((NONE - outside) / (NONE - FULL), 0, 1)
    return share * share * (3 - 2 * share)
