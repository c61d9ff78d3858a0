"""Long tables, where one column holds the results of several quantities or in several units."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....model.arrays import Array, Floats
from ....model.notes import Answer, Note, Setting
from ....model.settings.conditions import one_of
from ....model.settings.read_options import ReadOptions
from ....text.names import first_of
from ...input_file import MOST_ANSWERS
from ..cells import is_missing
from ..names import COORDINATES, VERTICALS, is_label, is_layer, kind_of, mentions, words_of
from ..roles.bookkeeping import is_distinct
from ..roles.choice import guess_value
from ..roles.position import known_position
from ..roles.stations import Stations
from ..table import GUESS_ROWS, Column, Table

#: A column with more different cells than this is no list of quantities, unless its name says so.
MOST_QUANTITIES = 60
_QUANTITY = re.compile(
    r"(param(eter|etre|etro)?|parm|analyte|constituent|determinand|variable|characteristic|pollutant|compound"
    r"|substance|chemical|element|quantity|measurand|messgro(ss|ß)e|stoff)(name|label|code|cd|id|description)?"
)
_UNIT_NAME = re.compile(r"units?|uom|einheit|unites?|unidad(es)?")
_UNIT_CELL = re.compile(r"[a-zµμ]{1,4}/[a-z\d²³]{1,5}( .*)?|%|pp[mbt]|°[cf]|deg ?[cf]|ntu", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class LongTable:
    """The indices of a long table's columns: its results, and the names of their quantities and units."""

    value: int
    quantity: int | None
    unit: int | None
    #: Those with the most rows first.
    quantities: tuple[str, ...] = ()

    @property
    def chosen(self) -> str | None:
        """The quantity that is read unless a filter picks another."""
        return self.quantities[0] if self.quantities else None


def find_long_table(table: Table, options: ReadOptions) -> LongTable | None:
    """The columns of a long table, or None if no column names the values' quantity or unit.

    The table need not have a position yet.
    """
    if not any(not c.is_numeric or _names_quantity(c.name) for c in table.columns):
        return None
    value, position = guess_value(table, options), known_position(table, options)
    if value is None:
        return None
    return long_table_around(
        table, value, lambda: position and Stations(*(table.columns[i].numbers for i in position)), options
    )


def long_table_around(
    table: Table, value: int, find_stations: Callable[[], Stations | None], options: ReadOptions
) -> LongTable | None:
    unit, values = _unit_column(table, value), table.columns[value].numbers
    named = [i for i, column in enumerate(table.columns) if i != value and _names_quantity(column.name)]
    # A name is better to choose from than a code.
    quantity = min(named, key=lambda i: (table.columns[i].is_numeric, is_label(table.names[i])), default=None)
    if quantity is not None and table.columns[quantity].is_numeric:
        codes = table.columns[quantity].numbers
        is_coded = is_label(table.names[quantity]) or table.columns[quantity].words is not None
        quantity = quantity if is_coded and not np.nansum(codes % 1) else None
    if quantity is None and all(column.is_numeric for column in table.columns):
        return None
    stations = find_stations()
    if quantity is None and stations and stations.repeat:
        quantity = _splitting_column(table, values, unit, stations)
        # Layers differ in size too, but hold one quantity. So does a column of heights.
        if quantity is not None and options.has_latest_rules:
            is_height = kind_of(table.columns[value].meaning) in VERTICALS
            quantity = None if is_height or is_layer(table.names[quantity]) else quantity
    if quantity is None and unit is None:
        return None
    if stations and stations.are_constant(values) and kind_of(table.names[value]) != "value":
        return None
    quantities = () if quantity is None else _by_count(table.columns[quantity].typed())
    return LongTable(value=value, quantity=quantity, unit=unit, quantities=quantities)


def one_quantity(table: Table, long: LongTable) -> tuple[Array, list[Note]]:
    """A mask of the rows of the commonest quantity, and a doubt if the table holds others too."""
    if long.quantity is None:
        return np.ones(len(table), bool), []
    text = (
        "{value!r} holds {count} quantities, named in {name!r}: {kinds}. Only {first!r} was read;"
        " {fix} reads another."
    )
    return _commonest_kind(table, long, long.quantity, "mixed-quantities", text, ())


