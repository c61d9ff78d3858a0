"""A mesh whose cells VTK searches and interpolates, so that every type of cell is as in ParaView."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonDataModel import vtkStaticCellLocator
from vtkmodules.vtkFiltersCore import vtkProbeFilter

from ...model.arrays import Array, Floats, Integers
from ...model.keeping import Keeping
from ...model.mesh import Mesh

#: VTK's filters write to their inputs, as when they note the bounds. A probe has threads of its own.
_LOCK = threading.RLock()
#: In diagonals of the mesh, how far outside a position still counts. VTK's own choice thickens walls.
SLACK = 1e-7


@dataclass(eq=False)
class VtkMesh(Mesh, Keeping):
    #: A data set without arrays.
    shape: Any
    #: Of each row.
    positions: Floats
    #: For each vertex, the row that has its value, or -1. None if the rows are the cells.
    row_of: Integers | None
    #: Which of the shape's cells count.
    cells: Array
    is_flat: bool

    def __post_init__(self) -> None:
        self.bounds = None
        if self.row_of is None:
            x0, x1, y0, y1, z0, z1 = (self.shape if self.cells.all() else self._counted()).bounds
            self.bounds = (x0, y0, z0), (x1, y1, z1)

    def of_rows(self, rows: Integers, xyz: Floats) -> Mesh | None:
        axes = 2 if self.is_flat else 3
        if rows.max() >= len(self.positions) or (self.positions[rows, :axes] != xyz[:, :axes]).any():
            return None
        cells = self._spread(rows, np.zeros(len(rows))) == 0
        if self.row_of is not None:
            cells = cells_among(self.shape, cells)
        return replace(self, cells=cells) if (cells := cells & self.cells).any() else None

    def contains(self, xyz: Floats) -> Array:
        return np.asarray(self._probed(self._counted(), xyz)["vtkValidPointMask"]) != 0

    def interpolant(self, rows: Integers, values: Floats) -> Callable[[Floats], Floats]:
        with _LOCK:
            source, spread = self._counted().copy(deep=False), self._spread(rows, values)
            arrays = source.cell_data if self.row_of is None else source.point_data
            own = arrays.get("vtkOriginalCellIds" if self.row_of is None else "vtkOriginalPointIds")
            arrays["value"] = spread if own is None else spread[own]
            _with_locator(source)

        def at(xyz: Floats) -> Floats:
            probed = self._probed(source, xyz)
            return np.where(probed["vtkValidPointMask"], probed["value"], np.nan)

        return at

    def _spread(self, rows: Integers, values: Floats) -> Floats:
        """A value for each of the shape's vertices or cells, which is NaN unless its row is given."""
        by_row = np.full(len(self.positions) + 1, np.nan)
        by_row[rows] = values
        return by_row[:-1] if self.row_of is None else by_row[self.row_of]

    def _counted(self) -> Any:
        def extracted() -> Any:
            return self.shape.copy(deep=False) if self.cells.all() else self.shape.extract_cells(self.cells)

        with _LOCK:
            return self.kept("cells", None, extracted)

    def _probed(self, source: Any, xyz: Floats) -> Any:
        places, xyz = pv.PolyData(), np.array(xyz, np.float64)
        with _LOCK:
            thin = thin_axes(self.shape)
            xyz[:, thin] = self.positions[0, thin]
            # A node on a face of the mesh's box may have been rounded out of it.
            slack, in_box = SLACK * self.shape.length, xyz.clip(*np.reshape(self.shape.bounds, (3, 2)).T)
            xyz = np.where(np.abs(xyz - in_box) <= slack, in_box, xyz)
            # A position that is no number lies far outside.
            places.points = np.nan_to_num(xyz, nan=1e300, posinf=1e300, neginf=1e300)
            probe = vtkProbeFilter()
            probe.ComputeToleranceOff()
            probe.SetTolerance(slack)
            probe.SetInputData(places)
            probe.SetSourceData(_with_locator(source))
            probe.Update()
            return (
                pv.wrap(probe.GetOutput()).point_data if len(xyz) else {"vtkValidPointMask": [], "value": []}
            )


def cells_among(data: Any, vertices: Array) -> Array:
    """Which cells of a data set have only vertices that the mask `vertices` selects."""
    if vertices.all():
        return np.ones(data.n_cells, bool)
    marked = shape_of(data)
    marked.point_data["lacking"] = (~vertices).astype(np.float32)
    return np.asarray(marked.point_data_to_cell_data()["lacking"] == 0)


def thin_axes(data: Any) -> Array:
    """Along which of x, y and z it has no extent, as a plate or a slice has none."""
    sides = np.ptp(np.reshape(data.bounds, (3, 2)), axis=1)
    return np.asarray(sides <= 1e-12 * sides.max())


def shape_of(data: Any) -> Any:
    """The same points and cells, without arrays."""
    shape = type(data)()
    shape.CopyStructure(data)
    shape.clear_data()
    return shape


def _with_locator(data: Any) -> Any:
    """Without one, each probe would index the cells anew. Regular grids need none."""
    if data.IsA("vtkPointSet") and data.GetCellLocator() is None:
        locator = vtkStaticCellLocator()
        locator.SetDataSet(data)
        locator.BuildLocator()
        locator.UseExistingSearchStructureOn()
        data.SetCellLocator(locator)
    return data
