"""A raster file as a function of the points' x and y."""

from __future__ import annotations

import os
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..formats.readers.pixels import Raster
from ..model.arrays import Floats
from ..model.field import Field
from ..model.labels import Labels
from ..model.points import as_xyz
from ..model.task import Task

if TYPE_CHECKING:
    from pyproj import Transformer


def raster_field(path: str, labels: Labels) -> RasterField:
    """For points with these labels. The same object again, for as long as the file is unchanged."""
    changed = os.stat(path).st_mtime_ns if os.path.exists(path) else 0
    return _read(path, changed, labels.crs or ("EPSG:4326" if labels.geographic else None))


@lru_cache(2)
def _read(path: str, changed: int, crs: str | None) -> RasterField:
    from ..formats.readers.raster import read_raster

    return RasterField(read_raster(path), crs)


class RasterField(Field):
    """Bilinear between the pixels' centres, and NaN in a pixel without data or beyond the outer ones."""

    def __init__(self, raster: Raster, crs: str | None) -> None:
        """`crs` is that of the positions; if it or the raster's is unknown, they count as the same."""
        self.raster = raster
        self._transformer: Transformer | None = None
        self._in_degrees = False
        if crs or raster.crs:
            from pyproj import CRS, Transformer

            own = CRS(raster.crs or crs)
            self._in_degrees = own.is_geographic
            if crs and not own.equals(crs, ignore_axis_order=True):
                self._transformer = Transformer.from_crs(crs, own, always_xy=True)

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        x, y, _ = as_xyz(xyz).T
        if self._transformer is not None:
            x, y = (np.where(np.isfinite(part), part, np.nan) for part in self._transformer.transform(x, y))
        pixels = self.raster.values
        height, width = pixels.shape
        if self._in_degrees:
            middle = self.raster.transform[0] @ ((width - 1) / 2, (height - 1) / 2, 1)
            x = x + 360 * np.round((middle - x) / 360)
        rows, columns = self.raster.pixel_at(x, y)
        inside = (abs(rows - (height - 1) / 2) <= height / 2) & (abs(columns - (width - 1) / 2) <= width / 2)
        rows, columns = np.clip(rows[inside], 0, height - 1), np.clip(columns[inside], 0, width - 1)
        total, weight = np.zeros(len(rows)), np.zeros(len(rows))
        for row, along in _neighbours(rows):
            for column, across in _neighbours(columns):
                known = np.isfinite(corner := pixels[row, column])
                total += np.where(known, corner, 0) * along * across
                weight += known * along * across
        own = pixels[rows.round().astype(int), columns.round().astype(int)]
        values = np.full(len(x), np.nan)
        values[inside] = total / np.where(np.isfinite(own), weight, np.nan)
        return values


def _neighbours(places: Floats) -> list[tuple[np.ndarray, Floats]]:
    """The pixels to both sides, and their weights."""
    share = places % 1
    return [(np.floor(places).astype(int), 1 - share), (np.ceil(places).astype(int), share)]