def one_unit(table: Table, long: LongTable, within: Array | None = None) -> tuple[Array, list[Note]]:
    """The same for units, of which a blank one goes with any. `within` are the rows still in question."""
    if long.unit is None:
        return np.ones(len(table), bool), []
    text = (
        "{value!r} is in {count} units, named in {name!r}: {kinds}. Only the rows in {first!r} were read;"
        " {fix} reads others."
    )
    return _commonest_kind(table, long, long.unit, "mixed-units", text, ("",), within)


def unit_of(table: Table, long: LongTable, rows: Array) -> str:
    """The unit that these rows share, if they do."""
    units = () if long.unit is None else _by_count(table.columns[long.unit].typed()[rows])
    return units[0] if len(units) == 1 else ""


def _commonest_kind(
    table: Table,
    long: LongTable,
    index: int,
    code: str,
    template: str,
    also: tuple[str, ...],
    within: Array | None = None,
) -> tuple[Array, list[Note]]:
    name, cells = table.names[index], table.columns[index].typed()
    kinds = _by_count(cells if within is None else cells[within])
    if len(kinds) < 2 or name in table.filtered_by:
        return np.ones(len(table), bool), []
    spellings: dict[str, list[str]] = {}
    for cell in dict.fromkeys(cells.tolist()):
        spellings.setdefault(_folded(cell), []).append(cell)

    def only(*wanted: str) -> Setting:
        cells = {cell.casefold(): cell for kind in wanted for cell in spellings[_folded(kind)]}
        return Setting("where", str(one_of(name, list(cells.values()))))

    answers = [Answer(kind, (only(kind),)) for kind in kinds[:MOST_QUANTITIES]]
    answers += [Answer("All as one", (only(*kinds),))] * (len(kinds) <= MOST_QUANTITIES)
    facts = {"value": table.names[long.value], "count": len(kinds), "name": name, "first": kinds[0]}
    facts |= {"kinds": first_of(kinds, MOST_ANSWERS), "fix": only(kinds[1])}
    kept = {cell for kind in (kinds[0], *also) for cell in spellings.get(_folded(kind), ())}
    rows = np.fromiter(map(kept.__contains__, cells.tolist()), bool, len(cells))
    return rows, [Note(code, template, doubt=True, answers=answers, **facts)]


def _by_count(cells: Array) -> tuple[str, ...]:
    """The different cells, where neither case nor the spelling of µ makes a difference."""
    counts: Counter[str] = Counter()
    spelled: dict[str, str] = {}
    for cell, count in Counter(cells.tolist()).items():
        counts[spelled.setdefault(_folded(cell), cell)] += count
    return tuple(cell for cell, _ in counts.most_common() if cell)


def _folded(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).casefold().replace("μ", "u").replace(" ", "")


def _names_quantity(name: str) -> bool:
    return _QUANTITY.fullmatch("".join(words_of(name))) is not None


