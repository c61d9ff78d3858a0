"""Which points are held out together. Made once, so that every method is scored on the same ones."""

from __future__ import annotations

import copy
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..fields.support import layout
from ..fields.support.lines import lines_of
from ..methods.sites import sites_of
from ..model.arrays import Floats, Integers
from ..model.errors import DataError, ParameterError
from ..model.notes import Note, Setting
from ..model.points import Points
from .distances import Distances
from .matching import CLOSE_ENOUGH, Match, clusterings, matched, mismatch_notes, without_preference
from .scheme import Scheme

#: A first round scores this share of the folds, and this many points at most.
FIRST_ROUND_SHARE, FIRST_ROUND_POINTS = 0.4, 1200
#: A value is extreme from this many standard deviations on.
EXTREME = 4.0
#: Folds are left unused once those before them train on this many points together.
MOST_TRAINED = 2_000_000


@dataclass(frozen=True, eq=False)
class _Dealing:
    """What leaves together, dealt into folds."""

    noun: str
    #: For each point: the number of its unit, and that unit's place in the shuffled order.
    units: Integers
    turns: Integers
    #: The indices of the points that get scored.
    tested: Integers
    #: For each of those, how many points it stands for, up to a factor.
    shares: Floats
    one_by_one: bool
    match: Match | None = None


