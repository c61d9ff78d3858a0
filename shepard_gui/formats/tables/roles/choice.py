"""Which column is which: as the user says, else as the file, its names and its numbers show."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ....model.errors import DataError
from ....model.notes import Setting
from ....model.settings.read_options import ReadOptions
from ..cells import has_unit
from ..names import VERTICALS, kind_of, matches
from ..table import Table
from .assignment import NONE, Assignment, says
from .moving import move_together
from .places import report_repeatedly
from .position import choose_position, known_position
from .value import best_value, choose_value
from .vertical import choose_vertical


class Roles(Assignment):
    """Chooses a table's columns of x, y, z, value, time and group, and notes what it had to guess."""

    def choose(self) -> None:
        """Fill `chosen` and `time`. If this raises, they hold what was decided before."""
        if self.options.ground and self.table.reader == "las":
            self.options = replace(self.options, z=self.options.z or NONE, value=self.options.value or "z")
        for role in ("x", "y", "z", "value", "group"):
            if (wanted := getattr(self.options, role)) and not (
                role in ("z", "group") and says(wanted, NONE)
            ):
                self.chosen[role] = self.find(wanted, role)
        self._take_named_time()
        choose_position(self)
        if self.like and self.lacks_value:
            self.take_like("value", self.like.labels.value)
        noted, chosen = len(self.notes), dict(self.chosen)
        self._choose_vertical()
        if not self.time and not says(self.options.time, NONE) and self.like is None and self._found_time():
            # What is stacked depends on which rows are of one moment.
            del self.notes[noted:]
            self.chosen = chosen
            self._choose_vertical()
        if self.lacks_value:
            choose_value(self)
        self._doubt_unread_numbers()

    def candidates(self) -> list[int]:
        """The columns that could be the value."""
        return sorted({*self.measured(), *([self.chosen["value"]] if "value" in self.chosen else [])})

    def possible_z(self) -> int | None:
        """The column that is z, or else the height or depth that could be."""
        heights = (i for i in self.candidates() if kind_of(self.meanings[i]) in VERTICALS)
        asked = (s.value for note in self.notes for s in note.settings if s.keyword == "z" and s.value)
        named = (self.find(name, "z") for name in asked if name != NONE)
        return self.chosen.get("z", next(named, next(heights, None)))

    def _choose_vertical(self) -> None:
        if not self.options.z:
            choose_vertical(self)

    def _doubt_unread_numbers(self) -> None:
        """A guess that passed over a column of measurements must not look certain."""
        if self.options.z and (self.options.value or not self.needs_value):
            return
        for index, column in enumerate(self.table.columns):
            cells = [] if column.is_numeric or index in self.chosen.values() else column.texts(slice(20))
            if 2 * sum(map(has_unit, cells)) > len(cells) and kind_of(column.meaning) not in ("id", "time"):
                text = (
                    "{name!r} was passed over, as its cells hold different units; {z} and {value} settle it."
                )
                self.note(
                    "unread-units", text, doubt=True, name=column.name, z=Setting("z"), value=Setting("value")
                )

    def _take_named_time(self) -> None:
        wanted = self.options.time
        if wanted and not says(wanted, NONE, "auto"):
            parts = [wanted] if matches(wanted, self.names) else wanted.split("+")
            self.time = tuple(self.find(part, "time") for part in parts)
        elif self.like and self.like.times is not None and not says(wanted, NONE):
            same = [index for part in self.like.labels.time.split("+") for index in matches(part, self.names)]
            self.time = tuple(same) or self.clock.evident()
        if self.time:
            self.times = self.clock.parse(self.time)

    def _found_time(self) -> bool:
        evident = self.clock.evident(set(self.chosen.values()))
        if not evident:
            return False
        place = [self.numbers(self.chosen[role]) for role in "xyz" if role in self.chosen]
        stay = self.stations.repeat and report_repeatedly(place, self.clock.keys(evident))
        if not stay and not (self.options.has_latest_rules and move_together(self, evident, place)):
            return False
        if says(self.options.time, "auto"):
            self.time, self.times = evident, self.clock.parse(evident)
            return True
        text = "The places report repeatedly" if stay else "The points move"
        text += ", and all times are mixed; {fix} parts them."
        self.note("times-mixed", text, fix=Setting("time", "+".join(map(self.spelled, evident))))
        return False


def guess_value(table: Table, options: ReadOptions) -> int | None:
    """The column that would be read as the value. The table need not have a position yet."""
    roles = Roles(table, replace(options, time=NONE, group=None), None)
    with suppress(DataError):
        if options.value:
            return roles.find(options.value, "value")
        if known_position(table, options) or not table.named:
            roles.choose()
            return roles.chosen["value"]
        candidates = roles.measured()
        usual = [index for index in candidates if kind_of(roles.meanings[index]) == "value"]
        return best_value(roles, usual or candidates) if candidates else None
    return None
