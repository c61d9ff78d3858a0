"""Rows that the user left out. They are known by their cells, so other rows may come and go."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from ...formats.tables.table import Table
from ...model.arrays import Array
from ...model.settings.conditions import Condition, parse_conditions
from ...model.settings.read_options import ReadOptions
from .categories import column_index, spelled
from .filters import Cells


def excluded(table: Table, exclusions: Iterable[str], options: ReadOptions) -> tuple[Array, set[str]]:
    """Which rows are left out, and the exclusions that found a row."""
    cells = cache(lambda index: Cells(table.columns[index], options))
    left_out, used, everything = np.zeros(len(table), bool), set(), np.arange(len(table))
    for text in exclusions:
        rows: Array | slice = slice(None)
        for condition in parse_conditions(text):
            index = column_index(table, condition.column)
            rows = everything[:0] if index is None else everything[rows][cells(index).meet(condition, rows)]
        left_out[rows] = True
        used |= {text} if len(everything[rows]) else set()
    return left_out, used


def identities(table: Table, rows: Sequence[int], columns: Sequence[int], options: ReadOptions) -> list[str]:
    """An exclusion of each row: its cells in these columns, and in others if they set it apart."""
    cells, exclusions = [Cells(column, options) for column in table.columns], []
    everything = np.arange(len(table))
    for row in rows:
        alike, conditions = everything, []
        for index in dict.fromkeys([*columns, *range(len(cells))]):
            if index not in columns and len(alike) == 1:
                break
            column, number = table.columns[index], float(table.columns[index].numbers[row])
            is_number = cells[index].is_measured and math.isfinite(number)
            text = repr(number).removesuffix(".0") if is_number else column.typed()[row]
            condition = Condition(spelled(table, index), "=", (text,))
            same = cells[index].meet(condition, alike)
            if index in columns or not same.all():
                alike = alike[same]
                conditions.append(condition)
        exclusions.append(" & ".join(map(str, conditions)))
    return exclusions
