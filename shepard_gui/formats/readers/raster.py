"""GeoTIFF, the grids of ESRI, Surfer and their like, and pictures. Masked and no-data pixels are holes."""

from __future__ import annotations

import struct
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.errors import DataError
from ...model.input_formats import READERS
from ...model.notes import Note
from ...model.settings.read_options import ReadOptions
from ...model.task import Task
from ..atomic import PathLike
from ..input_file import HEAD_BYTES, InputFile
from ..tables.table import Table
from .dispatch import blaming_damage, naming
from .endings import cut_number_notes
from .gdal_raster import GEO_KEYS, TEXT_DRIVERS, crs_in, height_unit, opened_raster, transform_of
from .pixels import Raster, pixel_table
from .sidecars import as_wkt, beside, text_of
from .signatures import RASTER_DRIVERS, raster_driver

#: ITU-R BT.601.
LUMA = (0.299, 0.587, 0.114)
#: Surfer blanks a node with this number or any above it.
SURFER_BLANK = 1.7014e38
MOST_IMAGES = 100
_TIFF_TYPE_BYTES = {3: 2, 4: 4, 5: 8, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 16: 8}
_LENGTHS = {"metre": "m", "meter": "m", "foot": "ft", "feet": "ft", "us survey foot": "ft"}


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    return pixel_table(raster_in(source, keep_nodata=options.nodata is not None))


def is_raster_file(path: PathLike) -> bool:
    """Whether the file is of a format that `read_raster` reads."""
    with naming(path):
        source = InputFile.at(path)
        return raster_driver(source, source.read(HEAD_BYTES)) is not None


def read_raster(path: PathLike) -> Raster:
    """Read a raster file's bands, with their place and reference system. Raises a DataError that names it."""
    with naming(path), blaming_damage("raster"):
        return raster_in(InputFile.at(path), keep_nodata=False)


def raster_in(source: InputFile, keep_nodata: bool) -> Raster:
    if (driver := raster_driver(source, source.read(HEAD_BYTES))) is None:
        known = ", ".join(READERS[name].title for name in dict.fromkeys(RASTER_DRIVERS.values()))
        raise DataError(f"it is none of the rasters that are read here ({known})")
    geo_keys = _checked_geo_keys(source) if driver == "GTiff" else ()
    with opened_raster(source, driver) as dataset:
        if driver in ("PNG", "JPEG"):
            raster = _picture(source, None if keep_nodata else dataset.nodata)
        else:
            raster = _bands(dataset, keep_nodata)
        if (transform := transform_of(dataset, source)) is None:
            # An image's first row is its top.
            raster.transform = np.array([[1.0, 0, 0], [0, -1, dataset.height - 1]])
        else:
            raster.transform, raster.georeferenced = transform, True
            raster.crs = crs_in(dataset, raster.notes)
            if raster.crs is None and (projection := beside(source, ".prj")):
                raster.crs = as_wkt(text_of(projection), projection.name, raster.notes)
        raster.tags = dataset.tags()
        if (pages := len(dataset.subdatasets)) > 1:
            text = "Read the first of {pages} images in the file."
            raster.notes.append(Note("first-image", text, pages=pages))
        if raster.rgba is None:
            heights = height_unit(raster.crs, geo_keys)
            # GDAL lends a band without a unit that of the vertical system.
            lent = ("", height_unit(raster.crs))
            raster.units = {name: heights if unit in lent else unit for name, unit in raster.units.items()}
    raster.notes += cut_number_notes(source) if driver in TEXT_DRIVERS else []
    return raster.ascending()


