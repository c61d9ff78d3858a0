"""The names of holes and stations, as many as have room."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Floats
from ...model.notes import Note, Setting
from ...workflow.sections import hole_names
from ..layer import Canvas, Label, Layer
from ..layers.points import placed, placing, point_size
from ..picture_data import PictureData
from ..sprites import Sprite, haloed_text

MOST_NAMES = 150


class NamesLayer(Layer):
    def __init__(self, picture: PictureData) -> None:
        self._names: tuple[Array, Floats] | None = None
        if not picture.appearance.show_names:
            return
        names = hole_names(picture.points)
        if names is None:
            text = "The points have no names to show; {fix} says which column holds them."
            picture.notes.append(Note("no-names", text, fix=Setting("group")))
        else:
            self._names = picture.part(("names", *placing(picture)), lambda: _tops(picture, names))

    def labels(self, picture: PictureData) -> list[Label]:
        return [Label(str(name), xyz, 12) for name, xyz in zip(*self._names or (), strict=True)]

    def draw(self, canvas: Canvas) -> None:
        if self._names is None:
            return
        view, palette, (names, xyz) = canvas.view, canvas.picture.palette, self._names
        seen, (left, right) = view.project(xyz), (0, view.room(canvas.picture.appearance.show_colour_bar))
        in_sight = np.flatnonzero((seen > 0).all(axis=1) & (seen[:, :2] < (right, view.size[1])).all(axis=1))
        # Of those in one small square only the first could have room, so the others are not even set.
        squares = np.unique((seen[in_sight, :2] // (12 * view.unit)) @ (1, 2**16), return_index=True)[1]
        gap, shown = point_size(canvas.picture) * view.point_unit / 2, 0
        boxes = [(each.x, each.y, *each.image.size) for each in canvas.sprites] or [(-1e9, -1e9, 0, 0)]
        for index in in_sight[np.sort(squares)][: 4 * MOST_NAMES]:
            label = haloed_text(str(names[index]), 10.5 * view.unit, palette.text, palette.background)
            x, taken = (
                float(np.clip(seen[index, 0], left + label.width / 2, right - label.width / 2)),
                np.array(boxes),
            )
            for side in (1, -1) if view.is_flat else (1,):
                y = seen[index, 1] + side * (gap + label.height / 2)
                if not (2 * np.abs(taken[:, :2] - (x, y)) < taken[:, 2:] + label.size).all(axis=1).any():
                    canvas.sprites.append(Sprite(label, x, y))
                    boxes.append((x, y, *label.size))
                    shown += 1
                    break
            if shown == MOST_NAMES:
                return


def _tops(picture: PictureData, of_points: Array) -> tuple[Array, Floats]:
    """Each name and the highest of its points, in a fixed order that favours no part of the site."""
    xyz, kept = placed(picture)
    order = np.flatnonzero(kept)[np.argsort(-xyz[kept, 2], kind="stable")]
    names, first = np.unique(of_points[order], return_index=True)
    mixed = np.random.default_rng(0).permutation(len(names))
    return names[mixed], xyz[order[first[mixed]]]
