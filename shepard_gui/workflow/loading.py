"""From a project's source to its points."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import cast

import numpy as np

from ..datasets.file_series import read_series
from ..datasets.geography.reference import referenced
from ..datasets.preparation.other_tables import OtherTableError, is_same_file, kind_of_table, sheets_of
from ..datasets.preparation.prepared import PreparedReading
from ..datasets.preparation.preparing import PreparedTable
from ..datasets.several_files import SeveralFiles
from ..fields.time_series import usual_step
from ..formats.file_sets import holds_list, readable_in
from ..formats.input_file import InputFile
from ..formats.readers.dispatch import naming, open_table
from ..formats.stamps import stamp_of
from ..formats.tables.table import Table
from ..model.errors import DataError
from ..model.notes import Note, Setting, message_of
from ..model.points import Points
from ..model.settings.preparation import Preparation
from ..model.settings.read_options import ReadOptions
from ..model.task import Task
from ..project.sources import Source, VolumeFile
from ..shipped import SAMPLES, SAMPLES_FOLDER
from ..text.names import quoted
from .cache import Cache

FEWEST_DRAFT_POINTS = 300


@dataclass(frozen=True, eq=False)
class Loaded:
    """A source, and what it was read as."""

    source: Source
    reading: PreparedReading
    #: The time step that suits irregular reports.
    usual_step: float | None = None
    _thinned: dict[int, Points] = field(default_factory=dict)

    @classmethod
    def read(cls, source: Source, task: Task, cache: Cache) -> Loaded:
        """The source as its files are now, whatever reading of it the cache has."""
        reading = load(source, task, cache)
        return cls(source, reading, usual_step(reading.points))

    def enter_in(self, cache: Cache) -> None:
        """Make it the cache's reading of its source, and offer its table to other readings of that file."""
        cache.keep("reading", (self.source,), self)
        if self.reading.opened is not None:
            cache.keep("table", (self.reading.stamps[0], self.reading.options), self.reading.opened)

    def thinned(self, share: float) -> Points:
        """A fixed random draw of about that share of the points, or all of them if there are few."""
        points = self.reading.points
        step = 2 ** int(math.log2(max(1, min(1 / share, len(points) / FEWEST_DRAFT_POINTS))))
        if step == 1 or points.times is not None:
            return points
        if step not in self._thinned:
            chosen = np.random.default_rng(0).random(len(points)) < 1 / step
            # With the outermost, the automatic box and scale stay the same.
            chosen[points.xyz.argmin(axis=0)] = chosen[points.xyz.argmax(axis=0)] = True
            self._thinned[step] = points.take(chosen)
        return self._thinned[step]


def loaded_from(source: Source, task: Task, cache: Cache) -> Loaded:
    """The source as the cache has it, or else read now."""
    return cache.get("reading", (source,), lambda: Loaded.read(source, task, cache))


def load(
    source: Source, task: Task, cache: Cache | None = None, opened: Mapping[str, Table] | None = None
) -> PreparedReading:
    """The source's points, with the notes on how they were read.

    An unchanged file whose table is in `cache` is not parsed again. `opened` holds tables that stand in for
    files of those names, the input's too.
    """
    if isinstance(source, VolumeFile):
        return task.run(partial(_read_volume, source, task))
    source, members = complete(source), source.members
    paths = dict.fromkeys((*(member.path for member in members), *source.paths, *source.preparation.files))
    stamps = tuple(filter(None, map(stamp_of, paths)))
    files = SeveralFiles(members, source.options, source.preparation, source.reference, opened or {})
    files = task.run(files.with_inner_steps)
    try:
        are_steps = task.run(lambda: files.are_steps(task.silent()))
        if are_steps or len(members) > 1:
            reading = task.run(lambda: read_series(files, task) if are_steps else files.joined(task))
            reading = replace(reading, stamps=stamps)
        else:
            alone = source.with_paths(members[0].path)
            reading = task.run(lambda: _read(alone, task, cache or Cache(), opened or {}))
    except OtherTableError as error:
        # The fault is not the input's, so the message begins with the file that has it.
        raise DataError(message_of(error.__cause__)) from None
    reading = replace(reading, notes=(*reading.notes, *_passed_over(source)))
    # Each step of a series has been placed already.
    return (
        reading
        if are_steps
        else cast(PreparedReading, task.run(lambda: referenced(reading, source.reference)))
    )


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


def _read(source: Source, task: Task, cache: Cache, opened: Mapping[str, Table]) -> PreparedReading:
    file, options, preparation = source.file, source.options, source.preparation
    stamp = None if os.fspath(file) in opened else stamp_of(file)
    others = tuple(filter(None, map(stamp_of, preparation.files)))
    with naming(file):
        if options.sheet is None and any(is_same_file(file, other) for other in preparation.files):
            options = replace(options, sheet=_sheet_of_results(os.fspath(file), options, preparation, task))
        table = opened.get(os.fspath(file), cache.find("table", (stamp, options)))
        if table is None:
            table = open_table(InputFile.at(file), options, task)
        own = replace(table, notes=list(table.notes))
        reading = PreparedTable(own, options, preparation, task, opened).read(task)
    if stamp is None:
        return reading
    for spelling in (options, reading.options):
        cache.keep("table", (stamp, spelling), table)
    return replace(reading, stamps=(stamp, *others), opened=table)


def _passed_over(source: Source) -> list[Note]:
    """On the files in the input's folders that could have been data, and were not read."""
    folders = [path for path in source.paths if os.path.isdir(path) and not holds_list(path)]
    taken = {*(member.path for member in source.members), *source.preparation.files} if folders else ()
    others = {file for folder in folders for file in readable_in(folder)} - set(taken)
    names = quoted(sorted(map(os.path.basename, others)), 3)
    text = "Passed over {names} in the folder; a pattern such as *.csv names the files to read."
    return [Note("files-passed-over", text, names=names)] * bool(others)


def _read_volume(source: VolumeFile, task: Task) -> PreparedReading:
    from ..datasets.volume_reading import reading_of_arrays, reading_of_rows
    from ..formats.volumes import voxels_in

    stamp, reading = stamp_of(source.file), None
    options = source.options
    parts = options.components or (options.speed, options.direction)
    with naming(source.file):
        file, names = InputFile.at(source.file), parts if options.has_vectors else [options.value]
        found = (voxels_in(file, replace(options, value=name), source.layout) for name in names)
        if arrays := list(filter(None, found)):
            reading = reading_of_arrays(arrays, options, source.layout)
    if reading is None:
        reading = reading_of_rows(_read(source, task, Cache(), {}), source.options)
    placed = cast(PreparedReading, referenced(reading, source.reference))
    if placed.points.labels.source_crs:
        text = "A volume is read as it is, in its own system; {fix} interpolates its nodes in another."
        raise DataError(Note("volume-to-crs", text, fix=Setting("input")))
    return replace(placed, stamps=(stamp,) if stamp else ())


def _sheet_of_results(path: str, options: ReadOptions, preparation: Preparation, task: Task) -> str | None:
    """Of a workbook that holds the other tables too."""
    sheets = sheets_of(path, options, task)
    sheets.pop(preparation.join_sheet or "", None)
    order = ("intervals", "results", "places", "surveys")
    return min(sheets, key=lambda name: order.index(kind_of_table(sheets[name])), default=None)
