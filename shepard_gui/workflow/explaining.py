"""Why a field has its value at one place: the points that count there, and their weights."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..fields.estimator import Estimator
from ..fields.steps import is_drawn
from ..methods.base import MethodField
from ..methods.sites import Sites
from ..methods.weighting import Weighted, Weights, distances_to
from ..model.arrays import Floats, Integers
from ..model.errors import ParameterError
from ..model.notes import Note, Setting
from ..model.task import Task
from ..project.sources import Formula
from ..text.numbers import format_among, format_number
from .layers import field_named
from .prepared import PreparedField

#: How many points are listed for a method without weights.
NEAREST_POINTS = 10
#: As a share of the values' range, how well the weights must give the method's own estimate.
AGREEMENT = 1e-6


class ExplainedPoint(NamedTuple):
    row: int
    distance: float
    value: float
    weight: float | None


class Search(NamedTuple):
    """Where a method looked for its points, in the coordinates of its `sites`."""

    sites: Sites
    at: Floats
    weights: Weights


@dataclass(frozen=True, eq=False)
class Explanation:
    """A field's value at a position, and the points behind it: the weightiest, or else the nearest, first."""

    position: Floats
    value: float
    notes: tuple[str, ...]
    #: For each point. Where the field's third axis is time, so is that of `xyz`.
    rows: Integers = field(repr=False)
    xyz: Floats = field(repr=False)
    distances: Floats = field(repr=False)
    values: Floats = field(repr=False)
    #: They sum to 1; None if the points are only the nearest.
    weights: Floats | None = field(repr=False)
    _search: Search | None = field(repr=False)

    @cached_property
    def points(self) -> list[ExplainedPoint]:
        weights = [None] * len(self.rows) if self.weights is None else self.weights.tolist()
        columns = self.rows.tolist(), self.distances.tolist(), self.values.tolist(), weights
        return [ExplainedPoint(*each) for each in zip(*columns, strict=True)]

    def table(self, most: int) -> list[list[str]]:
        """Headings and the first points as text, with one more line for all the others."""
        weights, spread = self.weights, float(np.ptp(self.values)) if len(self.values) else 0.0
        lines = [["Row", "Distance", "Value", *["Weight"] * (weights is not None)]]
        for index, row in enumerate(self.rows[:most]):
            value = format_among(self.values[index], spread, 5)
            share = [] if weights is None else [_percent(weights[index])]
            lines.append([str(row), format_number(self.distances[index], 4), value, *share])
        if weights is not None and len(weights) > most:
            lines.append([f"{len(weights) - most:,} more", "", "", _percent(weights[most:].sum())])
        return lines


def _percent(weight: float) -> str:
    """Write a share of 1 in per cent."""
    return "< 0.01 %" if 0 < weight < 1e-4 else f"{100 * weight:z.2f} %"


def explain(model: PreparedField, position: ArrayLike, task: Task) -> Explanation:
    """The model's value at (x, y) or (x, y, z), with its points. In a space-time volume, z is the time."""
    place, fit = _place(model, position), model.fit
    in_time = model.labels.third_axis == "time"
    moment = float(place[2]) if in_time else model.labels.moment
    value = float(model.field.predict(place, task)[0])
    if isinstance(model.project.field.source, Formula):
        none, note = np.empty(0), _note_on_operands(model, model.project.field.source, place, task)
        return Explanation(
            place, value, (note,), none.astype(int), none.reshape(0, 3), none, none, None, None
        )
    is_of_method = not model.project.quantity.kind.is_simulated
    steps = fit.steps_behind(moment, task) if isinstance(fit, Estimator) and is_of_method else []
    searches = [_search(step.method_field, place) for step, _, _ in steps]
    if isinstance(fit, Estimator) and searches and all(searches):
        parts = [
            _of_points(search, indices, share)
            for search, (_, indices, share) in zip(filter(None, searches), steps, strict=True)
        ]
        indices, distances, weights = (np.concatenate(each) for each in zip(*parts, strict=True))
        order = np.lexsort((distances, -np.abs(weights)))[: np.count_nonzero(weights)]
        points = fit.points_behind(moment) if is_drawn(fit.points) else fit.points
        indices, distances, shares = indices[order], distances[order], weights[order]
        notes = _notes_on_weights(model, fit, searches, value)
    else:
        points, shares = model.points, None
        from_place = np.append(place[:2], points.xyz[0, 2]) if points.dimensions == 2 else place
        distances = points.space.distances(points.xyz, from_place)
        if in_time:  # Time has no common unit with the map, so those of the nearest time are taken.
            gaps = np.abs(points.xyz[:, 2] - place[2])
            level = points.space.distances(points.xyz * (1, 1, 0), place * (1, 1, 0))
            distances = np.where(gaps == gaps.min(), level, np.inf)
        indices = np.argsort(distances, kind="stable")[: min(NEAREST_POINTS, np.isfinite(distances).sum())]
        distances = distances[indices]
        cause = "There is no value here" if np.isnan(value) else "This field has no weights to show"
        notes = [Note("no-weights", "{cause}, so these are the nearest points.", cause=cause)]
    xyz = points.xyz[indices]
    if in_time and points.times is not None:
        xyz[:, 2] = points.times[indices]
    rows = indices + 1 if points.rows is None else points.rows[indices]
    search = next(filter(None, searches), None)
    return Explanation(
        place, value, tuple(notes), rows, xyz, distances, points.values[indices], shares, search
    )


