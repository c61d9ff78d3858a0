"""The values on the grid, in any of the formats of `formats/writers`."""

from __future__ import annotations

import shutil
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

from ...fields.resampling import resample
from ...fields.unfitted import Unfitted
from ...formats.atomic import Written, is_device
from ...formats.writers.esri_ascii import square_side
from ...formats.writers.registry import (
    FORMATS,
    Format,
    format_for,
    require_exportable,
    require_fitting_name,
    write_volume,
)
from ...formats.writers.transfer import Transfer
from ...model.errors import OutputError, ParameterError
from ...model.grid import Grid
from ...model.notes import Note, Setting, code_of
from ...model.parameters import parameters_of
from ...model.settings.export_options import ExportOptions
from ...model.task import Task
from ...model.volume import Volume, VolumeStream
from ...project.document import Project
from ...style.steady import steady_appearance
from ...workflow import PreparedField
from ...workflow.layers import arrays_of, widest_of
from ..base import BY_FORMAT, COLOURS, ExportKind, Job, Output, Target

#: Larger volumes are written slab by slab, and never held whole.
MOST_VOXELS_HELD = 2**25


class VolumeExport(ExportKind):
    name, title, summary = "volume", "Volume or map", "The values on the grid, at full resolution."
    formats: ClassVar = {suffix: each.title for each in FORMATS.values() for suffix in each.suffixes}
    settings = ("resample", "filter", "frames", "moment")

    def claim(self, path: Path, settings: Mapping[str, Any], has_times: bool) -> int:
        return BY_FORMAT if "format" in settings else super().claim(path, settings, has_times)

    def outputs(self) -> list[Output]:
        return [
            Output(each.name, each.title, each.suffixes[0], self, (*_keywords_of(each), *self.settings))
            for each in FORMATS.values()
        ]

    def heeded(self, target: Target) -> Collection[str]:
        own = _keywords_of(format_for(target.path, target.format))
        shown = (*COLOURS * ("range" in own), *["opacity"] * ("proportions" in own))
        return ("format", "resample", "frames", *own, *shown, *["filter"] * bool(target.resolution))

    def require_fitting(self, target: Target, project: Project) -> None:
        require_fitting_name(target.path, target.format)

    def checked_grid(self, target: Target, project: Project, grid: Grid) -> Grid:
        """The project's grid, or one of square cells for a format that has no others."""
        is_esri = format_for(target.path, target.format).name == "asc"
        if is_esri and not target.resolution and (side := square_side(grid)) is not None:
            if project.grid.cell_size is not None:
                text = "An ESRI grid has square cells; give one cell size{fix:aside}, or write a GeoTIFF."
                raise ParameterError(Note("square-cells", text, fix=Setting("cell_size")))
            grid = project.grid.spaced(grid, (side, side))
        written = replace(grid, resolution=target.resolution or grid.resolution)
        require_exportable(written, target.path, target.format, options=target.options)
        _require_room(written, target.path)
        return grid

    def write(self, job: Job) -> Written:
        model, volume, target, task = job.model, job.volume, job.target, job.task
        format, transfer, notes = format_for(target.path, target.format), target.transfer, []
        if format.holds_several and (widest := widest_of(model, task)) is not model:
            model, volume = widest, None
        # Values that come without a fit are put on square cells by the writer.
        is_fitted = not isinstance(model.fit, Unfitted)
        if is_fitted and (grid := self.checked_grid(target, model.project, model.grid)) != model.grid:
            model, volume = replace(model, grid=grid), None
            text = "An ESRI grid has square cells, so it was computed on cells of {side:.6g}{fix:aside}."
            notes.append(Note("square-cells", text, side=grid.spacing[0], fix=Setting("cell_size")))
        if volume is None and (target.resolution or model.grid.size <= MOST_VOXELS_HELD):
            volume, task = model.volume(task.part(0, 0.9)), task.part(0.9, 1)
        if transfer is None and "range" in format.options:
            from ...style.transfer import transfer_of

            shown = volume or model.volume(task.silent(), preview=True)
            transfer = transfer_of(shown, model.points, steady_appearance(model))
        if volume is not None and target.resolution:
            volume = resample(volume, target.resolution, model.project.appearance.filter, task.silent())
        arrays = arrays_of(model, task) if format.holds_several else [model]
        first, *others = (
            (volume or model.stream(task)) if each is model else _values_of(each, target, task)
            for each in arrays
        )
        written = write_volume(
            first,
            target.path,
            target.format,
            options=target.options,
            transfer=transfer,
            task=task,
            protect=target.protect,
            others=others,
        )
        is_unlike = transfer and "proportions" in format.options and transfer.log != target.options.log
        if transfer and is_unlike and not _crowded_bytes(written):
            notes.append(_of_unlike_scales(transfer))
        return replace(written, notes=(*written.notes, *notes))

    def write_frames(self, job: Job) -> Written:
        """Volumes of 8 bits share one mapping."""
        model, options = job.model, job.target.options
        heeded = format_for(job.target.path, job.target.format).options
        if "range" in heeded and options.range is None:
            # The bytes are linear unless asked otherwise, which a range for skewed colours would not suit.
            look = replace(model.project.appearance, follow_skew=False)
            look = replace(look, log_colours=True) if options.log else look
            restyled = replace(model, project=replace(model.project, appearance=look))
            options = replace(options, range=steady_appearance(restyled, in_steps=True).colour_range)
        steps = self.each_step(replace(job, target=replace(job.target, options=options)))
        mappings = {note for step in steps for note in step.notes if code_of(note) == "byte-mapping"}
        if len(mappings) > 1:
            # Only some frames have holes, and so the others' bytes began at 0.
            options = replace(options, keeps_zero=True)
            steps = self.each_step(
                replace(job, target=replace(job.target, options=options), task=job.task.silent())
            )
        # The first step speaks for all, unless only later ones crowd their values into a few bytes.
        if (crowded := next(filter(_crowded_bytes, steps), steps[0])) is not steps[0]:
            name, advice = crowded.paths[0].name, _crowded_bytes(crowded)
            note = Note("crowded-bytes", "In {name}, {note}", name=name, note=advice)
            steps[0] = replace(steps[0], notes=(*steps[0].notes, note))
        return self.as_series(job, steps, sliced=options.all_slices and "all_slices" in heeded)


