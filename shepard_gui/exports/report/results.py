"""A report's account of what came out: the method, its scores, the figures and the amounts."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

from ...analysis.planes import Axis
from ...figures.captions import caption_of, heading_of, value_name
from ...model.errors import DataError, OutputError, ParameterError
from ...model.notes import Note, as_flag, code_of, worded
from ...model.settings.appearance import Camera
from ...model.settings.cutoffs import Cutoffs
from ...model.settings.figure_style import FigureStyle
from ...model.task import Task
from ...model.volume import Volume
from ...project.command_line import join, method_flags
from ...project.document import Project
from ...scene.picture import picture_of
from ...style.colour_scale import is_lognormal
from ...text.numbers import format_number, format_within
from ...text.times import format_time
from ...workflow import PreparedField, scoring, sections
from ...workflow.earthworks import earthworks
from ...workflow.intervals import smoothing_notes
from ...workflow.layers import field_named
from ...workflow.measuring import measure
from ..base import Job
from ..figures import figure_of
from . import charts
from .blocks import Block, Code, Figure, Paragraph, Table

#: Of a longer table of amounts, the chart stands for the rest.
MOST_AMOUNTS = 200
LINE_LENGTH, CONTINUED = 96, "^" if os.name == "nt" else "\\"
#: Notes that whoever signs must read first, as if they were doubts.
GRAVE = ("explains-little", "contradicts-points")
UPRIGHT: tuple[sections.Subject, ...] = ("x", "y")


def remarks(notes: Iterable[str | BaseException]) -> list[Paragraph]:
    """Notes name their settings as the report's command would."""
    return [
        Paragraph(worded(note, as_flag), getattr(note, "doubt", False) or code_of(note) in GRAVE)
        for note in notes
    ]


def method_of(model: PreparedField, task: Task) -> Iterator[Block]:
    """What the figures' captions say, the flags with nothing left automatic, the grid and the variograms."""
    project, grid = model.project, model.grid
    is_of_method = not project.quantity.kind.is_simulated
    if project.field.is_fitted and is_of_method:
        yield Paragraph(f"{model.method.title}. {model.method.summary}")
    yield Paragraph(caption_of(replace(model, project=replace(project, figure=FigureStyle()))))
    for time, method in model.fit.methods(task, model.labels.moment).items() if is_of_method else ():
        when = "" if time is None else f" at {format_time(time, model.labels.dates)}"
        yield Paragraph(f"With all that was chosen automatically, the method{when} is:")
        yield command_of([*method_flags(method), *["--log"] * project.quantity.log])
    rows = [("Grid", "From", "To", "Nodes")]
    for index in (index for index in range(3) if grid.resolution[index] > 1):
        axis = Axis.of(grid, model.labels, index)
        write = partial(format_time, dates=True) if axis.dates else partial(format_within, extent=axis.extent)
        name = axis.name + f" ({axis.unit})" * bool(axis.unit)
        rows.append((name, write(axis.low), write(axis.high), f"{grid.resolution[index]:,}"))
    yield from [Table(rows)] * (len(rows) > 1)
    yield from charts.variograms(model, task) if is_of_method else ()


def command_of(words: list[str]) -> Code:
    """Broken into lines before flags, as this system's shell continues them."""
    starts = [index for index, word in enumerate(words) if word.startswith("--") or not index]
    lines: list[str] = []
    for flag in (join(words[start:end]) for start, end in pairwise([*starts, len(words)])):
        if lines and len(lines[-1]) + len(flag) < LINE_LENGTH:
            lines[-1] += f" {flag}"
        else:
            lines.append(flag)
    return Code([*(f"{line} {CONTINUED}" for line in lines[:-1]), lines[-1]])


def validation_of(model: PreparedField, task: Task) -> Iterator[Block]:
    """As in the window's Quality panel."""
    try:
        found = scoring.validate(model.project, model.fit.points, task)
    except (DataError, ParameterError) as error:
        yield from remarks([Note("no-scores", "There is none. {cause}", cause=error)])
        return
    if model.project.quantity.kind.is_simulated:
        yield Paragraph(f"These scores are of the estimate ({model.method.title}), not of the simulation.")
    near, unit = found.near_data or found, found.points.labels.value_unit
    is_log, whole = is_lognormal(near.points.values), found.whole_grid or near
    scored = [near] if (whole.scheme, whole.rmse) == (near.scheme, near.rmse) else [near, whole]
    heads = [name + f" ({unit})" * bool(unit) for name in ("RMSE", "MAE", "Bias")]
    rows = [["", *heads, "R²", *["R² of logs"] * is_log, "Predicted", "No prediction"]]
    held = (
        f"Held out{f' for the errors {each.scope}' * bool(each.scope)}: {each.scheme}." for each in scored
    )
    yield Paragraph(f"{' '.join(held)} The scores are:")
    for each in scored:
        numbers = [each.rmse, each.mae, each.bias, each.r2, *([each.in_logarithms().r2] if is_log else [])]
        texts = [format_number(number) if math.isfinite(number) else "–" for number in numbers]
        rows.append([each.scope.capitalize(), *texts, f"{each.count:,}", f"{each.missing:,}"])
    yield Table(rows)
    vectors = " Errors are the lengths of the vectors' differences." * (near.points.vectors is not None)
    yield Paragraph(f"The bias is predicted minus observed. An R² of 0 is no better than the mean.{vectors}")
    yield from remarks(found.notes)
    if near.count:
        yield charts.predicted_against_observed(near)


