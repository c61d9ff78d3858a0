"""The project's sections as fences, its tilted slice and its virtual borehole."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...analysis.planes import Plane, SectionPlane
from ...model.arrays import Floats
from ...model.errors import ShepardError
from ...model.task import Task
from ...style.colours import HIGHLIGHT
from ...workflow import PreparedField, profiles, sections
from ..geometry.polydata import segments
from ..layer import Canvas, Label, Layer
from ..picture_data import PictureData
from ..sprites import Sprite, haloed_text
from .coloured_surface import ColouredSurface, coloured_surface

#: How many values one fence is made of; fewer beside a preview's small volume.
MOST_VALUES = 24_000
NAME_SIZE = 14


class FencesLayer(Layer):
    def __init__(self, picture: PictureData) -> None:
        self.fences: list[ColouredSurface] = []
        self.names: list[tuple[str, Floats]] = []
        self._paths: list[Floats] = []
        model = picture.model
        # A volume of other values, such as a difference, is not what the model's field gives.
        if model is not None and model.project.sections.show_fences and model.labels == picture.volume.labels:
            cuts = model.project.sections
            solid: list[sections.Subject] = []
            if picture.thin_axis is None:
                if cuts.dip is not None:
                    solid.append("tilted")
                if cuts.borehole is not None:
                    solid.append("borehole")
            for subject in (*cuts.vertical, *solid):
                try:
                    self._add(picture, model, subject)
                except ShepardError as error:
                    picture.notes.append(error.args[0])
        ends = [np.stack([path[:-1], path[1:]], axis=1) for path in self._paths]
        self.lines: Any = segments(picture.to_scene(np.concatenate(ends).reshape(-1, 3))) if ends else None

    def labels(self, picture: PictureData) -> list[Label]:
        return [Label(name, picture.to_scene(xyz[None])[0], 0.8 * NAME_SIZE) for name, xyz in self.names]

    def draw(self, canvas: Canvas) -> None:
        view, picture = canvas.view, canvas.picture
        for index, fence in enumerate(self.fences):
            fence.draw(canvas, ("fence", index))
        if self.lines is not None:
            canvas.actors.draw(
                "fence edges", self.lines, HIGHLIGHT, width=1.5 * view.unit, shift=2 * canvas.lift
            )
        for name, xyz in self.names:
            x, y, distance = view.project(picture.to_scene(xyz[None]))[0]
            if distance > 0:
                letters = haloed_text(
                    name, NAME_SIZE * view.unit, picture.palette.text, picture.palette.background
                )
                canvas.sprites.append(Sprite(letters, x, y + 0.8 * NAME_SIZE * view.unit))

    def _add(self, picture: PictureData, model: PreparedField, subject: sections.Subject) -> None:
        grid = model.grid
        top, bottom = (grid.lower[2], grid.upper[2])[:: 1 if picture.frame.factors[2] < 0 else -1]
        if subject == "borehole":
            self._paths.append(np.array([(*profiles.borehole_place(model), z) for z in (top, bottom)]))
            return
        plane, cuts = sections.plane_of(model, subject), model.project.sections
        if isinstance(plane, SectionPlane):
            edge = plane.positions(plane.nodes(200, 1)[0], top)
            self.names += zip(plane.section.ends, edge[[0, -1]], strict=True)
        else:
            assert plane.outline is not None
            edge = plane.positions(*np.vstack([plane.outline, plane.outline[:1]]).T)
        self._paths.append(edge)
        if picture.thin_axis is None:
            place = (
                subject if isinstance(plane, SectionPlane) else (cuts.dip, cuts.dip_direction, cuts.through)
            )
            count = min(MOST_VALUES, picture.volume.grid.size // 4 + 2000)
            key = ("fence", model.field, grid, place, count, picture.frame)
            xyz, values = picture.part(key, lambda: _sampled(picture, model, plane, count))
            support = picture.support_at(xyz.reshape(-1, 3)).reshape(values.shape)
            self.fences.append(coloured_surface(picture, xyz, values, support))


def _sampled(picture: PictureData, model: PreparedField, plane: Plane, count: int) -> tuple[Floats, Floats]:
    """In cells that are about square in the scene."""
    u, v = plane.nodes(8, 2)
    coarse = picture.frame.to_scene(plane.positions(u, v[:, None]))
    width, height = (
        np.linalg.norm(np.diff(line, axis=0), axis=1).sum() for line in (coarse[0], coarse[:, 0])
    )
    shape = min(max(height / width, 0.05), 20)
    u, v = plane.nodes(round(math.sqrt(count / shape)), round(math.sqrt(count * shape)))
    across = np.broadcast_to(u, (len(v), len(u)))
    if plane.outline is not None:
        # Each row spans the outline, so that the slice ends at the box's faces and not in stairs.
        across = np.linspace(*_spans(plane.outline, v), len(u), axis=1)
    xyz = plane.positions(across, v[:, None])
    return xyz, model.field.predict(xyz.reshape(-1, 3), Task()).reshape(across.shape)


def _spans(outline: Floats, rows: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest u of a convex outline at each v."""
    start, step = outline, np.roll(outline, -1, axis=0) - outline
    with np.errstate(all="ignore"):
        shares = (rows[:, None] - start[:, 1]) / step[:, 1]
        crossings = np.where(np.abs(shares - 0.5) <= 0.5 + 1e-6, start[:, 0] + shares * step[:, 0], np.nan)
    return np.nanmin(crossings, axis=1), np.nanmax(crossings, axis=1)
