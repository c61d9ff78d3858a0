"""The space that distances are measured in. Nothing else needs to ask whether x and y are degrees."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Triple
from .labels import Labels


@dataclass(frozen=True)
class Space:
    """Of the points, or the grid, with these labels and bounds."""

    labels: Labels
    lower: Triple
    upper: Triple

    @property
    def in_degrees(self) -> bool:
        return self.labels.geographic

    @property
    def has_one_unit(self) -> bool:
        """Whether z is a length in the unit of x and y."""
        return self.labels.third_axis == "space" and not self.in_degrees

    @property
    def digits(self) -> int:
        """How many significant digits tell one station's place from another's."""
        return 5 if self.in_degrees else 7

    @property
    def scale(self) -> Triple:
        """Factors that make the axes comparable: all 1, unless x and y are degrees.

        A degree of longitude shrinks with latitude, and a z in metres has no common unit with degrees
        at all, so it is made to span as much as the wider of the two.
        """
        if not self.in_degrees:
            return (1.0, 1.0, 1.0)
        lower, upper = self.lower, self.upper
        shrink = max(math.cos(math.radians((lower[1] + upper[1]) / 2)), 0.01)
        width = max((upper[0] - lower[0]) * shrink, upper[1] - lower[1])
        height = upper[2] - lower[2] if self.labels.third_axis == "space" else 0
        return (shrink, 1.0, width / height if width and height else 1.0)

    def pinned(self, stated: Triple | None) -> Triple | None:
        """The scale with which any subset of the points measures distance as they all do."""
        return stated or (self.scale if self.in_degrees else None)

    def diagonal(self, stated: Triple | None = None) -> float:
        """Of the box, under a stated scale or the space's own; 1 for a single point."""
        return float(np.linalg.norm(np.subtract(self.upper, self.lower) * (stated or self.scale))) or 1.0

    def distances(self, xyz: Floats, place: Floats) -> Floats:
        return np.linalg.norm((xyz - place) * self.scale, axis=-1)

    def same_turn(self, x: Floats) -> Floats:
        """Longitudes, each moved by whole turns to lie nearest to the box; any other x as it is."""
        if not self.in_degrees or np.abs(x).max() > 360:
            return x
        return x + 360 * np.round(((self.lower[0] + self.upper[0]) / 2 - x) / 360)
