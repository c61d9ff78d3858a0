"""Results below the limit of detection: <10, ND<10, ND, or a number with a qualifier beside it."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from ...formats.tables.cells import parse_number
from ...formats.tables.names import words_of
from ...formats.tables.table import Column, Table
from ...model.arrays import Array, Floats
from ...model.notes import Answer, Note, Setting
from ...model.settings.preparation import Preparation
from ...model.units.column_names import split_unit
from ...model.units.conversion import parse_unit
from ...text.names import counted
from ...text.non_detect_cells import LIMIT, is_non_detect_mark, parse_non_detect
from .categories import Categories, require_column
from .value_units import Conversion

_QUALIFIER_NAME = re.compile(r"qual|flag|remark|rmk|detect|censor|operator|prefix|\b(q|sign|nd|bdl)\b")
_SAYS_NOT_DETECTED = re.compile(r"censor|\bno[nt] ?detect|\b(nd|bdl|below)\b")
_LIMIT_NAME = re.compile(rf"(detect|report|quanti)\w* ?(\w+ )?(lim|level)|\b({LIMIT})\b")
_YES, _NO = {"y", "yes", "true", "t", "1"}, {"n", "no", "false", "f", "0"}
SHARES = {"half": 0.5, "limit": 1.0, "zero": 0.0, "skip": math.nan}
TITLES = {"half": "Half the limit", "limit": "The limit", "zero": "Zero", "skip": "Leave them out"}


def marked_cells(column: Column) -> tuple[Array, Floats] | None:
    """Which cells say that nothing was detected, and the limits that they state. None if there are none."""
    if column.words is None:
        return None
    rows = np.flatnonzero(np.isnan(column.numbers))
    cells = Categories(column.words[rows].tolist())
    found = list(map(parse_non_detect, cells.labels))
    if not any(found):
        return None
    stated = [each or ("", "") for each in found]
    decimal = "," if any(re.search(r"^0?,|,(\d\d?|\d{4,})$", limit) for limit, _ in stated) else "."
    numbers = [parse_number(limit, decimal) * _factor(unit, column.unit) for limit, unit in stated]
    marked, limits = np.zeros(len(column.numbers), bool), np.full(len(column.numbers), np.nan)
    marked[rows] = np.array([each is not None for each in found])[cells.codes]
    limits[rows] = np.array(numbers)[cells.codes]
    return marked, limits


def _factor(unit: str, wanted: str) -> float:
    given, target = parse_unit(unit), parse_unit(wanted)
    return 10.0 ** (given.power_of_ten - target.power_of_ten) if given.measures == target.measures else 1.0


@dataclass(frozen=True, eq=False)
class NonDetects:
    rows: Array
    #: Each in its row's unit; NaN where none is stated.
    limits: Floats
    #: The columns of qualifiers and of limits, if there are any.
    qualifier: int | None = None
    limit_column: int | None = None

    def converted(self, table: Table, convert: Conversion) -> NonDetects:
        """With the limits in the final unit, and those that were missing taken from their column."""
        rows, limits = self.rows & convert.kept, convert(self.limits)
        if self.limit_column is not None:
            limits = np.where(np.isnan(limits), _listed_limits(table, self.limit_column, convert), limits)
        return replace(self, rows=rows, limits=np.where(rows, limits, np.nan))


def _listed_limits(table: Table, index: int, convert: Conversion) -> Floats:
    """They are in the result's unit, unless the next column or their name states another."""
    column, following = table.columns[index], table.columns[index + 1 : index + 2]
    numbers = np.where(column.numbers > 0, column.numbers, np.nan)
    if following and re.search(r"\b(units?|uom)\b", _spaced(following[0].name)):
        units = Categories.of(following[0])
    else:
        units = Categories([column.unit or split_unit(column.name)[1]] * len(table))
    factors = np.array([_factor(unit, convert.unit) if unit else np.nan for unit in units.labels])[
        units.codes
    ]
    return np.where(np.isnan(factors), convert(numbers), numbers * factors)


def estimates_in(column: Column) -> Floats:
    """Its numbers, with those that bear a laboratory's J: detected, and only estimated."""
    numbers, rows = column.numbers.copy(), column.unreadable()
    if column.words is not None:
        cells = Categories(column.words[rows].tolist())
        found = [re.fullmatch(r"(.*\d) ?(?:J[B+-]?|BJ)", label) for label in cells.labels]
        numbers[rows] = np.array([parse_number(each[1]) if each else math.nan for each in found])[cells.codes]
    return numbers


def may_mark_non_detects(column: Column) -> bool:
    return column.words is not None or _QUALIFIER_NAME.search(_spaced(column.name)) is not None


def find_non_detects(table: Table, value: int, preparation: Preparation) -> NonDetects | None:
    column = table.columns[value]
    rows, limits = marked_cells(column) or (np.zeros(len(table), bool), np.full(len(table), np.nan))
    qualifier = _qualifier(table, value, preparation.qualifier)
    if qualifier is not None:
        marked = _marked_by(table.columns[qualifier])
        # Beside a qualifier, laboratories write the limit as the result, or nothing, or 0.
        limits = np.where(marked & ~rows & (column.numbers > 0), column.numbers, limits)
        rows = rows | marked
    limit_column = _limit_column(table, value, preparation.detection_limit)
    return NonDetects(rows, limits, qualifier, limit_column) if rows.any() else None


