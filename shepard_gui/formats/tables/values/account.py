"""The role of every column of a table, with the reason for it."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ....model.column_role import ColumnRole
from ..cells import is_missing
from ..names import VERTICALS, is_flag, is_label, is_remark, kind_of, mentions
from ..roles.assignment import Assignment
from ..roles.bookkeeping import head, is_counter
from ..roles.suspects import suspicion

#: Of a wider table, the further columns' numbers are not examined.
MOST_EXAMINED = 200
_ROLES = {"x": "position", "y": "position", "z": "height", "value": "value", "group": "identifier"}
Verdict = tuple[str, str, bool]


def account_of(roles: Assignment, applied: Mapping[int, ColumnRole]) -> tuple[ColumnRole, ...]:
    """A role for each column in the table's order. `applied` has those of the columns that picked rows."""
    chosen = {index: role for role, index in roles.chosen.items()}

    def role_of(index: int) -> ColumnRole:
        name = roles.names[index]
        if index in chosen:
            return ColumnRole(name, _ROLES[chosen[index]], *_why_chosen(roles, chosen[index], index))
        if index in roles.time:
            return ColumnRole(name, "time", "the points' times are read from it")
        if index in applied:
            return applied[index]
        if roles.table.columns[index].auxiliary:
            return ColumnRole(name, "qualifier", "it completes the position")
        if index not in roles.numeric:
            return ColumnRole(name, *_of_text(roles, index))
        suspected = suspicion(roles, index) if index < MOST_EXAMINED else None
        return roles.bookkeeping(index) or suspected or ColumnRole(name, *_of_numbers(roles, index))

    return tuple(map(role_of, range(len(roles.names))))


def _why_chosen(roles: Assignment, role: str, index: int) -> tuple[str, bool]:
    table, name, meaning = roles.table, roles.names[index], roles.meanings[index]
    if getattr(roles.options, role):
        return f"it was chosen as {role}", True
    if name in (*(table.position or ()), table.vertical, table.usual_value):
        return f"the file marks it as {role}", True
    is_sure = table.named and not roles.is_in_doubt(role)
    if role == "value":
        if kind_of(meaning) == "value":
            return "its name says so", is_sure and roles.value_is_evident
        if roles.value_is_evident:
            return "no other column looks measured", is_sure
        return "it is the first that looks measured", False
    kinds = {"x": ("x", "east", "lon"), "y": ("y", "north", "lat")}.get(role, (*VERTICALS, "pressure"))
    if not any(mentions(meaning, kind) for kind in kinds) and not table.columns[index].unit:
        return f"it stands where {role} usually does", False
    is_stacked = role == "z" and roles.stations.vary(roles.numbers(index))
    return f"its name says {role}" + ", and it varies below each place" * is_stacked, is_sure


def _of_numbers(roles: Assignment, index: int) -> Verdict:
    numbers, name = head(roles.table.columns[index].numbers), roles.meanings[index]
    if len(numbers) > 1 and not np.ptp(numbers):
        return "unused", "it is the same in every row", True
    if kind_of(name) in VERTICALS:
        return "other measurement", "a height or a depth that is no axis here", False
    if is_counter(numbers):
        return "identifier", "it goes up in even steps", False
    return "other measurement", "numbers that could be the value", roles.table.named


def _of_text(roles: Assignment, index: int) -> Verdict:
    column = roles.table.columns[index]
    cells = column.texts(slice(None, None, 1 + len(roles.table) // 500))
    kinds = [cell for cell in set(cells) if not is_missing(cell)]
    if not kinds:
        return "unused", "it is empty", True
    if any(c.derived and c.name.startswith(f"{column.name} ") for c in roles.table.columns):
        return "position", "each cell holds a point", True
    if is_flag(column.meaning):
        return "flag", "its name says so; it left no row out", True
    if index < MOST_EXAMINED and (times := roles.clock.trial(column)):
        return "time", f"{'dates' if times.dates else 'times of day'} that are not used", True
    if is_remark(column.meaning) or is_label(column.meaning):
        return "identifier" if is_label(column.meaning) else "category", "its name says so", True
    if len(kinds) == 1 < len(cells):
        return "unused", "it is the same in every row", True
    if 2 * len(kinds) > len(cells):
        return "identifier", "text that differs from row to row", False
    return "category", "text that repeats", False
