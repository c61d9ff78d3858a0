"""Units that convert into each other, such as mg/L and µg/L."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

from .lengths import metres_in

_PREFIXES = {"k": 3, "": 0, "d": -1, "c": -2, "m": -3, "µ": -6, "n": -9, "p": -12}
#: By their spelling in lower case: what they measure, their power of ten, and how they are written.
_SIMPLE = {
    **{
        (prefix + symbol).lower(): (symbol, power, prefix + symbol)
        for symbol in ("g", "L", "m", "mol", "eq", "S", "Bq", "Ci")
        for prefix, power in _PREFIXES.items()
    },
    **dict.fromkeys(("meter", "meters", "metre", "metres"), ("m", 0, "m")),
    **dict.fromkeys(("liter", "litre"), ("L", 0, "L")),
    "mcg": ("g", -6, "µg"),
    "m3": ("L", 3, "m³"),
    "dm3": ("L", 0, "dm³"),
    **dict.fromkeys(("cm3", "cc"), ("L", -3, "cm³")),
    **dict.fromkeys(("t", "tonne"), ("g", 6, "t")),
    "m2": ("m²", 0, "m²"),
    "cm2": ("m²", -4, "cm²"),
    "ha": ("m²", 4, "ha"),
    "km2": ("m²", 6, "km²"),
}
_SHARES = {
    **dict.fromkeys(("%", "wt%", "pct", "percent"), -2),
    "‰": -3,
    **dict.fromkeys(("ppm", "ppmw", "gpt"), -6),
    **dict.fromkeys(("ppb", "ppbw"), -9),
}
_DEGREES = {"c": (1.0, 273.15), "f": (5 / 9, 459.67 * 5 / 9), "k": (1.0, 0.0)}
_PASCALS = {"Pa": 1.0, "hPa": 1e2, "mbar": 1e2, "kPa": 1e3, "dbar": 1e4, "bar": 1e5, "MPa": 1e6}
#: Other spellings: "mg L-1", "m^3", "wt. %", and the megagrams of foresters, which are no milligrams.
_RESPELLED = {
    r" ?/ ?| per ": "/",
    r"\^|\*\*": "",
    r"^(\w+)[ .·](\w+)[-−](?:1|([23]))\b": r"\1/\2\3",
    r"(?i)^wt\.? ?%": "wt%",
    r"^Mg/(?=ha|km)": "t/",
}


@dataclass(frozen=True)
class Unit:
    """A unit as what it measures and a power of ten, so that mg/L converts to µg/L."""

    #: Units convert into each other if this is the same.
    measures: str
    power_of_ten: int
    symbol: str


def parse_unit(text: str) -> Unit:
    """Read a unit. An unknown one converts to no other, and nor does "mg/L as N" to "mg/L"."""
    tidy = " ".join(unicodedata.normalize("NFKC", text).split())
    for spelling, usual in _RESPELLED.items():
        tidy = re.sub(spelling, usual, tidy)
    symbol, space, remark = tidy.partition(" ")
    symbol = re.sub(r"^[uμ]", "µ", symbol.lower())
    remark = space + remark
    if symbol in _SHARES:
        return Unit("g/g" + remark.lower(), _SHARES[symbol], symbol + remark)
    parts = symbol.split("/")
    # Alone, "ms" and "nm" could be other things than siemens and nanometres.
    is_known = all(part in _SIMPLE for part in parts) and (len(parts) == 2 or _is_length(parts))
    if not is_known:
        return Unit(tidy.casefold(), 0, text.strip())
    measures, powers, symbols = zip(*(_SIMPLE[part] for part in parts), strict=True)
    return Unit("/".join(measures) + remark.lower(), powers[0] - sum(powers[1:]), "/".join(symbols) + remark)


def _is_length(parts: list[str]) -> bool:
    return len(parts) == 1 and _SIMPLE[parts[0]][2] in ("km", "m", "cm", "mm")


def change_of_unit(own: str, unit: str) -> tuple[float, float] | None:
    """The factor and the shift from one unit to the other, if they measure the same."""
    (kind, size, zero), (new_kind, new_size, new_zero) = _measure(own), _measure(unit)
    return (size / new_size, (zero - new_zero) / new_size) if kind == new_kind else None


def _measure(unit: str) -> tuple[str, float, float]:
    """What it measures, its size, and where its zero lies."""
    if found := re.fullmatch(r"(?:°|deg(?:rees?)?[ _]?)?([cfk])(?:elsius|ahrenheit|elvin)?", unit.lower()):
        return "temperature", *_DEGREES[found[1]]
    if unit in _PASCALS:
        return "pressure", _PASCALS[unit], 0
    if metres := metres_in(unit):
        return "length", metres, 0
    known = parse_unit(unit)
    return known.measures, 10.0**known.power_of_ten, 0
