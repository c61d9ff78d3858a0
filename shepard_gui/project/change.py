"""What an edit does to the units and the coordinates that a project's settings are stated in."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..model.errors import ShepardError
from ..model.settings.conditions import parse_condition
from ..model.units.conversion import parse_unit
from .moves import Move, move_between
from .sources import Source

if TYPE_CHECKING:
    from ..datasets.preparation.prepared import PreparedReading

Read = Callable[[Source], "PreparedReading"]


@dataclass(frozen=True, kw_only=True)
class Change:
    """What becomes of values, places and times from one source to another; by default nothing."""

    #: What the values are multiplied by; None if they are of something else now.
    value: float | None = 1.0
    #: The filters on the values themselves, which are in their unit.
    value_filters: tuple[str, ...] = ()
    #: None if nothing is known of where a place is now.
    move: Move | None = field(default_factory=Move)
    keeps_z: bool = True
    keeps_times: bool = True


def change_between(old: Source, new: Source, read: Read | None) -> Change:
    """The change from `old` to `new`, by their points. Unread, what may have changed counts as such."""
    if _meaning(old) == _meaning(new):
        return Change()
    # A pipe can be read only once.
    with suppress(ShepardError):
        if read is not None and old.file.is_file() and new.file.is_file():
            return _of_points(old, new, read)

    def keeps(*names: str) -> bool:
        return all(getattr(old.options, name) in (None, getattr(new.options, name)) for name in names)

    is_unnamed = old.options.value is None and not old.options.has_vectors
    return Change(
        value=1.0 if is_unnamed or old.measured == new.measured else None,
        move=Move() if keeps("x", "y") and old.reference.to_crs == new.reference.to_crs else None,
        keeps_z=keeps("z"),
        keeps_times=keeps("time"),
    )


def _meaning(source: Source) -> tuple[object, ...]:
    """All that can change what the points' numbers mean."""
    prepared = source.preparation
    return source.paths, source.options, source.reference, prepared.where, prepared.value_unit


def _of_points(old: Source, new: Source, read: Read) -> Change:
    from ..datasets.preparation.categories import column_index

    first = read(old)

    def is_value(column: str) -> bool:
        return column_index(first.all_rows, column) == first.value

    only_value = replace(new, options=replace(new.options, value=old.options.value)) == old
    if only_value and new.options.value and not is_value(new.options.value):
        return Change(value=None)
    filters: tuple[str, ...] = ()
    if old.preparation.value_unit != new.preparation.value_unit:
        # Until they are converted, these might leave no row.
        filters = tuple(text for text in old.preparation.where if is_value(parse_condition(text).column))
        others = tuple(text for text in new.preparation.where if text not in filters)
        new = replace(new, preparation=replace(new.preparation, where=others))
    second, same_file = read(new), old.path == new.path

    def keeps(*names: str) -> bool:
        """Another file may name its columns otherwise, and a column that was not used has left nothing."""
        before, after = ([getattr(each.options, name) for name in names] for each in (first, second))
        is_asked = any(getattr(old.options, name) != getattr(new.options, name) for name in names)
        return before == after or before[0] in (None, "none") or not (same_file and is_asked)

    is_same = keeps("value") and first.options.has_vectors == second.options.has_vectors
    is_same = is_same and first.quantity == second.quantity
    return Change(
        value=_ratio(*(each.points.labels.value_unit for each in (first, second))) if is_same else None,
        value_filters=filters,
        move=move_between(first.points, second.points, same_file) if keeps("x", "y") else None,
        keeps_z=keeps("z") and (first.points.dimensions == 3 or keeps("time")),
        keeps_times=keeps("time"),
    )


def _ratio(old_unit: str, new_unit: str) -> float | None:
    if old_unit == new_unit or not (old_unit and new_unit):
        return 1.0
    old, new = parse_unit(old_unit), parse_unit(new_unit)
    return 10.0 ** (old.power_of_ten - new.power_of_ten) if old.measures == new.measures else None
