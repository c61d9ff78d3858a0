"""`shepard info`: what the reader finds in a file."""

from __future__ import annotations

import click

from ..model.notes import Note, as_flag
from ..model.task import Task
from ..model.times import format_time
from ..project.document import Source
from . import console
from .flags import Command, Given, changed
from .request import COLUMNS, JSON


def _info(given: Given) -> None:
    """Show what is read from FILE: the columns, the counts, the bounds and the range."""
    from ..fields.time_series import time_steps
    from ..workflow import load

    reading = load(changed(Source(given["file"]), given), Task())
    points, labels, steps = reading.points, reading.points.labels, time_steps(reading.points)
    lower, upper = (corner[: points.dimensions] for corner in points.bounds)
    period = [format_time(step, labels.dates) for step in steps[[0, -1]]] if len(steps) else None
    console.note(*reading.notes)
    if "--json" in given:
        console.result_json(
            {
                "points": len(points),
                "skipped": reading.skipped,
                "repeated": reading.repeated,
                "dimensions": points.dimensions,
                "bounds": [lower, upper],
                "range": points.range,
                "mean": float(points.values.mean()),
                "axes": labels.axes[: points.dimensions],
                "value": labels.value,
                "columns": reading.columns,
                "time_steps": len(steps),
                "period": period,
                "doubts": [_as_json(doubt) for doubt in reading.doubts],
            }
        )
        return
    rows = [
        ("Columns", reading.choice),
        ("Points", f"{len(points):,} in {points.dimensions}D"),
        ("Skipped", f"{reading.skipped:,}"),
        ("Repeated", f"{reading.repeated:,}"),
        *(
            (name, f"{low:.10g} to {high:.10g}")
            for name, low, high in zip(labels.axes, lower, upper, strict=False)
        ),
        (labels.value, f"{points.range[0]:.7g} to {points.range[1]:.7g}, mean {points.values.mean():.6g}"),
        *([(labels.time, f"{period[0]} to {period[1]}, {len(steps):,} steps")] if period else []),
    ]
    console.result(*console.table(rows))


def _as_json(doubt: Note) -> dict[str, object]:
    flags = dict.fromkeys(as_flag(setting, False) for setting in doubt.settings)
    return {"code": doubt.code, "message": console.plain(doubt), "resolved_by": list(flags)}


info = Command(_info, {"Options": [click.Argument(["file"]), JSON, *COLUMNS]})
