"""One table out of several: blocks side by side, joined files, and the collars and surveys of holes."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...formats.input_file import AmbiguityError
from ...formats.tables.parsing.blocks import side_by_side
from ...formats.tables.roles.position import known_position
from ...formats.tables.table import Table
from ...formats.tables.values.interpreting import interpreted
from ...formats.tables.values.intervals import with_mid_depth
from ...model.arrays import Array
from ...model.errors import ParameterError
from ...model.notes import Note, Setting
from ...model.settings.preparation import Preparation
from ...model.settings.read_options import ReadOptions
from ..drill_holes.holes import DrillHoles, require_collars
from ..drill_holes.intervals import Intervals, find_intervals, length_columns, placed
from .categories import column_index, spelled
from .joins import joined, keys_for, likely_pairs, spelled_pair
from .near_misses import respelled
from .other_tables import OtherTables, kind_of_table
from .wide_tables import unpivoted


@dataclass(eq=False)
class Assembly:
    #: All of the input's rows, with its own columns first.
    table: Table
    options: ReadOptions
    #: How many of the columns are the input's own.
    own: int
    #: The rows that a join found no position for.
    unplaced: Array
    #: The columns that tie a row to the other tables.
    keys: list[int] = field(default_factory=list)
    intervals: Intervals | None = None
    holes: DrillHoles | None = None
    #: The columns that describe a hole or an interval, and are no measurement.
    descriptive: set[int] = field(default_factory=set)

    @property
    def has_lengths(self) -> bool:
        """Whether its rows are intervals along holes, and not samples at single depths."""
        return self.intervals is not None and self.intervals.top != self.intervals.bottom

    def join(self, other: Table, name: str, on: list[str], same: tuple[str, ...]) -> None:
        self.table, keys, unplaced = joined(self.table, other, name, on, same)
        self.keys += keys
        self.unplaced |= unplaced

    def lacking_position(self, preparation: Preparation) -> Note | None:
        """What would place a table of results or of intervals that was opened alone."""
        table = self.table
        if self.options.x or preparation.files or not table.named or known_position(table, self.options):
            return None
        if kind_of_table(table) == "intervals":
            text = "These look like intervals along holes, which {fix} places."
            return Note("needs-collars", text, doubt=True, fix=Setting("collars"))
        if all(column.is_numeric for column in table.columns):
            return None
        return Note(
            "needs-join", "If the coordinates are in another table, {fix} adds it.", fix=Setting("join")
        )


def assembled(table: Table, options: ReadOptions, preparation: Preparation, others: OtherTables) -> Assembly:
    blocks = side_by_side(table)
    if blocks is None:
        assembly = _of(interpreted(table, options), options)
    else:
        assembly = _of_blocks(table, blocks, options, preparation)
    on, used = list(preparation.join_on), set()
    for path in preparation.join:
        other = others.open(path, "places", preparation.join_sheet)
        if (
            options.has_latest_rules
            and (long := unpivoted(assembly.table, other.table, bool(on))) is not assembly.table
        ):
            assembly = _of(long, assembly.options)
        keys = (
            on if len(preparation.join) == 1 and blocks is None else keys_for(assembly.table, other.table, on)
        )
        assembly.join(other.table, other.name, keys, preparation.same_name)
        used |= set(keys)
    if blocks is None and (idle := [key for key in on if key not in used]):
        text = "{option} names the columns of no joined table{join:aside}."
        raise ParameterError(
            Note("idle-join-key", text, option=Setting("join_on", idle[0]), join=Setting("join"))
        )
    if preparation.surveys and not preparation.collars:
        text = "{surveys} needs {collars}, which says where the holes start."
        raise ParameterError(Note("no-collars", text, surveys=Setting("surveys"), collars=Setting("collars")))
    if preparation.collars:
        collars = others.open(preparation.collars, "places")
        surveys = others.open(preparation.surveys, "surveys") if preparation.surveys else None
        require_collars(collars, options)
        intervals = find_intervals(assembly.table, preparation, collars.table)
        depths = assembly.table.columns[intervals.top]
        assembly.holes = DrillHoles(collars, surveys, depths, preparation, options)
        assembly.table = respelled(
            assembly.table, intervals.hole, assembly.holes.names, preparation.same_name
        )
        _along_holes(assembly, intervals)
    else:
        assembly.table = with_mid_depth(assembly.table, assembly.options)
        if preparation.composite:
            _along_holes(assembly, find_intervals(assembly.table, preparation, None))
    return assembly


def _of(table: Table, options: ReadOptions) -> Assembly:
    return Assembly(table, options, len(table.columns), np.zeros(len(table), bool))


def _of_blocks(
    table: Table, blocks: tuple[Table, Table], options: ReadOptions, preparation: Preparation
) -> Assembly:
    """The block with the coordinates is joined to the other."""
    results, places = sorted(
        (interpreted(block, options) for block in blocks),
        key=lambda b: (kind_of_table(b) == "places", -len(b)),
    )
    if kind_of_table(results) == "places":
        # Each has its own positions, so neither needs the other; the reader asks what is meant.
        return _of(interpreted(table, options), options)
    # A column's number counts across the whole sheet, and the join will change that.
    numbered = {role: getattr(options, role) or "" for role in ("x", "y", "z", "value", "time", "group")}
    indices = {role: column_index(table, text) for role, text in numbered.items() if text.isdecimal()}
    names: dict[str, Any] = {role: table.names[index] for role, index in indices.items() if index is not None}
    results, places = replace(results, notes=list(table.notes)), replace(places, notes=[])
    assembly, name = _of(results, replace(options, **names)), "the block beside it"
    try:
        assembly.join(places, name, keys_for(results, places, preparation.join_on), preparation.same_name)
    except AmbiguityError as error:
        pairs = likely_pairs(results, places)
        if len(pairs) != 1 or error.option != "join_on":
            raise
        assembly.join(places, name, [spelled_pair(results, places, pairs[0])], preparation.same_name)
    text = "Two blocks of columns stand side by side; they were joined on {key!r}."
    assembly.table.notes.append(Note("side-by-side", text, key=results.names[assembly.keys[0]]))
    return assembly


def _along_holes(assembly: Assembly, intervals: Intervals) -> None:
    table, options, holes = assembly.table, assembly.options, assembly.holes
    assembly.intervals = intervals
    assembly.keys += [intervals.hole, intervals.top, intervals.bottom]
    assembly.descriptive = {intervals.hole, intervals.top, intervals.bottom}
    assembly.descriptive |= length_columns(table, intervals)
    if holes is not None:
        assembly.table = placed(table, intervals, holes)
        assembly.descriptive |= set(range(len(table.columns), len(assembly.table.columns) - 3))
        # The collars' columns have given way to the samples' own positions.
        named = (
            role
            for role, i in holes.axes.items()
            if column_index(holes.collars.table, getattr(options, role) or "") == i
        )
        unset: dict[str, Any] = dict.fromkeys(named)
        options = replace(options, **unset)
    assembly.options = replace(options, group=options.group or spelled(table, intervals.hole))