def _bands(dataset: Any, keep_nodata: bool) -> Raster:
    if "complex" in dataset.dtypes[0]:
        raise DataError("its pixels are complex numbers; export their amplitude or phase")
    roles = dict(zip(dataset.indexes, (each.name for each in dataset.colorinterp), strict=True))
    indices = [index for index, role in roles.items() if role != "alpha"] or [1]
    stored = dataset.read(indices)
    opacity = np.full(dataset.shape, 255, np.uint8)
    for index in roles.keys() - indices:
        alpha = dataset.read(index)
        opacity = alpha if alpha.dtype == np.uint8 else np.uint8(255) * (alpha > 0)
    holes = np.zeros(stored.shape, bool)
    for hole, band, index in zip(holes, stored, indices, strict=True):
        if not {flag.name for flag in dataset.mask_flag_enums[index - 1]} & {"all_valid", "nodata", "alpha"}:
            hole |= dataset.read_masks(index) == 0
        if (nodata := dataset.nodatavals[index - 1]) is not None and not keep_nodata:
            hole |= np.isclose(band.astype(float), nodata, rtol=1e-7 * (band.dtype.kind == "f"), atol=0)
    if RASTER_DRIVERS[dataset.driver] == "surfer":
        holes |= stored >= SURFER_BLANK
    if stored.dtype == np.uint8 and [roles[index] for index in indices] == ["red", "green", "blue"]:
        return _coloured(np.dstack([*stored, opacity * ~holes.all(axis=0)]))
    planes = stored.astype(np.result_type(stored, np.float32), copy=False)
    planes[holes | (opacity == 0)] = np.nan
    raster = Raster({})
    for index, plane in zip(indices, planes, strict=True):
        name = " ".join((dataset.descriptions[index - 1] or "").split())
        if name in ("", "x", "y", *raster.bands):
            name = "value" if len(indices) == 1 else f"band {index}"
        scale, offset = dataset.scales[index - 1], dataset.offsets[index - 1]
        raster.bands[name] = plane if (scale, offset) == (1, 0) else plane.astype(float) * scale + offset
        unit = dataset.units[index - 1] or ""
        raster.units[name] = _LENGTHS.get(unit.lower(), unit)
    if len(indices) == 1 and (roles[1] == "palette" or stored.dtype == np.uint8):
        # It can be drawn as it is, and a palette's colours are columns after the stored numbers.
        palette = list(dataset.colormap(1).values()) if roles[1] == "palette" else None
        greys = np.arange(256).repeat(4).reshape(-1, 4)
        raster.rgba = np.array(palette or greys, np.uint8).take(stored[0].astype(np.intp), 0, mode="clip")
        raster.rgba[..., 3] = opacity * ~holes[0]
        colours = _coloured(raster.rgba).bands
        raster.bands |= {name: band for name, band in colours.items() if name not in ("value", *raster.bands)}
    return raster


def _picture(source: InputFile, nodata: float | None) -> Raster:
    """By Pillow, since GDAL makes up the rest of a short picture."""
    from PIL import Image

    with source.open() as file:
        image = Image.open(file, formats=("PNG", "JPEG"))
        if len(image.getbands()) == 1 and image.mode not in ("P", "L"):
            grey = np.array(image, np.float64)
            grey[(grey == image.info.get("transparency")) | (grey == nodata)] = np.nan
            return Raster(
                {"value": grey}, rgba=np.array(image.convert("RGBA")) if image.mode == "1" else None
            )
        rgba = np.array(image.convert("RGBA"))
    if image.mode == "L" and nodata is not None:
        rgba[rgba[..., 0] == nodata, 3] = 0
    return _coloured(rgba)


def _coloured(rgba: Array) -> Raster:
    red, green, blue = (np.where(rgba[..., 3], rgba[..., band], np.float32("nan")) for band in range(3))
    if (rgba[..., :1] == rgba[..., 1:3]).all():
        return Raster({"value": red}, rgba=rgba)
    luminance = LUMA[0] * red.astype(float) + LUMA[1] * green.astype(float) + LUMA[2] * blue.astype(float)
    return Raster({"luminance": luminance, "red": red, "green": green, "blue": blue}, rgba=rgba)


def _checked_geo_keys(source: InputFile) -> tuple[int, ...]:
    """A TIFF's GeoKeys, once all its tags are known to be there. GDAL passes over a lost tag or mask."""
    head, size = source.read(4), source.size
    keys: tuple[int, ...] = ()
    order, is_big = "<" if head.startswith(b"II") else ">", b"+" in head
    counter, offset, width = ("Q", "Q", 8) if is_big else ("H", "I", 4)
    with source.open() as file:

        def numbers(layout: str) -> tuple[Any, ...]:
            return struct.unpack(order + layout, file.read(struct.calcsize(order + layout)))

        try:
            file.seek(width)
            for image in range(MOST_IMAGES):
                if not file.seek(*numbers(offset)):
                    break
                entries = [numbers(f"HH2{offset}") for _ in range(*numbers(counter))]
                end = file.tell()
                for tag, kind, count, start in entries:
                    if (length := count * _TIFF_TYPE_BYTES.get(kind, 1)) > width and start + length > size:
                        raise struct.error
                    if tag == GEO_KEYS and not image:
                        file.seek(start)
                        keys = numbers(f"{count}H")
                file.seek(end)
        except struct.error:
            raise DataError("its tags end after the file does; it is truncated") from None
    return keys
