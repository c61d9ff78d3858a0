"""Slices, maps and reliefs: with their isolines."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkFiltersCore import vtkContourFilter, vtkFeatureEdges

from ...model.arrays import Array, Floats
from ...model.grid import Grid
from ...model.volume import Volume
from ..colours import ColourScale
from ..frame import Frame
from ..layer import Canvas, Layer
from ..polydata import filtered, polydata
from ..reconstruction import MOST_NODES, voxel_walls

if TYPE_CHECKING:
    from ..picture import Picture

ISOLINES = 14
_OUTLINE = (190, 196, 208)


@dataclass(frozen=True, eq=False)
class DrawnSlice:
    axis: int
    #: Whether it is only the face that the cut-away lays bare.
    is_face: bool
    data: Any
    lines: Any | None
    #: Unlit faces have no other sign of where one ends and the next begins.
    outline: Any | None


class SlicesLayer(Layer):
    def __init__(self, picture: Picture) -> None:
        self.slices = _slices(picture)

    def draw(self, canvas: Canvas) -> None:
        picture, view, lift = canvas.picture, canvas.view, canvas.lift
        draw, colour_map = canvas.actors.draw, picture.appearance.colour_map
        lit = picture.frame.is_relief and picture.appearance.shading
        for each in self.slices:
            draw(("slice", each.axis), each.data, colour_map=colour_map, lit=lit)
            if each.lines is not None:
                name = ("isolines", each.axis)
                draw(name, each.lines, colour_map=colour_map, contrast=True, width=view.unit, shift=lift)
            if each.outline is not None:
                draw(("outline", each.axis), each.outline, _OUTLINE, width=view.unit, shift=2 * lift)


def whole_slice(picture: Picture, axis: int) -> Any:
    blocky = picture.appearance.filter == "nearest"
    inputs = (picture.drawn, axis, picture.crossing[axis], picture.scale, picture.frame, blocky)
    return picture.part(("slice", *inputs), lambda: plane(*inputs))


def _slices(picture: Picture) -> list[DrawnSlice]:
    look = picture.appearance
    if picture.thin_axis is not None:
        # With nothing else to see, levels are drawn on the map and not in its place.
        shown = look.show_volume or (look.show_isosurfaces and look.isosurfaces)
        return [_slice(picture, picture.thin_axis, False)] if shown else []
    faces = picture.cut.axes if picture.cut and look.show_volume else []
    shown_axes = [axis for axis in range(3) if look.slices[axis].visible or axis in faces]
    return [_slice(picture, axis, not look.slices[axis].visible) for axis in shown_axes]


def _slice(picture: Picture, axis: int, is_face: bool) -> DrawnSlice:
    whole, cut, lined = whole_slice(picture, axis), picture.cut, picture.appearance.isolines

    def make() -> DrawnSlice:
        data = whole
        if cut is not None and (is_face or axis not in cut.axes):
            data = cut.face(whole, axis) if is_face else cut.kept(whole)
        places = picture.scale.place([value for value, _ in picture.scale.ticks(ISOLINES)])
        places = places[(places > 1e-4) & (places < 1 - 1e-4)]
        lines = isolines(data, places) if lined and len(places) else None
        return DrawnSlice(axis, is_face, data, lines, outline(data) if picture.thin_axis is None else None)

    inputs = (
        picture.drawn,
        picture.appearance.filter,
        axis,
        picture.crossing[axis],
        picture.scale,
        picture.frame,
    )
    return picture.part(("lined", *inputs, cut, is_face, lined), make)


def values_at(volume: Volume, xyz: ArrayLike) -> Floats:
    """Trilinear values at positions in the data's coordinates; beyond the nodes, those at the edge."""
    from scipy.ndimage import map_coordinates

    grid = volume.grid
    indices = (np.atleast_2d(np.asarray(xyz)) - grid.origin) / np.where(grid.spacing > 0, grid.spacing, 1)
    indices = np.clip(indices, 0, np.subtract(grid.resolution, 1))
    return map_coordinates(volume.values, indices.T[::-1], np.float64, order=1, mode="nearest")


def plane(
    volume: Volume, axis: int, position: float, scale: ColourScale, frame: Frame, blocky: bool = False
) -> Any:
    """The plane across `axis`, with places on the colour scale as its scalars and holes at NaN."""
    grid = volume.grid
    across, upward = (other for other in range(3) if other != axis)
    (columns, u), (rows, v) = _nodes(grid, across, blocky), _nodes(grid, upward, blocky)
    places = scale.place(_layer(volume, axis, position, blocky)[np.ix_(rows, columns)])
    xyz = np.empty((*places.shape, 3))
    xyz[..., across], xyz[..., upward] = frame.along(across, u), frame.along(upward, v)[:, None]
    known = np.isfinite(places)
    heights = np.clip(np.nan_to_num(places), 0, 1)
    xyz[..., axis] = frame.along(axis, heights if frame.is_relief else position)
    index = np.arange(places.size).reshape(places.shape)
    cells = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1).reshape(-1, 4)
    cells = cells[known.ravel()[cells].all(axis=1)]
    normals = _normals(xyz, known) if frame.is_relief else None
    return polydata(xyz, cells, np.nan_to_num(places).ravel(), normals)


def isolines(data: Any, places: ArrayLike) -> Any:
    contour = vtkContourFilter()
    contour.ComputeNormalsOff()
    for index, place in enumerate(np.asarray(places)):
        contour.SetValue(index, float(place))
    return filtered(contour, data)


def outline(data: Any) -> Any:
    edges = vtkFeatureEdges()
    edges.ExtractAllEdgeTypesOff()
    edges.BoundaryEdgesOn()
    edges.ColoringOff()
    return filtered(edges, data)


def _layer(volume: Volume, axis: int, position: float, blocky: bool) -> Array:
    nodes = volume.grid.axis(axis)
    index = float(np.interp(position, nodes, np.arange(len(nodes))))
    index = round(index) if blocky else index
    layers, share = np.moveaxis(volume.values, 2 - axis, 0), index % 1
    first = layers[int(index)].astype(np.float64)
    return first + share * (layers[int(index) + 1] - first) if share > 1e-9 else first


def _nodes(grid: Grid, axis: int, blocky: bool) -> tuple[Array, Floats]:
    """Which nodes to draw and where; the outer ones are repeated at the box if they fall short of it."""
    count = grid.resolution[axis]
    if blocky and 2 * count <= MOST_NODES:
        # Each node twice, at both walls of its voxel.
        return np.repeat(np.arange(count), 2), np.repeat(voxel_walls(grid, axis), 2)[1:-1]
    chosen = np.rint(np.linspace(0, count - 1, min(count, MOST_NODES))).astype(np.intp)
    coordinates = grid.axis(axis)[chosen]
    if grid.registration == "node" and count > 1:
        return chosen, coordinates
    return np.pad(chosen, 1, mode="edge"), np.concatenate(
        [[grid.lower[axis]], coordinates, [grid.upper[axis]]]
    )


def _normals(xyz: Floats, known: Array) -> Floats:
    xyz = np.where(known[..., None], xyz, np.nan)
    normals = np.cross(np.gradient(xyz, axis=1), np.gradient(xyz, axis=0)).reshape(-1, 3)
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    return np.where(lengths > 0, normals / np.maximum(lengths, 1e-30), (0, 0, 1))
