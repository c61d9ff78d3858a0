"""Separate tables that stand side by side on one sheet, so that a row of one is no row of the other."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ....model.arrays import Array
from ..names import names_a_place
from ..table import Column, Table


@dataclass(frozen=True)
class Block:
    columns: range
    #: How many rows lie above its end.
    length: int


def blocks_of(table: Table) -> list[Block]:
    """The separate tables from left to right; none if the columns are all of one table."""
    if not table.named:
        return []
    spans = _between_gaps(table) or _between_keys(table)
    if len(spans) < 2:
        return []
    lengths = [int(np.flatnonzero(_filled_rows(table, span)).max(initial=-1)) + 1 for span in spans]
    blocks = [Block(span, length) for span, length in zip(spans, lengths, strict=True)]
    # A key that both have tells whether their rows belong together. Without one, their ends do.
    agreements = [_keys_agree(table, left, right) for left, right in pairwise(blocks)]
    if all(agreements) or (min(lengths) >= 0.9 * max(lengths) and False not in agreements):
        return []
    return blocks


def side_by_side(table: Table) -> tuple[Table, Table] | None:
    """The table of positions and the table of results, in their order on the sheet, if they are apart."""
    blocks = blocks_of(table)
    names = {block: table.names[block.columns.start : block.columns.stop] for block in blocks}
    placed = [block for block in blocks if names_a_place(names[block])]
    if len(placed) != 1:
        return None
    measured = {block: sum(table.columns[i].is_numeric for i in block.columns) for block in blocks}
    others = [block for block in blocks if block != placed[0] and measured[block]]
    keyed = [block for block in others if _folded(names[block]) & _folded(names[placed[0]])]
    # Beside a table that is complete, a block without a key is a summary or a legend.
    results = keyed or (others if measured[placed[0]] <= 2 else [])
    if not results:
        return None
    pair = sorted([placed[0], max(results, key=lambda block: block.length)], key=lambda b: b.columns.start)
    return _cut(table, pair[0]), _cut(table, pair[1])


def is_filled(column: Column) -> Array:
    filled: Array = ~np.isnan(column.numbers if column.moments is None else column.moments)
    return filled if column.words is None else filled | (column.words != "")


def _between_gaps(table: Table) -> list[range]:
    gaps = [
        index
        for index, column in enumerate(table.columns)
        if re.fullmatch(r"column \d+|Unnamed: \d+|", column.name) and not is_filled(column).any()
    ]
    spans = [range(a + 1, b) for a, b in pairwise([-1, *gaps, len(table.columns)]) if b > a + 1]
    return spans if len(spans) > 1 else []


def _between_keys(table: Table) -> list[range]:
    """With no gap, a second table shows by starting with the first one's key again."""
    names = [name.casefold() for name in table.names]
    if Counter(names)[names[0]] != 2 or table.columns[0].is_numeric:
        return []
    second = names.index(names[0], 1)
    return [range(second), range(second, len(names))] if 1 < second < len(names) - 1 else []


def _keys_agree(table: Table, left: Block, right: Block) -> bool | None:
    """Whether the first name that both have heads the same cells; None if they share no name."""
    by_name = {table.columns[index].name.casefold(): table.columns[index] for index in left.columns}
    for index in right.columns:
        if twin := by_name.get(table.columns[index].name.casefold()):
            return twin.texts() == table.columns[index].texts()
    return None


def _folded(names: tuple[str, ...]) -> set[str]:
    return {name.casefold() for name in names}


def _filled_rows(table: Table, span: range) -> Array:
    filled: Array = np.logical_or.reduce([is_filled(table.columns[index]) for index in span])
    return filled


def _cut(table: Table, block: Block) -> Table:
    part = replace(table, columns=table.columns[block.columns.start : block.columns.stop])
    return part.take(_filled_rows(table, block.columns))
