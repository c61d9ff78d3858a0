"""The automatic contour levels of the view, of figures and of files. They span the field."""

from __future__ import annotations

import math

from ..model.settings.appearance import Appearance
from ..model.settings.figure_style import FigureStyle
from ..workflow.prepared import PreparedField
from .colour_scale import WIDEST_RATIO, ColourScale

#: With fewer levels than this among them, values would look flat.
FEWEST_LEVELS = 4
#: Beyond each end of the colours, at most this many levels carry their steps on.
MOST_STEPS_BEYOND = 10


def round_levels(low: float, high: float, scale: ColourScale) -> list[float]:
    """Return about ten round levels from `low` to `high`, by ratio if the colours are.

    Where outliers would take them all, the values within the colours' range get finer ones.
    """
    low = _lowest(low, high, scale)
    levels = FigureStyle().levels(low, high, scale.log)
    start, end = max(low, scale.low), min(high, scale.high)
    beyond = [level for level in levels if not start <= level <= end]
    if len(levels) - len(beyond) < FEWEST_LEVELS:
        return sorted({*levels, *FigureStyle().levels(start, end, scale.log)})
    return levels


def shared_levels(low: float, high: float, scale: ColourScale, model: PreparedField | None) -> list[float]:
    """Return the levels from `low` to `high` that all of a project's cuts and moments share."""
    ends, has_times = [low, high, scale.low, scale.high], model is not None and len(model.steps) > 1
    if model is not None and model.project.shows_estimate:
        ends += model.fit.points.range
    elif model is not None and model.survey is not None:
        ends += model.survey.tolist()
    levels = [level for level in round_levels(min(ends), max(ends), scale) if low <= level <= high]
    return levels if has_times or len(levels) >= FEWEST_LEVELS else round_levels(low, high, scale)


def line_levels(
    low: float, high: float, scale: ColourScale, look: Appearance, model: PreparedField | None
) -> list[float]:
    """Return the levels of a field that is drawn as lines: its contours, its isosurfaces', or round ones."""
    if model is not None and model.project.figure.states_contours:
        return model.project.figure.levels(low, high)
    if look.show_isosurfaces and look.isosurfaces:
        return sorted(each.level for each in look.isosurfaces if low <= each.level <= high)
    return shared_levels(low, high, scale, model) if low < high else []


def step_levels(low: float, high: float, scale: ColourScale, steps: int) -> list[float]:
    """Return the values where bands of colour meet, continued as far as `low` and `high`."""
    first, last = (scale.place([_lowest(low, high, scale), high], clipped=False) * steps).tolist()
    under, over = (math.ceil(max(0, reach - 1e-3)) for reach in (-first, last - steps))
    below, above = (range(0, count, count // MOST_STEPS_BEYOND + 1) for count in (under, over))
    edges = (*(-step for step in reversed(below)), *range(1, steps), *(steps + step for step in above))
    return [scale.value(edge / steps) for edge in edges]


def _lowest(low: float, high: float, scale: ColourScale) -> float:
    """Levels by ratio would never end on the way to zero."""
    return scale.low if scale.log and low < high / WIDEST_RATIO else low
