"""Kriging from the nearest points."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...model.arrays import Floats, Integers
from ...model.field import Bricks, Lattice
from ...model.task import Task
from ...spatial.octree import Octree, build_octree
from ..base import Interpolant
from ..radial.functions import Radial
from ..radial.neighbourhoods import krige
from ..sites import Metric, Sites
from .search import nearest_along

#: Targets times neighbours³ that are solved between two looks at the stop flag.
WORK_AT_ONCE = 2**28
#: Scales the error of fading neighbours. More gives softer changes, and wastes more of them.
FADING = 0.25


def _mapped(xyz: Floats, matrix: Floats | None) -> Floats:
    return xyz if matrix is None else Metric(np.zeros(3), matrix).apply(xyz)


@dataclass(frozen=True, eq=False)
class LocalKriging(Interpolant):
    sites: Sites
    tree: Octree
    covariance: Radial
    drift: bool
    count: int
    #: Whether the farthest neighbours fade out, so that the field does not jump where one replaces another.
    fading: bool
    #: Maps the sites' coordinates to those of `tree`, if nearness is measured otherwise than the covariance.
    search_matrix: Floats | None
    gives_variance: bool = False

    @classmethod
    def of(
        cls,
        sites: Sites,
        covariance: Radial,
        drift: bool,
        count: int,
        fading: bool,
        search_matrix: Floats | None,
    ) -> LocalKriging:
        tree = sites.tree if search_matrix is None else build_octree(_mapped(sites.xyz, search_matrix))
        return cls(sites, tree, covariance, drift, count, fading, search_matrix)

    def predict(self, xyz: Floats) -> Floats:
        return self._krige(xyz, *nearest_along(self.tree, _mapped(xyz, self.search_matrix), self.count))

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        def predict(xyz: Floats) -> Floats:
            parts = []
            for chunk in self._chunks(xyz):
                task.check()
                parts.append(self.predict(chunk))
            return np.concatenate(parts)

        # Long rows, since the search is quickest along them.
        return Bricks((64, 8, 4) if lattice.counts[2] > 1 else (128, 16, 1), lattice.bricks_by(predict).fill)

    def leave_one_out(self, sites: Integers, task: Task) -> Floats:
        def without_themselves(chunk: Integers) -> Floats:
            xyz = self.sites.xyz[chunk]
            distances2, neighbours = nearest_along(
                self.tree, _mapped(xyz, self.search_matrix), self.count + 1
            )
            return self._krige(xyz, distances2[:, 1:], np.array(neighbours[:, 1:]))

        return np.concatenate(task.map(without_themselves, self._chunks(sites)))

    def variance(self) -> Interpolant:
        return replace(self, gives_variance=True)

    def _chunks(self, items: np.ndarray) -> list[np.ndarray]:
        size = min(WORK_AT_ONCE // self.count**3, 2048)
        return np.split(items, range(size, len(items), size))

    def _krige(self, xyz: Floats, distances2: Floats, neighbours: Integers) -> Floats:
        noise = self._fading_noise(distances2) if self.fading else None
        results = krige(
            self.covariance, self.sites.xyz, self.sites.values, xyz, neighbours, self.drift, noise
        )
        return results[self.gives_variance]

    def _fading_noise(self, distances2: Floats) -> Floats:
        """A variance of error for each neighbour: 0 for the near ones, and all but infinite for the last."""
        nearest2, farthest2 = distances2[:, :1], distances2[:, -1:]
        outward = (distances2 - nearest2) / (farthest2 - nearest2 + 1e-9 * farthest2 + 1e-300)
        rise = self.covariance.at(np.zeros(1)) - self.covariance.at(np.sqrt(farthest2))
        outward *= outward
        return FADING * rise * np.square(outward / (1 - outward + 1e-12))
