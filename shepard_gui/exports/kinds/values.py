"""The field at the locations of a table."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...datasets.locations import read_locations, write_values_at
from ...datasets.second_file import options_for
from ...formats.atomic import Written
from ...formats.writers.registry import is_claimed
from ...model.errors import DataError, ParameterError
from ...model.notes import Note, Setting
from ...project.document import Project
from ...workflow import Frames
from ...workflow.covariates import values_for_listed_covariate
from ..base import BY_TABLE, ExportKind, Job, Target


class ValuesExport(ExportKind):
    name, title = "values", "Values at a table's locations"
    summary = "You choose a table; its copy gets the field as a column."
    formats, settings = {".csv": "CSV table"}, ("at", "time")
    uses_grid, spans_time = False, True

    def claim(self, path: Path, settings: Mapping[str, Any], has_times: bool) -> int:
        return BY_TABLE * ("at" in settings)

    def require_fitting(self, target: Target, project: Project) -> None:
        if target.table is None:
            raise ParameterError(Note("no-table", "{fix} names the table of locations.", fix=Setting("at")))
        if (suffix := target.path.suffix.lower()) not in (".csv", ".tsv", ".xyz") and is_claimed(target.path):
            text = "Values at locations are written as CSV, which no program could open as {suffix}."
            raise ParameterError(Note("wrong-suffix", text, suffix=suffix))

    def write(self, job: Job) -> Written:
        """The target's `table_options` are the input's, and apply where they fit."""
        model, target, task = job.model, job.target, job.task
        table, options = target.table, target.table_options
        assert table is not None
        points, moment = model.source_points, model.project.time.moment
        like = points if moment is None else replace(points, times=None)
        options = options_for(table, options if moment is None else replace(options, time=None), like)
        places = read_locations(table, options, like)
        if (listed := values_for_listed_covariate(model, places, task)) is not None:
            values = listed
        elif like.times is None:
            values = model.field.predict(places.xyz, task)
        elif places.times is None:
            text = "The points have times and {table} has none; add a column of times, or give {fix}."
            raise DataError(Note("needs-moment", text, table=str(table), fix=Setting("moment")))
        else:
            values = Frames(model).predict(places.xyz, places.times, task)
        written = write_values_at(places, values, target.path, model.labels.value, (*target.protect, table))
        return replace(
            written, notes=(f"Evaluated at {len(places):,} locations ({places.choice}).", *places.notes)
        )
