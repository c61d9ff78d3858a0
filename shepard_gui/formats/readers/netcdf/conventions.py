"""What a variable's attributes say that it is (CF conventions, chapters 3 to 5)."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

import netCDF4
import numpy as np

from ....model.arrays import Array
from ..sidecars import as_wkt, unknown_crs
from .container import Variable
from .layout import Observations

_DEGREES = (re.compile(r"degrees?_?e(ast)?", re.I), re.compile(r"degrees?_?n(orth)?", re.I))
_PLAIN_NAMES = (("lon", "longitude"), ("lat", "latitude"))
_ROLES = ("sample_dimension", "instance_dimension", "grid_mapping_name", "crs_wkt", "spatial_ref")
_HEIGHTS = ("depth", "altitude", "height", "air_pressure", "sea_water_pressure")
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian", "julian")
_UNITS = {
    r"degrees?_?(east|north|true|e|n)?": "°",
    r"(deg(rees?)?[ _]?)(c|celsius)|celsius": "°C",
    r"(deg(rees?)?[ _]?)(f|fahrenheit)|fahrenheit": "°F",
    r"(deg(rees?)?[ _]?)k|kelvin": "K",
    r"met(er|re)s?": "m",
    r"kilomet(er|re)s?": "km",
    r"feet|foot|international_foot": "ft",
    r"us_survey_f(oo|ee)t": "ft",
    r"decibars?|10000(\.0)? pa": "dbar",
    r"percent": "%",
    r"1|1e-0?3|0\.001|none|n/a|unitless|dimensionless": "",
}


def data_among(variables: Iterable[Variable]) -> list[Variable]:
    """Without those that only describe the file's structure."""
    variables = list(variables)
    edges = {variable.text(name) for variable in variables for name in ("bounds", "climatology")}
    return [v for v in variables if v.name not in edges and not v.attributes.keys() & _ROLES]


def is_measured(variable: Variable) -> bool:
    roles = variable.attributes.keys() & {"flag_values", "flag_masks", "cf_role"}
    is_flag = roles or re.search(r"_(qc|flag)$", variable.name, re.I)
    return not (variable.is_text or is_flag or " since " in variable.text("units"))


def usual_among(measured: list[Variable]) -> str | None:
    """The only measurement, or the one that an Argo float is sent out for."""
    names = [variable.name for variable in measured]
    return names[0] if len(names) == 1 else "TEMP" if "TEMP" in names else None


def position_of(variables: dict[str, Variable], notes: list[str]) -> tuple[tuple[Variable, ...], str | None]:
    """x and y, or nothing if the file does not say, and their reference system."""
    listed = [variable for variable in data_among(variables.values()) if not variable.is_text]
    degrees = _pair(listed, _degrees_score)
    lengths = _pair([variable for variable in listed if variable not in degrees], _lengths_score)
    crs = _crs(variables, notes)
    if crs is None:
        return degrees or lengths, None
    import pyproj

    system = pyproj.CRS(crs)
    if system.is_geographic and not system.is_derived:
        return degrees or lengths, crs
    in_kilometres = any(unit_of(variable) == "km" for variable in lengths)
    if lengths and in_kilometres == (system.axis_info[0].unit_conversion_factor == 1000):
        return lengths, crs
    if not degrees:
        notes.append(unknown_crs("the file's grid mapping"))
    return degrees or lengths, None


def _pair(listed: list[Variable], score: Callable[[Variable, int], int]) -> tuple[Variable, ...]:
    named = {name for variable in listed for name in variable.text("coordinates").split()}
    pair = []
    for axis in (0, 1):
        found = [variable for variable in listed if score(variable, axis)]
        if not found:
            return ()
        # A glider has a position for each dive as well as one for each sample.
        pair.append(max(found, key=lambda v: (v.size, v.name in named, score(v, axis))))
    return tuple(pair)


def _degrees_score(variable: Variable, axis: int) -> int:
    standard = variable.text("standard_name") == _PLAIN_NAMES[axis][1]
    unit = _DEGREES[axis].fullmatch(variable.text("units")) is not None
    return 2 * standard + unit + (variable.name.lower() in _PLAIN_NAMES[axis])


