"""A fitted project along a line, such as a virtual borehole, with its uncertainty."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..fields.planes import SectionPlane, plan_scale
from ..model.arrays import Floats, Integers
from ..model.errors import ParameterError
from ..model.notes import Note, Setting
from ..model.sections import Section
from ..model.task import Task
from .model import Model, prepare
from .sections import corridor_of, outside_error, require_depth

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
        raise outside_error("The borehole", grid)
    return place


def near_borehole(model: Model) -> Integers:
    place = borehole_place(model)
    offsets = (model.points.xyz[:, :2] - place) * plan_scale(model.labels, place[1])
    return np.flatnonzero(np.hypot(*offsets.T) <= corridor_of(model))


def between(model: Model, start: Floats, end: Floats, task: Task) -> Profile:
    """Along a straight line. The distance is a percentage where its parts have no common measure."""
    xyz, shares = np.linspace(start, end, PROFILE_VALUES), np.linspace(0, 1, PROFILE_VALUES)
    if not has_length(model, start, end):
        return profile_at(model, 100 * shares, xyz, task)
    if (start[:2] == end[:2]).all():
        return profile_at(model, abs(end[2] - start[2]) * shares, xyz, task)
    plane = SectionPlane(model.grid, model.labels, Section((tuple(start[:2]), tuple(end[:2]))))
    rise = (end[2] - start[2]) * (plane.aspect or 0)
    return profile_at(model, np.hypot(plane.project(xyz)[0], rise * shares), xyz, task)


def has_length(model: Model, start: Floats, end: Floats) -> bool:
    return bool(start[2] == end[2] or (start[:2] == end[:2]).all() or model.points.space.has_one_unit)


def along_path(model: Model, plane: SectionPlane, task: Task) -> Profile:
    """Across a map."""
    distance = plane.nodes(PROFILE_VALUES, 1)[0]
    return profile_at(model, distance, plane.positions(distance, model.grid.origin[2]), task)
