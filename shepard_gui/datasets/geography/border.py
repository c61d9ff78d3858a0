"""Borders, with their islands and holes, from any file that can hold one."""

from __future__ import annotations

import os
from functools import reduce

import numpy as np
import shapely

from ...formats.atomic import PathLike
from ...formats.readers.dispatch import naming
from ...formats.readers.features import LINES, POINTS, POLYGONS
from ...formats.readers.pixels import Raster
from ...formats.readers.raster import is_raster_file, read_raster
from ...model.arrays import Array, Polygon
from ...model.border import Border
from ...model.earth.crs import same_system
from ...model.errors import DataError
from .shapes import Shapes, read_shapes, single_parts


def read_border(path: PathLike) -> Border:
    """Read a border from a GIS file, a table of vertices or a raster.

    It is made of the file's polygons; else of its lines as rings, its points as vertices, or its cells that
    have data.
    """
    layers = [_cells_with_data(read_raster(path))] if is_raster_file(path) else read_shapes(path)
    with naming(path):
        return border_of(_merged(layers), os.fspath(path))


def border_of(shapes: Shapes, file: str | None = None) -> Border:
    """Return the border that these shapes enclose. `file` names where they came from."""
    if not np.isfinite(shapely.get_coordinates(shapes.parts)).all():
        raise DataError("a vertex of the border lacks x or y")
    kept: list[tuple[Polygon, ...]]
    blanked: list[Polygon] = []
    if shapes.blanked is not None:
        kept = [(ring,) for ring in _rings(shapes.parts[~shapes.blanked])]
        blanked = _rings(shapes.parts[shapes.blanked])
    elif len(polygons := shapes.of(POLYGONS)):
        kept = _with_holes(polygons)
    elif len(lines := shapes.of(LINES)):
        joined = (
            lines if len(lines) == 1 else single_parts(shapely.line_merge(shapely.multilinestrings(lines)))
        )
        kept = _nested(_rings(joined))
    else:
        kept = [(ring,) for ring in _rings([shapely.multipoints(shapes.of(POINTS))])]
    if not kept and not blanked:
        raise DataError("a border needs a polygon of at least three vertices")
    return Border(tuple(kept), tuple(blanked), shapes.crs, file)


def _merged(layers: list[Shapes]) -> Shapes:
    """The polygons of all layers; without any, the first layer that has lines, or else points."""
    with_polygons = [layer for layer in layers if len(layer.of(POLYGONS))]
    if not with_polygons:
        return max(layers, key=lambda layer: len(layer.of(LINES)) > 0, default=Shapes(np.empty(0, object)))
    first = with_polygons[0].crs
    for layer in with_polygons:
        if layer.crs != first and not (first and layer.crs and same_system(first, layer.crs)):
            raise DataError("its layers of polygons are in different reference systems; save one by itself")
    return Shapes(np.concatenate([layer.of(POLYGONS) for layer in with_polygons]), first)


def _rings(lines: Array | list[shapely.Geometry]) -> list[Polygon]:
    """Without repeated vertices; those that enclose nothing are left out."""
    rings = (shapely.get_coordinates(line) for line in lines)
    distinct = (ring[(ring != np.roll(ring, -1, axis=0)).any(axis=1)] for ring in rings)
    return [tuple((x, y) for x, y in ring.tolist()) for ring in distinct if len(ring) >= 3]


def _with_holes(polygons: Array) -> list[tuple[Polygon, ...]]:
    return [
        (*outer, *_rings(list(each.interiors))) for each in polygons if (outer := _rings([each.exterior]))
    ]


def _nested(rings: list[Polygon]) -> list[tuple[Polygon, ...]]:
    """A ring within another is a hole in it."""
    areas = np.array([shapely.Polygon(ring) for ring in rings], object)
    if len(rings) < 2 or not shapely.is_valid(areas).all():
        return [(ring,) for ring in rings]
    tree = shapely.STRtree(areas)
    depths = np.bincount(tree.query(areas, "contains_properly")[1], minlength=len(areas))
    levels = (shapely.union_all(areas[depths == depth]) for depth in np.unique(depths))
    return _with_holes(Shapes(single_parts(reduce(shapely.symmetric_difference, levels))).of(POLYGONS))


def _cells_with_data(raster: Raster) -> Shapes:
    """In a raster of nothing but 0 and one other number, such as a mask, 0 counts as no data."""
    values = raster.values
    kept = np.isfinite(values) if raster.rgba is None else np.isfinite(values) & (raster.rgba[..., 3] > 0)
    if (marked := kept & (values != 0)).any() and not np.ptp(values[marked]):
        kept = marked
    rows, columns = np.nonzero(np.diff(kept, axis=1, prepend=False, append=False))
    runs = shapely.box(columns[::2] - 0.5, rows[::2] - 0.5, columns[1::2] - 0.5, rows[::2] + 0.5)
    cells = shapely.simplify(shapely.union_all(runs), 0)
    matrix, offset = raster.transform[:, :2].T, raster.transform[:, 2]
    return Shapes(single_parts(shapely.transform(cells, lambda xy: xy @ matrix + offset)), raster.crs)
