"""Lets frozen data own what is worked out from it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


class Keeping:
    """What it keeps lives no longer than it does, and goes into no copy and no pickle."""

    def kept(self, name: str, key: object, make: Callable[[], T]) -> T:
        """What `make` gives, kept under a name until the key changes, so that a slider need not wait.

        The result must not hold its owner, or both would wait for the garbage collector.
        """
        store: dict[str, tuple[object, T]] = vars(self).setdefault("_kept", {})
        known = store.get(name)
        if known is None or known[0] != key:
            known = store[name] = (key, make())
        return known[1]

    def __getstate__(self) -> dict[str, Any]:
        return {name: part for name, part in vars(self).items() if name != "_kept"}
