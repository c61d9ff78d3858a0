"""A grid written as a matrix, with one coordinate along its first row and the other down its first column."""

from __future__ import annotations

import re

import numpy as np

from ....model.arrays import Floats
from ....model.notes import Answer, Note, Setting
from ...limits import require_within
from ..cells import is_number, number_styles, parse_cells
from ..names import COORDINATES, kind_of, names_a_place
from ..table import Column, Table
from .splitting import is_comment, split

MOST_TITLE_LINES = 20


def read_matrix(text: str, head: list[str], delimiter: str, decimal: str | None) -> Table | None:
    """A table with a row for each filled cell, or None for no matrix. `head` is the text's first lines."""
    top = [[] if is_comment(line) else split(line, delimiter) for line in head[:MOST_TITLE_LINES]]
    first = next((i for i, row in enumerate(top) if len(row) > 3 and is_number(row[2])), None)
    # Under a header, these are a row of data.
    if first is None or (first and delimiter != " " and len(_trimmed(top[first - 1])) == len(top[first])):
        return None
    if first and names_a_place(top[first - 1]):
        return None
    cells, few = _trimmed(top[first]), list(_rows(head[: first + 30], first + 1, delimiter).values())
    cells = ["", *cells] if few and len(few[0]) == len(cells) + 1 else cells
    corner, across = cells[0], _numbers(cells[1:], decimal)
    if len(few) < 3 or len(across) < 3 or not _is_axis(across):
        return None
    if not _is_axis(_numbers([row[0] for row in few], decimal)):
        return None
    names = [part.strip() for part in re.split(r"[\\/|]", corner)]
    is_sure = not corner or all(kind_of(name) in (*COORDINATES, "depth") for name in names)
    # A DataFrame without names numbers its rows and columns; and ids may head the results of each year.
    is_dump = across[0] == 0 and across[-1] == len(across) - 1 < 6 and not corner
    is_even = len(across) > 3 and np.allclose(np.diff(across), across[1] - across[0], rtol=0.01)
    if is_dump or kind_of(corner) in ("id", "time") or not (is_sure or is_even):
        return None
    rows = _rows(text.split("\n"), first + 1, delimiter)
    down = _numbers([row[0] for row in rows.values()], decimal)
    if not _is_axis(down) or max(map(len, rows.values())) > len(cells):
        return None
    require_within(len(rows) * len(across), "points")
    filled = [(i, j, c) for i, row in enumerate(rows.values()) for j, c in enumerate(row[1:]) if c]
    if not filled or (delimiter == " " and len(filled) != len(rows) * len(across)):
        return None
    row_of, column_of, values = (list(part) for part in zip(*filled, strict=True))
    [(mark, doubt, assumption)] = number_styles([values[:: 1 + len(values) // 500]], delimiter, decimal)
    if len(names) != 2 or not is_sure:
        names = {"lat": [corner, "lon"], "x": ["x", "y"]}.get(kind_of(corner) or "", ["y", "x"])
    columns = [
        Column(names[1], across[column_of]),
        Column(names[0], down[row_of]),
        Column("value", *parse_cells(values, mark), doubt, assumption, decimal=mark),
    ]
    fix = Setting("header_line", first + 1)
    answers = [Answer("It is a matrix", ()), Answer("It has columns", (fix,))] * (not is_sure)
    template = "It was read as a matrix, with {x} across and {y} down; {fix} reads it as columns."
    note = Note("matrix", template, doubt=not is_sure, answers=answers, x=names[1], y=names[0], fix=fix)
    return Table(columns, np.array(list(rows))[row_of], notes=[note])


def _rows(lines: list[str], start: int, delimiter: str) -> dict[int, list[str]]:
    """The cells of each line from `start` on by its number, without the prose or totals at the end."""
    numbered = ((n, line) for n, line in enumerate(lines[start:], start + 1) if not is_comment(line))
    rows = {n: row for n, line in numbered if (row := _trimmed(split(line, delimiter)))}
    while rows and not is_number(rows[next(reversed(rows))][0]):
        rows.popitem()
    return rows


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _numbers(cells: list[str], decimal: str | None) -> Floats:
    return parse_cells(cells, number_styles([cells], "\t", decimal)[0][0])[0]


def _is_axis(numbers: Floats) -> bool:
    steps = np.diff(numbers)
    return bool(np.isfinite(numbers).all() and ((steps > 0).all() or (steps < 0).all()))
