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
from ..model.errors import ParameterError
from ..model.grid import Grid
from ..model.labels import Labels
from ..model.notes import Note, Setting
from ..model.sections import Section
from ..model.units import split_unit

KM_PER_DEGREE = math.radians(6371.0088)
#: A path in degrees is measured in pieces no longer than this, each on its own flat map.
PIECE_DEGREES = 1.0
_METRES = {"m": 1.0, "km": 1e3, "cm": 0.01, "mm": 1e-3, "ft": 0.3048}


@dataclass(frozen=True)
class Axis:
    name: str
    unit: str
    low: float
    high: float
    #: Whether it grows downwards.
    down: bool = False
    dates: bool = False
    #: "WE" for longitudes and "SN" for latitudes.
    hemispheres: str = ""

    @classmethod
    def of(cls, grid: Grid, labels: Labels, index: int) -> Axis:
        name, unit = split_unit(labels.axes[index])[0], labels.axis_unit(index)
        if labels.geographic and index < 2:
            name, hemispheres = (("longitude", "WE"), ("latitude", "SN"))[index]
            return cls(name, "", grid.lower[index], grid.upper[index], hemispheres=hemispheres)
        dates = index == 2 and labels.third_axis == "time" and labels.dates
        return cls(name, unit, grid.lower[index], grid.upper[index], index == 2 and labels.depth, dates)

    @property
    def extent(self) -> float:
        return self.high - self.low

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


class Plane(ABC):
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
        self._plan = plan_scale(labels, (grid.lower[1] + grid.upper[1]) / 2 if axis != 1 else position)
        self.offset_unit = self.across.unit if axis == 2 else plan_unit(labels)
        if axis == 2:
            self.aspect = float(self._plan[1] / self._plan[0])
        else:
            rise = _vertical_scale(labels)
            self.aspect = rise and rise / float(self._plan[self.indices[0]])

    def positions(self, u: ArrayLike, v: ArrayLike) -> Floats:
        xyz = np.full((*np.broadcast(u, v).shape, 3), self.position)
        xyz[..., self.indices[0]], xyz[..., self.indices[1]] = u, v
        return xyz

    def project(self, xyz: Floats) -> tuple[Floats, Floats, Floats]:
        offsets = np.abs(xyz[:, self.axis] - self.position) * (*self._plan, 1)[self.axis]
        return xyz[:, self.indices[0]], xyz[:, self.indices[1]], offsets


class SectionPlane(Plane):
    """`u` is the distance along the path, in km for degrees, and `v` is z."""

    def __init__(self, grid: Grid, labels: Labels, section: Section) -> None:
        self.section, self.path = section, np.array(section.path)
        if labels.geographic:
            middle = (grid.lower[0] + grid.upper[0]) / 2
            self.path[:, 0] += 360 * round((middle - self.path[:, 0].mean()) / 360)
        pieces = np.ones(len(self.path) - 1, int)
        if labels.geographic:
            pieces = np.ceil(np.abs(np.diff(self.path, axis=0)).max(axis=1) / PIECE_DEGREES).clip(1, 360)
        parts = zip(itertools.pairwise(self.path), pieces.astype(int), strict=True)
        self._knots = np.vstack(
            [*(np.linspace(a, b, n, endpoint=False) for (a, b), n in parts), self.path[-1:]]
        )
        self._scales = np.array(
            [plan_scale(labels, (a + b) / 2) for a, b in itertools.pairwise(self._knots[:, 1])]
        )
        self._steps = np.diff(self._knots, axis=0) * self._scales
        self._distances = np.append(0, np.cumsum(np.hypot(*self._steps.T)))
        #: How far along each vertex of the path lies.
        self.bends: Floats = self._distances[np.append(0, np.cumsum(pieces)).astype(int)]
        self.offset_unit, self.aspect = plan_unit(labels), _vertical_scale(labels)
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
    """`u` runs along the strike and `v` down the dip, both from the position that it passes `through`.

    Where z has no measure in common with x and y, the dip is that in a box as tall as it is wide.
    """

    def __init__(
        self, grid: Grid, labels: Labels, dip: float, direction: float, through: Triple | None
    ) -> None:
        self.dip, self.direction = dip, direction
        self.through = np.add(grid.lower, grid.upper) / 2 if through is None else np.array(through)
        plan = plan_scale(labels, float(self.through[1]))
        rise = _vertical_scale(labels) or max(grid.extents[:2] * plan) / (grid.extents[2] or 1)
        self._scale = np.array([*plan, -rise if labels.depth else rise])
        sine, cosine = math.sin(math.radians(dip)), math.cos(math.radians(dip))
        east, north = math.sin(math.radians(direction)), math.cos(math.radians(direction))
        strike, down = (-north, east, 0), (east * cosine, north * cosine, -sine)
        self._basis = np.array([strike, down, (east * sine, north * sine, cosine)])
        corners = self._local(np.array(list(itertools.product(*zip(grid.lower, grid.upper, strict=True)))))
        #: How far the plane can be `moved` each way and still meet the box.
        self.travel = float(corners[:, 2].min()), float(corners[:, 2].max())
        self.outline = _crossing(corners)
        self.offset_unit, self.aspect = plan_unit(labels), 1.0
        lower, upper = self.outline.min(axis=0).tolist(), self.outline.max(axis=0).tolist()
        self.u = Axis("distance along strike", self.offset_unit, lower[0], upper[0])
        self.v = Axis("distance down dip", self.offset_unit, lower[1], upper[1], down=True)

    def positions(self, u: ArrayLike, v: ArrayLike) -> Floats:
        return np.stack(np.broadcast_arrays(u, v), axis=-1) @ self._basis[:2] / self._scale + self.through

    def project(self, xyz: Floats) -> tuple[Floats, Floats, Floats]:
        u, v, offsets = self._local(xyz).T
        return u, v, np.abs(offsets)

    def moved(self, distance: float) -> Floats:
        """The position that far from `through`, square to the plane."""
        return self.through + distance * self._basis[2] / self._scale

    def _local(self, xyz: Floats) -> Floats:
        return (xyz - self.through) * self._scale @ self._basis.T


def plan_scale(labels: Labels, y: float) -> Floats:
    """The lengths of one unit of x and of y, in `plan_unit`."""
    if not labels.geographic:
        return np.ones(2)
    return KM_PER_DEGREE * np.array([max(math.cos(math.radians(y)), 1e-6), 1])


def plan_unit(labels: Labels) -> str:
    return "km" if labels.geographic else labels.axis_unit(0)


def _vertical_scale(labels: Labels) -> float | None:
    """The length of one unit of z in `plan_unit`, if z is a length."""
    own, plan = labels.axis_unit(2), plan_unit(labels)
    if labels.third_axis == "time":
        return None
    if own in _METRES and plan in _METRES:
        return _METRES[own] / _METRES[plan]
    return None if labels.geographic or (own and plan and own != plan) else 1.0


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
