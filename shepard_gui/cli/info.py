"""`shepard info`: what the reader finds in a file."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from ..fields.quantity import Quantity
from ..model.earth.crs import crs_of, system_of
from ..model.notes import Note, as_flag, keyword_of
from ..model.task import Task
from ..project.document import Project
from ..project.parts import files_in
from ..project.sources import Source
from ..project.storage import SUFFIX, load_project
from ..text.numbers import format_among, format_exactly
from . import console
from .flags import Command, Given, changed, option, options_of
from .request import COLUMNS, JSON

if TYPE_CHECKING:
    from ..datasets.preparation.prepared import PreparedReading

SAVE_POINTS = option(
    "--save-points",
    "Write the prepared points as CSV, in the input's order: x, y, z, the value and the other columns.",
    metavar="FILE",
)

PERIOD = [each for each in options_of(Quantity) if each.opts == ["--period"]]


def _info(given: Given) -> None:
    """Show what is read from FILE, several or a project's: the counts, the ranges and each column's role."""
    from ..exports.point_table import write_points
    from ..formats.atomic import require_writable
    from ..workflow import load
    from ..workflow.idle import idle_in_reading, idle_notes
    from ..workflow.volume_files import offering_volume, volume_offers

    (file, *more), target = given["file"], given.get("--save-points")
    project = changed(
        load_project(file)
        if file.lower().endswith(SUFFIX)
        else Project(source=Source(file, more=tuple(more))),
        given,
    )
    source = project.source
    inputs = [file, *files_in(project)]
    if target is not None:
        require_writable(target, inputs)
    with offering_volume(source):
        reading = load(source, Task())
    console.note(
        *reading.notes,
        *volume_offers(reading),
        *idle_notes(list(map(keyword_of, given)), idle_in_reading(project, reading, only_read=True)),
    )
    if target is not None:
        write_points(reading.points_as_typed, target, [*inputs, *(stamp.path for stamp in reading.stamps)])
        console.note(f"Wrote {len(reading.points):,} points to {target}.")
    facts = _facts(reading)
    if "--json" in given:
        return console.result_json(facts)
    roles = [(each.column[:40], each.verdict, each.reason) for each in reading.roles]
    console.result(
        *console.table(_rows(reading, facts)), "", *console.table([("Column", "Role", "Reason"), *roles])
    )


def _facts(reading: PreparedReading) -> dict[str, Any]:
    from ..fields.time_series import time_steps

    points, labels, steps = reading.points, reading.points.labels, time_steps(reading.points)
    return {
        "points": points.total,
        "skipped": reading.skipped,
        "repeated": reading.repeated,
        "excluded": reading.left_out,
        "non_detects": 0 if points.non_detects is None else int(points.non_detects.sum()),
        "dimensions": points.dimensions,
        "bounds": [corner[: points.dimensions] for corner in points.bounds],
        "range": points.range,
        "mean": float(points.values.mean()),
        "axes": labels.axes[: points.dimensions],
        "crs": system_of(crs).name if (crs := crs_of(labels)) else None,
        "distance": "sphere" if points.space.on_sphere else "plane",
        "value": labels.value,
        "unit": labels.value_unit or None,
        "columns": reading.columns,
        "roles": [each._asdict() for each in reading.roles],
        "quantities": reading.quantities,
        "groups": 0 if points.groups is None else len(set(points.groups.tolist())),
        "time_steps": len(steps),
        "period": [format_exactly(step, labels.dates) for step in steps[[0, -1]]] if len(steps) else None,
        "doubts": [_as_json(doubt) for doubt in reading.doubts],
    }


def _rows(reading: PreparedReading, facts: dict[str, Any]) -> list[tuple[str, str]]:
    labels, (low, high), period = reading.points.labels, facts["range"], facts["period"]
    unit = f" {labels.unit_beside_name}".rstrip()
    ends = " to ".join(format_among(end, (high - low) / 100, 7) for end in (low, high))
    counts = {"Left out": facts["excluded"], "Non-detects": facts["non_detects"], "Groups": facts["groups"]}
    rows = [
        ("Columns", reading.choice),
        ("Quantities", ", ".join(reading.quantities[:30]) + ", …" * (len(reading.quantities) > 30)),
        ("Points", f"{facts['points']:,} in {facts['dimensions']}D"),
        ("Skipped", f"{reading.skipped:,}"),
        ("Repeated", f"{reading.repeated:,}"),
        *((name, f"{count:,}") for name, count in counts.items() if count),
        ("System", facts["crs"]),
        *(
            (name, f"{format_exactly(a)} to {format_exactly(b)}")
            for name, a, b in zip(facts["axes"], *facts["bounds"], strict=True)
        ),
        (labels.value, f"{ends}{unit}, mean {format_among(facts['mean'], high - low, 6)}"),
        (labels.time, period and f"{period[0]} to {period[1]}, {facts['time_steps']:,} steps"),
    ]
    return [row for row in rows if row[1]]


def _as_json(doubt: Note) -> dict[str, object]:
    flags = dict.fromkeys(as_flag(setting, False) for setting in doubt.settings)
    return {"code": doubt.code, "message": console.plain(doubt), "resolved_by": list(flags)}


info = Command(
    _info,
    {
        "Result": [click.Argument(["file"], nargs=-1, required=True), JSON, SAVE_POINTS],
        "Input": [*COLUMNS, *PERIOD],
    },
)
