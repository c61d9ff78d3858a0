"""Fields that are computed from other fields."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..model.arrays import Array, Counts, Floats
from ..model.field import Bricks, Field
from ..model.grid import Grid
from ..model.points import as_xyz
from ..model.task import Task


class Derived(Field):
    """A field that is computed from another, and passes on its notes."""

    def __init__(self, inner: Field, notes: tuple[str, ...] = ()) -> None:
        self.inner, self._notes = inner, notes

    @property
    def notes(self) -> tuple[str, ...]:  # type: ignore[override]
        return (*self.inner.notes, *self._notes)

    @property
    def dtype(self) -> np.dtype:  # type: ignore[override]
        return self.inner.dtype


class Combined(Field):
    """A field whose values are `formula` of an array of values from each of the `parts`."""

    def __init__(self, formula: Callable[..., Array], *parts: Field, notes: tuple[str, ...] = ()) -> None:
        self.formula, self.parts, self.notes = formula, parts, notes
        self.dtype = np.result_type(*(part.dtype for part in parts))

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return self.formula(*(part.predict(xyz, task) for part in self.parts))

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        plans = [part.bricks(grid, task) for part in self.parts]

        def fill(start: Counts, out: Array) -> None:
            pairs = zip(plans, self.parts, strict=True)
            out[...] = self.formula(*(_filled(plan, part.dtype, start, out, task) for plan, part in pairs))

        return Bricks(_common_size(plans, grid), fill)


class Extruded(Derived):
    """A map's values at every z. `level` is the z that the map itself lies at."""

    def __init__(self, inner: Field, level: float) -> None:
        super().__init__(inner)
        self.level = level

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        places, rows = np.unique(as_xyz(xyz)[:, :2], axis=0, return_inverse=True)
        return self.inner.predict(as_xyz(places, self.level), task)[rows.ravel()]


def _common_size(plans: Sequence[Bricks], grid: Grid) -> Counts:
    """The least brick that every plan's bricks tile."""
    x, y, z = (
        min(math.lcm(*(plan.size[axis] for plan in plans)), grid.resolution[axis]) for axis in range(3)
    )
    return x, y, z


def _filled(plan: Bricks, dtype: np.dtype, start: Counts, like: Array, task: Task) -> Array:
    values, shape, (sx, sy, sz) = np.empty_like(like), like.shape, plan.size
    for z, y, x in itertools.product(range(0, shape[0], sz), range(0, shape[1], sy), range(0, shape[2], sx)):
        task.check()
        target = values[z : z + sz, y : y + sy, x : x + sx]
        brick = np.empty(target.shape, dtype)
        plan.fill((start[0] + x, start[1] + y, start[2] + z), brick)
        target[...] = brick
    return values
