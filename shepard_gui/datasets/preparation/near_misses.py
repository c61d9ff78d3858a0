"""Names that two tables spell differently: offered to the user, and matched only once they are accepted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...formats.tables.table import Table
from ...model.notes import Answer, Note, Setting
from ...text.names import counted, first_of
from .categories import Categories

RESPELLED = "respelled"
#: Looking for a merely similar name takes a pass over all the others.
MOST_SEARCHED = 8


def respelled(table: Table, index: int, known: Categories, same: Sequence[str]) -> Table:
    """With OTHER for NAME in the column at `index`, for each NAME=OTHER whose OTHER is `known`."""
    if not same:
        return table
    column, pairs = table.columns[index], [[part.strip() for part in text.split("=", 1)] for text in same]
    names = Categories.of(column)
    own, theirs = zip(*pairs, strict=True)
    found = np.where(known.find(theirs) < 0, -1, names.find(own)).tolist()
    used = {code: pair for code, pair in zip(found, pairs, strict=True) if code >= 0}
    if not used:
        return table
    rows, typed = np.isin(names.codes, list(used)), column.typed().astype(object)
    words = np.full(len(table), "", object) if column.words is None else column.words.astype(object)
    typed[rows] = words[rows] = [used[code][1] for code in names.codes[rows].tolist()]
    columns = list(table.columns)
    columns[index] = replace(column, words=words, source=lambda: typed)
    taken = first_of((f"{name[:60]!r} as {other[:60]!r}" for name, other in used.values()), MOST_SEARCHED)
    note = Note(RESPELLED, "Took {taken}, in {rows}.", taken=taken, rows=counted(int(rows.sum()), "row"))
    return replace(table, columns=columns, notes=[*table.notes, note])


def offer(unknown: Sequence[str], known: Categories, same: Sequence[str], may_stay: bool) -> dict[str, Any]:
    """A note's `answers`, and its fact `accept`, which ends a sentence about the `unknown` names.

    Those that differ only in spaces, punctuation or leading zeros are accepted together, and a merely
    similar one alone. If they `may_stay` apart, that is the first answer, which is the one assumed.
    """
    unknown = [name for name in unknown if "=" not in name]
    pairs = [(name, other) for name in unknown if (other := known.respelling(name)) not in (None, name)]
    if not pairs:
        similar = ((name, known.near_miss(name)) for name in unknown[:MOST_SEARCHED])
        pairs = [(name, other) for name, other in similar if other not in (None, name)][:1]
    if not pairs:
        return {"accept": ""}
    texts = [f"{name}={other}" for name, other in pairs]
    label = "Take {} as {}".format(*pairs[0]) if len(pairs) == 1 else f"Accept {len(pairs):,} near misses"
    answers = [Answer("Keep apart", (Setting("same_name", tuple(same)),))] * may_stay
    answers.append(Answer(label, (Setting("same_name", (*same, *texts)),)))
    return {"answers": answers, "accept": Note("accept", "{fix:aside}", fix=Setting("same_name", texts[0]))}
