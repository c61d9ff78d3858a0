"""Step 3: merges close u and v parameters, so that the vertices lie on a small grid."""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import pdist

from ...model.arrays import Floats, Integers
from ...model.task import Task
from .triangles import signed_areas

#: The bound stops growing at this many times the parameters' mean spacing.
LAST_BOUND = 1.2
#: A triangle that keeps less than this share of its area counts as flattened.
FLATTENED = 0.25


def merge_parameters(parameters: Floats, triangles: Integers, task: Task) -> Floats:
    """The bound starts at half the least distance between vertices, and doubles."""
    merged = parameters.copy()
    least_areas = FLATTENED * signed_areas(parameters, triangles)
    last_bound = LAST_BOUND / max(parameter_counts(parameters))
    bound = min(max(pdist(parameters).min() / 2, last_bound / 1024), last_bound / 4)
    while True:
        for axis in range(2):
            task.check()
            _sweep(merged, axis, min(bound, last_bound), triangles, least_areas)
        if bound >= last_bound:
            return merged
        bound *= 2


def parameter_counts(parameters: Floats) -> tuple[int, int]:
    return len(np.unique(parameters[:, 0])), len(np.unique(parameters[:, 1]))


def _sweep(parameters: Floats, axis: int, bound: float, triangles: Integers, least_areas: Floats) -> None:
    """Move each parameter onto the one below, unless that harms a triangle. 0 and 1 take no part."""
    column = parameters[:, axis]
    kept = -np.inf
    for value in np.unique(column)[1:-1]:
        if value - kept < bound:
            moved = column == value
            column[moved] = kept
            if (signed_areas(parameters, triangles) >= least_areas).all():
                continue
            column[moved] = value
        kept = value
