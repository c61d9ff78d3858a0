"""Find best: every method that suits the data, tuned and ranked."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..fields.quantity import PLAIN, Quantity
from ..methods.base import Method
from ..methods.kriging import Kriging
from ..methods.registry import METHODS
from ..model.arrays import Floats, Polygon, Triple
from ..model.border import Border
from ..model.errors import DataError
from ..model.notes import Note
from ..model.parameters import parameters_of
from ..model.points import Points
from ..model.task import Task
from .scheme import Scheme
from .trials import Trials
from .tuning import Tuner, Tuning


@dataclass(frozen=True)
class Ranking:
    #: The winner, then the others by their error.
    entries: tuple[Tuning, ...]
    #: Why the first one won, in a sentence.
    reason: str
    #: The methods that do not suit the data, each with the facts `method` (its title) and `cause`.
    left_out: tuple[Note, ...]

    @property
    def winner(self) -> Method:
        return self.entries[0].best.method


def _left_out(kind: type[Method], cause: str) -> Note:
    return Note("method-left-out", "{method}: {cause}", method=kind.title, cause=cause)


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
    on_leader: Callable[[Tuning], None] | None = None,
) -> Ranking:
    """A stated `scale` and `angles` hold for every method."""
    trials = Trials(points, scheme, task, quantity, targets)
    tuner, left_out = Tuner(trials), []
    tunings: list[Tuning] = []
    # Kriging goes first: the others try the anisotropy that it finds.
    kinds = sorted(METHODS.values(), key=lambda kind: kind is not Kriging)
    for index, kind in enumerate(kinds):
        if cause := kind.unsuited(points):
            left_out.append(_left_out(kind, cause))
            continue
        part = task.part(index and (index + 3) / (len(kinds) + 3), (index + 4) / (len(kinds) + 3))
        part.report(0)
        # Every method must predict everywhere, or it would be scored on the easy points alone.
        wanted: dict[str, Any] = {"outside": "nearest", "border": border, "scale": scale, "angles": angles}
        tuning = tuner.tune(
            kind(**{name: wanted[name] for name in wanted.keys() & parameters_of(kind)}), part
        )
        if tuning.best.validation is None:
            left_out.append(_left_out(kind, tuning.best.problem))
        else:
            if on_leader and all(tuning.best.rmse < other.best.rmse for other in tunings):
                on_leader(tuning)
            tunings.append(tuning)
    task.report(1)
    if not tunings:
        raise DataError(Note("no-method-suits", "No method suits these points. {first}", first=left_out[0]))
    tunings.sort(key=lambda tuning: tuning.best.rmse)
    leader = tunings[0]
    tied = [
        tuning
        for tuning in tunings
        if not any(
            trials.clearly_better(rival.best, tuning.best, len(trials) if rival.tuned else 1)
            for rival in tunings
        )
    ]
    # The least of many scores is partly luck. A model fitted by likelihood owes nothing to them.
    winner = min(tied, key=lambda tuning: (tuning.tuned, not isinstance(tuning.best.method, Kriging)))
    reason = f"{winner.best.method.title} has the least error."
    if winner is not leader:
        reason = (
            f"{winner.best.method.title} ties with {leader.best.method.title} within the scores' noise,"
            " and its parameters were not tuned on them."
        )
    return Ranking((winner, *(tuning for tuning in tunings if tuning is not winner)), reason, tuple(left_out))
