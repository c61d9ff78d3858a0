"""The grid as a user states it: whatever is left out follows the data."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..model.arrays import Triple
from ..model.errors import ParameterError
from ..model.grid import DEFAULT_RESOLUTION, FEWEST_NODES, Grid, Registration, box_around, cubic_resolution
from ..model.parameters import Settings, parameter
from ..model.points import Points


def _bound(side: str, axis: str) -> Any:
    end = "lower" if side == "min" else "upper"
    text = f"The box's {end} {axis}; by default the data's."
    return parameter(None, label=f"{side.title()} {axis}", help=text, flag=f"--{side}-{axis}")


def _nodes(label: str, flag: str, text: str) -> Any:
    return parameter(None, label=label, help=text, flag=flag, kind="whole", at_least=1, span=(8, 512))


@dataclass(frozen=True, kw_only=True)
class GridChoice(Settings):
    min_x: float | None = _bound("min", "x")
    min_y: float | None = _bound("min", "y")
    min_z: float | None = _bound("min", "z")
    max_x: float | None = _bound("max", "x")
    max_y: float | None = _bound("max", "y")
    max_z: float | None = _bound("max", "z")
    res: int | None = _nodes(
        "Resolution", "--res", "The number of nodes on every axis that is not flat or time."
    )
    res_x: int | None = _nodes("Resolution x", "--res-x", "The number of nodes along x.")
    res_y: int | None = _nodes("Resolution y", "--res-y", "The number of nodes along y.")
    res_z: int | None = _nodes("Resolution z", "--res-z", "The number of nodes along z, or in time.")
    cubic: bool = parameter(
        False,
        label="Cubic voxels",
        help="Keep voxels as cubic as can be; the resolution then counts along the longest side.",
        flag="--cubic",
        kind="switch",
    )
    registration: Registration = parameter(
        "node",
        label="Registration",
        help="Nodes include both bounds; cells put each value at the centre of a cell inside them.",
        flag="--registration",
        kind="choice",
        choices=("node", "cell"),
        advanced=True,
    )

    def with_box(self, lower: Triple | None, upper: Triple | None) -> Self:
        """The same with all six bounds set, or with None all following the data again."""
        (x0, y0, z0), (x1, y1, z1) = lower or (None,) * 3, upper or (None,) * 3
        return replace(self, min_x=x0, min_y=y0, min_z=z0, max_x=x1, max_y=y1, max_z=z1)

    def resolve(self, points: Points, time_slices: int | None = None) -> Grid:
        """The grid for these points. With `time_slices` their z is time, and that is its default count."""
        around = box_around(points)
        lower = _overlay((self.min_x, self.min_y, self.min_z), around[0])
        upper = _overlay((self.max_x, self.max_y, self.max_z), around[1])
        extents = Grid(lower, upper, (1, 1, 1)).extents * points.natural_scale
        in_space = extents * (1, 1, time_slices is None)
        if self.cubic:
            counts = cubic_resolution(in_space, self._longest(in_space))
            counts = (*counts[:2], self.res_z or time_slices) if time_slices else counts
        else:
            counts = cubic_resolution(in_space, DEFAULT_RESOLUTION, FEWEST_NODES)
            x, y, z = (self.res if self.res and count > 1 else count for count in counts)
            counts = _overlay((self.res_x, self.res_y, self.res_z), (x, y, time_slices or z))
        if points.dimensions == 2 and time_slices is None and not extents[2] and counts[2] > 1:
            raise ParameterError(
                f"The data is 2D, so res-z must be 1, not {counts[2]}; --z names a z column."
            )
        return Grid(lower, upper, counts, registration=self.registration)

    def _longest(self, extents: Any) -> int:
        """The count on the longest side that the first stated resolution implies."""
        for count, extent in zip((self.res_x, self.res_y, self.res_z), extents, strict=True):
            if count and extent:
                return round((count - 1) * float(np.max(extents) / extent)) + 1
        return self.res or DEFAULT_RESOLUTION


def _overlay(stated: tuple[Any, Any, Any], defaults: tuple[Any, Any, Any]) -> Any:
    return tuple(default if value is None else value for value, default in zip(stated, defaults, strict=True))
