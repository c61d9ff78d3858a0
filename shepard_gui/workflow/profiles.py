"""A fitted project along a line, such as a virtual borehole, with its uncertainty."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..fields.planes import SectionPlane, plan_scale
from ..model.arrays import Floats, Integers
from ..model.errors import ParameterError
from ..model.notes import Note, Setting
from ..model.task import Task
from .model import Model, prepare
from .sections import corridor_of, require_depth

PROFILE_VALUES = 401
#: Standard deviations to each side that hold 95% of a normal distribution.
Z_95 = 1.959964


@dataclass(frozen=True, eq=False)
class Profile:
    distance: Floats
    xyz: Floats
    values: Floats
    #: The ends of the 95% interval, where the method has a variance.
    lower: Floats | None = None
    upper: Floats | None = None


def profile_at(model: Model, distance: Floats, xyz: Floats, task: Task) -> Profile:
    values, project = model.field.predict(xyz, task), model.project
    if not project.method.has_variance or project.quantity.field != "value":
        return Profile(distance, xyz, values)
    project = replace(project, method=model.fit.method, quantity=replace(project.quantity, field="variance"))
    reach = Z_95 * np.sqrt(
        np.maximum(prepare(project, model.source_points, task).field.predict(xyz, task), 0)
    )
    if project.quantity.log:
        return Profile(distance, xyz, values, values * np.exp(-reach), values * np.exp(reach))
    return Profile(distance, xyz, values, values - reach, values + reach)


def borehole(model: Model, task: Task, count: int = PROFILE_VALUES) -> Profile:
    """Through the box from its top, at the project's borehole."""
    require_depth(model)
    grid, place = model.grid, borehole_place(model)
    levels = np.linspace(grid.lower[2], grid.upper[2], count)
    levels = levels if model.labels.depth or model.labels.third_axis == "time" else levels[::-1]
    return profile_at(
        model, np.abs(levels - levels[0]), np.column_stack([np.tile(place, (count, 1)), levels]), task
    )


def borehole_place(model: Model) -> Floats:
    grid, stated = model.grid, model.project.sections.borehole
    if stated is None:
        raise ParameterError(
            Note("no-borehole", "{option} says where the borehole is.", option=Setting("borehole"))
        )
    place = np.array([model.points.space.same_turn(np.array(stated[:1]))[0], stated[1]])
    # Not far beyond it: that would be a slip, such as y before x.
    margin = grid.extents[:2].max() / 2
    if (place < np.subtract(grid.lower[:2], margin)).any() or (place > np.add(grid.upper[:2], margin)).any():
        text = (
            "The borehole misses the box, where x is {x[0]:.7g} to {x[1]:.7g} and y {y[0]:.7g} to {y[1]:.7g}."
        )
        x, y, _ = zip(grid.lower, grid.upper, strict=True)
        raise ParameterError(Note("borehole-outside", text, x=x, y=y))
    return place


def near_borehole(model: Model) -> Integers:
    place = borehole_place(model)
    offsets = (model.points.xyz[:, :2] - place) * plan_scale(model.labels, place[1])
    return np.flatnonzero(np.hypot(*offsets.T) <= corridor_of(model))


def along_path(model: Model, plane: SectionPlane, task: Task) -> Profile:
    """Across a map."""
    distance = plane.nodes(PROFILE_VALUES, 1)[0]
    return profile_at(model, distance, plane.positions(distance, model.grid.origin[2]), task)
