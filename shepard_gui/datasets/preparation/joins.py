"""Adds another table's columns to each row that has its key."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...formats.input_file import AmbiguityError, ambiguity
from ...formats.tables.names import is_label, names_a_place
from ...formats.tables.table import Column, Table
from ...model.arrays import Array, Integers
from ...model.errors import DataError
from ...model.notes import Answer, Note, Setting
from ...text.names import counted, quoted
from .categories import Categories, column_index, folded, require_column, spelled
from .near_misses import offer, respelled

#: A column of the table, and the other table's column that it must equal.
Pair = tuple[int, int]
#: How much of two tables is searched for columns that hold the same names.
SEARCHED_ROWS, SEARCHED_COLUMNS = 5_000, 30


@dataclass(frozen=True, eq=False)
class Match:
    #: For each row, the other table's row with its key, or -1.
    rows: Integers
    #: Two of the other table's rows that have one key and disagree.
    conflict: tuple[int, int] | None
    keys: Categories
    other_keys: Categories

    def unmatched(self) -> list[str]:
        return [self.keys.labels[code] for code in np.unique(self.keys.codes[self.rows < 0]).tolist()]


def match(table: Table, other: Table, pairs: Sequence[Pair]) -> Match:
    """Find for each row of `table` the row of `other` that has its key in these pairs of columns."""
    keys, other_keys = (
        _keys(each, [pair[side] for pair in pairs]) for side, each in enumerate((table, other))
    )
    first = np.unique(other_keys.codes, return_index=True)[1]
    rows = np.append(first, -1)[keys.rows_in(other_keys)]
    earlier = first[other_keys.codes]
    repeats = np.flatnonzero((earlier != np.arange(len(other))) & (other_keys.codes != other_keys.blank))
    conflict = None
    for index, column in enumerate(other.columns if len(repeats) else ()):
        if all(index != pair[1] for pair in pairs) and (differ := _differ(column, repeats, earlier)).any():
            conflict = int(earlier[repeats[differ][0]]), int(repeats[differ][0])
            break
    return Match(rows, conflict, keys, other_keys)


def require_unique(found: Match, other: Table, name: str) -> None:
    """Raise if a key stands in the table called `name` more than once, with different cells."""
    if found.conflict:
        key = found.other_keys.labels[found.other_keys.codes[found.conflict[0]]]
        text = "{key!r} occurs more than once in {name}, with different cells ({place})"
        if 2 * len(found.other_keys) < len(other) and len(found.keys) == len(found.rows):
            text += "; if it holds the results, make it the input and join the other table"
        raise DataError(Note("repeated-key", text, key=key, name=name, place=other.place(found.conflict)))


def joined(
    table: Table, other: Table, name: str, on: Sequence[str], same: Sequence[str] = ()
) -> tuple[Table, list[int], Array]:
    """The table with the other's columns after its own; its key columns; and the rows that got no place."""
    pairs, found = _stated(table, other, name, on) or _shared(table, other, name)
    if same and len(pairs) == 1:
        table = respelled(table, pairs[0][0], found.other_keys, same)
        found = match(table, other, pairs)
    require_unique(found, other, name)
    missing, unknown = found.rows < 0, found.unmatched()
    facts = offer(unknown if len(pairs) == 1 else [], found.other_keys, same, not missing.all())
    facts["keys"] = found.other_keys.unknown(unknown)
    column = quoted(table.names[index] for index, _ in pairs)
    if missing.all():
        text = "no {column} is found in {name}: {keys}{accept}; {option} names the columns to match"
        raise ambiguity("no-key-matches", text, "join_on", column=column, name=name, **facts)
    added = [c for index, c in enumerate(other.columns) if all(index != pair[1] for pair in pairs)]
    result = with_columns(table, [each.take(found.rows) for each in added], name)
    result.notes += notes_about(other, name)
    gives_position = not (table.position or names_a_place(table.names))
    if gives_position and other.position:
        result = replace(result, crs=other.crs, position=other.position)
    gives_position &= bool(other.position or names_a_place(other.names))
    if missing.any():
        text = "{column} has no match in {name} for {rows} ({place}), {outcome}: {keys}{accept}."
        result.notes.append(
            Note(
                "unmatched-keys",
                text,
                doubt=True,
                column=column,
                name=name,
                rows=counted(np.count_nonzero(missing), "row"),
                place=table.place(np.flatnonzero(missing)),
                outcome="left out" if gives_position else "left without its columns",
                **facts,
            )
        )
    return result, [index for index, _ in pairs], missing & gives_position


