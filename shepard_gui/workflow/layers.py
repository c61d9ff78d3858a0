"""The other fields and layers of a model's project, made through its cache and held there."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ..fields.derived import Combined, Extruded
from ..model.grid import Grid
from ..model.labels import Labels
from ..model.notes import Note
from ..model.task import Task
from ..model.volume import Volume
from .adopting import within_times
from .loading import loaded_from
from .prepared import PreparedField
from .preparing import prepare
from .results import compute
from .vectors import component_models

_HEIGHTS = r"head|level|elev|table|height|surface|ground|top|base|floor|bedrock|^(z|wl|gwl|swl|gwe)(_|\b)"


def layers_of(model: PreparedField, task: Task) -> list[PreparedField]:
    """A model for each layer that is shown, from the bottom up. The selected layer's is `model` itself."""
    shown = [index for index, layer in enumerate(model.project.layers) if layer.shown]
    return [layer_of(model, index, task) for index in shown]


def fields_of(model: PreparedField, task: Task) -> list[PreparedField]:
    """A model for each field, shown or not, in the project's order."""
    return [field_named(model, field.name, task) for field in model.project.fields]


def field_named(model: PreparedField, name: str, task: Task) -> PreparedField:
    """The model of one of the project's fields."""
    project = model.project
    return model if name == project.field.name else layer_of(model, project.select(name).selected, task)


def widest_of(model: PreparedField, task: Task) -> PreparedField:
    """The field whose grid can hold all: the first, unless that is a map and another is a volume."""
    return max(fields_of(model, task), key=lambda each: each.points.dimensions)


def arrays_of(model: PreparedField, task: Task) -> list[PreparedField]:
    """All that a file or a table of values holds, on the model's grid. Each `labels.value` is a name."""
    arrays = []
    for each in (part for whole in fields_of(model, task) for part in (whole, *component_models(whole))):
        field = Extruded(each.field, each.grid.origin[2]) if is_map_within(each, model) else each.field
        arrays.append(each if each is model else replace(each, field=field, grid=model.grid))
    return arrays


def is_map_within(model: PreparedField, other: PreparedField) -> bool:
    """Whether it is a map of 2D data, and the other a volume."""
    return model.points.dimensions == 2 and other.grid.resolution[2] > 1


def holds_heights(model: PreparedField, box: Grid, labels: Labels) -> bool:
    """Whether a map's values are a z of this box, as a water table's are: by name, unit and range."""
    name, units = model.labels.value.lower(), {model.labels.value_unit, labels.axis_unit(2)} - {""}
    if ("depth" in name) != labels.depth or not (labels.depth or re.search(_HEIGHTS, name)):
        return False
    middle, margin = float(np.median(model.points.values)), box.extents[2] / 4
    is_within = box.lower[2] - margin <= middle <= box.upper[2] + margin
    return len(units) < 2 and (is_within or not model.project.shows_estimate)


def layer_of(model: PreparedField, index: int, task: Task) -> PreparedField:
    """The model of one layer, at `model`'s moment. Outside its own period it has no value."""
    if index == model.project.selected:
        return model
    asked, cache = model.project.select_layer(index), model.cache
    if asked.field.name == model.project.field.name:
        return replace(model, project=asked)
    asked = asked if model.labels.moment is None else asked.at(model.labels.moment)
    loaded = loaded_from(asked.source, task.silent(), cache)
    points = loaded.reading.points
    if asked.time.moment is None and points.times is not None and model.labels.third_axis == "space":
        asked = within_times(asked.at(float(points.times.min())), points)
    project = within_times(asked, points)
    inputs = (points, project.volume_inputs)
    made = cache.get("field", inputs, lambda: prepare(project, points, task.silent(), cache))
    cache.hold(("field", project.field.name), (loaded, made))
    if project.time.moment != asked.time.moment:
        note = Note("outside-period", "{name} has no values at this time.", name=project.field.name)
        return replace(made, project=project, field=Combined(_nothing, made.field, notes=(note,)))
    return replace(made, project=project)


def volume_of_layer(model: PreparedField, task: Task, preview: bool = False) -> Volume:
    """The volume of a model from `layer_of`; with `preview` a coarse one, unless the full one is at hand."""
    if isinstance(model.field, Combined) and model.field.formula is _nothing:
        return model.volume(task, preview=True)
    result = compute(model.project, task, model.cache, float(preview))
    return model.cache.hold(("volume", model.project.field.name), result).volume


def _nothing(values: np.ndarray) -> np.ndarray:
    return np.full_like(values, np.nan)
