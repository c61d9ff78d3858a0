"""Maps, reliefs and slices."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from vtkmodules.vtkFiltersCore import vtkFeatureEdges

from ...fields import engine
from ...model.arrays import Floats
from ...model.grid import Grid
from ...model.task import Task
from ..geometry.polydata import filtered, polydata, quads
from ..geometry.sampling import (
    SliceValues,
    in_plane,
    plane_in_view,
    support_in,
    values_at,
    values_on,
    whole_plane,
)
from ..geometry.view import View
from ..layer import Canvas, Layer
from ..picture_data import PictureData
from .coloured_surface import (
    ColouredSurface,
    alpha_of,
    isoline_places,
    isolines_of,
    level_line,
    level_places,
)
from .relief import relief_of

DRAPED_SIDE = 160


@dataclass(frozen=True, eq=False)
class DrawnSlice:
    axis: int
    #: Whether it is only the face that the cut-away lays bare.
    is_face: bool
    #: All of it, or what lies around a sharper part and then that part.
    parts: list[ColouredSurface]
    #: The isosurfaces' levels, which on a map are lines.
    levels: list[Any]
    #: Unlit faces have no other sign of where one ends and the next begins.
    outline: Any | None


class SlicesLayer(Layer):
    def __init__(self, picture: PictureData) -> None:
        self._isolines = isoline_places(picture)
        self._wholes = {
            axis: whole_plane(picture.drawn.grid, axis, picture.crossing[axis]) for axis in _axes(picture)
        }
        # Pictures that differ only in their colours share the sharp samples.
        self._sharp: dict[int, list[SliceValues]] = {
            axis: picture.part(("sharp", picture.drawn, picture.support, whole, picture.can_sharpen), list)
            for axis, whole in self._wholes.items()
        }
        self._quick = {
            axis: picture.part(
                ("samples", picture.drawn, picture.support, whole, picture.is_blocky),
                partial(_samples, picture, whole, axis),
            )
            for axis, whole in self._wholes.items()
        }
        self._shown = {axis: sharp[-1].plane if sharp else None for axis, sharp in self._sharp.items()}
        self.slices = [self._slice(picture, axis) for axis in self._wholes]

    def wants_sharpening(self, picture: PictureData, view: View) -> bool:
        return picture.can_sharpen and self._wanted(view) != self._shown

    def sharpen(self, picture: PictureData, view: View, task: Task) -> None:
        wanted = self._wanted(view)
        for axis, plane in wanted.items():
            if [each.plane for each in self._sharp[axis]] != [plane]:
                self._sharp[axis][:] = [_samples(picture, plane, axis, task)]
        self.slices, self._shown = [self._slice(picture, axis) for axis in wanted], dict(wanted)

    def draw(self, canvas: Canvas) -> None:
        picture, unit, shift = canvas.picture, canvas.view.unit, 2 * canvas.lift
        lit = picture.frame.is_relief and picture.appearance.shading
        for each in self.slices:
            for index, part in enumerate(each.parts):
                part.draw(canvas, ("slice", each.axis, index), lit, picture.is_blocky)
            for index, line in enumerate(each.levels):
                canvas.actors.draw(("level", index), line, width=2.5 * unit, shift=shift).ForceOpaqueOn()
            if each.outline is not None:
                name = ("outline", each.axis)
                canvas.actors.draw(name, each.outline, picture.palette.muted, width=unit, shift=shift)

    def _wanted(self, view: View) -> dict[int, Grid]:
        return {axis: plane_in_view(whole, axis, view) for axis, whole in self._wholes.items()}

    def _slice(self, picture: PictureData, axis: int) -> DrawnSlice:
        look, cut, whole = picture.appearance, picture.cut, self._wholes[axis]
        is_solid = picture.thin_axis is None
        is_face = cut is not None and axis in cut.axes and not look.slices[axis].visible

        def after_cut(data: Any) -> Any:
            if data is None or cut is None or (axis in cut.axes and not is_face):
                return data
            return cut.face(data, axis) if is_face else cut.kept(data)

        layers: list[tuple[SliceValues, Grid | None]] = [(each, None) for each in self._sharp[axis][-1:]]
        if not layers or (layers[0][0].plane.lower, layers[0][0].plane.upper) != (whole.lower, whole.upper):
            layers.insert(0, (self._quick[axis], layers[0][0].plane if layers else None))
        parts, levels = [], []
        for samples, hole in layers:
            places = picture.scale.place(samples.values)
            alpha = alpha_of(picture, places, samples.support)
            position = _Placing(picture, samples.plane, axis, hole)
            data = _rectangle(picture, samples.plane, axis, hole)
            if picture.is_sheet or (picture.frame.is_relief and picture.base is not picture):
                data = _draped(picture, samples.plane)
            elif picture.frame.is_relief:
                data = picture.part(
                    ("relief", picture.drawn, picture.scale, picture.frame, picture.is_blocky),
                    lambda: relief_of(picture),
                )
            unclipped = picture.scale.place(samples.values, clipped=False)
            lines = isolines_of(picture, unclipped, alpha, position, self._isolines)
            parts.append(ColouredSurface.of(picture, after_cut(data), places, alpha, after_cut(lines)))
            has_levels = look.show_isosurfaces and picture.is_filled and not is_solid
            for surface in look.isosurfaces if has_levels else ():
                level = float(level_places(picture.scale, surface.level))
                levels.append(level_line(unclipped, alpha, position, level, picture.colour_of(surface)))
        outline = _outline(after_cut(_rectangle(picture, whole, axis))) if is_solid else None
        return DrawnSlice(axis, is_face, parts, [line for line in levels if line is not None], outline)


@dataclass(frozen=True, eq=False)
class _Placing:
    """From (column, row) of a plane's samples to the scene; NaN within the hole."""

    picture: PictureData
    plane: Grid
    axis: int
    hole: Grid | None

    def __call__(self, indices: Floats) -> Floats:
        plane, axes = self.plane, in_plane(self.axis)
        xyz = np.tile(plane.origin, (len(indices), 1))
        xyz[:, axes] += indices * plane.spacing[axes]
        in_scene = self.picture.to_scene(xyz)
        if self.picture.frame.is_relief:
            in_scene[np.isnan(values_at(self.picture.drawn, xyz))] = np.nan
        if self.hole is not None:
            in_scene[((xyz > self.hole.lower) & (xyz < self.hole.upper))[:, axes].all(axis=1)] = np.nan
        return in_scene


