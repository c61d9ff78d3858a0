"""CF NetCDF in the 64-bit-offset layout, which every NetCDF program reads, written layer by layer."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from ...model.crs import crs_of
from ...model.grid import Grid
from ...model.labels import Labels
from ...model.names import distinct
from ...model.space import Space
from ..netcdf_lock import NETCDF_LOCK
from .export import PIECE_VOXELS, Export
from .safe_text import one_line

Attributes = dict[str, Any]


@dataclass(frozen=True)
class _Variable:
    """A coordinate or a grid mapping."""

    name: str
    dimensions: tuple[str, ...]
    attributes: Attributes
    values: Any


def write(export: Export) -> None:
    grid, labels = export.volume.grid, export.volume.labels
    rows = max(1, PIECE_VOXELS // grid.resolution[0])
    with export.create_by_name() as path, _created(path) as dataset:
        with _in_library():
            values = _define(dataset, grid, labels)
        for z, layer in enumerate(export.layers()):
            for row in range(0, len(layer), rows):
                export.task.check()
                index = (z, slice(row, row + rows), slice(None))
                with _in_library():
                    values[index[-values.ndim :]] = layer[row : row + rows]


@contextmanager
def _in_library() -> Iterator[None]:
    """The library reports a failed write as a RuntimeError."""
    with NETCDF_LOCK:
        try:
            yield
        except RuntimeError as error:
            raise OSError(str(error)) from error


@contextmanager
def _created(path: Path) -> Iterator[Any]:
    with _in_library():
        dataset = netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET")
    try:
        yield dataset
        with _in_library():
            dataset.sync()
    except BaseException:
        # The library never lets go of a file that it fails to close, which would keep a full disk full.
        with suppress(OSError):
            os.truncate(path, 0)
        raise
    finally:
        with _in_library():
            dataset.close()


def _define(dataset: Any, grid: Grid, labels: Labels) -> Any:
    """Write everything but the values, and return their variable."""
    variables, attributes = _variables(grid, labels)
    dataset.set_fill_off()
    dataset.setncatts({"Conventions": "CF-1.8", "source": "Shepard"})
    for variable in variables:
        if variable.dimensions == (variable.name,):
            dataset.createDimension(variable.name, len(variable.values))
        stored = dataset.createVariable(variable.name, "f8", variable.dimensions)
        stored.setncatts(variable.attributes)
        stored[...] = variable.values
    name = re.sub(r"\W+", "_", labels.value, flags=re.ASCII).strip("_")[:200] or "value"
    name = distinct([*dataset.variables, name if name[0].isalpha() else f"value_{name}"])[-1]
    # A header that grows moves all the data behind it, so room is made before the large variable exists.
    dataset.setncattr("room", " " * (len(repr(attributes).encode()) + 1024))
    dataset.delncattr("room")
    # It comes last, since only the last variable may pass 4 GB.
    values = dataset.createVariable(name, "f4", tuple(dataset.dimensions), fill_value=np.nan)
    values.setncatts(attributes)
    values.set_auto_maskandscale(False)
    return values


def _variables(grid: Grid, labels: Labels) -> tuple[list[_Variable], Attributes]:
    """What places the values in space and time, and the values' own attributes."""
    # A map has no third dimension, unless that says at which height or time it was cut.
    flat = grid.lower[2] == grid.upper[2] == 0 and grid.resolution[2] == 1 and labels.third_axis == "space"
    variables = []
    for axis in (1, 0) if flat else (2, 1, 0):
        name, attributes = _coordinate(Space.of(grid, labels), axis)
        variables.append(_Variable(name, (name,), attributes, grid.axis(axis)))
    attributes = {"long_name": one_line(labels.value)}
    attributes |= {"units": one_line(labels.value_unit)} if labels.value_unit else {}
    if labels.moment is not None:
        variables.append(_Variable("time", (), _time(labels), labels.moment))
        attributes["coordinates"] = "time"
    if crs := crs_of(labels):
        variables.append(_Variable("crs", (), _grid_mapping(crs), 0.0))
        attributes["grid_mapping"] = "crs"
    return variables, attributes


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
