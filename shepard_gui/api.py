"""`interpolate`: the one call from points to a volume."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from .fields import engine
from .fields.fitting import Fit
from .fields.time_series import in_space_time
from .methods.base import Method
from .model.errors import DataError
from .model.grid import Grid
from .model.points import Points
from .model.task import Cancel, Task
from .model.volume import Volume

#: The share of the progress that fitting gets.
FIT_SHARE = 0.1


def interpolate(
    points: Points,
    method: Method,
    grid: Grid | None = None,
    *,
    progress: Callable[[float], None] | None = None,
    cancel: Cancel | None = None,
    threads: int | None = None,
) -> Volume:
    """Fit `method` to `points` and sample it on `grid`, by default `Grid.around(points)`.

    For 2D points with times, the grid's z is time. `progress` is called with the share done, from 0 to 1.
    `cancel` is a `threading.Event` or a function that returns true; the call then raises `Cancelled`.
    `threads` defaults to all cores.
    """
    if points.times is not None and points.dimensions == 3:
        raise DataError(
            "3D points over time make a volume for each step: take(points.times == step) picks one."
        )
    task, grid = Task(progress, cancel, threads), grid or Grid.around(points)
    engine.require_memory(grid)
    fit = Fit(method, points, task.part(0, FIT_SHARE))
    labels = (points if points.times is None else in_space_time(points)).labels
    return replace(engine.sample(fit.field(task), grid, task.part(FIT_SHARE, 1), labels), notes=fit.notes)
