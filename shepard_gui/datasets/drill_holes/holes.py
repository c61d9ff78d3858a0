"""The holes themselves: where each starts, how it runs and where it ends."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...formats.tables.names import mentions, words_of
from ...formats.tables.parsing.sentinels import clean_numbers
from ...formats.tables.table import Column
from ...model.arrays import Array, Floats, Integers
from ...model.errors import DataError
from ...model.notes import Note, Setting
from ...model.settings.preparation import Preparation
from ...model.settings.read_options import ReadOptions
from ...model.units.column_names import split_unit
from ...model.units.lengths import metres_in
from ...text.names import counted, quoted
from ..geography.terrain import COLLAR_COLUMNS
from ..preparation.categories import Categories, column_index
from ..preparation.joins import match, notes_about, require_unique
from ..preparation.other_tables import Other, kind_of_table
from .columns import axis_name, hole_column, named, position_columns
from .desurvey import Traces
from .reports import report
from .surveys import SurveyStations, stations_of, survey_columns

#: WGS 84's equatorial radius and squared eccentricity.
RADIUS, ECCENTRICITY_SQUARED = 6_378_137.0, 6.69437999014e-3
#: A survey this many times as deep as its hole only says "to the end".
TO_THE_END = 10


class DrillHoles:
    """A hole is known by its row among the collars. Depths are in the unit of the column `samples`."""

    def __init__(
        self,
        collars: Other,
        surveys: Other | None,
        samples: Column,
        preparation: Preparation,
        options: ReadOptions,
    ) -> None:
        self.collars, table = collars, collars.table
        self.same_names = preparation.same_name
        #: Of depths along the holes. That of the surveys, if the samples state none.
        self._unit = unit_of(samples)
        self.notes: list[str] = notes_about(table, collars.name)
        self.key = hole_column(table)
        own = match(table, table, [(self.key, self.key)])
        require_unique(own, table, collars.name)
        self.names, self._first = own.keys, np.append(np.unique(own.keys.codes, return_index=True)[1], -1)
        azimuth, dip, length = (named(table, role, [self.key]) for role in ("azimuth", "dip", "length"))
        self.axes = self._find_axes(options, {self.key, azimuth, dip, length})
        self.starts = np.column_stack([self._numbers(self.axes.get(role)) for role in "xyz"])
        if surveys is not None and not metres_in(self._unit):
            key = hole_column(surveys.table, table.names[self.key])
            self._unit = unit_of(surveys.table.columns[survey_columns(surveys, key)[0][0]])
        self.lengths = np.full(len(table), np.nan)
        if length is not None:
            self.lengths = self._numbers(length) * self._factor(table.columns[length], collars.name)
        self.lengths = np.where(self.lengths > 0, self.lengths, np.nan)
        found = [] if surveys is None else [self._surveyed(surveys, preparation)]
        if dip is not None and azimuth is not None:
            everyone, top = np.arange(len(table)), np.zeros(len(table))
            # Only where the surveys do not start at the collar.
            everyone[found[0].holes[found[0].depths == 0] if found else []] = -1
            stations, notes = stations_of(
                collars, self.key, everyone, top, (azimuth, dip), preparation.dip_convention
            )
            found, self.notes = [*found, stations], [*self.notes, *notes]
        self._traces = self._trace(found, preparation.desurvey == "minimum-curvature")
        #: How the dips were read, if there are any.
        self.dip_convention = found[0].convention if found else None

    def rows_of(self, names: Categories) -> Integers:
        """Each row's hole, or -1 if it has no collar or that has no position."""
        holes = self._first[names.rows_in(self.names)]
        return np.where(np.isfinite(self.starts.sum(axis=1))[holes], holes, -1)

    def other_columns(self) -> list[Column]:
        used = {self.key, *self.axes.values()}
        others = [column for index, column in enumerate(self.collars.table.columns) if index not in used]
        return [*others, *map(Column, COLLAR_COLUMNS, self.starts.T)]

    def position_columns(self, holes: Integers, depths: Floats) -> list[Column]:
        """x, y and z at those depths."""
        known, unit = (holes >= 0) & np.isfinite(depths), self._unit
        holes = np.where(known, holes, 0)
        offsets = np.where(known[:, None], self._traces.offsets(holes, np.where(known, depths, 0)), np.nan)
        columns = [self.collars.table.columns[self.axes[role]] for role in "xyz" if role in self.axes]
        units = [*(unit_of(column) for column in columns), unit][:3]
        along = metres_in(unit)
        offsets *= [along / own if along and (own := metres_in(each)) else 1 for each in units]
        starts = self.starts[holes]
        if mentions(axis_name(columns[0].name), "lon") and np.nanmax(np.abs(self.starts[:, 1])) <= 90:
            offsets[:, :2] *= (metres_in(unit or units[2]) or 1) * _degrees_per_metre(starts[:, 1])
        names = [*(axis_name(column.name) for column in columns), "z"]
        stated = [*(column.unit for column in columns), ""]
        return [Column(names[i], starts[:, i] + offsets[:, i], unit=stated[i]) for i in range(3)]

    def _factor(self, depths: Column, name: str) -> float:
        """What brings a column of depths in the file of that name to the samples' unit."""
        own, common = metres_in(unit_of(depths)), metres_in(self._unit)
        if not own or not common or own == common:
            return 1.0
        text = "{column!r} in {name} was converted to {unit}, the unit of the samples' depths."
        self.notes.append(Note("depths-converted", text, column=depths.name, name=name, unit=self._unit))
        return own / common

    def _numbers(self, index: int | None) -> Floats:
        if index is None:
            return np.zeros(len(self.collars.table))
        return clean_numbers(self.collars.table.columns[index], None, coordinate=True)[0]

    def _find_axes(self, options: ReadOptions, taken: set[int | None]) -> dict[str, int]:
        table, name = self.collars.table, self.collars.name
        axes = position_columns(table)
        renamed = replace(table, columns=[replace(c, name=axis_name(c.name)) for c in table.columns])
        for role in "xyz":
            if (wanted := getattr(options, role)) and not wanted.isdecimal():
                stated = (column_index(each, wanted) for each in (table, renamed))
                if found := [index for index in stated if index is not None]:
                    axes[role] = found[0]
        if not {"x", "y"} <= axes.keys():
            free = [
                i for i, c in enumerate(table.columns) if c.is_numeric and i not in {*taken, *axes.values()}
            ]
            axes |= dict(zip((role for role in "xyz" if role not in axes), free, strict=False))
            if not {"x", "y"} <= axes.keys():
                text = "{name} needs the columns hole, x, y and z, but has {names}"
                raise DataError(Note("no-collar-columns", text, name=name, names=quoted(table.names)))
            text = "In {name}, {names} were taken for the collars' position; {x}, {y} and {z} choose others."
            names = quoted(table.names[axes[role]] for role in "xyz" if role in axes)
            settings = {role: Setting(role) for role in "xyz"}
            self.notes.append(Note("collar-columns", text, doubt=True, name=name, names=names, **settings))
        if "z" not in axes:
            text = "{name} has no evident elevation, so every hole starts at 0; {z} names its column."
            self.notes.append(Note("no-collar-elevation", text, doubt=True, name=name, z=Setting("z")))
        return axes

    def _surveyed(self, surveys: Other, preparation: Preparation) -> SurveyStations:
        table, name = surveys.table, surveys.name
        key = hole_column(table, self.collars.table.names[self.key])
        (depth, azimuth, dip), notes = survey_columns(surveys, key)
        holes, depths = (
            self._first[Categories.of(table.columns[key]).rows_in(self.names)],
            table.columns[depth].numbers * self._factor(table.columns[depth], name),
        )
        stations, more = stations_of(surveys, key, holes, depths, (azimuth, dip), preparation.dip_convention)
        text = "In {name}, left out {count} of holes without a collar: {places}."
        more += report("survey-without-collar", text, table, key, holes < 0, "survey", name=name)
        ends = np.where(holes >= 0, self.lengths[holes], np.nan)
        past = is_past(depths, ends) & (depths < TO_THE_END * ends)
        text = "In {name}, the hole ends above {count}: {places}."
        more += report("survey-past-end", text, table, key, past, "survey", name=name)
        self.notes += [*notes_about(table, name), *notes, *more]
        return stations

    def _trace(self, found: list[SurveyStations], minimum_curvature: bool) -> Traces:
        """Above its first station a hole has that one's direction, and without any it is vertical."""
        holes = np.concatenate([np.empty(0, np.int64), *(each.holes for each in found)])
        depths = np.concatenate([np.empty(0), *(each.depths for each in found)])
        tangents = np.concatenate([np.empty((0, 3)), *(each.tangents for each in found)])
        count = len(self.collars.table)
        order = np.lexsort((depths, holes))
        first = order[np.diff(holes[order], prepend=-1) != 0]
        at_collars = np.tile([0.0, 0.0, -1.0], (count, 1))
        at_collars[holes[first]] = tangents[first]
        if vertical := np.setdiff1d(self._first[:-1], holes).tolist():
            names = quoted(self.collars.table.columns[self.key].typed()[vertical], 5)
            text = "No direction is given for {holes}, taken as vertical" + ": {names}" * bool(found) + "."
            self.notes.append(Note("vertical-holes", text, holes=counted(len(vertical), "hole"), names=names))
        return Traces(
            np.concatenate([np.arange(count), holes]),
            np.concatenate([np.zeros(count), depths]),
            np.concatenate([at_collars, tangents]),
            minimum_curvature,
        )


