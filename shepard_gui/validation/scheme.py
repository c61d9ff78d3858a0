"""How a method is to be cross-validated."""

from dataclasses import dataclass

from ..model.parameters import Settings, parameter

#: Matching makes up for the sparser training of fewer folds, so large sets can save the time.
FOLDS, FOLDS_OF_LARGE_SETS, LARGE_SET = 10, 5, 5000


@dataclass(frozen=True, kw_only=True)
class Scheme(Settings):
    kind: str = parameter(
        "matched",
        label="Hold out",
        help="Points as far from the data as the grid is (matched), one at a time (loo), random folds,"
        " spatial blocks, or groups; auto picks among the last by the layout.",
        flag="--cv",
        kind="choice",
        choices=("matched", "auto", "loo", "kfold", "blocks", "group"),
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
        label="Most tested",
        help="Larger sets are scored on a random sample of this many points; all of them still train.",
        flag="--cv-points",
        kind="whole",
        at_least=1,
        advanced=True,
    )
    seed: int = parameter(
        0,
        label="Seed",
        help="Decides the random folds and the sample.",
        flag="--seed",
        kind="whole",
        at_least=0,
        advanced=True,
    )

    def folds_for(self, points: int) -> int:
        return self.folds or (FOLDS_OF_LARGE_SETS if self.kind == "matched" and points > LARGE_SET else FOLDS)
