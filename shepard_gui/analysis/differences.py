"""How far a volume is from the truth."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..model.arrays import Floats
from ..model.field import Lattice
from ..model.task import Task
from ..model.volume import Volume


def l2_error(volume: Volume, truth: Callable[[Floats], Floats] | None, task: Task) -> float:
    """The root mean square of the volume less `truth`, or of the volume itself, over voxels with a value."""
    lattice, total, count = Lattice.of(volume.grid), 0.0, 0
    for z, layer in enumerate(volume.values):
        task.check()
        errors = layer.ravel().astype(np.float64)
        if truth is not None:
            errors -= truth(lattice.positions((0, 0, z), (1, *layer.shape)))
        total += float(np.nansum(errors**2))
        count += int(np.isfinite(errors).sum())
    return math.sqrt(total / count) if count else math.nan
