"""GeoTIFF: north up, with a band of floats for each level or time step, and NaN for no data."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import tifffile

from ...model.arrays import Singles
from ...model.crs import crs_of, system_of
from ...model.errors import OutputError
from ...model.times import format_time
from ..geotiff_tags import ESRI_CITATION, PIXEL_IS_AREA, USER_DEFINED, Key, Tag
from .export import Export
from .placement import cell_sides, code_of, esri_wkt, layer_title, north_west_corner
from .safe_text import ascii_text, one_line

TILE = 256
#: With room for tiles that do not compress.
LARGEST_CLASSIC_BYTES = 3 * 2**30


def write(export: Export) -> None:
    grid, file = export.volume.grid, export.create()
    if not file.seekable():
        raise OutputError(f"Cannot write {export.path}: a GeoTIFF needs a file, and not a pipe.")
    (x, y), bands = north_west_corner(grid), grid.resolution[2]
    tags = [
        (Tag.PIXEL_SCALE, "d", 3, (*cell_sides(grid), 0.0)),
        (Tag.TIE_POINTS, "d", 6, (0.0, 0.0, 0.0, x, y, 0.0)),
        *_reference_tags(crs_of(export.volume.labels)),
        (Tag.GDAL_METADATA, "s", 0, _metadata(export).encode()),
        (Tag.GDAL_NODATA, "s", 0, "nan"),
    ]
    tifffile.imwrite(
        file,
        _tiles(export),
        shape=grid.shape if bands > 1 else grid.shape[1:],
        dtype=export.dtype,
        bigtiff=export.dtype.itemsize * grid.size > LARGEST_CLASSIC_BYTES,
        photometric="minisblack",
        planarconfig="separate" if bands > 1 else None,
        tile=(TILE, TILE),
        compression="zlib",
        compressionargs={"level": 1},
        maxworkers=1,
        software="Shepard",
        metadata=None,
        extratags=[(int(code), kind, count, value, True) for code, kind, count, value in tags],
    )


def _tiles(export: Export) -> Iterator[Singles]:
    for layer in export.layers():
        for row in range(0, len(layer), TILE):
            for column in range(0, layer.shape[1], TILE):
                export.task.check()
                yield np.array(layer[::-1][row : row + TILE, column : column + TILE])


def _reference_tags(crs: str | None) -> list[tuple[Any, ...]]:
    if crs is None:
        return []
    keys: dict[Key, tuple[int, int, int]] = {Key.RASTER_TYPE: (0, 1, PIXEL_IS_AREA)}
    code, geographic, tags = code_of(crs), system_of(crs).geographic, []
    if code and code < USER_DEFINED:
        keys[Key.MODEL_TYPE] = (0, 1, 2 if geographic else 1)
        keys[Key.GEODETIC_CRS if geographic else Key.PROJECTED_CRS] = (0, 1, code)
    else:
        citation = f"{ESRI_CITATION}{ascii_text(esri_wkt(crs))}|"
        keys[Key.MODEL_TYPE] = (0, 1, USER_DEFINED)
        keys[Key.PROJECTED_CITATION] = (Tag.ASCII_PARAMETERS, len(citation), 0)
        tags.append((Tag.ASCII_PARAMETERS, "s", 0, citation))
    directory = [1, 1, 0, len(keys), *(int(number) for key in sorted(keys) for number in (key, *keys[key]))]
    return [(Tag.KEY_DIRECTORY, "H", len(directory), directory), *tags]


def _metadata(export: Export) -> str:
    grid, labels = export.volume.grid, export.volume.labels

    def item(name: str, text: str, band: int | None = None) -> str:
        of_band = "" if band is None else f' sample="{band}" role="{name.lower()}"'
        # GDAL unescapes it twice.
        return f'<Item name="{name}"{of_band}>{escape(escape(one_line(text)))}</Item>' if text else ""

    items = [item("QUANTITY", labels.value)]
    if labels.moment is not None:
        items.append(item("TIME", format_time(labels.moment, labels.dates)))
    for band, z in enumerate(grid.axis(2).tolist()):
        title = layer_title(labels, z) if grid.resolution[2] > 1 else labels.value
        items += [item("DESCRIPTION", title, band), item("UNITTYPE", labels.value_unit, band)]
    return f"<GDALMetadata>{''.join(items)}</GDALMetadata>"
