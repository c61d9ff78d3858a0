"""Files that are each a time step. A long series keeps a draw of its points, and reads a step when asked."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ..formats.name_times import times_in_names
from ..formats.stamps import Stamp, stamp_of
from ..formats.tables.parsing.dates import Times
from ..formats.tables.table import Table
from ..model.arrays import Integers
from ..model.columns import Columns
from ..model.errors import DataError, NoPointsError
from ..model.keeping import Keeping
from ..model.notes import Note, about
from ..model.points import Points, concatenated
from ..model.settings.read_options import BY_FILE, ReadOptions
from ..model.steps import Steps
from ..model.task import Task
from ..model.times import rows_by_time
from ..text.names import counted, quoted
from ..text.times import format_time
from .geography.reference import referenced
from .preparation.joined_meshes import Box, MeshInTime, box_around
from .preparation.prepared import PreparedReading, Tally
from .preparation.stacking import CommonColumns, stacked
from .several_files import SeveralFiles, times_in

#: A series of up to so many points is held whole. Of a longer one, about so many are drawn.
MOST_HELD, DRAWN = 500_000, 200_000
FEWEST_DRAWN_OF_A_STEP = 200


@dataclass(frozen=True, eq=False)
class _Step:
    """What is kept of a step after it was first read."""

    #: Its files, as indices of the input's.
    files: Integers
    count: int
    #: The time that its files state inside, and whether that is a date.
    inside: tuple[float, bool] | None
    points: Points
    #: The row of each of `points`.
    table: Table

    def drawn(self, most: int) -> _Step:
        """With about that many points, among them those that set the box and the range of values."""
        points, random = self.points, np.random.default_rng(self.files[0])
        columns = (*points.xyz.T, points.values, np.where(points.values > 0, points.values, np.inf))
        ends = [end(column) for column in columns for end in (np.argmin, np.argmax)]
        rows = np.union1d(random.choice(len(points), min(most, len(points)), replace=False), ends)
        # A column's `source` and the points' other columns would keep the whole file alive.
        table = replace(self.table.take(rows), mesh=None)
        table.columns = [replace(column, source=None) for column in table.columns]
        others = {
            column.name: column.numbers if column.is_numeric else column.typed
            for column in table.columns
            if column.name in points.columns
        }
        few = concatenated([points.take(rows)])
        return replace(self, points=replace(few, columns=Columns(others)), table=table)


class _StepReader(Keeping):
    """Reads every step as the first was read, and keeps the last one."""

    def __init__(self, files: SeveralFiles) -> None:
        self._files, self.options = files, replace(files.options, time="none")
        self._common: CommonColumns | None = None
        self._first: Points | None = None
        self._stamps: dict[int, Stamp | None] = {}
        #: The files of each step, once the steps are in order.
        self.order: list[Integers] = []

    def __call__(self, step: int) -> Points:
        return self.kept("step", step, lambda: self._again(self.order[step]))

    def _again(self, indices: Integers) -> Points:
        for index in indices:
            if stamp_of(path := self._files.members[index].path) != self._stamps[index]:
                raise DataError(f"{path} has changed or gone since the series was opened; read it again.")
        found = self.read(indices, Task())
        assert found is not None
        return found[0].points

    def read(self, indices: Integers, task: Task) -> tuple[PreparedReading, tuple[float, bool] | None] | None:
        """The step with the time that it states; None if it has no points."""
        files = self._files
        self._stamps |= {index: stamp_of(files.members[index].path) for index in indices}
        if not (tables := files.tables(indices.tolist(), task)):
            return None
        self._common = self._common or CommonColumns(tables, self.options, files.reference.crs)
        try:
            reading = files.read(tables, self._common, self.options, task.silent())
        except NoPointsError:
            return None
        reading = referenced(reading, files.reference)  # type: ignore[assignment]
        if self._first is None:
            # How a file is laid out is its own affair.
            layout = {name: getattr(self.options, name) for _, table in tables for name in table.choices}
            self.options, self._first = replace(reading.options, **layout), _corners(reading.points)
        time = _time_in(tables[0][1], self.options)
        return replace(reading, points=_like(reading.points, self._first)), time


def read_series(files: SeveralFiles, task: Task, told_by: str | None = None) -> PreparedReading:
    """The points of all the files, each at its file's time. Each is read once, for the box and range."""
    named, source = _named_times(files)
    told_by = told_by or ("inside it" if files.members[0].layer else None)
    groups, reader = rows_by_time(named.values), _StepReader(files)
    most = max(DRAWN // len(groups), FEWEST_DRAWN_OF_A_STEP)
    steps: list[_Step] = []
    notes: dict[str, str] = {}
    boxes: list[Box | None] = []
    first, empty, total, skipped, repeated, tally = None, [], 0, 0, 0, Counter[Tally]()
    for index, group in enumerate(groups):
        found = reader.read(group, task.part(index / len(groups), (index + 1) / len(groups)))
        name = files.names[group[0]]
        if found is None:
            empty.append(name)
            continue
        reading, inside = found
        for note in reading.notes:
            notes.setdefault(getattr(note, "code", note), about(name, note))
        step = _Step(group, len(reading.points), inside, reading.points, reading.given.take(reading.origins))
        boxes += [reading.points.mesh.bounds] if reading.points.mesh else []
        if total <= MOST_HELD < total + step.count:
            steps = [each.drawn(most) for each in steps]
        total, skipped = total + step.count, skipped + reading.skipped
        repeated += reading.repeated
        tally.update(reading.tally)
        steps.append(step if total <= MOST_HELD else step.drawn(most))
        first = first or _without_rows(reading, step.drawn(1))
        del found, reading, step
    if first is None:
        raise DataError(f"Cannot read {files.title}: no step has any points.")
    times = Times(named.values[[step.files[0] for step in steps]], named.dates)
    stated = {step.inside for step in steps}
    is_inside = None not in stated and len(stated) == len(steps) and len({s and s[1] for s in stated}) == 1
    if not is_inside and source != "their list" and (pieces := _as_pieces(files, steps)):
        del steps, first, reader
        return read_series(pieces, task, "inside them")
    if is_inside and source != "their list":
        insides = [step.inside for step in steps if step.inside]
        times, source = Times(np.array([time for time, _ in insides]), insides[0][1]), "inside them"
    steps, moments = [steps[index] for index in np.argsort(times.values)], np.sort(times.values)
    reader.order, is_drawn = [step.files for step in steps], total > MOST_HELD
    own = [step.points for step in steps]
    counts, points = np.array([step.count for step in steps]), concatenated(own, moments)
    by_file = Steps(moments, counts, reader if is_drawn else own.__getitem__, is_drawn)
    mesh = MeshInTime(by_file, box_around(boxes)) if len(boxes) == len(steps) else None
    labels = replace(points.labels, time="time", dates=times.dates)
    points = replace(points, labels=labels, mesh=mesh).with_steps(by_file)
    table = stacked([step.table for step in steps])
    if left_out := -tally[Tally.EXCLUDED]:
        notes.pop("unused-exclusions", None)
    return replace(
        first,
        points=points,
        options=replace(reader.options, time=BY_FILE),
        choice=first.choice.replace(" (2D)", "") + ", time = file" + " (2D)" * (points.dimensions == 2),
        notes=(
            *_notes_on(points, told_by or source, empty, len(files.members) - len(groups)),
            *notes.values(),
        ),
        skipped=skipped,
        repeated=repeated,
        left_out=left_out,
        tally=tally,
        typed=Columns(
            {column.name: column.typed for column in table.columns if column.name in points.columns}
        ),
        all_rows=table,
        given=table,
        origins=np.arange(len(table)),
        value=None if first.value is None else table.names.index(first.given.names[first.value]),
        identifying=(*first.identifying, *(i for i, name in enumerate(table.names) if name == "file")),
    )


def _as_pieces(files: SeveralFiles, steps: list[_Step]) -> SeveralFiles | None:
    """The files with their times listed, if equally many state each time: a snapshot's pieces."""
    if any(step.inside is None or step.inside[1] for step in steps):
        return None
    times = {index: step.inside[0] for step in steps if step.inside for index in step.files}
    counts = Counter(times.values())
    if len(counts) < 2 or len(set(counts.values())) > 1:
        return None
    # The files without points stay apart, so that a note names them.
    spare = max(counts) + 1
    members = [member._replace(time=times.get(i, spare + i)) for i, member in enumerate(files.members)]
    return replace(files, members=members)


def _named_times(files: SeveralFiles) -> tuple[Times, str]:
    """The files' times as far as they are known unread, and where they are from."""
    listed = [member.time for member in files.members]
    if None not in listed:
        return Times(np.array(listed), False), "their list"
    if (times := times_in_names(files.names, files.options.date_order)) is not None:
        return times, f"the {'dates' if times.dates else 'numbers'} in their names"
    return Times(np.arange(len(listed), dtype=float), False), "their order"


def _time_in(table: Table, options: ReadOptions) -> tuple[float, bool] | None:
    """The time that the file states for itself, or that all its rows share."""
    if table.time is not None:
        return table.time, False
    times = times_in(table, options)
    return (float(times.values[0]), times.dates) if times and np.ptp(times.values) == 0 else None


def _corners(points: Points) -> Points:
    return Points(np.array(points.bounds), np.zeros(2), labels=points.labels)


def _like(points: Points, first: Points) -> Points:
    """With the first step's labels and its turn of longitude."""
    if points.labels != first.labels:
        points = replace(points, labels=first.labels)
    if first.space.in_degrees and ((x := first.space.same_turn(points.xyz[:, 0])) != points.xyz[:, 0]).any():
        points = replace(points, xyz=np.column_stack([x, points.xyz[:, 1:]]))
    return points


def _without_rows(reading: PreparedReading, few: _Step) -> PreparedReading:
    return replace(
        reading, points=few.points, typed=Columns(), all_rows=few.table, given=few.table, kept=None
    )


def _notes_on(points: Points, source: str, empty: list[str], joined: int) -> list[Note]:
    steps = points.steps
    assert steps is not None
    first, last = (format_time(time, points.labels.dates) for time in steps.times[[0, -1]])
    text = "The file holds" if source == "inside it" else "The files make"
    text += " {count}, from {first} to {last}; the times come from {source}."
    text += " Files of the same time were joined." * bool(joined)
    count = counted(len(steps.times), "step")
    notes = [Note("file-steps", text, count=count, first=first, last=last, source=source)]
    if empty:
        notes.append(Note("empty-files", "No points, and so no step, in {names}.", names=quoted(empty, 3)))
    if steps.is_drawn:
        text = (
            "Each step is read when it is needed, and interpolated from all its points. The table, the mean"
            " and the colours go by a draw of {drawn:,}; automatic parameters and scores by the fullest step."
        )
        notes.append(Note("steps-drawn", text, drawn=len(points)))
    return notes
