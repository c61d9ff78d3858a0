"""Sections, profiles and figures for Python, from plain arguments."""

from __future__ import annotations

import warnings
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from ..figures.charts import NamedArrays
from ..figures.saving import figure_format, write_figure
from ..formats.atomic import PathLike, require_writable
from ..model.errors import ParameterError, ShepardWarning
from ..model.points import as_xyz
from ..model.task import Task
from ..project.parts import files_in
from ..workflow import PreparedField, profiles, sections
from . import figures


def section_values(model: PreparedField, path: Any, task: Task) -> NamedArrays:
    """The columns `distance`, `x`, `y`, `z` and `value` of a vertical section.

    `path` is a list of (x, y), a list of holes' names, or the name of one of the project's sections.
    """
    return figures.table_of(model, sections.section_of(path, model.points, model.project.sections), task)


def profile_values(model: PreparedField, start: ArrayLike, end: ArrayLike | None, task: Task) -> NamedArrays:
    """The same columns along a line; without an `end`, down a virtual borehole at the (x, y) of `start`.

    A method with a variance adds `lower_95` and `upper_95`.
    """
    first, last = (as_xyz(place, model.grid.origin[2])[0] for place in (start, start if end is None else end))
    if end is None:
        return figures.table_of(_with_cuts(model, borehole=tuple(first[:2])), "borehole", task)
    return figures.profile_table(model, profiles.between(model, first, last, task))


def figure(
    model: PreparedField,
    path: PathLike | None,
    task: Task,
    *,
    section: Any = None,
    slice: str | tuple[str, float] | None = None,
    borehole: ArrayLike | None = None,
) -> Any:
    """A matplotlib figure of a map, a `section`, a `slice` such as ("z", -50), or a `borehole` at (x, y).

    The slice "tilted" is the project's. With a `path`, the figure is also written there.
    """
    subject: Any = None
    if sum(each is not None for each in (section, slice, borehole)) > 1:
        raise ParameterError("A figure shows one of a section, a slice and a borehole.")
    if section is not None:
        subject = sections.section_of(section, model.points, model.project.sections)
    elif borehole is not None:
        model, subject = _with_cuts(model, borehole=borehole), "borehole"
    elif slice is not None:
        subject, *position = (slice,) if isinstance(slice, str) else slice
        if subject not in ("x", "y", "z", *["tilted"] * (not position)) or len(position) > 1:
            raise ParameterError(f'A slice is "x", "y", "z", "tilted" or like ("z", -50), not {slice!r}.')
        if position:
            sections.require_slice_within(model, "xyz".index(subject), float(position[0]))
            look = model.project.appearance.with_slice("xyz".index(subject), position=float(position[0]))
            model = replace(model, project=replace(model.project, appearance=look))
    if path is not None:
        figure_format(path)
        require_writable(path, files_in(model.project))
    drawn = figures.figure_of(model, subject, task)
    for note in () if path is None else write_figure(drawn, path, model.project.figure.dpi).notes:
        warnings.warn(ShepardWarning(note), stacklevel=2)
    return drawn


def _with_cuts(model: PreparedField, **cuts: Any) -> PreparedField:
    return replace(model, project=replace(model.project, sections=replace(model.project.sections, **cuts)))
