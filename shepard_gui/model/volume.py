"""Values on a grid: whole in memory, or as a stream of slabs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from .arrays import Singles
from .errors import DataError
from .grid import Grid
from .labels import Labels

SLAB_VOXELS = 2**22


@dataclass(frozen=True, eq=False)
class Volume:
    """float32 `values` indexed [z, y, x]. NaN marks voxels that have no value."""

    values: Singles
    grid: Grid
    _: KW_ONLY
    labels: Labels = Labels()
    #: What the user should know about how it was made.
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", np.ascontiguousarray(self.values, np.float32))
        if self.values.shape != self.grid.shape:
            raise DataError(f"The values have the shape {self.values.shape}, the grid {self.grid.shape}.")

    @cached_property
    def range(self) -> tuple[float, float]:
        """The least and the greatest value, passing over NaN; both NaN if there is no value at all."""
        return float(np.fmin.reduce(self.values, axis=None)), float(np.fmax.reduce(self.values, axis=None))

    def slabs(self) -> Iterator[Singles]:
        depth = max(1, SLAB_VOXELS // self.values[0].size)
        return (self.values[z : z + depth] for z in range(0, len(self.values), depth))


@dataclass(frozen=True, eq=False)
class VolumeStream:
    """A volume that is computed as it is read: once, in whole z layers, each slab valid until the next."""

    source: Iterator[Singles]
    grid: Grid
    labels: Labels = Labels()

    def slabs(self) -> Iterator[Singles]:
        return self.source
