"""A series whose time steps are files of their own."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

from .arrays import Floats, Integers

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Steps(Generic[T]):
    """Leads from the points of all times to those of each step, as its file alone gives them."""

    #: In order. Once they are gathered by a time step, some may be equal.
    times: Floats
    counts: Integers
    #: The points of the step of that index, without times.
    read: Callable[[int], T]
    #: Whether the points of all times are only a draw from each step, as all would take too much memory.
    is_drawn: bool

    def then(self, change: Callable[[T], T]) -> Steps[T]:
        """With each step passed through `change` when it is read."""
        return replace(self, read=partial(_changed, self.read, change))


def _changed(read: Callable[[int], T], change: Callable[[T], T], index: int) -> T:
    return change(read(index))
