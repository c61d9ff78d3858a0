"""GeoTIFF: north up, with a band of floats for each level or time step, and NaN for no data."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import rasterio
from rasterio.windows import Window

from ...model.earth.crs import crs_of, system_of, transformed
from ...model.errors import OutputError
from ...text.times import format_time
from ..atomic import is_device
from ..axis_labels import KEY, axes_text
from ..gdal_settings import quiet_gdal
from .export import Export
from .placement import auxiliary_path, auxiliary_text, cell_sides, code_of, layer_title, north_west_corner
from .safe_text import one_line

TILE = 256
_LAYOUT = {"tiled": True, "blockxsize": TILE, "blockysize": TILE, "interleave": "band", "bigtiff": "if_safer"}
#: GDAL would otherwise hold a twentieth of the memory in tiles, and write files beside the temporary one.
_SETTINGS: dict[str, str | int] = {"GDAL_CACHEMAX": 2**25, "GDAL_PAM_ENABLED": "NO"}


def write(export: Export) -> None:
    grid, labels = export.volume.grid, export.volume.labels
    (width, height, bands), (dx, dy), (x, y) = grid.resolution, cell_sides(grid), north_west_corner(grid)
    profile = {"width": width, "height": height, "count": bands, "dtype": export.dtype.name, "nodata": np.nan}
    profile["transform"] = rasterio.Affine(dx, 0, x, 0, -dy, y)
    with quiet_gdal(**_SETTINGS):
        if crs := crs_of(labels):
            profile |= _reference(export, crs)
        with _created(export, compress="deflate", zlevel=1, **_LAYOUT, **profile) as (dataset, check):
            dataset.update_tags(TIFFTAG_SOFTWARE="Shepard", QUANTITY=one_line(labels.value))
            if bands > 1:
                dataset.update_tags(**{KEY: axes_text(labels)})
            if labels.moment is not None:
                dataset.update_tags(TIME=format_time(labels.moment, labels.dates))
            titles = [layer_title(labels, z) for z in grid.axis(2).tolist()] if bands > 1 else [labels.value]
            dataset.descriptions = tuple(map(one_line, titles))
            dataset.units = (one_line(labels.value_unit),) * bands
            for band, layer in enumerate(export.layers(), 1):
                for row in range(0, height, TILE):
                    check()
                    rows = layer[::-1][row : row + TILE]
                    dataset.write(rows, band, Window(0, row, width, len(rows)))


def _reference(export: Export, crs: str) -> dict[str, str]:
    """The options that store the system. One that a GeoTIFF cannot hold goes in a file beside it."""
    import pyproj

    # The values of a GeoTIFF with a vertical system are heights.
    are_heights = system_of(crs).units[1] == export.volume.labels.value_unit != ""
    code, flat = code_of(crs), pyproj.CRS(crs).to_2d().to_wkt()
    stated = crs if are_heights else f"EPSG:{code}" if code else flat
    corners = np.array([export.volume.grid.lower[:2], export.volume.grid.upper[:2]])
    for flavour in ("STANDARD", "ESRI_PE"):
        options = {"crs": stated, "geotiff_keys_flavor": flavour}
        with rasterio.MemoryFile() as trial:
            trial.open("GTiff", 1, 1, 1, dtype="uint8", **options).close()
            with trial.open("GTiff") as dataset:
                kept = dataset.crs and dataset.crs.to_wkt(version="WKT2_2019")
        if kept and system_of(kept).on_earth == system_of(crs).on_earth:
            moved = transformed(corners, kept, crs) if system_of(crs).on_earth else corners
            if code or not (np.abs(moved - corners) > 1e-3 * min(cell_sides(export.volume.grid))).any():
                return options
    if not is_device(export.path):
        with export.create(auxiliary_path(export.path)) as file:
            file.write(auxiliary_text(flat))
    return {}


@contextmanager
def _created(export: Export, **profile: Any) -> Iterator[Any]:
    """The dataset, and a check that raises a cancel or a failed write."""
    failures: list[OSError] = []

    class WatchedFile(io.FileIO):
        """GDAL only logs a write that fails as it closes a file, and without the cause."""

        def write(self, data: Any) -> int:
            rest = whole = memoryview(data).cast("B")
            try:
                while rest and not failures:
                    rest = rest[super().write(rest) :]
            except OSError as error:
                failures.append(error)
            return len(whole)

    def check() -> None:
        export.task.check()
        if failures:
            raise failures[0]

    with export.create_by_name() as path:

        def opener(name: str, mode: str = "rb") -> WatchedFile:
            """GDAL gets a plain name, since it takes some for addresses and cannot spell others."""
            if name != "map.tif":
                raise FileNotFoundError(name)
            return WatchedFile(path, mode)

        try:
            with rasterio.open("map.tif", "w", "GTiff", opener=opener, **profile) as dataset:
                yield dataset, check
        except rasterio.errors.RasterioError as error:
            check()
            raise OutputError(f"Cannot write {export.path}: {error.__cause__ or error}") from error
        check()
