"""The other columns of the table that points came from."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from .arrays import Array


class Columns(Mapping[str, Array]):
    """By name, a cell for each point: float64 for numbers, else strings.

    A column may be given as a function that makes it, since most of a wide table is never asked for.
    `rows` picks the points' cells from the whole columns.
    """

    def __init__(
        self, whole: Mapping[str, Array | Callable[[], Array]] | None = None, rows: Array | None = None
    ) -> None:
        self._whole, self._rows = dict(whole or {}), rows

    def __getitem__(self, name: str) -> Array:
        column = self._whole[name]
        if callable(column):
            column = self._whole[name] = column()
        return column if self._rows is None else column[self._rows]

    def __contains__(self, name: object) -> bool:
        return name in self._whole

    def __iter__(self) -> Iterator[str]:
        return iter(self._whole)

    def __len__(self) -> int:
        return len(self._whole)

    def __repr__(self) -> str:
        return f"Columns({', '.join(map(repr, self))})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Columns, (dict(self),)

    def take(self, selection: Array) -> Columns:
        if not self._whole:
            return self
        rows = np.flatnonzero(selection) if np.asarray(selection).dtype == bool else np.asarray(selection)
        return Columns(self._whole, rows if self._rows is None else self._rows[rows])
