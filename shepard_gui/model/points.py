"""Scattered measurements."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Floats, Integers, Triple
from .errors import DataError


@dataclass(frozen=True, kw_only=True)
class Labels:
    """What the numbers mean. The names are the user's text."""

    axes: tuple[str, str, str] = ("x", "y", "z")
    value: str = "value"
    time: str = "time"
    #: x and y are longitude and latitude in degrees.
    geographic: bool = False
    #: z grows downwards.
    depth: bool = False
    #: Times are seconds since 1970-01-01 UTC, and not plain numbers.
    dates: bool = False
    third_axis: Literal["space", "time"] = "space"


@dataclass(frozen=True, eq=False)
class Points:
    """Positions and their values. `xyz` may have two columns; it is stored with three, z being 0."""

    xyz: Floats
    values: Floats
    _: KW_ONLY
    times: Floats | None = None
    #: Which borehole, station or track each point belongs to.
    groups: Array | None = None
    #: Where each point stands in its file, from 1: the line of a text file, else the record.
    rows: Integers | None = None
    labels: Labels = Labels()

    def __post_init__(self) -> None:
        xyz, values = _numbers(self.xyz, "positions"), _numbers(self.values, "values")
        if xyz.ndim != 2 or xyz.shape[1] not in (2, 3):
            raise DataError(f"Positions must have the shape (n, 2) or (n, 3), not {xyz.shape}.")
        if not len(xyz):
            raise DataError("There are no points.")
        times = None if self.times is None else _numbers(self.times, "times")
        columns = {"values": values, "times": times, "groups": self.groups, "rows": self.rows}
        for name, column in columns.items():
            if column is not None and np.shape(column) != (len(xyz),):
                raise DataError(
                    f"There are {len(xyz)} positions, but {name} of the shape {np.shape(column)}."
                )
        for name, array in {"xyz": as_xyz(xyz), **columns}.items():
            if array is not None:
                frozen = np.asarray(array).view()
                frozen.flags.writeable = False
                object.__setattr__(self, name, frozen)

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def bounds(self) -> tuple[Triple, Triple]:
        x, y, z = self.xyz.T
        lower = float(x.min()), float(y.min()), float(z.min())
        return lower, (float(x.max()), float(y.max()), float(z.max()))

    @cached_property
    def range(self) -> tuple[float, float]:
        return float(self.values.min()), float(self.values.max())

    @property
    def dimensions(self) -> int:
        """2 if all the points share one z, else 3."""
        return 2 if self.bounds[0][2] == self.bounds[1][2] else 3

    @property
    def natural_scale(self) -> Triple:
        """Factors that make the axes comparable: all 1, unless x and y are degrees.

        A degree of longitude shrinks with latitude, and a z in metres has no common unit with degrees
        at all, so it is made to span as much as the wider of the two.
        """
        if not self.labels.geographic:
            return (1.0, 1.0, 1.0)
        lower, upper = self.bounds
        shrink = max(math.cos(math.radians((lower[1] + upper[1]) / 2)), 0.01)
        width = max((upper[0] - lower[0]) * shrink, upper[1] - lower[1])
        height = upper[2] - lower[2] if self.labels.third_axis == "space" else 0
        return (shrink, 1.0, width / height if width and height else 1.0)

    def take(self, selection: Array) -> Points:
        """The points that an index array or a boolean mask selects."""
        names = ("xyz", "values", "times", "groups", "rows")
        return replace(
            self, **{n: getattr(self, n)[selection] for n in names if getattr(self, n) is not None}
        )


def as_xyz(positions: ArrayLike, z: float = 0.0) -> Floats:
    """One or many positions of two or three coordinates, as a contiguous (n, 3) array."""
    xyz = np.atleast_2d(np.asarray(positions, np.float64))
    if xyz.ndim != 2 or xyz.shape[1] not in (2, 3):
        raise DataError(f"Positions must have the shape (n, 2) or (n, 3), not {xyz.shape}.")
    return np.ascontiguousarray(xyz) if xyz.shape[1] == 3 else np.column_stack([xyz, np.full(len(xyz), z)])


def _numbers(source: ArrayLike, name: str) -> Floats:
    try:
        array = np.array(source, np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise DataError(f"The {name} are not all numbers: {error}.") from None
    if not np.isfinite(array).all():
        raise DataError(f"The {name} hold NaN or infinity; leave those points out.")
    return array
