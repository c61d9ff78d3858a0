"""Which column is the value: the first that looks like a measurement."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ....model.errors import DataError
from ....model.notes import Setting
from ...input_file import MOST_ANSWERS, ambiguity
from ..cells import is_missing
from ..names import (
    COORDINATES,
    VERTICALS,
    is_depth_to_something,
    is_label,
    is_remark,
    is_unmeasured,
    kind_of,
    mentions,
    words_of,
)
from ..parsing.blocks import is_filled
from ..parsing.sentinels import clean_numbers
from .assignment import NONE, Assignment
from .bookkeeping import (
    head,
    interval_columns,
    is_copy,
    is_counter,
    is_row_number,
    is_serial,
    is_small_code,
    is_whole,
)
from .suspects import is_named_as_measured, is_weak, suspicion

_ANCILLARY = {
    *("red", "green", "blue", "alpha", "nx", "ny", "nz", "weight", "error", "err", "sd", "std", "stdev"),
    *("uncertainty", "accuracy", "hdop", "pdop", "vdop", "satellites", "sats", "battery", "batt", "heading"),
    *("number", "nbr", "limit", "quality", "duration", "observation"),
}
#: A name made of these alone, as ResultMeasureValue is, heads the results.
_RESULTS = {"value", "result", "measure", "measured", "measurement", "sample", "reported", "numeric"}
_RGB = ("R", "G", "B")
_OPTION = Setting("value")
#: How many columns are weighed against a value that is in doubt.
MOST_COMPARED = 50


def choose_value(roles: Assignment) -> None:
    names, table = roles.names, roles.table
    candidates = roles.measured()
    numberless = [
        i for i, name in enumerate(names) if kind_of(name) == "value" and not table.columns[i].is_numeric
    ]
    if numberless and all(kind_of(roles.meanings[index]) in VERTICALS for index in candidates):
        raise ambiguity(
            "empty-value",
            "{name!r} holds no numbers; name another {option}",
            "value",
            name=names[numberless[0]],
        )
    candidates = candidates or [i for i in roles.free() if not is_serial(table.columns[i].numbers)]
    if not candidates:
        others = [index for index in range(len(names)) if index not in roles.chosen.values()]
        if others:
            text = "no values are evident in {names}; name them with {option}"
            raise ambiguity("no-value", text, "value", names=roles.listed(others))
        raise DataError("it has coordinates but no column of values")
    own = [i for i in candidates if not table.columns[i].averaged] or candidates
    if roles.asks_numbers:
        own = [i for i in own if not is_unmeasured(roles.meanings[i])] or own
    usual = [i for i in roles.free() if names[i] == table.usual_value]
    usual = usual or [i for i in own if kind_of(roles.meanings[i]) == "value"]
    best = roles.chosen["value"] = usual[0] if len(usual) == 1 else best_value(roles, own)
    if others := [index for index in candidates if index != best]:
        text = "The value is {name!r}; {option} can choose {others}."
        roles.note("other-values", text, name=names[best], option=_OPTION, others=roles.listed(others))
        roles.value_is_evident = len(usual) == 1 and (len(names[best]) > 1 or table.usual_value is not None)
    if best not in usual:
        _check(roles, best, others)
        if not roles.is_in_doubt("value"):
            _doubt_suspects(roles, best, others)


def best_value(roles: Assignment, candidates: list[int]) -> int:
    bounds = interval_columns(roles.table) or ()
    results = [i for i in candidates if set(words := words_of(roles.names[i])) <= _RESULTS and len(words) > 1]
    colours = {i for i in candidates if roles.names[i] in _RGB}
    candidates = sorted(candidates, key=lambda index: len(colours) == 3 and index in colours)
    ranked: list[tuple[tuple[bool, ...], int, int]] = []
    for index in (*results, *candidates) if len(candidates) > 1 else ():
        ranked.append((_objections(roles, index, index in bounds), len(ranked), index))
        if not any(ranked[-1][0]):
            break
    best = min(ranked)[-1] if ranked else candidates[0]
    if is_weak(suspicion(roles, best)):
        # Whole numbers may well be measured, so they yield only to a column that shows itself to be.
        shown = (i for i in candidates[:MOST_COMPARED] if _is_plainly_measured(roles, i, i in bounds))
        return next(shown, best)
    return best


def _is_plainly_measured(roles: Assignment, index: int, bounds_interval: bool) -> bool:
    if any(_objections(roles, index, bounds_interval)) or suspicion(roles, index):
        return False
    has_decimals = not is_whole(roles.numbers(index))
    return has_decimals or is_named_as_measured(roles, index) or bool(roles.is_coherent(index))


def _doubt_suspects(roles: Assignment, best: int, others: list[int]) -> None:
    """Name both columns where only the numbers decided between two that could be the value."""
    found = {index: suspicion(roles, index) for index in (best, *others[:MOST_COMPARED])}
    z = roles.chosen.get("z")
    if suspected := found[best]:
        alternatives = [index for index in others if index in found and not found[index]]
        # A depth with one point at each place may be what was measured.
        if z is not None and not roles.options.z and kind_of(roles.meanings[z]) == "depth":
            alternatives += [z] * (not roles.stations.repeat)
        text = (
            "{name!r} is the value and not {other!r}, though it may be no measurement ({why}); see {option}."
        )
    else:
        # A counter, a constant or a colour is no plausible value, whatever its numbers do on the map.
        guessed = (index for index, each in found.items() if index < best and each and not each.sure)
        alternatives = [
            i for i in guessed if not any(_objections(roles, i, False, False)) and roles.names[i] not in _RGB
        ]
        suspected = found[alternatives[0]] if alternatives else None
        text = "{name!r} is the value, as {other!r} does not look measured ({why}); see {option}."
    if alternatives and suspected:
        flat = {"z": NONE} if alternatives[0] == z else {}
        answers = [
            roles.answer(roles.names[best], value=best),
            roles.answer(roles.names[alternatives[0]], value=alternatives[0], **flat),
        ]
        facts: dict[str, Any] = {
            "name": roles.names[best],
            "other": roles.names[alternatives[0]],
            "why": suspected.reason,
        }
        roles.note("value-or-other", text, *answers, option=_OPTION, **facts)


def empty_columns(roles: Assignment) -> list[int]:
    """Those that have the name of something measured, and no numbers."""
    return [
        index
        for index, column in enumerate(roles.table.columns)
        if roles.table.named
        and not re.fullmatch(r"column \d+|Unnamed: \d+", column.name)
        and not (column.is_numeric or is_label(column.meaning) or is_remark(column.name))
        and kind_of(column.meaning) in (None, "value")
        and (not is_filled(column).any() or all(map(is_missing, set(column.texts()))))
    ]


def _objections(
    roles: Assignment, index: int, bounds_interval: bool, suspects: bool = True
) -> tuple[bool, ...]:
    """What speaks against a column, the gravest first."""
    column = roles.table.columns[index]
    numbers = clean_numbers(column, roles.options.nodata)[0]
    filled = int(np.count_nonzero(np.isfinite(numbers)))
    is_placed = "x" in roles.chosen and "y" in roles.chosen
    is_level = kind_of(column.meaning) in VERTICALS or (
        is_placed
        and any(mentions(column.meaning, kind) for kind in (*VERTICALS, "pressure"))
        and "z" in roles.chosen
        and roles.stations.one_way(numbers) == 1
        and not is_depth_to_something(column.name)
    )
    return (
        not filled or np.nanmin(numbers) == np.nanmax(numbers),
        _copied(roles, index) is not None or is_counter(numbers) or bounds_interval,
        suspects and bool(suspected := suspicion(roles, index)) and not is_weak(suspected),
        is_level,
        not _ANCILLARY.isdisjoint(words_of(column.name))
        or (mentions(column.meaning, "time") and is_whole(numbers)),
        is_small_code(numbers),
        is_placed and roles.stations.are_constant(numbers),
        2 * filled < len(numbers),
    )


def _copied(roles: Assignment, index: int) -> int | None:
    coordinates = (roles.chosen[role] for role in "xyz" if role in roles.chosen)
    return next((i for i in coordinates if is_copy(roles.numbers(index), roles.numbers(i))), None)


def _check(roles: Assignment, best: int, others: list[int]) -> None:
    """Doubt a value that is only the best of a bad lot."""
    name, numbers = roles.names[best], roles.table.columns[best].numbers
    answers = [roles.answer(roles.names[i], value=i) for i in (best, *others[: MOST_ANSWERS - 2])]
    if "z" in roles.chosen and roles.options.z is None:
        z = roles.chosen["z"]
        answers.append(roles.answer(f"{roles.names[z]}, in 2D", z=NONE, value=z))
    facts: dict[str, Any] = {"name": name, "option": _OPTION}
    if roles.is_bookkeeping(best):
        text = "{name!r} is the value, as no other column is left for it; see {option}."
        roles.note("value-is-left-over", text, *answers, **facts)
    elif (copied := _copied(roles, best)) is not None:
        text = "The value, {name!r}, repeats the coordinate {other!r}; see {option}."
        roles.note("value-is-coordinate", text, *answers, other=roles.names[copied], **facts)
    elif len(head(numbers)) >= 8 and (
        is_row_number(numbers) or (is_counter(numbers) and is_whole(numbers, 1000))
    ):
        roles.note(
            "value-counts", "The value, {name!r}, only counts the rows; see {option}.", *answers, **facts
        )
    elif kind_of(roles.meanings[best]) in VERTICALS and (passed := _passed_over(roles)) is not None:
        if roles.table.columns[passed].is_numeric:
            answers.append(roles.answer(roles.names[passed], value=passed))
        text = "{name!r} is the value, as {other!r} does not look like one; see {option}."
        roles.note("value-is-vertical", text, *answers, other=roles.names[passed], **facts)


def _passed_over(roles: Assignment) -> int | None:
    """A column after the position that may have been meant as the value."""
    empty, start = set(empty_columns(roles)), max(roles.chosen["x"], roles.chosen["y"]) + 1
    for index, column in enumerate(roles.table.columns[start:], start):
        if index in (*roles.chosen.values(), *roles.time) or column.auxiliary:
            continue
        if any(mentions(column.meaning, kind) for kind in (*COORDINATES, *VERTICALS, "time")):
            continue
        if column.is_numeric:
            if roles.is_bookkeeping(index) and not is_whole(column.numbers):
                return index
        elif index in empty:
            return index
        elif not is_label(column.meaning) and not is_remark(column.name):
            cells = [cell for cell in column.texts(slice(50)) if not is_missing(cell)]
            if 2 * sum(bool(re.match(r"[<>≤≥~]|\d+[.,]\d+(?![.\d])", cell)) for cell in cells) > len(cells):
                return index
    return None
