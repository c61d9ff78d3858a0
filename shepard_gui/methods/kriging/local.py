"""Kriging from the nearest points."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...model.arrays import Floats, Integers
from ...model.field import Bricks, Lattice
from ...model.task import Task
from ...spatial.octree import Octree
from ...spatial.search import nearest
from ..base import Interpolant
from ..rbf.radial import Radial
from ..sites import Sites
from .neighbourhoods import krige

#: Targets times neighbours³ that are solved between two looks at the stop flag.
WORK_AT_ONCE = 2**28


@dataclass(frozen=True, eq=False)
class LocalKriging(Interpolant):
    sites: Sites
    tree: Octree
    covariance: Radial
    drift: bool
    count: int
    gives_variance: bool = False

    def predict(self, xyz: Floats) -> Floats:
        return self._krige(xyz, nearest(self.tree, xyz, self.count)[1])

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        def predict(xyz: Floats) -> Floats:
            parts = []
            for chunk in self._chunks(xyz):
                task.check()
                parts.append(self.predict(chunk))
            return np.concatenate(parts)

        return lattice.bricks_by(predict)

    def leave_one_out(self, sites: Integers, task: Task) -> Floats:
        def without_themselves(chunk: Integers) -> Floats:
            xyz = self.sites.xyz[chunk]
            return self._krige(xyz, np.array(nearest(self.tree, xyz, self.count + 1)[1][:, 1:]))

        return np.concatenate(task.map(without_themselves, self._chunks(sites)))

    def variance(self) -> Interpolant:
        return replace(self, gives_variance=True)

    def _chunks(self, items: np.ndarray) -> list[np.ndarray]:
        size = min(WORK_AT_ONCE // self.count**3, 2048)
        return np.split(items, range(size, len(items), size))

    def _krige(self, xyz: Floats, neighbours: Integers) -> Floats:
        sites = self.sites
        return krige(self.covariance, sites.xyz, sites.values, xyz, neighbours, self.drift)[
            self.gives_variance
        ]
