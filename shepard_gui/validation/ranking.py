"""Find best: every method that suits the data, tuned and ranked."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from ..fields.quantity import PLAIN, Quantity
from ..fields.transforms.advice import suits_log
from ..methods.base import Method
from ..methods.registry import METHODS
from ..model.arrays import Floats, Polygon, Triple
from ..model.border import Border
from ..model.errors import DataError
from ..model.notes import Note, Setting, as_one_note
from ..model.parameters import parameters_of
from ..model.points import Points
from ..model.task import Task
from .folds import Folds
from .scheme import Scheme
from .trials import Trial, Trials
from .tuning import Tuner, Tuning

#: Larger sets are searched in a first round, on some of the folds. Only its best methods get all of them.
LARGE_SET = 3000
#: The finalists are kriging, the best two, and up to this many in all that are within a factor of the best.
MOST_FINALISTS, NEAR_LEADER = 4, 1.01
#: Logarithms are not tuned on a large set if they raise the first round's error by this factor, and
#: R² is below this. With less noise, tuning could still gain far more than that.
HOPELESS_LOG, NOISY_R2 = 1.05, 0.7
#: On up to so many points, fitting a shape and an anisotropy flatters the scores as much as tuning does.
FEW_POINTS = 300


@dataclass(frozen=True)
class Ranking:
    """What Find best found: each method as tuned, and why the first was chosen."""

    #: The method that is chosen, then the others by their error.
    entries: tuple[Tuning, ...]
    #: Why the first one is chosen, in a few sentences.
    reason: str
    #: The methods that are not ranked, each with the facts `method` (its title) and `cause`.
    left_out: tuple[Note, ...]
    #: What else the scores do not say by themselves.
    notes: tuple[str, ...] = ()

    @property
    def winner(self) -> Method:
        return self.entries[0].best.method


def find_best(
    points: Points,
    scheme: Scheme,
    task: Task,
    quantity: Quantity = PLAIN,
    border: Border | Polygon | None = None,
    *,
    scale: Triple | None = None,
    angles: Triple | None = None,
    targets: Floats | None = None,
    on_leader: Callable[[Trial], None] | None = None,
    try_log: bool = True,
    each_time: bool = False,
) -> Ranking:
    """Tune every method that suits the points, score all on the same folds, and rank them.

    A stated `scale` and `angles` hold for every method. `targets` are the places where the field is wanted,
    `on_leader` is told of each best trial so far, and with `try_log` skewed values also try logarithms.
    """
    folds, is_large = task.run(lambda: Folds(points, scheme, targets)), len(points) > LARGE_SET
    trials = Trials(folds.first_round() if is_large else folds, task, quantity, on_leader, each_time)
    # Every method must predict everywhere, or it would be scored on the easy points alone.
    wanted: dict[str, Any] = {"outside": "nearest", "border": border, "scale": scale, "angles": angles}
    causes = {kind: kind.unsuited(points) for kind in METHODS.values()}
    methods = [
        kind(**{name: wanted[name] for name in wanted.keys() & parameters_of(kind)})
        for kind, cause in causes.items()
        if not cause
    ]
    tunings = _tuned(methods, Tuner(trials, coarse=is_large), task.part(0, 0.7 if is_large else 1))
    first, tried, notes = trials, len(trials), folds.notes
    if is_large:
        text = "The curves are from a first round on {count:,} of the points."
        notes += (Note("first-round", text, count=len(trials.folds.tested)),)
        trials, tried = trials.on(folds), 1
        tunings = _final_round(tunings, trials, causes, task.part(0.7, 1))
    causes |= {type(each.best.method): each.best.problem for each in tunings if each.best.validation is None}
    left_out = tuple(
        Note("method-left-out", "{method}: {cause}", method=kind.title, cause=cause)
        for kind, cause in causes.items()
        if cause
    )
    if not (tunings := sorted((each for each in tunings if each.best.validation), key=_rmse)):
        raise DataError(Note("no-method-suits", "No method suits these points. {first}", first=left_out[0]))
    chosen, reason = _choice(tunings, trials, tried)
    if try_log and suits_log(points, quantity):
        again = [
            each
            for each in methods
            if type(each) is type(chosen.best.method) or (each.has_variogram and not is_large)
        ]
        is_hopeless = is_large and _is_worse_in_logarithms(chosen.best.method, again[0], first)
        logs = [] if is_hopeless else _in_logarithms(again, trials.on(folds, log=True))
        chosen, reason = _choice_of_transform(chosen, reason, logs, trials)
        tunings = sorted([*tunings, *logs], key=_rmse)
    defaults = [each for each in methods if each.is_dependable]
    if defaults and not is_large and (fallback := _fallback(chosen.best, defaults, trials)):
        trial, reason = fallback
        own = next(
            each
            for each in tunings
            if type(each.best.method) is type(trial.method) and each.best.log == trial.log
        )
        chosen = tunings[tunings.index(own)] = Tuning(trial, own.curves, False, reason)
    scores = min(tunings, key=_rmse).best.validation
    if scores is not None and scores.explains_little:
        verdict = f"Every method explains next to nothing: R² is {scores.r2:.2f} at best."
        reason = as_one_note(getattr(reason, "code", "ranked"), [verdict, reason])
    task.report(1)
    return Ranking((chosen, *(each for each in tunings if each is not chosen)), reason, left_out, notes)


def _tuned(methods: list[Method], tuner: Tuner, task: Task) -> list[Tuning]:
    tuner.trials.run(methods[0])  # It is quick, so that there soon is a leader to show.
    tunings = []
    # Kriging goes first: the others try the anisotropy that it finds.
    for index, method in enumerate(sorted(methods, key=lambda method: not method.has_variogram)):
        part = task.part(index and (index + 3) / (len(methods) + 3), (index + 4) / (len(methods) + 3))
        part.report(0)
        tunings.append(tuner.tune(method, part))
    if tuner.coarse:
        leader = min(tunings, key=_rmse)
        tunings[tunings.index(leader)] = tuner.refined(leader)
    return tunings


def _final_round(
    tunings: list[Tuning], trials: Trials, causes: dict[type[Method], str | None], task: Task
) -> list[Tuning]:
    """The best few, and kriging, on all the folds. `causes` gets those that drop out."""
    finalists = []
    for place, tuning in enumerate(ranked := sorted(tunings, key=_rmse)):
        task.report(min(place / (MOST_FINALISTS + 1), 1))
        method = tuning.best.method
        is_near = place < MOST_FINALISTS and _rmse(tuning) <= NEAR_LEADER * _rmse(ranked[0])
        if tuning.best.validation is None:
            finalists.append(tuning)
        elif place < 2 or is_near or method.has_variogram:
            finalists.append(replace(tuning, best=trials.run(method)))
        else:
            text = "in a first round its error was {excess:.0%} above the least."
            causes[type(method)] = Note(
                "dropped-out", text, excess=_rmse(tuning) / (_rmse(ranked[0]) or math.nan) - 1
            )
    return finalists


def _choice(tunings: list[Tuning], trials: Trials, tried: int) -> tuple[Tuning, str]:
    """Of `tunings`, in the order of their error; `tried` settings were picked from on the same scores."""
    leader = tunings[0]
    tied = [
        tuning
        for tuning in tunings
        if not any(
            trials.clearly_better(other.best, tuning.best, tried if other.tuned else 1) for other in tunings
        )
    ]
    # The least of many scores is partly luck. A model fitted by likelihood owes nothing to them.
    chosen = min(tied, key=lambda each: (each.tuned and tried > 1, not each.best.method.has_variogram))
    title, titles = chosen.best.method.title, [each.best.method.title for each in tied]
    if len(tied) == 1:
        reason = f"{title} has the least error."
    else:
        who = f"{', '.join(titles[:-1])} and {titles[-1]}" if len(tied) < 4 else f"{len(tied)} methods"
        why = (
            "it happens to score lowest" if chosen is leader else "its settings owe least to the scores' luck"
        )
        reason = f"{who} tie within the scores' noise. {title} is taken, as {why}."
    return chosen, reason


def _fallback(winner: Trial, defaults: list[Method], trials: Trials) -> tuple[Trial, str] | None:
    """The best of the `defaults` and why, if the winner does not beat it on single stations or holes."""
    folds = trials.folds.near_data() if trials.folds.may_match else trials.folds
    near = trials.on(folds)
    default = min(map(near.run, defaults), key=lambda trial: trial.rmse)
    won = trials.on(folds, winner.log).run(winner.method)
    if default.validation is None or won.validation is None:
        return None
    is_same = (won.validation.method, won.log) == (default.validation.method, default.log)
    if len(folds.points) > FEW_POINTS:
        stands = won.rmse <= NEAR_LEADER * default.rmse
    else:
        stands = near.clearly_better(won, default, len(trials))
    if is_same or stands or (trial := trials.run(default.validation.method)).validation is None:
        return None
    title, other = (
        default.method.title,
        winner.method.title + " of the logarithms" * (winner.log != default.log),
    )
    if won.rmse > NEAR_LEADER * default.rmse:
        return (
            trial,
            f"{title} at its defaults is taken: near the data it predicts better than {other} as tuned.",
        )
    return trial, (
        f"Near the data, {other} as tuned and {title} at its defaults tie within the scores' noise."
        " The defaults are taken, as they owe least to the scores' luck."
    )


def _is_worse_in_logarithms(tuned: Method, default: Method, trials: Trials) -> bool:
    """By far, with the same settings. A variogram keeps its shape, but its sills are fitted anew."""
    plain, same = trials.run(tuned), tuned
    if plain.validation is None or plain.validation.r2 >= NOISY_R2:
        return False
    if tuned.has_variogram:
        kept = ("scale", "angles", "variogram", "smoothness")
        same = replace(default, **{name: getattr(tuned, name) for name in kept})
    return trials.on(trials.folds, log=True).run(same).rmse > HOPELESS_LOG * plain.rmse


def _in_logarithms(methods: list[Method], trials: Trials) -> list[Tuning]:
    """Each tuned anew, and scored by these `trials` of the log transform."""
    is_large = len(trials.folds.points) > LARGE_SET
    tuner = Tuner(trials.on(trials.folds.first_round()) if is_large else trials, coarse=is_large)
    in_order = sorted(methods, key=lambda method: not method.has_variogram)
    tunings = [tuner.tune(method, trials.task) for method in in_order]
    return [replace(each, best=trials.run(each.best.method)) for each in tunings if each.best.validation]


def _choice_of_transform(
    plain: Tuning, reason: str, logs: list[Tuning], trials: Trials
) -> tuple[Tuning, str]:
    """Logarithms estimate a median, which understates amounts, so they need a clear lead."""
    best = min(logs, key=_rmse, default=plain)
    if best is plain or not trials.clearly_better(best.best, plain.best, len(logs)):
        return plain, f"{reason} The values are skewed, but their logarithms do not predict clearly better."
    text = "{title} of the logarithms{log:aside} predicts clearly better than {other} of the values."
    titles = {"title": best.best.method.title, "other": plain.best.method.title}
    return best, Note("log-wins", text, log=Setting("log", True), **titles)


def _rmse(tuning: Tuning) -> float:
    return tuning.best.rmse
