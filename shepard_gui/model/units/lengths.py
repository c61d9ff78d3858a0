"""Units of length."""

from __future__ import annotations

_METRES = {
    **dict.fromkeys(("m", "metre", "meter", "masl", "mbsl", "mbgl", "m asl", "m bgl"), 1.0),
    **dict.fromkeys(("km", "kilometre", "kilometer"), 1000.0),
    **dict.fromkeys(("cm", "centimetre", "centimeter"), 0.01),
    **dict.fromkeys(("mm", "millimetre", "millimeter"), 0.001),
    **dict.fromkeys(("ft", "foot", "feet"), 0.3048),
    **dict.fromkeys(("yd", "yard"), 0.9144),
    **dict.fromkeys(("mi", "mile"), 1609.344),
    "fathom": 1.8288,
}


def metres_in(unit: str) -> float | None:
    """Return the length of a unit such as "ft" in metres; None if it is no known unit of length."""
    unit = unit.strip().lower()
    return _METRES.get(unit) or (_METRES.get(unit.removesuffix("s")) if len(unit) > 4 else None)
