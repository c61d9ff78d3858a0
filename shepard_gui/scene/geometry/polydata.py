"""VTK data from NumPy arrays, and back."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkImageData, vtkPolyData

from ...model.arrays import Array


def polydata(
    xyz: ArrayLike,
    cells: Array,
    scalars: Array | None = None,
    normals: Array | None = None,
    uv: Array | None = None,
) -> Any:
    """Vertices, lines or polygons, by whether `cells` has one, two or more columns."""
    data, points, topology = vtkPolyData(), vtkPoints(), vtkCellArray()
    points.SetData(numpy_to_vtk(np.ascontiguousarray(xyz, np.float32).reshape(-1, 3)))
    data.SetPoints(points)
    corners = cells.shape[1]
    offsets = np.arange(0, cells.size + 1, corners)
    topology.SetData(*(numpy_to_vtkIdTypeArray(a.astype(np.int64), True) for a in (offsets, cells.ravel())))
    (data.SetVerts, data.SetLines, data.SetPolys)[min(corners, 3) - 1](topology)
    if scalars is not None:
        data.GetPointData().SetScalars(numpy_to_vtk(np.ascontiguousarray(scalars)))
    if normals is not None:
        data.GetPointData().SetNormals(numpy_to_vtk(np.ascontiguousarray(normals, np.float32)))
    if uv is not None:
        data.GetPointData().SetTCoords(numpy_to_vtk(np.ascontiguousarray(uv, np.float32).reshape(-1, 2)))
    return data


def quads(shape: tuple[int, ...]) -> Array:
    """The cells between vertices that stand in rows and columns."""
    index = np.arange(shape[0] * shape[1]).reshape(shape)
    return np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1).reshape(-1, 4)


def segments(ends: ArrayLike) -> Any:
    """Lines from an array of the shape (n, 2, 3)."""
    xyz = np.reshape(ends, (-1, 3))
    return polydata(xyz, np.arange(len(xyz)).reshape(-1, 2))


def image(values: Array, components: int = 1) -> Any:
    """An image on a [z, y, x] array's own memory, with its indices as coordinates."""
    data = vtkImageData()
    data.SetDimensions(*values.shape[2::-1])
    data.GetPointData().SetScalars(numpy_to_vtk(np.ascontiguousarray(values).reshape(-1, components)))
    return data


def filtered(algorithm: Any, data: Any) -> Any:
    """Run a VTK filter on some data, and return its output."""
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def triangles_of(data: Any) -> tuple[Array, Array]:
    """Return copies of the vertices (n, 3) and the faces (m, 3) of VTK's triangles."""
    if not data.GetNumberOfPolys():
        return np.empty((0, 3), np.float32), np.empty((0, 3), np.int64)
    faces = vtk_to_numpy(data.GetPolys().GetConnectivityArray()).reshape(-1, 3)
    return vtk_to_numpy(data.GetPoints().GetData()).copy(), faces.copy()
