"""A georeferenced raster, seen from the coordinates of some points."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ...formats.input_file import InputFile
from ...formats.readers.dispatch import naming
from ...formats.readers.pixels import Raster
from ...formats.readers.raster import is_raster_file, read_raster
from ...formats.stamps import stamp_of
from ...formats.volumes import voxels_in
from ...model.arrays import Array, Floats
from ...model.earth.crs import crs_of, system_beside, system_of, transformed
from ...model.earth.space import Space
from ...model.errors import DataError
from ...model.field import Field
from ...model.notes import Note
from ...model.points import as_xyz
from ...model.settings.read_options import ReadOptions
from ...model.task import Task
from ...model.volume_layout import VolumeLayout


@lru_cache(maxsize=4)
def _read(path: str, stamp: object) -> Raster:
    """A map in NetCDF, or in another format of volumes, serves as a raster too."""
    if is_raster_file(path):
        return read_raster(path)
    with naming(path), suppress(DataError):
        found = voxels_in(InputFile.at(path), ReadOptions(), VolumeLayout())
        if found and found.grid and len(found.values) == 1:
            labels = found.labels
            transform = np.column_stack([np.diag(found.grid.spacing[:2]), found.grid.origin[:2]])
            units = {labels.value: labels.value_unit}
            return Raster({labels.value: found.values[0]}, transform, True, crs_of(labels), units=units)
    return read_raster(path)


@dataclass(frozen=True, eq=False)
class PlacedRaster(Field):
    """A raster as a field that is asked at positions in the points' own coordinates."""

    raster: Raster
    #: The raster's system and the points', or None if their coordinates are the same.
    systems: tuple[str, str] | None
    in_degrees: bool

    @classmethod
    def of(cls, path: str, space: Space) -> PlacedRaster:
        raster = _read(path, stamp_of(path))
        if not raster.georeferenced:
            template = "{path} does not say where it lies; it needs GeoTIFF tags or a world file."
            raise DataError(Note("not-georeferenced", template, path=path))
        rows, columns = raster.values.shape
        inner = np.array([(share * (columns - 1), share * (rows - 1), 1) for share in (0.25, 0.5, 0.75)])
        source, target = system_beside(inner @ raster.transform.T, raster.crs, space), crs_of(space.labels)
        if source is None or target is None:
            return cls(raster, None, space.in_degrees)
        return cls(raster, (source, target), system_of(source).geographic)

    def pixels_at(self, xy: Floats) -> tuple[Floats, Floats, Array]:
        """Fractional rows and columns of positions (n, 2), and which of them the raster covers."""
        x, y = (xy if self.systems is None else transformed(xy, *self.systems[::-1])).T
        rows, columns = self.raster.values.shape
        if self.in_degrees:
            middle = self.raster.transform[0] @ ((columns - 1) / 2, (rows - 1) / 2, 1)
            x = x + 360 * np.round((middle - x) / 360)
        row, column = self.raster.pixel_at(x, y)
        covered = (np.abs(row - (rows - 1) / 2) <= rows / 2 + 1e-6) & (
            np.abs(column - (columns - 1) / 2) <= columns / 2 + 1e-6
        )
        return (
            np.where(covered, row, 0).clip(0, rows - 1),
            np.where(covered, column, 0).clip(0, columns - 1),
            covered,
        )

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        """Bilinear between those of the four nearest pixels that have data; NaN within one that has none."""
        xy = as_xyz(xyz)[:, :2]
        row, column, covered = self.pixels_at(xy)
        values = self.raster.values
        total, weights = np.zeros(len(xy)), np.full(len(xy), 1e-300)
        for rows, up in ((np.floor(row), 1 - row % 1), (np.ceil(row), row % 1)):
            for columns, across in ((np.floor(column), 1 - column % 1), (np.ceil(column), column % 1)):
                corner = values[rows.astype(np.intp), columns.astype(np.intp)]
                known = np.isfinite(corner)
                total += up * across * np.where(known, corner, 0)
                weights += up * across * known
        own = values[np.rint(row).astype(np.intp), np.rint(column).astype(np.intp)]
        return np.where(covered & np.isfinite(own), total / weights, np.nan)

    def extent_within(self, box: Space) -> tuple[float, float, float, float] | None:
        """West, east, south and north of a rectangle around the part of the box that it covers."""
        axes = [np.linspace(box.lower[axis], box.upper[axis], 257) for axis in (0, 1)]
        covered = self.pixels_at(lattice_of(*axes))[2].reshape(257, 257)
        if not covered.any():
            return None
        (west, east), (south, north) = (
            axis[(np.flatnonzero(found)[[0, -1]] + (-1, 1)).clip(0, 256)]
            for axis, found in zip(axes, (covered.any(axis=0), covered.any(axis=1)), strict=True)
        )
        return west, east, south, north


def lattice_of(x: Floats, y: Floats) -> Floats:
    """Return every combination of these x and y as rows (n, 2), with x changing fastest."""
    return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
