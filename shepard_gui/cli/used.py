"""What a command used, as the flags that give the same result."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..project.command_line import join, method_flags
from ..text.times import format_time

if TYPE_CHECKING:
    from ..model.grid import Grid
    from ..model.task import Task
    from ..workflow import PreparedField


def flags_used(model: PreparedField, task: Task, all_times: bool = False) -> dict[float | None, str]:
    """By time if the times differ in them, else by None. `all_times` looks beyond the model's moment."""
    methods = model.fit.methods(task, None if all_times else model.labels.moment)
    # Find best may have turned it on, and a sill means nothing without it.
    log = ["--log"] * model.project.quantity.log
    return {time: join(method_flags(method) + log) for time, method in methods.items()}


def used_lines(model: PreparedField, flags: dict[float | None, str], grid: Grid | None) -> list[str]:
    """One line, or one for each time that has flags of its own."""
    nodes = " on {} × {} × {} nodes".format(*grid.resolution) if grid else ""
    dates = model.labels.dates
    return [
        f"Used {used}{nodes}." if time is None else f"Used {used}{nodes} at {format_time(time, dates)}."
        for time, used in flags.items()
    ]
