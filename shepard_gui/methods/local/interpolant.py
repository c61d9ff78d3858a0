"""Local Shepard, fitted."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats, Integers
from ...model.task import Task
from ...spatial.batches import Window, new_scratch
from ...spatial.selection import new_work
from ..morton import MortonInterpolant, in_chunks, slack_of
from ..sites import Sites
from .kernels import window_means


class LocalInterpolant(MortonInterpolant):
    def __init__(
        self, sites: Sites, power: float, radius: float | None, *, box: bool, fewest: int, most: int | None
    ) -> None:
        self._sites, self._power = sites, power
        self._values, self._counts = sites.values[sites.tree.order], sites.counts[sites.tree.order]
        terms = len(sites.site_of)
        self._window = Window(
            radius=radius or np.inf,
            box=box and radius is not None,
            fewest=min(fewest, terms),
            most=most if most and most < terms else 0,
            slack=slack_of(sites),
        )

    def leave_one_out(self, sites: Integers, task: Task) -> Floats:
        return in_chunks(lambda some: self._means(self._sites.xyz[some], some, task), sites, task)

    def _values_at(self, xyz: Floats, task: Task) -> Floats:
        return self._means(xyz, np.empty(0, np.int64), task)

    def _means(self, xyz: Floats, ignored: Integers, task: Task) -> Floats:
        tree, out = self._sites.tree, np.zeros(len(xyz))
        fit = (tree, self._values, self._counts, self._window, self._power)
        scratch = new_scratch(tree, self._window, len(ignored) > 0)
        window_means(*fit, xyz, ignored, out, scratch, *new_work(tree), task.stop)
        return out
