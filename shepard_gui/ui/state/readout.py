"""What the probe says of a place, in the user's words and units."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats
from ...model.points import Points
from ...model.task import Task
from ...model.units.column_names import split_unit
from ...scene.geometry.sampling import values_at
from ...scene.picking import Hit
from ...scene.picture import Picture
from ...text.numbers import format_among, format_number
from ...workflow.grids import moment_of
from ...workflow.prepared import PreparedField


@dataclass(frozen=True)
class Readout:
    #: For the status bar.
    line: str = ""
    #: For the label beside the marker.
    label: str = ""


def read_out(hit: Hit, picture: Picture, model: PreparedField | None, task: Task, in_full: bool) -> Readout:
    """`in_full` adds the label, whose uncertainty may take a while. Other layers add their values."""
    own = _of_selected(hit, picture, model, task, in_full)
    others = {each.model.project.field.name: each.model for each in picture.stack if each.model}
    if model is not None:
        others.pop(model.project.field.name, None)
    words = [_value_at(each, hit.position, task) for each in others.values()]
    return Readout("    ".join([own.line, *words]), "\n".join([own.label, *words]) if own.label else "")


def _value_at(model: PreparedField, position: Floats, task: Task) -> str:
    if model.points.dimensions == 2:
        position = np.append(position[:2], model.grid.origin[2])
    value, name = float(model.field.predict(position, task)[0]), split_unit(model.labels.value)[0]
    spread = float(np.ptp(model.points.range)) * model.project.shows_estimate
    return (
        f"{name}: no value"
        if np.isnan(value)
        else f"{name} {_amount(value, model.labels.value_unit, 4, spread)}"
    )


def _of_selected(
    hit: Hit, picture: Picture, model: PreparedField | None, task: Task, in_full: bool
) -> Readout:
    frame, points = picture.frame, picture.points
    axes = range(2 if frame.is_map and points.dimensions == 2 else 3)
    place = [f"{frame.labels.axes[axis]} {frame.format(axis, hit.position[axis])}" for axis in axes]
    name, unit = split_unit(points.labels.value)[0], points.labels.value_unit
    spread = points.range[1] - points.range[0]
    if hit.point is not None:
        value, title = points.values[hit.point], _title(points, hit.point)
        line = "    ".join([title, *place, f"{points.labels.value} {format_among(value, spread, 7)}"])
        return Readout(line, f"{name} {_amount(value, unit, 7, spread)}\nMeasured: {title}")
    if model is None:  # A difference has its voxels alone.
        drawn = float(values_at(picture.volume, hit.position)[0])
        words = "no value" if np.isnan(drawn) else f"{frame.labels.value} {format_number(drawn, 4)}"
        return Readout("    ".join([*place, words]), words)
    if len(model.project.fields) > 1 and not model.project.field.is_fitted:  # It has no samples of its own.
        words = _value_at(model, hit.position, task)
        return Readout("    ".join([*place, words]), words * in_full)
    estimate = float(model.field.predict(hit.position, task)[0])
    name = split_unit(model.labels.value)[0]
    value = "no value" if np.isnan(estimate) else f"{model.labels.value} {format_among(estimate, spread, 6)}"
    line = "    ".join([*place, value])
    if not in_full:
        return Readout(line)
    is_value = model.project.shows_estimate and not np.isnan(estimate)
    lines = [f"{name} {_amount(estimate, unit, 4, spread)}" if is_value else value]
    interval = is_value and model.fit.interval(
        hit.position[None], task, moment_of(model.project, model.fit.points)
    )
    if interval:
        (low,), (high,) = interval
        width = 10 * (high - low) or spread
        ends = np.array([float(format_among(end, width, 3)) for end in (low, high)])
        # Rounding must not take an end past a limit.
        low, high = model.project.quantity.bounded(ends)
        lines.append(f"95 % between {format_number(low, 15)} and {_amount(high, unit, 15)}")
    return Readout(line, "\n".join([*lines, _nearest(points, hit.position)]))


def _nearest(points: Points, position: Floats) -> str:
    if points.dimensions == 2:
        position = np.append(position[:2], points.xyz[0, 2])
    distances = points.space.distances(points.xyz, position)
    index, labels = int(distances.argmin()), points.labels
    length = float(points.space.lengths(points.xyz[index], position))
    away = f", {_amount(length, points.space.length_unit, 3)} away" if labels.third_axis == "space" else ""
    value = _amount(points.values[index], labels.value_unit, 4, points.range[1] - points.range[0])
    return f"Nearest sample: {value}{away}\n{_title(points, index)}"


def _title(points: Points, index: int) -> str:
    row = index + 1 if points.rows is None else points.rows[index]
    return f"Row {row}" + ("" if points.groups is None else f" ({points.groups[index]})")


def _amount(value: float, unit: str, digits: int, spread: float = 0) -> str:
    return format_among(value, spread, digits) + (unit if unit in ("", "°") else f" {unit}")
