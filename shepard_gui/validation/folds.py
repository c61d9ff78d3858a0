"""Which points are held out together. Made once, so that every method is scored on the same ones."""

from __future__ import annotations

from functools import cache

import numpy as np

from ..fields import layout
from ..methods.sites import sites_of
from ..model.arrays import Integers
from ..model.errors import DataError, ParameterError
from ..model.notes import Note, Setting
from ..model.points import Points
from .scheme import Scheme

#: Folds are left unused once those before them train on this many points together.
MOST_TRAINED = 2_000_000


class Folds:
    """Repeats of a position always leave together: a twin left behind would give the answer away."""

    def __init__(self, points: Points, scheme: Scheme) -> None:
        self.points, self.scheme = points, scheme
        kind, noun, self.units = _units(points, scheme)
        count = int(self.units.max()) + 1
        if count < 2:
            raise DataError(f"Cross-validation needs at least two {noun}, and there is one.")
        #: Whether each position is held out alone, where the method can do that without a refit.
        self.one_by_one = kind == "loo"
        self._noun, self._count = noun, count
        generator = np.random.default_rng(scheme.seed)
        self._turn = generator.permutation(count)[self.units]
        self.count = min(scheme.folds, count)
        used = self.count if self.one_by_one else max(1, MOST_TRAINED // len(points))
        times = np.zeros(len(points)) if points.times is None else points.times
        order = np.lexsort((points.values, times, sites_of(points).site_of))
        eligible = order[self._turn[order] % self.count < used]
        #: The indices of the points that get scored.
        self.tested = np.sort(generator.permutation(eligible)[: scheme.most])
        self.split = cache(self._split)

    def _split(self, count: int) -> list[tuple[Points, Integers]]:
        """For each of `count` folds: the points to train on, and the places in `tested` to predict."""
        fold = self._turn % count
        tested = fold[self.tested]
        return [(self.points.take(fold != k), np.flatnonzero(tested == k)) for k in np.unique(tested)]

    def describe(self, count: int | None) -> str:
        """In words, for `count` folds or, with None, for leaving each one out."""
        alone = count is None or count >= self._count
        text = f"{self._count:,} {self._noun}, " + ("each left out in turn" if alone else f"in {count} folds")
        sampled = len(self.tested) < len(self.points)
        return text + (f"; {len(self.tested):,} of {len(self.points):,} points scored" if sampled else "")


def _units(points: Points, scheme: Scheme) -> tuple[str, str, Integers]:
    """The kind that `auto` stands for, what is held out whole, and the number of that for each point."""
    sites, kind = sites_of(points), scheme.kind
    if kind == "group" or (kind == "auto" and points.groups is not None):
        if points.groups is None:
            text = "Holding out groups needs {option}, which names their column."
            raise ParameterError(Note("needs-groups", text, option=Setting("group")))
        return "group", "groups", np.unique(points.groups, return_inverse=True)[1]
    if kind in ("auto", "blocks"):
        casts = layout.casts(points)
        if kind == "auto" and casts is not None:
            return "group", "vertical lines", casts
        direction = layout.line_direction(sites)
        if kind == "blocks" or direction:
            columns = casts is not None or direction == "steep"
            return "blocks", "blocks", layout.blocks(sites, 3 * scheme.folds, columns)[sites.site_of]
    return "kfold" if kind == "kfold" else "loo", "positions", sites.site_of
