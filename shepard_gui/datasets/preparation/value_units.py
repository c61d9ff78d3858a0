"""Brings results in related units to one, and keeps those in unrelated units apart."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...formats.input_file import ambiguity
from ...formats.tables.table import Table
from ...model.arrays import Array, Floats
from ...model.notes import Answer, Note, Setting
from ...model.settings.conditions import one_of
from ...model.units.column_names import split_unit
from ...model.units.conversion import Unit, parse_unit
from ...text.names import counted, quoted
from .categories import Categories, spelled


@dataclass(frozen=True, eq=False)
class Conversion:
    unit: str
    #: For each row: the power of ten that brings it to the unit, and whether it can be brought there.
    powers: Array
    kept: Array
    #: False if a filter asked for unrelated units together.
    is_uniform: bool
    notes: list[Note]

    def __call__(self, numbers: Floats) -> Floats:
        if not self.powers.any():
            return numbers
        scaled = np.where(self.powers > 0, numbers * 10.0**self.powers, numbers / 10.0**-self.powers)
        # 0.0049 mg/L is 4.9 µg/L, and a filter on 4.9 must find it; plain arithmetic ends in …95.
        with np.errstate(all="ignore"):
            digits = 10.0 ** (13 - np.floor(np.log10(np.abs(scaled))))
            tidy = np.rint(scaled * digits) / digits
        return np.where((self.powers != 0) & (digits >= 1) & (digits <= 1e22), tidy, scaled)


def conversion(table: Table, value: int, unit: int | None, stated: str | None, is_chosen: bool) -> Conversion:
    """To the stated unit, else to the smallest of those that most results are in.

    A column that names no unit is in the stated one.
    `unit` is the column of units. With `is_chosen`, a filter names the units, and all of them stay.
    """
    column = table.columns[value]
    if unit is None:
        own = column.unit or split_unit(column.name)[1] or stated or ""
        labels, codes = [own], np.zeros(len(table), np.int64)
    else:
        cells = Categories.of(table.columns[unit])
        labels, codes = cells.labels, cells.codes
    units, counts = list(map(parse_unit, labels)), np.bincount(codes).tolist()
    families: Counter[str] = Counter()
    for each, count in zip(units, counts, strict=True):
        families[each.measures] += count * bool(each.symbol)
    family = parse_unit(stated).measures if stated else families.most_common(1)[0][0]
    related = [each for each in units if each.measures == family]
    if not related:
        has = f"is in {quoted(filter(None, labels))}, which" if any(labels) else "states no unit, so it"
        text = "{name!r} {has} cannot be converted to {unit!r}{option:aside}"
        raise ambiguity("unrelated-unit", text, "value_unit", name=column.name, has=has, unit=stated)
    target = parse_unit(stated) if stated else min(related, key=lambda each: each.power_of_ten)
    powers = np.array([(each.power_of_ten - target.power_of_ten) * (each in related) for each in units])
    # A result without a unit has that of the others, if they have but one. Without a number it needs none.
    is_evident = len({each.power_of_ten for each in related}) == 1
    if is_evident:
        powers[[not label for label in labels]] = related[0].power_of_ten - target.power_of_ten
    fits = np.array([is_chosen or each in related or (is_evident and not each.symbol) for each in units])
    kept = fits[codes] | (np.array([not label for label in labels])[codes] & np.isnan(column.numbers))
    is_uniform = not is_chosen or all(each in related or not each.symbol for each in units)
    notes = []
    if moved := [index for index, power in enumerate(powers) if power]:
        notes.append(
            Note(
                "converted-units",
                "Converted {count} from {units} to {unit}{option:aside}.",
                count=counted(sum(counts[index] for index in moved), "result"),
                units=" and ".join(dict.fromkeys(units[index].symbol for index in moved if labels[index])),
                unit=target.symbol,
                option=Setting("value_unit"),
            )
        )
    if unit is not None and not kept.all():
        left = [labels[code] or "no unit" for code in np.unique(codes[~kept]).tolist()]
        text = "Left out {count} in {others}, which cannot be converted to {unit}; {fix} chooses others."
        answers = _answers(spelled(table, unit), labels, units, [family, *families])
        facts = {"others": quoted(left), "unit": target.symbol, "fix": Setting("where")}
        count_left = counted(np.count_nonzero(~kept), "result")
        notes.append(Note("mixed-units", text, doubt=True, answers=answers, count=count_left, **facts))
    return Conversion(target.symbol, powers[codes], kept, is_uniform, notes)


def _answers(column: str, labels: list[str], units: list[Unit], families: list[str]) -> list[Answer]:
    answers = []
    for family in list(dict.fromkeys(families))[:6]:
        own = [label for label, each in zip(labels, units, strict=True) if each.measures == family]
        title = " and ".join(own) or "those without a unit"
        answers.append(Answer(f"Only {title}", (Setting("where", str(one_of(column, own))),)))
    return answers
