"""The map from the data's coordinates to the scene's, which are near 1 whatever the unit and the origin."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...model.arrays import Floats, Triple
from ...model.earth.map_marks import degree_ticks
from ...model.earth.space import Space
from ...model.grid import box_around
from ...model.labels import Labels
from ...model.points import Points
from ...model.settings.appearance import Appearance
from ...model.volume import Volume
from ...text.numbers import format_within
from ...text.ticks import Ticks, date_ticks, linear_ticks
from ...text.times import format_time

#: The height of a time axis, and of metres beside degrees, as a share of the data's width.
PLEASANT_HEIGHT = 0.6


@dataclass(frozen=True)
class Frame:
    """The grid's box, centred on the scene's origin. A relief's z is a place on the colour scale."""

    lower: Triple
    upper: Triple
    #: Scene units for one of the data's; negative for a z that points down.
    factors: Triple
    labels: Labels
    #: Whether the grid has one z node.
    is_map: bool
    is_relief: bool

    @classmethod
    def of(cls, volume: Volume, points: Points, resolved: Appearance) -> Frame:
        grid, labels = volume.grid, volume.labels
        lower, upper, factors = np.array(grid.lower), np.array(grid.upper), np.array(points.space.plane_scale)
        data = np.ptp(box_around(points), axis=0) * factors
        is_map = grid.resolution[2] == 1
        is_relief = is_map and resolved.relief > 0
        if is_relief:
            lower[2], upper[2], factors[2] = 0, 1, resolved.relief * max(data[:2])
        elif is_map:
            lower[2] = upper[2] = grid.origin[2]
        else:
            if data[2] and (not Space(labels, grid.lower, grid.upper).has_one_unit):
                factors[2] *= PLEASANT_HEIGHT * max(data[:2]) / data[2]
            factors[2] *= (resolved.exaggeration or 1) * (-1 if resolved.flip_z else 1)
        factors /= np.abs((upper - lower) * factors).max() or max(data)
        return cls(triple(lower), triple(upper), triple(factors), labels, is_map, is_relief)

    @property
    def centre(self) -> Floats:
        return np.add(self.lower, self.upper) / 2

    @property
    def half(self) -> Floats:
        """Half the box's sides, in the scene."""
        return np.abs(np.subtract(self.upper, self.lower) * self.factors) / 2

    @property
    def corners(self) -> Floats:
        return np.array(list(itertools.product((-1, 1), repeat=3))) * self.half

    @property
    def diagonal(self) -> float:
        return 2 * float(np.linalg.norm(self.half)) or 1.0

    @property
    def stretch(self) -> float | None:
        """How many times heights are exaggerated; None where that has no meaning or z has no unit."""
        space = Space(self.labels, self.lower, self.upper)
        if self.is_map or not space.z_length or not (space.has_one_unit or self.labels.axis_unit(2)):
            return None
        _, y, z = np.abs(self.factors) / space.unit_lengths(0.0)
        return float(z / y) if space.has_one_unit else float(f"{z / y:.2g}")

    def to_scene(self, xyz: ArrayLike) -> Floats:
        return (np.asarray(xyz) - self.centre) * self.factors

    def to_data(self, xyz: ArrayLike) -> Floats:
        return np.asarray(xyz) / self.factors + self.centre

    def along(self, axis: int, coordinates: ArrayLike) -> Floats:
        """Coordinates on one axis, in the scene."""
        return (np.asarray(coordinates) - self.centre[axis]) * self.factors[axis]

    def has_dates(self, axis: int) -> bool:
        return axis == 2 and self.labels.third_axis == "time" and self.labels.dates

    def ticks(self, axis: int, most: int) -> Ticks:
        if axis < 2 and Space(self.labels, self.lower, self.upper).in_degrees:
            return degree_ticks(self.lower[axis], self.upper[axis], most, axis)
        return (date_ticks if self.has_dates(axis) else linear_ticks)(
            self.lower[axis], self.upper[axis], most
        )

    def format(self, axis: int, coordinate: float) -> str:
        if self.has_dates(axis):
            return format_time(coordinate, True)
        return format_within(coordinate, self.upper[axis] - self.lower[axis])


def triple(numbers: ArrayLike) -> Triple:
    """Convert three numbers to a tuple of floats."""
    x, y, z = np.asarray(numbers, float).tolist()
    return x, y, z
