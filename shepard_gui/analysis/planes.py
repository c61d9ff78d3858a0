"""Planes through a grid's box: slices across an axis, tilted slices, and sections unrolled along a path.

A plane has coordinates of its own: `u` runs to the right in a drawing, and `v` up or down.
"""

from __future__ import annotations

import itertools
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..model.arrays import Array, Floats, Triple
from ..model.earth.space import Space
from ..model.errors import DataError, ParameterError
from ..model.grid import Grid
from ..model.labels import Labels
from ..model.notes import Note, Setting
from ..model.settings.sections import Section
from ..model.units.column_names import split_unit

#: A path in degrees is measured in pieces no longer than this, each on its own flat map.
PIECE_DEGREES = 1.0


@dataclass(frozen=True)
class Axis:
    """One axis of a plane or a plot: its title, its range, and how its numbers are written."""

    name: str
    unit: str
    low: float
    high: float
    #: Whether it grows downwards.
    down: bool = False
    dates: bool = False
    #: 0 for longitudes and 1 for latitudes.
    degrees: int | None = None

    @classmethod
    def of(cls, grid: Grid, labels: Labels, index: int) -> Axis:
        name, unit = split_unit(labels.axes[index])[0], labels.axis_unit(index)
        if Space.of(grid, labels).in_degrees and index < 2:
            return cls(
                ("longitude", "latitude")[index], "", grid.lower[index], grid.upper[index], degrees=index
            )
        dates = index == 2 and labels.third_axis == "time" and labels.dates
        return cls(name, unit, grid.lower[index], grid.upper[index], index == 2 and labels.depth, dates)

    @property
    def extent(self) -> float:
        return self.high - self.low


