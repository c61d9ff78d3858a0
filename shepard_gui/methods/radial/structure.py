"""One of the structures whose sum is a nested variogram, and how it is written."""

from __future__ import annotations

import math
from typing import NamedTuple

from ...model.arrays import Triple
from ...model.errors import ParameterError
from ...model.notes import Note, Setting

SHAPES = ("spherical", "exponential", "gaussian")


class Structure(NamedTuple):
    shape: str
    sill: float
    range: float
    #: Factors on the distances along x, y and z; None for those of the method.
    scale: Triple | None = None

    @classmethod
    def parse(cls, text: str) -> Structure:
        """From "SHAPE SILL RANGE [SX SY SZ]"; anything else raises `ParameterError`."""
        shape, *words = text.lower().split() or [""]
        try:
            numbers = [float(word) for word in words]
        except ValueError:
            numbers = []
        if shape not in SHAPES:
            expectation = f"begin with {', '.join(SHAPES[:-1])} or {SHAPES[-1]}"
        elif len(numbers) not in (2, 5):
            expectation = 'have a sill, a range and perhaps three factors, as in "spherical 0.2 300 1 1 4"'
        elif not all(0 < number < math.inf for number in numbers):
            expectation = "have finite, positive numbers"
        else:
            sill, reach, *scale = numbers
            return cls(shape, sill, reach, (scale[0], scale[1], scale[2]) if scale else None)
        template = "A structure{option:aside} must {expectation}; {text!r} does not."
        facts = {"option": Setting("structure"), "expectation": expectation, "text": text}
        raise ParameterError(Note("invalid-structure", template, **facts))

    def __str__(self) -> str:
        """With every digit, so that `parse` gives it back."""
        numbers = (self.sill, self.range, *(self.scale or ()))
        return " ".join([self.shape, *(repr(float(number)).removesuffix(".0") for number in numbers)])