def _axes(picture: PictureData) -> list[int]:
    look = picture.appearance
    if not (picture.is_filled or picture.is_lined):
        return []
    if picture.thin_axis is None and picture.frame.is_map:
        return [2]
    if picture.thin_axis is not None:
        # With nothing else to see, levels are drawn on the map and not in its place.
        return [picture.thin_axis] if look.show_volume or (look.show_isosurfaces and look.isosurfaces) else []
    faces = picture.cut.axes if picture.cut and look.show_volume else []
    axes = [axis for axis in range(3) if look.slices[axis].visible or axis in faces]
    # Lines need a plane to lie on.
    has_fences = picture.model is not None and picture.model.project.sections.vertical
    return axes or [2] * (picture.draw == "lines" and not has_fences)


def _samples(picture: PictureData, plane: Grid, axis: int, task: Task | None = None) -> SliceValues:
    """With a task, from the fit if there is one."""
    if task is not None and picture.model is not None:
        values = engine.sample(picture.model.field, plane, task).values
    else:
        values = values_on(picture.drawn, plane, picture.is_blocky or picture.is_cyclic)
    coarse = picture.support_volume
    if task is not None and picture.support is not None and coarse is not None:
        coarse = support_in(picture.support, replace(plane, registration="node"))
    return SliceValues(
        plane,
        values.squeeze(2 - axis),
        None if coarse is None else values_on(coarse, plane).squeeze(2 - axis),
    )


def _rectangle(picture: PictureData, plane: Grid, axis: int, hole: Grid | None = None) -> Any:
    axes, boxes = in_plane(axis), [plane] if hole is None else [plane, hole]
    u, v = (np.sort([end[each] for box in boxes for end in (box.lower, box.upper)]) for each in axes)
    xyz = np.tile(plane.lower, (len(v), len(u), 1))
    xyz[..., axes[0]], xyz[..., axes[1]] = u, v[:, None]
    uv = ((xyz - plane.lower) / np.where(plane.extents > 0, plane.extents, 1))[..., axes]
    cells = np.delete(quads(xyz.shape[:2]), [] if hole is None else [4], axis=0)
    place = (
        picture.to_scene if picture.frame.is_map and not picture.frame.is_relief else picture.frame.to_scene
    )
    return polydata(place(xyz.reshape(-1, 3)), cells, uv=uv)


def _draped(picture: PictureData, plane: Grid) -> Any:
    """A map that follows heights: its own within a box, or those of the first field's relief."""
    uv = np.stack(np.meshgrid(*[np.linspace(0, 1, DRAPED_SIDE)] * 2), axis=-1).reshape(-1, 2)
    xyz = plane.lower + np.column_stack([uv, np.zeros(len(uv))]) * plane.extents
    cells = quads((DRAPED_SIDE, DRAPED_SIDE))
    cells = cells[np.isfinite(values_at(picture.drawn, xyz))[cells].all(axis=1)]
    return polydata(picture.to_scene(xyz), cells, uv=uv)


def _outline(data: Any) -> Any:
    edges = vtkFeatureEdges()
    edges.ExtractAllEdgeTypesOff()
    edges.BoundaryEdgesOn()
    edges.ColoringOff()
    return filtered(edges, data)
