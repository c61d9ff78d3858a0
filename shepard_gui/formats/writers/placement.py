"""Where a map lies, in the forms that GIS files want."""

from __future__ import annotations

import math
from pathlib import Path

from ...model.grid import Grid
from ...model.labels import Labels
from ...model.times import format_time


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
    """The dialect of .prj files."""
    import pyproj

    try:
        return pyproj.CRS(crs).to_2d().to_wkt("WKT1_ESRI") or crs
    except pyproj.exceptions.CRSError:
        return crs


def code_of(crs: str) -> int | None:
    """The EPSG code of its horizontal part, if that is exactly one of theirs."""
    import pyproj

    system = pyproj.CRS(crs).to_2d()
    return None if system.is_bound else system.to_epsg(90) or (4326 if system == "OGC:CRS84" else None)


def auxiliary_path(path: Path) -> Path:
    """Where GDAL looks for what a format has no room for."""
    return path.with_name(path.name + ".aux.xml")
