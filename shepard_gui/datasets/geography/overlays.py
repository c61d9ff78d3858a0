"""Site plans and georeferenced images, in the coordinates of the map that they are drawn on."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import shapely

from ...formats.readers.features import LINES, POINTS, POLYGONS
from ...formats.readers.pixels import Raster
from ...formats.readers.raster import is_raster_file
from ...formats.stamps import stamp_of
from ...model.arrays import Array, Floats
from ...model.earth.crs import crs_of, system_beside, transformed
from ...model.earth.space import Space
from ...model.notes import Note, Setting
from ...spatial.polygons import PIECE, lines_within
from .rasters import PlacedRaster, lattice_of
from .shapes import read_shapes

#: An image is laid out anew with so many pixels along its longer side, at least and at most.
FEWEST_PIXELS, MOST_PIXELS = 512, 2048


@dataclass(frozen=True, eq=False)
class MapImage:
    """A georeferenced image, resampled to the coordinates of the map that it is drawn on."""

    #: uint8 [row, column, 4], the first row south.
    rgba: Array
    #: West, east, south and north of the outer pixels' edges.
    extent: tuple[float, float, float, float]


@dataclass(frozen=True, eq=False)
class SitePlan:
    """What an overlay has within a box."""

    #: Lines and the outlines of polygons, each (n, 2).
    lines: list[Floats] = field(default_factory=list)
    #: Its points, (n, 2).
    marks: Floats = field(default_factory=lambda: np.empty((0, 2)))
    image: MapImage | None = None
    #: Why there is nothing.
    notes: tuple[str, ...] = ()


def read_plan(path: str, box: Space) -> SitePlan:
    """Read the lines, points or image of a file that lie within a box, in the box's coordinates."""
    return _read_plan(path, box, stamp_of(path))


@lru_cache(maxsize=8)
def _read_plan(path: str, box: Space, stamp: object) -> SitePlan:
    plan = (
        SitePlan(image=_image(PlacedRaster.of(path, box), box))
        if is_raster_file(path)
        else _drawing(path, box)
    )
    if plan.lines or len(plan.marks) or plan.image:
        return plan
    unknown = "; if it is in another system than the points, state theirs with {fix}" * (
        not crs_of(box.labels)
    )
    template = "Nothing of the overlay {path} lies on the map" + unknown + "."
    return SitePlan(notes=(Note("overlay-beside", template, path=path, fix=Setting("crs")),))


def _drawing(path: str, box: Space) -> SitePlan:
    lines, marks, target = [], [np.empty((0, 2))], crs_of(box.labels)
    for layer in read_shapes(path):
        everything = shapely.get_coordinates(layer.parts)
        source = system_beside(everything, layer.crs, box)
        outlines = np.concatenate([layer.of(LINES), shapely.get_rings(layer.of(POLYGONS))])
        places = shapely.get_coordinates(layer.of(POINTS))
        if source and target:
            outlines = shapely.segmentize(outlines, PIECE * np.ptp(everything, axis=0).max() or 1)
            places = transformed(places, source, target)
        lines += lines_within(map(shapely.get_coordinates, outlines), source, box)
        places = np.column_stack([box.same_turn(places[:, 0]), places[:, 1]])
        marks.append(places[((places >= box.lower[:2]) & (places <= box.upper[:2])).all(axis=1)])
    return SitePlan(lines, np.concatenate(marks))


def _image(placed: PlacedRaster, box: Space) -> MapImage | None:
    extent = placed.extent_within(box)
    if extent is None:
        return None
    west, east, south, north = extent
    sides = np.array([(east - west) * box.plane_scale[0], north - south])
    longest = np.clip(max(placed.raster.values.shape), FEWEST_PIXELS, MOST_PIXELS)
    width, height = np.maximum(np.rint(longest * sides / (sides.max() or 1)), 1).astype(int)
    x, y = (
        low + (np.arange(n) + 0.5) * (high - low) / n
        for low, high, n in ((west, east, width), (south, north, height))
    )
    row, column, covered = placed.pixels_at(lattice_of(x, y))
    rgba = _colours(placed.raster, np.rint(row).astype(np.intp), np.rint(column).astype(np.intp))
    rgba[~covered, 3] = 0
    return MapImage(rgba.reshape(height, width, 4), extent)


def _colours(raster: Raster, rows: Array, columns: Array) -> Array:
    """A picture's own, and for measurements greys from their least to their greatest."""
    if raster.rgba is not None:
        return np.asarray(raster.rgba[rows, columns])
    values = raster.values[rows, columns].astype(np.float64)
    known = np.isfinite(values)
    low, high = (values[known].min(), values[known].max()) if known.any() else (0, 1)
    grey = np.where(known, 255 * (values - low) / (high - low or 1), 0)
    return np.column_stack([grey, grey, grey, 255 * known]).astype(np.uint8)
