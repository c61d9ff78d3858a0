"""The grid as a user states it: whatever is left out follows the data."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..model.arrays import Counts, Triple
from ..model.errors import ParameterError
from ..model.grid import (
    DEFAULT_RESOLUTION,
    FEWEST_NODES,
    MOST_NODES,
    Grid,
    Registration,
    box_around,
    cubic_resolution,
)
from ..model.notes import Note, Setting
from ..model.parameters import Settings, parameter
from ..model.points import Points

_EACH_AXIS = ("res_x", "res_y", "res_z")
#: By the setting that is newly stated, the others that would overrule it.
_OVERRULING = {
    "res": (*_EACH_AXIS, "res_longest", "cell_size"),
    "res_longest": (*_EACH_AXIS, "res", "cell_size"),
    "cell_size": (*_EACH_AXIS[:2], "res", "res_longest"),
    "res_x": ("cell_size",),
    "res_y": ("cell_size",),
}


def _bound(side: str, axis: str) -> Any:
    end = "lower" if side == "min" else "upper"
    text = f"The box's {end} {axis}; by default the data's."
    return parameter(
        None, label=f"{side.title()} {axis}", help=text, flag=f"--{side}-{axis}", measured_in=axis
    )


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
    res_longest: int | None = _nodes(
        "Resolution",
        "--res-longest",
        "The number of nodes along the longest side; the other sides follow in their usual proportion.",
    )
    #: Also takes a number or a sequence of them, which it spells out.
    cell_size: str | None = parameter(
        None,
        label="Cell size",
        help="The exact distance between nodes, for all axes or for each. The box widens to fit.",
        flag="--cell-size",
        measured_in=("distance", "distance", "z"),
        kind="text",
        metavar="DX [DY [DZ]]",
    )
    cubic: bool = parameter(
        False,
        label="Cubic voxels",
        help="Keep voxels as cubic as can be; the resolution then counts along the longest side.",
        flag="--cubic",
        kind="switch",
    )
    registration: Registration = parameter(
        "node",
        label="Outer values",
        help="The outer values lie on the bounds (node), or half a cell inside, as pixels do (cell).",
        flag="--registration",
        kind="choice",
        choices=("node", "cell"),
        advanced=True,
    )

    def __post_init__(self) -> None:
        if self.cell_size is not None:
            spelled = " ".join(repr(size).removesuffix(".0") for size in _sizes(self.cell_size))
            object.__setattr__(self, "cell_size", spelled or None)
        super().__post_init__()

    @property
    def cell_sizes(self) -> list[float]:
        return _sizes(self.cell_size or "")

    def yielding_to(self, names: Iterable[str]) -> Self:
        """Without the settings that would overrule these, which are about to be stated."""
        cleared: dict[str, Any] = {other: None for name in names for other in _OVERRULING.get(name, ())}
        return replace(self, **cleared)

    def scaled_to(self, longest: int, counts: Counts, axes: int = 3) -> Self:
        """With that many nodes where the grid of `counts` has most, and its first `axes` in proportion."""
        if self.cell_size is None and (self.cubic or not any(getattr(self, n) for n in _EACH_AXIS[:axes])):
            name = "res" if self.res or self.cubic else "res_longest"
            kept = {"res_z": self.res_z} if axes == 2 else {}
            return replace(self.yielding_to([name]), **{name: longest, **kept})  # type: ignore[arg-type]
        scaled = zip(_EACH_AXIS, _scaled(counts[:axes], longest), strict=False)
        stated: dict[str, Any] = {name: count if count > 1 else None for name, count in scaled}
        return replace(self, **stated, cell_size=None, cubic=False)

    @classmethod
    def of(cls, grid: Grid) -> Self:
        """The settings that give this grid, whatever the points."""
        x, y, z = grid.resolution
        return cls(res_x=x, res_y=y, res_z=z, registration=grid.registration).with_box(grid.lower, grid.upper)

    def with_box(self, lower: Triple | None, upper: Triple | None) -> Self:
        """The same with all six bounds set, or with None all following the data again."""
        (x0, y0, z0), (x1, y1, z1) = lower or (None,) * 3, upper or (None,) * 3
        return replace(self, min_x=x0, min_y=y0, min_z=z0, max_x=x1, max_y=y1, max_z=z1)

    def resolve(self, points: Points, time_slices: int | None = None) -> Grid:
        """The grid for these points. With `time_slices` their z is time, and that is its default count."""
        around = box_around(points)
        lower = _overlay((self.min_x, self.min_y, self.min_z), around[0])
        upper = _overlay((self.max_x, self.max_y, self.max_z), around[1])
        extents = Grid(lower, upper, (1, 1, 1)).extents * points.space.plane_scale
        in_space = extents * (1, 1, time_slices is None)
        if self.cubic:
            counts = cubic_resolution(in_space, self._longest(in_space))
            counts = (*counts[:2], self.res_z or time_slices) if time_slices else counts
        else:
            counts = cubic_resolution(in_space, DEFAULT_RESOLUTION, FEWEST_NODES)
            counts = _scaled(counts, self.res_longest) if self.res_longest else counts
            x, y, z = (self.res if self.res and count > 1 else count for count in counts)
            counts = _overlay((self.res_x, self.res_y, self.res_z), (x, y, time_slices or z))
        if points.dimensions == 2 and time_slices is None and not extents[2] and counts[2] > 1:
            text = "The data is 2D, so {option} must be 1, not {count}; {fix} names a z column."
            raise ParameterError(
                Note("flat-data", text, fix=Setting("z"), option=Setting("res_z"), count=counts[2])
            )
        grid, sizes = Grid(lower, upper, counts, registration=self.registration), self.cell_sizes
        if len(sizes) == 1:
            # A length means nothing along time, nor a degree along a depth.
            has_one_unit = time_slices is None and points.space.has_one_unit and points.space.z_length == 1
            sizes *= 3 if has_one_unit and self.res_z is None else 2
        return self.spaced(grid, sizes)

    def spaced(self, grid: Grid, sizes: Iterable[float]) -> Grid:
        """The fewest nodes at these distances that cover the box. Of stated bounds, one stays."""
        lower, upper, counts = list(grid.lower), list(grid.upper), list(grid.resolution)
        for axis, size in enumerate(sizes):
            low, high = lower[axis], upper[axis]
            if low == high:
                continue
            if not (high - low) / size < MOST_NODES - 1:
                text = "Cells of {size:g}{option:aside} are too small for a box that is {side:g} long."
                option = Setting("cell_size")
                raise ParameterError(Note("too-many-cells", text, size=size, option=option, side=high - low))
            slack = max(1e-9 * size, 4 * math.ulp(max(abs(low), abs(high))))
            cells = max(1, math.ceil((high - low - slack) / size))
            start = low
            if getattr(self, f"min_{'xyz'[axis]}") is None:
                start = high - cells * size
                if getattr(self, f"max_{'xyz'[axis]}") is None:
                    start = _roundest(start - slack, low + slack, size)
            lower[axis], upper[axis] = _without_noise(start), _without_noise(start + cells * size)
            counts[axis] = cells + (grid.registration == "node")
        return replace(grid, lower=tuple(lower), upper=tuple(upper), resolution=tuple(counts))  # type: ignore[arg-type]

    def _longest(self, extents: Any) -> int:
        """The count on the longest side that the first stated resolution implies."""
        for count, extent in zip((self.res_x, self.res_y, self.res_z), extents, strict=True):
            if count and extent:
                return round((count - 1) * float(np.max(extents) / extent)) + 1
        return self.res or self.res_longest or DEFAULT_RESOLUTION


def _sizes(stated: Any) -> list[float]:
    words = re.findall(r"[^\s,;x×]+", stated) if isinstance(stated, str) else np.ravel(stated).tolist()
    try:
        sizes = [float(word) for word in words]
    except (TypeError, ValueError):
        sizes = [math.nan]
    if len(sizes) > 3 or not all(0 < size < math.inf for size in sizes):
        text = "Cell size{option:aside} must be a positive number, or one for each axis, not {value:.60}."
        raise ParameterError(Note("invalid-setting", text, option=Setting("cell_size"), value=str(stated)))
    return sizes


def _scaled(counts: tuple[int, ...], longest: int) -> Any:
    least = min(2, longest)
    return tuple(max(least, round(count * longest / max(counts))) if count > 1 else 1 for count in counts)


def _roundest(low: float, high: float, size: float) -> float:
    """A number between the two: if there is one a multiple of `size`, so that rasters line up."""
    steps = (size / part for part in (1, 2, 10, 100, 1000))
    starts = (math.floor(high / step) * step for step in steps)
    return next((start for start in starts if start >= low), (low + high) / 2)


def _without_noise(bound: float) -> float:
    """0.3 for three steps of 0.1."""
    short = float(f"{bound:.15g}")
    return short if abs(short - bound) <= 2 * math.ulp(bound) else bound


def _overlay(stated: tuple[Any, Any, Any], defaults: tuple[Any, Any, Any]) -> Any:
    return tuple(default if value is None else value for value, default in zip(stated, defaults, strict=True))