def _values_of(model: PreparedField, target: Target, task: Task) -> Volume | VolumeStream:
    if not target.resolution:
        return model.stream(task.silent())
    return resample(
        model.volume(task.silent()), target.resolution, model.project.appearance.filter, task.silent()
    )


def _keywords_of(format: Format) -> list[str]:
    return [parameters_of(ExportOptions)[name].keyword for name in format.options]


def _crowded_bytes(written: Written) -> str | None:
    return next((note for note in written.notes if code_of(note) == "crowded-bytes"), None)


def _of_unlike_scales(transfer: Transfer) -> Note:
    if transfer.log:
        text = "The picture's colours are logarithmic; {fix} gives the bytes that scale too."
        return Note("linear-mapping", text, fix=Setting("log_mapping", True))
    text = (
        "The transfer function has the picture's linear colours and opacity, so the low decades look alike"
        " or stay hidden; {fix} spreads them too."
    )
    return Note("linear-colours", text, fix=Setting("log_colours", True))


def _require_room(grid: Grid, path: Path) -> None:
    if grid.size > MOST_VOXELS_HELD and not is_device(path):
        needed, free = 4 * grid.size, shutil.disk_usage(path.resolve().parent).free
        if needed > free:
            x, y, z = grid.resolution
            raise OutputError(
                f"A grid of {x} × {y} × {z} is too large: it needs {needed / 1e9:,.1f} GB of memory or disk,"
                f" and the disk has {free / 1e9:,.1f} GB free. Lower the resolution."
            )