def _note_on_operands(model: PreparedField, formula: Formula, place: Floats, task: Task) -> Note:
    found = {name: field_named(model, name, task).field.predict(place, task)[0] for name in formula.operands}
    words = ", ".join(
        f"{name} {'has no value' if np.isnan(value) else 'is ' + format_number(value, 6)}"
        for name, value in found.items()
    )
    return Note("calculated", "It is {formula}, where {values}.", formula=formula.expression, values=words)


def _place(model: PreparedField, position: ArrayLike) -> Floats:
    try:
        place = np.array(position, np.float64)
    except (TypeError, ValueError):
        place = np.empty(0)
    if place.shape not in ((2,), (3,)) or not np.isfinite(place).all():
        text = "A position{option:aside} is two or three finite numbers."
    elif len(place) == 2 and model.labels.third_axis == "time":
        text = "The points have times, so {moment} must pick one."
    elif len(place) == 2 and model.points.dimensions == 3:
        text = "The points are 3D, so the position{option:aside} needs a z."
    else:
        return np.append(place, model.points.xyz[0, 2])[:3]
    raise ParameterError(Note("invalid-setting", text, option=Setting("position"), moment=Setting("moment")))


def _search(fitted: object, place: Floats) -> Search | None:
    """None unless the method declares weights, and they give its estimate here."""
    if not isinstance(fitted, MethodField) or not isinstance(fitted.method, Weighted):
        return None
    sites, at = fitted.sites, fitted.sites.metric.apply(place[None])[0]
    if (weights := fitted.method.weights(fitted, at)) is None or not weights.of_sites.any():
        return None
    # A deep ocean on the sphere is a blend of several fits, and no one set of weights.
    error = np.average(sites.values, weights=weights.of_sites) - fitted.predict(place)[0]
    allowed = AGREEMENT * np.ptp(sites.values) + 1e-12 * np.abs(sites.values).max()
    return Search(sites, at, weights) if abs(error) <= allowed else None


def _of_points(search: Search, indices: Integers, share: float) -> tuple[Integers, Floats, Floats]:
    """The points' indices, distances and weights. Those at one position share its weight equally."""
    sites, weights = search.sites, search.weights.of_sites
    each = share * weights / weights.sum() / sites.counts
    return indices, distances_to(sites, search.at)[sites.site_of], each[sites.site_of]


def _notes_on_weights(
    model: PreparedField, fit: Estimator, searches: list[Search | None], value: float
) -> list[str]:
    """Whatever stands between the value and the plain weighted mean of the listed values."""
    notes, (search, *later) = list(fit.notes_on_weights(value)), searches
    assert search is not None
    if later:
        notes.append(Note("two-steps", "The time lies between two steps, which share the weight."))
    radius, metric = search.weights.radius, search.sites.metric
    if radius and not search.weights.is_box and distances_to(search.sites, search.at).min() >= radius:
        notes.append(Note("none-in-reach", "No point lies within R, so the nearest must do."))
    if metric.on_sphere:
        notes.append(Note("chords", "Distances are straight through the sphere, in degrees."))
    elif not np.allclose(np.linalg.norm(metric.matrix[: search.sites.dimensions], axis=1), 1):
        notes.append(Note("scaled-distances", "Distances are the method's, with the axes scaled."))
    if not model.project.shows_estimate:
        text = "The weights are those of the estimate, from which this field is derived."
        notes.append(Note("derived-field", text))
    elif np.isnan(value):
        notes.append(Note("masked", "The value is left out here; the weights are what the method would use."))
    return notes
