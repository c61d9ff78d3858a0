"""The part of a layer of nodes that has values, as polygons."""

from __future__ import annotations

from typing import Any

import contourpy
import numpy as np
import shapely
from scipy import ndimage

from ..model.arrays import Array, Floats

#: In nodes: as far as the other corners of a cell.
ONE_CELL = 1.5


def extended(values: Array, reach: float) -> Array:
    """With the nearest value at the nodes that have none, up to `reach` nodes away."""
    missing = np.isnan(values)
    if missing.all() or not missing.any():
        return values
    distances, nearest = ndimage.distance_transform_edt(missing, return_indices=True)
    return np.where(distances <= reach, values[tuple(nearest)], np.nan)


def tracer_of(x: Floats, y: Floats, values: Array) -> Any:
    return contourpy.contour_generator(x, y, values, line_type="Separate", fill_type="OuterOffset")


def polygons_between(tracer: Any, lower: float, upper: float) -> list[shapely.Polygon]:
    """Where the values are above `lower` and at most `upper`."""
    outlines = zip(*tracer.filled(lower, upper), strict=True)
    rings = (np.split(vertices, starts[1:-1]) for vertices, starts in outlines)
    return [shapely.Polygon(outer, holes) for outer, *holes in rings]


def area_with_values(
    x: Floats, y: Floats, values: Array, border: shapely.Geometry | None = None
) -> shapely.Geometry | None:
    """It ends on the `border`, and elsewhere halfway to the nodes without a value. None if all have one."""
    kept = ~np.isnan(values)
    if kept.all():
        return None
    if border is not None:
        rows, columns = np.nonzero(~kept & ~np.isnan(extended(values, ONE_CELL)))
        kept[rows, columns] = ~shapely.intersects_xy(border, x[columns], y[rows])
    area = shapely.union_all(shapely.make_valid(polygons_between(tracer_of(x, y, kept), 0.5, 2) or [None]))
    return area if border is None else area & border
