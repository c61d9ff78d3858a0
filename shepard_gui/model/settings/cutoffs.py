"""Which amounts are to be measured in a volume."""

from __future__ import annotations

import re
from dataclasses import dataclass
from numbers import Real

from ..parameters import Settings, parameter

#: Each unit of density: the unit of the mass that it gives, and the unit of length that it is per cube of.
DENSITIES = {
    "t/m3": ("t", "m"),
    "g/cm3": ("t", "m"),
    "kg/m3": ("kg", "m"),
    "t/ft3": ("t", "ft"),
    "lb/ft3": ("lb", "ft"),
}
MASS_UNITS = frozenset(mass for mass, _ in DENSITIES.values())


@dataclass(frozen=True, kw_only=True)
class Cutoffs(Settings):
    """The levels above which a volume is measured, and the factor and units of the amounts."""

    above: tuple[float, ...] = parameter(
        (),
        label="Above",
        help="Measure the region at or above this value; several give a table. By default, round values.",
        flag="--above",
        measured_in="shown",
        repeated=True,
    )
    factor: float | None = parameter(
        None,
        label="Factor",
        help="A density or a porosity: it turns the volume into a tonnage, and the integral into a content.",
        flag="--factor",
        positive=True,
    )
    factor_unit: str | None = parameter(
        None,
        label="Factor's unit",
        help="For a density: masses then come in its unit, whatever the coordinates are measured in.",
        flag="--factor-unit",
        kind="choice",
        choices=tuple(DENSITIES),
    )
    thickness: float | None = parameter(
        None,
        label="Thickness",
        help="Of the layer that a map stands for: in the unit of x and y, or in metres if they are degrees.",
        flag="--thickness",
        measured_in="thickness",
        positive=True,
    )
    base: str | None = parameter(
        None,
        label="Base",
        help="For a map of heights, give cut and fill against this level, raster or second survey.",
        flag="--base",
        kind="file",
        metavar="LEVEL|FILE",
    )
    length_unit: str | None = parameter(
        None,
        label="Coordinates in",
        help="The unit of x and y, where the file does not say it.",
        flag="--length-unit",
        kind="choice",
        choices=("m", "ft", "km", "cm", "mm"),
    )

    def __post_init__(self) -> None:
        if isinstance(self.base, Real):
            object.__setattr__(self, "base", repr(float(self.base)).removesuffix(".0"))
        super().__post_init__()

    @property
    def base_level(self) -> float | None:
        """None if there is no base, or it is a file."""
        return float(self.base) if self.base and is_level(self.base) else None


def is_level(base: str) -> bool:
    return re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", base) is not None
