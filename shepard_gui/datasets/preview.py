"""A first look at a file, for an import dialog."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import zip_longest

from ..formats.atomic import PathLike
from ..formats.file_sets import members_of
from ..formats.input_file import InputFile
from ..formats.readers.dispatch import naming, open_table, reader_for
from ..formats.readers.text import read_text
from ..formats.tables.parsing.splitting import detect_delimiter, split
from ..formats.tables.roles.choice import Roles
from ..formats.tables.table import Table, numbered_names
from ..formats.tables.values.interpreting import interpreted
from ..formats.tables.values.intervals import with_mid_depth
from ..formats.tables.values.selection import Selection, options_of
from ..model.errors import ShepardError
from ..model.settings.read_options import BY_FILE, DELIMITERS, ReadOptions
from ..model.task import Task

PREVIEW_ROWS = 50
LONGEST_LINE = 2000


@dataclass(frozen=True, kw_only=True)
class Preview:
    """The first rows of a file and the choices made so far, as an import dialog shows them."""

    columns: tuple[str, ...] = ()
    #: How an option names each of the columns.
    spellings: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    sheets: tuple[str, ...] = ()
    layers: tuple[str, ...] = ()
    #: The choices as far as they could be made.
    options: ReadOptions
    #: Why the file cannot be read with these options, and the option that would settle it.
    problem: str | None = None
    settled_by: str | None = None


def preview_file(path: PathLike, options: ReadOptions | None = None) -> Preview:
    """As much as can be shown of a file. It does not raise, and of a long text reads only the beginning."""
    options = options or ReadOptions()
    if options.time == BY_FILE:
        alone = preview_file(path, replace(options, time="none"))
        return replace(alone, options=replace(alone.options, time=BY_FILE))
    preview, source, roles = Preview(options=options), None, None
    try:
        path = members_of([os.fspath(path)])[0].path
        with naming(path):
            source = InputFile.at(path, glance=True)
            table = with_mid_depth(interpreted(open_table(source, options, Task()), options), options)
            preview = showing(preview, table)
            roles = Roles(table, options, None)
            Selection(roles)
    except ShepardError as error:
        preview = replace(preview, problem=str(error), settled_by=getattr(error, "option", None))
    if roles:
        guessed = options_of(roles)
        if preview.problem:
            # What was not reached stays as the user gave it.
            guessed = replace(guessed, time=options.time, z=guessed.z if "z" in roles.chosen else options.z)
        preview = replace(preview, options=guessed)
    # The problem is already told; whatever else can be shown is a bonus.
    with suppress(Exception):
        kind = reader_for(source, options).name if source else None
        if source and kind == "spreadsheet":
            from ..formats.readers.spreadsheet import sheet_names

            preview = replace(preview, sheets=sheet_names(source))
        elif source and kind in ("shapefile", "geopackage"):
            from ..formats.readers.vector import layer_names

            preview = replace(preview, layers=layer_names(source))
        elif source and kind == "table" and not roles:
            rows = _raw_rows(source, options)
            numbers = tuple(str(index + 1) for index in range(len(rows[0])))
            preview = replace(
                preview, columns=tuple(numbered_names(len(numbers))), spellings=numbers, rows=rows
            )
    return preview


def showing(preview: Preview, table: Table) -> Preview:
    """Return the preview with the columns and first rows of another table."""
    spell = Roles(table, preview.options, None).spelled
    cells = [column.typed()[:PREVIEW_ROWS] for column in table.columns]
    spellings = tuple(map(spell, range(len(cells))))
    return replace(preview, columns=table.names, spellings=spellings, rows=tuple(zip(*cells, strict=True)))


def _raw_rows(source: InputFile, options: ReadOptions) -> tuple[tuple[str, ...], ...]:
    text = read_text(source, replace(options, encoding=None))[0]
    lines = [line[:LONGEST_LINE] for line in text.split("\n", PREVIEW_ROWS)[:PREVIEW_ROWS]]
    delimiter = DELIMITERS.get(options.delimiter or "") or detect_delimiter(lines)
    return tuple(zip(*zip_longest(*(split(line, delimiter) for line in lines), fillvalue=""), strict=True))
