"""The appearance that a field calls for before any volume is sampled, and that holds at all its times."""

from __future__ import annotations

import weakref
from dataclasses import replace

import numpy as np

from ..fields.transforms.advice import skewness_of
from ..model.settings.appearance import Appearance
from ..shipped import SAMPLES
from ..workflow.prepared import PreparedField
from .colour_scale import SKEWED, is_centred, scale_for


def steady_appearance(model: PreparedField, in_steps: bool = False) -> Appearance:
    """The project's appearance, with the colour range that its quantity or all its moments call for.

    With `in_steps`, a volume whose z is time gets the colours of its frames.
    """
    look, quantity = model.project.appearance, model.project.quantity
    if not quantity.kind.fades and look.extrapolation == "fade":
        look = replace(look, extrapolation="show")
    look = _as_published(model, look)
    if look.colour_range is None and not look.log_colours:
        if quantity.kind.colour_range:
            return replace(look, colour_range=quantity.kind.colour_range, log_colours=False)
        if ends := model.project.field.value_type.whole_range(model.fit.points.values):
            return replace(look, colour_range=ends, log_colours=False)
    if model.points.times is None and not in_steps:
        return look
    # Every frame asks for the colours of all times, and must not sort all the reports again.
    inputs = (weakref.ref(model.fit), look, model.project.series)
    return model.cache.get("colours", inputs, lambda: replace(_over_all_times(model, look)))


def _as_published(model: PreparedField, look: Appearance) -> Appearance:
    """A sample that is known by one of its surfaces is solid above that level, unless the user chose."""
    level = usual_level(model)
    if level is None or look.render != "lit" or look.opacity or look.colour_range or look.log_colours:
        return look
    place = float(scale_for(look, model.fit.points.values).place(level))
    if not 0.01 < place < 0.99:
        return look
    return replace(look, opacity=((round(place - 0.01, 3), 0.0), (round(place + 0.01, 3), 1.0)))


def usual_level(model: PreparedField) -> float | None:
    """Return the level at which the literature shows this field, if it is a sample that has one."""
    sample = SAMPLES.get(model.project.source.sample or "")
    return sample.level if sample and model.project.quantity.kind.is_estimate else None


def _over_all_times(model: PreparedField, look: Appearance) -> Appearance:
    values = model.fit.points.values if model.survey is None else model.survey
    values = values[values > 0] if look.log_colours else values
    if look.colour_range or not len(values) or not np.ptp(values):
        return look
    if look.follow_skew and not model.project.quantity.kind.diverges:
        scale = scale_for(look, values)
        if scale.log or look.colour_steps or abs(skewness_of(values)) > SKEWED:
            return replace(look, colour_range=(scale.low, scale.high), log_colours=scale.log)
    # A few faulty reports must not wash out the rest.
    low, high = np.quantile(values, [0.001, 0.999]).tolist()
    if (model.project.quantity.kind.diverges or is_centred(look, values)) and not look.log_colours:
        low, high = -max(-low, high), max(-low, high)
    if low < high and not look.log_colours:
        low, high = np.round([low, high], 3 - int(np.floor(np.log10(high - low)))).tolist()
    return replace(
        look,
        colour_range=(low, high) if low < high else (values.min(), values.max()),
        log_colours=bool(look.log_colours),
    )
