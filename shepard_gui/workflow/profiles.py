"""A fitted project along a line, such as a virtual borehole, with its uncertainty."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..analysis.planes import SectionPlane
from ..model.arrays import Floats, Integers
from ..model.errors import ParameterError
from ..model.notes import Note, Setting
from ..model.task import Task
from .grids import moment_of
from .prepared import PreparedField
from .sections import corridor_of, outside_error, require_depth

PROFILE_VALUES = 401


@dataclass(frozen=True, eq=False)
class Profile:
    """A field's values at positions along a line, and how far along it each lies."""

    distance: Floats
    xyz: Floats
    values: Floats
    #: The ends of the 95% interval, where the method has a variance.
    lower: Floats | None = None
    upper: Floats | None = None


def profile_at(model: PreparedField, distance: Floats, xyz: Floats, task: Task) -> Profile:
    """The field's profile at the positions `xyz`, which lie at `distance` along a line."""
    values, project = model.field.predict(xyz, task), model.project
    moment = moment_of(project, model.fit.points)
    interval = model.fit.interval(xyz, task, moment) if project.shows_estimate else None
    lower, upper = (np.where(np.isnan(values), np.nan, end) for end in interval) if interval else (None, None)
    return Profile(distance, xyz, values, lower, upper)


def borehole(model: PreparedField, task: Task) -> Profile:
    """The profile down the project's borehole, through the box from its top."""
    require_depth(model)
    grid, place = model.grid, borehole_place(model)
    levels = np.linspace(grid.lower[2], grid.upper[2], PROFILE_VALUES)
    levels = levels if model.labels.depth or model.labels.third_axis == "time" else levels[::-1]
    xyz = np.column_stack(np.broadcast_arrays(*place, levels))
    return profile_at(model, np.abs(levels - levels[0]), xyz, task)


def borehole_place(model: PreparedField) -> Floats:
    """The x and y of the project's borehole. One that is missing or far outside the box is refused."""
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


def near_borehole(model: PreparedField) -> Integers:
    """The indices of the model's points that lie within the corridor around the borehole."""
    points = model.points
    return np.flatnonzero(
        points.space.lengths(points.xyz[:, :2], borehole_place(model)) <= corridor_of(model)
    )


def between(model: PreparedField, start: Floats, end: Floats, task: Task) -> Profile:
    """The profile from `start` to `end`. Where the line runs through time, the distance is a percentage."""
    xyz = np.linspace(start, end, PROFILE_VALUES)
    if not has_length(model, start, end):
        return profile_at(model, np.linspace(0, 100, PROFILE_VALUES), xyz, task)
    return profile_at(model, model.points.space.path_lengths(xyz), xyz, task)


def has_length(model: PreparedField, start: Floats, end: Floats) -> bool:
    """Whether the line between two positions lies in space, and does not run through time."""
    return bool(start[2] == end[2] or model.labels.third_axis == "space")


def along_path(model: PreparedField, plane: SectionPlane, task: Task) -> Profile:
    """The profile across a map, along a section's path."""
    distance = plane.nodes(PROFILE_VALUES, 1)[0]
    return profile_at(model, distance, plane.positions(distance, model.grid.origin[2]), task)
