"""Which cell of each variable belongs to each observation (CF conventions, chapter 9 and appendix H)."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache, cached_property, partial

import numpy as np

from ....model.arrays import Array, Integers
from ....model.errors import DataError
from .container import Variable

#: In an index: the observation has no cell along that dimension.
ABSENT = -1


class Observations:
    """A row for each cell along `dimensions`. Ragged arrays tie further dimensions to those."""

    def __init__(self, variables: dict[str, Variable], dimensions: tuple[str, ...]) -> None:
        self.lengths = {d: n for v in variables.values() for d, n in zip(v.dimensions, v.shape, strict=True)}
        self.dimensions, self._shape = dimensions, tuple(self.lengths[name] for name in dimensions)
        self.size = math.prod(self._shape)
        #: The dimensions along which each row has a cell to itself.
        self._own = set(dimensions)
        self._indices: dict[str, Callable[[], Integers]] = {
            name: cache(partial(self._along, axis)) for axis, name in enumerate(dimensions)
        }
        links = [variable for variable in variables.values() if len(variable.dimensions) == 1]
        while any([self._follow(link, links) for link in links]):  # noqa: C419
            pass

    def reaches(self, variable: Variable) -> bool:
        return set(variable.dimensions) <= self._indices.keys()

    def is_own(self, variable: Variable) -> bool:
        """Whether it has a cell for each row, and not only one for a station, a level or a time."""
        return len(self._own.intersection(variable.dimensions)) >= len(self.dimensions)

    def drop_padding(self, measured: list[Variable]) -> None:
        """Leave out the rows that only fill a rectangle."""
        if measured:
            filled = [~np.isnan(self.spread(variable, variable.cells)) for variable in measured]
            self._rows = np.flatnonzero(np.logical_or.reduce(filled))

    def spread(self, variable: Variable, cells: Array) -> Array:
        """`cells`, which are shaped like the variable, as a column."""
        if not variable.dimensions:
            return np.repeat(cells, len(self._rows))
        indices = tuple(self._indices[name]()[self._rows] for name in variable.dimensions)
        column = cells[indices]
        column[np.minimum.reduce(indices) == ABSENT] = {"f": np.nan, "b": False}.get(column.dtype.kind, "")
        return column

    @cached_property
    def _rows(self) -> Integers:
        return np.arange(self.size)

    def _along(self, axis: int) -> Integers:
        return np.arange(self.size) // math.prod(self._shape[axis + 1 :]) % self._shape[axis]

    def _follow(self, link: Variable, links: list[Variable]) -> bool:
        """Tie in the dimension that a count or an index leads to, if that is new."""
        (along,), known = link.dimensions, self._indices
        samples, instances = self._named(link, "sample_dimension"), self._named(link, "instance_dimension")
        if instances and along in known and instances not in known:
            known[instances] = cache(lambda: _looked_up(self._index(link, instances), known[along]()))
        elif samples in known and along not in known:
            known[along] = cache(lambda: _looked_up(self._owners(link, samples), known[samples]()))
        elif samples and samples not in known and along in known:
            # The World Ocean Database gives each variable a ragged dimension of its own.
            ours = [c for c in links if c.dimensions == link.dimensions]
            ours = [c for c in ours if self._named(c, "sample_dimension") in self.dimensions]
            if not ours:
                return False
            known[samples] = cache(lambda: self._in_step(ours[0], link, samples))
            self._own.add(samples)
        else:
            return False
        return True

    def _named(self, link: Variable, attribute: str) -> str:
        name = link.text(attribute)
        return next((path for path in self.lengths if name and path.rpartition("/")[2] == name), "")

    def _index(self, link: Variable, instances: str) -> Integers:
        index = np.nan_to_num(link.cells, nan=ABSENT).astype(np.int64)
        if index.max() >= self.lengths[instances]:
            raise DataError(f"its index {link.name!r} points beyond the {self.lengths[instances]:,} it has")
        return np.maximum(index, ABSENT)

    def _counts(self, link: Variable, samples: str) -> Integers:
        counts = np.nan_to_num(link.cells).astype(np.int64)
        if counts.min() < 0 or counts.sum() > self.lengths[samples]:
            raise DataError(f"its counts {link.name!r} do not fit the {self.lengths[samples]:,} samples")
        return counts

    def _owners(self, link: Variable, samples: str) -> Integers:
        owners = np.repeat(np.arange(link.size), self._counts(link, samples))
        return np.pad(owners, (0, self.lengths[samples] - len(owners)), constant_values=ABSENT)

    def _in_step(self, ours: Variable, theirs: Variable, samples: str) -> Integers:
        """The same place in the same instance, wherever both have as many samples there."""
        own = self._named(ours, "sample_dimension")
        counts, others = self._counts(ours, own), self._counts(theirs, samples)
        owners = self._indices[ours.dimensions[0]]()
        index = self._indices[own]() + (np.cumsum(others) - np.cumsum(counts))[owners]
        return np.where((owners != ABSENT) & (counts == others)[owners], index, ABSENT)


def _looked_up(table: Integers, index: Integers) -> Integers:
    return np.where(index == ABSENT, ABSENT, table[index])
