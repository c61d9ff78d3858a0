"""A mesh's own field."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ...model.arrays import Floats
from ...model.errors import DataError
from ...model.field import Bricks, Field
from ...model.grid import Grid
from ...model.notes import Note, Setting
from ...model.points import Points, as_xyz
from ...model.task import Task
from ..base import DirectMethod


@dataclass(frozen=True)
class Cells(DirectMethod):
    """The shape functions of the mesh that the points were read from, as in ParaView's Resample To Image.

    A value that belongs to a cell fills that cell. Outside the cells there is no value.

    Parameters
    ----------
    scale, angles : tuple of 3 floats, optional
        They have no effect.

    References
    ----------
    Schroeder, W., Martin, K. and Lorensen, B. (2006). The Visualization Toolkit, 4th edition, chapter 8.

    Examples
    --------
    >>> import pyvista, shepard_gui as sg
    >>> cube = pyvista.ImageData(dimensions=(2, 2, 2))
    >>> cube["heat"] = cube.points.prod(axis=1)
    >>> cube.save("cube.vti")
    >>> sg.Cells().fit(sg.read_points("cube.vti")).predict([(0.5, 0.5, 0.5), (2, 0, 0)]).tolist()
    [0.125, nan]
    """

    name = "cells"
    title = "Mesh cells"
    summary = "The mesh's own shape functions, so the field is the one that the solver computed."

    @classmethod
    def is_offered_for(cls, points: Points | None) -> bool:
        return points is not None and points.mesh is not None

    def idle_parameters(self) -> set[str]:
        return {"scale", "angles"}

    def fit(self, points: Points, task: Task | None = None) -> Field:
        mesh, rows = points.mesh, points.rows
        if mesh is None or rows is None:
            text = "{method} needs a mesh of solid cells, or a flat one of polygons, in its own coordinates."
            raise DataError(Note("needs-mesh", text, method=Setting("method", self.name)))
        return _CellField((task or Task()).run(lambda: mesh.interpolant(rows - 1, points.values)))


@dataclass(frozen=True, eq=False)
class _CellField(Field):
    at: Callable[[Floats], Floats]

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        xyz = as_xyz(xyz)
        return np.concatenate((task or Task()).map(self.at, np.array_split(xyz, 1 + len(xyz) // 2**14)))

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        size = (32, 32, 16) if grid.resolution[2] > 1 else (128, 128, 1)
        return replace(super().bricks(grid, task), size=size)
