"""PNG, TIFF and JPEG images. Transparent and no-data pixels are holes."""

from __future__ import annotations

import warnings
from typing import Any, BinaryIO

import numpy as np
from PIL import Image
from PIL.TiffImagePlugin import ImageFileDirectory_v2

from ...model.arrays import Array
from ...model.errors import DataError
from ...model.read_options import ReadOptions
from ...model.task import Task
from ..limits import require_within
from ..source import Source
from ..table import Table
from .pixels import pixel_table

WIDTH, HEIGHT, BANDS = 256, 257, 277
PIXEL_SCALE, TIE_POINT, GEO_KEYS, GDAL_NODATA = 33550, 33922, 34735, 42113
RASTER_TYPE_KEY, PIXEL_IS_POINT = 1025, 2
#: ITU-R BT.601.
LUMA = (0.299, 0.587, 0.114)


def read(source: Source, options: ReadOptions, task: Task) -> Table:
    with source.open() as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            image = Image.open(file, formats=("PNG", "TIFF", "JPEG"))
        except Image.UnidentifiedImageError:
            tags, pages = _tiff_tags(file), 1
            bands, holes = _deep_bands(source, tags), np.zeros((), bool)
        else:
            require_within(image.width * image.height, "points")
            tags, pages = dict(getattr(image, "tag_v2", {})), getattr(image, "n_frames", 1)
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


def _tiff_tags(file: BinaryIO) -> dict[int, Any]:
    file.seek(0)
    head = file.read(8)
    if not head.startswith((b"II", b"MM")):
        raise DataError("it is damaged, or not a PNG, TIFF or JPEG image")
    directory = ImageFileDirectory_v2(head + file.read(8) if b"+" in head[2:4] else head)
    file.seek(directory.next)
    directory.load(file)
    return dict(directory)


def _deep_bands(source: Source, tags: dict[int, Any]) -> dict[str, Array]:
    """The TIFFs that Pillow does not read, such as the float64 that GIS programs write."""
    from vtkmodules.vtkIOImage import vtkTIFFReader

    from .vtk import run_reader

    width, height = tags[WIDTH], tags[HEIGHT]
    require_within(width * height * tags.get(BANDS, 1), "points")
    reader = vtkTIFFReader()
    # As stored: the top row first.
    reader.SetOrientationType(1)
    pixels = np.asarray(run_reader(reader, source).active_scalars, np.float64).reshape(height, width, -1)
    names = ["value"] if pixels.shape[2] == 1 else [f"band {n + 1}" for n in range(pixels.shape[2])]
    return dict(zip(names, np.moveaxis(pixels, -1, 0), strict=True))


def _placement(tags: dict[int, Any], height: int) -> tuple[tuple[float, float], tuple[float, float]]:
    """The centre of the lower left pixel and the pixels' size, from a GeoTIFF's tags."""
    if PIXEL_SCALE not in tags or TIE_POINT not in tags:
        return (0, 0), (1, 1)
    (dx, dy), (column, row, _, x, y) = tags[PIXEL_SCALE][:2], tags[TIE_POINT][:5]
    keys = tags.get(GEO_KEYS, ())
    half = 0 if dict(zip(keys[::4], keys[3::4], strict=False)).get(RASTER_TYPE_KEY) == PIXEL_IS_POINT else 0.5
    return (x + (half - column) * dx, y - (height - 1 + half - row) * dy), (dx, dy)
