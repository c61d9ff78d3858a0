"""Maps, slices, sections and boreholes, as figures or as tables of their values."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...figures.saving import FIGURE_FORMATS, figure_format, write_figure, write_table
from ...formats.atomic import Written, require_writable
from ...formats.writers.series import remove_surplus
from ...model.errors import ParameterError
from ...project.document import Project
from ...workflow import Frames, sections
from ..base import AROUND, BY_CUT, COLOURS, CUTS, LEVELS, PAGE, TILT, ExportKind, Job, Output, Target
from ..figures import figure_of, table_of, tag_of

_ON_PAPER = (
    "iso",
    "draw",
    "samples_within",
    "extrapolation",
    "show_points",
    "show_colour_bar",
    "isolines",
    "exaggeration",
)


class _CutExport(ExportKind):
    uses_grid = False

    def outputs(self) -> list[Output]:
        return []

    def write_all(self, job: Job) -> Written:
        """Several cuts get a file each, and with frames each time step does."""
        model, target, task = job.model, job.target, job.task
        cuts, timed = target.cuts or (sections.usual_subject(model),), target.frames and Frames(model)
        moments, made = timed.moments if timed else [0.0], []
        names = [target.path.with_stem(f"{target.path.stem}_{tag_of(cut)}") for cut in cuts]
        if len({name.name.casefold() for name in names}) < len(names):
            raise ParameterError(
                "Two of the cuts would get one file's name; ask for each once, or rename one."
            )
        names = names if len(cuts) > 1 else [target.path]
        for (index, moment), (cut, name) in itertools.product(
            enumerate(moments), zip(cuts, names, strict=True)
        ):
            one, shown = replace(target, path=name, cuts=(cut,)), model
            if timed:
                one, shown = one.frame(index, len(moments)), timed.model(moment, task.silent())
            task.report(index / len(moments))
            require_writable(one.path, target.protect)
            made.append(self.write(Job(shown, one, task.silent(), job.draw)))
        paths, notes = tuple(written.paths[0] for written in made), made[0].notes
        for name in names if timed else ():
            notes += remove_surplus(name, len(moments), paths, target.protect)
        return Written(paths, notes)


class FigureExport(_CutExport):
    name, title, summary = "figure", "Figure", "A map, slice, section or borehole for print."
    formats, flags = FIGURE_FORMATS, ("figure",)
    settings, also_heeds = ("frames", *PAGE, *LEVELS), (*COLOURS, *CUTS, *TILT, *AROUND, *_ON_PAPER)

    def require_fitting(self, target: Target, project: Project) -> None:
        figure_format(target.path)

    def write(self, job: Job) -> Written:
        figure = figure_of(job.model, job.target.cuts[0], job.task)
        return write_figure(figure, job.target.path, job.model.project.figure.dpi)


class CutValuesExport(_CutExport):
    name, title, summary = "cut", "Values of a cut", "The values on a slice, a section or a borehole."
    formats, settings, also_heeds = {".csv": "CSV table"}, ("frames",), (*CUTS, *TILT, "format")

    def claim(self, path: Path, settings: Mapping[str, Any], has_times: bool) -> int:
        as_csv = settings.get("format", path.suffix[1:]).lower() == "csv"
        return BY_CUT if as_csv and settings.keys() & CUTS else 0

    def require_fitting(self, target: Target, project: Project) -> None:
        if target.format is None:
            super().require_fitting(target, project)

    def write(self, job: Job) -> Written:
        return write_table(table_of(job.model, job.target.cuts[0], job.task), job.target.path)
