"""A map, a slice or a section as a figure."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.patches import Polygon

from ..analysis.planes import AxisPlane, Plane, SectionPlane, plan_scale
from ..model.arrays import Array, Floats
from ..model.earth.map_marks import has_one_scale
from ..model.earth.space import Space
from ..model.settings.appearance import Appearance
from ..model.task import Task
from ..text.numbers import format_number
from ..workflow import PreparedField, surroundings
from ..workflow.layers import holds_heights, is_map_within
from ..workflow.sections import Nearby, is_flat, nearby, plane_of
from . import captions, samples
from .colouring import Colouring, bar_room, draw_bar
from .flow import Arrows, Streamlines
from .footer import Footer, locator_of
from .layout import Margins, Screen, lay_out
from .marks import Fill, Lines, Mark, Trace
from .page import BELOW, Box, Page, drawing
from .path_marks import mark_path
from .shapes import USUAL_SHAPE, drawn_shape, holding
from .surroundings import MapSurroundings, draw_floor, floor_along, ground_along

#: How many values a figure for print is made of; and one on a screen, at rest and while it is dragged.
PRINT_VALUES, SCREEN_VALUES, DRAFT_VALUES = 240_000, 40_000, 4_000
ENDS_ROOM = 13.0
#: By the word of `--draw`. A plane shows where surfaces meet it.
MARKS: dict[str, type[Mark]] = {
    "fill": Fill,
    "lines": Lines,
    "surfaces": Lines,
    "arrows": Arrows,
    "streamlines": Streamlines,
}


class PlaneFigure:
    """A map, slice or section of a model. Making it computes; `draw` needs only matplotlib."""

    def __init__(
        self,
        model: PreparedField,
        plane: Plane,
        look: Appearance,
        layers: Sequence[tuple[PreparedField, Appearance]],
        task: Task,
        screen: Screen | None = None,
        preview: bool = False,
    ) -> None:
        """The `model` gives the box and the points. Every look has its automatic values filled in."""
        self.model, self.plane, self.look, self.screen = model, plane, look, screen
        self.is_map = isinstance(plane, AxisPlane) and plane.axis == 2
        self.is_upright = not self.is_map and plane.outline is None
        count = (
            DRAFT_VALUES if screen and screen.draft else SCREEN_VALUES if screen or preview else PRINT_VALUES
        )
        self.upward = plane.v
        shape = min(max(self._shape(USUAL_SHAPE), 0.05), 20)
        u = np.linspace(plane.u.low, plane.u.high, round(math.sqrt(count / shape)))
        v = np.linspace(plane.v.low, plane.v.high, round(math.sqrt(count * shape)))
        self.u = u
        #: What the caption says of layers that have no place on this plane.
        self._remarks: list[str] = []
        marks = [self._marks_of(*each, u, v, task) for each in layers]
        self.marks = [mark for own in marks for mark in own]
        self._layers = [each for (each, _), own in zip(layers, marks, strict=True) if own]
        self.near: Nearby | None = nearby(model, plane) if self._shows_points else None
        self.holes = samples.holes_of(model.points, self.near) if self.near else {}
        self.around = MapSurroundings(model) if self.is_map else None
        self.floor = floor_along(model, plane, u) if self.is_upright else None
        self.ground = ground_along(model, plane, u) if self.is_upright else None
        if self.ground is not None:
            self.upward = holding(plane.v, self.ground)

    def draw(self) -> Any:
        with drawing():
            page, plane = Page(self.screen.inks if self.screen else None), self.plane
            box = self._lay_out(page)
            axes = page.graph(box, plane.u, self.upward)
            fills = [mark for mark in self.marks if isinstance(mark, Fill)]
            for fill in fills:
                fill.paint(page, axes)
            if plane.outline is not None:
                axes.add_patch(Polygon(plane.outline, fill=False, ec=page.inks.text, lw=0.6, zorder=7))
            covered = self._draw_points(page, axes, box)
            if self.around is not None:
                self.around.draw(page, axes, self._is_dark_at)
            if self.floor is not None:
                draw_floor(page, axes, plane, self.u, self.floor)
            if self.ground is not None:
                axes.plot(self.u, self.ground, color=page.inks.text, lw=1.1, zorder=5)
            if isinstance(plane, SectionPlane):
                names = samples.names_room(page, self.holes) * (self.screen is None)
                factor = self._exaggeration(box.height / box.width) if self.screen else None
                mark_path(page, axes, box, box.top - 8 - names, plane, factor)
            for mark in self.marks:
                mark.draw(page, axes, covered if self.screen is None or not self.screen.draft else None)
            for mark in (mark for mark in self.marks if mark.title):
                draw_bar(page, box, mark.colouring, mark.title, mark.shown)
                box = replace(box, width=box.width + bar_room(page, mark.colouring))
            return page.figure

    @property
    def _shows_points(self) -> bool:
        """Off a map, only the nearby ones show, so they never hide the field."""
        project = self.model.project
        stated = project.layers[project.selected].shown and project.appearance.show_points
        is_whole = self.is_map and self.model.points.dimensions == 2
        return stated is not False and (bool(self.look.show_points) or not is_whole)

    def _marks_of(
        self, model: PreparedField, look: Appearance, u: Floats, v: Floats, task: Task
    ) -> list[Mark]:
        plane, name = self.plane, captions.value_name(model.labels)
        if is_map_within(model, self.model) and self.is_upright:
            if holds_heights(model, self.model.grid, self.model.labels):
                return [Trace(model, plane, look, u, v[:2], task)]
            self._remarks.append(f"{name} is a map, and is not drawn here.")
            return []
        if is_map_within(model, self.model) and self.model.labels.third_axis == "space":
            self._remarks.append(f"{name} is a map, and does not belong to this slice alone.")
        if is_flat(self.model) and not is_flat(model):
            plane = plane_of(model, "z")
            self._remarks.append(f"{name} is shown {captions.plane_in_words(model, plane)}.")
        word = model.project.drawn_as(False)
        # The first field keeps its colours under its arrows.
        is_under = (
            word not in ("fill", "lines", "surfaces") and model.project.field is model.project.fields[0]
        )
        kinds: list[Callable[..., Mark]] = [*[Fill] * is_under, MARKS[word]]
        return [kind(model, plane, look, u, v, task) for kind in kinds]

    def _shape(self, suited: float) -> float:
        if self.plane.aspect is None:
            return suited
        stated = self.model.project.appearance.exaggeration
        stated = stated if self.is_upright and self.model.points.space.has_one_unit else None
        return drawn_shape(self._true_shape, suited, self.is_upright, stated)

    @property
    def _true_shape(self) -> float:
        return (self.plane.aspect or 1) * self.upward.extent / self.plane.u.extent

    def _lay_out(self, page: Page) -> Box:
        plane, model = self.plane, self.model
        top = ENDS_ROOM * isinstance(plane, SectionPlane)
        top += samples.names_room(page, self.holes) * (self.is_upright and self.screen is None)
        right = sum(bar_room(page, mark.colouring) for mark in self.marks if mark.title) or 12.0
        margins = Margins(page.left_of(self.upward), top + 4, right, BELOW)
        title = captions.heading_of(model, captions.plane_in_words(model, plane), self._layers)
        size = model.project.figure.size
        return lay_out(page, self.screen or size, title, self._footer, margins, self._shape, USUAL_SHAPE)

    def _exaggeration(self, shape: float) -> float | None:
        """None where it has no meaning, or goes without saying."""
        factor = float(f"{shape / self._true_shape:.6g}")
        return None if self.plane.aspect is None or (factor == 1 and not self.is_upright) else factor

    def _footer(self, shape: float) -> Footer:
        model, plane, near = self.model, self.plane, self.near
        footer, remarks = Footer(scale=self._width()), []
        if (
            self.is_map
            and not model.points.space.in_degrees
            and (north := surroundings.north_of(model)) is not None
        ):
            footer.key.append(("north", "N"))
            footer.north = north
        if self.ground is not None:
            footer.key.append(("ground", "Ground"))
        if self.floor is not None:
            footer.key.append(("floor", "Floor"))
        if (factor := self._exaggeration(shape)) is not None:
            what = "Vertical exaggeration" if self.is_upright else f"{plane.v.name} stretched"
            words = "True scale" if factor == 1 else f"{what} ×{format_number(factor, 3)}"
            footer.key.append(("none", words))
        if near is not None and len(near.indices):
            reach = captions.amount_text(format_number(near.corridor or 0), plane.offset_unit)
            footer.key.append(("sample", f"Sample within {reach}" if near.corridor else "Sample"))
            if model.points.non_detects is not None and model.points.non_detects[near.indices].any():
                footer.key.append(("non-detect", "Not detected"))
        if any((mark.fade[np.isfinite(mark.inside)] > 0.2).any() for mark in self.marks):
            footer.key.append(("faded", "Paler far from the data"))
        footer.key += [entry for mark in self.marks for entry in mark.key]
        remarks += [*(remark for mark in self.marks for remark in mark.remarks), *self._remarks]
        if isinstance(plane, SectionPlane):
            remarks.append(captions.ends_in_words(model, plane.section))
            footer.locator = locator_of(model, plane.path, plane.section.ends)
        elif plane.outline is not None:
            remarks.append(
                f"Distances are from ({captions.position_in_words(model, plane.positions(0, 0))})."
            )
        elif self.is_upright:
            footer.locator = locator_of(
                model, plane.positions([plane.u.low, plane.u.high], plane.v.low)[:, :2]
            )
        footer.caption = captions.caption_of(model, *remarks, layers=self._layers)
        return footer

    def _width(self) -> tuple[float, Space] | None:
        """For the scale bar. A map of much of the globe has no one scale."""
        plane, box = self.plane, surroundings.box_of(self.model)
        wanted = self.model.project.surroundings.show_scale_bar
        if wanted is False or (self.is_map and not (wanted or has_one_scale(box))):
            return None
        if not isinstance(plane, AxisPlane):
            return plane.u.extent, box
        y = float(plane.positions(plane.u.low, (plane.v.low + plane.v.high) / 2)[1])
        return plane.u.extent * float(plan_scale(box, y)[plane.indices[0]]), box

    def _is_dark_at(self, places: Floats) -> Array:
        fills = [mark for mark in self.marks if mark.is_filled]
        return fills[-1].is_dark_at(places) if fills else np.zeros(len(places), bool)

    def _draw_points(self, page: Page, axes: Any, box: Box) -> Floats:
        """Gives the (u, v) that contours' labels must keep clear of."""
        near, points = self.near, self.model.points
        if near is None or not len(near.indices):
            return np.empty((0, 2))
        project = self.model.project
        colouring = Colouring.of(self.look, project.quantity) if project.shows_estimate else None
        samples.draw_samples(axes, box, points, near, colouring)
        covered = np.column_stack([near.u, near.v])
        if self.is_map:
            return np.vstack([covered, samples.name_stations(page, axes, box, near, self.holes)])
        samples.draw_traces(axes, near, self.holes)
        if self.is_upright and self.screen is None:
            samples.name_holes(page, axes, box, near, self.holes)
        return covered
