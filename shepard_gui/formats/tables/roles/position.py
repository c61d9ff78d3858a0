"""Which columns are x and y: as the file states, else by name, else by their order and their numbers."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np

from ....model.notes import Setting
from ....model.settings.read_options import ReadOptions
from ...input_file import AmbiguityError, ambiguity
from ..names import PAIRS, kind_of, kind_of_unit, mentions
from ..table import Table
from .assignment import Assignment, says
from .bookkeeping import head, interval_columns, is_copy, is_counter

_SETTINGS: dict[str, Any] = {"x": Setting("x"), "y": Setting("y")}


def known_position(table: Table, options: ReadOptions) -> tuple[int, int] | None:
    """The indices of the columns of x and y, or None unless the user, the file or their names say which."""
    roles = Assignment(table, options, None, needs_value=False)
    with suppress(AmbiguityError):
        for role in "xy":
            if wanted := getattr(options, role):
                roles.chosen[role] = roles.find(wanted, role)
        if _choose_by_name(roles):
            return roles.chosen["x"], roles.chosen["y"]
    return None


def choose_position(roles: Assignment) -> None:
    for role, name in zip("xy", roles.like.labels.axes if roles.like else (), strict=False):
        if role not in roles.chosen:
            roles.take_like(role, name)
    if not _choose_by_name(roles):
        _choose_by_order(roles)


def _choose_by_name(roles: Assignment) -> bool:
    names, free = roles.names, roles.free()
    for role, name in zip("xy", roles.table.position or (), strict=False):
        if role not in roles.chosen and name in names and names.index(name) not in roles.chosen.values():
            roles.chosen[role] = names.index(name)

    def is_exactly(index: int, kind: str) -> bool:
        return kind in (
            kind_of(roles.meanings[index]),
            kind_of_unit(names[index], roles.table.columns[index].unit),
        )

    for test in (is_exactly, lambda index, kind: mentions(roles.meanings[index], kind)):
        for pair in PAIRS:
            wanted = {role: kind for role, kind in zip("xy", pair, strict=True) if role not in roles.chosen}
            found = {role: [i for i in free if test(i, kind)] for role, kind in wanted.items()}
            if all(found.values()) and len({indices[0] for indices in found.values()}) == len(found):
                _take_pair(roles, found)
                return True
    return False


def _take_pair(roles: Assignment, found: dict[str, list[int]]) -> None:
    roles.chosen |= {role: indices[0] for role, indices in found.items()}
    if len(found) < 2:
        return
    xs, ys = found["x"], found["y"]
    if len(xs) == 1 or len(ys) == 1:
        # Of two columns named Y, the coordinate is the one beside X.
        x, y = min(((x, y) for x in xs for y in ys), key=lambda pair: abs(pair[0] - pair[1]))
        roles.chosen |= {"x": x, "y": y}
        return
    pairs = list(zip(xs, ys, strict=False))[:4]
    if not all(is_copy(roles.numbers(b), roles.numbers(a)) for a, b in (xs[:2], ys[:2])):
        answers = [roles.answer(f"{roles.names[x]}, {roles.names[y]}", x=x, y=y) for x, y in pairs]
        text = "Several columns are named like x and y, and {names} were taken; {x} and {y} choose others."
        roles.note("several-positions", text, *answers, names=roles.listed(pairs[0]), **_SETTINGS)


def _choose_by_order(roles: Assignment) -> None:
    names, chosen, free = roles.names, roles.chosen, roles.free()
    # One of the two may be named, or named and not numeric, which a guess must not paper over.
    for role, kinds in zip("xy", zip(*PAIRS, strict=True), strict=True):
        named = [i for i, n in enumerate(names) if (kind_of(n) in kinds and len(n) > 1) or says(n, role)]
        if role not in chosen and named and named[0] not in chosen.values():
            chosen[role] = named[0]
    missing = [role for role in "xy" if role not in chosen]
    usable = [i for i in roles.measured() if not roles.table.named or _may_be_coordinate(names[i])]
    if len(missing) == 2 and roles.table.named and interval_columns(roles.table) == tuple(usable[:2]):
        text = (
            "it holds intervals and no positions; add the holes' collars{collars:aside},"
            " or name {option} and {y}"
        )
        raise ambiguity("no-position", text, "x", collars=Setting("collars"), y=Setting("y"))
    if len(usable) < len(missing):
        role = missing[0]
        text = (
            "no column is left for {role}; name it with {option}, or add the table of positions{join:aside}"
        )
        raise ambiguity("no-position", text, role, role=role, join=Setting("join"))
    start = _likeliest_start(roles, usable) if len(missing) == 2 else 0
    chosen.update(zip(missing, usable[start:], strict=False))
    x, y = chosen["x"], chosen["y"]
    if not roles.table.named and len(missing) == 2:
        _doubt_northing_first(roles, x, y)
    if start or (roles.table.named and "y" in missing):
        pairs = [(x, y), (y, x), *([(usable[0], usable[1])] if start else [])]
        answers = [roles.answer(f"x is {names[a]}, y is {names[b]}", x=a, y=b) for a, b in pairs]
        text = "No names say which columns are x and y, and {names} were taken; {x} and {y} choose others."
        roles.note("position-by-order", text, *answers, names=roles.listed([x, y]), **_SETTINGS)
    elif not roles.table.named and 0 in free and 0 not in usable and "x" in missing:
        # Ids that rise from row to row are ids. In another order they may be x.
        answers = [roles.answer("Column 1 holds ids", x=x, y=y), roles.answer("Column 1 is x", x=0, y=1)]
        is_rising = bool((np.diff(head(roles.numbers(0))) >= 0).all()) or _differ_in_kind(roles, 0, x, y)
        text = "Column 1 was taken for ids; {fix} reads it as x."
        roles.note("first-column-ids", text, *answers * (not is_rising), fix=Setting("x", 1))


def _may_be_coordinate(name: str) -> bool:
    is_result = kind_of(name) == "value" and len(name) > 1
    return not is_result and not mentions(name, "time")


def _doubt_northing_first(roles: Assignment, x: int, y: int) -> None:
    """In a surveyor's list of a point's name, two coordinates and a height, either may come first."""
    columns = roles.table.columns
    if x != 1 or len(columns) not in (4, 5):
        return
    first, second = (np.abs(head(roles.numbers(index))).min(initial=np.inf) for index in (x, y))
    has_codes = len(columns) == 5 and not columns[-1].is_numeric
    # Only in a national grid does the larger of the two show itself as the northing.
    if first > 1e6 > second or (has_codes and not second > 1e6 > first):
        answers = [roles.answer("Easting first", x=x, y=y), roles.answer("Northing first", x=y, y=x)]
        text = "Surveyors often list the northing first, so {name!r} and {other!r} may be swapped; see {x}."
        roles.note("northing-first", text, *answers, name=roles.names[x], other=roles.names[y], **_SETTINGS)


def _differ_in_kind(roles: Assignment, first: int, x: int, y: int) -> bool:
    """Whether x and y span alike, as the sides of a map do, and the first column far less."""
    own, *sides = (float(np.ptp(head(roles.numbers(index)))) for index in (first, x, y))
    return 20 * own < min(sides) and max(sides) < 10 * min(sides)


def _likeliest_start(roles: Assignment, usable: list[int]) -> int:
    """The first two columns, unless they cannot be a map's sides and two later ones look just like them."""

    def is_map(first: int, second: int) -> bool:
        sides = [head(roles.numbers(index)) for index in (first, second)]
        if min(map(len, sides)) < 6 or any(is_counter(side) and (np.diff(side) > 0).all() for side in sides):
            return False
        spans, sizes = [np.ptp(side) for side in sides], [np.abs(side).min() for side in sides]
        if not 0 < max(spans) < 30 * min(spans):
            return False
        # Far from their origin, as in a national grid, or degrees to at least four places.
        fine = all(np.abs(side).max() <= 360 and (np.round(side, 3) != side).mean() > 0.5 for side in sides)
        return bool(min(sizes) > 1e4 or (fine and min(sizes) > max(spans)))

    starts = [k for k in range(min(len(usable), 30) - 1) if is_map(usable[k], usable[k + 1])]
    if not starts or roles.table.named:
        return starts[0] if starts else 0
    # Without names, x y z comes first by custom. Only a clock or a counter before them overrules that.
    leading = (roles.numbers(index) for index in usable[: starts[0]])
    return starts[0] if len(usable) - starts[0] > 2 and all(map(is_counter, leading)) else 0