class Plane(ABC):
    """A cut through a grid's box, with the coordinates `u` across the page and `v` up it."""

    u: Axis
    v: Axis
    #: How long one unit of `v` is in units of `u`; None if they have no common measure.
    aspect: float | None
    #: Of the distances from the plane.
    offset_unit: str
    #: The corners (u, v) of the part within the box, where that is not all of it.
    outline: Floats | None = None

    @abstractmethod
    def positions(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The positions (..., 3) in the data's coordinates."""

    @abstractmethod
    def project(self, xyz: Floats) -> tuple[Floats, Floats, Floats]:
        """u and v of the nearest place on the plane, and the distance from there."""

    def covers(self, u: ArrayLike, v: ArrayLike) -> Array:
        """Whether places lie within the outline."""
        if self.outline is None:
            return np.full(np.broadcast(u, v).shape, True)
        import shapely

        return np.asarray(shapely.intersects_xy(shapely.Polygon(self.outline), u, v))

    def nodes(self, columns: int, rows: int) -> tuple[Floats, Floats]:
        return np.linspace(self.u.low, self.u.high, columns), np.linspace(self.v.low, self.v.high, rows)


class AxisPlane(Plane):
    """The slice across x, y or z (0, 1, 2). Across z it is a map."""

    def __init__(self, grid: Grid, labels: Labels, axis: int, position: float) -> None:
        self.axis, self.position, self.across = axis, position, Axis.of(grid, labels, axis)
        self.indices = [other for other in range(3) if other != axis]
        self.u, self.v = (Axis.of(grid, labels, index) for index in self.indices)
        space = Space.of(grid, labels)
        self._plan = plan_scale(space, (grid.lower[1] + grid.upper[1]) / 2 if axis != 1 else position)
        self.offset_unit = self.across.unit if axis == 2 else space.length_unit
        across, upward = np.append(self._plan, space.z_length)[self.indices].tolist()
        self.aspect = upward / across or None

    def positions(self, u: ArrayLike, v: ArrayLike) -> Floats:
        xyz = np.full((*np.broadcast(u, v).shape, 3), self.position)
        xyz[..., self.indices[0]], xyz[..., self.indices[1]] = u, v
        return xyz

    def project(self, xyz: Floats) -> tuple[Floats, Floats, Floats]:
        offsets = np.abs(xyz[:, self.axis] - self.position) * (*self._plan, 1)[self.axis]
        return xyz[:, self.indices[0]], xyz[:, self.indices[1]], offsets


class SectionPlane(Plane):
    """The vertical section under a path. `u` is the distance along it, in km for degrees, and `v` is z."""

    def __init__(self, grid: Grid, labels: Labels, section: Section) -> None:
        space = Space.of(grid, labels)
        self.section, self.path = section, np.array(section.path)
        if space.in_degrees:
            # Each leg takes the short way round, unless that would leave a box that holds it as it is.
            x, west, east = self.path[:, 0], grid.lower[0], grid.upper[0]
            x = x if west <= x.min() and x.max() <= east else np.unwrap(x, period=360)
            self.path[:, 0] = x + 360 * round(((west + east) / 2 - x.mean()) / 360)
        pieces = np.ones(len(self.path) - 1, int)
        if space.in_degrees:
            pieces = np.ceil(np.abs(np.diff(self.path, axis=0)).max(axis=1) / PIECE_DEGREES).clip(1, 360)
        parts = zip(itertools.pairwise(self.path), pieces.astype(int), strict=True)
        self._knots = np.vstack(
            [*(np.linspace(a, b, n, endpoint=False) for (a, b), n in parts), self.path[-1:]]
        )
        self._scales = np.array(
            [plan_scale(space, (a + b) / 2) for a, b in itertools.pairwise(self._knots[:, 1])]
        )
        self._steps = np.diff(self._knots, axis=0) * self._scales
        self._distances = np.append(0, np.cumsum(np.hypot(*self._steps.T)))
        #: How far along each vertex of the path lies.
        self.bends: Floats = self._distances[np.append(0, np.cumsum(pieces)).astype(int)]
        self.offset_unit, self.aspect = space.length_unit, space.z_length or None
        self.u = Axis("distance", self.offset_unit, 0.0, float(self._distances[-1]))
        self.v = Axis.of(grid, labels, 2)

    def positions(self, u: ArrayLike, v: ArrayLike) -> Floats:
        x, y = (np.interp(np.asarray(u, float), self._distances, knots) for knots in self._knots.T)
        return np.stack(np.broadcast_arrays(x, y, np.asarray(v, float)), axis=-1)

    def project(self, xyz: Floats) -> tuple[Floats, Floats, Floats]:
        """What lies beyond an end of the path gets a `u` beyond that end."""
        along, offsets = np.zeros(len(xyz)), np.full(len(xyz), np.inf)
        for index, (step, scale) in enumerate(zip(self._steps, self._scales, strict=True)):
            relative, length = (xyz[:, :2] - self._knots[index]) * scale, math.hypot(*step)
            shares = relative @ step / length**2
            distances = np.hypot(*(relative - shares.clip(0, 1)[:, None] * step).T)
            shares = shares.clip(0 if index else -np.inf, 1 if index < len(self._steps) - 1 else np.inf)
            nearer = distances < offsets
            along[nearer], offsets[nearer] = (
                self._distances[index] + shares[nearer] * length,
                distances[nearer],
            )
        return along, xyz[:, 2], offsets

    def nodes(self, columns: int, rows: int) -> tuple[Floats, Floats]:
        """With a column at every bend."""
        counts = np.maximum(1, np.round((columns - 1) * np.diff(self.bends) / self.u.extent)).astype(int)
        legs = zip(itertools.pairwise(self.bends), counts, strict=True)
        u = np.concatenate([*(np.linspace(a, b, n, endpoint=False) for (a, b), n in legs), self.bends[-1:]])
        return u, np.linspace(self.v.low, self.v.high, rows)

    def bearing(self, leg: int) -> float:
        """Of the first (0) or the last (-1) leg, in degrees clockwise from y."""
        return math.degrees(math.atan2(*self._steps[leg])) % 360


class TiltedPlane(Plane):
    """A plane at any angle. `u` runs along the strike and `v` down the dip, both from `through`."""

    def __init__(
        self, grid: Grid, labels: Labels, dip: float, direction: float, through: Triple | None
    ) -> None:
        self.dip, self.direction = dip, direction
        self.through = np.add(grid.lower, grid.upper) / 2 if through is None else np.array(through)
        space = Space.of(grid, labels)
        if not (rise := space.z_length):
            raise DataError("A slice can be tilted only where z is a length, and here it is time.")
        plan = plan_scale(space, float(self.through[1]))
        self._scale = np.array([*plan, -rise if labels.depth else rise])
        sine, cosine = math.sin(math.radians(dip)), math.cos(math.radians(dip))
        east, north = math.sin(math.radians(direction)), math.cos(math.radians(direction))
        strike, down = (-north, east, 0), (east * cosine, north * cosine, -sine)
        self._basis = np.array([strike, down, (east * sine, north * sine, cosine)])
        corners = self._local(np.array(list(itertools.product(*zip(grid.lower, grid.upper, strict=True)))))
        #: How far from it the box's farthest corner lies.
        self.travel = float(np.abs(corners[:, 2]).max())
        self.outline = _crossing(corners)
        self.offset_unit, self.aspect = space.length_unit, 1.0
        lower, upper = self.outline.min(axis=0).tolist(), self.outline.max(axis=0).tolist()
        self.u = Axis("distance along strike", self.offset_unit, lower[0], upper[0])
        self.v = Axis("distance down dip", self.offset_unit, lower[1], upper[1], down=True)

    def positions(self, u: ArrayLike, v: ArrayLike) -> Floats:
        return np.stack(np.broadcast_arrays(u, v), axis=-1) @ self._basis[:2] / self._scale + self.through

    def project(self, xyz: Floats) -> tuple[Floats, Floats, Floats]:
        u, v, offsets = self._local(xyz).T
        return u, v, np.abs(offsets)

    def offset_of(self, xyz: Floats) -> float:
        """How far the plane must be `moved` to pass through a position."""
        return float(self._local(xyz)[2])

    def moved(self, distance: float) -> Floats:
        """The position that far from `through`, square to the plane."""
        return self.through + distance * self._basis[2] / self._scale

    def _local(self, xyz: Floats) -> Floats:
        return (xyz - self.through) * self._scale @ self._basis.T


def plan_scale(space: Space, y: float) -> Floats:
    """The true lengths of one unit of x and of y. Even at a pole, neither is 0."""
    return np.maximum(space.unit_lengths(y)[:2], 1e-6)


def _crossing(corners: Floats) -> Floats:
    """Where the box's edges cross the plane, in order around it. The corners are (u, v, offset)."""
    found, tiny = [], 1e-9 * np.ptp(corners, axis=0).max()
    for first, second in ((i, i | bit) for i in range(8) for bit in (1, 2, 4) if not i & bit):
        a, b = corners[first], corners[second]
        found += [end[:2] for end in (a, b) if abs(end[2]) <= tiny]
        if min(a[2], b[2]) < -tiny and max(a[2], b[2]) > tiny:
            found.append((a + (b - a) * a[2] / (a[2] - b[2]))[:2])
    if len(found) < 3 or np.ptp(found, axis=0).min() <= tiny:
        text = "The tilted slice misses the box; {option} says where it lies."
        raise ParameterError(Note("slice-outside", text, option=Setting("slice_through")))
    vertices = np.array(found)
    return vertices[np.argsort(np.arctan2(*(vertices - vertices.mean(axis=0)).T))]
