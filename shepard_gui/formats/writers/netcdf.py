"""CF NetCDF in the 64-bit-offset layout, streamed; SciPy's writer holds it all in memory."""

from __future__ import annotations

import re
import struct
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.crs import crs_of
from ...model.labels import Labels
from ...model.names import distinct
from ...model.space import Space
from .export import Export
from .safe_text import one_line

CHAR, FLOAT, DOUBLE = 2, 5, 6
DIMENSIONS, VARIABLES, ATTRIBUTES = 10, 11, 12

Attributes = dict[str, Any]


@dataclass(frozen=True)
class _Variable:
    name: str
    dimensions: tuple[int, ...]
    attributes: Attributes
    type: int
    size: int


def write(export: Export) -> None:
    grid, labels = export.volume.grid, export.volume.labels
    # A map has no third dimension, unless that says at which height or time it was cut.
    flat = grid.lower[2] == grid.upper[2] == 0 and grid.resolution[2] == 1 and labels.third_axis == "space"
    axes = (1, 0) if flat else (2, 1, 0)
    variables = []
    for dimension, axis in enumerate(axes):
        name, attributes = _coordinate(Space.of(grid, labels), axis)
        variables.append(_Variable(name, (dimension,), attributes, DOUBLE, 8 * grid.resolution[axis]))
    attributes = {"long_name": one_line(labels.value), "_FillValue": np.float32("nan")}
    attributes |= {"units": one_line(labels.value_unit)} if labels.value_unit else {}
    scalars = []
    if labels.moment is not None:
        variables.append(_Variable("time", (), _time(labels), DOUBLE, 8))
        attributes["coordinates"] = "time"
        scalars.append(labels.moment)
    if crs := crs_of(labels):
        variables.append(_Variable("crs", (), _grid_mapping(crs), DOUBLE, 8))
        attributes["grid_mapping"] = "crs"
        scalars.append(0.0)
    name = re.sub(r"\W+", "_", labels.value, flags=re.ASCII).strip("_")[:200] or "value"
    name = distinct([*(v.name for v in variables), name if name[0].isalpha() else f"value_{name}"])[-1]
    variables.append(_Variable(name, tuple(range(len(axes))), attributes, FLOAT, 4 * grid.size))
    file = export.create()
    file.write(_header(variables, len(_header(variables, 0))))
    file.write(np.concatenate([*map(grid.axis, axes), scalars]).astype(">f8").data)
    export.write_floats(file, ">f4")


def _coordinate(space: Space, axis: int) -> tuple[str, Attributes]:
    labels = space.labels
    name, attributes = "xyz"[axis], {"long_name": one_line(labels.axes[axis]), "axis": "XYZ"[axis]}
    if axis < 2 and space.in_degrees:
        standard, side = (("longitude", "east"), ("latitude", "north"))[axis]
        return standard[:3], {**attributes, "standard_name": standard, "units": f"degrees_{side}"}
    if unit := one_line(labels.axis_unit(axis)):
        attributes["units"] = (
            "US_survey_foot" if axis < 2 and "US survey foot" in (labels.crs or "") else unit
        )
    if axis < 2:
        return name, {**attributes, "standard_name": f"projection_{name}_coordinate"}
    if labels.third_axis == "space":
        return name, {**attributes, "positive": "down" if labels.depth else "up"}
    return "time", {**_time(labels), **attributes, "axis": "T"}


def _time(labels: Labels) -> Attributes:
    attributes = {"long_name": one_line(labels.time), "axis": "T"}
    if not labels.dates:
        return attributes
    units = {"units": "seconds since 1970-01-01 00:00:00", "calendar": "proleptic_gregorian"}
    return {**attributes, "standard_name": "time", **units}


def _grid_mapping(crs: str) -> Attributes:
    import pyproj

    # It warns of parameters that CF has no names for, which the WKT among the attributes still holds.
    with warnings.catch_warnings(action="ignore"):
        return pyproj.CRS(crs).to_2d().to_cf()


def _header(variables: list[_Variable], offset: int) -> bytes:
    dimensions = [
        _text(variable.name) + _integers(variable.size // 8)
        for variable in variables[:-1]
        if variable.dimensions
    ]
    entries = []
    for variable in variables:
        # Only the last variable may pass 4 GB, and its size is then given as the largest there is.
        entries.append(
            _text(variable.name)
            + _integers(len(variable.dimensions), *variable.dimensions)
            + _attributes(variable.attributes)
            + _integers(variable.type, min(variable.size, 2**32 - 1))
            + struct.pack(">Q", offset)
        )
        offset += variable.size
    conventions = _attributes({"Conventions": "CF-1.8", "source": "Shepard"})
    return b"CDF\x02" + _integers(0) + _list(DIMENSIONS, dimensions) + conventions + _list(VARIABLES, entries)


def _attributes(attributes: Attributes) -> bytes:
    return _list(ATTRIBUTES, [_text(name) + _typed(value) for name, value in attributes.items()])


def _typed(value: Any) -> bytes:
    if isinstance(value, str):
        return _integers(CHAR) + _text(value)
    if isinstance(value, np.float32):
        return _integers(FLOAT, 1) + struct.pack(">f", value)
    return _integers(DOUBLE, np.size(value)) + np.asarray(value, ">f8").tobytes()


def _list(tag: int, entries: list[bytes]) -> bytes:
    return _integers(tag, len(entries)) + b"".join(entries)


def _text(text: str) -> bytes:
    data = text.encode()
    return _integers(len(data)) + data + bytes(-len(data) % 4)


def _integers(*numbers: int) -> bytes:
    return struct.pack(f">{len(numbers)}I", *numbers)
