"""How a method is to be cross-validated."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..model.parameters import Settings, parameter
from ..model.points import Points

#: Matching makes up for the sparser training of fewer folds, so large sets can save the time.
FOLDS, FOLDS_OF_LARGE_SETS, LARGE_SET = 10, 5, 5000


@dataclass(frozen=True, kw_only=True)
class Scheme(Settings):
    """The settings that say which points a cross-validation holds out together."""

    kind: str = parameter(
        "default",
        label="Hold out",
        help="Points as far from the data as the grid is (matched), one at a time (loo), random folds,"
        " spatial blocks, or groups; auto picks among the last by the layout. The default is group where"
        " a column names groups, and else matched.",
        flag="--cv",
        kind="choice",
        choices=("default", "matched", "auto", "loo", "kfold", "blocks", "group"),
    )
    folds: int | None = parameter(
        None,
        label="Folds",
        help="How many parts the points, blocks or groups are dealt into; by default 10, or 5 for large sets"
        " that are matched.",
        flag="--folds",
        kind="whole",
        at_least=2,
        span=(2, 20),
        advanced=True,
    )
    most: int = parameter(
        5000,
        label="Most points scored",
        help="Larger sets are scored on a random sample of this many points; all of them still train.",
        flag="--cv-points",
        kind="whole",
        at_least=1,
        advanced=True,
    )
    seed: int = parameter(
        0,
        label="Seed",
        help="Decides the random folds, the sample, and any realisations.",
        flag="--seed",
        kind="whole",
        at_least=0,
        advanced=True,
    )

    @property
    def may_match(self) -> bool:
        """Whether the places of the grid have a say."""
        return self.kind in ("default", "matched")

    def for_points(self, points: Points) -> Scheme:
        """With the kind that the default stands for."""
        if self.kind != "default":
            return self
        return replace(self, kind="matched" if points.groups is None else "group")

    def folds_for(self, points: int) -> int:
        return self.folds or (FOLDS_OF_LARGE_SETS if self.may_match and points > LARGE_SET else FOLDS)
