"""Which column is z, if any. A name only proposes one: what counts is that it varies below a place."""

from __future__ import annotations

import numpy as np

from ....model.arrays import Floats
from ....model.notes import Setting
from ...input_file import ambiguity
from ..names import PAIRS, VERTICALS, is_depth_to_something, kind_of, mentions
from .assignment import NONE, Assignment
from .bookkeeping import head, is_counter, is_distinct, is_index, is_rescaled
from .places import is_stacked, is_surface, neighbour_correlation, runs_down
from .surfaces import surface_reading
from .suspects import is_surely_unmeasured
from .value import empty_columns

METRES_IN_A_DEGREE = 111_000
#: A path that climbs less than this for each step on the map follows the ground.
LEAST_SLOPE = 0.2
_FLAT = Setting("z", NONE)


def choose_vertical(roles: Assignment) -> None:
    like, names = roles.like, roles.names
    if like and like.dimensions == 2:
        return
    if like:
        roles.take_like("z", like.labels.axes[2])
    if roles.table.vertical in names and names.index(roles.table.vertical) in roles.free():
        roles.chosen.setdefault("z", names.index(roles.table.vertical))
    if "z" in roles.chosen:
        return
    free = roles.measured()
    literal = [i for i in free if kind_of(roles.meanings[i]) == "z"] or [
        i for i in free if mentions(roles.meanings[i], "z") and not kind_of(roles.meanings[roles.chosen["x"]])
    ]
    if roles.asks_numbers:
        # Beside x, y and z, a Z is something else.
        literal.sort(key=lambda index: names[index].islower() != names[roles.chosen["x"]].islower())
    # Down an inclined hole only the elevation is a coordinate; at sea, an altitude is above the floor.
    kinds = ("depth", "pressure", "height") if _in_degrees(roles) else ("height", "depth", "pressure")
    named = [i for kind in kinds for i in free if mentions(roles.meanings[i], kind)]
    named.sort(key=lambda index: not roles.table.columns[index].derived)
    if like and (literal or named) and len(free) > roles.lacks_value:
        roles.chosen["z"] = (literal or named)[0]
    elif len(free) <= roles.lacks_value:
        if literal or named:
            _keep_from_being_the_value(roles, (literal or named)[0])
    elif _is_surface(roles, literal, named):
        return
    elif literal:
        _choose_named_z(roles, literal[0], named, free)
    elif (stacked := next((index for index in named if _is_axis(roles, index)), None)) is not None:
        roles.chosen["z"] = stacked
    elif not named and not any(mentions(roles.meanings[roles.chosen["x"]], x) for x, _ in PAIRS):
        _take_following(roles, free)
    elif not _take_unnamed_axis(roles, [index for index in free if index not in named]):
        _choose_without_repeats(
            roles, [i for i in named if kind_of(roles.meanings[i]) in ("depth", "height")], free
        )


def _is_surface(roles: Assignment, literal: list[int], named: list[int]) -> bool:
    """Whether a column that may be z is one height for each place instead, which settles the vertical."""
    table, heights = roles.table, literal or [i for i in named if kind_of(roles.meanings[i]) in VERTICALS]
    if not table.named and (third := roles.chosen["y"] + 1) in roles.measured():
        heights = [third]
    # In a mesh or a point cloud, z is a coordinate by the format's own word.
    if (
        not roles.asks_numbers
        or roles.like
        or not roles.needs_value
        or not heights
        or table.reader not in ("table", "spreadsheet", "")
    ):
        return False
    if roles.stations.repeat and not roles.stations.are_constant(roles.numbers(heights[0])):
        return False
    width = max(np.ptp(head(side)) if len(head(side)) else 0 for side in _in_metres(roles))
    reading = surface_reading(roles, heights[0], width)
    # The search for points above one another takes longest, so it comes last.
    if reading is None or any(_is_axis(roles, index) for index in {*heights, *named}):
        return False
    reading.apply(roles)
    return True


def _choose_named_z(roles: Assignment, z: int, named: list[int], free: list[int]) -> None:
    names, others = roles.names, [index for index in free if index != z]
    if roles.lacks_value and all(_repeats_height(roles, index, z) for index in others):
        text = "{twin!r} repeats {name!r}, so the file was read as 2D."
        return roles.note("height-twice", text, twin=names[others[0]], name=names[z])
    if _only_indices_follow(roles, z, others):
        return None
    if named and len(others) > roles.lacks_value and roles.stations.are_constant(roles.numbers(z)):
        for index in named:
            if _is_axis(roles, index):
                roles.chosen["z"] = index
                text = "{name!r} is the same all down each place, so z is {z!r}; {fix} reads it otherwise."
                fix = Setting("z", roles.spelled(z))
                return roles.note("z-of-station", text, name=names[z], z=names[index], fix=fix)
    roles.chosen["z"] = z


