"""Units of length."""

from __future__ import annotations

import re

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
_WITH_DATUM = re.compile(r"(?:us )?(m|ft|feet)(?:[ _](?!per)[a-z][a-z. ]+\d*|a?[oh]d|nap|a?msl|nh?n)?")


def unit_of_height(stated: str) -> str:
    """The unit of length in one such as "ft amsl" or "mAOD", which also names a datum; else empty."""
    if metres_in(stated):
        return stated
    found = _WITH_DATUM.fullmatch(stated.lower())
    return found[1] if found else ""


def metres_in(unit: str) -> float | None:
    """Return the length of a unit such as "ft" in metres; None if it is no known unit of length."""
    unit = unit.strip().lower()
    return _METRES.get(unit) or (_METRES.get(unit.removesuffix("s")) if len(unit) > 4 else None)
