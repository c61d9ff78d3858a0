"""Columns that say which rows count: flags of quality, and the layers for which the same places repeat."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from ....model.arrays import Array
from ....model.column_role import ColumnRole
from ....model.notes import Answer, Note, Setting
from ....model.settings.conditions import one_of
from ....text.non_detect_cells import is_non_detect_mark
from ..cells import is_missing
from ..names import VERTICALS, folded, is_flag, is_layer, kind_of, mentions
from ..roles.assignment import Assignment
from ..roles.bookkeeping import is_whole
from ..roles.places import count_repeats
from ..table import Column, Table

MOST_KINDS = 60
_BAD = re.compile(
    r"bad|reject|fail|invalid|outlier|errone|error|wrong|discard|unusable|do not use|not ok|nok\b|"
    r"schlecht|ungultig|verworfen|fehler|mauvais|rejet|mal[oa]\b|rechaz|errat|scart|afgekeurd|fout|odrzuc|bledn|"
    r"exclud|omit|ignore|[ui][nm]plausib"
)
_GOOD = re.compile(
    r"(probably )?good|ok|correct|pass|valid|accept|approv|gut\b|gultig|bon|buen|buon|goed|dobr|j\b|"
    r"plausib"
)
_SAYS_VALID = re.compile(
    r"validpoint|\b(valid(e|o|ite|ity|ez)?|ok|good|pass(ed)?|accepted|usable|use|keep|included?|"
    r"gue?ltig|geldig)\b"
)
_YES = {"1", "true", "t", "yes", "y", "ja", "oui", "si", "sim"}
_NO = {"0", "false", "f", "no", "n", "nein", "nee", "non", "nao"}
#: Codes are never applied unasked, but these mostly mean bad: in Argo, WOCE and QARTOD, and in laboratories.
_BAD_CODES = ("4", "9", "R")
_REPLICATE = re.compile(r"\b(rep\w*|dup\w*|sample|run|trial)\b")


@dataclass(frozen=True, eq=False)
class Qualifier:
    """What one column says of the rows."""

    column: int
    role: ColumnRole
    left_out: Array
    note: Note


def flags_of(table: Table, rows: Array, used: Collection[int]) -> list[Qualifier]:
    """The flags of the `used` columns that mark some of the `rows`, a mask, as bad or in an unknown way."""
    # These formats have flags of their own, which their readers apply.
    if table.reader in ("netcdf", "las", "ply", "numpy"):
        return []
    flags = [i for i, column in enumerate(table.columns) if i not in used and _could_be_flag(column)]
    owners = {index: _owner(table, index, flags) for index in flags}
    # One flag for the whole row, or one after each measurement.
    is_alone = list(owners.values()).count(None) == 1
    own = [i for i, of in owners.items() if of in used or (of is None and (is_alone or i - 1 in used))]
    return [flag for i in own if table.names[i] not in table.filtered_by and (flag := _flag(table, i, rows))]


def layers_of(roles: Assignment, rows: Array) -> Qualifier | None:
    """The column for each of whose cells the places among `rows` come again, if there is one."""
    table, chosen = roles.table, roles.chosen
    floors = [i for i, name in enumerate(roles.meanings) if is_layer(name, storey=True) and "z" not in chosen]
    if not roles.stations.repeat and not floors:
        return None
    position = [roles.numbers(chosen[role])[rows] for role in "xyz" if role in chosen]
    place = list(position)
    if time := roles.time or roles.clock.evident(set(chosen.values())):
        place.append(roles.clock.keys(time)[rows])
    repeats = count_repeats(*place)
    others = [i for i in range(len(table.columns)) if i not in (*chosen.values(), *time)]
    others = others if 4 * repeats > len(place[0]) else [i for i in floors if i in others]
    for index in sorted(others, key=lambda i: not is_layer(roles.meanings[i]))[:MOST_KINDS]:
        column, name = table.columns[index], roles.meanings[index]
        if is_flag(name) or _REPLICATE.search(folded(name)) or mentions(name, "time"):
            continue
        if column.is_numeric and not (is_layer(name) or is_whole(column.numbers, -9, 30)):
            continue
        kinds, codes = _coded(column, rows)
        is_key = 10 * count_repeats(*place, codes.astype(float)) <= repeats or index in floors
        if is_key and 1 < len(kinds) <= min(MOST_KINDS, len(codes) / 3):
            # A layer covers several positions. Wells of one nest share theirs, but each has only that one.
            if len(codes) - count_repeats(*position, codes.astype(float)) < 2 * len(kinds):
                continue
            # Bare numbers and letters may as well count replicates.
            is_named = is_layer(name) or (not column.is_numeric and max(map(len, kinds)) > 1)
            is_asked = column.name not in table.filtered_by
            return _layers(roles, index, kinds, _spread(codes > 0, rows) & is_named) if is_asked else None
    return None


def classes_down_holes(roles: Assignment) -> Note | None:
    """A doubt where z is the value only because what was logged along it is text, as rock types are."""
    value, stations = roles.chosen["value"], roles.stations
    if "z" in roles.chosen or roles.options.value or kind_of(roles.meanings[value]) not in VERTICALS:
        return None
    if roles.times or not stations.vary(heights := roles.numbers(value)) or stations.one_way(heights) < 0.9:
        return None
    for column in roles.table.columns:
        if column.is_numeric or column.name in roles.table.filtered_by or mentions(column.meaning, "time"):
            continue
        kinds, codes = _coded(column, np.ones(len(roles.table), bool))
        if len(kinds) <= MOST_KINDS and stations.vary(codes.astype(float)):
            text = (
                "{name!r} runs down each place, but is the value of a map, since {other!r} holds text."
                " For a volume of its classes, give them numbers in the file."
            )
            return Note("classes-as-text", text, doubt=True, name=roles.names[value], other=column.name)
    return None


def _layers(roles: Assignment, index: int, kinds: list[str], left_out: Array) -> Qualifier:
    name, spelled = roles.names[index], roles.spelled(index)
    answers = [_only(kind, spelled, [kind]) for kind in kinds]
    answers.insert(len(kinds) if left_out.any() else 0, _only("All as one", spelled, kinds))
    outcome = "Only {first!r} was read" if left_out.any() else "They were read as one"
    text = "The places come again for each {name!r}: {kinds}. " + outcome + "; {fix} reads another."
    facts = {"name": name, "kinds": _listed(kinds), "first": kinds[0], "fix": answers[1].settings[0]}
    role = ColumnRole(name, "qualifier", "the places come again for each of its cells", is_layer(name))
    return Qualifier(index, role, left_out, Note("layers", text, doubt=True, answers=answers, **facts))


def _flag(table: Table, index: int, rows: Array) -> Qualifier | None:
    name = table.names[index]
    kinds, codes = _coded(table.columns[index], rows)
    if not 1 < len(kinds) <= MOST_KINDS:
        return None
    bad, is_sure = _bad_kinds(name, kinds)
    spelled = name if table.names.count(name) == 1 else str(index + 1)
    everything = _only("Keep them all", spelled, kinds)
    left_out = _spread(np.isin(codes, [kinds.index(kind) for kind in bad]), rows)
    if bad and len(bad) < len(kinds):
        rest = _only("Leave them out", spelled, [kind for kind in kinds if kind not in bad])
        text = "Skipped {where}, where {name!r} is {kinds}; {fix} keeps them."
        facts = {"where": table.place(np.flatnonzero(left_out)), "fix": Setting("keep_flagged", True)}
        facts |= {"name": name, "kinds": _listed(bad), "answers": [rest, everything] * (not is_sure)}
        role = ColumnRole(name, "flag", "the rows that it marks as bad are left out", is_sure)
        return Qualifier(index, role, left_out, Note("flagged", text, doubt=not is_sure, **facts))
    # The non-detects have their own rule.
    if "detect" in folded(name) and {*map(folded, kinds)} <= {*_YES, *_NO, ""}:
        return None
    # A rating by that name may be a flag too, if it is a few codes or some rows are good.
    is_coded = len(kinds) <= 6 and (max(map(len, kinds)) == 1 or any(_GOOD.match(folded(k)) for k in kinds))
    if not (is_flag(name, strictly=True) or is_coded) or all(map(_is_understood, kinds)):
        return None
    answers = [everything, *(_only(f"Only {kind or 'blank'}", spelled, [kind]) for kind in kinds)]
    if len(kinds) > len(usual := [kind for kind in kinds if kind not in _BAD_CODES]) > 1:
        answers.insert(1, _only(f"Leave out {', '.join(sorted({*kinds} - {*usual}))}", spelled, usual))
    commonest = _only("", spelled, [kinds[np.bincount(codes).argmax()]])
    text = "{name!r} marks the rows as {kinds}, and all were read; {fix} keeps one kind."
    facts = {
        "name": name,
        "kinds": _listed(kinds),
        "fix": commonest.settings[0],
    }
    role = ColumnRole(name, "flag", "its marks are unknown, so no row is left out")
    note = Note("unapplied-flag", text, doubt=True, answers=answers, **facts)
    return Qualifier(index, role, np.zeros_like(rows), note)


def _bad_kinds(name: str, kinds: list[str]) -> tuple[list[str], bool]:
    """The cells that mark a row as bad, and whether that is beyond doubt."""
    words, cells = folded(name), {kind: folded(kind) for kind in kinds}
    if set(cells.values()) <= {*_YES, *_NO, ""}:
        marks = _YES if _BAD.search(words) else _NO if _SAYS_VALID.search(words) else set()
        return [kind for kind in kinds if cells[kind] in marks], True
    return [kind for kind in kinds if _BAD.match(cells[kind])], is_flag(name, strictly=True)


def _is_understood(cell: str) -> bool:
    is_sign = cell in ("=", ">", ">=") or is_non_detect_mark(cell)
    return is_missing(cell) or is_sign or _GOOD.match(folded(cell)) is not None


def _could_be_flag(column: Column) -> bool:
    """By its name, or in any language by cells like good and bad."""
    if column.is_numeric:
        return is_flag(column.meaning) and is_whole(column.numbers)
    cells = {folded(cell) for cell in set(column.texts(slice(200)))} - {""}
    return is_flag(column.meaning) or bool(cells and all(_GOOD.match(c) or _BAD.match(c) for c in cells))


def _owner(table: Table, flag: int, flags: Sequence[int]) -> int | None:
    """The column that a flag is named after, as salinity_qc and sal_flag are."""
    own = folded(table.names[flag]).split()

    def likeness(index: int) -> tuple[int, int]:
        words = folded(table.names[index]).split()
        shared = sum(any(w == o or (len(o) > 2 and w.startswith(o)) for o in own) for w in words)
        return shared, shared - len(words)

    columns = table.columns
    others = [i for i, c in enumerate(columns) if i not in flags and c.is_numeric and kind_of(c.name) != "id"]
    others += [i for i in (flag - 1,) if i >= 0 and i not in flags and columns[i].is_numeric]
    best = max(others, key=likeness, default=None)
    return best if best is not None and likeness(best)[0] else None


def _coded(column: Column, rows: Array) -> tuple[list[str], Array]:
    """The different cells of these rows in the order that they come, and each row's index among them."""
    cells = column.take(rows)
    if column.words is None and column.moments is None:
        _, first, codes = np.unique(cells.numbers, return_index=True, return_inverse=True)
        return cells.take(np.sort(first)).texts(), np.argsort(np.argsort(first))[codes]
    texts, kinds = cells.texts(), dict[str, int]()
    codes = np.fromiter((kinds.setdefault(text, len(kinds)) for text in texts), np.int64, len(texts))
    # Neither case nor the kind of space makes another kind, for a filter either.
    keys = [" ".join(kind.casefold().split()) for kind in kinds]
    first, same = np.unique(keys, return_index=True, return_inverse=True)[1:]
    return np.array(list(kinds), object)[np.sort(first)].tolist(), np.argsort(np.argsort(first))[same][codes]


def _spread(marks: Array, rows: Array) -> Array:
    """Marks for the rows of a mask, as a mask of all rows."""
    whole = np.zeros_like(rows)
    whole[rows] = marks
    return whole


def _only(label: str, column: str, kinds: list[str]) -> Answer:
    return Answer(label or "Blank", (Setting("where", str(one_of(column, kinds))),))


def _listed(kinds: Sequence[str], most: int = 6) -> str:
    return ", ".join(repr(kind[:40]) for kind in kinds[:most]) + ", …" * (len(kinds) > most)
