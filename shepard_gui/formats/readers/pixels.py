"""Rasters, and their pixels as 2D samples."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ...model.arrays import Array, Floats
from ...model.grid import Grid
from ..limits import require_within
from ..tables.table import Table, table_of


@dataclass(eq=False)
class Raster:
    """The bands of a raster as arrays, with the place of their pixels."""

    #: By name, each as [row, column] with NaN for no data. The first is the usual one.
    bands: dict[str, Array]
    #: 2 × 3. The centre of a pixel is at `transform @ (column, row, 1)`.
    transform: Floats = field(default_factory=lambda: np.eye(2, 3))
    #: False if the file says nothing of its place, and x and y count pixels.
    georeferenced: bool = False
    #: As WKT.
    crs: str | None = None
    #: Of a picture, as uint8 [row, column, 4]; None for measurements.
    rgba: Array | None = None
    units: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    #: The file's free entries, which may say what its bands are the layers of.
    tags: dict[str, str] = field(default_factory=dict)

    @property
    def values(self) -> Array:
        return next(iter(self.bands.values()))

    @property
    def is_turned(self) -> bool:
        return bool(self.transform[0, 1] or self.transform[1, 0])

    def centres(self) -> tuple[Floats, Floats]:
        """x and y of every pixel, each as [row, column]."""
        rows, columns = np.ogrid[: self.values.shape[0], : self.values.shape[1]]
        x, y = (across * columns + down * rows + start for across, down, start in self.transform)
        return x, y

    def pixel_at(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The fractional row and column of places; whole numbers are the centres."""
        (a, b), (c, d) = np.linalg.inv(self.transform[:, :2])
        x, y = x - self.transform[0, 2], y - self.transform[1, 2]
        return c * x + d * y, a * x + b * y

    def ascending(self) -> Raster:
        """The same, with x growing along a row and y from row to row, as in a volume."""
        transform, steps = self.transform.copy(), [1, 1]
        for axis, count in enumerate(self.values.shape[::-1]):
            if transform[axis, axis] < 0:
                transform[:, 2] += (count - 1) * transform[:, axis]
                transform[:, axis] *= -1
                steps[axis] = -1
        order = np.s_[:: steps[1], :: steps[0]]
        bands = {name: band[order] for name, band in self.bands.items()}
        rgba = None if self.rgba is None else self.rgba[order]
        return replace(self, bands=bands, transform=transform, rgba=rgba)


def pixel_table(raster: Raster) -> Table:
    height, width = raster.values.shape
    require_within(width * height, "points")
    x, y = raster.centres()
    arrays = {"x": x, "y": y} | raster.bands
    table = table_of(
        ((name, array.reshape(-1)) for name, array in arrays.items()),
        usual_value=next(iter(raster.bands)),
        notes=list(raster.notes),
        crs=raster.crs,
        position=("x", "y"),
    )
    table.columns = [replace(column, unit=raster.units.get(column.name, "")) for column in table.columns]
    if not raster.is_turned:
        table.grid = Grid((x.min(), y.min(), 0), (x.max(), y.max(), 0), (width, height, 1))
    return table
