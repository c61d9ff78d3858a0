"""Fields that no method was fitted for: a volume's own values, and a formula of other fields."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..methods.base import Method
from ..model.arrays import Array, Counts, Floats
from ..model.field import Bricks, Field
from ..model.grid import Grid
from ..model.points import Points, as_xyz
from ..model.task import Task
from ..model.volume import Volume
from .estimator import Estimator
from .value_types import value_type


@dataclass(frozen=True, eq=False)
class Unfitted:
    """Answers what is asked of a fit, for a field that has none: it states no method and no interval."""

    #: A volume's nodes, or the points of a formula's first field.
    points: Points
    #: Only says how masks measure distance.
    method: Method
    #: Gives the field at a moment, or with None at all times.
    field: Callable[[Task, float | None], Field]
    #: What it is sampled on unless another grid is asked for.
    grid: Grid
    #: The fits of the fields that it is calculated from.
    operands: tuple[Estimator | Unfitted, ...] = ()
    method_field: ClassVar[None] = None
    each_time: ClassVar[bool] = False

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(note for operand in self.operands for note in operand.notes)

    def notes_from(self, task: Task) -> tuple[str, ...]:
        return tuple(note for operand in self.operands for note in operand.notes_from(task))

    def methods(self, task: Task, moment: float | None = None) -> dict[float | None, Method]:
        return {}

    def points_behind(self, moment: float | None) -> Points:
        return self.operands[0].points_behind(moment) if self.operands else self.points

    def interval(self, xyz: Floats, task: Task, moment: float | None = None) -> None:
        return None


class VoxelField(Field):
    """A volume's values, trilinear between its nodes. NaN outside its box, and mostly among voids."""

    def __init__(self, volume: Volume) -> None:
        self.volume, self.dtype = volume, volume.dtype

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        grid, positions = self.volume.grid, as_xyz(xyz)
        corners, weights = [], np.ones((len(positions), 1))
        for axis in (2, 1, 0):
            nodes, along = grid.axis(axis), positions[:, axis]
            place = np.nan_to_num(np.interp(along, nodes, np.arange(len(nodes))))
            corners.append(np.minimum(place.astype(np.intp)[:, None] + (0, 1), len(nodes) - 1))
            slack = 1e-6 * grid.spacing[axis] if len(nodes) > 1 else np.inf
            inside = (along >= grid.lower[axis] - slack) & (along <= grid.upper[axis] + slack)
            shares = np.column_stack([1 - place % 1, place % 1]) * inside[:, None]
            weights = (weights[:, :, None] * shares[:, None, :]).reshape(len(positions), 2 ** len(corners))
        z, y, x = corners
        values = self.volume.values[z[:, :, None, None], y[:, None, :, None], x[:, None, None, :]]
        values = values.reshape(weights.shape).astype(np.float64)
        weights[np.isnan(values)] = 0
        total = np.where(weights.sum(axis=1) < 0.5, np.nan, weights.sum(axis=1))
        return value_type(self.volume.labels.period).blended(
            values, lambda plain: np.nansum(plain * weights, axis=1) / total, self.volume.range
        )

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        if grid != self.volume.grid:
            return super().bricks(grid, task)

        def fill(start: Counts, out: Array) -> None:
            ends = zip(start[::-1], out.shape, strict=True)
            out[...] = self.volume.values[tuple(slice(first, first + count) for first, count in ends)]

        return Bricks((*grid.resolution[:2], 1), fill)
