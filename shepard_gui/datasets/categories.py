"""A column's distinct cells, as filters, joins and drill holes compare them: trimmed, and in any case."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from itertools import count, repeat

import numpy as np

from ..formats.input_file import ambiguity
from ..formats.tables.names import matches
from ..formats.tables.table import Column, Table
from ..model.arrays import Integers

#: A spreadsheet or a script may have written the id 7 as 7.0.
_WHOLE = re.compile(r"(-?\d+)(\.0)?")
MOST_COMPARED = 20_000


def folded(texts: Collection[str]) -> list[str]:
    whole = unicodedata.normalize("NFKC", "\0".join(texts)).casefold()
    if whole.count("\0") != len(texts) - 1:
        return [folded([text.replace("\0", "")])[0] for text in texts]
    keys = whole.split("\0")
    is_tidy = not any(mark in f"\0{whole}\0" for mark in ("  ", " \0", "\0 ", "\t", "\n"))
    return keys if is_tidy else [" ".join(key.split()) for key in keys]


class Categories:
    """Numbers the distinct cells in the order that they first occur."""

    def __init__(self, cells: Sequence[str]) -> None:
        first: dict[str, int] = {}
        rows = np.fromiter(map(first.setdefault, cells, count()), np.int64, len(cells))
        spellings, keys = list(first), folded(first)
        self._codes = dict(zip(dict.fromkeys(keys), count()))
        by_spelling = np.fromiter(map(self._codes.__getitem__, keys), np.int64, len(keys))
        by_row = np.zeros(len(cells), np.int64)
        by_row[np.fromiter(first.values(), np.int64, len(first))] = by_spelling
        #: Each row's category.
        self.codes: Integers = by_row[rows]
        #: Each category as it was first spelled.
        self.labels = spellings
        if len(self._codes) < len(spellings):
            self.labels = [spellings[index] for index in np.unique(by_spelling, return_index=True)[1]]

    @classmethod
    def of(cls, column: Column) -> Categories:
        # Text is kept as typed; only numbers must be looked up in the file again.
        is_text = column.words is not None and np.isnan(column.numbers).all()
        return cls((column.words if is_text else column.typed()).tolist())  # type: ignore[union-attr]

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def keys(self) -> list[str]:
        return list(self._codes)

    @property
    def blank(self) -> int:
        """The category of empty cells, or -1."""
        return self._codes.get("", -1)

    def find(self, texts: Collection[str]) -> Integers:
        """The category of each text, or -1."""
        keys = folded(texts)
        found = np.fromiter(map(self._codes.get, keys, repeat(-1)), np.int64, len(keys))
        for index in np.flatnonzero(found < 0).tolist():
            if whole := _WHOLE.fullmatch(keys[index]):
                found[index] = self._codes.get(whole[1] if whole[2] else f"{whole[1]}.0", -1)
        return found

    def rows_in(self, other: Categories) -> Integers:
        """Each row's category among the other's, or -1. Empty cells match nothing."""
        found = other.find(self.labels)
        if self.blank >= 0:
            found[self.blank] = -1
        return found[self.codes]

    def near_miss(self, text: str) -> str | None:
        """The category that may have been meant: the same but for punctuation or zeros, else a close one."""
        labels = {_squashed(label): label for label in self.labels[:MOST_COMPARED]}
        wanted = _squashed(text)
        # W-12 is no slip for W-13.
        alike = (key for key in labels if re.sub(r"\D", "", key) == re.sub(r"\D", "", wanted))
        close = [wanted] if wanted in labels else difflib.get_close_matches(wanted, list(alike), 1, 0.7)
        return labels[close[0]] if close and wanted else None

    def unknown(self, texts: Sequence[str], most: int = 8) -> str:
        """Texts that are not among the categories in words, each with its near miss."""
        misses = ((text, self.near_miss(text)) for text in texts[:most])
        words = [f"{text[:60]!r}" + (f" (near {miss[:60]!r})" if miss else "") for text, miss in misses]
        return ", ".join(words) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def _squashed(text: str) -> str:
    return re.sub(r"[\W_]+", "", re.sub(r"(?<!\d)0+(?=\d)", "", text.casefold()))


def quoted(texts: Iterable[str], most: int = 12) -> str:
    listed = list(texts)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(repr(text[:60]) for text in listed[:most]) + rest


def counted(number: int | np.integer, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def column_index(table: Table, wanted: str) -> int | None:
    """The one column with that name or number."""
    if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(table.columns):
        return int(wanted) - 1
    found = matches(wanted, table.names)
    return found[0] if len(found) == 1 else None


def require_column(table: Table, wanted: str, keyword: str, owner: str = "it") -> int:
    index = column_index(table, wanted)
    if index is None:
        several = len(matches(wanted, table.names)) > 1
        text = "{owner} has no column {wanted!r}{option:aside}, only {names}"
        text = "{owner} has several columns {wanted!r}{option:aside}; give the number" if several else text
        raise ambiguity("no-column", text, keyword, owner=owner, wanted=wanted, names=quoted(table.names, 30))
    return index


def spelled(table: Table, index: int) -> str:
    """How a setting names that column: by its name where that is certain, else by its number."""
    name = table.names[index]
    return name if name.strip() and column_index(table, name) == index else str(index + 1)
