"""Faults in drill-hole tables, by hole and line."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...formats.tables.table import Table
from ...model.arrays import Array
from ...model.notes import Note
from ...text.names import counted

MOST_HOLES = 8


def report(
    code: str, template: str, table: Table, hole: int, faulty: Array, noun: str, **facts: Any
) -> list[Note]:
    """A doubt about the `faulty` rows, if there are any. The template has {count} and {places}."""
    rows = np.flatnonzero(faulty)
    if not len(rows):
        return []
    names = table.columns[hole].typed()[rows]
    holes = list(dict.fromkeys(names.tolist()))
    places = "; ".join(f"{name[:60]!r}, {table.place(rows[names == name])}" for name in holes[:MOST_HOLES])
    places += f"; and {counted(len(holes) - MOST_HOLES, 'more hole')}" * (len(holes) > MOST_HOLES)
    return [Note(code, template, doubt=True, count=counted(len(rows), noun), places=places, **facts)]
