"""The one way to read points."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..formats.atomic import PathLike
from ..formats.input_file import AmbiguityError, InputFile
from ..formats.readers.dispatch import naming, open_table
from ..formats.tables.roles.choice import Roles
from ..formats.tables.roles.places import count_repeats
from ..formats.tables.table import Table
from ..formats.tables.values.interpreting import interpreted
from ..formats.tables.values.intervals import with_mid_depth
from ..formats.tables.values.long_table import LongTable
from ..formats.tables.values.selection import Selection, options_of
from ..model.arrays import Array
from ..model.column_role import ColumnRole
from ..model.grid import Grid
from ..model.notes import Note, code_of, doubts_in
from ..model.points import Points
from ..model.settings.read_options import VECTOR_OPTIONS, ReadOptions
from ..model.task import Task
from .preparation.categories import spelled
from .preview import Preview, preview_file
from .second_file import matched
from .vector_columns import OFFER, SPEED, VectorColumns, vector_offer

__all__ = [
    "AmbiguityError",
    "Preview",
    "Reading",
    "preview_file",
    "read_file",
    "read_table",
]


@dataclass(frozen=True, eq=False, kw_only=True)
class Reading:
    """The points of a file, with the choices that were made in reading it and the notes on them."""

    points: Points
    #: The choices that were made, spelled out so that they read the same points again.
    options: ReadOptions
    #: The choice of columns in one line, to be shown always.
    choice: str = ""
    notes: tuple[str, ...] = ()
    #: Rows that gave no point.
    skipped: int = 0
    #: Points at the position, and time, of an earlier one.
    repeated: int = 0
    columns: tuple[str, ...] = ()
    #: The columns that could be the value, each as `ReadOptions.value` takes it.
    value_columns: tuple[str, ...] = ()
    #: False if a guess could well be wrong; the notes say which.
    sure: bool = True
    #: False if the reader of the file's format had to guess, whatever the doubts say.
    sure_of_layout: bool = True
    #: The lattice of an image's pixels.
    grid: Grid | None = None
    #: Which of the table's rows gave a point.
    kept: Array | None = None
    #: The columns that name the values' quantity and unit, if there are any.
    long_table: LongTable | None = None
    #: What each column was taken for, and why.
    roles: tuple[ColumnRole, ...] = ()
    #: The column that is z or could be, as `ReadOptions.z` takes it.
    possible_z: str | None = None

    @property
    def doubts(self) -> tuple[Note, ...]:
        return doubts_in(self.notes)

    @property
    def column_doubts(self) -> tuple[Note, ...]:
        """The doubts that only ask which column is the value, and which is z."""
        asked = ((d, {s.keyword for answer in d.answers for s in answer.settings}) for d in self.doubts)
        return tuple(doubt for doubt, keywords in asked if keywords and keywords <= {"z", "value"})

    @property
    def has_rivals(self) -> bool:
        """Whether another column could as well be the value, or the points 2D as well as 3D."""
        is_guess = any(each.role == "value" and not each.sure for each in self.roles)
        return bool(self.column_doubts) or (is_guess and len(self.value_columns) > 1)


def read_file(
    path: PathLike,
    options: ReadOptions | None = None,
    task: Task | None = None,
    *,
    like: Points | None = None,
) -> Reading:
    """Read a file, or standard input as "-". `like` lends its column names and its turn of longitude."""
    options, task = options or ReadOptions(), task or Task()
    with naming(path):
        table = open_table(InputFile.at(path), options, task)
        return read_table(table, options, task, like=like)


def read_table(table: Table, options: ReadOptions, task: Task, *, like: Points | None = None) -> Reading:
    """The points in a table, which may have been joined or filtered since it was opened."""
    table = with_mid_depth(interpreted(table, options), options)
    if options.has_vectors:
        return _read_vectors(VectorColumns(table, options), task, like)
    roles = Roles(table, options, like)
    selection = Selection(roles)
    task.report(0.95)
    xyz, labels = selection.xyz(), selection.labels()
    if like is not None:
        xyz, moved = matched(xyz, labels, like)
        selection.notes += moved
    if like is None and (offer := vector_offer(table, roles.chosen)):
        selection.notes.append(offer)
    rows = table.rows if len(xyz) == len(table) else table.rows[selection.kept]
    points = Points(
        xyz,
        selection.numbers["value"],
        times=selection.numbers.get("time"),
        groups=selection.groups(),
        rows=rows,
        columns=selection.other_columns(),
        labels=labels,
        mesh=table.mesh and table.mesh.of_rows(rows - 1, xyz),
    )
    stated, is_sure = options_of(roles), table.sure and not doubts_in(selection.notes)
    return Reading(
        points=points,
        options=stated,
        choice=selection.describe(),
        notes=tuple(selection.notes),
        skipped=len(table) - len(points) + table.dropped - selection.set_aside,
        repeated=count_repeats(*(n for role, n in selection.numbers.items() if role != "value")),
        columns=table.names,
        value_columns=tuple(map(roles.spelled, roles.candidates())),
        sure=is_sure and roles.value_is_evident,
        sure_of_layout=table.sure,
        long_table=selection.long_table,
        kept=selection.kept,
        roles=selection.account(),
        possible_z=None if (z := roles.possible_z()) is None else roles.spelled(z),
        grid=table.grid if (stated.x, stated.y, stated.z) == ("x", "y", "none") else None,
    )


def _read_vectors(found: VectorColumns, task: Task, like: Points | None) -> Reading:
    """The speed is read as any value is, and the rows that give a point bring their vectors along."""
    table, options = found.table, found.options
    plain = {"value": str(len(table.columns)), **dict.fromkeys(VECTOR_OPTIONS)}
    reading = read_table(table, replace(options, **plain), task, like=like)  # type: ignore[arg-type]
    labels, names = replace(reading.points.labels, value=SPEED), [spelled(table, i) for i in found.indices]
    roles = list(reading.roles[:-1])
    for index in found.indices:
        roles[index] = ColumnRole(roles[index].column, "value", "it is part of the vector")
    return replace(
        reading,
        points=replace(reading.points, vectors=found.vectors[reading.kept], labels=labels),
        options=replace(reading.options, **{name: getattr(options, name) for name in plain}),
        choice=reading.choice.replace(f"value = {SPEED}", f"vector = {' '.join(names)}"),
        notes=tuple(note for note in reading.notes if code_of(note) != OFFER),
        columns=reading.columns[:-1],
        value_columns=(*names, *reading.value_columns[:-1]),
        roles=tuple(roles),
    )