def substituted(
    table: Table, numbers: Floats, found: NonDetects, preparation: Preparation
) -> tuple[Floats, list[Note]]:
    """The numbers with the rule applied. The limits must be in the numbers' unit by now."""
    rule, limits, notes = preparation.non_detects, found.limits, [_report(table, found, preparation)]
    if rule in ("half", "limit") and (unstated := found.rows & np.isnan(limits)).any():
        limit = parse_number(preparation.detection_limit or "")
        if math.isnan(limit):
            limit, note = _assumed_limit(numbers[~found.rows], limits, int(np.count_nonzero(unstated)))
            notes.append(note)
        limits = np.where(unstated, limit, limits)
    return np.where(found.rows, 0.0 if rule == "zero" else limits * SHARES[rule or "skip"], numbers), notes


def _report(table: Table, found: NonDetects, preparation: Preparation) -> Note:
    rule, count = preparation.non_detects, int(np.count_nonzero(found.rows))
    qualifier = "" if found.qualifier is None else table.names[found.qualifier]
    seen = "{count:,} of {results} {are} below the limit of detection" + ", says {qualifier!r}" * bool(
        qualifier
    )
    outcome = {
        "half": "; each counts as half its limit.",
        "limit": "; each counts as its limit.",
        "zero": "; each counts as zero.",
        "skip": ", and left out.",
        None: ". Leaving them out drops the cleanest samples; {fix} keeps them at half their limit.",
    }
    answers = [Answer(title, (Setting("non_detects", name),)) for name, title in TITLES.items()]
    if qualifier and preparation.qualifier is None:
        answers.append(Answer("These are ordinary results", (Setting("qualifier", "none"),)))
    return Note(
        "non-detects",
        seen + outcome[rule],
        doubt=rule is None,
        answers=answers * (rule is None),
        count=count,
        results=counted(len(table), "result"),
        are="is" if count == 1 else "are",
        qualifier=qualifier,
        fix=Setting("non_detects", "half"),
    )


def _assumed_limit(detected: Floats, limits: Floats, count: int) -> tuple[float, Note]:
    is_stated = bool((limits > 0).any())
    pool = limits[limits > 0] if is_stated else detected[detected > 0]
    limit = float(pool.min()) if len(pool) else math.nan
    taken = "they were left out" if math.isnan(limit) else "the lowest {kind}, {limit:.6g}, was taken for it"
    return limit, Note(
        "no-detection-limit",
        "No limit is stated for {count}, so " + taken + "; {fix} states one.",
        doubt=True,
        count=counted(count, "non-detect"),
        kind="limit of the others" if is_stated else "detected result",
        limit=limit,
        fix=Setting("detection_limit"),
    )


def _marked_by(column: Column) -> Array:
    cells, name = Categories.of(column), _spaced(column.name)
    truths = _YES if _SAYS_NOT_DETECTED.search(name) else _NO if "detect" in name else set()
    if not set(cells.keys) <= {*_YES, *_NO, ""}:
        truths = set()
    marks = [key in truths or is_non_detect_mark(key) for key in cells.keys]
    return np.array(marks, bool)[cells.codes]


def _qualifier(table: Table, value: int, stated: str | None) -> int | None:
    if stated is not None:
        return None if stated.lower() == "none" else require_column(table, stated, "qualifier")

    def is_candidate(column: Column) -> bool:
        name = _spaced(column.name)
        if _QUALIFIER_NAME.search(name):
            return not _LIMIT_NAME.search(name)
        return not column.is_numeric and set(column.texts(slice(200))) <= {"", "<", "=", ">", "<=", "≤"}

    found = _belonging_to(table, value, [i for i, c in enumerate(table.columns) if is_candidate(c)])
    return next((index for index in found if _marked_by(table.columns[index]).any()), None)


def _limit_column(table: Table, value: int, stated: str | None) -> int | None:
    if stated is not None:
        is_number = math.isfinite(parse_number(stated))
        return None if is_number else require_column(table, stated, "detection_limit")
    named = [i for i, c in enumerate(table.columns) if _LIMIT_NAME.search(_spaced(c.name)) and c.is_numeric]
    return next(iter(_belonging_to(table, value, named)), None)


def _belonging_to(table: Table, value: int, candidates: list[int]) -> list[int]:
    """In a wide table each result may have a qualifier or a limit of its own, named after it or beside it."""
    candidates = [index for index in candidates if index != value]
    if not candidates:
        return []
    results = {
        index: words[0]
        for index, words in enumerate(map(words_of, table.names))
        if words and index not in candidates and (index == value or _is_result(table.columns[index]))
    }
    owners = {
        index: {result for result, word in results.items() if word in words_of(table.names[index])}
        for index in candidates
    }
    if own := [index for index in candidates if value in owners[index]]:
        return sorted(own, key=lambda index: abs(index - value - 0.25))
    free = [index for index in candidates if not owners[index]]
    names = [re.sub(r"[\s\d]+$", "", _spaced(table.names[index])) for index in free]
    if len(set(names)) == len(names):
        return free
    # The same name comes with every result: after each, unless the last result ends the row.
    side = 1 if max(free) > max(results, default=0) or min(free) - 1 == value else -1
    return [index for index in free if index == value + side]


def _is_result(column: Column) -> bool:
    name = _spaced(column.name)
    return column.is_numeric and not (_LIMIT_NAME.search(name) or _QUALIFIER_NAME.search(name))


def _spaced(name: str) -> str:
    return " ".join(words_of(name))
