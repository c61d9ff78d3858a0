"""Coordinate reference systems, each held as WKT. pyproj is imported only when one has to be understood."""

from __future__ import annotations

import re
import warnings
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats
from ..errors import DataError, ParameterError
from ..labels import Labels
from ..notes import Note
from ..units.lengths import metres_in
from .space import Space
from .sphere import could_be_degrees

if TYPE_CHECKING:
    import pyproj

#: What longitudes and latitudes are taken to be in, unless something says otherwise.
WGS84 = (
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563,AUTHORITY["EPSG","7030"]],'
    'AUTHORITY["EPSG","6326"]],PRIMEM["Greenwich",0,AUTHORITY["EPSG","8901"]],'
    'UNIT["degree",0.0174532925199433,AUTHORITY["EPSG","9122"]],AUTHORITY["EPSG","4326"]]'
)


@dataclass(frozen=True)
class ReferenceSystem:
    """What the rest of the program needs to know of a reference system."""

    wkt: str
    #: With its code, if it has one: "Amersfoort / RD New (EPSG:28992)".
    name: str
    geographic: bool
    #: Of x and y, and of z if the system has a height.
    units: tuple[str, str]
    #: False for a local grid, which says nothing of where it is.
    on_earth: bool = True
    #: False for angles in another unit than degrees, or counted from elsewhere than Greenwich.
    ordinary: bool = True
    #: True for degrees about a displaced pole, as regional weather models use.
    rotated: bool = False


@lru_cache(maxsize=32)
def system_of(text: str) -> ReferenceSystem:
    """Return the reference system that a code, a full name, WKT or a PROJ string describes."""
    if text == WGS84:
        return ReferenceSystem(WGS84, "WGS 84 (EPSG:4326)", True, ("°", ""))
    crs = _parsed(text)
    if crs.is_geocentric or (crs.is_vertical and not crs.is_compound):
        raise ParameterError(Note("crs-without-map", "{name} has no x and y of a map.", name=crs.name))
    code = crs.to_authority(min_confidence=100)
    title = crs.name if crs.name != "unknown" or len(text) > 80 else text
    across, _, *up = (_unit(axis.unit_name, axis.unit_conversion_factor) for axis in crs.axis_info)
    return ReferenceSystem(
        crs.to_wkt(),
        f"{title} ({':'.join(code)})" if code else title,
        crs.is_geographic,
        (across, up[0] if up else ""),
        on_earth=crs.geodetic_crs is not None,
        ordinary=not crs.is_geographic or (across == "°" and not _meridian(crs)),
        rotated=crs.is_geographic and _horizontal(crs).is_derived,
    )


def _horizontal(crs: pyproj.CRS) -> pyproj.CRS:
    """Without heights, and without a stated shift to another datum."""
    flat = crs.to_2d()
    return flat.source_crs if flat.is_bound and flat.source_crs else flat


def proj_string(crs: str) -> str:
    """The horizontal part of a system as PROJ's parameters, which may say less than its WKT."""
    with warnings.catch_warnings(action="ignore"):
        return _parsed(crs).to_2d().to_proj4().replace(" +type=crs", "")


def _meridian(crs: pyproj.CRS) -> float:
    return crs.prime_meridian.longitude if crs.prime_meridian else 0.0


def _parsed(text: str) -> pyproj.CRS:
    import pyproj

    pyproj.network.set_network_enabled(False)
    text = text.strip()
    try:
        with warnings.catch_warnings(action="ignore", category=FutureWarning):
            crs = pyproj.CRS.from_user_input(text)
    except pyproj.exceptions.CRSError:
        crs = None
    # PROJ takes any word for the first system that has it somewhere in its name.
    is_name = not re.search(r"[:\[{=]|^\d+$", text)
    if crs is None or (is_name and _letters(text) != _letters(crs.name)):
        template = "{text!r} is no known reference system; give a code such as EPSG:4326, or WKT."
        raise ParameterError(Note("unknown-crs", template, text=text[:80]))
    return crs