def with_columns(table: Table, columns: Sequence[Column], origin: str) -> Table:
    """A name that the table already has is told apart by where it comes from."""
    taken, prefix = set(folded(table.names)), origin.rpartition(".")[0] or origin
    added = [replace(c, name=f"{prefix}.{c.name}") if folded([c.name])[0] in taken else c for c in columns]
    return replace(table, columns=[*table.columns, *added], notes=list(table.notes))


def notes_about(other: Table, name: str) -> list[str]:
    """What the reader said of another table. The settings that would answer it are the input's alone."""
    told = (note for note in other.notes if not getattr(note, "settings", ()))
    return [Note("other-table", "In {name}: {note}", name=name, note=note) for note in told]


def likely_pairs(table: Table, other: Table) -> list[Pair]:
    """Return pairs of column indices on which two tables could be joined, the best first.

    Columns are paired by the names that their cells hold, whatever the columns are called.
    """
    ours, theirs = (
        [Categories(column.texts(slice(SEARCHED_ROWS))) for column in each.columns[:SEARCHED_COLUMNS]]
        for each in (table, other)
    )
    shares = {
        (index, place): float(np.mean(own.rows_in(keys) >= 0))
        for place, keys in enumerate(theirs)
        if 2 * len(keys) > len(keys.codes) and _could_be_key(other.columns[place])
        for index, own in enumerate(ours)
        if _could_be_key(table.columns[index])
    }
    return sorted((pair for pair in shares if shares[pair] > 0.5), key=lambda pair: -shares[pair])


def spelled_pair(table: Table, other: Table, pair: Pair) -> str:
    own, theirs = spelled(table, pair[0]), spelled(other, pair[1])
    return own if own == theirs else f"{own}={theirs}"


def _stated(table: Table, other: Table, name: str, on: Sequence[str]) -> tuple[list[Pair], Match] | None:
    pairs = []
    for text in on:
        own, _, theirs = (part.strip() for part in text.partition("="))
        index = require_column(table, own, "join_on")
        pairs.append((index, require_column(other, theirs or own, "join_on", name)))
    return (pairs, match(table, other, pairs)) if pairs else None


def keys_for(table: Table, other: Table, on: Sequence[str]) -> list[str]:
    """Those of the stated keys that these two tables have, where several tables are joined."""
    sides = {text: [part.strip() for part in text.split("=", 1)] for text in on}
    return [
        text
        for text, names in sides.items()
        if None not in (column_index(table, names[0]), column_index(other, names[-1]))
    ]


def _shared(table: Table, other: Table, name: str) -> tuple[list[Pair], Match]:
    """The key among the columns that both tables name, if that leaves no choice."""
    theirs = {key: index for index, key in enumerate(folded(other.names)) if other.named}
    pairs = [(index, theirs[key]) for index, key in enumerate(folded(table.names)) if key in theirs]
    found = {pair: match(table, other, [pair]) for pair in pairs}
    # Remarks, say, may have the same name in both and nothing else in common.
    live = [pair for pair in pairs if (found[pair].rows >= 0).any()] or pairs[:1]
    unique = [pair for pair in live if not found[pair].conflict]
    if len(live) == 1 or (unique and all((found[p].rows == found[unique[0]].rows).all() for p in unique)):
        return (unique or live)[:1], found[(unique or live)[0]]
    if live and not unique:
        return live, match(table, other, live)
    choices = [spelled_pair(table, other, pair) for pair in unique or likely_pairs(table, other)][:4]
    text = "it shares several columns with {name}" if unique else "it shares no column's name with {name}"
    note = Note(
        "no-join-key",
        text + "; {option} says which to match",
        answers=[Answer(f"Match {c.replace('=', ' with ')}", (Setting("join_on", c),)) for c in choices],
        name=name,
        option=Setting("join_on", choices[0] if choices else None),
    )
    raise AmbiguityError(note, "join_on")


def _could_be_key(column: Column) -> bool:
    return not column.is_numeric or is_label(column.name) or not np.nansum(column.numbers[:SEARCHED_ROWS] % 1)


def _keys(table: Table, indices: Sequence[int]) -> Categories:
    if len(indices) == 1:
        return Categories.of(table.columns[indices[0]])
    parts = zip(*(table.columns[index].typed().tolist() for index in indices), strict=True)
    return Categories([" | ".join(row) if any(row) else "" for row in parts])


def _differ(column: Column, rows: Integers, earlier: Integers) -> Array:
    codes = Categories.of(column).codes
    return (codes[rows] != codes[earlier[rows]]) & (column.numbers[rows] != column.numbers[earlier[rows]])
