"""The space that distances are measured in. Nothing else needs to ask whether x and y are degrees."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Triple
from ..labels import Labels
from ..units.lengths import metres_in
from .sphere import KM_PER_DEGREE, LARGEST_LONGITUDE, arcs


class _Box(Protocol):
    @property
    def lower(self) -> Triple: ...

    @property
    def upper(self) -> Triple: ...


@dataclass(frozen=True)
class Space:
    """Measures distances in a box of points or of a grid, on the plane or the sphere as its labels say."""

    labels: Labels
    lower: Triple
    upper: Triple

    @classmethod
    def of(cls, grid: _Box, labels: Labels) -> Space:
        return cls(labels, grid.lower, grid.upper)

    @property
    def in_degrees(self) -> bool:
        return self.labels.geographic

    @property
    def on_sphere(self) -> bool:
        return self.in_degrees and self.labels.sphere

    @property
    def is_wide_or_polar(self) -> bool:
        """Whether a plane would distort it badly: by its size, or by how its meridians converge."""
        (west, south, _), (east, north, _) = self.lower, self.upper
        nearest, farthest = max(south, -north, 0), min(max(-south, north), 90)
        converging = math.cos(math.radians(nearest)) > 2 * math.cos(math.radians(farthest))
        return self.in_degrees and (east - west > 90 or north - south > 60 or converging)

    @property
    def has_one_unit(self) -> bool:
        """Whether z is a length in the unit of x and y."""
        return self.labels.third_axis == "space" and not self.in_degrees

    @property
    def digits(self) -> int:
        """How many significant digits tell one station's place from another's."""
        return 5 if self.in_degrees else 7

    @property
    def plane_scale(self) -> Triple:
        """Factors that make the axes comparable on a plane, as in a picture: all 1, unless in degrees.

        A degree of longitude shrinks with latitude, and a z in metres has no common unit with degrees
        at all, so it is made to span as much as the wider of the two.
        """
        if not self.in_degrees:
            return (1.0, 1.0, 1.0)
        shrink = max(math.cos(math.radians((self.lower[1] + self.upper[1]) / 2)), 0.01)
        width = max((self.upper[0] - self.lower[0]) * shrink, self.upper[1] - self.lower[1])
        height = self.upper[2] - self.lower[2] if self.labels.third_axis == "space" else 0
        return (shrink, 1.0, width / height if width and height else 1.0)

    @property
    def scale(self) -> Triple:
        """The factors with which methods measure distance unless told otherwise."""
        return (1.0, 1.0, self.plane_scale[2]) if self.on_sphere else self.plane_scale

    def pinned(self, stated: Triple | None) -> Triple | None:
        """The scale with which any subset of the points measures distance as they all do."""
        return stated or (self.scale if self.in_degrees else None)

    def diagonal(self, stated: Triple | None = None) -> float:
        """Of the box, under a stated scale or the space's own; 1 for a single point."""
        sides = np.subtract(self.upper, self.lower) * (stated or self.scale)
        if self.on_sphere:
            sides[0] *= self.plane_scale[0]
        return float(np.linalg.norm(sides)) or 1.0

    def distances(self, xyz: Floats, place: Floats) -> Floats:
        """Under the space's own scale; for true lengths see `lengths`."""
        offsets = (xyz - place) * self.scale
        if self.on_sphere:
            return np.hypot(arcs(xyz, place), offsets[..., 2])
        return np.linalg.norm(offsets, axis=-1)

    def same_turn(self, x: Floats) -> Floats:
        """Longitudes, each moved by whole turns to lie nearest to the box; any other x as it is."""
        if not self.in_degrees or (np.abs(x) > LARGEST_LONGITUDE).any():
            return x
        return x + 360 * np.round(((self.lower[0] + self.upper[0]) / 2 - x) / 360)

    # True lengths. Projected coordinates are taken at their word, without the projection's scale factor.

    @property
    def length_unit(self) -> str:
        """Of all true lengths, and squared or cubed of areas and volumes: x's unit, or km for degrees."""
        return "km" if self.in_degrees else self.labels.axis_unit(0)

    @property
    def z_length(self) -> float:
        """Of one unit of z. Without a known unit, z is in that of x, or under degrees in metres.

        Where z is time this is 0.
        """
        if self.labels.third_axis == "time":
            return 0.0
        vertical = metres_in(self.labels.axis_unit(2)) or (1.0 if self.in_degrees else None)
        horizontal = metres_in(self.length_unit)
        return vertical / horizontal if vertical and horizontal else 1.0

    def unit_lengths(self, y: ArrayLike) -> Floats:
        """The true length of one unit of x, y and z (the last axis) at each y."""
        lengths = np.tile([1.0, 1.0, self.z_length], (*np.shape(y), 1))
        if self.in_degrees:
            lengths[..., :2] = KM_PER_DEGREE
            lengths[..., 0] *= np.abs(np.cos(np.radians(y)))
        return lengths

    def lengths(self, starts: ArrayLike, ends: ArrayLike) -> Floats:
        """True distances between positions (x, y) or (x, y, z); for degrees along the great circle."""
        a, b = np.asarray(starts, np.float64), np.asarray(ends, np.float64)
        level = KM_PER_DEGREE * arcs(a, b) if self.in_degrees else np.linalg.norm((b - a)[..., :2], axis=-1)
        return np.hypot(level, (b - a)[..., 2] * self.z_length) if a.shape[-1] == 3 else level

    def path_lengths(self, xyz: Floats) -> Floats:
        """The true distance from the first position to each, through those between."""
        return np.append(0.0, np.cumsum(self.lengths(xyz[:-1], xyz[1:])))
