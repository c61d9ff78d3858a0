"""A VTK data set as a table: a row for each point, or for each cell if the value belongs to the cells."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pyvista as pv

from ...model.arrays import Array, Floats, Integers
from ...model.errors import DataError, NoPointsError
from ...model.notes import Note, Setting
from ...model.settings.read_options import ReadOptions
from ..limits import require_within
from ..tables.names import is_unmeasured, matches
from ..tables.table import Table, table_of
from .clouds import completed, magnitudes
from .vtk_mesh import VtkMesh, cells_among, shape_of, thin_axes

GHOSTS, VALID = "vtkGhostType", "vtkValidPointMask"
#: Bits of the ghost type. A refined cell is covered by smaller ones.
DUPLICATE, HIDDEN_POINT, REFINED_CELL, HIDDEN_CELL = 1, 2, 8, 32


def table_of_data(data: Any, options: ReadOptions) -> Table:
    """The table of a data set, or of all the blocks of a composite one."""
    data = pv.wrap(data)
    if isinstance(data, pv.MultiBlock):
        data = data.combine()
    require_within(data.n_points, "points")
    if not data.n_points:
        raise NoPointsError("it holds no points")
    of_points, of_cells = (_arrays(each, options) for each in (data.point_data, data.cell_data))
    if not options.has_latest_rules:
        return _as_in_release_1_1(data, of_points, of_cells, options)
    of_cells = {f"{name} of cells" if name in of_points else name: each for name, each in of_cells.items()}
    at_cells = _is_read_at_cells(of_points, of_cells, options)
    xyz = np.asarray(data.cell_centers(vertex=False).points if at_cells else data.points, np.float64)
    # Every array has the same column either way, so that a number names it as well as its name does.
    if at_cells:
        arrays = _averaged(data, of_points, to_cells=True) | of_cells
    else:
        arrays = of_points | _averaged(data, of_cells, to_cells=False)
    active = (data.cell_data if at_cells else data.point_data).active_scalars_name
    table = table_of([*zip("xyz", xyz.T, strict=True), *arrays.items()], usual_value=active)
    others = of_points if at_cells else of_cells
    table = completed(table, arrays, averaged=_column_names(others))
    return _without_flagged(table, data, xyz, at_cells, options)


def _arrays(attributes: Any, options: ReadOptions) -> dict[str, Array]:
    """Scalars first."""
    hidden = (GHOSTS, VALID) if options.has_latest_rules else ()
    arrays = ((name, np.asarray(array)) for name, array in attributes.items() if name not in hidden)
    return dict(sorted(arrays, key=lambda entry: entry[1].ndim))


def _as_in_release_1_1(
    data: Any, of_points: dict[str, Array], of_cells: dict[str, Array], options: ReadOptions
) -> Table:
    wanted = options.value and re.sub(r"_\d+$", "", options.value)
    is_of_cells = wanted and matches(wanted, [*of_cells]) and not matches(wanted, [*of_points])
    if of_cells and (is_of_cells or not of_points):
        data, of_points = data.cell_centers(), of_cells
    coordinates = zip("xyz", np.asarray(data.points).T, strict=True)
    return table_of([*coordinates, *of_points.items()], usual_value=data.point_data.active_scalars_name)


def _column_names(arrays: dict[str, Array]) -> list[str]:
    firsts = {name: array[:1] for name, array in arrays.items()}
    return list(table_of([*firsts.items(), *magnitudes(firsts).items()]).names)


def _is_read_at_cells(of_points: dict[str, Array], of_cells: dict[str, Array], options: ReadOptions) -> bool:
    if not of_cells:
        return False
    arrays, wanted = (
        of_points | of_cells,
        next(filter(None, [options.value, *options.components, options.speed]), ""),
    )
    names = ["x", "y", "z", *_column_names(arrays)]
    found = matches(wanted, names) or ([int(wanted) - 1] if wanted.isdecimal() else [])
    if found and 3 <= found[0] < len(names):
        return names[found[0]] in _column_names(of_cells)
    return not found and all(map(is_unmeasured, of_points)) and not all(map(is_unmeasured, of_cells))


def _averaged(data: Any, arrays: dict[str, Array], to_cells: bool) -> dict[str, Array]:
    """The points' arrays at the cells, or the other way round. Texts are left blank."""
    if not arrays:
        return {}
    shape, count = shape_of(data), data.n_cells if to_cells else data.n_points
    for name, array in arrays.items():
        numbers = array.astype(np.float64) if array.dtype.kind in "biuf" else np.full(array.shape, np.nan)
        (shape.point_data if to_cells else shape.cell_data)[name] = numbers
    moved = shape.point_data_to_cell_data() if to_cells else shape.cell_data_to_point_data()
    return {name: np.asarray(moved[name]).reshape(count, *arrays[name].shape[1:]) for name in arrays}


