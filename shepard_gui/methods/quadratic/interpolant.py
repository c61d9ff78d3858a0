"""Quadratic Shepard, fitted."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats
from ...model.task import Task
from ...spatial.batches import Window, new_scratch
from ...spatial.search import new_stack
from ...spatial.selection import new_work
from ..morton import MortonInterpolant, slack_of
from ..sites import Sites
from .blend import blend_quadratics
from .fits import COLUMNS, MISFIT, NEIGHBOURS, TERMS, VALUE, WIDEST, fit_quadratics

#: Where R holds fewer points than this, it grows.
FEWEST = 6
#: R is longer by this share, so that points that tie for the rim of a grown window all keep some weight.
MARGIN = 1e-4
FITS_PER_CHUNK = 1024


class QuadraticInterpolant(MortonInterpolant):
    def __init__(self, sites: Sites, radius: float, task: Task) -> None:
        self._tree, self._on_point = task.run(lambda: sites.tree), slack_of(sites)
        # The fits do not depend on R, so dragging its slider keeps them.
        self._fits = sites.kept("quadratics", None, lambda: _fits(sites, task))
        margin = max(MARGIN * radius, self._on_point)
        self._window = Window(radius * (1 - MARGIN), False, FEWEST, 0, margin)

    def _values_at(self, xyz: Floats, task: Task) -> Floats:
        tree, window, out = self._tree, self._window, np.zeros(len(xyz))
        scratch = new_scratch(tree, window, 0), *new_work(tree)
        blend_quadratics(tree, self._fits, window, self._on_point, xyz, out, *scratch, task.stop)
        return out


def _fits(sites: Sites, task: Task) -> Floats:
    fits = np.zeros((len(sites), COLUMNS))
    fits[:, VALUE] = sites.values[sites.tree.order]
    room = WIDEST * NEIGHBOURS[sites.dimensions] + 2

    def fit(first: int) -> None:
        search = np.empty(room, np.int64), np.empty(room), new_stack()
        algebra = np.empty((room, TERMS + 1)), np.empty((2 * TERMS + 1, TERMS))
        end = min(first + FITS_PER_CHUNK, len(sites))
        fit_quadratics(sites.tree, fits, first, end, sites.dimensions == 2, *search, *algebra)

    task.map(fit, range(0, len(sites), FITS_PER_CHUNK))
    # A few neighbours may fit well by luck, so no fit is trusted more than the typical one.
    np.maximum(fits[:, MISFIT], np.median(fits[:, MISFIT]), out=fits[:, MISFIT])
    return fits
