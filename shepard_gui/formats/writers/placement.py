"""Where a map lies, in the forms that GIS files want."""

from __future__ import annotations

import math
from html import escape
from pathlib import Path

from ...model.earth.crs import proj_string, system_of
from ...model.grid import Grid
from ...model.labels import Labels
from ...text.times import format_time

#: Of the systems in a GeoPackage that no authority has named.
FIRST_CUSTOM_CODE = 100_000


def cell_sides(grid: Grid) -> tuple[float, float]:
    """The spacing along x and y, without the digits that only come from rounding the bounds."""
    sides = []
    for axis, side in enumerate(grid.spacing[:2].tolist()):
        noise = 2 * math.ulp(max(abs(grid.lower[axis]), abs(grid.upper[axis]))) / grid.resolution[axis]
        short = float(f"{side:.8g}")
        sides.append(short if abs(short - side) <= 2 * noise + 4 * math.ulp(side) else side)
    # Readers divide by them.
    return sides[0] or sides[1] or 1.0, sides[1] or sides[0] or 1.0


def north_west_corner(grid: Grid) -> tuple[float, float]:
    """Of the pixels whose centres are the nodes."""
    dx, dy = cell_sides(grid)
    return float(grid.origin[0] - dx / 2), float(grid.origin[1] + (grid.resolution[1] - 0.5) * dy)


def layer_title(labels: Labels, z: float) -> str:
    """Which level or time a layer is of."""
    if labels.third_axis == "time":
        return format_time(z, True) if labels.dates else f"{labels.time} = {z:.10g}"
    return f"{labels.axes[2]} = {z:.10g}"


def esri_wkt(crs: str) -> str:
    """The dialect of .prj files, or GDAL's where that has no words for a datum's shift or a rotated pole."""
    import pyproj

    system = pyproj.CRS(crs).to_2d()
    if system_of(crs).rotated:
        degree, base = math.radians(1), pyproj.crs.GeographicCRS(datum=system.datum).to_wkt("WKT1_GDAL")
        return (
            f'PROJCS["Rotated pole",{base},PROJECTION["custom_proj4"],UNIT["degree",{degree}],'
            f'EXTENSION["PROJ4","{proj_string(crs)} +to_meter={degree} +wktext"]]'
        )
    try:
        return system.to_wkt("WKT1_GDAL" if system.is_bound else "WKT1_ESRI") or crs
    except pyproj.exceptions.CRSError:
        return crs


def identified(crs: str) -> str:
    """Its horizontal part with a code, without which GDAL takes UTM in any unit for EPSG's in metres."""
    import pyproj

    if code := code_of(crs):
        return f"EPSG:{code}"
    definition = named = pyproj.CRS(crs).to_2d().to_json_dict()
    # GDAL drops the stated shift of a system that has a code, so its geographic base gets the code.
    if "source_crs" in definition:
        named = definition["source_crs"].get("base_crs", {})
    if "source_crs" in definition or not named.keys() & {"id", "ids"}:
        named.pop("ids", None)
        named["id"] = {"authority": "NONE", "code": FIRST_CUSTOM_CODE}
    return pyproj.CRS(definition).to_wkt()


def code_of(crs: str) -> int | None:
    """The EPSG code of its horizontal part, if that is exactly one of theirs."""
    import pyproj

    system = pyproj.CRS(crs).to_2d()
    return None if system.is_bound else system.to_epsg(90) or (4326 if system == "OGC:CRS84" else None)


def auxiliary_path(path: Path) -> Path:
    """Where GDAL looks for what a format has no room for."""
    return path.with_name(path.name + ".aux.xml")


def auxiliary_text(crs: str) -> bytes:
    """The content of that file, for a raster in this system."""
    return f"<PAMDataset><SRS>{escape(crs)}</SRS></PAMDataset>\n".encode()