def _without_flagged(table: Table, data: Any, xyz: Floats, at_cells: bool, options: ReadOptions) -> Table:
    """The table with its mesh, and without the ghosts and the points that ParaView marks as not valid."""

    def marked(attributes: Any, bits: int, invalid: bool = True) -> Array:
        marks = np.zeros(data.n_points if attributes is of_points else data.n_cells, bool)
        if GHOSTS in attributes and not options.keep_flagged:
            marks |= np.asarray(attributes[GHOSTS]).astype(np.uint8) & bits != 0
        if VALID in attributes and invalid and not options.keep_flagged:
            marks |= np.asarray(attributes[VALID]) == 0
        return marks

    of_points, of_cells = data.point_data, data.cell_data
    hidden, copies = marked(of_points, HIDDEN_POINT), marked(of_points, DUPLICATE, invalid=False)
    cells = ~marked(of_cells, DUPLICATE | REFINED_CELL | HIDDEN_CELL) & cells_among(data, ~hidden)
    if len(xyz) != len(kept := cells if at_cells else ~(hidden | copies)):
        raise DataError("some of its cells are empty, and have no centre")
    is_flat = data.bounds[4] == data.bounds[5]
    # Lines, and surfaces in space, enclose nothing.
    cells = cells & _are_of_dimension(data, 3 - int(thin_axes(data).sum()))
    if cells.any() and thin_axes(data).sum() < 2:
        row_of = None if at_cells else _owners(xyz, kept, copies)
        table.mesh = VtkMesh(shape_of(data), xyz, row_of, cells, is_flat)
    if kept.all():
        return table
    fix, noun = Setting("keep_flagged", True), "cells" if at_cells else "points"
    if not kept.any():
        text = "all its {noun} are marked as ghosts or as not valid{fix:aside}"
        raise DataError(Note("flagged", text, noun=noun, fix=fix))
    text = "Left out {count:,} of the {noun}, which the file marks as ghosts or as not valid{fix:aside}."
    note = Note("flagged", text, count=np.count_nonzero(~kept), noun=noun, fix=fix)
    return replace(table.take(kept), notes=[*table.notes, note], dropped=int(np.count_nonzero(~kept)))


def _are_of_dimension(data: Any, dimension: int) -> Array:
    """Of each cell. A mesher adds the faces of the boundary to the solid cells."""
    if data.GetMinSpatialDimension() == data.GetMaxSpatialDimension():
        return np.full(data.n_cells, data.GetMaxSpatialDimension() == dimension)
    _, firsts, inverse = np.unique(
        data.cast_to_unstructured_grid().celltypes, return_index=True, return_inverse=True
    )
    return np.array([data.GetCell(first).GetCellDimension() == dimension for first in firsts])[inverse]


def _owners(xyz: Floats, kept: Array, copies: Array) -> Integers:
    """The row of each vertex. A ghost takes that of the point that it copies, so that pieces close up."""
    rows = np.where(kept, np.arange(len(xyz)), -1)
    if copies.any() and kept.any():
        from scipy.spatial import KDTree

        distances, nearest = KDTree(xyz[kept]).query(xyz[copies])
        rows[copies] = np.where(distances <= 1e-6 * np.ptp(xyz, axis=0).max(), rows[kept][nearest], -1)
    return rows