class Folds:
    """Repeats of a position always leave together: a twin left behind would give the answer away.

    `targets` are places at which the grid is predicted; by default, those of the points' own box.
    """

    def __init__(self, points: Points, scheme: Scheme, targets: Floats | None = None) -> None:
        self.points, self.scheme = points, scheme.for_points(points)
        #: Whether the user left it open what is held out.
        self.may_match = scheme.may_match
        self._folds = self.scheme.folds_for(len(points))
        times = np.zeros(len(points)) if points.times is None else points.times
        #: Above 1 for the extreme values: the square of their deviation, scaled.
        self._excess = np.square(
            (points.values - points.values.mean()) / (EXTREME * points.values.std() or 1)
        )
        self._order = np.lexsort((points.values, times, sites_of(points).site_of))
        self._finest = dealing = self._dealt(*_units(points, self.scheme))
        #: What the scores do not say by themselves.
        self.notes: tuple[Note, ...] = ()
        if scheme.may_match:
            distances = Distances(points, self._order, targets)
            if self.scheme.kind == "matched":
                dealing = self._matched(dealing, distances)
                assert dealing.match is not None
                ground = distances.ground(points.values, dealing.tested)
                match = without_preference(dealing.match, ground, dealing.units[dealing.tested])
                dealing, self.notes = replace(dealing, match=match), mismatch_notes(match.ratio)
            else:
                held_out, wanted = distances.in_folds(dealing.tested, dealing.turns % self._folds)
                self.notes = mismatch_notes(held_out.mean() / (wanted.mean() or 1), Setting("cv", "matched"))
        self._adopt(dealing)

    def _adopt(self, dealing: _Dealing) -> None:
        self._dealing, self.units, self.tested = dealing, dealing.units, dealing.tested
        #: Whether each position is held out alone, where the method can do that without a refit.
        self.one_by_one = dealing.one_by_one
        #: How much each tested point counts; None if all alike.
        self.weights = None if dealing.match is None else dealing.match.weights
        self._unit_count = int(self.units.max()) + 1
        self.count = min(self._folds, self._unit_count)
        self.split = cache(self._split)

    def near_data(self) -> Folds:
        """The single positions, holes or groups that were there before any matching, all counting alike."""
        part, shares = copy.copy(self), self._finest.shares
        part._adopt(self._finest)
        part.weights, part.notes = shares / shares.mean() if np.ptp(shares) else None, ()
        return part

    def holds_out_like(self, other: Folds) -> bool:
        """Whether a method predicts the same values in both, however those are then weighted."""
        pairs = (self.tested, other.tested), (self._dealing.turns, other._dealing.turns)
        return self.one_by_one == other.one_by_one and all(np.array_equal(*pair) for pair in pairs)

    def first_round(self) -> Folds:
        """Some of the same folds and tested points, for a quicker and rougher score."""
        is_early = self._dealing.turns % self.count < max(2, round(FIRST_ROUND_SHARE * self.count))
        early = self._order[is_early[self._order] & np.isin(self._order, self.tested)]
        if len(early) < FIRST_ROUND_POINTS / 4:
            return self
        part = copy.copy(self)
        part.tested = np.sort(np.random.default_rng(self.scheme.seed).permutation(early)[:FIRST_ROUND_POINTS])
        weights = 1 if self.weights is None else self.weights[np.searchsorted(self.tested, part.tested)]
        # In so few folds, one hole of extreme values would otherwise decide.
        weights = weights / np.maximum(1, self._excess[part.tested])
        part.weights = weights / weights.mean()
        part.split = cache(part._split)
        return part

    def describe(self, count: int | None) -> str:
        """In words, for `count` folds or, with None, for leaving each one out."""
        alone = count is None or count >= self._unit_count
        text = f"{self._unit_count:,} {self._dealing.noun}, "
        text += "each left out in turn" if alone else f"in {count} folds"
        text += ", weighted to give the error to expect over the whole grid" * bool(
            self._dealing.match and self._dealing.match.is_reweighted
        )
        sampled = len(self.tested) < len(self.points)
        return text + (f"; {len(self.tested):,} of {len(self.points):,} points scored" if sampled else "")

    def _split(self, count: int) -> list[tuple[Points, Integers]]:
        """For each of `count` folds: the points to train on, and the places in `tested` to predict."""
        fold = self._dealing.turns % count
        tested = fold[self.tested]
        return [(self.points.take(fold != k), np.flatnonzero(tested == k)) for k in np.unique(tested)]

    def _dealt(self, noun: str, units: Integers, one_by_one: bool = False) -> _Dealing:
        count = int(units.max()) + 1
        if count < 2:
            raise DataError(f"Cross-validation needs at least two {noun}, and there is one.")
        generator = np.random.default_rng(self.scheme.seed)
        turns, folds = generator.permutation(count)[units], min(self._folds, count)
        used = folds if one_by_one else max(1, MOST_TRAINED // len(self.points))
        eligible = self._order[turns[self._order] % folds < used]
        shuffled, most = generator.permutation(eligible), self.scheme.most
        tested, shares = shuffled[:most], np.ones(min(most, len(shuffled)))
        if self.scheme.kind == "matched" and len(shuffled) > most and self._excess.max() > 1:
            # A few extreme values may make most of the error, and chance must not decide whether they are
            # scored. Priority sampling (Duffield, Lund and Thorup 2007) takes them, and counts them once.
            sizes = np.maximum(1, 4 * self._excess[shuffled])
            keys = np.linspace(0, 1, len(shuffled) + 1)[1:] / sizes
            taken = np.argsort(keys, kind="stable")[: most + 1]
            tested, shares = shuffled[taken[:-1]], np.maximum(1, 1 / (sizes[taken[:-1]] * keys[taken[-1]]))
        order = np.argsort(tested)
        return _Dealing(noun, units, turns, tested[order], shares[order], one_by_one)

    def _matched(self, finest: _Dealing, distances: Distances) -> _Dealing:
        """Of the finest units and of ever larger clusters of them, those that best stand for the grid."""
        xyz = distances.xyz

        def judged(dealing: _Dealing, shares: Floats) -> _Dealing:
            tested = dealing.tested
            if dealing.one_by_one:
                held_out, wanted = distances.one_by_one(tested)
            else:
                held_out, wanted = distances.in_folds(tested, dealing.turns % self._folds)
            match = matched(held_out, wanted, dealing.units[tested], dealing.shares, shares[tested])
            return replace(dealing, match=match)

        best = judged(finest, np.ones(len(xyz)))
        assert best.match is not None
        if not best.match.is_reweighted and best.match.ratio > 1 - CLOSE_ENOUGH:
            return best
        sizes = np.bincount(finest.units)
        centres = np.column_stack([np.bincount(finest.units, along) / sizes for along in xyz.T])
        noun = "clusters" if finest.one_by_one else f"clusters of {finest.noun}"
        for cluster in clusterings(centres):
            units = cluster[finest.units]
            dealing = judged(self._dealt(noun, units), 1 / np.bincount(cluster)[units])
            assert best.match is not None and dealing.match is not None
            # Clusters cost refits and are harder to explain, so they must be clearly better.
            if dealing.match.uncertainty < best.match.uncertainty * (
                0.7 if best.units is finest.units else 1
            ):
                best = dealing
            # By chance alone, fewer clusters can only be worse.
            if best.match is not None and 1 / (2 * (cluster.max() + 1)) > best.match.uncertainty:
                break
        return best


def _units(points: Points, scheme: Scheme) -> tuple[str, Integers, bool]:
    """What is held out whole, the number of that for each point, and whether those are single positions."""
    sites, kind = sites_of(points, plane=True), scheme.kind
    if kind == "group" or (kind in ("auto", "matched") and points.groups is not None):
        if points.groups is None:
            text = "Holding out groups needs {option}, which names their column."
            raise ParameterError(Note("needs-groups", text, option=Setting("group")))
        groups = np.unique(points.groups, return_inverse=True)[1]
        # Stations that are named, and each stay in one place, are positions.
        if kind != "matched" or not groups.max() + 1 == len(sites) == len(
            np.unique(groups * len(sites) + sites.site_of)
        ):
            return "groups", groups, False
    elif kind == "matched":
        if (lines := lines_of(points)) is not None:
            return "holes or casts" if points.dimensions == 3 else "tracks", lines, False
    elif kind in ("auto", "blocks"):
        casts = layout.casts(points)
        if kind == "auto" and casts is not None:
            return "vertical lines", casts, False
        direction = layout.line_direction(sites)
        if kind == "blocks" or direction:
            columns = casts is not None or direction == "steep"
            return (
                "blocks",
                layout.blocks(sites, 3 * scheme.folds_for(len(points)), columns)[sites.site_of],
                False,
            )
    return "positions", sites.site_of, kind != "kfold"
