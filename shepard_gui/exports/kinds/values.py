"""The field at the locations of a table."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...datasets.locations import Locations, read_locations, write_values_at
from ...datasets.second_file import options_for
from ...formats.atomic import Written
from ...formats.writers.registry import is_claimed
from ...model.arrays import Floats
from ...model.errors import DataError, ParameterError
from ...model.notes import Note, Setting
from ...model.points import Points
from ...model.task import Task
from ...project.document import Project
from ...workflow import Frames, PreparedField
from ...workflow.covariates import values_for_listed_covariate
from ...workflow.layers import arrays_of, fields_of, widest_of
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
        model, target, task = widest_of(job.model, job.task), job.target, job.task
        table, options = target.table, target.table_options
        assert table is not None
        moment, fields = job.model.project.time.moment, fields_of(job.model, task)
        points = max(map(_points_like, fields), key=lambda each: (each.dimensions, each.times is not None))
        like = points if moment is None else replace(points, times=None)
        options = options_for(table, options if moment is None else replace(options, time=None), like)
        places = read_locations(table, options, like)
        if like.times is not None and places.times is None:
            text = "The points have times and {table} has none; add a column of times, or give {fix}."
            raise DataError(Note("needs-moment", text, table=str(table), fix=Setting("moment")))
        arrays = arrays_of(model, task)
        values = np.array([_values_at(each, places, like.times is not None, task) for each in arrays])
        names = [each.labels.value for each in arrays]
        written = write_values_at(places, values, target.path, names, (*target.protect, table))
        return replace(
            written, notes=(f"Evaluated at {len(places):,} locations ({places.choice}).", *places.notes)
        )


def _points_like(model: PreparedField) -> Points:
    """A map of columns is asked at places without a z."""
    points = model.source_points
    if not model.project.quantity.kind.is_map:
        return points
    return Points(points.xyz[:, :2], points.values, times=points.times, labels=points.labels)


def _values_at(model: PreparedField, places: Locations, at_their_times: bool, task: Task) -> Floats:
    if (listed := values_for_listed_covariate(model, places, task)) is not None:
        return listed
    if at_their_times and places.times is not None and len(model.steps):
        return Frames(model).predict(places.xyz, places.times, task)
    return model.field.predict(places.xyz, task)
