"""One layer of a project on a figure's plane: as a fill, as lines, or as the trace of a surface."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import ndimage

from ..analysis.outlines import extended
from ..analysis.planes import Plane
from ..fields.derived import Extruded
from ..fields.support import OUTLINE
from ..model.arrays import Array, Floats
from ..model.levels import divides
from ..model.settings.appearance import Appearance
from ..model.task import Task
from ..style.colours import visibility
from ..style.contour_levels import line_levels, shared_levels, step_levels
from ..style.titles import value_title
from ..text.numbers import format_number
from ..workflow import PreparedField
from ..workflow.sections import sample_plane
from ..workflow.support import support_of
from . import captions
from .colouring import Colouring, is_dark
from .contours import draw_contours
from .edges import edge_of
from .footer import Symbol
from .page import HEAVY, SMALL, Page, outlined_text

#: How much of its colour the least supported place keeps. Pale ink prints fainter than a screen shows it.
FADED = 0.2
TRACE_INK = "#1257c9"


class Mark:
    """A field's values at the (u, v) of a plane. Making it computes; `draw` needs only matplotlib."""

    #: Whether it colours the plane, so that all that is not filled is drawn after it.
    is_filled = False
    #: What follows the field's name on its colour bar.
    word = ""

    def __init__(
        self, model: PreparedField, plane: Plane, look: Appearance, u: Floats, v: Floats, task: Task
    ) -> None:
        """`look` has its automatic values filled in."""
        self.model, self.plane, self.look = model, plane, look
        support = support_of(model)
        if model.points.dimensions == 2 and plane.positions(u[0], v[0])[2] != (z := model.grid.origin[2]):
            model, support = replace(model, field=Extruded(model.field, z)), Extruded(support, z)
        self.sampled = sample_plane(model, plane, u, v, task)
        #: How much of each value's colour is lost.
        self.fade = np.zeros(self.sampled.values.shape)
        if look.extrapolation != "show":
            shares = support.predict(self.sampled.xyz.reshape(-1, 3), task).reshape(self.fade.shape)
            if look.extrapolation == "hide":
                values = np.where(shares < OUTLINE, np.nan, self.sampled.values)
                self.sampled = replace(self.sampled, values=values)
            else:
                self.fade = 1 - visibility(shares, "fade", FADED)
        self.inside = np.where(plane.covers(u, v[:, None]), self.sampled.values, np.nan)
        self.shown = self.inside[np.isfinite(self.inside)]
        self.colouring = Colouring.of(look, model.project.quantity)
        #: Its entries in the footer's key, and its sentences in the caption.
        self.key: list[tuple[Symbol, str]] = []
        self.remarks: list[str] = []

    @property
    def title(self) -> str:
        """Of its colour bar; empty if it has none."""
        return (
            ", ".join(filter(None, [value_title(self.model.labels), self.word])) * self.look.show_colour_bar
        )

    def draw(self, page: Page, axes: Any, avoided: Floats | None) -> None:
        """Any labels keep clear of the (u, v) that are `avoided`. Without those, there are none."""
        raise NotImplementedError

    def nodes_at(self, places: Floats) -> tuple[Array, Array]:
        u, v = self.sampled.u, self.sampled.v
        return np.searchsorted(v[:-1], places[:, 1]), np.searchsorted(u[:-1], places[:, 0])

    def fade_at(self, places: Floats) -> Floats:
        return self.fade[self.nodes_at(places)]

    def is_dark_at(self, places: Floats) -> Array:
        """Beside blank paper a line must be dark, so an edge counts as light."""
        inner = ndimage.binary_erosion(np.isfinite(self.inside), iterations=3, border_value=1)
        nodes = self.nodes_at(places)
        is_coloured = inner[nodes] & (self.fade[nodes] < 0.3) & self.is_filled
        return is_dark(self.colouring.colours(self.inside[nodes])) & is_coloured


