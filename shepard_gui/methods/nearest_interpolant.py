"""The nearest site's value."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Floats, Integers
from ..model.field import Bricks, Lattice
from ..model.task import Task
from .base import Interpolant
from .morton import in_chunks, morton_bricks
from .nearest_sites import nearest_sites
from .sites import Sites


class NearestInterpolant(Interpolant):
    def __init__(self, sites: Sites) -> None:
        self._sites = sites
        self._tree = sites.tree

    def predict(self, xyz: Floats) -> Floats:
        return self._sites.values[nearest_sites(self._sites, xyz)]

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        return morton_bricks(lattice, self.predict, 2**15)

    def leave_one_out(self, sites: Integers, task: Task) -> Floats:
        if len(self._tree.xyz) == 1:
            return np.full(len(sites), np.nan)
        known = self._sites
        return in_chunks(lambda some: known.values[nearest_sites(known, known.xyz[some], some)], sites, task)
