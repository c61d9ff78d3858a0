"""What a variable's attributes say that it is (CF conventions, chapters 3 to 5)."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any

import cftime
import numpy as np

from ....model.arrays import Array
from ....model.notes import Note
from ....model.units.lengths import metres_in
from ..sidecars import as_wkt, unknown_crs
from .container import Variable
from .layout import Observations

_DEGREES = (re.compile(r"degrees?_?e(ast)?", re.I), re.compile(r"degrees?_?n(orth)?", re.I))
_PLAIN_NAMES = (("lon", "longitude"), ("lat", "latitude"))
_ROLES = ("sample_dimension", "instance_dimension", "grid_mapping_name", "crs_wkt", "spatial_ref")
_HEIGHTS = ("depth", "altitude", "height", "air_pressure", "sea_water_pressure")
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian", "julian")
_PRESSURES = ("pa", "hpa", "kpa", "mb", "bar", "dbar", "atm")
_LENGTH_NAMES = {1.0: "metre", 1000.0: "kilometre", 0.3048: "foot", 1200 / 3937: "US survey foot"}
_RADIANS = {"rad": 1, "radian": 1, "radians": 1, "microradian": 1e-6, "microradians": 1e-6, "urad": 1e-6}
#: In metres. No projection's false origin is farther out, so one that would be is not in the axes' unit.
FARTHEST_ORIGIN = 6.5e7
DAY = 86_400
#: The start of the year 1, where many models begin, in seconds since 1970.
FIRST_SECOND = -719_162 * DAY
_UNITS = {
    r"degrees?_?(east|north|true|e|n)?": "°",
    r"(deg(rees?)?[ _]?)(c|celsius)|celsius": "°C",
    r"(deg(rees?)?[ _]?)(f|fahrenheit)|fahrenheit": "°F",
    r"(deg(rees?)?[ _]?)k|kelvin": "K",
    r"met(er|re)s?": "m",
    r"kilomet(er|re)s?": "km",
    r"feet|foot|international_foot": "ft",
    r"us[ _]survey[ _]f(oo|ee)t|us-ft|ftus": "ft",
    r"decibars?|10000(\.0)? pa": "dbar",
    r"millibars?|mbar|hectopascals?": "hPa",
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


def usual_among(measured: list[Variable]) -> Variable | None:
    """The only measurement, or the one that an Argo float is sent out for."""
    return measured[0] if len(measured) == 1 else next((v for v in measured if v.name == "TEMP"), None)


def position_of(variables: dict[str, Variable], notes: list[str]) -> tuple[tuple[Variable, ...], str | None]:
    """x and y, or nothing if the file does not say, and their reference system."""
    listed = [variable for variable in data_among(variables.values()) if not variable.is_text]
    degrees = _pair(listed, _degrees_score)
    lengths = _pair([variable for variable in listed if variable not in degrees], _lengths_score)
    if (mapping := _grid_mapping(variables)) is None or (crs := _crs(mapping, lengths, notes)) is None:
        return degrees or lengths, None
    import pyproj

    system = pyproj.CRS(crs)
    if system.is_geographic and not system.is_derived:
        return degrees or lengths, crs
    if lengths and (system.is_geographic or (crs := _in_unit_of(lengths, system))):
        return lengths, crs
    if not degrees:
        notes.append(unknown_crs("the file's grid mapping"))
    return degrees or lengths, None


def _metres_in_unit(axis: Variable) -> float | None:
    """Of units like km, US_survey_foot and "100 km"; None for any other."""
    number, _, unit = axis.text("units").partition(" ")
    if not re.fullmatch(r"\d+\.?\d*(e[-+]?\d+)?", number):
        number, unit = "1", axis.text("units")
    metres = 1200 / 3937 if re.search("survey|us-ft|ftus", unit, re.I) else metres_in(_shortened(unit))
    return metres and float(number) * metres


def _in_unit_of(axes: tuple[Variable, ...], system: Any) -> str | None:
    """The projected system as WKT, with the unit of x and y. None if that is no length."""
    own = system.axis_info[0].unit_conversion_factor
    if not axes[0].text("units"):
        return str(system.to_wkt())
    if radians := _RADIANS.get(axes[0].text("units").lower()):
        # A geostationary satellite's scanning angles, which PROJ wants multiplied by its height.
        height = system.to_cf().get("perspective_point_height", 0)
        sizes, wanted = [radians * float(height)] * 2, own
    else:
        sizes = [_metres_in_unit(axis) or 0 for axis in axes]
        # Files say "ft" for either foot, and the system knows which.
        sizes = [own if abs(size / own - 1) < 1e-5 else size for size in sizes]
        wanted = sizes[0] if sizes[0] in _LENGTH_NAMES else own
    if not all(sizes):
        return None
    for axis, size in zip(axes, sizes, strict=True):
        if size != wanted:
            axis.cells = axis.cells * (size / wanted)
            axis.attributes["units"] = _LENGTH_NAMES.get(wanted, "")
    if wanted == own:
        return str(system.to_wkt())
    whole = system.to_2d().to_json_dict()
    projected = whole.get("source_crs", whole)
    projected.pop("id", None)
    projected["name"] += f" in {_shortened(_LENGTH_NAMES[wanted])}"
    for described in projected["coordinate_system"]["axis"]:
        described["unit"] = {"type": "LinearUnit", "name": _LENGTH_NAMES[wanted], "conversion_factor": wanted}
    return str(type(system).from_json_dict(whole).to_wkt())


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
    names = f"projection_{letter}_(angular_)?coordinate|grid_{_PLAIN_NAMES[axis][1]}"
    standard = re.fullmatch(names, variable.text("standard_name")) is not None
    return 2 * standard + 2 * (variable.text("axis").lower() == letter) + (variable.name.lower() == letter)


def _grid_mapping(variables: dict[str, Variable]) -> Variable | None:
    names = [variable.text("grid_mapping").partition(":")[0] for variable in variables.values()]
    mappings = [variables[name] for name in names if name in variables]
    mappings += [variable for variable in variables.values() if variable.attributes.keys() & _ROLES[2:]]
    return mappings[0] if mappings else None


def _crs(mapping: Variable, axes: tuple[Variable, ...], notes: list[str]) -> str | None:
    import pyproj

    where, metres = "the file's grid mapping", (_metres_in_unit(axes[0]) if axes else None) or 1
    code = re.fullmatch(r"(?:EPSG:)?(\d+)", mapping.text("epsg_code"), re.I)
    if stated := mapping.text("crs_wkt") or mapping.text("spatial_ref") or (code and f"EPSG:{code[1]}"):
        return as_wkt(stated, where, notes)
    try:
        # CF gives the false origin in the axes' unit, and pyproj takes it in metres.
        origin = {
            key: metres * float(at) for key, at in mapping.attributes.items() if key.startswith("false_")
        }
        origin = origin if all(abs(at) < FARTHEST_ORIGIN for at in origin.values()) else {}
        system = pyproj.CRS.from_cf(mapping.attributes | origin).to_json_dict()
        if (named := system.get("source_crs", system))["name"] == "undefined":
            named["name"] = mapping.text("grid_mapping_name").replace("_", " ")
        return as_wkt(pyproj.CRS(system).to_wkt(), where, notes)
    except (pyproj.exceptions.CRSError, LookupError, ValueError, TypeError):
        notes.append(unknown_crs(where))
        return None


def vertical_among(
    listed: list[Variable], position: tuple[Variable, ...], layout: Observations
) -> Variable | None:
    """The height or depth of the samples. That of a station, or of the sea floor, is an attribute."""

    def score(variable: Variable) -> int:
        stated = variable.text("axis").upper() == "Z"
        # The unit of a dimension's own variable is enough to say that it counts levels.
        unit, is_dimension = unit_of(variable).lower(), variable.dimensions == (variable.name,)
        has_levels = is_dimension and (unit in _PRESSURES or bool(position and metres_in(unit)))
        return (
            4 * stated
            + 2 * ("positive" in variable.attributes or has_levels)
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
    return "depth" in names or "pres" in names or unit_of(vertical).lower() in _PRESSURES


def unit_of(variable: Variable) -> str:
    if variable.text("standard_name") in ("longitude", "latitude"):
        return "°"
    unit = " ".join(variable.text("units").split())
    # With its origin, a model's time that could not be decoded would be taken for real dates.
    return _shortened(unit if _calendar_of(variable) in _REAL_CALENDARS else unit.partition(" since ")[0])


def _shortened(unit: str) -> str:
    return next((short for long, short in _UNITS.items() if re.fullmatch(long, unit, re.I)), unit)


def _calendar_of(variable: Variable) -> str:
    return variable.text("calendar").lower() or "standard"


def dates_of(variable: Variable, cells: Array, notes: list[str]) -> Array | None:
    """The cells as datetime64, in the variable's own calendar. None if they are no dates."""
    units, calendar = variable.text("units"), _calendar_of(variable)
    if variable.is_text or " since " not in units:
        return None
    distinct, index = np.unique(cells, return_inverse=True)
    seconds, finite = np.full(len(distinct), np.nan), np.isfinite(distinct)
    try:
        if calendar in _REAL_CALENDARS:
            zero, one = cftime.num2date([0, 1], units, calendar)
            start = cftime.date2num(zero.change_calendar("standard"), "seconds since 1970-01-01", "standard")
            seconds = start + distinct * (one - zero).total_seconds()
        else:
            seconds[finite] = _model_seconds(cftime.num2date(distinct[finite], units, calendar), notes)
    except (ValueError, OverflowError):
        return None
    known = (seconds >= FIRST_SECOND) & (seconds < 2.5e11)
    if finite.any() and not known.any():
        return None
    # Days since 1950 do not come out even, but a fast instrument needs its fractions.
    unit, steps = ("ms", 1000) if (np.diff(seconds[known]) < 0.5).any() else ("s", 1)
    dates = np.full(len(distinct), "NaT", f"datetime64[{unit}]")
    dates[known] = np.rint(steps * seconds[known]).astype(np.int64)
    return dates[index]


def _model_seconds(dates: Array, notes: list[str]) -> Array:
    """Since 1970, of the real dates that are written like a model's."""
    parts = [
        (
            d.year,
            d.month,
            d.day,
            d.daysinmonth,
            3600 * d.hour + 60 * d.minute + d.second + d.microsecond / 1e6,
        )
        for d in dates
    ]
    year, month, day, model_days, clock = np.reshape(parts, (-1, 5)).T
    months = (12 * (year - 1970) + month - 1).astype(np.int64).astype("datetime64[M]")
    first, following = (each.astype("datetime64[D]").astype(np.int64) for each in (months, months + 1))
    days, last = day - 1 + clock / DAY, following - first - 1
    if (days >= last + 1).any():
        # They keep their order, and stay in their month.
        days = np.minimum(days, last + (days - last) / np.maximum(model_days - last, 1))
        text = "The calendar {calendar} has days that a real February lacks; they share its last day."
        notes.append(Note("model-calendar", text, calendar=dates[0].calendar))
    return np.asarray(DAY * (first + days))
