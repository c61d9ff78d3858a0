"""CF NetCDF in the 64-bit-offset layout, which every NetCDF program reads, written layer by layer."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from ...model.earth.cf_attributes import degree_attributes, grid_mapping, horizontal_attributes, is_rotated
from ...model.earth.crs import WGS84, crs_of, transformed
from ...model.grid import Grid
from ...model.labels import Labels
from ...model.volume import Volume, VolumeStream
from ...text.names import distinct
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
    grid, arrays = export.volume.grid, export.arrays
    rows = max(1, PIECE_VOXELS // grid.resolution[0])
    with export.create_by_name() as path, _created(path) as dataset:
        with _in_library():
            variables = _define(dataset, grid, [each.volume for each in arrays])
        for array, values in zip(arrays, variables, strict=True):
            for z, layer in enumerate(array.layers()):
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


def _define(dataset: Any, grid: Grid, volumes: list[Volume | VolumeStream]) -> list[Any]:
    """Write everything but the values, and return their variables."""
    placing = next((each.labels for each in volumes if each.labels.moment is not None), volumes[0].labels)
    variables, shared = _variables(grid, placing)
    dataset.set_fill_off()
    dataset.setncatts({"Conventions": "CF-1.8", "source": "Shepard"})
    for variable in variables:
        if variable.dimensions == (variable.name,):
            dataset.createDimension(variable.name, len(variable.values))
        stored = dataset.createVariable(variable.name, "f8", variable.dimensions)
        stored.setncatts(variable.attributes)
        stored[...] = variable.values
    described = [_described(each.labels) | shared for each in volumes]
    # A header that grows moves all the data behind it, so room is made before the large variable exists.
    dataset.setncattr("room", " " * (len(repr(described).encode()) + 1024 * len(volumes)))
    dataset.delncattr("room")
    arrays = []
    # They come last, since only the last variable may pass 4 GB.
    for volume, attributes in zip(volumes, described, strict=True):
        name = re.sub(r"\W+", "_", volume.labels.value, flags=re.ASCII).strip("_")[:200] or "value"
        name = distinct([*dataset.variables, name if name[0].isalpha() else f"value_{name}"])[-1]
        values = dataset.createVariable(name, volume.dtype, tuple(dataset.dimensions), fill_value=np.nan)
        values.setncatts(attributes)
        values.set_auto_maskandscale(False)
        arrays.append(values)
    return arrays


def _described(labels: Labels) -> Attributes:
    unit = {"units": one_line(labels.value_unit)} if labels.value_unit else {}
    return {"long_name": one_line(labels.value), **unit}


def _variables(grid: Grid, labels: Labels) -> tuple[list[_Variable], Attributes]:
    """What places the values in space and time, and the attributes that say so."""
    # A map has no third dimension, unless that says at which height or time it was cut.
    flat = grid.lower[2] == grid.upper[2] == 0 and grid.resolution[2] == 1 and labels.third_axis == "space"
    variables = []
    for axis in (1, 0) if flat else (2, 1, 0):
        name, attributes = _coordinate(labels, axis)
        variables.append(_Variable(name, (name,), attributes, grid.axis(axis)))
    attributes = {}
    if labels.moment is not None:
        variables.append(_Variable("time", (), _time(labels), labels.moment))
    crs = crs_of(labels)
    if crs and is_rotated(labels):
        variables += _true_degrees(grid, crs)
    if auxiliary := [each.name for each in variables if each.dimensions != (each.name,)]:
        attributes["coordinates"] = " ".join(auxiliary)
    if crs:
        variables.append(_Variable("crs", (), grid_mapping(crs), 0.0))
        attributes["grid_mapping"] = "crs"
    return variables, attributes


def _true_degrees(grid: Grid, crs: str) -> list[_Variable]:
    """Of each node of a rotated grid, for programs that do not work them out."""
    nodes = np.stack(np.meshgrid(grid.axis(0), grid.axis(1)), axis=-1)
    degrees = transformed(nodes.reshape(-1, 2), crs, WGS84).reshape(nodes.shape)
    return [
        _Variable(name, ("rlat", "rlon"), degree_attributes(axis), degrees[..., axis])
        for axis, name in enumerate(("lon", "lat"))
    ]


def _coordinate(labels: Labels, axis: int) -> tuple[str, Attributes]:
    attributes = {"long_name": one_line(labels.axes[axis])}
    if axis < 2:
        names = (
            ("rlon", "rlat") if is_rotated(labels) else ("lon", "lat") if labels.geographic else ("x", "y")
        )
        return names[axis], attributes | horizontal_attributes(labels, axis)
    if unit := one_line(labels.axis_unit(2)):
        attributes["units"] = unit
    if labels.third_axis == "space":
        return "z", {**attributes, "axis": "Z", "positive": "down" if labels.depth else "up"}
    return "time", {**_time(labels), **attributes, "axis": "T"}


def _time(labels: Labels) -> Attributes:
    attributes = {"long_name": one_line(labels.time), "axis": "T"}
    if not labels.dates:
        return attributes
    units = {"units": "seconds since 1970-01-01 00:00:00", "calendar": "proleptic_gregorian"}
    return {**attributes, "standard_name": "time", **units}
