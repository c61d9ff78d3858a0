"""Arrows or streamlines: of a field's vectors, or down the slope of a scalar."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...model.arrays import Floats
from ...model.task import Task
from ...style.colours import colours_at
from ...style.flow import FlowMarks
from ..geometry.polydata import polydata
from ..geometry.sampling import values_at
from ..layer import Canvas, Layer
from ..picture_data import PictureData

_OUTLINE = (20, 24, 32)


class FlowLayer(Layer):
    """White on the field's own colours, and in those colours anywhere else."""

    def __init__(self, picture: PictureData) -> None:
        self.lines: Any = None
        model = picture.model
        # A volume of other values, such as a difference, is not what the model's field gives.
        if (
            picture.draw not in ("arrows", "streamlines")
            or not model
            or model.labels != picture.volume.labels
        ):
            return
        key = (
            "flow",
            model.field,
            picture.draw,
            picture.frame,
            picture.asked.extrapolation,
            picture.crossing,
        )
        xyz = picture.part(key, lambda: _segments(picture))
        if len(xyz):
            values = values_at(picture.drawn, xyz)
            # A line may run on beside nodes that have no value.
            if (void := np.isnan(values)).any():
                values[void] = model.field.predict(xyz[void])
            places = np.nan_to_num(picture.scale.place(values))
            cells = np.arange(len(xyz)).reshape(-1, 2)
            self.lines = polydata(picture.to_scene(xyz), cells, colours_at(picture.colour_map, places))

    def draw(self, canvas: Canvas) -> None:
        if self.lines is None:
            return
        picture, unit, lift = canvas.picture, canvas.view.unit, canvas.lift
        is_flat = picture.thin_axis is not None or picture.frame.is_map
        ink = (255, 255, 255) if is_flat and picture.is_filled else None
        if is_flat:
            canvas.actors.draw("flow outline", self.lines, _OUTLINE, width=2.8 * unit, shift=2 * lift)
        canvas.actors.draw("flow", self.lines, ink, width=(1.2 if is_flat else 1.6) * unit, shift=3 * lift)


def _segments(picture: PictureData) -> Floats:
    """Their ends (2n, 3), in the data's coordinates."""
    assert picture.model is not None
    grid, factors = picture.volume.grid, np.abs(picture.frame.factors)
    axes = [axis for axis in range(2 if picture.frame.is_map else 3) if grid.resolution[axis] > 1]
    if len(axes) < 2:
        return np.empty((0, 3))

    def positions(places: Floats) -> Floats:
        xyz = np.tile(picture.crossing, (len(places), 1))
        xyz[:, axes] = np.array(grid.lower)[axes] + places / factors[axes]
        return xyz

    size = (grid.extents * factors)[axes]
    marks = FlowMarks(picture.model, size, positions, picture.asked.extrapolation == "show", Task())
    ends = marks.arrows() if picture.draw == "arrows" else marks.streamlines()
    return positions(ends.reshape(-1, len(axes)))
