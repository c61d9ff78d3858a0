"""`shepard validate`: how well a method predicts what it has not seen."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from ..fields.masks import Mask
from ..fields.quantity import KIND_SETTINGS, Quantity
from ..fields.time_series import TimeChoice
from ..model.notes import Setting
from ..model.points import Points
from ..model.settings.read_options import VECTOR_OPTIONS, ReadOptions
from ..model.task import Task
from ..project.command_line import join, method_flags
from ..project.grid_choice import GridChoice
from ..project.sources import Source
from . import console
from .flags import Command, Given, changed, option, options_of
from .layers import SELECT, read_all
from .request import FITTING, JSON, project_of

if TYPE_CHECKING:
    from ..datasets.reading import Reading
    from ..validation.scores import Validation

_FIGURES = {
    "rmse": ("RMSE", ".6g"),
    "mae": ("MAE", ".6g"),
    "bias": ("Bias", ".6g"),
    "r2": ("R²", ".6g"),
    "count": ("Predicted", ","),
    "missing": ("No prediction", ","),
}


def _validate(given: Given) -> None:
    """Score a method by cross-validation, or against separate measurements."""
    from ..workflow import scoring
    from ..workflow.cache import Cache

    if "--against-value" in given and "--against" not in given:
        raise click.UsageError("--against-value needs --against.")
    project, reading = read_all(project_of(given), given, Cache(), "validate")
    truth = _truth(reading, given) if "--against" in given else None
    with console.working("Validating", given.get("--threads")) as task:
        scores = scoring.validate(project, reading.points, task, truth)
    console.note(*scores.notes)
    each_time = project.time.fit_each_time and reading.points.times is not None
    flags = join(
        method_flags(scores.method) + ["--log"] * project.quantity.log + ["--fit-each-time"] * each_time
    )
    both = {"near_data": scores.near_data, "whole_grid": scores.whole_grid}
    if "--json" in given:
        details = {name: each and _facts(each) for name, each in both.items()}
        console.result_json({**_facts(scores), "method": scores.method.name, "flags": flags, **details})
        return
    # The one that tuning goes by stands first.
    columns = [scores, *(each for each in both.values() if each and each.scope != scores.scope)]
    tested = [(each.scope.capitalize() or "Tested on", each.scheme) for each in columns]
    rows = [("", *(each.scope.capitalize() for each in columns))] * (len(columns) > 1)
    rows += [
        (title, *(format(getattr(each, name), spec) for each in columns))
        for name, (title, spec) in _FIGURES.items()
    ]
    tested += [("Field", project.field.name)] * (len(project.fields) > 1)
    if reading.points.vectors is not None:
        tested.append(("Errors", "the lengths of the vectors' differences; the bias is that of the speed"))
    if len(columns) == 1:
        return console.result(*console.table([("Method", flags), *tested, *rows]))
    console.result(*console.table([("Method", flags), *tested]), "", *console.table(rows))


def _facts(scores: Validation) -> dict[str, object]:
    figures = {name: getattr(scores, name) for name in _FIGURES}
    return {name: each if math.isfinite(each) else None for name, each in figures.items()} | {
        "scheme": scores.scheme
    }


def _truth(first: Reading, given: Given) -> Points:
    from ..datasets.reading import read_file
    from ..datasets.second_file import options_for

    path, points = Source(given["--against"]).file, first.points
    vectors = ReadOptions(**{name: getattr(first.options, name) for name in VECTOR_OPTIONS})
    options = options_for(path, changed(vectors, given), points)
    options = replace(options, value=given.get("--against-value", options.value))
    reading = read_file(path, options, Task(), like=points)
    console.note(f"Scoring against {len(reading.points):,} points ({reading.choice}).", *reading.notes)
    return reading.points


validate = Command(
    _validate,
    {
        "Result": [
            option("--against", "Score on the points of this file, not by cross-validation.", metavar="FILE"),
            option(
                "--against-value",
                "Its column of true values; by default found like the input's.",
                metavar="COL",
            ),
            SELECT,
            JSON,
        ],
        **FITTING,
        "Transform and time": options_of(
            Quantity,
            TimeChoice,
            omit=["--field", "--moment", *(Setting(name).flag for name in KIND_SETTINGS)],
        ),
        "The region that the scores stand for": [
            *(each for each in options_of(GridChoice) if each.opts[0].startswith(("--min-", "--max-"))),
            *options_of(Mask),
        ],
    },
)
