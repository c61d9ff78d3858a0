"""The plots of a report."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...analysis.planes import Axis
from ...figures.charts import Chart, Series, around
from ...figures.footer import Footer
from ...figures.layout import Margins, lay_out
from ...figures.page import Page, drawing
from ...methods.base import MethodField
from ...methods.kriging import Kriging
from ...model.arrays import Array, Floats
from ...model.points import Points
from ...model.task import Task
from ...style.colour_scale import ColourScale, is_lognormal
from ...text.ticks import Ticks
from ...validation.scores import Validation
from ...workflow import PreparedField
from ...workflow.measuring import Measurement
from ...workflow.variograms import ALL, COMPARED, DOWNHOLE, Variograms, VariogramView
from .blocks import Figure

_INKS = ("tab:blue", "tab:orange", "tab:green", "tab:purple", "tab:red", "tab:brown", "tab:pink", "tab:olive")


def _log_ticks(axis: Axis) -> Ticks:
    scale = ColourScale(10**axis.low, 10**axis.high, log=True)
    return [(np.log10(value), words) for value, words in scale.ticks(6)]


def _from_zero(name: str, *values: Floats) -> Axis:
    return replace(around(name, "", *values, np.zeros(1)), low=0)


def _edges(values: Floats) -> Floats:
    """Bars span whole steps of rounded values, which would else show gaps and peaks that are not there."""
    count, levels = int(np.clip(len(values) ** 0.5, 5, 50)), np.unique(values)
    steps = (levels - levels[0]) / (step := np.diff(levels).min(initial=np.inf))
    if not 0 < steps[-1] < 10_000 or not np.allclose(steps, steps.round(), rtol=0, atol=0.01):
        return np.histogram_bin_edges(values, count)
    width = np.ceil(steps[-1].round() / count)
    return np.asarray(levels[0] + step * (width * np.arange(steps[-1].round() // width + 2) - 0.5))


def histogram(points: Points, is_log: bool) -> Figure:
    """Skewed values are on a scale of logarithms."""
    values, labels, is_log = points.values, points.labels, is_log or is_lognormal(points.values)
    is_log = is_log or (values.min() > 0 and values.max() > 20 * np.median(values))
    shown = np.log10(values[values > 0]) if is_log else values
    counts, edges = np.histogram(shown, _edges(shown))
    x, y = np.repeat(edges, 2), np.pad(np.repeat(counts, 2), 1)
    across, left = around(labels.value, labels.unit_beside_name, edges), len(values) - len(shown)
    caption = f"The scale of logarithms has no place for {left:,} at zero or below." * bool(left)
    bars, ticks = (Series("", x, y, "area"), Series("", x, y)), _log_ticks(across) if is_log else None
    return Figure(Chart("", across, _from_zero("Points", y), bars, (ticks, None), caption).draw((17, 4.8)))


def variograms(model: PreparedField, task: Task) -> Iterator[Figure]:
    """Those of the window that need no direction to be chosen; none if the method has no variogram."""
    fitted = model.fit.method_field
    if not (isinstance(fitted, MethodField) and isinstance(method := fitted.method, Kriging)):
        return
    source, space = Variograms(model), model.fit.points.space
    unit = model.labels.axis_unit(0) * (space.has_one_unit and not space.in_degrees)
    for view in (VariogramView(name) for name in (ALL, COMPARED, DOWNHOLE) if name in source.names):
        curves, series = source.curves(method, view, task), list[Series]()
        for curve, ink in zip(curves, _INKS, strict=False):
            data = curve.data
            sizes = 3 + 4 * np.sqrt(data.pairs / data.pairs.max(initial=1))
            series.append(Series(curve.name, data.distances, data.semivariances, "dots", ink, sizes))
            series.append(Series("", curve.distances, curve.model, "line", ink))
        x, y = source.titles(method, view)
        axes = (
            _from_zero(x + f" ({unit})" * bool(unit and "scaled" not in x), *(each.x for each in series)),
            _from_zero(y, *(each.y for each in series)),
        )
        caption = f"{source.in_words(method, curves)} Larger dots have more pairs."
        yield Figure(
            Chart(f"Variogram: {view.name.lower()}", *axes, tuple(series), caption=caption).draw((17, 7.5))
        )


def predicted_against_observed(found: Validation) -> Figure:
    """Skewed values are on a scale of logarithms."""
    drawn, labels = found.in_logarithms() if is_lognormal(found.points.values) else found, found.points.labels
    observed, predicted = drawn.points.values, drawn.predicted
    across = around(f"Observed {labels.value}", labels.unit_beside_name, observed, predicted)
    upward, ends = replace(across, name=f"Predicted {found.scope}"), np.array([across.low, across.high])
    series = Series("", ends, ends, "guide"), Series("", observed, predicted, "dots", size=3)
    ticks = None if drawn is found else _log_ticks(across)
    return Figure(Chart("", across, upward, series, (ticks, ticks)).draw((9, 7.5)))


def view(pixels: Array, title: str, caption: str) -> Figure:
    """A picture of the scene, lettered as the other figures are."""
    height, width = pixels.shape[:2]
    with drawing():
        page, footer = Page(), Footer(caption)
        box = lay_out(
            page, None, title, lambda _: footer, Margins(0, 0, 0, 0), lambda shape: shape, height / width
        )
        axes = page.axes(box)
        axes.imshow(pixels, aspect="auto", interpolation="none")
        axes.set(xlim=(-0.5, width - 0.5), ylim=(height - 0.5, -0.5), frame_on=False)
    return Figure(page.figure)


def amounts_through_time(found: Measurement) -> Figure:
    """A line for each cut-off."""
    series = []
    for above, ink in zip(dict.fromkeys(each.above for each in found.amounts), _INKS, strict=False):
        rows = [each for each in found.amounts if each.above == above]
        times, sizes = np.array([(each.moment, each.volume) for each in rows]).T
        series.append(Series(f"At or above {rows[0].text('above')}", times, sizes, "line", ink))
    across = replace(around(found.labels.time, "", series[0].x), dates=found.labels.dates)
    upward = _from_zero(found.title("volume"), *(each.y for each in series))
    return Figure(Chart(series[0].name * (len(series) == 1), across, upward, tuple(series)).draw((17, 6.5)))
