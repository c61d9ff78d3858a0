"""The points of a vector file as a table: their position, and their attributes."""

from __future__ import annotations

import numpy as np
import pyproj
import shapely

from ...model.arrays import Array, Floats, Integers
from ...model.errors import DataError, NoPointsError
from ...model.notes import Note, Setting
from ...model.settings.read_options import ReadOptions
from ...model.task import Task
from ..input_file import InputFile
from ..tables.table import Column, Table, table_of
from .features import POINTS
from .vector import open_features


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    features = open_features(source, options, POINTS, needs_fields=True)
    task.report(0.5)
    xyz, owners = _points(features.geometries)
    attributes = table_of((name, cells[owners]) for name, cells in features.fields.items()).columns
    in_degrees = features.crs is not None and pyproj.CRS(features.crs).is_geographic
    names = ["longitude", "latitude"] if in_degrees else ["x", "y"]
    # Many programs give every point the same third number.
    if np.fmin.reduce(xyz[:, 2]) < np.fmax.reduce(xyz[:, 2]):
        names.append("z")
    position = []
    for name, numbers in zip(names, xyz.T, strict=False):
        attributes = [column for column in attributes if not _is_copy(column, name, numbers)]
        taken = any(column.name.casefold() == name for column in attributes)
        position.append(Column(f"point {name}" if taken else name, numbers.copy()))
    table = Table(
        [*position, *attributes],
        notes=features.notes,
        choices={"layer": features.name} if options.layer or _has_other_layers(features.notes) else {},
        crs=features.crs,
        position=(position[0].name, position[1].name),
    )
    if dropped := len(features.geometries) - len(np.unique(owners)):
        table.dropped = dropped
        text = "Skipped {count:,} of the features, which have no place or are not points."
        table.notes.append(Note("not-points", text, count=dropped))
    return table


def _points(geometries: Array) -> tuple[Floats, Integers]:
    """Every point, also from within a collection, and the feature that it belongs to."""
    parts, owners = geometries, np.arange(len(geometries))
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        owners = owners[index]
    dimensions = shapely.get_dimensions(parts)
    xyz, index = shapely.get_coordinates(parts[dimensions == POINTS], include_z=True, return_index=True)
    if not len(xyz) and (dimensions > POINTS).any():
        text = "it holds {shapes} and no points; it can be {use}{fix:aside}"
        if dimensions.max() == 2:
            raise DataError(
                Note("not-points", text, shapes="polygons", use="a border", fix=Setting("border"))
            )
        raise DataError(Note("not-points", text, shapes="lines", use="an overlay", fix=Setting("overlay")))
    if not len(xyz):
        raise NoPointsError("it holds no points")
    return xyz, owners[dimensions == POINTS][index]


def _is_copy(column: Column, name: str, numbers: Floats) -> bool:
    if column.name.casefold() != name:
        return False
    return np.allclose(column.numbers, numbers, rtol=1e-12, atol=1e-3 * np.nanstd(numbers), equal_nan=True)


def _has_other_layers(notes: list[str]) -> bool:
    return any(isinstance(note, Note) and note.code == "several-layers" for note in notes)
