"""What the numbers of points and volumes mean."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from .units.column_names import split_unit


@dataclass(frozen=True, kw_only=True)
class Labels:
    """The names, units and reference system of the coordinates and values. Names are users' text."""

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
    #: The time that a volume is of, if it is one of many. The frames of a series have equal labels.
    moment: float | None = field(default=None, compare=False)
    #: Of x, y, z and the value, where the file or its reference system states them apart from the names.
    units: tuple[str, str, str, str] = ("", "", "", "")
    #: The coordinate reference system as WKT, if one is known.
    crs: str | None = None
    #: That of the file, if the points were transformed from it.
    source_crs: str | None = None
    #: Degrees are measured on the sphere, and not on a plane.
    sphere: bool = False
    #: A volume's values wrap around after this much, as directions do.
    period: float | None = None
    #: A volume's values come from a formula, and are not those of the points that are drawn with it.
    calculated: bool = field(default=False, repr=False)
    #: For a volume of one component of vectors, which: "u", "v", "w", or "along_x" and so on.
    component: str = field(default="", repr=False)
    #: For such a volume, the axis of the grid that the component lies along, if it does.
    along_axis: int | None = field(default=None, repr=False)
    #: For composites, the period that their values were averaged with; infinite if as plain numbers.
    composite_period: float | None = field(default=None, compare=False, repr=False)

    @property
    def value_unit(self) -> str:
        return self.units[3] or split_unit(self.value)[1]

    @property
    def unit_beside_name(self) -> str:
        """The value's unit, unless its name already says one."""
        return "" if split_unit(self.value)[1] else self.units[3]

    def axis_unit(self, axis: int) -> str:
        if axis == 2 and self.third_axis == "time":
            return ""
        return "°" if self.geographic and axis < 2 else self.units[axis] or split_unit(self.axes[axis])[1]
