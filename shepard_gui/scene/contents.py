"""Tells whether two frames draw the same geometry, although a new picture has made it anew."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy

from ..model.arrays import Array


class Contents:
    """VTK polygons or an image. It equals another that holds the same numbers."""

    def __init__(self, data: Any) -> None:
        self._data = data

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Contents):
            return NotImplemented
        if self._data is other._data:
            return True
        ours, theirs = list(_arrays(self._data)), list(_arrays(other._data))
        return len(ours) == len(theirs) and all(
            np.array_equal(a, b, equal_nan=True) for a, b in zip(ours, theirs, strict=True)
        )


def _arrays(data: Any) -> Iterator[Array]:
    if data.IsA("vtkImageData"):
        yield np.array([data.GetDimensions(), data.GetOrigin(), data.GetSpacing()])
    elif data.GetNumberOfPoints():
        yield vtk_to_numpy(data.GetPoints().GetData())
        for cells in (data.GetVerts(), data.GetLines(), data.GetPolys(), data.GetStrips()):
            yield vtk_to_numpy(cells.GetOffsetsArray())
            yield vtk_to_numpy(cells.GetConnectivityArray())
    for arrays in (data.GetPointData(), data.GetCellData()):
        yield from (vtk_to_numpy(arrays.GetArray(index)) for index in range(arrays.GetNumberOfArrays()))
