"""PNG, TIFF and JPEG images. Transparent and no-data pixels are holes."""

from __future__ import annotations

import logging
import warnings
from typing import Any, BinaryIO

import numpy as np
from PIL import Image

from ...model.arrays import Array
from ...model.errors import DataError
from ...model.read_options import ReadOptions
from ...model.task import Task
from ..input_file import InputFile
from ..limits import require_within
from ..tables.table import Table
from .pixels import pixel_table

MOST_PAGES = 1000
PIXEL_SCALE, TIE_POINT, GEO_KEYS, GDAL_NODATA = 33550, 33922, 34735, 42113
RASTER_TYPE_KEY, PIXEL_IS_POINT = 1025, 2
#: ITU-R BT.601.
LUMA = (0.299, 0.587, 0.114)


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    with source.open() as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        tags, pages, bands = _read_tiff(file) if source.read(2) in (b"II", b"MM") else ({}, 1, {})
        holes: Array = np.zeros((), bool)
        if not bands:
            try:
                image = Image.open(file, formats=("PNG", "TIFF", "JPEG"))
            except Image.UnidentifiedImageError:
                raise DataError(
                    "it is damaged, or a TIFF whose compression needs the package imagecodecs"
                ) from None
            require_within(image.width * image.height, "points")
            bands, holes = _bands(image)
    if GDAL_NODATA in tags and options.nodata is None:
        first = next(iter(bands.values()))
        holes = holes | np.isclose(first, float(tags[GDAL_NODATA].strip("\0 ")), rtol=1e-7, atol=0)
    # An image's first row is its top.
    upright = {name: np.where(holes, np.nan, band)[::-1] for name, band in bands.items()}
    table = pixel_table(upright, *_placement(tags, len(next(iter(upright.values())))))
    if pages > 1:
        table.notes.append(f"Read the first of {pages} images in the file.")
    return table


def _bands(image: Image.Image) -> tuple[dict[str, Array], Array]:
    if len(image.getbands()) == 1 and image.mode != "P":
        grey = np.asarray(image, np.float64)
        return {"value": grey}, grey == image.info.get("transparency", np.nan)
    red, green, blue, alpha = np.moveaxis(np.asarray(image.convert("RGBA")), -1, 0)
    if np.array_equal(red, green) and np.array_equal(red, blue):
        return {"value": red}, alpha == 0
    luminance = LUMA[0] * red + LUMA[1] * green + LUMA[2] * blue
    return {"luminance": luminance, "red": red, "green": green, "blue": blue}, alpha == 0


def _read_tiff(file: BinaryIO) -> tuple[dict[int, Any], int, dict[str, Array]]:
    """The tags, the number of images, and the bands unless Pillow suits them: it narrows some deep types."""
    import tifffile

    logging.getLogger("tifffile").setLevel(logging.CRITICAL)
    with tifffile.TiffFile(file, name="image") as tiff:
        page = tiff.pages.first
        require_within(page.size, "points")
        tags = {tag.code: tag.value for tag in page.tags.values()}
        count = sum(not other.aspage().subfiletype for other in tiff.pages[:MOST_PAGES])
        pictorial = page.bitspersample <= 8 and page.sampleformat == 1 and page.samplesperpixel <= 4
        decodable = (
            page.compression in tifffile.TIFF.DECOMPRESSORS and page.predictor in tifffile.TIFF.UNPREDICTORS
        )
        if pictorial or not decodable:
            return tags, count, {}
        planes = np.moveaxis(page.asarray(squeeze=False)[:, 0], -1, 0).reshape(
            -1, page.imagelength, page.imagewidth
        )
    names = ["value"] if len(planes) == 1 else [f"band {n + 1}" for n in range(len(planes))]
    return tags, count, dict(zip(names, planes, strict=True))


def _placement(tags: dict[int, Any], height: int) -> tuple[tuple[float, float], tuple[float, float]]:
    """The centre of the lower left pixel and the pixels' size, from a GeoTIFF's tags."""
    if PIXEL_SCALE not in tags or TIE_POINT not in tags:
        return (0, 0), (1, 1)
    (dx, dy), (column, row, _, x, y) = tags[PIXEL_SCALE][:2], tags[TIE_POINT][:5]
    keys = tags.get(GEO_KEYS, ())
    half = 0 if dict(zip(keys[::4], keys[3::4], strict=False)).get(RASTER_TYPE_KEY) == PIXEL_IS_POINT else 0.5
    return (x + (half - column) * dx, y - (height - 1 + half - row) * dy), (dx, dy)
