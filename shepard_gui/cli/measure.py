"""`shepard measure`: how much lies above a cut-off."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from ..model.settings.cutoffs import Cutoffs
from ..text.times import format_time
from . import console
from .flags import Command, Given, options_of
from .layers import LAYERS, read_all
from .request import FIELD, FITTING, JSON, project_of
from .used import flags_used, used_lines

if TYPE_CHECKING:
    from ..model.points import Points
    from ..project.document import Project
    from ..workflow.measuring import Measurement

EXAMPLES = """\b
Examples:
  shepard measure --input sample:plume --above 30
  shepard measure --input sample:plume --above 30 --realisations 100
  shepard measure --input assays.csv --above 0.2 --above 0.3 --above 0.5 --factor 2.9 --factor-unit t/m3
  shepard measure --input after.csv --z none --value height --method linear --base before.csv
"""


def _measure(given: Given) -> None:
    """Give the volume (for a map, the area), the mean and the integral of the region above a value."""
    from .. import workflow
    from ..workflow import measuring
    from ..workflow.cache import Cache
    from ..workflow.intervals import smoothing_notes

    project, reading = read_all(project_of(given), given, Cache(), "measure")
    if project.cutoffs.base is not None and ("--base" in given or "--above" not in given):
        return _cut_and_fill(project, reading.points, given)
    with console.working("Measuring", given.get("--threads")) as task:
        model = workflow.prepare(project, reading.points, task.part(0, 0.1))
        found = measuring.measure(model, project.cutoffs, task.part(0.1, 1))
        flags = flags_used(model, task.silent())
    console.note(*used_lines(model, flags, model.grid), *model.notes_after(task), *found.notes)
    console.note(*smoothing_notes(project))
    if "--json" in given:
        console.result_json(_as_json(found, flags))
    elif len(found.amounts) == 1:
        console.result(*console.table(list(zip(*found.table(), strict=True))))
    else:
        console.result(*console.table(found.table()))


def _cut_and_fill(project: Project, points: Points, given: Given) -> None:
    from .. import workflow
    from ..analysis.earthworks import FIGURES
    from ..workflow.earthworks import earthworks

    with console.working("Measuring", given.get("--threads")) as task:
        model = workflow.prepare(project, points, task.part(0, 0.1))
        found = earthworks(model, project.cutoffs, task.part(0.1, 1))
        flags = flags_used(model, task.silent())
    console.note(*used_lines(model, flags, model.grid), *model.notes_after(task), *found.notes)
    if "--json" in given:
        figures = {name: getattr(found, name) for name in FIGURES}
        console.result_json({"flags": flags.get(None), **figures, "units": found.units})
    else:
        console.result(*console.table(found.table()))


def _as_json(found: Measurement, flags: dict[float | None, str]) -> dict[str, Any]:
    """`table` has a row for each cut-off and time. The figures of an only row also stand by themselves."""

    def plain(name: str, number: float) -> Any:
        if name == "moment" and found.labels.dates:
            return format_time(number, True)
        return number if math.isfinite(number) else None

    rows = [{name: plain(name, getattr(each, name)) for name in found.figures} for each in found.amounts]
    for name in found.figures:
        for row, interval in zip(rows, found.intervals(name), strict=False):
            row.setdefault("simulated", {})[name] = [plain(name, number) for number in interval]
    if None not in flags:
        rows = [
            {**row, "flags": flags.get(each.moment)} for row, each in zip(rows, found.amounts, strict=True)
        ]
    units = {name: unit for name, unit in found.amounts[0].units.items() if name in found.figures}
    return {"flags": flags.get(None), **(rows[0] if len(rows) == 1 else {}), "units": units, "table": rows}


measure = Command(
    _measure,
    {
        "Result": [*options_of(Cutoffs), JSON],
        **FITTING,
        **LAYERS,
        **FIELD,
    },
    epilog=EXAMPLES,
)
