"""The unit that a column's name carries."""

from __future__ import annotations

import re

_IN_BRACKETS = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]{1,36})[)\]]\s*")
#: How names spell units after an underscore or a space. A lone letter that is seldom a unit is left out.
_ENDINGS = {
    **{unit: unit for unit in ("m", "km", "cm", "mm", "ft", "ppm", "ppb", "dbar", "psu", "%")},
    **{unit.lower(): unit for unit in ("hPa", "kPa", "MPa", "mGal", "nT", "mV")},
    **dict.fromkeys(("pct", "percent"), "%"),
    **dict.fromkeys(("degc", "deg_c", "celsius"), "°C"),
    **dict.fromkeys(("degf", "deg_f"), "°F"),
    **dict.fromkeys(("mg_l", "mgl", "mg_per_l"), "mg/L"),
    **dict.fromkeys(("ug_l", "ugl", "ug_per_l"), "µg/L"),
    **dict.fromkeys(("g_t", "gpt"), "g/t"),
    **dict.fromkeys(("ug_m3", "ugm3"), "µg/m³"),
    "deg": "°",
    **dict.fromkeys(("mg_kg", "mgkg", "mg_per_kg"), "mg/kg"),
    **dict.fromkeys(("ug_kg", "ugkg", "ug_per_kg"), "µg/kg"),
    **dict.fromkeys(("ng_l", "ng_per_l"), "ng/L"),
    "mg_m3": "mg/m³",
    "ml_l": "mL/L",
    "umol_kg": "µmol/kg",
    "m_s": "m/s",
    "cm_s": "cm/s",
    "knots": "knots",
    "feet": "ft",
}
_SPELLED_OUT = {"celsius": "°C", "degree_celsius": "°C", "hectopascal": "hPa"}
_TEMPERATURE = re.compile(
    r"((?:.*[_ ])?(?:t|temp|temperature|tmax|tmin|tavg|sst)(?:[_ ].*)?)_([cf])", re.IGNORECASE
)
_ENDING = re.compile(rf"(.*?\S)[_ ]({'|'.join(map(re.escape, _ENDINGS))})", re.IGNORECASE)


def split_unit(name: str) -> tuple[str, str]:
    """Split a column's name from its unit: `Cu (%)` and `Cu_pct` give ("Cu", "%"), `Cu` ("Cu", "")."""
    if match := _IN_BRACKETS.fullmatch(name):
        # As in air_temperature[unit="Celsius"].
        unit = re.sub(r'^units?\s*[=:]\s*"?|"$', "", match[2].strip())
        return match[1].rstrip("_"), _SPELLED_OUT.get(unit.lower(), unit)
    if match := _ENDING.fullmatch(name):
        return match[1], _ENDINGS[match[2].lower()]
    if match := _TEMPERATURE.fullmatch(name):
        return match[1], f"°{match[2].upper()}"
    return name, ""
