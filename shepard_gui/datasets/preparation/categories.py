"""A column's distinct cells, as filters, joins and drill holes compare them: trimmed, and in any case."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import count

import numpy as np

from ...formats.input_file import ambiguity
from ...formats.tables.names import matches
from ...formats.tables.table import Column, Table
from ...model.arrays import Integers
from ...text.names import quoted

#: A spreadsheet or a script may have written the id 7 as 7.0.
_WHOLE = re.compile(r"(-?\d+)(\.0)?")
MOST_COMPARED = 20_000


def folded(texts: Collection[str]) -> list[str]:
    """Return each text as it is compared: in lower case, normalised and with single spaces."""
    whole = unicodedata.normalize("NFKC", "\0".join(texts)).casefold()
    if whole.count("\0") != len(texts) - 1:
        return [folded([text.replace("\0", "")])[0] for text in texts]
    keys = whole.split("\0")
    is_tidy = not any(mark in f"\0{whole}\0" for mark in ("  ", " \0", "\0 ", "\t", "\n"))
    return keys if is_tidy else [" ".join(key.split()) for key in keys]


class Categories:
    """Numbers the distinct cells in the order that they first occur.

    They are told apart by 64-bit hashes, since a dictionary of a million names takes seconds to fill.
    """

    def __init__(self, cells: Sequence[str]) -> None:
        spellings, by_row = cells, np.arange(len(cells))
        few = cells[:: 1 + len(cells) // MOST_COMPARED]
        if 2 * len(set(few)) < len(few):
            spelling = dict(zip(dict.fromkeys(cells), count()))
            spellings, by_row = (
                list(spelling),
                np.fromiter(map(spelling.__getitem__, cells), np.int64, len(cells)),
            )
        self._spellings = spellings
        self._hashes, first, places = np.unique(
            _hashed(folded(spellings)), return_index=True, return_inverse=True
        )
        is_first = np.zeros(len(spellings), bool)
        is_first[first] = True
        #: The category of each of the rising hashes.
        self._categories, self._first = (np.cumsum(is_first) - 1)[first], np.flatnonzero(is_first)
        #: Each row's category.
        self.codes: Integers = self._categories[places][by_row]

    @classmethod
    def of(cls, column: Column) -> Categories:
        # Text is kept as typed; only numbers must be looked up in the file again.
        is_text = column.words is not None and np.isnan(column.numbers).all()
        return cls((column.words if is_text else column.typed()).tolist())  # type: ignore[union-attr]

    def __len__(self) -> int:
        return len(self._hashes)

    @cached_property
    def labels(self) -> list[str]:
        """Each category as it was first spelled."""
        return [self._spellings[index] for index in self._first.tolist()]

    @property
    def keys(self) -> list[str]:
        return folded(self.labels)

    @property
    def blank(self) -> int:
        """The category of empty cells, or -1."""
        return int(self._look_up(_hashed([""]))[0])

    def find(self, texts: Collection[str]) -> Integers:
        """The category of each text, or -1."""
        keys = folded(texts)
        found = self._look_up(_hashed(keys))
        wholes = {
            i: whole for i in np.flatnonzero(found < 0).tolist() if (whole := _WHOLE.fullmatch(keys[i]))
        }
        found[list(wholes)] = self._look_up(_hashed([w[1] if w[2] else f"{w[1]}.0" for w in wholes.values()]))
        return found

    def rows_in(self, other: Categories) -> Integers:
        """Each row's category among the other's, or -1. Empty cells match nothing."""
        found = np.empty(len(self), np.int64)
        found[self._categories] = other._look_up(self._hashes)
        missing = np.flatnonzero(found < 0)
        found[missing] = other.find([self._spellings[index] for index in self._first[missing].tolist()])
        if self.blank >= 0:
            found[self.blank] = -1
        return found[self.codes]

    def _look_up(self, hashes: Integers) -> Integers:
        if not len(self):
            return np.full(len(hashes), -1)
        places = np.minimum(np.searchsorted(self._hashes, hashes), len(self) - 1)
        return np.where(self._hashes[places] == hashes, self._categories[places], -1)

    @cached_property
    def _by_letters(self) -> dict[str, list[str]]:
        alike: dict[str, list[str]] = {}
        for label in self.labels[:MOST_COMPARED]:
            alike.setdefault(_squashed(label), []).append(label)
        return {letters: labels for letters, labels in alike.items() if letters}

    def respelling(self, text: str) -> str | None:
        """The category that is the same but for spaces, punctuation or leading zeros, if only one is."""
        alike = self._by_letters.get(_squashed(text), [])
        return alike[0] if len(alike) == 1 else None

    def near_miss(self, text: str) -> str | None:
        """The category that may have been meant: the same but for punctuation or zeros, else a close one."""
        labels, wanted = self._by_letters, _squashed(text)
        # W-12 is no slip for W-13.
        alike = (key for key in labels if re.sub(r"\D", "", key) == re.sub(r"\D", "", wanted))
        close = [wanted] if wanted in labels else difflib.get_close_matches(wanted, list(alike), 1, 0.7)
        return labels[close[0]][-1] if close and wanted else None

    def unknown(self, texts: Sequence[str], most: int = 8) -> str:
        """Texts that are not among the categories in words, each with its near miss."""
        misses = ((text, self.near_miss(text)) for text in texts[:most])
        words = [f"{text[:60]!r}" + (f" (near {miss[:60]!r})" if miss else "") for text, miss in misses]
        return ", ".join(words) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def _hashed(keys: Sequence[str]) -> Integers:
    return np.fromiter(map(hash, keys), np.int64, len(keys))


def _squashed(text: str) -> str:
    return re.sub(r"[\W_]+", "", re.sub(r"(?<!\d)0+(?=\d)", "", text.casefold()))


def column_index(table: Table, wanted: str) -> int | None:
    """Return the index of the column with this name or number from 1; None unless exactly one."""
    if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(table.columns):
        return int(wanted) - 1
    found = matches(wanted, table.names)
    return found[0] if len(found) == 1 else None


def require_column(table: Table, wanted: str, keyword: str, owner: str = "it") -> int:
    """As `column_index`, but raise an error that names the setting `keyword` if there is none."""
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