def _lengths_score(variable: Variable, axis: int) -> int:
    letter = "xy"[axis]
    standard = variable.text("standard_name") == f"projection_{letter}_coordinate"
    return 2 * standard + 2 * (variable.text("axis").lower() == letter) + (variable.name.lower() == letter)


def _crs(variables: dict[str, Variable], notes: list[str]) -> str | None:
    names = [variable.text("grid_mapping").partition(":")[0] for variable in variables.values()]
    mappings = [variables[name] for name in names if name in variables]
    mappings += [variable for variable in variables.values() if variable.attributes.keys() & _ROLES[2:]]
    if not mappings:
        return None
    import pyproj

    mapping, where = mappings[0], "the file's grid mapping"
    code = re.fullmatch(r"(?:EPSG:)?(\d+)", mapping.text("epsg_code"), re.I)
    if stated := mapping.text("crs_wkt") or mapping.text("spatial_ref") or (code and f"EPSG:{code[1]}"):
        return as_wkt(stated, where, notes)
    try:
        return as_wkt(pyproj.CRS.from_cf(mapping.attributes).to_wkt(), where, notes)
    except (pyproj.exceptions.CRSError, LookupError, ValueError, TypeError):
        notes.append(unknown_crs(where))
        return None


def vertical_among(
    listed: list[Variable], position: tuple[Variable, ...], layout: Observations
) -> Variable | None:
    """The height or depth of the samples. That of a station, or of the sea floor, is an attribute."""

    def score(variable: Variable) -> int:
        stated = variable.text("axis").upper() == "Z"
        return (
            4 * stated
            + 2 * ("positive" in variable.attributes)
            + (variable.text("standard_name") in _HEIGHTS)
        )

    def is_of_samples(variable: Variable) -> bool:
        of_stations = {name for coordinate in position for name in coordinate.dimensions}
        if not of_stations.issuperset(variable.dimensions):
            # A station's air pressure over time is a measurement.
            return score(variable) > 1 or variable.text("standard_name") != "air_pressure"
        return score(variable) > 1 and layout.is_own(variable) and len(layout.dimensions) == 1

    found = [v for v in listed if score(v) and not v.is_text and v not in position and is_of_samples(v)]
    # Without anything else that was measured, it is the value, as in a survey of the sea floor.
    others = [v for v in listed if is_measured(v) and layout.is_own(v) and v not in position]
    varying = [v for v in found if np.fmin.reduce(v.cells, None) < np.fmax.reduce(v.cells, None)]
    return max((v for v in varying if set(others) - {v}), key=score, default=None)


def points_down(vertical: Variable) -> bool:
    if stated := vertical.text("positive"):
        return stated.lower() == "down"
    names = f"{vertical.text('standard_name')} {vertical.name}".lower()
    return "depth" in names or "pres" in names or unit_of(vertical).lower().endswith(("pa", "bar"))


def unit_of(variable: Variable) -> str:
    if variable.text("standard_name") in ("longitude", "latitude"):
        return "°"
    unit = " ".join(variable.text("units").split())
    return next((short for long, short in _UNITS.items() if re.fullmatch(long, unit, re.I)), unit)


def dates_of(variable: Variable, cells: Array) -> Array | None:
    """As datetime64. None unless they are dates of a real calendar, and so stay numbers."""
    units, calendar = variable.text("units"), variable.text("calendar").lower() or "standard"
    if variable.is_text or " since " not in units or calendar not in _REAL_CALENDARS:
        return None
    try:
        zero, one = np.asarray(netCDF4.num2date([0, 1], units, calendar))
        start = netCDF4.date2num(zero.change_calendar("standard"), "seconds since 1970-01-01", "standard")
    except (ValueError, OverflowError):
        return None
    distinct, index = np.unique(cells, return_inverse=True)
    seconds = start + distinct * (one - zero).total_seconds()
    known = (seconds > -6.2e10) & (seconds < 2.5e11)
    # Days since 1950 do not come out even, but a fast instrument needs its fractions.
    unit, steps = ("ms", 1000) if (np.diff(seconds[known]) < 0.5).any() else ("s", 1)
    dates = np.full(len(distinct), "NaT", f"datetime64[{unit}]")
    dates[known] = np.rint(steps * seconds[known]).astype(np.int64)
    return dates[index]
