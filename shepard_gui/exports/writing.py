"""Makes any target, as the window and the command line both do."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..formats.atomic import Written, together
from ..formats.writers.registry import format_for
from ..formats.writers.series import remove_surplus
from ..model.errors import OutputError
from ..model.notes import Note, message_of
from ..model.task import Task
from ..model.volume import Volume
from ..workflow import Frames, Model
from .images import export_images
from .pictures import Draw
from .shapes import export_contours, export_spline, export_surfaces
from .targets import Target, require_possible
from .values import export_values_at
from .volumes import export_volume

if TYPE_CHECKING:
    from ..style.colours import PointColours


def export(
    model: Model,
    volume: Volume | None,
    target: Target,
    task: Task,
    draw: Draw,
    point_colours: PointColours | None = None,
) -> Written:
    """The model's full volume is computed if it is needed and not given. A failure replaces no file."""
    with together():
        if target.kind in ("picture", "turntable", "animation"):
            written = export_images(model, volume, target, task, draw, point_colours)
        elif target.frames and target.kind in ("volume", "contours", "surfaces"):
            written = _each_step(model, target, task)
        else:
            written = _one(model, volume, target, task)
        task.check()
    return written


def _one(model: Model, volume: Volume | None, target: Target, task: Task) -> Written:
    require_possible(model.grid, target)
    if target.kind == "values":
        return export_values_at(model, target, task)
    if target.kind == "spline":
        return export_spline(model, target)
    if target.kind == "volume":
        return export_volume(model, volume, target, task)
    if volume is None:
        volume, task = model.volume(task.part(0, 0.7)), task.part(0.7, 1)
    return (export_contours if target.kind == "contours" else export_surfaces)(model, volume, target, task)


def _each_step(model: Model, target: Target, task: Task) -> Written:
    """Volumes of 8 bits share one mapping."""
    frames, options = Frames(model), format_for(target.path, target.format).options
    if "range" in options and target.options.range is None:
        # The bytes are linear unless asked otherwise, which a range chosen for skewed colours would not suit.
        look = replace(model.project.appearance, follow_skew=False)
        look = replace(look, log_colours=True) if target.options.log else look
        ends = Frames(replace(model, project=replace(model.project, appearance=look))).appearance.colour_range
        target = replace(target, options=replace(target.options, range=ends))
    results, count = [], len(frames.moments)
    for index, moment in enumerate(frames.moments):
        part, numbered = task.part(index / count, (index + 1) / count), target.frame(index, count)
        try:
            results.append(_one(frames.model(moment, part.silent()), None, numbered, part))
        except OutputError as error:
            # A step whose values reach no level has nothing to write, which the others still do.
            if getattr(message_of(error), "code", "") not in ("no-contours", "no-surface"):
                raise
            if index == count - 1 and not results:
                raise
    notes = results[0].notes + _of_crowded_bytes(results)
    if empty := count - len(results):
        notes += (Note("empty-steps", "{empty} of the steps reach no level, and have no file.", empty=empty),)
    paths = tuple(path for written in results for path in written.paths)
    is_volume = target.kind == "volume"
    sliced = is_volume and target.options.all_slices and "all_slices" in options
    notes += remove_surplus(target.path, count, paths, target.protect, gaps=not is_volume, sliced=sliced)
    return Written(paths, notes)


def _of_crowded_bytes(steps: list[Written]) -> tuple[Note, ...]:
    """The first step speaks for all, unless only later ones crowd their values into a few bytes."""
    found = [[note for note in step.notes if getattr(note, "code", "") == "crowded-bytes"] for step in steps]
    if found[0] or not any(found):
        return ()
    index = next(index for index, notes in enumerate(found) if notes)
    text = "In {name}, {note}"
    return (Note("crowded-bytes", text, name=steps[index].paths[0].name, note=found[index][0]),)
