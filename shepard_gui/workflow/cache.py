"""What the stages of the workflow have made, each under the inputs that it depends on."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any, TypeVar
from weakref import WeakValueDictionary

T = TypeVar("T")


@dataclass(frozen=True)
class _Key:
    stage: str
    #: Only ever compared, since a user's method need not be hashable.
    inputs: tuple[object, ...] = field(hash=False)


class Cache:
    """Finds a reading, a fit or a volume again, for as long as something else is using it.

    So it needs no limit and nothing is ever evicted: to keep a field's stages, keep its result. A stage's
    inputs are settings, and the products of earlier stages. Threads may share a cache.
    """

    def __init__(self) -> None:
        self._made: WeakValueDictionary[_Key, Any] = WeakValueDictionary()
        self._held: dict[tuple[str, str], object] = {}

    def __reduce__(self) -> tuple[type[Cache], tuple[()]]:
        return Cache, ()

    def find(self, stage: str, inputs: tuple[object, ...]) -> Any:
        """What the stage made of equal inputs, or None."""
        return self._made.get(_Key(stage, inputs))

    def keep(self, stage: str, inputs: tuple[object, ...], made: T) -> T:
        """Enter `made` in place of any earlier product of these inputs, and return it."""
        self._made[_Key(stage, inputs)] = made
        return made

    def hold(self, place: tuple[str, str], made: T) -> T:
        """Keep `made` alive until another takes its place: a stage, and the name of a field."""
        self._held[place] = made
        return made

    def release_all_but(self, names: Collection[str]) -> None:
        """Hold only what belongs to the fields of these names."""
        self._held = {place: made for place, made in self._held.copy().items() if place[1] in names}

    def get(self, stage: str, inputs: tuple[object, ...], make: Callable[[], T]) -> T:
        """What the stage made of equal inputs, or else what `make` gives, which must be none of them."""
        made = self.find(stage, inputs)
        return self.keep(stage, inputs, make()) if made is None else made
