"""The settings that say which field a volume holds, and how the values are transformed for the fit."""

from __future__ import annotations

import os
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from ..model.arrays import Floats
from ..model.errors import ParameterError
from ..model.labels import Labels
from ..model.notes import Note, Setting
from ..model.parameters import Settings, parameter
from .kinds.base import FieldKind
from .kinds.registry import KINDS, WITH_REALISATIONS

#: The settings that only some kinds of field take, and the first kind that takes each.
KIND_SETTINGS = {name: kind.name for kind in reversed(KINDS.values()) for name in kind.own_settings}
_SUMMARIES = [kind.summary for kind in KINDS.values()]


@dataclass(frozen=True, kw_only=True)
class Quantity(Settings):
    """`kinds/` makes the field that it names, and `transforms/` acts on its other settings."""

    field: str = parameter(
        "value",
        label="Field",
        help=f"{', '.join(_SUMMARIES[:-1])}, or {_SUMMARIES[-1]}.",
        flag="--field",
        kind="choice",
        choices=tuple(KINDS),
    )
    threshold: float | None = parameter(
        None,
        label="Threshold",
        help="The value that the fields exceedance (from 0 to 1), depth-of and thickness ask about.",
        flag="--threshold",
        measured_in="value",
    )
    realisations: int | None = parameter(
        None,
        label="Realisations",
        help="Simulate so many: for the interval of an amount, and for the fields exceedance and quantile,"
        " which takes 100 by default.",
        flag="--realisations",
        kind="whole",
        at_least=2,
        at_most=10_000,
    )
    realisation: int = parameter(
        1,
        label="Realisation",
        help="Which one the field realisation is, counted from 1.",
        flag="--realisation",
        kind="whole",
        at_least=1,
        span=(1, 100),
    )
    quantile: float = parameter(
        0.5,
        label="Quantile",
        help="The field quantile is the value that this share of the realisations stays below.",
        flag="--quantile",
        at_least=0,
        at_most=1,
    )
    seed: int = parameter(
        0, label="Seed", help="Another gives other realisations.", flag="--seed", kind="whole", at_least=0
    )
    log: bool = parameter(
        False,
        label="Log transform",
        help="Interpolate the logarithms and transform back, which suits skewed positive values.",
        flag="--log",
        kind="switch",
    )
    at_least: float | None = parameter(
        None,
        label="At least",
        help="Raise lower estimates to this, such as 0 for rain.",
        flag="--at-least",
        measured_in="value",
    )
    at_most: float | None = parameter(
        None,
        label="At most",
        help="Cap higher estimates at this, such as 100 for a share.",
        flag="--at-most",
        measured_in="value",
    )
    period: float | None = parameter(
        None,
        label="Period",
        help="The values wrap around after this much: 360 for directions, 180 for strikes, 24 for hours.",
        flag="--period",
        measured_in="value",
        positive=True,
    )
    covariate: str | None = parameter(
        None,
        label="Covariate",
        help="A column that the value follows, as temperature follows elevation: the external drift.",
        flag="--covariate",
        kind="text",
        metavar="COL",
    )
    covariate_grid: str | None = parameter(
        None,
        label="Covariate grid",
        help="The covariate as a GeoTIFF or ASCII grid; without a column, the points take it from there too.",
        flag="--covariate-grid",
        kind="file",
        metavar="FILE",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.at_least is not None and self.at_most is not None and self.at_least > self.at_most:
            lower, upper = Setting("at_least", self.at_least), Setting("at_most", self.at_most)
            raise ParameterError(
                Note("bounds-crossed", "{lower} is above {upper}.", lower=lower, upper=upper)
            )
        for name in ("field", "log", "at_least", "at_most", "covariate", "covariate_grid"):
            if self.period is not None and (value := getattr(self, name)) != getattr(Quantity, name):
                text = "Values that wrap around{period:aside} cannot take {other}."
                other = Setting(name, value if name == "field" else None)
                raise ParameterError(Note("not-with-period", text, period=Setting("period"), other=other))

    @property
    def kind(self) -> FieldKind:
        """The kind that `field` names, with the settings that it takes."""
        kind = (WITH_REALISATIONS if self.realisations else KINDS)[self.field]
        return kind(**{each.name: getattr(self, each.name) for each in fields(kind)})

    @property
    def covariate_name(self) -> str | None:
        """The points' column with the covariate. One that is taken from the raster has the file's name."""
        return self.covariate or (self.covariate_grid and os.path.basename(self.covariate_grid))

    @property
    def estimate(self) -> Self:
        """The value itself, whichever field is shown: what scores depend on."""
        return replace(
            self, field=Quantity.field, **{name: getattr(Quantity, name) for name in KIND_SETTINGS}
        )

    @property
    def transform(self) -> Self:
        """What is done to the values before a method sees them: what its fitted parameters depend on."""
        return replace(self.estimate, at_least=None, at_most=None)

    @property
    def fitted(self) -> Self:
        """All that a fit depends on: a gradient and a true error are derived from the value's fit."""
        return self if self.kind.needs_variance else self.estimate

    def for_other_values(self, before: Quantity) -> Self:
        """Without what was chosen for the former values; whatever differs from `before` stays."""
        names = ("threshold", "log", "at_least", "at_most", "period")
        stale = {name: getattr(PLAIN, name) for name in names if getattr(self, name) == getattr(before, name)}
        if self.field == before.field and not stale.keys().isdisjoint(self.kind.own_settings):
            stale["field"] = PLAIN.field
        return replace(self, **stale)

    def bounded(self, values: Floats) -> Floats:
        """Numbers in the values' own unit, held within the limits."""
        if self.at_least is None and self.at_most is None:
            return values
        return np.clip(values, self.at_least, self.at_most)

    def labels(self, labels: Labels) -> Labels:
        """The volume's labels, given the points'."""
        return replace(self.kind.labels(labels), period=self.period)

    def name_of_modelled(self, value: str) -> str:
        """What to call the values that the method is fitted to."""
        if self.period is not None:
            return f"the main component of {value}"
        return "the residuals of " * bool(self.covariate_name) + "ln " * self.log + value

    def unit_of_variance(self, unit: str) -> str:
        """That of a nugget or a sill, for values in `unit`. A direction's components have none."""
        if self.period is not None:
            return ""
        base = "ln " * self.log + (unit or "value")
        return f"{base}²" if base.isalpha() else f"({base})²"


#: The values as they are.
PLAIN = Quantity()
