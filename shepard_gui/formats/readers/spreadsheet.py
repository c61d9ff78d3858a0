"""Workbooks. A sheet is spelled out as text, so that its titles, units and footers are found as in a CSV."""

from __future__ import annotations

import re
import zipfile
from dataclasses import replace
from typing import IO, Any

from python_calamine import CalamineWorkbook

from ...model.errors import DataError
from ...model.notes import Answer, Note, Setting
from ...model.settings.read_options import ReadOptions
from ...model.task import Task
from ..input_file import HEAD_BYTES, MOST_ANSWERS, InputFile, ambiguity
from ..limits import LIMITS, require_within
from ..tables.names import matches, names_a_place
from ..tables.table import Table
from .text import parse_table


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    with _open(source) as workbook:
        names = workbook.sheet_names
        tables, errors = {}, []
        for name in names if options.sheet is None else [_named(options.sheet, names)]:
            try:
                text = _as_text(workbook.get_sheet_by_name(name), task)
                tables[name] = parse_table(text, replace(options, delimiter="tab"), task.silent())
            except DataError as error:
                errors.append(error)
    if not tables:
        raise errors[0] if errors else DataError("it has no sheet")
    suitable = [name for name, table in tables.items() if names_a_place(table.names)]
    # A sheet of remarks is a table too, but not one of numbers.
    numeric = [name for name, table in tables.items() if sum(c.is_numeric for c in table.columns) > 1]
    suitable = [name for name in suitable if name in numeric] or suitable or numeric or list(tables)
    table = tables[suitable[0]]
    table.choices |= {"sheet": suitable[0]}
    if options.sheet is None and len(names) > 1:
        answers = [Answer(name, (Setting("sheet", name),)) for name in suitable[:MOST_ANSWERS]]
        facts = {"name": suitable[0], "names": ", ".join(map(repr, names)), "option": Setting("sheet")}
        template, is_open = "Read the sheet {name!r} of {names}; see {option}.", len(suitable) > 1
        table.notes.append(Note("which-sheet", template, doubt=is_open, answers=answers * is_open, **facts))
    return table


def sheet_names(source: InputFile) -> tuple[str, ...]:
    """Return the names of a workbook's sheets, in their order."""
    with _open(source) as workbook:
        return tuple(workbook.sheet_names)


def _open(source: InputFile) -> CalamineWorkbook:
    if source.read(2) == b"PK":
        for name in source.archived_names():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with source.open() as file, zipfile.ZipFile(file) as archive, archive.open(name) as sheet:
                    _require_compact(sheet)
    with source.open() as file:
        return CalamineWorkbook.from_filelike(file)


def _require_compact(sheet: IO[bytes]) -> None:
    """Calamine allocates the whole rectangle around the filled cells, however far one strays."""
    head = sheet.read(HEAD_BYTES)
    declared = re.search(rb'<dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"', head)
    # Formatting alone also widens what a sheet declares.
    if declared and _area([declared.groups()]) > LIMITS["cells in a sheet"]:
        filled = re.findall(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^>/]*><[vfi]', head + sheet.read())
        require_within(_area(filled), "cells in a sheet")


def _area(cells: list[tuple[bytes, ...]]) -> int:
    letters = max((column for column, _ in cells), key=lambda column: (len(column), column), default=b"")
    width = sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))
    return width * max((int(row) for _, row in cells), default=0)


def _named(wanted: str, names: list[str]) -> str:
    if found := matches(wanted, names):
        return names[found[0]]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    text = "it has no sheet {name!r}{option:aside}, only {names}"
    raise ambiguity("no-sheet", text, "sheet", name=wanted, names=", ".join(map(repr, names)))


def _as_text(sheet: Any, task: Task) -> str:
    if sheet.start is None:
        return ""
    require_within(sheet.width, "columns")
    require_within(sheet.width * sheet.height, "cells in a sheet")
    lines = [""] * sheet.start[0]
    for row in sheet.to_python():
        task.check()
        lines.append("\t".join(map(_spelled, row)))
    return "\n".join(lines)


def _spelled(cell: Any) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A fourth decimal, so that 1.234 cannot be taken for thousands.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    text = " ".join(str(cell).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
