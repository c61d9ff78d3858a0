"""`shepard validate`: how well a method predicts what it has not seen."""

from __future__ import annotations

from dataclasses import replace

import click

from ..fields.masks import Mask
from ..fields.quantity import Quantity
from ..fields.time_series import TimeChoice
from ..model.points import Points
from ..model.read_options import ReadOptions
from ..model.task import Task
from ..project.command_line import join, method_flags
from ..project.document import Source
from ..project.grid_choice import GridChoice
from . import console
from .flags import Command, Given, changed, option, options_of
from .request import FITTING, JSON, project_of, read


def _validate(given: Given) -> None:
    """Score a method by cross-validation, or against separate measurements."""
    from ..workflow import scoring

    if "--against-value" in given and "--against" not in given:
        raise click.UsageError("--against-value needs --against.")
    project, reading = read(project_of(given), given)
    truth = _truth(reading.points, given) if "--against" in given else None
    with console.working("Validating", given.get("--threads")) as task:
        scores = scoring.validate(project, reading.points, task, truth)
    console.note(*scores.notes)
    flags = join(method_flags(scores.method))
    figures = {"rmse": scores.rmse, "mae": scores.mae, "bias": scores.bias, "r2": scores.r2}
    if "--json" in given:
        details = {"scheme": scores.scheme, "method": scores.method.name, "flags": flags}
        console.result_json({**figures, "count": scores.count, "missing": scores.missing, **details})
        return
    rows = [
        ("Method", flags),
        ("Tested on", scores.scheme),
        *zip(("RMSE", "MAE", "Bias", "R²"), (f"{figure:.6g}" for figure in figures.values()), strict=True),
        ("Predicted", f"{scores.count:,}"),
        ("No prediction", f"{scores.missing:,}"),
    ]
    console.result(*console.table(rows))


def _truth(points: Points, given: Given) -> Points:
    from ..datasets.reading import read_file
    from ..datasets.second_file import options_for

    path = Source(given["--against"]).file
    options = options_for(path, changed(ReadOptions(), given), points)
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
            JSON,
        ],
        **FITTING,
        "Transform and time": options_of(Quantity, TimeChoice, omit=["--field", "--threshold", "--moment"]),
        "The region that the scores stand for": [
            *(each for each in options_of(GridChoice) if each.opts[0].startswith(("--min-", "--max-"))),
            *options_of(Mask),
        ],
    },
)
