"""The settings under which rasterio reads and writes."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def quiet_gdal(**settings: str | int) -> Iterator[None]:
    """Give GDAL these configuration options inside the block, and keep its warnings from the user."""
    import rasterio.env

    # libgeotiff looks up a unit such as the kilometre by itself, and complains on standard error
    # unless the environment says where PROJ's database is.
    is_known = "PROJ_DATA" in os.environ or "PROJ_LIB" in os.environ
    if database := not is_known and rasterio.env.PROJDataFinder().search_wheel():
        os.environ["PROJ_DATA"] = database
    try:
        with rasterio.Env(**settings), warnings.catch_warnings(action="ignore"):
            yield
    finally:
        if database:
            os.environ.pop("PROJ_DATA", None)
