"""The cells that a solver's points belong to."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

from .arrays import Array, Floats, Integers, Triple


class Mesh(ABC):
    """Its values stand at its vertices or its cells' centres. Each is a row of a table, from 0."""

    #: The lowest and the highest x, y and z of the cells, where they reach beyond the rows' positions.
    bounds: tuple[Triple, Triple] | None
    #: Whether it is a map of polygons, which then holds for every z.
    is_flat: bool

    @abstractmethod
    def of_rows(self, rows: Integers, xyz: Floats) -> Mesh | None:
        """The cells whose values are all among these rows; None without any, or if they are not at `xyz`."""

    @abstractmethod
    def contains(self, xyz: Floats) -> Array:
        """Which of the positions (n, 3) lie in a cell."""

    @abstractmethod
    def interpolant(self, rows: Integers, values: Floats) -> Callable[[Floats], Floats]:
        """The field of the cells' shape functions, given the values of some rows. It is NaN elsewhere."""
