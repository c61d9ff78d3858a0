"""`shepard explain`: why the field has its value at one place."""

from __future__ import annotations

import math

import click

from ..text.numbers import format_number
from . import console
from .flags import Command, Given, option
from .request import FIELD, FITTING, JSON, project_of, read
from .used import flags_used, used_lines

EXAMPLES = """\b
Examples:
  shepard explain --input sample:franke --position 0.4 0.6 --R 0.2
  shepard explain --input wells.csv --position 120 80 -15 --method basic --p 4 --json
"""
#: JSON has them all.
MOST_LISTED = 20


def _position(text: str) -> tuple[float, ...]:
    try:
        return tuple(map(float, text.replace(",", " ").split()))
    except ValueError:
        raise ValueError(f"{text!r} is not two or three numbers.") from None


def _explain(given: Given) -> None:
    """Give the value at one position, the points that count there, and each one's share of the weight."""
    from .. import workflow
    from ..workflow import explaining

    if "--position" not in given:
        raise click.UsageError("Say where with --position X Y Z.")
    project, reading = read(project_of(given), given, "explain")
    with console.working("Fitting", given.get("--threads")) as task:
        model = workflow.prepare(project, reading.points, task.part(0, 0.9))
        found = explaining.explain(model, given["--position"], task.part(0.9, 1))
        flags = flags_used(model, task.silent())
    console.note(*used_lines(model, flags, None), *model.notes_after(task), *found.notes)
    if "--json" in given:
        points, notes = [point._asdict() for point in found.points], list(map(console.plain, found.notes))
        console.result_json(
            {"value": found.value, "points": points, "notes": notes, "flags": flags.get(None)}
        )
    else:
        value = "no value" if math.isnan(found.value) else format_number(found.value, 9)
        console.result(f"{model.labels.value}: {value}", *console.table(found.table(MOST_LISTED)))


explain = Command(
    _explain,
    {
        "Result": [option("--position", "Where; a map needs no Z.", type=_position, metavar="X Y [Z]"), JSON],
        **FITTING,
        **FIELD,
    },
    epilog=EXAMPLES,
)
