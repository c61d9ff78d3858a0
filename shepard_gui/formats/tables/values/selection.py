"""The chosen columns of a table as clean numbers, with what the user should know about them."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ....model.arrays import Array, Floats
from ....model.column_role import ColumnRole
from ....model.columns import Columns
from ....model.errors import DataError
from ....model.labels import Labels
from ....model.notes import Answer, Note, Setting
from ....model.settings.read_options import ReadOptions
from ...input_file import ambiguity
from ..cells import is_missing
from ..names import is_label, mentions
from ..parsing.blocks import blocks_of
from ..parsing.sentinels import clean_numbers
from ..parsing.time_zones import AMBIGUOUS, HOURS
from ..roles.assignment import NONE
from ..roles.choice import Roles
from ..roles.places import unwrapped
from ..table import Column
from .account import account_of
from .degrees import are_degrees, are_possible, impossible_degrees
from .far_points import false_positions, far_points
from .limits import stand_in_values
from .long_table import LongTable, long_table_around, one_quantity, one_unit, unit_of
from .qualifiers import classes_down_holes, flags_of, layers_of

#: Typed like numbers, but no measurement is: 007, 12E3, 3D1, and more digits than a number holds.
_CODE = re.compile(r"^(0\d+|\d{16,}|\d+[Dd]\d+|\d\d+E\d+)$", re.MULTILINE)
_DECIMAL_ANSWERS = tuple(
    Answer(f"Decimal {mark}", (Setting("decimal", mark),)) for mark in ("point", "comma")
)


class Selection:
    """Has `roles` choose its columns, and holds their clean numbers for the rows that give a point.

    Raises `AmbiguityError` if the columns cannot be chosen, or no row is complete.
    """

    def __init__(self, roles: Roles) -> None:
        roles.choose()
        self.roles, self.table = roles, roles.table
        self.notes = [*self.table.notes, *roles.notes]
        self.long_table: LongTable | None = None
        wanted = self._one_field()
        numbers: dict[str, Floats] = {
            role: self._numbers(role, wanted) for role in ("x", "y", "z", "value") if role in roles.chosen
        }
        if roles.times:
            numbers["time"] = roles.times.values
            self._report_bad_times(roles.times.values)
        #: Which rows have all that is needed.
        self.kept: Array = np.logical_and.reduce([wanted, *map(np.isfinite, numbers.values())])
        if not self.kept.any():
            role = min(numbers, key=lambda role: np.count_nonzero(np.isfinite(numbers[role][wanted])))
            text = "no row is complete, for want of numbers in {name!r}{option:aside}"
            raise ambiguity("no-complete-row", text, role, name=self._name(role))
        #: How many rows are of another quantity or unit.
        self.set_aside = len(wanted) - int(np.count_nonzero(wanted))
        self.numbers = numbers if self.kept.all() else {role: n[self.kept] for role, n in numbers.items()}
        #: The roles of the columns that decided which rows are read, and in what unit or time zone.
        self.applied: dict[int, ColumnRole] = {}
        self.geographic = self._is_geographic()
        # A solver's zeros at a wall, and its node at the origin, are no slips.
        is_measured = roles.needs_value and self.table.mesh is None
        if is_measured and roles.asks_numbers:
            self._apply_qualifiers()
            self._leave_out_stand_ins()
        self._note_time_zones()
        if is_measured and self.table.grid is None:
            self._check_blocks()
            x, y = self.numbers["x"], self.numbers["y"]
            far, notes = far_points(x, y, self.geographic, roles.options.far_points, self._place)
            self.notes += notes
            self._leave_out(far)

    def xyz(self) -> Floats:
        x, y, like = self.numbers["x"], self.numbers["y"], self.roles.like
        if like and like.dimensions == 3 and "z" not in self.numbers:
            raise ambiguity("no-z", "the input is 3D, but no column of z is evident here", "z")
        if like and like.space.in_degrees:
            x = like.space.same_turn(x)
        elif self.geographic and (turned := unwrapped(x)) is not x:
            x, text = turned, "Longitudes were unwrapped to run from {west:.6g} to {east:.6g}."
            self.notes.append(Note("unwrapped", text, west=float(x.min()), east=float(x.max())))
        z = self.numbers["z"] if "z" in self.numbers else np.full(len(x), like.bounds[0][2] if like else 0.0)
        return np.column_stack([x, y, z])

    def labels(self) -> Labels:
        table, chosen = self.table, self.roles.chosen
        x, y, z, value, time = (
            self._name(role) if table.named and role in self.numbers else role
            for role in ("x", "y", "z", "value", "time")
        )
        height = self.roles.meanings[chosen["z"]] if "z" in chosen else ""
        is_depth = (mentions(height, "depth") or mentions(height, "pressure")) and self.numbers[
            "z"
        ].mean() > 0
        ux, uy, uz, unit = (
            table.columns[chosen[role]].unit if role in chosen else "" for role in ("x", "y", "z", "value")
        )
        return Labels(
            axes=(x, y, z),
            value=value,
            time=time,
            geographic=self.geographic,
            depth=bool(is_depth or (z == table.vertical and table.downwards)),
            dates=bool(self.roles.times and self.roles.times.dates),
            units=(
                ux,
                uy,
                uz,
                unit or (unit_of(table, self.long_table, self.kept) if self.long_table else ""),
            ),
            crs=table.crs if table.position == (x, y) else None,
        )

    def other_columns(self) -> Columns:
        used = {index for role, index in self.roles.chosen.items() if role != "group"} | {*self.roles.time}
        others = [column for index, column in enumerate(self.table.columns) if index not in used]
        cells = {column.name: partial(_cells, column, self.roles.options.nodata) for column in others}
        return Columns(cells, None if self.kept.all() else np.flatnonzero(self.kept))

    def groups(self) -> Array | None:
        if "group" not in self.roles.chosen:
            return None
        groups: Array = self.table.columns[self.roles.chosen["group"]].typed()[self.kept].astype(str)
        return groups

    def account(self) -> tuple[ColumnRole, ...]:
        """What each column was taken for, and why."""
        applied, long = dict(self.applied), self.long_table
        for index, what in ((long.quantity, "quantity"), (long.unit, "unit")) if long else ():
            if index is not None:
                applied[index] = ColumnRole(
                    self.roles.names[index], "qualifier", f"it names each row's {what}"
                )
        return account_of(self.roles, applied)

    def describe(self) -> str:
        roles = [*self.numbers, *(["group"] if "group" in self.roles.chosen else [])]
        return ", ".join(f"{role} = {self._name(role)}" for role in roles) + ("" if "z" in roles else " (2D)")

    def _name(self, role: str) -> str:
        indices = self.roles.time if role == "time" else [self.roles.chosen[role]]
        return "+".join(self.roles.names[index] for index in indices)

    def _place(self, points: Array) -> str:
        return self.table.place(np.flatnonzero(self.kept)[points])

    def _leave_out(self, points: Array) -> None:
        if points.any():
            self.kept[np.flatnonzero(self.kept)[points]] = False
            self.numbers = {role: numbers[~points] for role, numbers in self.numbers.items()}

    def _apply_qualifiers(self) -> None:
        roles, used = self.roles, self.roles.chosen.values()
        found = [] if roles.options.keep_flagged else flags_of(self.table, self.kept, used)
        if layers := layers_of(roles, self.kept):
            self.set_aside += int(layers.left_out.sum())
            found.append(layers)
        elif note := classes_down_holes(roles):
            self.notes.append(note)
        for qualifier in found:
            self.applied[qualifier.column] = qualifier.role
            self.notes.append(qualifier.note)
            self._leave_out(qualifier.left_out[self.kept])
        if not self.kept.any():
            text = "every row is marked as bad; {fix} keeps them"
            raise DataError(Note("all-flagged", text, fix=Setting("keep_flagged", True)))

    def _leave_out_stand_ins(self) -> None:
        options, column = self.roles.options, self.table.columns[self.roles.chosen["value"]]
        x, y, names = self.numbers["x"], self.numbers["y"], (self._name("x"), self._name("y"))
        false, notes = false_positions(x, y, self.geographic, options.far_points, names, self._place)
        self.notes += notes
        self._leave_out(false)
        # Results at a limit of detection repeat too.
        is_plain = options.nodata is None and column.words is None and not column.notes
        if is_plain and (found := stand_in_values(column.name, self.numbers["value"])):
            self.notes.append(found[1])
            self._leave_out(found[0])

    def _note_time_zones(self) -> None:
        roles = self.roles
        if not roles.times or not roles.times.dates:
            return
        index = roles.clock.zone_column(roles.time)
        column = self.table.columns[roles.time[-1] if index is None else index]
        if index is not None:
            self.applied[index] = ColumnRole(column.name, "qualifier", "it gives the times' zone")
            text = "The times were brought to UTC from the zones in {name!r}."
            self.notes.append(Note("time-zones", text, name=column.name))
        cells = " ".join(column.texts(slice(None, None, 1 + len(self.table) // 200))).lower()
        for letters in sorted(set(re.findall("[a-z]+", cells)).intersection(AMBIGUOUS)):
            # The sun settles which zone is meant, where the longitudes are known.
            apart = (HOURS[letters] - np.median(self.numbers["x"]) / 15 + 12) % 24 - 12
            text = (
                "{zone} in {name!r} was read as UTC{hours:+g}; for another zone, give its offset in the file."
            )
            facts = {"zone": letters.upper(), "name": column.name, "hours": HOURS[letters]}
            self.notes.append(
                Note("zone-letters", text, doubt=not self.geographic or abs(apart) > 2.5, **facts)
            )

    def _one_field(self) -> Array:
        """The rows of one quantity in one unit."""
        table, roles = self.table, self.roles
        if "value" in roles.chosen and len(roles.names) > len(roles.chosen):
            self.long_table = long_table_around(
                table, roles.chosen["value"], lambda: roles.stations, roles.options
            )
        if self.long_table is None:
            return np.ones(len(table), bool)
        of_quantity, notes = one_quantity(table, self.long_table)
        of_unit, unit_notes = one_unit(table, self.long_table, of_quantity)
        self.notes += [*notes, *unit_notes]
        wanted: Array = of_quantity & of_unit
        return wanted

    def _numbers(self, role: str, wanted: Array) -> Floats:
        column = self.table.columns[self.roles.chosen[role]]
        if column.doubt:
            text = "{cell} in {name!r} has either decimals or thousands; {option} says which"
            facts: dict[str, Any] = {"cell": column.doubt, "name": column.name, "answers": _DECIMAL_ANSWERS}
            raise ambiguity("decimals-or-thousands", text, "decimal", **facts)
        if column.assumption:
            text = "In {name!r}, {assumption}; {option} says otherwise."
            facts = {"name": column.name, "assumption": column.assumption, "option": Setting("decimal")}
            answers = _DECIMAL_ANSWERS[:: -1 if column.decimal == "," else 1]
            self.notes.append(Note("decimal-assumed", text, doubt=True, answers=answers, **facts))
        bad = column.unreadable()
        if len(bad := bad[wanted[bad]]):
            example = column.texts(slice(bad[0], bad[0] + 1))[0][:40]
            text, where = "Skipped {where}: {cell!r} in {name!r} is not a number.", self.table.place(bad)
            self.notes.append(Note("unreadable-cells", text, where=where, cell=example, name=column.name))
        numbers, note = clean_numbers(column, self.roles.options.nodata, coordinate=role != "value")
        self.notes += [*column.notes, *filter(None, [note])]
        return numbers

    def _report_bad_times(self, times: Floats) -> None:
        rows = np.flatnonzero(np.isnan(times))
        texts = self.table.columns[self.roles.time[0]].take(rows).texts()
        if len(rows) and (index := self.roles.clock.zone_column(self.roles.time)) is not None:
            zones = self.table.columns[index].take(rows).texts()
            texts = [text and f"{text} {zone}" for text, zone in zip(texts, zones, strict=True)]
        if bad := {row: text for row, text in zip(rows.tolist(), texts, strict=True) if not is_missing(text)}:
            facts = {"where": self.table.place(list(bad)), "cell": next(iter(bad.values()))[:40]}
            self.notes.append(Note("unreadable-times", "Skipped {where}: {cell!r} is not a time.", **facts))

    def _check_blocks(self) -> None:
        chosen = self.roles.chosen
        for block in blocks_of(self.table):
            if chosen["x"] in block.columns and chosen["value"] not in block.columns:
                text = (
                    "{value!r} and {x!r} stand in separate tables side by side, whose rows may not belong"
                    " together. They were paired row by row; {option} names the column that joins them."
                )
                facts = {"value": self._name("value"), "x": self._name("x"), "option": Setting("join_on")}
                self.notes.append(Note("side-by-side", text, doubt=True, **facts))

    def _is_geographic(self) -> bool:
        roles, stated = self.roles, self.roles.options.degrees
        indices = roles.chosen["x"], roles.chosen["y"]
        if stated == NONE or not (
            stated or are_degrees(self.table, *(self.table.columns[i] for i in indices))
        ):
            return False
        x, y, names = self.numbers["x"], self.numbers["y"], (self._name("x"), self._name("y"))
        impossible = ~are_possible(x, y)
        if not impossible.any():
            return True
        first = impossible.argmax()
        facts = {"where": self._place(impossible), "example": f"{x[first]:.8g}, {y[first]:.8g}"}
        if stated and impossible.all():
            raise ambiguity(
                "not-degrees", "{example} is no longitude and latitude{option:aside}", "degrees", **facts
            )
        # A few slips lie far from the rest. Lengths pass 90 by and by.
        share = impossible.mean()
        are_slips = share <= 0.02 or (share <= 0.2 and _stand_apart(impossible, x, y))
        if not stated and not are_slips:
            self.notes.append(
                impossible_degrees(x, y, names, (roles.spelled(indices[0]), roles.spelled(indices[1])))
            )
            return False
        answers = [
            Answer("Skip them", (Setting("degrees", "decimal"),)),
            Answer("All are lengths", (Setting("degrees", NONE),)),
        ]
        text = "Skipped {where}: {example} is no longitude and latitude."
        self.notes.append(
            Note("impossible-degrees", text, doubt=not stated, answers=answers * (not stated), **facts)
        )
        self._leave_out(impossible)
        return True


def _stand_apart(few: Array, *coordinates: Floats) -> bool:
    """Whether each of the few is farther from the others' box than that is wide."""
    apart = [np.abs(c[few] - np.median(c[~few])) > 1.5 * np.ptp(c[~few]) for c in coordinates]
    return bool(np.logical_or.reduce(apart).all())


def options_of(roles: Roles) -> ReadOptions:
    """The options that choose the same columns without a guess, however the file's layout changes."""
    spelled = {role: roles.spelled(index) for role, index in roles.chosen.items()}
    time = "+".join(map(roles.spelled, roles.time)) or (roles.options.time and NONE)
    order = roles.options.date_order or (roles.times.order if roles.times else None)
    return replace(
        roles.options, **{"z": NONE, **roles.table.choices, **spelled}, time=time, date_order=order
    )


def _cells(column: Column, nodata: str | None) -> Array:
    """Numbers for measurements, and the text as typed for anything else."""
    if not column.is_numeric:
        return column.typed()
    if column.source is not None or column.words is not None:
        typed = column.typed()
        plain = Column(column.name, column.numbers)
        if _CODE.search("\n".join(typed)) or (is_label(column.name) and typed.tolist() != plain.texts()):
            return typed
    return clean_numbers(column, nodata)[0]