def require_collars(collars: Other, options: ReadOptions) -> None:
    """Refuse a table of surveys or intervals that was given for the collars."""
    if (kind := kind_of_table(collars.table)) in ("surveys", "intervals") and not options.x:
        text = "{name} was given for the collars{option:aside}, but holds {kind}"
        raise DataError(Note("not-collars", text, name=collars.name, kind=kind, option=Setting("collars")))


def is_past(depths: Floats, ends: Floats) -> Array:
    """By more than the rounding of single precision, in which many databases keep depths."""
    return depths > ends * (1 + 1e-6)


def unit_of(column: Column) -> str:
    """The unit that a column states, also as the last word of its name: DepthFt, to_metres."""
    *before, last = words_of(column.name) or ("",)
    return (column.unit or split_unit(column.name)[1] or (last if before and metres_in(last) else "")).lower()


def _degrees_per_metre(latitudes: Floats) -> Floats:
    angles = np.radians(latitudes)
    squeeze = 1 - ECCENTRICITY_SQUARED * np.sin(angles) ** 2
    parallel, meridian = np.cos(angles) / np.sqrt(squeeze), (1 - ECCENTRICITY_SQUARED) / squeeze**1.5
    return np.degrees(1 / (RADIUS * np.column_stack([parallel, meridian])))
