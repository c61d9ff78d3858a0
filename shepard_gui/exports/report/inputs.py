"""A report's account of what went in: the files, the rows and their statistics."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...datasets.preparation.prepared import PreparedReading, Tally
from ...fields.estimator import Estimator
from ...fields.steps import is_drawn
from ...formats.stamps import stamp_of
from ...formats.tables.roles.places import count_repeats
from ...model.errors import DataError
from ...model.task import Task
from ...project.parts import files_in
from ...style.titles import title_of
from ...text.names import counted
from ...text.numbers import format_among
from ...text.times import format_time
from ...workflow import PreparedField
from ...workflow.loading import loaded_from
from .blocks import Block, Paragraph, Table
from .charts import histogram

#: The files of the same name that are read along with one of these.
READ_ALONG = {".shp": ".dbf .shx .prj .cpg", ".asc": ".prj"}


def reading_of(model: PreparedField, task: Task) -> PreparedReading:
    """That of the model's points. It refuses points that the files, as they are now, would not give."""
    source, points = model.project.source, model.source_points
    is_gone = source.path == "-" and model.cache.find("reading", (source,)) is None
    reading = None if is_gone else loaded_from(source, task, model.cache).reading
    if reading is None or not np.array_equal(reading.points.values, points.values):
        raise DataError("A report accounts for the files of a project, and these values come from none.")
    for stamp in reading.stamps:
        if stamp_of(stamp.path) != stamp:
            raise DataError(f"{stamp.path} has changed since it was read; reload it for a report.")
    return reading


def files_of(model: PreparedField, readings: list[PreparedReading], task: Task) -> Iterator[Block]:
    """Every file that the project reads, with its checksum."""
    named = [*(stamp.path for each in readings for stamp in each.stamps), *files_in(model.project)]
    paths, rows = list[Path](), []
    for path in dict.fromkeys(Path(os.path.abspath(name)) for name in named if os.path.isfile(name)):
        endings = READ_ALONG.get(path.suffix.lower(), "")
        along = map(path.with_suffix, (endings.upper() if path.suffix.isupper() else endings).split())
        paths += [path, *filter(Path.is_file, along)]
    names_differ = len({path.name for path in paths}) == len(paths)
    for path in paths:
        task.check()
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        rows.append((path.name if names_differ else str(path), digest, f"{path.stat().st_size:,}"))
    rows += [("standard input", "none", "")] * (model.project.source.path == "-")
    yield Table([("File", "SHA-256", "Bytes"), *rows], 2)


def rows_of(model: PreparedField, reading: PreparedReading) -> Iterator[Block]:
    """From the rows that were read to the positions that the method has: the column adds up."""
    yield Paragraph(f"Columns: {reading.choice}.")
    if not isinstance(model.fit, Estimator):
        return
    points, unfit, merged = model.fit.points, 0, reading.repeated
    if points.times is None:
        points = points.take(model.fit.steps_behind(None, Task())[0][1])
        unfit, merged = len(model.fit.points) - len(points), count_repeats(*points.xyz.T)
    elif not is_drawn(points):
        merged = count_repeats(*points.xyz.T, points.times)
    mean = "sum" if model.method.sums else "geometric mean" if model.project.quantity.log else "mean"
    place = "position" + " and time step" * (points.times is not None)
    changes = [(str(each), reading.tally[each]) for each in Tally if each != Tally.READ]
    changes += [("Left out by the fit", -unfit), (f"Merged by their {mean} at the same {place}", -merged)]
    rows = [(name, f"{count:+,}".replace("-", "−")) for name, count in changes if count]
    read, used = reading.tally[Tally.READ], reading.points.total - unfit - merged
    yield Table([("Rows", "Count"), (Tally.READ, f"{read:,}"), *rows, ("Used", f"{used:,}")])
    if (marks := reading.points.non_detects) is not None:
        share = f"{marks.sum():,} of {len(marks):,} ({marks.mean():.0%})"
        yield Paragraph(f"Non-detects kept, before merging: {share}. The notes say what they count as.")


def statistics_of(model: PreparedField) -> Iterator[Block]:
    """Of the points before repeats are merged, unweighted."""
    points = model.fit.points
    values, labels = points.values, points.labels
    words = f"{title_of(labels.value, labels.unit_beside_name)} at {counted(len(values), 'point')}"
    words += f", a draw from all {points.total:,}" * (points.total > len(points))
    if points.groups is not None:
        words += f" in {len(np.unique(points.groups)):,} holes, stations or other groups"
    if len(steps := model.steps):
        first, last = (format_time(step, labels.dates) for step in steps[[0, -1]])
        words += f", over {counted(len(steps), 'time step')} from {first} to {last}"
    yield Paragraph(f"{words}. Before merging, and unweighted:")
    heads = ("Least", "Lower quartile", "Median", "Upper quartile", "Greatest", "Mean", "Standard deviation")
    numbers = [*np.quantile(values, [0, 0.25, 0.5, 0.75, 1]), values.mean(), values.std(ddof=len(values) > 1)]
    if model.project.quantity.period is None:
        yield Table([heads, [format_among(number, np.ptp(values)) for number in numbers]], 0)
    yield histogram(points, model.project.quantity.log)
