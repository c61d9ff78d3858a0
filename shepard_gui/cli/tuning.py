"""`--method auto` and `--tune`: choose the method, and print the flags that reproduce the choice."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..model.notes import Note
from ..model.points import Points
from ..project.command_line import join, method_flags
from ..project.document import Project
from ..project.editing import with_tuned
from ..project.keywords import with_settings
from . import console
from .flags import AUTO, Given

if TYPE_CHECKING:
    from ..validation.trials import Trial
    from ..validation.tuning import Tuning


def tuned(project: Project, points: Points, given: Given) -> Project:
    if given.get("--method") != AUTO and "--tune" not in given:
        return project
    from ..workflow import scoring

    with console.working("Tuning", given.get("--threads")) as task:
        if given.get("--method") == AUTO:
            ranking = scoring.find_best(project, points, task, try_log="--log" not in given)
            left_out = [Note("left-out", "Left out {cause}", cause=cause) for cause in ranking.left_out]
            entries, notes = ranking.entries, [*left_out, *ranking.notes, ranking.reason]
        else:
            entries = (scoring.tune(project, points, task),)
            notes = [entries[0].reason]
    best = entries[0].best
    assert best.validation is not None
    # Standard output may be taken by a result that programs read.
    say = (
        console.note if "--json" in given or ("--at" in given and "--output" not in given) else console.result
    )
    scope = f" The errors are those {best.validation.scope}." * bool(best.validation.scope)
    console.note(f"Cross-validated on {best.validation.scheme}.{scope}")
    say(*console.table([("RMSE", "MAE", "R²", "Method"), *map(_row, entries)]))
    console.note(*notes)
    say(f"Chosen: {join(_flags(best))}")
    return with_tuned(with_settings(project, {"log": best.log}), best.method)


def _flags(trial: Trial) -> list[str]:
    return [*method_flags(trial.method), *["--log"] * trial.log]


def _row(tuning: Tuning) -> tuple[str, ...]:
    scores = tuning.best.validation
    assert scores is not None
    flags = _flags(tuning.best)[1:]
    return f"{tuning.best.rmse:.5g}", f"{scores.mae:.5g}", f"{scores.r2:.3f}", join(flags)
