"""`shepard suggest`: where to measure next, and which stations would be missed least."""

from __future__ import annotations

from pathlib import Path

import click

from ..model.settings.sampling import Sampling
from . import console
from .flags import Command, Given, option, options_of
from .request import FIELD, FITTING, JSON, inputs, project_of, read
from .used import flags_used, used_lines

EXAMPLES = """\b
Examples:
  shepard suggest --input sample:franke --add 10 --output next.csv
  shepard suggest --input wells.csv --log --threshold 5 --border site.shp --add 4
  shepard suggest --input wells.csv --drop 6
"""
RESULT = [
    *options_of(Sampling),
    option("--threshold", "Add the places that best settle where this is exceeded.", type=float, metavar="V"),
    option("--output", "Write the places to this CSV file.", metavar="FILE"),
    JSON,
]


def _suggest(given: Given) -> None:
    """Give the places that are most worth measuring next, or the stations that would be missed least."""
    from ..figures.saving import write_table
    from ..formats.atomic import require_writable
    from ..workflow.suggesting import suggest

    if len(asked := given.keys() & {"--add", "--drop"}) > 1 or not (asked or "--project" in given):
        raise click.UsageError("Give either --add N or --drop N.")
    if Path(output := given.get("--output", "")).suffix.lower() not in (".csv", ".txt", ""):
        raise click.UsageError("The places are written as CSV, so --output should end in .csv.")
    # What is asked for here takes the place of what a project asks for.
    given = {**({"--add": None, "--drop": None} if asked else {}), **given}
    project = project_of(given if "--project" in given else {"--method": "kriging", **given})
    if output:
        require_writable(output, inputs(project, given))
    project, reading = read(project, given, "suggest")
    with console.working("Choosing", given.get("--threads")) as task:
        found = suggest(project, reading.points, task)
        flags = flags_used(found.model, task.silent())
    console.note(*used_lines(found.model, flags, None), *found.model.notes, *found.notes)
    if output:
        console.note(f"Wrote {write_table(found.columns, output).listed}.")
    if "--json" in given:
        rows = zip(*(cells.tolist() for cells in found.columns.values()), strict=True)
        table = [dict(zip(found.columns, row, strict=True)) for row in rows]
        console.result_json({"flags": flags.get(None), "table": table})
    elif not output:
        console.result(*console.table(found.table()))


_OF_OTHER_FIELDS = ("--field", "--threshold", "--quantile", "--realisation", "--realisations")
suggest = Command(
    _suggest,
    {
        "Result": RESULT,
        **FITTING,
        **{
            title: [each for each in options if each.opts[0] not in _OF_OTHER_FIELDS]
            for title, options in FIELD.items()
        },
    },
    epilog=EXAMPLES,
)
