"""Maps of a volume's columns: where each first crosses a threshold, and how much of it is above that."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ...methods.base import Method
from ...model.arrays import Array, Counts, Floats
from ...model.errors import ParameterError
from ...model.field import Bricks, Field
from ...model.grid import Grid, at_levels
from ...model.labels import Labels
from ...model.notes import Note, Setting
from ...model.points import as_xyz
from ...model.task import Task
from ...model.units.column_names import split_unit
from ..derived import Derived
from ..engine import stream
from .base import FieldKind, FitContext, named

#: A crossing between two layers is narrowed down this often, and is then taken to be linear.
HALVINGS = 4


@dataclass(frozen=True)
class _OfColumns(FieldKind):
    own_settings = ("threshold",)
    is_map = True

    threshold: float | None

    def from_estimate(self, estimate: Field, context: FitContext) -> Field:
        if context.points.dimensions == 2 or context.grid.resolution[2] == 1:
            text = "{option} needs points in 3D, and a grid of several layers."
            raise ParameterError(Note("needs-columns", text, option=Setting("field", self.name)))
        return _Columns(estimate, self, context.grid, context.points.labels.depth)

    def of_crossings(self, columns: Array, z: Floats, entered: Array, inside: Array, ends: _Ends) -> Floats:
        """A value for each column, from its crossings in order from the top.

        For each crossing: its column, its z, whether the values rise above the threshold there, and whether
        it lies among values and not at a mask's edge.
        """
        raise NotImplementedError

    def require_suited(self, method: Method) -> None:
        if self.threshold is None:
            text = "{option} needs a value to look for: give {fix}."
            option = Setting("field", self.name)
            raise ParameterError(Note("needs-threshold", text, fix=Setting("threshold"), option=option))

    def unit_factor(self, value: float, length: float) -> float:
        return 1.0

    def _labels(self, labels: Labels, words: str) -> Labels:
        level = f"{self.threshold or 0:.10g} {labels.value_unit}".strip()
        unit = labels.axis_unit(2) or labels.units[0]
        name = words.format(z=split_unit(labels.axes[2])[0], value=split_unit(labels.value)[0], level=level)
        flat = replace(labels, axes=(*labels.axes[:2], "z"), depth=False, calculated=True)
        return replace(named(flat, name), units=(*labels.units[:2], "", unit))


@dataclass(frozen=True)
class _Ends:
    """The z of the box's top and bottom, and what each column is like."""

    top: float
    bottom: float
    ends_above: Array
    has_values: Array


class DepthOf(_OfColumns):
    name, title, summary = "depth-of", "Depth of a value", "a map of where columns first cross a threshold"

    def of_crossings(self, columns: Array, z: Floats, entered: Array, inside: Array, ends: _Ends) -> Floats:
        found = np.full(len(ends.has_values), np.nan)
        crossed, first = np.unique(columns[inside], return_index=True)
        found[crossed] = z[inside][first]
        return found

    def labels(self, labels: Labels) -> Labels:
        return self._labels(labels, "{z} where {value} crosses {level}")


class Thickness(_OfColumns):
    name, title, summary = "thickness", "Thickness above", "a map of how much of each column is above it"

    def of_crossings(self, columns: Array, z: Floats, entered: Array, inside: Array, ends: _Ends) -> Floats:
        exits = np.where(entered, -1, 1) * np.abs(z - ends.top)
        total = np.bincount(columns, exits, len(ends.has_values)) + ends.ends_above * abs(
            ends.bottom - ends.top
        )
        return np.where(ends.has_values, total, np.nan)

    def labels(self, labels: Labels) -> Labels:
        return self._labels(labels, "thickness where {value} is above {level}")


class _Columns(Derived):
    """Looks down each column at the layers of `grid`, and finds the crossings between them."""

    def __init__(self, inner: Field, kind: _OfColumns, grid: Grid, is_depth: bool) -> None:
        text = "Each column was searched at {count:,} levels{fix:aside}; a thinner layer may be missed."
        self.levels = np.unique([grid.lower[2], *grid.axis(2), grid.upper[2]])
        super().__init__(inner, (Note("column-levels", text, count=len(self.levels), fix=Setting("res_z")),))
        self.kind, self.down = kind, slice(None, None, 1 if is_depth else -1)

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        xy = as_xyz(xyz)[:, :2]
        return self._search(xy, (self.inner.predict(as_xyz(xy, z), task) for z in self.levels), task)

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        plan = replace(grid, resolution=(*grid.resolution[:2], 1))
        slabs = stream(self.inner, at_levels(plan, self.levels), task).slabs()
        layers = (layer.ravel().astype(np.float64) for slab in slabs for layer in slab)
        values = self._search(plan.nodes()[:, :2], layers, task).reshape(plan.shape)

        def fill(start: Counts, out: Array) -> None:
            out[...] = values

        return Bricks(plan.resolution, fill)

    def _search(self, xy: Floats, layers: Iterable[Floats], task: Task | None) -> Floats:
        """`layers` are the values at `xy`, by rising z."""
        level, rest = self.kind.threshold or 0.0, iter(layers)
        first = last = next(rest)
        has_values, brackets = ~np.isnan(first), []
        for index, layer in enumerate(rest):
            at = np.flatnonzero(((layer >= level) != (last >= level)) | (np.isnan(layer) != np.isnan(last)))
            brackets.append(np.column_stack([at, np.full(len(at), index), last[at], layer[at]]))
            has_values, last = has_values | ~np.isnan(layer), layer
        found = np.vstack(brackets[self.down])
        columns, lower = found[:, :2].T.astype(np.intp)
        z, values = self.levels[lower[:, None] + (0, 1)], found[:, 2:]
        # Where a mask ends between two layers, its edge takes the place of the layer without a value.
        void = np.isnan(values)
        cut = void.any(axis=1)
        edge_z, edge_values = self._narrowed(xy[columns[cut]], z[cut], values[cut], np.isnan, task)
        z[void], values[void] = edge_z[~void[cut]], edge_values[~void[cut]]
        crosses = (values[:, 0] >= level) != (values[:, 1] >= level)
        ends_run = (edge_values >= level).any(axis=1)
        z, values = self._narrowed(
            xy[columns[crosses]], z[crosses], values[crosses], lambda v: v >= level, task
        )
        columns = np.concatenate([columns[crosses], columns[cut][ends_run]])
        z, values = np.vstack([z, edge_z[ends_run]]), np.vstack([values, edge_values[ends_run]])
        share = (level - values[:, 0]) / (values[:, 1] - values[:, 0])
        crossing = z[:, 0] + np.nan_to_num(share, nan=0.5) * (z[:, 1] - z[:, 0])
        top, bottom = self.levels[[0, -1]][self.down]
        ends = _Ends(top, bottom, (first, last)[self.down][1] >= level, has_values)
        entered = values[:, self.down][:, 1] >= level
        return self.kind.of_crossings(columns, crossing, entered, ~np.isnan(share), ends)

    def _narrowed(
        self, xy: Floats, z: Floats, values: Floats, test: Callable[[Floats], Array], task: Task | None
    ) -> tuple[Floats, Floats]:
        """Pairs of z, and the values there, moved closer together while `test` still tells them apart."""
        for _ in range(HALVINGS if len(z) else 0):
            middle = z.mean(axis=1)
            value = self.inner.predict(np.column_stack([xy, middle]), task)
            side = np.arange(len(z)), (test(value) != test(values[:, 0])).astype(np.intp)
            z[side], values[side] = middle, value
        return z, values
