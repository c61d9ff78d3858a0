"""A map, a slice or a section as a figure."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.patches import Polygon
from scipy import ndimage

from ..analysis.outlines import extended
from ..analysis.planes import AxisPlane, Plane, SectionPlane, plan_scale
from ..fields.support import OUTLINE
from ..model.arrays import Array, Floats
from ..model.earth.space import Space
from ..model.levels import divides
from ..model.settings.appearance import Appearance
from ..model.task import Task
from ..style.colours import visibility
from ..style.contour_levels import shared_levels, step_levels
from ..style.titles import value_title
from ..text.numbers import format_number
from ..workflow import PreparedField, surroundings
from ..workflow.sections import Nearby, nearby, sample_plane
from ..workflow.support import support_of
from . import captions, samples
from .colouring import Colouring, bar_room, draw_bar, is_dark
from .contours import draw_contours
from .edges import edge_of
from .footer import Footer, locator_of
from .layout import Margins, Screen, lay_out
from .page import BELOW, Box, Page, drawing
from .path_marks import mark_path
from .shapes import USUAL_SHAPE, drawn_shape, holding
from .surroundings import MapSurroundings, ground_along

#: How many values a figure for print is made of; and one on a screen, at rest and while it is dragged.
PRINT_VALUES, SCREEN_VALUES, DRAFT_VALUES = 240_000, 40_000, 4_000
ENDS_ROOM = 13.0
#: How much of its colour the least supported place keeps. Pale ink prints fainter than a screen shows it.
FADED = 0.2


class PlaneFigure:
    """A map, slice or section of a model. Making it computes; `draw` needs only matplotlib."""

    def __init__(
        self,
        model: PreparedField,
        plane: Plane,
        look: Appearance,
        task: Task,
        screen: Screen | None = None,
        preview: bool = False,
    ) -> None:
        """`look` has its automatic values filled in."""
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
        self.sampled = sample_plane(model, plane, u, v, task)
        #: How much of each value's colour is lost.
        self.fade = np.zeros(self.sampled.values.shape)
        if look.extrapolation != "show":
            support = (
                support_of(model).predict(self.sampled.xyz.reshape(-1, 3), task).reshape(self.fade.shape)
            )
            if look.extrapolation == "hide":
                self.sampled = replace(
                    self.sampled, values=np.where(support < OUTLINE, np.nan, self.sampled.values)
                )
            else:
                self.fade = 1 - visibility(support, "fade", FADED)
        self.near: Nearby | None = nearby(model, plane) if self._shows_points else None
        self.holes = samples.holes_of(model.points, self.near) if self.near else {}
        self.inside = np.where(plane.covers(u, v[:, None]), self.sampled.values, np.nan)
        self.colouring, self.shown = (
            Colouring.of(look, model.project.quantity),
            self.inside[np.isfinite(self.inside)],
        )
        self.levels, self.heavy = self._levels(), self._heavy_levels()
        self.around = MapSurroundings(model) if self.is_map else None
        self.ground = ground_along(model, plane, u) if self.is_upright else None
        if self.ground is not None:
            self.upward = holding(plane.v, self.ground)

    def draw(self) -> Any:
        with drawing():
            page, plane = Page(self.screen.inks if self.screen else None), self.plane
            box = self._lay_out(page)
            axes = page.graph(box, plane.u, self.upward)
            self._draw_field(page, axes)
            covered = self._draw_points(page, axes, box)
            if self.around is not None:
                self.around.draw(page, axes, self._is_dark_at)
            if self.ground is not None:
                axes.plot(self.sampled.u, self.ground, color=page.inks.text, lw=1.1, zorder=5)
            if isinstance(plane, SectionPlane):
                names = samples.names_room(page, self.holes) * (self.screen is None)
                factor = self._exaggeration(box.height / box.width) if self.screen else None
                mark_path(page, axes, box, box.top - 8 - names, plane, factor)
            labelled = self.screen is None or not self.screen.draft
            sampled = replace(self.sampled, values=self.inside)
            levels = self.levels | {level: format_number(level, 14) for level in self.heavy}
            avoided = covered if labelled else None
            draw_contours(page, axes, sampled, levels, self.heavy, self.colouring, self._fade_at, avoided)
            if self.look.show_colour_bar:
                draw_bar(page, box, self.colouring, value_title(self.model.labels), self.shown)
            return page.figure

    @property
    def _shows_points(self) -> bool:
        """Off a map, only the nearby ones show, so they never hide the field."""
        stated = self.model.project.appearance.show_points
        is_whole = self.is_map and self.model.points.dimensions == 2
        return bool(self.look.show_points) if is_whole else stated is not False

    def _levels(self) -> dict[float, str]:
        """With their labels."""
        colouring, scale, style = self.colouring, self.colouring.scale, self.model.project.figure
        if not len(self.shown) or not (self.look.isolines or style.states_contours):
            return {}
        low, high = float(self.shown.min()), float(self.shown.max())
        if (steps := colouring.colour_map.steps) and not style.states_contours:
            edges = step_levels(low, high, scale, steps)
            return {edge: colouring.words_for(edge) for edge in edges if divides(edge, low, high)}
        levels = (
            style.levels(low, high) if style.states_contours else shared_levels(low, high, scale, self.model)
        )
        return {level: format_number(level, 14) for level in levels if divides(level, low, high)}

    def _heavy_levels(self) -> dict[float, str | None]:
        """Those of the isosurfaces that the plane cuts, each with its colour if it has one."""
        if not (len(self.shown) and self.look.show_isosurfaces):
            return {}
        low, high = float(self.shown.min()), float(self.shown.max())
        return {each.level: each.colour for each in self.look.isosurfaces if divides(each.level, low, high)}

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
        right = bar_room(page, self.colouring) if self.look.show_colour_bar else 12.0
        margins = Margins(page.left_of(self.upward), top + 4, right, BELOW)
        title = captions.heading_of(model, captions.plane_in_words(model, plane))
        size = model.project.figure.size
        return lay_out(page, self.screen or size, title, self._footer, margins, self._shape, USUAL_SHAPE)

    def _exaggeration(self, shape: float) -> float | None:
        """None where it has no meaning, or goes without saying."""
        factor = float(f"{shape / self._true_shape:.6g}")
        return None if self.plane.aspect is None or (factor == 1 and not self.is_upright) else factor

    def _footer(self, shape: float) -> Footer:
        model, plane, near, labels = self.model, self.plane, self.near, self.model.labels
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
        if (factor := self._exaggeration(shape)) is not None:
            what = "Vertical exaggeration" if self.is_upright else f"{plane.v.name} stretched"
            words = "True scale" if factor == 1 else f"{what} ×{format_number(factor, 3)}"
            footer.key.append(("none", words))
        if near is not None and len(near.indices):
            reach = captions.amount_text(format_number(near.corridor or 0), plane.offset_unit)
            footer.key.append(("sample", f"Sample within {reach}" if near.corridor else "Sample"))
            if model.points.non_detects is not None and model.points.non_detects[near.indices].any():
                footer.key.append(("non-detect", "Not detected"))
        if (self.fade[np.isfinite(self.inside)] > 0.2).any():
            footer.key.append(("faded", "Paler far from the data"))
        if len(steps := np.diff(list(self.levels))) and np.allclose(steps, steps[0], rtol=1e-6, atol=0):
            remarks.append(
                f"Contours every {captions.amount_text(format_number(steps[0]), labels.value_unit)}."
            )
        if self.heavy:
            listed = ", ".join(captions.with_minus(format_number(level, 14)) for level in sorted(self.heavy))
            footer.key.append(("level", f"{listed} {labels.value_unit}".strip()))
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
        footer.caption = captions.caption_of(model, *remarks)
        return footer

    def _width(self) -> tuple[float, Space] | None:
        """For the scale bar. A map of much of the globe has no one scale."""
        plane, box = self.plane, surroundings.box_of(self.model)
        wanted = self.model.project.surroundings.show_scale_bar
        if wanted is False or (self.is_map and box.is_wide_or_polar and not wanted):
            return None
        if not isinstance(plane, AxisPlane):
            return plane.u.extent, box
        y = float(plane.positions(plane.u.low, (plane.v.low + plane.v.high) / 2)[1])
        return plane.u.extent * float(plan_scale(box, y)[plane.indices[0]]), box

    def _draw_field(self, page: Page, axes: Any) -> None:
        sampled = self.sampled
        (u, du), (v, dv) = ((nodes, (nodes[1] - nodes[0]) / 2) for nodes in (sampled.u, sampled.v))
        extent = (u[0] - du, u[-1] + du, v[0] - dv, v[-1] + dv)
        places, edge = extended(self.colouring.scale.place(sampled.values), 3), edge_of(sampled)
        image = self.colouring.paint(axes, places, extent)
        if edge is not None:
            image.set_clip_path(edge, axes.transData)
        if self.fade.any():
            veil = np.empty((*self.fade.shape, 4), np.float32)
            veil[..., :3], veil[..., 3] = page.paper, self.fade
            options = {"origin": "lower", "aspect": "auto", "interpolation": "bilinear", "zorder": 3}
            axes.imshow(veil, extent=extent, **options)
        if self.plane.outline is not None:
            axes.add_patch(Polygon(self.plane.outline, fill=False, ec=page.inks.text, lw=0.6, zorder=7))

    def _nodes_at(self, places: Floats) -> tuple[Array, Array]:
        u, v = self.sampled.u, self.sampled.v
        return np.searchsorted(v[:-1], places[:, 1]), np.searchsorted(u[:-1], places[:, 0])

    def _fade_at(self, places: Floats) -> Floats:
        return self.fade[self._nodes_at(places)]

    def _is_dark_at(self, places: Floats) -> Array:
        """Beside blank paper a line must be dark, so an edge counts as light."""
        inner = ndimage.binary_erosion(np.isfinite(self.inside), iterations=3, border_value=1)
        nodes = self._nodes_at(places)
        return is_dark(self.colouring.colours(self.inside[nodes])) & inner[nodes] & (self.fade[nodes] < 0.3)

    def _draw_points(self, page: Page, axes: Any, box: Box) -> Floats:
        """Gives the (u, v) that contours' labels must keep clear of."""
        near, points = self.near, self.model.points
        if near is None or not len(near.indices):
            return np.empty((0, 2))
        measured = self.model.project.shows_estimate
        samples.draw_samples(axes, box, points, near, self.colouring if measured else None)
        covered = np.column_stack([near.u, near.v])
        if self.is_map:
            return np.vstack([covered, samples.name_stations(page, axes, box, near, self.holes)])
        samples.draw_traces(axes, near, self.holes)
        if self.is_upright and self.screen is None:
            samples.name_holes(page, axes, box, near, self.holes)
        return covered
