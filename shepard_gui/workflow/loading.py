"""From a project's source to its points."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import cast
from weakref import WeakValueDictionary

from ..datasets.geography.reference import referenced
from ..datasets.preparation.other_tables import OtherTableError, is_same_file, kind_of_table, sheets_of
from ..datasets.preparation.prepared import PreparedReading
from ..datasets.preparation.preparing import read_prepared
from ..formats.atomic import PathLike
from ..formats.input_file import InputFile
from ..formats.readers.dispatch import naming, open_table
from ..formats.stamps import Stamp, stamp_of
from ..formats.tables.table import Table
from ..model.errors import DataError
from ..model.notes import message_of
from ..model.settings.preparation import Preparation
from ..model.settings.read_options import ReadOptions
from ..model.task import Task
from ..project.document import Source
from ..shipped import SAMPLES, SAMPLES_FOLDER

#: For as long as a reading of a file is in use, another filter need not parse that file again.
_OPEN: WeakValueDictionary[tuple[Stamp | None, ReadOptions], Table] = WeakValueDictionary()


def load(source: Source, task: Task, opened: Mapping[str, Table] | None = None) -> PreparedReading:
    """`opened` holds tables that stand in for the files of those names, the input's included."""
    file, source = source.file, complete(source)
    try:
        reading = task.run(lambda: _read(file, source.options, source.preparation, task, opened or {}))
    except OtherTableError as error:
        # The fault is not the input's, so the message begins with the file that has it.
        raise DataError(message_of(error.__cause__)) from None
    return cast(PreparedReading, task.run(lambda: referenced(reading, source.reference)))


def complete(source: Source) -> Source:
    """A sample with its times and its other tables."""
    if source.sample not in SAMPLES:
        return source
    sample, options, preparation = SAMPLES[source.sample], source.options, source.preparation
    join, collars, surveys = (
        name and str(SAMPLES_FOLDER / name) for name in (sample.join, sample.collars, sample.surveys)
    )
    preparation = replace(
        preparation,
        join=(join, *preparation.join) if join else preparation.join,
        collars=preparation.collars or collars,
        surveys=preparation.surveys or surveys,
    )
    return replace(
        source, options=replace(options, time=options.time or sample.time), preparation=preparation
    )


def forget_tables() -> None:
    """The next reading goes to the disk, even for a file that seems to be unchanged."""
    _OPEN.clear()


def _read(
    file: PathLike, options: ReadOptions, preparation: Preparation, task: Task, opened: Mapping[str, Table]
) -> PreparedReading:
    stamp = None if os.fspath(file) in opened else stamp_of(file)
    others = tuple(filter(None, map(stamp_of, preparation.files)))
    with naming(file):
        if options.sheet is None and any(is_same_file(file, other) for other in preparation.files):
            options = replace(options, sheet=_sheet_of_results(os.fspath(file), options, preparation, task))
        table = opened.get(os.fspath(file), _OPEN.get((stamp, options)))
        if table is None:
            table = open_table(InputFile.at(file), options, task)
        reading = read_prepared(
            replace(table, notes=list(table.notes)), options, preparation, task, opened=opened
        )
    if stamp is None:
        return reading
    _OPEN[stamp, options] = _OPEN[stamp, reading.options] = table
    return replace(reading, stamps=(stamp, *others), opened=table)


def _sheet_of_results(path: str, options: ReadOptions, preparation: Preparation, task: Task) -> str | None:
    """Of a workbook that holds the other tables too."""
    sheets = sheets_of(path, options, task)
    sheets.pop(preparation.join_sheet or "", None)
    order = ("intervals", "results", "places", "surveys")
    return min(sheets, key=lambda name: order.index(kind_of_table(sheets[name])), default=None)
