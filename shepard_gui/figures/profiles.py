"""A virtual borehole's log, and a profile across a map, as charts."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ..analysis.planes import Axis, SectionPlane
from ..model.arrays import Floats
from ..model.settings.appearance import Appearance
from ..model.task import Task
from ..style.titles import title_of
from ..text.numbers import format_number
from ..text.ticks import Ticks, log_ticks
from ..workflow import PreparedField, profiles
from ..workflow.layers import layers_of
from ..workflow.sections import corridor_of, nearby
from . import captions
from .charts import Chart, Series, around
from .footer import locator_of
from .page import ticks_of


def borehole_chart(model: PreparedField, look: Appearance, task: Task) -> Chart:
    """Return the chart of the field down the project's virtual borehole, with nearby samples."""
    profile, near = profiles.borehole(model, task), model.points.xyz[indices := profiles.near_borehole(model)]
    level = Axis.of(model.grid, model.labels, 2)
    samples = (near[:, 2], model.points.values[indices], corridor_of(model))
    value, ticks, series = _plotted(model, look, profile, profile.xyz[:, 2], *samples)
    chart = Chart("", level, value, series, (None, ticks))
    chart = _of_all_layers(
        chart, model, profile, f"at ({captions.position_in_words(model, profile.xyz[0, :2])})", task
    )
    chart = replace(chart, locator=locator_of(model, profile.xyz[:1, :2]))
    if model.labels.third_axis == "time":
        return chart
    upright = tuple(replace(each, x=each.y, y=each.x) for each in chart.series)
    return replace(chart, across=value, upward=level, series=upright, ticks=(ticks, None), shape=1.7)


def path_chart(model: PreparedField, plane: SectionPlane, look: Appearance, task: Task) -> Chart:
    """Return the chart of a 2D field along a section's path, with nearby samples."""
    profile, near = profiles.along_path(model, plane, task), nearby(model, plane)
    samples = (near.u, model.points.values[near.indices], corridor_of(model))
    value, ticks, series = _plotted(model, look, profile, profile.distance, *samples)
    across = replace(plane.u, name=f"distance from {plane.section.name}")
    locator = locator_of(model, plane.path, plane.section.ends)
    chart = Chart("", across, value, series, (None, ticks), shape=0.45, locator=locator)
    place, ends = captions.course_in_words(model, plane.section), captions.ends_in_words(model, plane.section)
    return _of_all_layers(chart, model, profile, f"along {place}", task, ends)


def _of_all_layers(
    chart: Chart, model: PreparedField, profile: profiles.Profile, place: str, task: Task, *remarks: str
) -> Chart:
    """With its words, and a line for each further field. The first of those has the opposite scale."""
    shown = {each.project.field.name: each for each in (model, *layers_of(model, task))}
    layers, value, (first, *series) = [model], chart.upward, chart.series
    for other in list(shown.values())[1:]:
        name, unit = captions.value_name(other.labels), other.labels.value_unit
        if other.points.dimensions != model.points.dimensions:
            remarks += (f"{name} is not drawn here.",)
            continue
        values = other.field.predict(profile.xyz, task)
        own = around(name, unit, values)
        ticks = ticks_of(own, 5)
        to_chart = partial(np.interp, xp=(own.low, own.high), fp=(value.low, value.high))
        if chart.opposite is None:
            chart = replace(
                chart, opposite=(title_of(name, unit), [(to_chart(at), text) for at, text in ticks])
            )
        else:
            name += f", axis from {format_number(own.low, 4)} to {format_number(own.high, 4)} {unit}".rstrip()
        layers.append(other)
        series.append(Series(name, first.x, np.asarray(to_chart(values))))
    first = replace(first, name=captions.value_name(model.labels)) if len(layers) > 1 else first
    title, caption = (
        captions.heading_of(model, place, layers),
        captions.caption_of(model, *remarks, layers=layers),
    )
    return replace(chart, title=title, caption=caption, series=(first, *series))


def _plotted(
    model: PreparedField,
    look: Appearance,
    profile: profiles.Profile,
    along: Floats,
    sample_places: Floats,
    sample_values: Floats,
    corridor: float,
) -> tuple[Axis, Ticks | None, tuple[Series, ...]]:
    """The values against `along`, on a scale of logarithms if the colours are."""
    series = [Series("Estimate", along, profile.values)]
    if profile.lower is not None and profile.upper is not None:
        known = np.isfinite(profile.lower + profile.upper)
        # A polygon for each stretch between gaps.
        runs = [run[known[run]] for run in np.split(np.arange(len(known)), np.flatnonzero(~known))]
        for index, run in enumerate(run for run in runs if len(run)):
            edge = (
                np.append(along[run], along[run][::-1]),
                np.append(profile.lower[run], profile.upper[run][::-1]),
            )
            series.append(Series("" if index else "95% interval", *edge, "area"))
    shown = model.project.shows_estimate and model.project.appearance.show_points is not False
    if shown and len(sample_values):
        reach = captions.amount_text(format_number(corridor), model.points.space.length_unit)
        series.append(
            Series(
                f"Samples within {reach}" if corridor else "Samples",
                sample_places,
                sample_values,
                "dots",
                size=3.0,
            )
        )
    name, unit = captions.value_name(model.labels), model.labels.value_unit
    values = np.concatenate([profile.values, sample_values if shown else []])
    if not look.log_colours or not (values > 0).any() or (profile.values <= 0).any():
        return around(name, unit, *(each.y for each in series)), None, tuple(series)
    series = [
        replace(each, y=np.log10(np.where(each.y <= 0, values[values > 0].min(), each.y))) for each in series
    ]
    axis = around(name, unit, *(each.y for each in series))
    ticks = [(float(np.log10(at)), text) for at, text in log_ticks(10**axis.low, 10**axis.high, 5) if at > 0]
    return axis, ticks, tuple(series)
