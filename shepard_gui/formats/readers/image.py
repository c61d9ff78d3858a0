"""PNG, TIFF and JPEG images. Transparent and no-data pixels are holes."""

from __future__ import annotations

import logging
import warnings
from typing import BinaryIO

import numpy as np
from PIL import Image

from ...model.arrays import Array, Floats
from ...model.errors import DataError
from ...model.notes import Note
from ...model.read_options import ReadOptions
from ...model.task import Task
from ..geotiff_tags import Tag
from ..input_file import InputFile
from ..limits import require_within
from ..tables.table import Table
from .geotiff import Tags, band_details, crs_in_tags, transform_of
from .pixels import Raster, pixel_table
from .sidecars import beside, crs_beside, text_of

MOST_PAGES = 1000
#: ITU-R BT.601.
LUMA = (0.299, 0.587, 0.114)


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    return pixel_table(read_image(source, keep_nodata=options.nodata is not None))


def read_image(source: InputFile, keep_nodata: bool = False) -> Raster:
    with source.open() as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        is_tiff = source.read(2) in (b"II", b"MM")
        tags, pages, planes = _read_tiff(file, source.size) if is_tiff else ({}, 1, [])
        raster = Raster(_numbered(planes)) if planes else _read_picture(file)
    if Tag.GDAL_NODATA in tags:
        raster.nodata = float(tags[Tag.GDAL_NODATA].strip("\0 ").replace(",", "."))
        if not keep_nodata:
            _blank(raster, raster.nodata)
    if "luminance" not in raster.bands:
        _apply_band_details(raster, tags)
    transform = transform_of(tags)
    transform = _world_file(source) if transform is None else transform
    if transform is None:
        # An image's first row is its top.
        raster.transform = np.array([[1.0, 0, 0], [0, -1, len(raster.values) - 1]])
    elif np.isfinite(transform).all() and np.linalg.det(transform[:, :2]):
        raster.transform, raster.georeferenced = transform, True
        raster.crs = (crs_in_tags(tags, raster.notes) if tags else None) or crs_beside(source, raster.notes)
    else:
        raise DataError("its georeferencing gives the pixels no size")
    if pages > 1:
        raster.notes.append(Note("first-image", "Read the first of {pages} images in the file.", pages=pages))
    return raster.ascending()


def _numbered(planes: list[Array]) -> dict[str, Array]:
    names = ["value"] if len(planes) == 1 else [f"band {n + 1}" for n in range(len(planes))]
    return dict(zip(names, planes, strict=True))


def _read_picture(file: BinaryIO) -> Raster:
    try:
        image = Image.open(file, formats=("PNG", "TIFF", "JPEG"))
    except Image.UnidentifiedImageError:
        raise DataError("it is damaged, or a TIFF of a kind that is not known here") from None
    require_within(image.width * image.height, "points")
    if len(image.getbands()) == 1 and image.mode not in ("P", "L"):
        grey = np.array(image, np.float64)
        grey[grey == image.info.get("transparency", np.nan)] = np.nan
        return Raster({"value": grey}, rgba=np.array(image.convert("RGBA")) if image.mode == "1" else None)
    rgba = np.array(image.convert("RGBA"))
    red, green, blue = (np.where(rgba[..., 3], rgba[..., band], np.float32("nan")) for band in range(3))
    if (rgba[..., :1] == rgba[..., 1:3]).all():
        return Raster({"value": red}, rgba=rgba)
    luminance = LUMA[0] * red.astype(float) + LUMA[1] * green.astype(float) + LUMA[2] * blue.astype(float)
    return Raster({"luminance": luminance, "red": red, "green": green, "blue": blue}, rgba=rgba)


def _read_tiff(file: BinaryIO, size: int) -> tuple[Tags, int, list[Array]]:
    """The tags, the number of images, and the bands unless Pillow suits them: it narrows some deep types."""
    import tifffile

    logging.getLogger("tifffile").setLevel(logging.CRITICAL)
    with tifffile.TiffFile(file, name="image") as tiff:
        page = tiff.pages.first
        require_within(page.size, "points")
        if max(map(sum, zip(page.dataoffsets, page.databytecounts, strict=True))) > size:
            raise DataError("its pixels end after the file does; it is truncated")
        tags = {tag.code: tag.value for tag in page.tags.values()}
        count = sum(not other.aspage().subfiletype for other in tiff.pages[:MOST_PAGES])
        # Several grey bands are measurements, unless the extra one is transparency.
        is_stack = page.photometric == 1 and page.samplesperpixel > 1 and not any(page.extrasamples)
        pictorial = page.bitspersample <= 8 and page.sampleformat == 1 and page.samplesperpixel <= 4
        decodable = (
            page.compression in tifffile.TIFF.DECOMPRESSORS and page.predictor in tifffile.TIFF.UNPREDICTORS
        )
        if (pictorial and not is_stack) or not decodable:
            return tags, count, []
        planes = np.moveaxis(page.asarray(squeeze=False)[:, 0], -1, 0)
    planes = planes.reshape(-1, page.imagelength, page.imagewidth)
    return tags, count, list(planes.astype(np.result_type(planes, np.float32)))


def _blank(raster: Raster, nodata: float) -> None:
    """A picture has a hole where every colour is no data; measurements have theirs band by band."""
    holes = [np.isclose(band.astype(float), nodata, rtol=1e-7, atol=0) for band in raster.bands.values()]
    if raster.rgba is not None:
        holes = [np.logical_and.reduce(holes)] * len(holes)
        raster.rgba[holes[0], 3] = 0
    for band, hole in zip(raster.bands.values(), holes, strict=True):
        band[hole] = np.nan


def _apply_band_details(raster: Raster, tags: Tags) -> None:
    bands: dict[str, Array] = {}
    for index, (name, band) in enumerate(raster.bands.items()):
        details = band_details(tags, index)
        if (described := " ".join(details.get("description", "").split())) not in ("", "x", "y", *bands):
            name = described
        scale, offset = float(details.get("scale", 1)), float(details.get("offset", 0))
        bands[name] = band if (scale, offset) == (1, 0) else band.astype(float) * scale + offset
        raster.units[name] = details.get("unittype", "")
    raster.bands = bands


def _world_file(source: InputFile) -> Floats | None:
    suffix = source.suffix
    if not (path := beside(source, f"{suffix[:2]}{suffix[-1:]}w", f"{suffix}w", ".wld") if suffix else None):
        return None
    try:
        return np.array(text_of(path).replace(",", ".").split()[:6], float).reshape(3, 2).T
    except ValueError:
        raise DataError(
            Note("world-file", "its world file {name} lacks its six numbers", name=path.name)
        ) from None