def _unit_column(table: Table, value: int) -> int | None:
    """The column of units that belongs to the value, and not to a depth or another result."""
    own, found = set(words_of(table.names[value])), []
    for index, column in enumerate(table.columns):
        if column.is_numeric or column.words is None:
            continue
        words = words_of(column.name)
        others = {word for word in words if not _UNIT_NAME.fullmatch(word)}
        cells = [cell for cell in column.texts(slice(None, None, 1 + len(table) // 100)) if cell]
        looks_like_units = 2 * sum(bool(_UNIT_CELL.fullmatch(cell)) for cell in cells) > len(cells)
        if len(others) < len(words):
            # A geologist's units are rocks.
            is_own = others - {"of", "measure", "code", "name", "label", "result"} <= own
            is_rock = not looks_like_units and not any(map(_could_be_unit, cells))
            if is_own and not is_rock and (others & own or _is_nearest(table, value, index)):
                found.append((not others & own, abs(index - value), index))
        elif looks_like_units and abs(index - value) == 1 and _is_nearest(table, value, index):
            found.append((True, 1, index))
    return min(found)[-1] if found else None


def _could_be_unit(cell: str) -> bool:
    pattern = r"[kcm]?m|ft|feet|met(er|re)s?|level|pH|[hk]?Pa|m?V|psu|degrees?\b.*|.*\bper\b.*|.*[/°%].*"
    return bool(_UNIT_CELL.fullmatch(cell) or re.fullmatch(pattern, cell, re.IGNORECASE))


def _is_nearest(table: Table, value: int, unit: int) -> bool:
    """Whether no other measurement stands closer to the units, on their left if they have one there."""
    between = table.columns[min(value, unit) + 1 : max(value, unit)]
    nearer = [c for c in between if c.is_numeric and not is_label(c.name) and kind_of(c.name) is None]
    return not nearer or kind_of(table.names[value]) == "value" or value == len(table.columns) - 1


def _splitting_column(table: Table, values: Floats, unit: int | None, stations: Stations) -> int | None:
    """Text of which a station has several kinds, each with a unit or a size of values of its own."""
    rows = stations.rows[:GUESS_ROWS]
    for index, column in enumerate(table.columns):
        if column.is_numeric or column.words is None or index == unit or _describes_the_sample(column):
            continue
        cells = column.take(rows).texts()
        kinds = {kind: n for n, kind in enumerate(dict.fromkeys(cells)) if not is_missing(kind)}
        if not 2 <= len(kinds) <= min(MOST_QUANTITIES, len(rows) / 3):
            continue
        codes = np.array([kinds.get(cell, np.nan) for cell in cells])
        coded = np.full(len(table), np.nan)
        coded[rows] = codes
        if not stations.vary(coded) or not _share_a_sample(table, stations, coded, values):
            continue
        if unit is not None:
            pairs = set(zip(cells, map(_folded, table.columns[unit].take(rows).texts()), strict=True))
            if len({text for _, text in pairs}) > 1 and len(pairs) < 1.5 * len(kinds):
                return index
        if _differ_in_size([values[rows][codes == code] for code in kinds.values()]):
            return index
    return None


def _describes_the_sample(column: Column) -> bool:
    if column.derived:  # The names of files that were given to be joined.
        return True
    first = next((cell for cell in column.texts(slice(20)) if cell), "")
    is_placed = any(mentions(column.name, kind) for kind in (*COORDINATES, *VERTICALS, "time"))
    return is_placed or "flag" in words_of(column.name) or bool(re.match(r"\d+[-/.:]\d", first))


def _share_a_sample(table: Table, stations: Stations, codes: Floats, values: Floats) -> bool:
    """Whether the kinds occur at one level. Down a hole, ore and waste differ in size too."""

    def is_level(column: Column) -> bool:
        if not column.is_numeric or column.numbers is values or not stations.vary(column.numbers):
            return False
        is_named = any(mentions(column.name, kind) for kind in (*VERTICALS, "pressure"))
        # A quantity's own code or limit may run one way too.
        kinds, cells = codes[stations.rows].tolist(), column.numbers[stations.rows].tolist()
        is_free = len(set(zip(kinds, cells, strict=True))) > len(set(kinds)) and not is_distinct(
            column.numbers
        )
        return is_named or (is_free and stations.one_way(column.numbers) > 0.95)

    level = next((column.numbers for column in table.columns if is_level(column)), None)
    if level is None:
        return True
    places = np.full(len(table), np.nan)
    places[stations.rows] = stations.numbers
    return Stations(places, level).vary(codes)


def _differ_in_size(groups: list[Floats]) -> bool:
    """Whether some kind's values lie wholly apart from another's, and by a factor."""
    known = [group[np.isfinite(group)] for group in groups]
    spreads = np.array([np.quantile(np.abs(group), [0.1, 0.9]) for group in known if len(group) >= 3])
    factor = 1.5 if min(map(len, known)) >= 6 else 3
    return len(spreads) > 1 and bool(spreads[:, 0].max() > factor * spreads[:, 1].min() > 0)
