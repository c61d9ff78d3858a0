"""Which columns of the collars, the surveys and the intervals are which."""

from __future__ import annotations

import re
from collections.abc import Collection

from ...formats.tables.names import PAIRS, kind_of, mentions, words_of
from ...formats.tables.table import Table
from ..preparation.categories import column_index

_UNIT = r"(?:m|ft|feet|met(?:er|re)s?|deg(?:rees?)?)?"
_ENDS = r"(?:samp(?:le)?|int(?:erval)?|geol|depth|md|m)*"
#: For each role, the patterns of a name's letters, the most telling first.
_NAMES = {
    "hole": (
        r"(drill|bore)?(hole|well|boring)(id|name|no|number|num|nr|code)?|d?[bd]h(id|name|no)?|ddh",
        r"(site|station|collar|loca?|location)(id|name)?|id|name",
    ),
    "from": (rf"{_ENDS}(from|von|desde){_ENDS}", rf"{_ENDS}(top|start|upper){_ENDS}"),
    "to": (rf"{_ENDS}(to|bis|hasta){_ENDS}", rf"{_ENDS}(base|bottom|bot|end|lower){_ENDS}"),
    "depth": (r"(survey|measured|downhole|sample)?(at|depth|md|dist(ance)?)(at)?", r"(depth)?from|length"),
    "length": (r"(max|total|final|hole|end|eoh)?(depth|length)(max|total)?|eoh|td",),
    "azimuth": (r"(collar|survey|true|grid)?(az[im]?|azim(uth?)?|bearing|brg|trend)(collar|true|grid|utm)?",),
    "dip": (r"(collar|survey)?(dip|plunge)(collar|angle)?", r"(collar|survey)?(incl?|inclination)"),
}


def named(table: Table, role: str, taken: Collection[int | None] = ()) -> int | None:
    """Return the index of a column, not yet `taken`, whose name gives it this role; or None."""
    letters = ["".join(words_of(name)) for name in table.names] if table.named else []
    for pattern in _NAMES[role]:
        for index, name in enumerate(letters):
            fits = index not in taken and (role == "hole" or table.columns[index].is_numeric)
            if fits and re.fullmatch(f"(?:{pattern}){_UNIT}", name):
                return index
    return None


def hole_column(table: Table, like: str = "") -> int:
    """`like` is its name in the collars."""
    found = (named(table, "hole"), column_index(table, like) if like and not like.isdecimal() else None)
    return next((index for index in found[::-1] if index is not None), 0)


def axis_name(name: str) -> str:
    """XCOLLAR and collar_east are X and east, once they are a sample's."""
    return re.sub(r"(?i)[ _.-]?collar[ _.-]?", " ", name).strip() or name


def position_columns(table: Table) -> dict[str, int]:
    """Return the indices of the columns that are named like x, y and z, by those letters."""
    names = {i: axis_name(c.name) for i, c in enumerate(table.columns) if c.is_numeric and table.named}

    def first(kind: str) -> int | None:
        exact = (index for index, name in names.items() if kind_of(name) == kind)
        return next(exact, next((index for index, name in names.items() if mentions(name, kind)), None))

    found: dict[str, int | None] = {
        "z": next((i for i in map(first, ("z", "height")) if i is not None), None)
    }
    # Lengths come before degrees in PAIRS, and suit a hole's course better.
    pair = next((pair for pair in (tuple(map(first, each)) for each in PAIRS) if None not in pair), ())
    if table.position:
        pair = tuple(map(table.names.index, table.position))
    return {
        role: index
        for role, index in (found | dict(zip("xy", pair, strict=False))).items()
        if index is not None
    }
