"""The measured points that an amount disagrees with."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ..analysis.amounts import Amount, figure_text
from ..fields.unfitted import Unfitted
from ..model.arrays import Floats, Integers
from ..model.holes import hole_names
from ..model.notes import Note
from ..model.points import Points
from ..model.times import ON_STEP, rows_by_time
from ..model.volume import Volume
from ..text.numbers import format_number
from ..text.times import format_time
from .prepared import PreparedField

#: Any smooth estimate leaves a few points on the wrong side of a cut-off. It contradicts them from this share
#: of those on their side on; or from the second share on, if they are a standard deviation beyond it.
MANY, SOME = 0.5, 0.1
MOST_NAMED = 8

Kind = Literal["left-out", "taken-in", "unmeasured"]
_TEXTS: dict[Kind, str] = {
    "left-out": "The amount above {level} leaves out points that read more: {places}.",
    "taken-in": "The amount above {level} takes in points that read less: {places}.",
    "unmeasured": "There is an amount above {level} where no point reads as much; the highest: {places}.",
}


class Contradiction(NamedTuple):
    kind: Kind
    amount: Amount
    points: Points
    rows: Integers


def contradictions(
    model: PreparedField, volume: Volume, amounts: Sequence[Amount]
) -> Iterator[Contradiction]:
    """Between the amounts of the model's volume and the points that were measured within it, at its times."""
    points, quantity = model.points, model.project.quantity
    if not model.project.shows_estimate or (
        points.times is not None and points.times[0] != model.labels.moment
    ):
        return
    if isinstance(model.fit, Unfitted):  # Its points are no measurements of it.
        return
    values, (low, high) = quantity.bounded(points.values), _around(volume, points)
    # Half a limit of detection is no reading.
    detected = np.ones(len(points), bool) if points.non_detects is None else ~points.non_detects
    in_time = volume.labels.third_axis == "time"
    groups = rows_by_time(points.xyz[:, 2] if in_time else np.zeros(len(points)))
    times = np.array([points.xyz[rows[0], 2] for rows in groups])
    for amount in amounts:
        gaps = np.abs(times - (amount.moment or 0))
        if in_time and gaps.min() > ON_STEP * volume.grid.spacing[2]:
            continue
        rows, level = groups[gaps.argmin()], amount.above
        if amount.volume and values[rows].max() < level and not quantity.covariate_name:
            yield Contradiction("unmeasured", amount, points, rows[[values[rows].argmax()]])
            continue
        spread, rows = values[rows].std(), rows[~np.isnan(low[rows])]
        above, below = rows[(values[rows] > level) & detected[rows]], rows[values[rows] < level]
        sides: tuple[tuple[Kind, Integers, Integers], ...] = (
            ("left-out", above, above[(high[above] < level) | (not amount.volume)]),
            ("taken-in", below, below[low[below] >= level]),
        )
        for kind, side, wrong in sides:
            far = np.count_nonzero(np.abs(values[wrong] - level) > spread)
            if len(wrong) and (len(wrong) >= MANY * len(side) or far >= SOME * len(side)):
                yield Contradiction(kind, amount, points, wrong)


def contradiction_notes(found: Sequence[Contradiction]) -> list[Note]:
    """One for each kind, about the cut-off at which most points disagree."""
    notes = []
    for kind, text in _TEXTS.items():
        by_level: dict[float, list[Contradiction]] = {}
        for each in (each for each in found if each.kind == kind):
            by_level.setdefault(each.amount.above, []).append(each)
        if not by_level:
            continue
        level = max(by_level, key=lambda level: sum(len(each.rows) for each in by_level[level]))
        others = ", ".join(figure_text("above", other) for other in sorted(by_level) if other != level)
        text += " The same holds above {others}." * bool(others)
        facts = {"level": figure_text("above", level), "places": _listed(by_level[level]), "others": others}
        notes.append(Note("contradicts-points", text, kind=kind, **facts))
    return notes


def _around(volume: Volume, points: Points) -> tuple[Floats, Floats]:
    """The least and the greatest value at the nodes around each point; NaN outside the box and the masks."""
    grid, places = volume.grid, []
    inside = np.ones(len(points), bool)
    for axis in range(3):
        nodes, along = grid.axis(axis), points.xyz[:, axis]
        if axis == 0:
            along = along - 360 * np.floor((along - grid.lower[0]) / 360) * points.space.in_degrees
        if len(nodes) > 1:
            inside &= (along >= grid.lower[axis]) & (along <= grid.upper[axis])
        elif axis < 2 or points.dimensions == 3:
            inside &= along == nodes[0]
        places.append(np.interp(along, nodes, np.arange(len(nodes))).round(6))
    sides = [(np.floor(each).astype(np.intp), np.ceil(each).astype(np.intp)) for each in places[::-1]]
    corners = np.array([volume.values[corner] for corner in itertools.product(*sides)], np.float64)
    corners[:, ~inside | np.isnan(volume.values[tuple(np.rint(places[::-1]).astype(np.intp))])] = np.nan
    return np.fmin.reduce(corners), np.fmax.reduce(corners)


def _listed(found: Sequence[Contradiction]) -> str:
    """Each place by its name or else its position, with its reading that is farthest from the cut-off."""
    readings: dict[str, list[tuple[float, float, float | None]]] = {}
    for _, amount, points, rows in found:
        some = points.take(rows)
        names = hole_names(some)
        for index, value in enumerate(some.values.tolist()):
            name = _position(points, rows[index]) if names is None else repr(str(names[index])[:60])
            readings.setdefault(name, []).append((abs(value - amount.above), value, amount.moment))
    parts, dates = [], found[0].points.labels.dates
    for name in sorted(readings, key=lambda name: -max(readings[name])[0])[:MOST_NAMED]:
        (_, value, moment), more = max(readings[name]), len(readings[name]) - 1
        when = "" if moment is None else f" at {format_time(moment, dates)}"
        parts.append(f"{name} reads {format_number(value, 7)}{when}" + f" (and {more:,} more)" * bool(more))
    rest = len(readings) - MOST_NAMED
    return "; ".join(parts) + f"; and {rest:,} more" * (rest > 0)


def _position(points: Points, row: int) -> str:
    axes = 2 if points.labels.third_axis == "time" else points.dimensions
    return f"({', '.join(format_number(each, points.space.digits) for each in points.xyz[row, :axes])})"
