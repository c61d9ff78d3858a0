"""The ground over a volume and the floor under it, as translucent surfaces with wires."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...fields.masks.ground import Ground
from ...workflow.surroundings import floor_of, ground_of
from ..geometry.frame import Frame
from ..geometry.polydata import polydata, quads, segments
from ..layer import Canvas, Layer
from ..picture_data import PictureData

#: Nodes along each side, and every how many of them a wire runs.
NODES, WIRE_EVERY = 145, 6
_EARTH = (190, 170, 135)


class TerrainLayer(Layer):
    def __init__(self, picture: PictureData) -> None:
        model, frame = picture.model, picture.frame
        ground = ground_of(model) if model and model.fit.points.dimensions == 3 and not frame.is_map else None
        #: The faces and its wires, or None.
        self.surface = ground and picture.part((ground, frame), lambda: _surface(ground, frame))
        floor = floor_of(model) if model and not frame.is_map else None
        self.floor = floor and picture.part((floor, frame), lambda: _surface(floor, frame))

    def draw(self, canvas: Canvas) -> None:
        for names, surface in ((("ground", "wires"), self.surface), (("floor", "floor wires"), self.floor)):
            if surface:
                (faces, wires), width = surface, canvas.view.unit
                canvas.actors.draw(names[0], faces, _EARTH, lit=True, opacity=0.22)
                canvas.actors.draw(names[1], wires, _EARTH, opacity=0.55, width=width, shift=canvas.lift)


def _surface(ground: Ground, frame: Frame) -> tuple[Any, Any] | None:
    x, y = np.meshgrid(*(np.linspace(frame.lower[axis], frame.upper[axis], NODES) for axis in (0, 1)))
    xy = np.column_stack([x.ravel(), y.ravel()])
    xyz = frame.to_scene(np.column_stack([xy, ground.z_at(xy)]))
    # Ground far above or below the box would only hide it.
    xyz[~(np.abs(xyz[:, 2]) <= frame.half[2] + frame.diagonal / 4), 2] = np.nan
    cells = quads((NODES, NODES))
    cells = cells[np.isfinite(xyz[cells, 2]).all(axis=1)]
    if not len(cells):
        return None
    lattice = xyz.reshape(NODES, NODES, 3)
    normals = np.cross(np.gradient(lattice, axis=1), np.gradient(lattice, axis=0)).reshape(-1, 3)
    normals[~np.isfinite(normals).all(axis=1) | ~normals.any(axis=1)] = (0, 0, 1)
    wires = np.concatenate([lattice[::WIRE_EVERY], lattice.swapaxes(0, 1)[::WIRE_EVERY]])
    ends = np.stack([wires[:, :-1], wires[:, 1:]], axis=2).reshape(-1, 2, 3)
    faces = polydata(
        np.nan_to_num(xyz), cells, normals=normals / np.linalg.norm(normals, axis=1, keepdims=True)
    )
    return faces, segments(ends[np.isfinite(ends).all(axis=(1, 2))])
