"""How much of the Earth the cells of a projected grid cover."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ..arrays import Array, Floats
from .crs import system_of

#: Within this of 1 the scale is a survey grid's, such as UTM, whose coordinates count as they stand.
TRUE_TO_SCALE = 0.005
#: Samples along each side of the box: for a scale that hardly varies, and for any other.
COARSE, FINE = 32, 512
#: In metres: a step that is long beside the rounding of any inverse projection.
STEP = 100.0


def true_shares(crs: str | None, x: Floats, y: Floats) -> Floats | None:
    """The true size of each cell [y, x] between these nodes, over its size on the map.

    What lies off the Earth, or repeats another part of the box, counts as 0. If x or y is a single number
    the sizes are lengths. None if the coordinates are true as they stand.
    """
    if crs is None or (system := system_of(crs)).geographic or not system.on_earth:
        return None
    scales = _scales(crs, (x[0], x[-1]), (y[0], y[-1]))
    if scales is None:
        return None
    return _means(_means(scales, y).T, x).T


def _means(scales: Floats, nodes: Floats) -> Floats:
    """Of evenly spaced rows, between each two nodes."""
    if len(scales) == 1:
        return scales
    ends = (nodes - nodes[0]) / np.ptp(nodes) * len(scales)
    row = np.minimum(ends.astype(np.intp), len(scales) - 1)
    sums = (np.cumsum(scales, axis=0) - scales)[row] + (ends - row)[:, None] * scales[row]
    return np.diff(sums, axis=0).clip(0) / np.diff(ends)[:, None]


@lru_cache(maxsize=4)
def _scales(crs: str, x: tuple[float, float], y: tuple[float, float]) -> Floats | None:
    if x[0] == x[1] and y[0] == y[1]:
        return None
    # The lattice reaches the box's edges, so that it finds a corner that is off the Earth.
    scales = _scales_at(crs, *(np.unique(np.linspace(*ends, COARSE)) for ends in (x, y)))
    if np.abs(scales - 1).max() < TRUE_TO_SCALE:
        return None
    count = COARSE if np.ptp(scales) < 0.02 * scales.max() else FINE
    shares = (np.arange(count) + 0.5) / count
    scales = _scales_at(crs, *(np.unique(low + shares * (high - low)) for low, high in (x, y)))
    # With no place on the Earth at all, the system cannot be that of the coordinates.
    return scales if scales.any() else None


def _scales_at(crs: str, x: Floats, y: Floats) -> Floats:
    import pyproj

    system = pyproj.CRS(crs).to_2d()
    globe = system.geodetic_crs
    assert globe is not None
    inverse = pyproj.Transformer.from_crs(system, globe, always_xy=True)
    metres, radians = (each.axis_info[0].unit_conversion_factor for each in (system, globe))
    shape, step = globe.get_geod(), STEP / metres
    assert shape is not None

    def in_space(angles: Floats) -> Floats:
        east, north = angles * radians
        normal = shape.a / np.sqrt(1 - shape.es * np.sin(north) ** 2)
        level = normal * np.cos(north)
        return np.stack([level * np.cos(east), level * np.sin(east), normal * (1 - shape.es) * np.sin(north)])

    xy = np.array(np.meshgrid(x, y))
    with np.errstate(invalid="ignore"):
        angles = np.array(inverse.transform(*xy))
        here = in_space(angles)
        sides = [
            (in_space(np.array(inverse.transform(*(xy + step * unit[:, None, None])))) - here) / STEP
            for unit, nodes in zip(np.eye(2), (x, y), strict=True)
            if len(nodes) > 1
        ]
        scales = np.linalg.norm(np.cross(sides[0], sides[1], axis=0) if sides[1:] else sides[0], axis=0)
        back = np.array(inverse.transform(angles[0], angles[1], direction="INVERSE"))
        counts = _counts_once(xy, back, max(100 * step, 1e-3 * np.ptp(xy, axis=(1, 2)).max()))
    return np.where(counts & np.isfinite(scales), scales, 0)


def _counts_once(xy: Floats, back: Floats, tolerance: float) -> Array:
    """Which positions are places of their own, given where the projection itself puts those places."""
    moved = np.abs(back - xy)
    is_own, is_wrapped = moved.max(axis=0) < tolerance, (moved[0] >= tolerance) & (moved[1] < tolerance)
    # A cylinder's map goes on beyond the date line, by the same width at every latitude.
    if is_wrapped.any() and np.ptp(moved[0][is_wrapped]) < tolerance:
        is_own |= is_wrapped & ((back[0] < xy[0].min()) | (back[0] > xy[0].max()))
    return np.asarray(is_own)
