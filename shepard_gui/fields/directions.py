"""Values that wrap around, such as wind directions: interpolated as points on a circle."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..model.arrays import Array, Floats
from ..model.settings.figure_style import FigureStyle
from ..model.volume import Volume

AUTOMATIC_SECTORS = 12


@dataclass(frozen=True)
class Circle:
    """The values from `start` up to, and without, `start + period`."""

    period: float
    start: float = 0.0

    @classmethod
    def of(cls, values: Floats, period: float) -> Circle:
        """Data that runs from −180 to 180 keeps that convention; any other runs from 0."""
        return cls(period, -period / 2 if values.min() < 0 and values.max() <= period / 2 else 0.0)

    @classmethod
    def of_volume(cls, volume: Volume) -> Circle | None:
        """None unless its values wrap around."""
        return None if volume.labels.period is None else cls.of(np.array(volume.range), volume.labels.period)

    def levels(self, style: FigureStyle) -> list[float]:
        """The contour levels all the way round, each once."""
        if style.contours is not None:
            levels = style.levels(-2 * self.period, 2 * self.period)
        else:
            interval = style.contour_interval or self.period / AUTOMATIC_SECTORS
            levels = replace(style, contour_interval=interval).levels(self.start, self.start + self.period)
        return np.unique(self.wrapped(np.array(levels)).round(12)).tolist()

    def wrapped(self, values: Array) -> Array:
        inside = (values - self.start) % self.period + self.start
        # Rounding, also to float32 later, can land on the excluded end.
        return np.where(inside.astype(np.float32) >= np.float32(self.start + self.period), self.start, inside)

    def shorter_way(self, differences: Array) -> Array:
        return (differences + self.period / 2) % self.period - self.period / 2

    def folded(self, values: Array, level: float) -> Array:
        """How far past the level they are, folded back beyond a quarter turn so that it jumps nowhere.

        It is zero at the level, and also opposite to it, where the component along the level is negative.
        """
        past = self.shorter_way(values - level)
        return np.where(np.abs(past) > self.period / 4, np.copysign(self.period / 2, past) - past, past)

    def components(self, values: Floats, axis: float) -> tuple[Floats, Floats]:
        """Of unit vectors: along the direction `axis`, and across it."""
        angles = (values - axis) * (math.tau / self.period)
        return np.cos(angles), np.sin(angles)

    def direction(self, along: Array, across: Array, axis: float) -> Array:
        """Undoes `components`."""
        return self.wrapped(np.arctan2(across, along) * (self.period / math.tau) + axis)

    def mean(self, values: Floats, weights: Floats | None = None) -> float:
        along, across = (np.average(part, weights=weights) for part in self.components(values, 0))
        return math.atan2(across, along) * self.period / math.tau

    def principal_axis(self, values: Floats) -> float:
        """Along it the unit vectors vary most, wherever the circle's zero is."""
        along, across = self.components(values, 0)
        offsets = along - along.mean() + 1j * (across - across.mean())
        return float(np.angle(np.square(offsets).sum())) / 2 * self.period / math.tau
