"""What a figure shows beside the field: coasts, borders, site plans, the ground, and where sections lie."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from ..analysis.planes import Plane, SectionPlane
from ..model.arrays import Array, Floats
from ..workflow import PreparedField, surroundings
from .contours import DARK, LIGHT
from .footer import FLOOR_INK, PATH_INK, label_ends
from .page import LABEL, Page

_WIDTHS = {"state": 0.25, "country": 0.4, "coast": 0.55}


class MapSurroundings:
    """Making it reads the files; `draw` then needs only matplotlib."""

    def __init__(self, model: PreparedField) -> None:
        self._model, self._plans = model, surroundings.plans_of(model)
        self._lines = [(lines, _WIDTHS[kind]) for kind, lines in surroundings.coasts_of(model).items()]
        self._lines.append((surroundings.border_lines_of(model), 0.7))
        self._shading = surroundings.shading_of(model)

    def draw(self, page: Page, axes: Any, is_dark_at: Callable[[Floats], Array]) -> None:
        model, opacity = self._model, self._model.project.surroundings.overlay_opacity
        for image, alpha in ((self._shading, 1), *((plan.image, opacity) for plan in self._plans)):
            if image is not None:
                options = {"origin": "lower", "aspect": "auto", "interpolation": "antialiased", "zorder": 3.1}
                axes.imshow(image.rgba, extent=image.extent, alpha=alpha, **options)
        for lines, width in self._lines:
            # A faint line of the other ink underneath shows it where the colours turn.
            ink, under = (
                (LIGHT, DARK) if lines and is_dark_at(np.vstack(lines)).mean() > 0.7 else (DARK, LIGHT)
            )
            axes.add_collection(LineCollection(lines, colors=under, alpha=0.35, lw=width + 0.7, zorder=3.2))
            axes.add_collection(
                LineCollection(lines, colors=ink, alpha=1 if ink == DARK else 0.6, lw=width, zorder=3.3)
            )
        for plan in self._plans:
            if plan.lines:
                # A plan's many lines are only a backdrop, so each has one faint ink that suits its place.
                counts = np.array([len(line) for line in plan.lines])
                dark = np.add.reduceat(1.0 * is_dark_at(np.vstack(plan.lines)), np.cumsum(counts) - counts)
                inks = np.where(dark > counts / 2, LIGHT, DARK).tolist()
                axes.add_collection(LineCollection(plan.lines, colors=inks, alpha=0.45, lw=0.35, zorder=3.15))
            axes.plot(*plan.marks.T, "s", ms=2.5, mfc="white", mec=DARK, mew=0.4, zorder=3.4)
        for section in model.project.sections.vertical:
            path = SectionPlane(model.grid, model.labels, section).path
            axes.plot(*path.T, color=page.inks.paper, lw=2.2, zorder=7)
            axes.plot(*path.T, color=PATH_INK, lw=1.1, zorder=7)
            label_ends(page, axes, path, section.ends, LABEL)


def floor_along(model: PreparedField, plane: Plane, u: Floats) -> Floats | None:
    """The z of the floor under an upright plane, if the project has one and it reaches into the plane."""
    if (floor := surroundings.floor_of(model)) is None:
        return None
    levels = floor.z_at(plane.positions(u, plane.v.low)[:, :2])
    return levels if (levels <= plane.v.high if plane.v.down else levels >= plane.v.low).any() else None


def draw_floor(page: Page, axes: Any, plane: Plane, u: Floats, levels: Floats) -> None:
    bottom = plane.v.high + plane.v.extent if plane.v.down else plane.v.low - plane.v.extent
    axes.fill_between(u, levels, bottom, color=FLOOR_INK, lw=0, zorder=4.9)
    axes.plot(u, levels, color=page.inks.text, lw=0.8, zorder=5)


def ground_along(model: PreparedField, plane: Plane, u: Floats) -> Floats | None:
    """The z of the ground over an upright plane, if the project has a terrain and it is known there."""
    ground = surroundings.ground_of(model) if model.labels.third_axis == "space" else None
    if ground is None:
        return None
    levels = ground.z_at(plane.positions(u, plane.v.low)[:, :2])
    return levels if np.isfinite(levels).any() else None
