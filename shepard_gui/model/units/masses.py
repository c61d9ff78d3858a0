"""Grades, concentrations and loads, as kilograms of the substance."""

from __future__ import annotations

import re

from .conversion import parse_unit

#: What `parse_unit` says that they measure, and what its plain unit comes to in kilograms.
_MEASURES = {"kg": ("g/g", 1.0), "m3": ("g/L", 1.0), "m2": ("g/m²", 1e-3)}
#: A troy ounce in a short ton, as assays in North America give it.
_OUNCE_PER_TON = 0.0311034768 / 907.18474
_NOT_BY_MASS = re.compile(r"\b(v|vol\w*|sat\w*|mol\w*)\b|-\d|/(?!w)")


def kilograms_per(unit: str, whole: str) -> float | None:
    """The kilograms in one "kg", "m3" or "m2" that a value of 1 stands for; None for other units."""
    parsed = parse_unit(unit)
    measures, _, remark = parsed.measures.partition(" ")
    if whole == "kg" and measures in ("oz/t", "oz/ton", "oz/st", "opt"):
        return _OUNCE_PER_TON
    wanted, kilograms = _MEASURES[whole]
    if measures != wanted or _NOT_BY_MASS.search(remark):
        return None
    return kilograms * 10.0**parsed.power_of_ten
