"""What a user says of a volume whose file does not say it."""

from __future__ import annotations

from dataclasses import dataclass

from .arrays import Counts
from .grid import Grid, Registration

Bounds = tuple[float | None, float | None, float | None]


@dataclass(frozen=True)
class VolumeLayout:
    """The nodes along x, y and z, and the box. Whatever the file itself states wins."""

    counts: tuple[int | None, int | None, int | None] = (None, None, None)
    lower: Bounds = (None, None, None)
    upper: Bounds = (None, None, None)
    registration: Registration = "node"
    is_depth: bool = False

    @classmethod
    def of(cls, grid: Grid) -> VolumeLayout:
        return cls(grid.resolution, grid.lower, grid.upper, grid.registration)

    def grid(self, counts: Counts) -> Grid:
        """A grid of these counts in the box. An axis that lacks a bound has its nodes 1 apart."""
        lower, upper = [], []
        for low, high, count in zip(self.lower, self.upper, counts, strict=True):
            side = count - (self.registration == "node" or count == 1)
            high = None if low == high and count > 1 else high
            lower.append(low if low is not None else 0 if high is None or high > 0 else high - side)
            upper.append(lower[-1] + side if high is None else high)
        return Grid(lower, upper, counts, registration=self.registration)
