"""A fitted project's field at the locations of a table."""

from __future__ import annotations

from dataclasses import replace

from ..datasets.locations import read_locations, write_values_at
from ..datasets.second_file import options_for
from ..formats.atomic import Written
from ..model.errors import DataError
from ..model.notes import Note, Setting
from ..model.task import Task
from ..workflow import Frames, Model
from ..workflow.covariates import values_for_listed_covariate
from .targets import Target


def export_values_at(model: Model, target: Target, task: Task) -> Written:
    """The target's `table_options` are the input's, and apply where they fit."""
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
