"""Step 1a: a border of few feature points that still encloses the whole region."""

from __future__ import annotations

import numpy as np
import shapely

from ...model.arrays import Floats, Integers
from ...model.errors import DataError
from ...model.notes import Note, Setting

#: How far outside the region the feature points lie, as a share of its diagonal.
CLEARANCE = 0.015
#: The widest opening angle that is a corner, and the lengths of the arms that measure it, in samples.
WIDEST_CORNER, ARMS = np.radians(150), range(4, 7)
FEWEST_FEATURES = 12


def padded_hull(stations: Floats) -> shapely.Polygon:
    """The convex hull, widened by about the stations' spacing."""
    diagonal = float(np.linalg.norm(np.ptp(stations, axis=0)))
    padding = diagonal * np.clip(1 / np.sqrt(len(stations)), 0.05, 0.25)
    return shapely.MultiPoint(stations).convex_hull.buffer(padding, quad_segs=4)


def feature_points(region: shapely.Polygon, wanted: int) -> Floats:
    """Anticlockwise: the sharpest corners, then the points that stray most, until the region is covered.

    They lie a little outside it, since a chord between points on the border itself would cut land off.
    """
    clearance = CLEARANCE * float(np.linalg.norm(np.ptp(np.reshape(region.bounds, (2, 2)), axis=0)))
    outline = shapely.geometry.polygon.orient(region.buffer(clearance, quad_segs=4)).exterior
    along = np.linspace(0, outline.length, int(np.ceil(2 * outline.length / clearance)), endpoint=False)
    ring = shapely.get_coordinates(shapely.line_interpolate_point(outline, along))
    wanted = max(wanted, FEWEST_FEATURES)
    chosen = np.sort(_corners(ring)[:wanted]) if len(_corners(ring)) > 2 else np.arange(3) * len(ring) // 3
    while len(chosen) < wanted or not _encloses(ring[chosen], region):
        if len(chosen) == len(ring):
            text = "The border is too intricate to simplify; give a smoother one{fix:aside}."
            raise DataError(Note("intricate-border", text, fix=Setting("border")))
        chosen = np.union1d(chosen, [_farthest_astray(ring, chosen)])
    return ring[chosen]


def _corners(ring: Floats) -> Integers:
    """Chetverikov's detector, sharpest first: where a narrow triangle fits, and none narrower close by."""
    points = ring[:, 0] + 1j * ring[:, 1]
    turns = [
        (np.roll(points, back) - points) / (np.roll(points, -on) - points) for back in ARMS for on in ARMS
    ]
    opening = np.abs(np.angle(turns)).min(axis=0).round(6)
    nearby = [np.roll(opening, shift) for shift in range(-ARMS[-1], ARMS[-1] + 1)]
    sharpest = (opening < np.min(nearby[: ARMS[-1]], axis=0)) & (opening <= np.min(nearby, axis=0))
    corners = np.flatnonzero(sharpest & (opening < WIDEST_CORNER))
    return corners[np.argsort(opening[corners], kind="stable")]


def _encloses(vertices: Floats, region: shapely.Polygon) -> bool:
    polygon = shapely.Polygon(vertices)
    return bool(polygon.is_valid and polygon.contains_properly(region))


def _farthest_astray(ring: Floats, chosen: Integers) -> int:
    """The sample farthest from its edge. Length counts a little, so that straight edges are halved."""
    points = ring[:, 0] + 1j * ring[:, 1]
    edge = np.searchsorted(chosen, np.arange(len(ring)), side="right")
    start, end = points[chosen[edge - 1]], points[chosen[edge % len(chosen)]]
    local = (points - start) / (end - start)
    astray = (np.abs(local - local.real.clip(0, 1)) + 0.02 * np.minimum(abs(local), abs(1 - local))) * abs(
        end - start
    )
    return int((astray / astray.max()).round(6).argmax())
