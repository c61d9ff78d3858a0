"""Rasters with their place on the Earth: GeoTIFF, ESRI's ASCII grid, and images with a world file."""

from __future__ import annotations

from ...model.errors import DataError, ShepardError
from ..atomic import PathLike
from ..input_file import HEAD_BYTES, InputFile
from .dispatch import naming, raster_format
from .esri_ascii import read_esri_ascii
from .pixels import Raster


def is_raster_file(path: PathLike) -> bool:
    with naming(path):
        return raster_format(InputFile.at(path).read(HEAD_BYTES)) is not None


def read_raster(path: PathLike) -> Raster:
    with naming(path):
        source = InputFile.at(path)
        kind = raster_format(source.read(HEAD_BYTES))
        if kind is None:
            raise DataError("it is no GeoTIFF, ESRI ASCII grid, PNG or JPEG")
        try:
            if kind != "image":
                return read_esri_ascii(source)
            from .image import read_image

            return read_image(source)
        except (ShepardError, MemoryError, ImportError):
            raise
        except Exception as error:
            raise DataError(f"it is damaged or truncated ({str(error)[:120]})") from error
