"""The chosen columns of a table as clean numbers, with what the user should know about them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...model.arrays import Array, Floats
from ...model.columns import Columns
from ...model.labels import Labels
from ...model.read_options import ReadOptions
from ..input_file import AmbiguityError
from .cells import is_missing
from .names import mentions
from .places import unwrapped
from .roles import NONE, Roles
from .sentinels import clean_numbers


class Selection:
    def __init__(self, roles: Roles) -> None:
        roles.choose()
        self.roles, self.table = roles, roles.table
        self.notes = [*self.table.notes, *roles.notes]
        self.sure = self.table.sure and roles.sure
        numbers: dict[str, Floats] = {
            role: self._numbers(role) for role in ("x", "y", "z", "value") if role in roles.chosen
        }
        if roles.times:
            numbers["time"] = roles.times.values
            self._report_bad_times(roles.times.values)
        #: Which rows have all that is needed.
        self.kept: Array = np.logical_and.reduce([np.isfinite(column) for column in numbers.values()])
        if not self.kept.any():
            role = min(numbers, key=lambda role: np.count_nonzero(np.isfinite(numbers[role])))
            raise AmbiguityError(
                f"no row is complete, for want of numbers in {self._name(role)!r} (--{role})", role
            )
        self.numbers = numbers if self.kept.all() else {role: n[self.kept] for role, n in numbers.items()}
        self.geographic = self._is_geographic()

    def xyz(self) -> Floats:
        x, y, like = self.numbers["x"], self.numbers["y"], self.roles.like
        if like and like.dimensions == 3 and "z" not in self.numbers:
            raise AmbiguityError("the input is 3D, but no column of z is evident here", "z")
        if like and like.space.in_degrees:
            x = like.space.same_turn(x)
        elif self.geographic and (turned := unwrapped(x)) is not x:
            x = turned
            self.notes.append(f"Longitudes were unwrapped to run from {x.min():.6g} to {x.max():.6g}.")
        z = self.numbers.get("z", np.full(len(x), like.bounds[0][2] if like else 0.0))
        return np.column_stack([x, y, z])

    def labels(self) -> Labels:
        x, y, z, value, time = (
            self._name(role) if self.table.named and role in self.numbers else role
            for role in ("x", "y", "z", "value", "time")
        )
        dates = bool(self.roles.times and self.roles.times.dates)
        depth = mentions(z, "depth") and self.numbers["z"].mean() > 0
        chosen = self.roles.chosen
        ux, uy, uz, unit = (
            self.table.columns[chosen[role]].unit if role in chosen else ""
            for role in ("x", "y", "z", "value")
        )
        return Labels(
            axes=(x, y, z),
            value=value,
            time=time,
            geographic=self.geographic,
            depth=bool(depth),
            dates=dates,
            units=(ux, uy, uz, unit),
            crs=self.table.crs if self.table.position == (x, y) else None,
        )

    def other_columns(self) -> Columns:
        used = {index for role, index in self.roles.chosen.items() if role != "group"}
        others = [column for index, column in enumerate(self.table.columns) if index not in used]
        return Columns({column.name: column.cells for column in others}, np.flatnonzero(self.kept))

    def groups(self) -> Array | None:
        if "group" not in self.roles.chosen:
            return None
        return np.array(self.table.columns[self.roles.chosen["group"]].texts(), object)[self.kept].astype(str)

    def describe(self) -> str:
        roles = [*self.numbers, *(["group"] if "group" in self.roles.chosen else [])]
        return ", ".join(f"{role} = {self._name(role)}" for role in roles) + ("" if "z" in roles else " (2D)")

    def _name(self, role: str) -> str:
        indices = self.roles.time if role == "time" else [self.roles.chosen[role]]
        return "+".join(self.table.names[index] for index in indices)

    def _numbers(self, role: str) -> Floats:
        column = self.table.columns[self.roles.chosen[role]]
        if column.doubt:
            raise AmbiguityError(
                f"{column.doubt} in {column.name!r} has either decimals or thousands;"
                " give --decimal point or comma",
                "decimal",
            )
        if column.assumption:
            self.notes.append(f"In {column.name!r}, {column.assumption}; --decimal says otherwise.")
            self.sure = False
        if len(bad := column.unreadable()):
            example = column.texts(slice(bad[0], bad[0] + 1))[0][:40]
            self.notes.append(
                f"Skipped {self.table.place(bad)}: {example!r} in {column.name!r} is not a number."
            )
        numbers, note = clean_numbers(column, self.roles.options.nodata, coordinate=role != "value")
        self.notes += [note] if note else []
        return numbers

    def _report_bad_times(self, times: Floats) -> None:
        rows = np.flatnonzero(np.isnan(times))
        texts = self.table.columns[self.roles.time[0]].texts() if len(rows) else []
        if bad := [row for row in rows.tolist() if not is_missing(texts[row])]:
            self.notes.append(f"Skipped {self.table.place(bad)}: {texts[bad[0]][:40]!r} is not a time.")

    def _is_geographic(self) -> bool:
        if not (mentions(self._name("x"), "lon") and mentions(self._name("y"), "lat")):
            return False
        if np.abs(self.numbers["x"]).max() <= 360 and np.abs(self.numbers["y"]).max() <= 90:
            return True
        self.notes.append(
            f"{self._name('x')!r} and {self._name('y')!r} are too large for degrees; read as lengths."
        )
        return False


def options_of(roles: Roles) -> ReadOptions:
    """The options that make the same choices without a guess."""
    spelled = {role: roles.spelled(index) for role, index in roles.chosen.items()}
    time = "+".join(map(roles.spelled, roles.time)) or (roles.options.time and NONE)
    order = roles.options.date_order or (roles.times.order if roles.times else None)
    return replace(
        roles.options, **{"z": NONE, **roles.table.choices, **spelled}, time=time, date_order=order
    )
