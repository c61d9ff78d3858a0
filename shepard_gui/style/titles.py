"""Columns' names as people write them over an axis or a colour bar. It needs no VTK."""

from __future__ import annotations

import re

from ..model.labels import Labels
from ..model.units.column_names import split_unit

_SPELLED_OUT = {"lon": "longitude", "long": "longitude", "lng": "longitude", "lat": "latitude"}
_SPELLED_OUT |= {"x": "longitude", "y": "latitude"}
#: In capitals these are still words; other names in capitals may be symbols, such as PFOA.
_WORDS = {"longitude", "latitude", "easting", "northing", "depth", "elevation", "height", "pressure"}
_WORDS |= {"temperature", "salinity", "intensity", "thickness", "value"}
#: Short names that their unit leaves no doubt about.
_BY_UNIT = {(name, unit): "temperature" for name in ("t", "temp") for unit in ("°C", "°F")}
_BY_UNIT |= {(name, unit): "pressure" for name in ("p", "pres") for unit in ("dbar", "hPa")}


def title_of(name: str, unit: str = "") -> str:
    """Word a column's name as a title: `cu_pct` gives "Cu (%)", while pH and x keep their case."""
    bare, own = split_unit(name)
    if re.search(r"[ _](of|per)$", bare):  # As in "10th of mm", where the unit is not the whole of it.
        bare, own, unit = name, "", ""
    bare = re.sub(r"[ _]in$", "", bare) if own else bare
    words = re.sub(r"(?<=[^\W_])_+(?=[^\W_])", " ", bare).strip()
    words = _BY_UNIT.get((words.lower(), unit or own), words.lower() if words.lower() in _WORDS else words)
    words = re.sub(r"(?<= where )t(?:emp)?(?= .* °[CF]$)", "temperature", words)
    first = words.split(" ")[0]
    if len(first) > 1 and first.islower() and first[0].isascii():
        words = words[0].upper() + words[1:]
    return f"{words} ({unit or own})" if unit or own else words


def value_title(labels: Labels) -> str:
    """Return the title of a colour bar: the value's name with its unit."""
    return title_of(labels.value, labels.value_unit)


def axis_title(labels: Labels, axis: int) -> str:
    """Return the title of x (0), y (1) or z (2), with longitude and latitude spelled out."""
    name, unit = labels.axes[axis], labels.axis_unit(axis)
    bare = split_unit(name)[0]
    if unit != "°" or axis == 2:
        return title_of(name, unit)
    # The ticks of degrees carry their own sign.
    return title_of(_SPELLED_OUT.get(bare.lower(), bare))
