"""The contours of a layer of nodes, and the part of it that has values."""

from __future__ import annotations

from functools import partial
from typing import Any

import contourpy
import numpy as np
import shapely
from scipy import ndimage

from ..fields.directions import Circle
from ..model.arrays import Array, Floats
from ..model.levels import as_stored, stored_type

#: In nodes: as far as the other corners of a cell.
ONE_CELL = 1.5


def extended(values: Array, reach: float) -> Array:
    """The values, with the nearest one at each node that has none, up to `reach` nodes away."""
    missing = np.isnan(values)
    if missing.all() or not missing.any():
        return values
    distances, nearest = ndimage.distance_transform_edt(missing, return_indices=True)
    return np.where(distances <= reach, values[tuple(nearest)], np.nan)


class Tracer:
    """The contours of `values`, indexed [y, x]. A value that equals a level lies above it."""

    def __init__(self, x: Floats, y: Floats, values: Array) -> None:
        dtype, known = np.result_type(values, np.float32), values[np.isfinite(values)]
        if dtype != np.float32 and known.size and known.min() < known.max():
            dtype = stored_type(float(known.min()), float(known.max()))
        self._stored = partial(as_stored, dtype=dtype)
        # Negated, since contourpy counts such a value as below.
        negated = -values.astype(dtype, copy=False)
        self._contours: Any = contourpy.contour_generator(
            x, y, negated, line_type="Separate", fill_type="OuterOffset"
        )

    def lines(self, level: float) -> list[Floats]:
        """The vertices of each isoline, with the higher values on its left."""
        return [vertices[::-1] for vertices in self._contours.lines(-self._stored(level))]

    def polygons(self, lower: float, upper: float = np.inf) -> list[shapely.Polygon]:
        """Where the values are at least `lower` and below `upper`."""
        if self._stored(lower) == self._stored(upper):
            return []
        outlines = zip(*self._contours.filled(-self._stored(upper), -self._stored(lower)), strict=True)
        rings = (np.split(vertices, starts[1:-1]) for vertices, starts in outlines)
        return [shapely.Polygon(outer, holes) for outer, *holes in rings]


class DirectionTracer:
    """The contours of values that wrap around, which run the shorter way from node to node."""

    def __init__(self, x: Floats, y: Floats, values: Array, circle: Circle) -> None:
        self._x, self._y, self._values, self._circle = x, y, values.astype(np.float64), circle

    def lines(self, level: float) -> list[Floats]:
        along, lines = np.nan_to_num(self._circle.components(self._values, level)[0]), []
        for line in self._around(level).lines(0):
            indices = [
                np.interp(line[:, i], axis, range(len(axis))) for i, axis in ((1, self._y), (0, self._x))
            ]
            is_opposite = ndimage.map_coordinates(along, indices, order=1, mode="nearest") <= 0
            runs = np.flatnonzero(np.diff(is_opposite, prepend=True, append=True)).reshape(-1, 2)
            lines += [line[start:stop] for start, stop in runs if stop - start > 1]
        return lines

    def polygons(self, lower: float, upper: float = np.inf) -> list[shapely.Geometry]:
        """Where the half turn after `lower` overlaps the one before `upper`; for a wider band, both."""
        upper = min(upper, self._circle.start + self._circle.period)
        halves = (self._around(lower).polygons(0), self._around(upper).polygons(-np.inf, 0))
        after, before = (shapely.union_all(shapely.make_valid(half or [None])) for half in halves)
        return [after & before if upper - lower <= self._circle.period / 2 else after | before]

    def _around(self, level: float) -> Tracer:
        return Tracer(self._x, self._y, self._circle.folded(self._values, level))


def area_with_values(
    x: Floats, y: Floats, values: Array, border: shapely.Geometry | None = None
) -> shapely.Geometry | None:
    """The part of a layer of nodes, indexed [y, x], that has values; None if all of it has.

    It ends on the `border`, and elsewhere halfway to the nodes without a value.
    """
    kept = ~np.isnan(values)
    if kept.all():
        return None
    if border is not None:
        rows, columns = np.nonzero(~kept & ~np.isnan(extended(values, ONE_CELL)))
        kept[rows, columns] = ~shapely.intersects_xy(border, x[columns], y[rows])
    area = shapely.union_all(shapely.make_valid(Tracer(x, y, kept).polygons(0.5) or [None]))
    return area if border is None else area & border