def _repeats_height(roles: Assignment, index: int, z: int) -> bool:
    name = roles.meanings[index]
    return any(mentions(name, kind) for kind in VERTICALS) and is_rescaled(
        roles.numbers(index), roles.numbers(z)
    )


def _is_axis(roles: Assignment, index: int) -> bool:
    """Whether the points lie above one another along this column."""
    name, z, stations = roles.meanings[index], roles.numbers(index), roles.stations
    if is_depth_to_something(name) or stations.are_constant(z):
        return False
    if mentions(name, "pressure"):
        # The air's pressure at a station varies too, but by little and both ways.
        wide = np.fmax.reduce(z) - np.fmin.reduce(z) > 0.2 * np.fmax.reduce(np.abs(z))
        if not wide or not (stations.one_way(z) >= 0.75 if stations.repeat else _runs_down(roles, z)):
            return False
        return _in_degrees(roles) or not _time_explains_repeats(roles)
    if kind_of(name) is None and stations.one_way(z) < 0.9 and _time_explains_repeats(roles):
        return False
    if roles.times is None and stations.vary(z):
        return True
    x, y = _in_metres(roles)
    if roles.times is not None:
        rows = roles.times.values == _commonest(roles.times.values)
        x, y, z = x[rows], y[rows], z[rows]
    # A walk with a GPS also has close points at other heights.
    slope = LEAST_SLOPE if mentions(name, "height") else 0
    return is_stacked(x, y, z, slope) or runs_down(x, y, z, LEAST_SLOPE)


def _runs_down(roles: Assignment, z: Floats) -> bool:
    return _in_degrees(roles) and runs_down(*_in_metres(roles), z, LEAST_SLOPE)


def _keep_from_being_the_value(roles: Assignment, index: int) -> None:
    """The last column of numbers is the value, unless it is plainly an axis and another was passed over."""
    empty = empty_columns(roles)
    others = [other for other in roles.free() if other != index]
    if not roles.lacks_value or not (empty or others):
        return
    z, stations = roles.numbers(index), roles.stations
    # A time that goes back and forth at each place was measured, as a travel time is.
    clocks = [i for i in others if kind_of(roles.meanings[i]) == "time"]
    others = [i for i in others if i not in clocks or stations.one_way(roles.numbers(i)) < 0.7]
    if set(clocks).isdisjoint(others) and _time_explains_repeats(roles):
        return
    if not (stations.one_way(z) > 0.9 and stations.vary(z)) and not runs_down(*_in_metres(roles), z, 1):
        return
    for other in others:
        numbers = roles.numbers(other)
        is_id = is_counter(numbers) or (is_distinct(numbers) and not (head(numbers) % 1).any())
        if stations.vary(numbers) and not is_id:
            roles.chosen["z"] = index
            return
    if empty:
        text = "{name!r} holds no numbers, and {z!r} runs down each place; name another {option}"
        raise ambiguity("empty-value", text, "value", name=roles.names[empty[0]], z=roles.names[index])


def _take_following(roles: Assignment, free: list[int]) -> None:
    following = max(roles.chosen["x"], roles.chosen["y"]) + 1
    if following not in free or is_surely_unmeasured(roles, following):
        return
    if _only_indices_follow(roles, following, [index for index in free if index != following]):
        return
    name = roles.names[following]
    answers = [roles.answer(f"3D, z is {name}", z=following), roles.answer("2D", z=NONE)]
    roles.chosen["z"] = following
    if roles.table.named or len(free) > 2:
        text = "{name!r} was taken for z by its position; {fix} reads the file as 2D."
        roles.note("z-by-order", text, *answers, name=name, fix=_FLAT)


def _only_indices_follow(roles: Assignment, z: int, others: list[int]) -> bool:
    """As where a surface comes with the column and the row of each node. That is 2D, with a doubt."""
    if (
        not roles.lacks_value
        or len(others) < 2
        or not all(is_index(roles.numbers(index)) for index in others)
    ):
        return False
    if roles.stations.repeat:
        return False
    name, fix = roles.names[z], Setting("z", roles.spelled(z))
    answers = [roles.answer("2D", z=NONE, value=z), roles.answer(f"3D, z is {name}", z=z, value=others[0])]
    text = "The columns beside {name!r} only count, so it is the value; {fix} makes it the third axis."
    roles.note("only-counters-follow", text, *answers, name=name, fix=fix)
    roles.chosen["value"] = z
    return True


