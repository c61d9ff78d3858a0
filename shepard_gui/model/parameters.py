"""Dataclass fields that describe themselves, so that flags, forms and the tuner can be derived from them."""

from __future__ import annotations

import dataclasses
import math
import numbers
import os
from dataclasses import dataclass
from typing import Any, Literal

from ..text.times import Duration
from .border import Border
from .errors import ParameterError
from .notes import Note, Setting, keyword_of

Kind = Literal["number", "whole", "switch", "choice", "text", "file", "numbers", "polygon"]
#: What a number is measured in. `project/conversion.py` takes each through a change of unit or of system.
Measure = Literal[
    "plain",
    "value",  # As the points have it.
    "shown",  # As the volume has it, which may be a variance or a gradient of the value.
    "variance",  # Of what the method is fitted to, which may be the value's logarithm.
    "variance per distance",
    "distance",  # As methods measure it: in the unit of y.
    "squared distance",
    "cubed distance",
    "per distance",
    "length",  # On the ground: in km where x and y are degrees.
    "thickness",  # The same, but in metres where they are degrees.
    "x",
    "y",
    "z",
    "x weight",  # The factors of an anisotropy, beside that of y.
    "z weight",
    "bearing",
    "tilt",
    "time",
]

UNCHANGED = object()


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """What a user is told about one setting. A value of None means "automatic" or "not used"."""

    label: str
    #: One sentence: the tooltip and the flag's help.
    help: str
    flag: str
    kind: Kind = "number"
    choices: tuple[str, ...] = ()
    #: How many values the kind "numbers" holds.
    count: int = 3
    positive: bool = False
    at_least: float | None = None
    at_most: float | None = None
    #: The useful range, for sliders and the tuner. With `length`, in diagonals of the data's box.
    span: tuple[float, float] | None = None
    #: 1 for a distance, -1 for an inverse distance.
    length: int = 0
    #: Of all its numbers, or of each in turn, also where they stand in a text. `length` implies it.
    measured_in: Measure | tuple[Measure, ...] | None = None
    logarithmic: bool = False
    advanced: bool = False
    #: Keeps the tuner off a choice or a logarithmic span that is a matter of taste, not of accuracy.
    fixed: bool = False
    metavar: str | None = None
    #: The value is a tuple, and the flag may be given again for each entry.
    repeated: bool = False
    #: What may stand in place of a number or a file, such as "auto".
    words: tuple[str, ...] = ()
    #: What a project of format version 1 gets, where the default would change its result.
    version_1: Any = UNCHANGED
    #: The same for version 2, and for version 1 unless that has its own.
    version_2: Any = UNCHANGED

    @property
    def keyword(self) -> str:
        return keyword_of(self.flag)

    @property
    def measures(self) -> tuple[Measure, ...]:
        """What its numbers are measured in; the last holds for any further ones."""
        by_length: dict[int, Measure] = {1: "distance", -1: "per distance"}
        declared = self.measured_in or by_length.get(self.length, "plain")
        return declared if isinstance(declared, tuple) else (declared,)

    def each_of(self, value: Any) -> tuple[Any, ...]:
        return tuple(value) if self.repeated and isinstance(value, tuple | list) else (value,)

    @property
    def tuned(self) -> bool:
        return bool(self.choices or (self.span and self.logarithmic)) and not (self.fixed or self.advanced)

    def useful_range(self, diagonal: float) -> tuple[float, float] | None:
        if self.span is None:
            return None
        return self.span[0] * diagonal**self.length, self.span[1] * diagonal**self.length

    def checked(self, value: Any) -> Any:
        """The value in its plain, hashable form, or an error that names the setting."""
        return tuple(map(self._checked, self.each_of(value))) if self.repeated else self._checked(value)

    def _checked(self, value: Any) -> Any:
        if isinstance(value, str) and value in self.words:
            return value
        if self.kind == "file":
            self._require(isinstance(value, str | os.PathLike), "a file's name", value)
            return os.fspath(value)
        if self.kind == "choice":
            self._require(value in self.choices, f"one of {', '.join(self.choices)}", value)
            return value
        if self.kind == "switch":
            self._require(value in (True, False), "true or false", value)
            return bool(value)
        if self.kind == "text":
            return str(value)
        if self.kind == "numbers":
            self._require(_has_length(value, self.count), f"{self.count} numbers", value)
            return tuple(self._number(part) for part in value)
        if self.kind == "polygon":
            if isinstance(value, Border):
                return value
            valid = hasattr(value, "__len__") and len(value) >= 3 and all(_has_length(v, 2) for v in value)
            self._require(valid, "at least three (x, y) vertices", "this")
            return tuple((self._number(x), self._number(y)) for x, y in value)
        return self._number(value)

    def _number(self, value: Any) -> float:
        self._require(isinstance(value, numbers.Real) and math.isfinite(value), "a finite number", value)
        self._require(not self.positive or value > 0, "positive", value)
        self._require(self.at_least is None or value >= self.at_least, f"at least {self.at_least}", value)
        self._require(self.at_most is None or value <= self.at_most, f"at most {self.at_most}", value)
        if self.kind == "whole":
            self._require(value == int(value), "a whole number", value)
            return int(value)
        return value if isinstance(value, Duration) else float(value)

    def _require(self, holds: bool, expectation: str, value: Any) -> None:
        if not holds:
            text = "{label}{option:aside} must be {expectation}, not {value}."
            value = f"{value:.12g}" if isinstance(value, float) else value
            facts = {"label": self.label, "expectation": expectation, "value": value}
            raise ParameterError(Note("invalid-setting", text, option=Setting(self.keyword), **facts))


def _has_length(value: Any, length: int) -> bool:
    return hasattr(value, "__len__") and len(value) == length


def parameter(default: Any, *, kw_only: Any = dataclasses.MISSING, **description: Any) -> Any:
    """A dataclass field; the keywords are those of `Parameter`."""
    metadata = {"parameter": Parameter(**description)}
    return dataclasses.field(default=default, kw_only=kw_only, metadata=metadata)


def parameters_of(settings: Any) -> dict[str, Parameter]:
    """The described fields of a dataclass or its instance by name, the positional ones first."""
    fields = sorted(dataclasses.fields(settings), key=lambda field: bool(field.kw_only))
    return {field.name: field.metadata["parameter"] for field in fields if "parameter" in field.metadata}


@dataclass(frozen=True)
class Settings:
    """A frozen dataclass whose described fields are checked when it is made."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if "parameter" in field.metadata and not (value is None and field.default is None):
                object.__setattr__(self, field.name, field.metadata["parameter"].checked(value))

    def measures_of(self, name: str) -> tuple[Measure, ...]:
        """What a parameter's numbers are measured in. Override where the other parameters decide that."""
        return parameters_of(self)[name].measures
