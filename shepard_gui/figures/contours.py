"""Contours, with labels that keep clear of each other, of the samples and of the frame."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from scipy import ndimage
from scipy.spatial import cKDTree

from ..analysis.outlines import Tracer
from ..model.arrays import Floats
from ..workflow.sections import PlaneValues
from .captions import with_minus
from .colouring import Colouring, is_dark
from .page import HEAVY, SMALL, Page, outlined_text

DARK, LIGHT = "#14171c", "#ffffff"
#: In points: between two labels of one level, and between any two.
REPEAT, CLEARANCE = 150.0, 24.0
#: In points. A smaller contour would print as a speck.
SPECK = 2.5
#: Lines are cut into steps of this many points to look for a place.
STEP = 1.0


def draw_contours(
    page: Page,
    axes: Any,
    sampled: PlaneValues,
    levels: dict[float, str],
    heavy: dict[float, str | None],
    colouring: Colouring,
    fade_at: Callable[[Floats], Floats],
    samples: Floats | None,
    is_alone: bool = False,
) -> None:
    """`levels` have their labels, which avoid the (u, v) of the `samples`. Without those, none is shown.

    Those that are `heavy` stand out, in their own colour if they have one. Contours whose field `is_alone`,
    and not filled beneath them, have its colours.
    """
    values = sampled.values.copy()
    if colouring.is_cyclic:
        # Where a direction passes north, every level would have a line.
        spread = ndimage.morphological_gradient(np.nan_to_num(sampled.values), 3)
        values[spread > (colouring.scale.high - colouring.scale.low) / 2] = np.nan
    tracer = Tracer(sampled.u, sampled.v, values)
    to_page = axes.transData + page.transform.inverted()
    to_data = to_page.inverted()
    lines = {level: [to_page.transform(line) for line in tracer.lines(level)] for level in levels}
    lines = {
        level: [line for line in each if level in heavy or np.ptp(line, axis=0).max() > SPECK]
        for level, each in lines.items()
    }
    frame = to_page.transform([(sampled.u[0], sampled.v[0]), (sampled.u[-1], sampled.v[-1])])
    places = None
    if samples is not None:
        places = _Places(frame, to_page.transform(samples), lines, lambda at: fade_at(to_data.transform(at)))
    # After the heavy ones the rarest levels choose first, since they have the fewest places to choose from.
    for level in sorted(levels, key=lambda level: (level not in heavy, sum(map(len, lines[level])))):
        text, colour, pieces = with_minus(levels[level]), colouring.colours(level), []
        half = page.text_width(text, SMALL) / 2 + 1.5
        for line in sorted(lines[level], key=len, reverse=True):
            line, middles = places.along(line, level, half) if places else (line, [])
            reach, start = math.ceil(half / STEP), 0
            for middle in middles:
                pieces.append(line[start : middle - reach + 1])
                start, (dx, dy) = middle + reach, line[middle + reach] - line[middle - reach]
                place = to_data.transform((line[middle + reach] + line[middle - reach]) / 2)
                fade = fade_at(place[None])[0]
                ink = LIGHT if is_dark(colour * (1 - fade) + fade * page.paper) else DARK
                angle = (math.degrees(math.atan2(-dy, dx)) + 90) % 180 - 90
                options = {"ha": "center", "va": "center_baseline", "rotation_mode": "anchor", "zorder": 6}
                if is_alone:
                    outlined_text(axes, place, text, page.inks, size=SMALL, rotation=angle, **options)
                else:
                    axes.text(*place, text, size=SMALL, color=ink, rotation=angle, **options)
            pieces.append(line[start:])
        ink, drawn = LIGHT if is_dark(colour) else DARK, [to_data.transform(piece) for piece in pieces]
        if is_alone:
            _draw_coloured(axes, drawn, colour, fade_at)
        elif level in heavy:
            # A rim sets it off from any colour.
            axes.add_collection(LineCollection(drawn, colors=LIGHT, linewidths=HEAVY + 1, zorder=2.4))
            own = heavy[level] or DARK
            axes.add_collection(LineCollection(drawn, colors=own, linewidths=HEAVY, zorder=2.5, gid="iso"))
        else:
            axes.add_collection(LineCollection(drawn, colors=ink, linewidths=0.45, alpha=0.7, zorder=2))


def _draw_coloured(
    axes: Any, lines: list[Floats], colour: Floats, fade_at: Callable[[Floats], Floats]
) -> None:
    """With a dark rim, which sets them off from any fill. Far from the data they are thin and pale."""
    near, far = list[Floats](), list[Floats]()
    for line in filter(len, lines):
        is_far = fade_at(line) > 0.4
        ends = [0, *(np.flatnonzero(np.diff(is_far)) + 1), len(line)]
        for start, end in itertools.pairwise(ends):
            (far if is_far[start] else near).append(line[start : end + 1])
    axes.add_collection(LineCollection(far, colors=DARK, linewidths=0.45, alpha=0.3, zorder=3.1))
    axes.add_collection(LineCollection(near, colors=DARK, linewidths=1.5, zorder=3.2))
    axes.add_collection(LineCollection(near, colors=[colour], linewidths=0.9, zorder=3.3, gid="lines"))


class _Places:
    """Finds places for labels, and remembers those that are taken. All is in the page's points."""

    def __init__(
        self,
        frame: Floats,
        samples: Floats,
        lines: dict[float, list[Floats]],
        fade_at: Callable[[Floats], Floats],
    ) -> None:
        self._fade_at = fade_at
        self._lower, self._upper = frame.min(axis=0) + SMALL * 0.7, frame.max(axis=0) - SMALL * 0.7
        self._samples = cKDTree(samples) if len(samples) else None
        self._taken: list[tuple[Floats, float, float]] = []
        vertices = [(level, line) for level in lines for line in lines[level]]
        self._levels = np.concatenate([[], *(np.full(len(line), level) for level, line in vertices)])
        self._vertices = cKDTree(np.vstack([np.empty((0, 2)), *(line for _, line in vertices)]))

    def along(self, line: Floats, level: float, half: float) -> tuple[Floats, list[int]]:
        """The line in even steps, and the rising indices of the labels' middles."""
        distances = np.append(0, np.cumsum(np.hypot(*np.diff(line, axis=0).T)))
        reach = math.ceil(half / STEP)
        if distances[-1] < 5 * half + 12:
            return line, []
        even = np.linspace(0, distances[-1], int(distances[-1] / STEP) + 1)
        steps = np.column_stack([np.interp(even, distances, part) for part in line.T])
        middles = np.arange(reach + 3, len(steps) - reach - 3, 2)
        starts, centres, ends = steps[middles - reach], steps[middles], steps[middles + reach]
        straightness = np.hypot(*(ends - starts).T) / (2 * reach * STEP)
        spots = np.stack([starts, (starts + centres) / 2, centres, (centres + ends) / 2, ends])
        usable = (straightness > 0.9) & ((spots > self._lower) & (spots < self._upper)).all(axis=(0, 2))
        usable &= self._fade_at(centres) < 0.5
        steep = np.abs(ends - starts)[:, 1] / (2 * reach * STEP)
        gaps, others = self._vertices.query(centres, 12, distance_upper_bound=SMALL / 2)
        crowded = (np.isfinite(gaps) & (self._levels.take(others, mode="clip") != level)).any(axis=1)
        merit = 4 * straightness - 0.3 * steep - crowded - 0.2 * np.abs(middles / len(steps) - 0.5)
        if self._samples is not None:
            room = self._samples.query(spots)[0].min(axis=0)
            usable &= room > 3
            merit += np.minimum(room, 8) / 8
        chosen = []
        for taken in self._taken:
            usable &= self._clear_of(centres, level, half, *taken)
        while usable.any():
            best = int(np.where(usable, merit, -np.inf).argmax())
            chosen.append(int(middles[best]))
            self._taken.append((centres[best], level, half))
            usable &= self._clear_of(centres, level, half, *self._taken[-1])
        return (steps, sorted(chosen)) if chosen else (line, [])

    @staticmethod
    def _clear_of(centres: Floats, level: float, half: float, at: Floats, other: float, reach: float) -> Any:
        return np.hypot(*(centres - at).T) > (REPEAT if other == level else max(CLEARANCE, half + reach + 2))