def figures_of(model: PreparedField, task: Task) -> Iterator[Block]:
    """A map, and each section, slice and borehole that the project has."""
    project = model.project
    # A stated title is the report's. On a figure it would take the place of the depth or the date.
    model = replace(model, project=replace(project, figure=replace(project.figure, size=None, title=None)))
    cuts, subjects = project.sections, list[sections.Subject](["z"])
    first = field_named(model, project.fields[0].name, task)
    if not sections.is_flat(first):
        subjects = [] if 1 in first.grid.resolution else subjects
        shown = zip(UPRIGHT, project.appearance.slices, first.grid.resolution, strict=False)
        subjects += [axis for axis, each, nodes in shown if each.visible or nodes == 1]
        stated: dict[sections.Subject, object] = {"tilted": cuts.dip, "borehole": cuts.borehole}
        subjects += [cut for cut, setting in stated.items() if setting is not None]
    for subject in (*subjects, *cuts.vertical):
        yield Figure(figure_of(model, subject, task.silent()))


def view_of(job: Job, volume: Volume) -> Iterator[Block]:
    """The whole box of a 3D project on white, from the side that the report's command states."""
    model, camera = job.model, job.model.project.camera
    if 1 in model.grid.resolution or model.labels.third_axis == "time":
        return
    look = replace(model.project.appearance, background="white")
    picture = picture_of(model, volume, appearance=look, task=job.task.silent())
    try:
        pixels = job.draw(picture, camera and Camera(azimuth=camera.azimuth, elevation=camera.elevation), "")
    except OutputError as error:
        yield from remarks([Note("no-view", "There is no picture in 3D. {cause}", cause=error)])
        return
    layers = [each.model for each in picture.stack if each.model]
    untitled = replace(
        model, project=replace(model.project, figure=replace(model.project.figure, title=None))
    )
    yield charts.view(pixels, heading_of(untitled, "in 3D", layers), caption_of(model, layers=layers))
    yield from remarks(picture.notes)


def has_amounts(project: Project) -> bool:
    """Whether it says anything of them: a cut-off, a factor, a base, an isosurface or realisations."""
    is_implied = project.appearance.isosurfaces or project.quantity.realisations
    return project.cutoffs != Cutoffs() or bool(is_implied and project.quantity.period is None)


def amounts_of(model: PreparedField, task: Task) -> Iterator[Block]:
    """As in the window's Amounts panel."""
    cutoffs = model.project.cutoffs
    if cutoffs.base is not None:
        moved = earthworks(model, cutoffs, task)
        yield Table([(f"Against the base {Path(cutoffs.base).name}", ""), *moved.table()])
        yield from remarks(moved.notes)
        if not cutoffs.above:
            return
    if model.labels.third_axis == "time" and not cutoffs.above:
        # Round cut-offs at every step would bury the levels that were asked for.
        cutoffs = replace(cutoffs, above=tuple(each.level for each in model.project.appearance.isosurfaces))
    found = measure(model, cutoffs, task)
    given = (("factor", cutoffs.factor, cutoffs.factor_unit), ("thickness", cutoffs.thickness, None))
    stated = "".join(f" The {name} is {n:.15g} {unit or ''}".rstrip() + "." for name, n, unit in given if n)
    yield Paragraph(
        f"Where {value_name(found.labels)} is at or above each cut-off, within the box and the masks.{stated}"
        " Extrapolated is the share that lies far from the data:"
    )
    columns = list(zip(*found.table()[: MOST_AMOUNTS + 1], strict=True))
    simulated = [column for column in columns if column[0].startswith("Simulated")]
    yield Table(list(zip(*(column for column in columns if column not in simulated), strict=True)), 0)
    for start in range(0, len(simulated), 3):
        keys = columns[: found.figures.index("above") + 1]
        yield Table(list(zip(*keys, *simulated[start : start + 3], strict=True)), 0)
    if len(found.amounts) > MOST_AMOUNTS:
        yield Paragraph(f"{len(found.amounts) - MOST_AMOUNTS:,} more rows follow in shepard measure.")
    yield from remarks((*found.notes, *smoothing_notes(model.project)))
    if len({each.moment for each in found.amounts}) > 1:
        yield charts.amounts_through_time(found)
