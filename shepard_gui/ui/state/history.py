"""Undo and redo over immutable values."""

from __future__ import annotations

from collections import deque
from typing import Generic, TypeVar

T = TypeVar("T")
STEPS_KEPT = 500


class History(Generic[T]):
    def __init__(self, present: T) -> None:
        self.present = present
        self.past: deque[T] = deque(maxlen=STEPS_KEPT)
        self.future: list[T] = []
        self._merging = self._stepped = False

    def record(self, value: T) -> None:
        if not self._stepped:
            self.past.append(self.present)
        self._stepped = self._merging
        self.present = value
        self.future.clear()

    def merge(self, merging: bool) -> None:
        """While merging, everything recorded is one step; none, if it ends where it began."""
        if self._stepped and self.past[-1] == self.present:
            self.past.pop()
        self._merging, self._stepped = merging, False

    def undo(self) -> None:
        if self.past:
            self.future.append(self.present)
            self.present, self._stepped = self.past.pop(), False

    def redo(self) -> None:
        if self.future:
            self.past.append(self.present)
            self.present = self.future.pop()
