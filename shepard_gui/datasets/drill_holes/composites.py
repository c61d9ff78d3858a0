"""Length-weighted samples of equal length along each hole."""

from __future__ import annotations

import numpy as np

from ...fields.directions import Circle
from ...model.arrays import Array, Floats, Integers
from ...model.errors import ParameterError
from ...model.notes import Note, Setting

#: Each takes some hundred bytes. A long table may make more than the first, up to so many for each interval.
MOST_COMPOSITES, MOST_FOR_EACH = 1_000_000, 10
#: A share of a composite's length below which a piece is only rounding.
SLIVER = 1e-9


class Composites:
    """They follow each other from the top of a hole's first interval, and the last ends with its last.

    Gaps carry no weight. A composite of which less than the share `coverage` was sampled is left out.
    """

    def __init__(
        self, holes: Integers, tops: Floats, bottoms: Floats, length: float, coverage: float
    ) -> None:
        order = np.lexsort((tops, holes))
        holes, tops, bottoms = holes[order], tops[order], bottoms[order]
        origins = tops[np.searchsorted(holes, holes)]
        most = max(MOST_COMPOSITES, MOST_FOR_EACH * len(tops))
        if (bottoms - tops).sum() > most * length:
            text = (
                "A length of {length:g}{option:aside} makes more than {most:,} composites;"
                " the intervals are typically {usual:.3g} long."
            )
            facts = {
                "length": length,
                "option": Setting("composite"),
                "most": most,
                "usual": np.median(bottoms - tops),
            }
            raise ParameterError(Note("too-many-composites", text, **facts))
        first = np.floor((tops - origins) / length + SLIVER).astype(np.int64)
        counts = np.maximum(np.ceil((bottoms - origins) / length - SLIVER).astype(np.int64) - first, 1)

        # Each interval is cut into a piece for each composite that it reaches.
        source = np.repeat(np.arange(len(holes)), counts)
        steps = first[source] + np.arange(len(source)) - (np.cumsum(counts) - counts)[source]
        by_composite = np.lexsort((steps, holes[source]))
        source, steps = source[by_composite], steps[by_composite]
        starts = origins[source] + steps * length
        upper, lower = np.maximum(tops[source], starts), np.minimum(bottoms[source], starts + length)
        opens = (np.diff(holes[source], prepend=-1) != 0) | (np.diff(steps, prepend=-1) != 0)
        self._rows, self._lengths, self._composites = order[source], lower - upper, np.cumsum(opens) - 1

        # Where intervals overlap, that stretch is sampled once.
        above = bottoms[deepest_above(holes, bottoms)]
        above = np.where(np.diff(holes, prepend=-1) == 0, above, -np.inf)[source]
        sampled = np.bincount(self._composites, np.maximum(lower - np.maximum(upper, above), 0))
        self._kept = sampled >= (coverage - SLIVER) * length
        ends = np.maximum.reduceat(lower, np.flatnonzero(opens))
        is_last = np.diff(holes[source][opens], append=-1) != 0
        self.tops: Floats = starts[opens][self._kept]
        self.bottoms: Floats = np.where(is_last, ends, starts[opens] + length)[self._kept]
        self.sampled: Array = sampled[self._kept]
        self.left_out = int(np.count_nonzero(~self._kept))

    def __len__(self) -> int:
        return len(self.tops)

    def mean(self, numbers: Array) -> Floats:
        """Of a number for each interval, by length, over the intervals that have one."""
        pieces = numbers[self._rows]
        weights = np.where(np.isfinite(pieces), self._lengths, 0)
        sums = np.bincount(self._composites, weights * np.where(weights > 0, pieces, 0))
        with np.errstate(invalid="ignore"):
            return (sums / np.bincount(self._composites, weights))[self._kept]

    def mean_direction(self, numbers: Floats, period: float) -> Floats:
        """The same for values that wrap around: the direction of the mean of their unit vectors."""
        circle = Circle.of(numbers, period)
        along, across = circle.components(numbers, 0)
        return circle.direction(self.mean(along), self.mean(across), 0)

    def prevailing(self, codes: Integers) -> Integers:
        """For each composite, an interval with the code that fills the most of it."""
        count = int(codes.max()) + 1
        pairs, first, places = np.unique(
            self._composites * count + codes[self._rows], return_index=True, return_inverse=True
        )
        order = np.lexsort((-np.bincount(places, self._lengths), pairs // count))
        longest = order[np.diff(pairs[order] // count, prepend=-1) != 0]
        return self._rows[first[longest]][self._kept]


def deepest_above(holes: Integers, bottoms: Floats) -> Integers:
    """For intervals in the order of hole and top: which of those before it reaches deepest.

    The answer for the first of a hole lies in another hole, or is itself.
    """
    order = np.lexsort((bottoms, holes))
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order))
    return np.concatenate([[0], order[np.maximum.accumulate(ranks)][:-1]])
