"""Pixels to and from a VTK render window's back buffer. Rows count from the bottom."""

from __future__ import annotations

from typing import Any

from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkFloatArray, vtkUnsignedCharArray

from ...model.arrays import Array


def colours_in(window: Any, rows: slice = slice(None)) -> Array:
    """uint8 RGBA."""
    (width, height), pixels = window.GetSize(), vtkUnsignedCharArray()
    first, last, _ = rows.indices(height)
    window.GetRGBACharPixelData(0, first, width - 1, last - 1, 0, pixels, 0)
    return vtk_to_numpy(pixels).reshape(-1, width, 4)


def depths_in(window: Any) -> Array:
    (width, height), depths = window.GetSize(), vtkFloatArray()
    window.GetZbufferData(0, 0, width - 1, height - 1, depths)
    return vtk_to_numpy(depths).reshape(height, width)


def put_colours(window: Any, pixels: Array) -> None:
    """It does nothing with pixels of another size than the window's."""
    width, height = window.GetSize()
    if pixels.shape == (height, width, 4):
        window.SetRGBACharPixelData(0, 0, width - 1, height - 1, numpy_to_vtk(pixels.reshape(-1, 4)), 0, 0, 0)