def _take_unnamed_axis(roles: Assignment, free: list[int]) -> bool:
    """A column that runs one way at every place and then starts again, whatever it is called."""
    stations = roles.stations
    if not stations.repeat or not 3 <= stations.count <= len(stations.rows) / 2.5:
        return False
    # A layer's number or a flag is neither z nor the value.
    free = [index for index in free[:50] if not is_surely_unmeasured(roles, index)]
    for index in free if len(free) > roles.lacks_value else ():
        numbers = roles.numbers(index)
        steps = stations.steps(numbers)
        # Steps of 1 number the replicates.
        if (
            len(steps) < 10
            or np.mean(steps != 0) < 0.9
            or (steps == 1).all()
            or stations.one_way(numbers) < 0.95
        ):
            continue
        if is_distinct(numbers) and (np.diff(head(numbers)) > 0).all():
            continue
        if _time_explains_repeats(roles):
            return False
        roles.chosen["z"], name = index, roles.names[index]
        answers = [
            roles.answer("It is z", z=index),
            roles.answer("It is the time", z=NONE, time=index),
            roles.answer("Neither", z=NONE),
        ]
        text = "{name!r} runs one way at every place, and was taken for z; {fix} reads the file as 2D."
        roles.note("z-by-shape", text, *answers, name=name, fix=_FLAT)
        return True
    return False


def _choose_without_repeats(roles: Assignment, certain: list[int], free: list[int]) -> None:
    """With one point at each place, a depth is the third axis, but an elevation is mostly the ground's."""
    if not certain or roles.times is not None:
        return
    index = min(certain, key=lambda i: kind_of(roles.meanings[i]) != "depth")
    name, z, (x, y) = roles.names[index], roles.numbers(index), roles.position
    answers = [roles.answer(f"3D, z is {name}", z=index), roles.answer("2D", z=NONE)]
    flat_text = "{name!r} was not taken for z, so the points are mapped in 2D; {fix} makes it the third axis."
    fix = Setting("z", roles.spelled(index))
    if roles.lacks_value and all(
        any(mentions(roles.meanings[i], k) for k in ("depth", "height")) for i in free
    ):
        # All that was measured is a depth or a level.
        if len(certain) == len(free):
            answers = [roles.answer(f"{roles.names[i]}, in 2D", z=NONE, value=i) for i in certain[:3]]
            other = next(i for i in certain if i != index)
            answers.append(roles.answer(f"3D, z is {name}", z=index, value=other))
            roles.chosen["value"] = certain[0]
            text = (
                "{names} are all heights or depths, and the first was taken for the value in 2D; see {fix}."
            )
            roles.note("only-verticals", text, *answers, names=roles.listed(certain), fix=Setting("value"))
        return None
    if roles.stations.are_constant(z):
        is_axis, is_certain = False, True
    elif kind_of(roles.meanings[index]) == "depth":
        is_axis, is_certain = True, _in_degrees(roles) or not is_surface(x, y, z)
    elif index != max(roles.chosen["x"], roles.chosen["y"]) + 1 or is_surface(x, y, z):
        is_axis, is_certain = False, True
    elif _in_degrees(roles):
        # Stations far apart have little to do with each other's heights.
        is_axis = len(z) >= 30 and neighbour_correlation(x, y, z) < 0.2
        is_certain = not is_axis
    else:
        is_axis, is_certain = True, False
    if not is_axis:
        return roles.note("z-is-attribute", flat_text, name=name, fix=fix)
    roles.chosen["z"] = index
    text = "{name!r} was taken for z; {fix} reads the file as 2D."
    return roles.note("z-by-name", text, *answers * (not is_certain), name=name, fix=_FLAT)


def _time_explains_repeats(roles: Assignment) -> bool:
    if not roles.stations.repeat:
        return False
    evident = roles.time or roles.clock.evident(set(roles.chosen.values()))
    return bool(evident) and bool(np.mean(roles.stations.steps(roles.clock.keys(evident)) != 0) > 0.9)


def _in_degrees(roles: Assignment) -> bool:
    x = roles.table.columns[roles.chosen["x"]]
    return (mentions(x.meaning, "lon") or x.unit == "°") and np.abs(head(roles.position[1])).max(
        initial=0
    ) <= 90


def _in_metres(roles: Assignment) -> tuple[Floats, Floats]:
    x, y = roles.position
    return (x * METRES_IN_A_DEGREE, y * METRES_IN_A_DEGREE) if _in_degrees(roles) else (x, y)


def _commonest(numbers: Floats) -> float:
    values, counts = np.unique(numbers[np.isfinite(numbers)], return_counts=True)
    return float(values[counts.argmax()])
