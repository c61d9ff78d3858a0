"""Where x and y lie, in the attributes of the CF conventions, for NetCDF files and xarray alike."""

from __future__ import annotations

import warnings
from typing import Any

from ..labels import Labels
from .crs import proj_string, system_of


def is_rotated(labels: Labels) -> bool:
    """Whether x and y are degrees about a displaced pole, and so no true longitudes and latitudes."""
    return labels.crs is not None and system_of(labels.crs).rotated


def degree_attributes(axis: int) -> dict[str, str]:
    """Return CF's standard name and unit for true longitudes (axis 0) or latitudes (axis 1)."""
    name, side = (("longitude", "east"), ("latitude", "north"))[axis]
    return {"standard_name": name, "units": f"degrees_{side}"}


def horizontal_attributes(labels: Labels, axis: int) -> dict[str, str]:
    """The standard name, the unit and the role of x (axis 0) or y (axis 1)."""
    role = {"axis": "XY"[axis]}
    if is_rotated(labels):
        return {**role, "standard_name": ("grid_longitude", "grid_latitude")[axis], "units": "degrees"}
    if labels.geographic:
        return {**role, **degree_attributes(axis)}
    unit = _unit_of(labels.crs) if labels.crs else " ".join(labels.axis_unit(axis).split())
    # GDAL takes an axis "X" in any unit but metres for a longitude, and moves it by 360.
    return {
        **(role if unit == "m" else {}),
        "standard_name": f"projection_{'xy'[axis]}_coordinate",
        **({"units": unit} if unit else {}),
    }


def _unit_of(crs: str) -> str:
    import pyproj

    metres = pyproj.CRS(crs).axis_info[0].unit_conversion_factor
    names = {1: "m", 1000: "km", 0.3048: "ft", round(1200 / 3937, 12): "US_survey_foot"}
    return names.get(round(metres, 12), f"{metres!r} m")


def grid_mapping(crs: str) -> dict[str, Any]:
    """The attributes that state the horizontal part of a reference system."""
    import pyproj

    system = pyproj.CRS(crs).to_2d()
    described = system
    if system_of(crs).rotated:
        # pyproj needs the parameters that PROJ lets go without saying. Of two, PROJ takes the first.
        described = pyproj.CRS(f"{proj_string(crs)} +o_lon_p=0 +lon_0=0")
    # It warns of parameters that CF has no names for, which the WKT among the attributes still holds.
    with warnings.catch_warnings(action="ignore"):
        try:
            return {**described.to_cf(), "crs_wkt": system.to_wkt()}
        except KeyError:
            return {"crs_wkt": system.to_wkt()}
