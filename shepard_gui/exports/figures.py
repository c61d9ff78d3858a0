"""Maps, slices, sections and boreholes of a fitted project, as figures and as tables."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from ..analysis.planes import AxisPlane, SectionPlane
from ..figures.charts import NamedArrays
from ..model.arrays import Array, Floats
from ..model.settings.appearance import Appearance
from ..model.settings.sections import Section
from ..model.task import Task
from ..style.steady import steady_appearance
from ..text.names import distinct
from ..workflow import PreparedField, prepare, profiles, sections
from ..workflow.layers import arrays_of, field_named, layers_of
from ..workflow.sections import Subject
from ..workflow.support import support_of

if TYPE_CHECKING:
    from ..figures.layout import Screen


def figure_of(
    model: PreparedField,
    subject: Subject | None,
    task: Task,
    look: Appearance | None = None,
    screen: Screen | None = None,
    preview: bool = False,
) -> Any:
    """A matplotlib figure of a section, a slice or the borehole; with None, of what the project cuts first.

    `look` is the view's appearance, with its automatic values filled in. With `screen` it is laid out for a
    panel and not for print, and with `preview` it is made of fewer values.
    """
    from ..figures.planes import PlaneFigure
    from ..figures.profiles import borehole_chart, path_chart

    if (first := field_named(model, model.project.fields[0].name, task)) is not model:
        model, look = first, None
    subject = subject or sections.usual_subject(model)
    if subject == "z" and model.labels.third_axis == "time" and len(model.steps):
        model, look = _at_slice_time(model, task), None
    look, size = look or _resolved_look(model, task), screen or model.project.figure.size
    if subject == "borehole":
        return borehole_chart(model, look, task).draw(size)
    plane = sections.plane_of(model, subject)
    if isinstance(plane, SectionPlane) and sections.is_flat(model):
        return path_chart(model, plane, look, task).draw(size)
    layers = [
        (each, look if each is model else _resolved_look(each, task)) for each in layers_of(model, task)
    ]
    return PlaneFigure(model, plane, look, layers, task, screen, preview).draw()


def table_of(model: PreparedField, subject: Subject, task: Task) -> NamedArrays:
    """The values on a cut, as columns `x`, `y`, `z` and `value`. A section or borehole adds `distance`.

    Several fields have a column each, by name, in place of `value`.
    """
    if subject == "borehole":
        return profile_table(model, profiles.borehole(model, task))
    if isinstance(subject, Section):
        sampled = sections.section_values(model, subject, task)
        return {"distance": np.tile(sampled.u, len(sampled.v)), **_placed(model, sampled.xyz, sampled.values)}
    plane, resolution = sections.plane_of(model, subject), model.grid.resolution
    if isinstance(plane, AxisPlane):
        xyz = plane.positions(model.grid.axis(plane.indices[0]), model.grid.axis(plane.indices[1])[:, None])
    else:
        u, v = plane.nodes(max(resolution), max(resolution))
        xyz = plane.positions(u, v[:, None])[plane.covers(u, v[:, None])]
    return _placed(model, xyz, model.field.predict(xyz.reshape(-1, 3), task))


def profile_table(model: PreparedField, profile: profiles.Profile) -> NamedArrays:
    """A profile as the columns of `table_of`, with `lower_95` and `upper_95` if it has an interval."""
    table = {"distance": profile.distance, **_placed(model, profile.xyz, profile.values)}
    if profile.lower is None or profile.upper is None:
        return table
    return {**table, "lower_95": profile.lower, "upper_95": profile.upper}


def tag_of(subject: Subject) -> str:
    """A short word for a section, a slice or the borehole, to put in a file's name."""
    if isinstance(subject, Section):
        return re.sub(r"[^\w-]+", "_", subject.name)
    return f"slice_{subject}" if len(subject) == 1 else subject


def _placed(model: PreparedField, xyz: Floats, values: Floats) -> dict[str, Array]:
    x, y, z = xyz.reshape(-1, 3).T
    dated = model.labels.third_axis == "time" and model.labels.dates
    table = {"x": x, "y": y, "z": z.round().astype("M8[s]") if dated else z}
    if len(arrays := arrays_of(model, Task())) == 1:
        return {**table, "value": values.ravel()}
    names = distinct([*table, "distance", *(each.labels.value for each in arrays)])[-len(arrays) :]
    columns = (values.ravel() if each is model else each.field.predict(xyz.reshape(-1, 3)) for each in arrays)
    return table | dict(zip(names, columns, strict=True))


def _resolved_look(model: PreparedField, task: Task) -> Appearance:
    from ..scene.geometry.sampling import support_in
    from ..style import automatic

    look, cache = steady_appearance(model), model.cache
    # With its id first, a field is never compared with another, whose arrays would not allow that.
    inputs = (id(model.field), model.field, model.grid, model.labels)
    volume = cache.get("coarse", inputs, lambda: model.volume(task.silent(), preview=True))
    cache.hold(("coarse", model.project.field.name), volume)
    support = None if look.extrapolation == "show" else support_in(support_of(model), volume.grid)
    return automatic.resolve(look, volume, model.points, support)


def _at_slice_time(model: PreparedField, task: Task) -> PreparedField:
    """Where z is time, a map is that of the z slice's moment, or else of the last that is well sampled."""
    stated, steps = model.project.appearance.slices[2].position, model.steps
    counts = np.bincount(np.searchsorted(steps, model.points.xyz[:, 2]))
    moment = steps[counts >= counts.max() / 2][-1] if stated is None else np.clip(stated, steps[0], steps[-1])
    return prepare(model.project.at(float(moment)), model.source_points, task.silent(), model)
