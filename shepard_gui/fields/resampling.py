"""Reconstruction between voxels, with VTK's filters."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.arrays import Counts, Singles
from ..model.errors import ParameterError
from ..model.grid import Grid, even_count, evenly_spaced
from ..model.settings.appearance import FILTERS
from ..model.task import Task
from ..model.volume import Volume
from .directions import Circle
from .engine import require_memory

#: The Hann window spans this many voxels to each side, the most that any filter reaches.
SINC_HALF_WIDTH = 4
SLAB_VOXELS = 2**18


def resample(volume: Volume, resolution: Counts, filter: str, task: Task) -> Volume:
    """The volume over the same box at another resolution, by one of the `FILTERS`.

    A voxel has no value where its nearest old one has none.
    """
    if filter not in FILTERS:
        raise ParameterError(f"The filter must be one of {', '.join(FILTERS)}, not {filter}.")
    if circle := Circle.of_volume(volume):
        return _by_components(volume, circle, lambda part: resample(part, resolution, filter, task))
    volume, grid = evened(volume, resolution[2]), replace(volume.grid, resolution=resolution)
    require_memory(grid, copies=2)
    holes = np.isnan(volume.values)
    if not holes.any():
        return replace(volume, values=_reslice(volume.values, volume.grid, grid, filter, task), grid=grid)
    values = _reslice(
        bled(volume.values, SINC_HALF_WIDTH + 1, task), volume.grid, grid, filter, task.part(0, 0.8)
    )
    values[_reslice(holes.astype(np.float32), volume.grid, grid, "nearest", task.part(0.8, 1)) > 0] = np.nan
    return replace(volume, values=values, grid=grid)


def evened(volume: Volume, count: int | None = None) -> Volume:
    """The volume with evenly spaced layers: itself if it has them, else `count` or as many as it needs."""
    if not volume.grid.levels:
        return volume
    if circle := Circle.of_volume(volume):
        return _by_components(volume, circle, lambda part: evened(part, count))
    values, grid = evenly_spaced(volume.values, volume.grid, count or even_count(volume.grid))
    return replace(volume, values=values, grid=grid)


def _by_components(volume: Volume, circle: Circle, blend: Callable[[Volume], Volume]) -> Volume:
    """Directions are blended as unit vectors, or halfway from 350 to 10 would be 180."""
    plain = replace(volume.labels, period=None)
    parts = (Volume(part, volume.grid, labels=plain) for part in circle.components(volume.values, 0))
    along, across = map(blend, parts)
    return replace(volume, values=circle.direction(along.values, across.values, 0), grid=along.grid)


def bled(values: Singles, reach: int, task: Task | None = None) -> Singles:
    """A copy whose values spread `reach` voxels into the holes, so that a filter does not see a cliff."""
    filled = values.copy()
    for axis in range(3):
        layers = np.moveaxis(filled, axis, 0)
        for _ in range(reach):
            (task or Task()).check()
            np.copyto(layers[1:], layers[:-1], where=np.isnan(layers[1:]))
            np.copyto(layers[:-1], layers[1:], where=np.isnan(layers[:-1]))
    return np.nan_to_num(filled, copy=False)


def _reslice(values: Singles, old: Grid, new: Grid, filter: str, task: Task) -> Singles:
    from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
    from vtkmodules.vtkCommonDataModel import vtkImageData
    from vtkmodules.vtkImagingCore import vtkImageReslice

    # Positions count the old voxels, so survey coordinates lose nothing.
    unit_old, unit_new = (replace(grid, lower=(0, 0, 0), upper=(1, 1, 1)) for grid in (old, new))
    varies = np.greater(old.resolution, 1)
    origin = varies * (unit_new.origin - unit_old.origin) / unit_old.spacing
    spacing = np.where(varies, unit_new.spacing / unit_old.spacing, 1e-9)
    (nx, ny, nz), out = new.resolution, np.empty(new.shape, values.dtype)
    depth = max(1, SLAB_VOXELS // (nx * ny))

    def fill(first: int) -> None:
        image, reslice, slab = vtkImageData(), vtkImageReslice(), out[first : first + depth]
        image.SetDimensions(*old.resolution)
        image.GetPointData().SetScalars(numpy_to_vtk(values.ravel()))
        reslice.SetInputData(image)
        _set_filter(reslice, filter)
        reslice.SetOutputOrigin(*origin)
        reslice.SetOutputSpacing(*spacing)
        reslice.SetOutputExtent(0, nx - 1, 0, ny - 1, first, first + len(slab) - 1)
        reslice.SetEnableSMP(False)
        reslice.SetNumberOfThreads(1)
        reslice.Update()
        slab[...] = vtk_to_numpy(reslice.GetOutput().GetPointData().GetScalars()).reshape(slab.shape)

    task.map(fill, range(0, nz, depth))
    return out


def _set_filter(reslice: Any, filter: str) -> None:
    from vtkmodules.vtkImagingCore import vtkImageBSplineInterpolator, vtkImageSincInterpolator

    if filter == "b-spline":
        # Given the samples as its coefficients, it is the smoothing spline: 1/6, 2/3, 1/6.
        reslice.SetInterpolator(vtkImageBSplineInterpolator())
    elif filter == "sinc":
        sinc = vtkImageSincInterpolator()
        sinc.SetWindowFunctionToHann()
        sinc.SetWindowHalfWidth(SINC_HALF_WIDTH)
        reslice.SetInterpolator(sinc)
    else:
        reslice.SetInterpolationMode({"nearest": 0, "trilinear": 1, "catmull-rom": 2}[filter])
