"""The points that stand for a volume which was read, and not interpolated."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .arrays import Triple
from .points import Points
from .volume import Volume

MOST_NODES_DRAWN = 2**16


@dataclass(frozen=True, eq=False, kw_only=True)
class Nodes(Points):
    """Some of a volume's nodes, with the bounds and the range of them all."""

    whole: Volume
    #: If its values are the lengths of vectors, their components, which have values at the same nodes.
    components: tuple[Volume, ...] = ()

    @classmethod
    def of(cls, volume: Volume, components: tuple[Volume, ...] = ()) -> Nodes:
        some, parts = nodes_as_points(volume), [nodes_as_points(each).values for each in components]
        vectors = np.column_stack(parts) if parts else None
        return cls(
            some.xyz, some.values, vectors=vectors, labels=some.labels, whole=volume, components=components
        )

    @property
    def size_in_words(self) -> str:
        return " × ".join(map(str, self.whole.grid.resolution[: self.dimensions])) + " nodes"

    @cached_property
    def volume(self) -> Volume:
        """With the points' labels, to which a reference system may have been added."""
        return replace(self.whole, labels=self.labels)

    @cached_property
    def bounds(self) -> tuple[Triple, Triple]:
        (x0, x1), (y0, y1), (z0, z1) = (self.whole.grid.axis(a)[[0, -1]].tolist() for a in range(3))
        return (x0, y0, z0), (x1, y1, z1)

    @cached_property
    def range(self) -> tuple[float, float]:
        return self.whole.range


def nodes_as_points(volume: Volume) -> Points:
    """A fixed draw of the nodes, which stands in for the points of a volume that comes without any."""
    grid, values = volume.grid, volume.values.ravel()
    chosen = np.random.default_rng(0).integers(len(values), size=MOST_NODES_DRAWN)
    chosen = chosen[np.isfinite(values[chosen])]
    if len(values) <= MOST_NODES_DRAWN or len(chosen) < MOST_NODES_DRAWN / 10:
        chosen = np.flatnonzero(np.isfinite(values))
        chosen = chosen[:: len(chosen) // (MOST_NODES_DRAWN + 1) + 1]
    if not len(chosen):
        return Points(np.array([grid.lower, grid.upper]), np.array([0.0, 1.0]), labels=volume.labels)
    indices = np.unravel_index(chosen, grid.shape)[::-1]
    xyz = np.column_stack([grid.axis(axis)[each] for axis, each in enumerate(indices)])
    return Points(xyz, values[chosen], labels=volume.labels)
