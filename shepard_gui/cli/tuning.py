"""`--method auto` and `--tune`: choose the method, and print the flags that reproduce the choice."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ..model.points import Points
from ..project.command_line import join, method_flags
from ..project.document import Project
from . import console
from .flags import Given

if TYPE_CHECKING:
    from ..validation.tuning import Tuning

AUTO = "auto"


def tuned(project: Project, points: Points, given: Given) -> Project:
    if given.get("--method") != AUTO and "--tune" not in given:
        return project
    from ..fields.time_series import binned
    from ..validation.ranking import find_best
    from ..validation.tuning import tune
    from ..workflow import method_of

    points, scheme, log = binned(points, project.time.step), project.validation, project.quantity.log
    with console.working("Tuning", given.get("--threads")) as task:
        if given.get("--method") == AUTO:
            ranking = find_best(points, scheme, task, log, project.mask.border)
            entries, notes = (
                ranking.entries,
                [*(f"Left out {cause}" for cause in ranking.left_out), ranking.reason],
            )
        else:
            entries = (tune(method_of(project), points, scheme, task, log),)
            notes = [entries[0].reason]
    best = entries[0].best
    assert best.validation is not None
    # Standard output may be taken by a result that programs read.
    say = (
        console.note if "--json" in given or ("--at" in given and "--output" not in given) else console.result
    )
    console.note(f"Cross-validated on {best.validation.scheme}.")
    say(*console.table([("RMSE", "MAE", "R²", "Method"), *map(_row, entries)]))
    console.note(*notes)
    say(f"Chosen: {join(method_flags(best.method))}")
    return replace(project, method=best.method)


def _row(tuning: Tuning) -> tuple[str, ...]:
    scores = tuning.best.validation
    assert scores is not None
    flags = method_flags(tuning.best.method)[1:]
    return f"{tuning.best.rmse:.5g}", f"{scores.mae:.5g}", f"{scores.r2:.3f}", join(flags)