class Lines(Mark):
    """Contours alone, each in the colour of its level."""

    word = "lines"

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.heavy: dict[float, str | None] = {}
        #: With their labels.
        self.levels = (
            self._levels(float(self.shown.min()), float(self.shown.max())) if len(self.shown) else {}
        )
        if len(steps := np.diff(list(self.levels))) and np.allclose(steps, steps[0], rtol=1e-6, atol=0):
            labels = self.model.labels
            whose = f" of {captions.value_name(labels)}" * (len(self.model.project.layers) > 1)
            step = captions.amount_text(format_number(steps[0]), labels.value_unit)
            self.remarks.append(f"Contours{whose} every {step}.")

    def draw(self, page: Page, axes: Any, avoided: Floats | None) -> None:
        sampled = replace(self.sampled, values=self.inside)
        levels = self.levels | {level: format_number(level, 14) for level in self.heavy}
        draw_contours(
            page, axes, sampled, levels, self.heavy, self.colouring, self.fade_at, avoided, not self.is_filled
        )

    def _levels(self, low: float, high: float) -> dict[float, str]:
        levels = line_levels(low, high, self.colouring.scale, self.look, self.model)
        return {level: format_number(level, 14) for level in levels if divides(level, low, high)}


class Fill(Lines):
    """The field's colours, with thin contours on them."""

    is_filled, word = True, ""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        if len(self.shown) and self.look.show_isosurfaces:
            ends = float(self.shown.min()), float(self.shown.max())
            self.heavy = {
                each.level: each.colour for each in self.look.isosurfaces if divides(each.level, *ends)
            }
        if self.heavy:
            listed = ", ".join(captions.with_minus(format_number(level, 14)) for level in sorted(self.heavy))
            self.key.append(("level", f"{listed} {self.model.labels.value_unit}".strip()))

    def paint(self, page: Page, axes: Any) -> None:
        sampled = self.sampled
        (u, du), (v, dv) = ((nodes, (nodes[1] - nodes[0]) / 2) for nodes in (sampled.u, sampled.v))
        extent = (u[0] - du, u[-1] + du, v[0] - dv, v[-1] + dv)
        places, edge = extended(self.colouring.scale.place(sampled.values), 3), edge_of(sampled)
        is_over = bool(axes.images)
        image = self.colouring.paint(axes, places, extent)
        if edge is not None:
            image.set_clip_path(edge, axes.transData)
        if is_over:
            # Far from its own data it gives way to the fill beneath.
            image.set_alpha(1 - self.fade)
        elif self.fade.any():
            veil = np.empty((*self.fade.shape, 4), np.float32)
            veil[..., :3], veil[..., 3] = page.paper, self.fade
            options = {"origin": "lower", "aspect": "auto", "interpolation": "bilinear", "zorder": 3}
            axes.imshow(veil, extent=extent, **options)

    def _levels(self, low: float, high: float) -> dict[float, str]:
        colouring, scale, style = self.colouring, self.colouring.scale, self.model.project.figure
        if not (self.look.isolines or style.states_contours):
            return {}
        if (steps := colouring.colour_map.steps) and not style.states_contours:
            edges = step_levels(low, high, scale, steps)
            return {edge: colouring.words_for(edge) for edge in edges if divides(edge, low, high)}
        levels = (
            style.levels(low, high) if style.states_contours else shared_levels(low, high, scale, self.model)
        )
        return {level: format_number(level, 14) for level in levels if divides(level, low, high)}


class Trace(Mark):
    """Where an upright plane meets the surface of a map of heights, such as a water table."""

    title = ""

    def draw(self, page: Page, axes: Any, avoided: Floats | None) -> None:
        u, heights, (low, high) = self.sampled.u, self.sampled.values[0], sorted(axes.get_ylim())
        is_far = self.fade[0] > 0.4
        axes.plot(u, heights, color=page.inks.paper, lw=HEAVY + 1.2, zorder=4)
        axes.plot(u, heights, color=TRACE_INK, lw=0.7, dashes=(4, 3), zorder=4.1)
        axes.plot(u, np.where(is_far, np.nan, heights), color=TRACE_INK, lw=HEAVY, zorder=4.1, gid="trace")
        if len(within := np.flatnonzero((heights > low) & (heights < high))):
            at, name = within[len(within) // 8], captions.value_name(self.model.labels)
            outlined_text(axes, np.array([u[at], heights[at]]), name, page.inks, size=SMALL, xytext=(0, 3))
