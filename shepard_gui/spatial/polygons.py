"""Borders and lines in the coordinates of the points that they belong to."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import shapely
from shapely.affinity import translate

from ..model.arrays import Floats, Polygon
from ..model.border import Border, as_border
from ..model.earth.crs import WGS84, crs_of, system_beside, system_of, transformed
from ..model.earth.space import Space
from ..model.earth.sphere import could_be_degrees
from ..model.errors import DataError
from ..model.grid import Grid
from ..model.notes import Note, Setting
from ..model.points import Points

#: An edge is straight only in its own system, so it is cut into pieces of this share of the whole first.
PIECE = 1 / 200
#: A ring that touches or crosses itself is mended if that changes its area by less than this share.
MENDED = 0.01
#: In degrees: an area keeps this far from the edge of a map, so that no vertex lands on the other side.
SEAM = 1e-7


def border_areas(
    border: Border | Polygon, points: Points
) -> tuple[shapely.Geometry | None, shapely.Geometry]:
    """What the border keeps, or None for everything, and what it blanks of that.

    For degrees they cover the whole turn of longitude around the points. Threads must not prepare them.
    """
    return _areas(border, points.space, _span_the_world(points))


def _span_the_world(points: Points) -> bool:
    """Whether they reach more than halfway round, in which case a border's long edges may do so too."""
    space, crs = points.space, crs_of(points.labels)
    if space.in_degrees or crs is None:
        return space.upper[0] - space.lower[0] > 180
    longitudes = transformed(points.xyz[:: 1 + len(points) // 1000, :2], crs, WGS84)[:, 0]
    ordered = np.sort(longitudes[np.isfinite(longitudes)])
    return len(ordered) > 0 and np.diff(ordered, append=ordered[0] + 360).max() < 180


@lru_cache(maxsize=4)
def _areas(
    border: Border | Polygon, space: Space, worldwide: bool
) -> tuple[shapely.Geometry | None, shapely.Geometry]:
    border = as_border(border)
    outer_rings = [rings[0] for rings in border.polygons] + list(border.blanked)
    source = system_beside(np.concatenate(outer_rings), border.crs, space)

    def area(rings: Iterable[Polygon]) -> shapely.Geometry:
        areas = [_enclosed(np.array(ring), source, space, worldwide) for ring in rings]
        return areas[0] if len(areas) == 1 else shapely.union_all(areas)

    parts = [
        area([outer]).difference(area(holes)) if holes else area([outer]) for outer, *holes in border.polygons
    ]
    kept = None if not parts else parts[0] if len(parts) == 1 else shapely.union_all(parts)
    blanked = area(border.blanked)
    if not (blanked if kept is None else kept).intersects(_box(space)):
        if border.crs and crs_of(space.labels) is None:
            template = (
                "The border lies wholly beside the points, whose system is unknown; state it with {fix}."
            )
            raise DataError(Note("border-beside", template, fix=Setting("crs")))
        template = "The border lies wholly beside the points; are its x and y swapped, or in another unit?"
        raise DataError(Note("border-beside", template))
    return kept, blanked


def border_polygon(border: Border | Polygon, points: Points) -> shapely.Polygon:
    """One ring without holes around all that the border keeps near the points."""
    kept, box = border_areas(border, points)[0], _box(points.space)
    if kept is None:
        return box.buffer(points.space.diagonal((1, 1, 0)) / 20, join_style="mitre")
    parts = [part for part in shapely.get_parts(kept) if part.area and part.intersects(box)]
    return shapely.Polygon(parts[0].exterior) if len(parts) == 1 else shapely.MultiPolygon(parts).convex_hull


def beyond_box(border: Border | Polygon, points: Points, grid: Grid) -> tuple[float, Floats]:
    """Of the area that the border keeps: the share outside the grid's box, and its two corners (2, 2)."""
    kept, blanked = border_areas(border, points)
    if kept is None or not (kept := kept.difference(blanked)).area:
        return 0.0, np.empty((0, 2))
    west, east = grid.lower[0], grid.upper[0]
    turns = (-360, 0, 360) if points.space.in_degrees else (0,)
    boxes = [shapely.box(west + turn, grid.lower[1], east + turn, grid.upper[1]) for turn in turns]
    parts = shapely.bounds(shapely.get_parts(kept)).reshape(-1, 2, 2)
    for part in parts:
        part[:, 0] += min(turns, key=lambda turn: abs(part[:, 0].mean() + turn - (west + east) / 2))
    corners = np.array([parts[:, 0].min(axis=0), parts[:, 1].max(axis=0)])
    return float(kept.difference(shapely.union_all(boxes)).area / kept.area), corners


def border_lines(border: Border | Polygon, points: Points, box: Space) -> list[Floats]:
    """The border's outlines within a box, each of the shape (n, 2)."""
    areas = [area for area in border_areas(border, points) if area is not None]
    rings = shapely.get_rings(shapely.get_parts(shapely.get_parts(areas)))
    return lines_within(map(shapely.get_coordinates, rings), None, box)


def lines_within(lines: Iterable[Floats], source: str | None, box: Space) -> list[Floats]:
    """The parts of lines (n, 2) that lie in the box, transformed from `source` if that is given."""
    pieces = [piece for line in lines for piece in _unbroken(line, source, box) if len(piece) > 1]
    if not pieces:
        return []
    owners = np.repeat(np.arange(len(pieces)), [len(piece) for piece in pieces])
    lines = shapely.multilinestrings(shapely.linestrings(np.concatenate(pieces), indices=owners))
    return _clipped(_each_turn(lines, box), box)


def _unbroken(line: Floats, source: str | None, box: Space) -> list[Floats]:
    """Split where the system has no place for it, or has a cut such as the date line."""
    target = crs_of(box.labels)
    if source is None or target is None:
        return [line]
    line = transformed(line, source, target)
    longest = 180 if box.in_degrees else max(np.subtract(box.upper, box.lower)[:2]) / 2
    steps = np.linalg.norm(np.diff(line, axis=0), axis=1)
    usual = np.median(steps[np.isfinite(steps)]) if np.isfinite(steps).any() else 0
    return np.split(line, np.flatnonzero(~(steps <= max(longest, 20 * usual * (not box.in_degrees)))) + 1)


def _clipped(geometries: list[shapely.Geometry], box: Space) -> list[Floats]:
    # A line on the box's very edge stays.
    slack = 1e-9 * np.subtract(box.upper, box.lower)[:2].max()
    corners = (*np.subtract(box.lower[:2], slack), *np.add(box.upper[:2], slack))
    parts = shapely.get_parts(shapely.clip_by_rect(np.array(geometries, object), *corners)) if slack else []
    xy, owners = shapely.get_coordinates(parts, return_index=True)
    return [line for line in np.split(xy, np.flatnonzero(np.diff(owners)) + 1) if len(line) > 1]


def _each_turn(geometry: shapely.Geometry, box: Space) -> list[shapely.Geometry]:
    """For degrees, its copies in every turn of longitude that reaches the box."""
    if not box.in_degrees or geometry.is_empty:
        return [geometry]
    west, _, east, _ = geometry.bounds
    turns = range(math.ceil((box.lower[0] - east) / 360), math.floor((box.upper[0] - west) / 360) + 1)
    return [translate(geometry, 360 * turn) if turn else geometry for turn in turns[:4]]


def _box(space: Space) -> shapely.Geometry:
    return shapely.MultiPoint([space.lower[:2], space.upper[:2]]).envelope


def _enclosed(ring: Floats, source: str | None, space: Space, worldwide: bool) -> shapely.Geometry:
    if source is None or not (target := crs_of(space.labels)):
        return _around(ring, space, worldwide, mend=False)
    if not (system_of(source).geographic and system_of(source).ordinary):
        moved = _moved(ring, source, target)
        if space.in_degrees or len(moved) < 3 or not _leaps(moved):
            return _around(moved, space, False, mend=True)
        ring, source, worldwide = _moved(ring, source, WGS84), WGS84, False
    if not space.in_degrees and (cap := _polar_cap(ring, source, target)):
        return _valid(cap, mend=True)
    parts = _within_map(_valid(_across_date_line(ring, worldwide), mend=True), source, target)
    rings = (_moved(shapely.get_coordinates(part.exterior)[:-1], source, target) for part in parts)
    return shapely.union_all([_around(each, space, False, mend=True) for each in rings])


def _round_pole(ring: Floats) -> tuple[Floats, float] | None:
    """A ring in degrees as a line that goes once round, and its pole's latitude; None if it holds no pole.

    The line starts nearest to the pole, so that the way from there to the pole crosses it nowhere.
    """
    pole = math.copysign(90, ring[:, 1].mean())
    line = np.roll(ring, -np.argmax(pole * ring[:, 1]), axis=0)[[*range(len(ring)), 0]]
    # So rounded, its ends meet exactly after any number of turns.
    line[[0, -1], 0] = np.round(line[0, 0] * 2**36) / 2**36
    turns = np.rint((np.unwrap(line[:, 0], period=360) - line[:, 0]) / 360)
    line[:, 0] += 360 * turns
    return (line, pole) if turns[-1] else None


def _polar_cap(ring: Floats, source: str, target: str) -> shapely.Polygon | None:
    """A ring round a pole, if the target's map has that pole within it and so needs no cut."""
    ring = ring[np.abs(ring[:, 1]) < 90]
    if len(ring) < 3 or (found := _round_pole(ring)) is None:
        return None
    line = shapely.get_coordinates(shapely.segmentize(shapely.LineString(found[0]), 90 * PIECE))
    moved = transformed(np.vstack([(0, found[1]), line[:-1]]), source, target)
    if not np.isfinite(moved).all() or _leaps(moved[[*range(1, len(moved)), 1]]):
        return None
    return cap if shapely.contains_xy(cap := shapely.Polygon(moved[1:]), *moved[0]) else None


def _moved(ring: Floats, source: str, target: str) -> Floats:
    closed = shapely.segmentize(shapely.LinearRing(ring), PIECE * np.ptp(ring, axis=0).max())
    ring = transformed(shapely.get_coordinates(closed)[:-1], source, target)
    # What a projection has no place for is far from the points that it was chosen for.
    return ring[np.isfinite(ring[:, 0])]


def _leaps(line: Floats) -> bool:
    """Whether a line of short pieces passes from one edge of a map of the world to the other."""
    return bool(np.abs(np.diff(line[:, 0])).max() > np.ptp(line[:, 0]) / 2)


def _within_map(area: shapely.Geometry, source: str, target: str) -> list[shapely.Polygon]:
    """An area in degrees, parted at the meridian where the target's map ends."""
    west, south, east, north = area.bounds

    def along(start: float, stop: float) -> tuple[Floats, Floats]:
        longitudes = np.linspace(start, stop, 101)
        return longitudes, transformed(
            np.column_stack([longitudes, np.full(101, (south + north) / 2)]), source, target
        )

    # Each round narrows the meridian down a hundredfold.
    for _ in range(5):
        longitudes, line = along(west, east)
        if not np.isfinite(line).all() or not _leaps(line):
            return list(shapely.get_parts(area))
        at = np.abs(np.diff(line[:, 0])).argmax()
        west, east = longitudes[at : at + 2]
    return list(shapely.get_parts(area - shapely.box(west - SEAM, -91, east + SEAM, 91)))


def _around(ring: Floats, space: Space, worldwide: bool, mend: bool) -> shapely.Geometry:
    if len(ring) < 3:
        return shapely.Polygon()
    if not space.in_degrees or not could_be_degrees(*ring.T):
        return _valid(shapely.Polygon(ring), mend)
    area, middle = _valid(_across_date_line(ring, worldwide), mend), (space.lower[0] + space.upper[0]) / 2
    copies = _each_turn(area, Space(space.labels, (middle - 180, -90, 0), (middle + 180, 90, 0)))
    return copies[0] if len(copies) == 1 else shapely.union_all(copies)


def _across_date_line(ring: Floats, worldwide: bool) -> shapely.Polygon:
    """With edges that take the short way round, unless the ring is drawn on a map of the whole world."""
    plain, x = shapely.Polygon(ring), np.append(ring[:, 0], ring[0, 0])
    unwrapped = np.unwrap(x, period=360)
    along_pole = (np.abs(ring[:, 1]) >= 90).any()
    if not along_pole and (found := _round_pole(ring)):
        line, pole = found
        return shapely.Polygon([*line, (line[-1, 0], pole), (line[0, 0], pole)])
    short = shapely.Polygon(np.column_stack([unwrapped[:-1], ring[:, 1]]))
    is_world = (worldwide or along_pole or not short.area) and plain.is_valid
    return short if np.ptp(unwrapped) < np.ptp(x) and not is_world else plain


def _valid(polygon: shapely.Polygon, mend: bool) -> shapely.Geometry:
    if polygon.is_valid:
        return polygon
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(polygon)))
    mended = shapely.MultiPolygon([part for part in parts if part.area])
    if mend or abs(mended.area - polygon.area) < MENDED * mended.area:
        return mended
    template = "The border crosses itself or encloses nothing: {reason}."
    raise DataError(Note("invalid-border", template, reason=shapely.is_valid_reason(polygon)))
