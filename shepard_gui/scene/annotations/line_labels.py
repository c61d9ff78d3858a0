"""The levels of a field that is drawn as lines, written on them."""

from __future__ import annotations

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy

from ...model.arrays import Floats
from ...text.numbers import format_number
from ..layer import Canvas, Label, Layer
from ..layers.coloured_surface import level_places, levels_of
from ..layers.slices import SlicesLayer
from ..picture_data import PictureData
from ..sprites import Sprite, haloed_text

#: How many places along the lines of one level are tried for its label.
TRIED = 12


class LineLabelsLayer(Layer):
    def __init__(self, picture: PictureData) -> None:
        self._places: dict[float, Floats] = {}
        slices = picture.layers[SlicesLayer]
        assert isinstance(slices, SlicesLayer)
        # In a box they would show through whatever hides their lines.
        is_open = picture.frame.is_map or picture.is_sheet
        lines = slices.slices[0].parts[-1].lines if picture.is_lined and is_open and slices.slices else None
        if lines is None:
            return
        levels, data = levels_of(picture), lines.GetPointData()
        xyz, places = vtk_to_numpy(lines.GetPoints().GetData()), vtk_to_numpy(data.GetTCoords())[:, 0]
        nearest = np.abs(places[:, None] - level_places(picture.scale, levels)).argmin(axis=1)
        is_clear = vtk_to_numpy(data.GetScalars())[:, 3] > 160
        for index, level in enumerate(levels):
            own = xyz[is_clear & (nearest == index)]
            self._places[level] = np.random.default_rng(index).permutation(own)[:TRIED]

    def labels(self, picture: PictureData) -> list[Label]:
        levels = self._places.items()
        return [Label(format_number(level, 14), xyz, 0) for level, places in levels for xyz in places[:2]]

    def draw(self, canvas: Canvas) -> None:
        view, palette = canvas.view, canvas.picture.palette
        for level, places in self._places.items():
            words = haloed_text(format_number(level, 14), 11 * view.unit, palette.text, palette.background)
            for x, y, depth in view.project(places):
                label = Sprite(words, x, y)
                if depth > 0 and not any(label.overlaps(other, 8 * view.unit) for other in canvas.sprites):
                    canvas.sprites.append(label)
                    break
