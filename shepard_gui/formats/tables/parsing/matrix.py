"""A grid written as a matrix, with one coordinate along its first row and the other down its first column."""

from __future__ import annotations

import re

import numpy as np

from ....model.arrays import Floats
from ....model.notes import Answer, Note, Setting
from ...limits import require_within
from ..cells import is_number, number_styles, parse_cells
from ..names import COORDINATES, kind_of
from ..table import Column, Table
from .splitting import is_comment, split

MOST_TITLE_LINES = 20


def read_matrix(text: str, head: list[str], delimiter: str, decimal: str | None) -> Table | None:
    """A table with a row for each filled cell, or None for no matrix. `head` is the text's first lines."""
    top = [[] if is_comment(line) else split(line, delimiter) for line in head[:MOST_TITLE_LINES]]
    first = next((i for i, row in enumerate(top) if len(row) > 3 and is_number(row[2])), None)
    if first is None:
        return None
    cells = [cell.strip() for cell in top[first]]
    few = [split(line, delimiter) for line in head[first + 1 : first + 30] if line.strip()]
    cells = ["", *cells] if few and len(few[0]) == len(cells) + 1 else cells
    corner, across = cells[0], _numbers(cells[1:], decimal)
    if len(few) < 3 or not _is_axis(across) or not _is_axis(_numbers([row[0] for row in few], decimal)):
        return None
    names = [part.strip() for part in re.split(r"[\\/|]", corner)]
    is_sure = not corner or all(kind_of(name) in (*COORDINATES, "depth") for name in names)
    # A DataFrame without names numbers its rows and columns; and ids may head the results of each year.
    is_dump = across[0] == 0 and across[-1] == len(across) - 1 < 6 and not corner
    is_even = len(across) > 3 and np.allclose(np.diff(across), across[1] - across[0], rtol=0.01)
    if is_dump or kind_of(corner) in ("id", "time") or not (is_sure or is_even):
        return None
    numbered = enumerate(text.split("\n")[first + 1 :], first + 2)
    rows = {n: row for n, line in numbered if len(row := split(line, delimiter)) > 1 and not is_comment(line)}
    down = _numbers([row[0] for row in rows.values()], decimal)
    if not _is_axis(down) or any(cell.strip() for row in rows.values() for cell in row[len(cells) :]):
        return None
    require_within(len(rows) * len(across), "points")
    filled = [(i, j, c) for i, row in enumerate(rows.values()) for j, c in enumerate(row[1:]) if c.strip()]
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


def _numbers(cells: list[str], decimal: str | None) -> Floats:
    return parse_cells(cells, number_styles([cells], "\t", decimal)[0][0])[0]


def _is_axis(numbers: Floats) -> bool:
    steps = np.diff(numbers)
    return bool(np.isfinite(numbers).all() and ((steps > 0).all() or (steps < 0).all()))