def _letters(name: str) -> str:
    return re.sub(r"\W", "", name).lower()


def _unit(name: str, metres: float) -> str:
    if name.lower().startswith("degree"):
        return "°"
    # The survey foot differs by two millionths, which the system itself keeps.
    return next((unit for unit in ("m", "km", "ft") if abs(metres / (metres_in(unit) or 1) - 1) < 1e-5), name)


def crs_of(labels: Labels) -> str | None:
    """The system of points or a volume, if their place on the Earth is known."""
    return labels.crs or (WGS84 if labels.geographic else None)


@lru_cache(maxsize=16)
def _transformer(source: str, target: str) -> pyproj.Transformer | None:
    """None if the two are one system."""
    import pyproj

    first, second = _parsed(source).to_2d(), _parsed(target).to_2d()
    if first.equals(second, ignore_axis_order=True):
        return None
    try:
        return pyproj.Transformer.from_crs(first, second, always_xy=True)
    except pyproj.exceptions.ProjError:
        template = "No way is known from {source} to {target}."
        raise DataError(Note("no-transformation", template, source=first.name, target=second.name)) from None


def same_system(first: str, second: str) -> bool:
    """Whether two reference systems give every place the same x and y."""
    return first == second or _transformer(first, second) is None


def transformed(xy: Floats, source: str, target: str) -> Floats:
    """Transform positions (n, 2) from the system `source` to `target`; NaN where that has none."""
    transformer = None if source == target else _transformer(source, target)
    if transformer is None or not len(xy):
        return xy
    x, y = xy.T
    if system_of(source).geographic and system_of(source).ordinary:
        x = np.where(np.abs(x) > 180, (x + 180) % 360 - 180, x)
    # pyproj takes an array of one number for a scalar, which NumPy warns of.
    columns = (x.tolist(), y.tolist()) if len(xy) == 1 else (x, y)
    moved = np.column_stack(transformer.transform(*columns))
    moved[~np.isfinite(moved).all(axis=1)] = np.nan
    return moved


def system_beside(xy: Floats, stated: str | None, space: Space) -> str | None:
    """The system to transform a second file's positions from; None to take them as they are.

    That is the file's own. Without one it is the points' own file's, unless the positions lie nearer to
    the points untransformed. GeoJSON claims degrees whatever it holds, which is not believed.
    """
    target, xy = crs_of(space.labels), xy[np.isfinite(xy).all(axis=1)]
    if target is None or not len(xy):
        return None

    def possible(crs: str | None) -> bool:
        if crs is None or not system_of(crs).on_earth:
            return False
        return not system_of(crs).geographic or could_be_degrees(xy[:, 0], xy[:, 1])

    if stated and possible(stated):
        return None if same_system(stated, target) else stated
    source = space.labels.source_crs
    if source is None or not possible(source):
        return None
    some = xy[:: max(1, len(xy) // 200)]
    return source if _gap(transformed(some, source, target), space) <= _gap(some, space) else None


def _gap(xy: Floats, space: Space) -> float:
    """How far the typical position lies outside the box."""
    xy = np.column_stack([space.same_turn(xy[:, 0]), xy[:, 1]])
    gaps = np.linalg.norm(xy - xy.clip(space.lower[:2], space.upper[:2]), axis=1)
    return float(np.median(np.where(np.isnan(gaps), np.inf, gaps)))


def require_places(xy: Floats, before: Floats, name: str) -> None:
    """Raise if a position of `before` came out as NaN in `xy`, in the system called `name`."""
    if len(lost := np.flatnonzero(np.isnan(xy[:, 0]))):
        template = "{name} has no place for {count:,} of the positions, such as ({x:.10g}, {y:.10g})."
        x, y = before[lost[0], :2]
        raise DataError(Note("outside-crs", template, name=name, count=len(lost), x=x, y=y))
