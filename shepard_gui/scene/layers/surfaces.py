"""Isosurfaces, and the volume that they enclose."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkClipPolyData, vtkFlyingEdges3D

from ...fields.directions import Circle
from ...fields.masks.regions import edges_between
from ...fields.resampling import bled
from ...model.arrays import Array, Floats, Singles
from ...model.field import Field
from ...model.volume import Volume
from ...style.colours import visibility
from ..geometry.frame import Frame
from ..geometry.polydata import filtered, image, polydata, triangles_of
from ..geometry.reconstruction import voxel_surface
from ..geometry.sampling import values_at
from ..layer import Canvas, Layer
from ..picture_data import PictureData

# So far below the rest that a surface towards it lies on the box.
_OUTSIDE = -1e15
_TINY = 1e-20
#: Less than is left of a slice, since many layers of a surface may lie behind each other.
FADED_SURFACE = 0.04


class SurfacesLayer(Layer):
    def __init__(self, picture: PictureData) -> None:
        look = picture.appearance
        is_solid = picture.thin_axis is None and not picture.frame.is_map
        shown = look.isosurfaces if look.show_isosurfaces and is_solid else ()
        shown = () if picture.draw in ("lines", "none") else shown
        self.surfaces = [(surface, _surface(picture, surface.level)) for surface in (*shown, *picture.shells)]
        ramp = np.full((1, 1, 256, 4), 255, np.uint8)
        ramp[..., 3] = np.rint(255 * visibility(np.linspace(0, 1, 256), look.extrapolation, FADED_SURFACE))
        self._fade = picture.support_volume and image(ramp, components=4)

    def draw(self, canvas: Canvas) -> None:
        for index, (surface, data) in enumerate(self.surfaces):
            name, colour, actors = ("surface", index), canvas.picture.colour_of(surface), canvas.actors
            if self._fade is None:
                actors.draw(name, data, colour, lit=True, opacity=surface.opacity)
            elif data.GetNumberOfPolys():
                actors.draw_textured(name, data, self._fade, colour, lit=True, opacity=surface.opacity)


def _surface(picture: PictureData, level: float) -> Any:
    inputs, cut, support = (picture.drawn, level, picture.frame), picture.cut, picture.support_volume
    surface = voxel_surface if picture.is_blocky else drawn_surface

    def make() -> Any:
        data = surface(*inputs)
        if support is not None and data.GetNumberOfPolys():
            shares = values_at(support, picture.frame.to_data(vtk_to_numpy(data.GetPoints().GetData())))
            data.GetPointData().SetTCoords(numpy_to_vtk(np.column_stack([shares, shares]).astype(np.float32)))
        return data

    whole = picture.part((surface, *inputs, support), make)
    return whole if cut is None else picture.part((surface, *inputs, support, cut), lambda: cut.kept(whole))


def closed_surface(volume: Volume, level: float, field: Field | None = None) -> tuple[Floats, Array]:
    """Outward triangles around the values at or above `level`, closed at the box and at NaN.

    Vertices are in the data's coordinates, less the box's lower corner. A flat axis is made 1 thick.
    The volume's `field` tells where a mask ends between two nodes; without it, that is halfway.
    """
    grid = volume.grid
    heights = _heights(volume, level)
    axes = [grid.axis(axis) - grid.lower[axis] for axis in range(3)]
    for axis, extent in enumerate(grid.extents):
        if grid.registration == "cell" or grid.resolution[axis] == 1:
            heights = np.pad(heights, [(int(other == axis),) * 2 for other in (2, 1, 0)], mode="edge")
            axes[axis] = np.concatenate([[0], axes[axis], [extent or 1]])
    heights = np.pad(heights, 1, constant_values=_OUTSIDE)
    holes = np.isnan(heights)
    if holes.any():
        _fill_holes(heights, holes)
    indices, faces = triangles_of(_contour(heights))
    below, above = np.floor(indices).astype(np.intp), np.ceil(indices).astype(np.intp)
    starts_in_hole = holes[tuple(below.T[::-1])]
    at_hole = starts_in_hole | holes[tuple(above.T[::-1])]
    inner, outer = np.where(starts_in_hole[:, None], [above, below], [below, above])[:, at_hole]

    def placed(indices: Array) -> Floats:
        pairs = zip(indices.T, axes, strict=True)
        return np.column_stack([np.interp(index, np.arange(len(nodes)) + 1, nodes) for index, nodes in pairs])

    shares = np.full(len(inner), 0.5)
    if field is not None and len(inner):
        shares, beyond = edges_between(field, placed(inner) + grid.lower, placed(outer) + grid.lower)
        # The values may fall below the level before the mask ends.
        near, far = heights[tuple(inner.T[::-1])], (beyond - level) / _reach(volume, level)
        falls = far < 0
        shares[falls] = np.minimum(shares[falls], near[falls] / (near[falls] - far[falls]))
    indices[at_hole] = inner + shares[:, None] * (outer - inner)
    return placed(indices), faces


def direction_surface(volume: Volume, level: float) -> tuple[Floats, Array]:
    """Like `closed_surface`, for values that wrap around. No body lies above a direction, so it ends open."""
    heights = _heights(volume, level)
    indices, faces = triangles_of(_contour(bled(heights, 2)))
    faces, xyz = _at_level(volume, level, indices, faces), volume.grid.origin + indices * volume.grid.spacing
    known = values_at(Volume(~np.isnan(heights), volume.grid), xyz) >= 0.5
    used, faces = np.unique(faces[known[faces].all(axis=1)], return_inverse=True)
    return xyz[used] - volume.grid.lower, faces.reshape(-1, 3)


def _at_level(volume: Volume, level: float, indices: Floats, faces: Array) -> Array:
    """Without the faces that lie where a direction is opposite to the level."""
    if not (circle := Circle.of_volume(volume)):
        return faces
    along = Volume(bled(circle.components(volume.values, level)[0].astype(np.float32), 2), volume.grid)
    return faces[
        (values_at(along, volume.grid.origin + indices * volume.grid.spacing)[faces] > 0).all(axis=1)
    ]


def drawn_surface(volume: Volume, level: float, frame: Frame) -> Any:
    """The surface in the scene. It ends open at the box and at NaN, so that one can see in."""
    grid, heights = volume.grid, _heights(volume, level)
    holes = np.isnan(heights)
    surface = _contour(bled(heights, 2) if holes.any() else heights, normals=True)
    indices, faces = triangles_of(surface)
    if not len(faces):
        return surface
    faces = _at_level(volume, level, indices, faces)
    steps = grid.spacing * frame.factors
    normals = vtk_to_numpy(surface.GetPointData().GetNormals()) / steps
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
    faces, xyz = faces[:, ::-1] if steps[2] < 0 else faces, frame.to_scene(grid.origin) + indices * steps
    if not holes.any():
        return polydata(xyz, faces, normals=normals)
    known = values_at(Volume(~holes, grid), grid.origin + indices * grid.spacing)
    clip = vtkClipPolyData()
    clip.SetValue(0.5)
    return filtered(clip, polydata(xyz, faces[(known[faces] > 0.5).any(axis=1)], known, normals))


def _heights(volume: Volume, level: float) -> Singles:
    """Values above the level, scaled to at most 1 so that the unit cannot matter."""
    if circle := Circle.of_volume(volume):
        return (circle.folded(volume.values, level) / circle.period).astype(np.float32)
    with np.errstate(all="ignore"):
        heights = volume.values - volume.dtype.type(level)
        heights /= volume.dtype.type(_reach(volume, level))
        return heights.astype(np.float32, copy=False)


def _reach(volume: Volume, level: float) -> float:
    reach = max(abs(end - level) for end in volume.range)
    return reach if reach > np.finfo(volume.dtype).tiny else 1


def _fill_holes(heights: Singles, holes: Array) -> None:
    """As far below the level as their neighbours are above, which keeps a vertex clear of both."""
    from scipy.ndimage import maximum_filter

    heights[heights == 0] = _TINY
    heights[holes] = _TINY
    heights[holes] = -maximum_filter(heights, 3)[holes]


def _contour(heights: Singles, normals: bool = False) -> Any:
    contour = vtkFlyingEdges3D()
    contour.SetValue(0, 0.0)
    contour.SetComputeNormals(normals)
    contour.ComputeScalarsOff()
    return filtered(contour, image(heights))
