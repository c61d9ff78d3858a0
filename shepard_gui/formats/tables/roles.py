"""Which column is which: as the user says, else by name, else by position."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats
from ...model.errors import DataError
from ...model.points import Points
from ...model.read_options import ReadOptions
from ..input_file import AmbiguityError
from .cells import has_unit
from .dates import Times
from .names import PAIRS, is_label, kind_of, matches, mentions, words_of
from .places import is_serial, is_stacked, is_surface, report_repeatedly
from .sentinels import clean_numbers
from .table import Table
from .time_columns import TimeColumns

NONE = "none"
_AFTERTHOUGHTS = {"red", "green", "blue", "alpha", "nx", "ny", "nz", "weight", "error", "err", "sd", "std"}


class Roles:
    """The columns of a table by their index. `like` is a data set whose columns these should match."""

    def __init__(
        self, table: Table, options: ReadOptions, like: Points | None, needs_value: bool = True
    ) -> None:
        self.table, self.options, self.like, self.needs_value = table, options, like, needs_value
        self.numeric = [index for index, column in enumerate(table.columns) if column.is_numeric]
        self.notes: list[str] = []
        self.sure = True
        #: False if several columns could as well be the value, which is kept apart from other doubts.
        self.value_is_evident = True
        self.chosen: dict[str, int] = {}
        self.clock = TimeColumns(table, options.date_order)
        self.time: tuple[int, ...] = ()
        self.times: Times | None = None

    def choose(self) -> None:
        """Fill `chosen` and `time`. If this raises, they hold what was decided before."""
        flat = _is(self.options.z, NONE)
        for role in ("x", "y", "z", "value", "group"):
            if (wanted := getattr(self.options, role)) and not (role in ("z", "group") and _is(wanted, NONE)):
                self.chosen[role] = self.find(wanted, role)
        self._take_named_time()
        self._choose_map()
        if self.like and self.needs_value and "value" not in self.chosen:
            self._take_like("value", self.like.labels.value)
        if "z" not in self.chosen and not flat:
            self._choose_z()
        if not self.time and not _is(self.options.time, NONE) and self.like is None:
            self._look_for_time()
        if self.needs_value and "value" not in self.chosen:
            self._choose_value()
        self._doubt_unread_numbers()

    def _doubt_unread_numbers(self) -> None:
        """A guess that passed over a column of measurements must not look certain."""
        if self.options.z and (self.options.value or not self.needs_value):
            return
        for index, column in enumerate(self.table.columns):
            cells = [] if index in (*self.numeric, *self.chosen.values()) else column.texts(slice(20))
            if 2 * sum(map(has_unit, cells)) > len(cells):
                self._doubt(
                    f"{column.name!r} was passed over, as its cells hold units; move them to its name."
                )

    def find(self, wanted: str, role: str) -> int:
        names = self.table.names
        if wanted.strip().isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(names):
            return int(wanted) - 1
        found = matches(wanted, names)
        if len(found) == 1:
            return found[0]
        if found:
            numbers = " or ".join(str(index + 1) for index in found)
            raise AmbiguityError(f"several columns are named {wanted!r}; give --{role} {numbers}", role)
        raise AmbiguityError(
            f"it has no column {wanted!r} (--{role}), only {self._listed(range(len(names)), 30)}", role
        )

    def spelled(self, index: int) -> str:
        """How an option names that column: by name where that is certain, else by number."""
        name = self.table.names[index]
        plain = (
            self.table.named and name.strip() and not name.isdecimal() and name.lower() not in (NONE, "auto")
        )
        return name if plain and matches(name, self.table.names) == [index] else str(index + 1)

    def candidates(self) -> list[int]:
        """The columns that could be the value."""
        taken = {index for role, index in self.chosen.items() if role != "value"} | set(self.time)
        free = [index for index in self.numeric if index not in taken]
        return [
            index for index in free if not self._is_bookkeeping(index) or index == self.chosen.get("value")
        ]

    def _free(self) -> list[int]:
        return [index for index in self.numeric if index not in (*self.chosen.values(), *self.time)]

    def _numbers(self, index: int) -> Floats:
        return clean_numbers(self.table.columns[index], self.options.nodata, coordinate=True)[0]

    def _is_bookkeeping(self, index: int) -> bool:
        name = self.table.names[index]
        if self.table.named and (
            is_label(name) or kind_of(name) in ("time", "east", "north", "lon", "lat", "x", "y")
        ):
            # A lone N or E is nitrogen or a modulus as often as a coordinate.
            return len(name) > 1 or not name.isalpha() or kind_of(name) in ("x", "y")
        if index or len(self.numeric) <= 2 + self.needs_value:
            return False
        # Points along a line may well be at x = 1, 2, 3.
        first, *others = (self.table.columns[i].numbers for i in self.numeric[:3])
        return is_serial(first) and all(np.nanmax(n) > np.nanmin(n) and not is_serial(n) for n in others)

    def _take_like(self, role: str, name: str) -> None:
        names = self.table.names
        found = matches(name, names) or matches(name.partition(" ")[0], names) if self.table.named else []
        if len(found) == 1 and found[0] in self._free():
            self.chosen[role] = found[0]

    def _take_named_time(self) -> None:
        wanted = self.options.time
        if wanted and not _is(wanted, NONE, "auto"):
            parts = [wanted] if matches(wanted, self.table.names) else wanted.split("+")
            self.time = tuple(self.find(part, "time") for part in parts)
        elif self.like and self.like.times is not None and not _is(wanted, NONE):
            same = [
                index
                for part in self.like.labels.time.split("+")
                for index in matches(part, self.table.names)
            ]
            self.time = tuple(same) or self.clock.evident()
        if self.time:
            self.times = self.clock.parse(self.time)

    def _choose_map(self) -> None:
        names = self.table.names
        for role, name in zip("xy", self.like.labels.axes if self.like else (), strict=False):
            if role not in self.chosen:
                self._take_like(role, name)
        for exact in (True, False):
            for pair in PAIRS:
                found = {
                    role: [
                        i
                        for i in self._free()
                        if (kind_of(names[i]) == kind if exact else mentions(names[i], kind))
                    ]
                    for role, kind in zip("xy", pair, strict=True)
                    if role not in self.chosen
                }
                if all(found.values()) and len({indices[0] for indices in found.values()}) == len(found):
                    self.chosen |= {role: indices[0] for role, indices in found.items()}
                    if any(len(indices) > 1 for indices in found.values()):
                        self._doubt("Several columns are named like x or y; --x and --y choose others.")
                    return
        self._choose_map_by_position()

    def _choose_map_by_position(self) -> None:
        free = self._free()
        names = self.table.names
        # One of the two may be named, or named and not numeric, which a guess must not paper over.
        for role, kinds in zip("xy", zip(*PAIRS, strict=True), strict=True):
            named = [
                i
                for i, name in enumerate(names)
                if (kind_of(name) in kinds and len(name) > 1) or _is(name, role)
            ]
            if role not in self.chosen and named and named[0] not in self.chosen.values():
                self.chosen[role] = named[0]
        usable = [i for i in free if i not in self.chosen.values() and not self._is_bookkeeping(i)]
        if not self.table.named and 0 in free and 0 not in usable:
            self._doubt("Column 1 was taken for ids; --x 1 reads it as x.")
        for role in "xy":
            if role not in self.chosen:
                if not usable:
                    raise AmbiguityError(
                        f"no column of numbers is left for {role}; name it with --{role}", role
                    )
                self.chosen[role] = usable.pop(0)
                if self.table.named and role == "y":
                    self._doubt("No names say which columns are x and y; --x and --y choose others.")

    def _choose_z(self) -> None:
        if self.like and self.like.dimensions == 2:
            return
        if self.like:
            self._take_like("z", self.like.labels.axes[2])
        names, free = self.table.names, [i for i in self._free() if not self._is_bookkeeping(i)]
        if "z" in self.chosen or len(free) < 1 + (self.needs_value and "value" not in self.chosen):
            return
        literal = [i for i in free if kind_of(names[i]) == "z"] or [
            i for i in free if mentions(names[i], "z") and not kind_of(names[self.chosen["x"]])
        ]
        vertical = [i for kind in ("depth", "height") for i in free if mentions(names[i], kind)]
        following = max(self.chosen["x"], self.chosen["y"]) + 1
        if literal or (self.like and vertical):
            self.chosen["z"] = (literal or vertical)[0]
        elif vertical:
            self._weigh_vertical(vertical, following)
        elif following in free and not any(mentions(names[self.chosen["x"]], pair[0]) for pair in PAIRS):
            self.chosen["z"] = following
            if self.table.named or len(free) > 2:
                self._doubt(
                    f"{names[following]!r} was taken for z by its position; --z none reads the file as 2D."
                )

    def _weigh_vertical(self, vertical: list[int], following: int) -> None:
        """An elevation is the third axis of boreholes, but a mere attribute of a survey on the ground."""
        names = self.table.names
        rows = slice(None) if self.times is None else self.times.values == _commonest(self.times.values)
        x, y = (self._numbers(self.chosen[role])[rows] for role in "xy")
        for index in vertical:
            if is_stacked(x, y, self._numbers(index)[rows]):
                self.chosen["z"] = index
                return
        certain = [index for index in vertical if kind_of(names[index])]
        if not certain or self.times is not None:
            return
        index = certain[0]
        scattered = index == following and not is_surface(x, y, self._numbers(index))
        if kind_of(names[index]) == "depth" or scattered:
            self.chosen["z"] = index
            self._doubt(f"{names[index]!r} was taken for z; --z none reads the file as 2D.")
        else:
            self._doubt(
                f"{names[index]!r} was taken for an attribute of a 2D survey; --z makes it the third axis."
            )

    def _look_for_time(self) -> None:
        evident = self.clock.evident(set(self.chosen.values()))
        place = [self._numbers(self.chosen[role]) for role in "xyz" if role in self.chosen]
        if not evident or not report_repeatedly(place, self.clock.keys(evident)):
            return
        if _is(self.options.time, "auto"):
            self.time, self.times = evident, self.clock.parse(evident)
            if self.options.z is None:
                self.chosen.pop("z", None)
                self._choose_z()
        else:
            spelled = "+".join(map(self.spelled, evident))
            self.notes.append(
                f"The places report repeatedly, and all times are mixed; --time {spelled} parts them."
            )

    def _choose_value(self) -> None:
        names = self.table.names
        numberless = [i for i, name in enumerate(names) if kind_of(name) == "value" and i not in self.numeric]
        if numberless and all(kind_of(names[index]) == "z" for index in self.candidates()):
            raise AmbiguityError(f"{names[numberless[0]]!r} holds no numbers; name another --value", "value")
        candidates = self.candidates() or [
            i for i in self._free() if not is_serial(self.table.columns[i].numbers)
        ]
        if not candidates:
            others = [index for index in range(len(names)) if index not in self.chosen.values()]
            if others:
                raise AmbiguityError(
                    f"no values are evident in {self._listed(others)}; name them with --value", "value"
                )
            raise DataError("it has coordinates but no column of values")
        usual = [i for i in candidates if names[i] == self.table.usual_value or kind_of(names[i]) == "value"]
        best = self.chosen["value"] = usual[0] if len(usual) == 1 else min(candidates, key=self._demerits)
        if others := [index for index in candidates if index != best]:
            self.notes.append(f"The value is {names[best]!r}; --value can choose {self._listed(others)}.")
            self.value_is_evident = len(usual) == 1 and (
                len(names[best]) > 1 or self.table.usual_value is not None
            )
        elif self._is_bookkeeping(best):
            self._doubt(f"{names[best]!r} is the only column left for the value.")
        elif kind_of(names[best]) == "z" and best + 1 < len(names) and best + 1 not in self.time:
            self._doubt(
                f"{names[best]!r} is the value, as {names[best + 1]!r} does not look like one; see --value."
            )

    def _demerits(self, index: int) -> tuple[bool, ...]:
        column = self.table.columns[index]
        numbers = clean_numbers(column, self.options.nodata)[0]
        filled = numbers[np.isfinite(numbers)]
        positional = kind_of(column.name) in ("z", "depth", "height")
        constant = not len(filled) or filled.min() == filled.max()
        return (
            constant,
            positional,
            not _AFTERTHOUGHTS.isdisjoint(words_of(column.name)),
            2 * len(filled) < len(numbers),
        )

    def _doubt(self, note: str) -> None:
        self.notes += [] if note in self.notes else [note]
        self.sure = False

    def _listed(self, indices: list[int] | range, most: int = 8) -> str:
        rest = f" and {len(indices) - most} more" if len(indices) > most else ""
        return ", ".join(repr(self.table.names[index][:60]) for index in indices[:most]) + rest


def _is(option: str | None, *words: str) -> bool:
    return option is not None and option.strip().lower() in words


def _commonest(numbers: Floats) -> float:
    values, counts = np.unique(numbers[np.isfinite(numbers)], return_counts=True)
    return float(values[counts.argmax()])
