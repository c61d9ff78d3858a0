"""The rows of a text table, parsed a block at a time."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ..limits import require_within
from .cells import is_number, parse_cells
from .splitting import is_comment, is_open, may_hold_comment, split

BLOCK_CHARACTERS = 2**20
#: Python's own parsing keeps the window's thread waiting, so it takes smaller blocks.
PLAIN_BLOCKS_IN_ONE = 8
#: From here on, pandas' parser repays the time that its import takes.
LARGE_CHARACTERS = 2**23
MOST_LINES_IN_A_FIELD = 50
_TRAILING_COMMENT = re.compile(r"(?<=\d)\s+(#|//|!)\s.*")

#: Once more columns than this are wanted as typed, all are made at once.
MOST_TYPED_SINGLY = 3

Cells = tuple[Floats, Array | None]


@dataclass
class RowParser:
    delimiter: str
    #: The decimal mark of each column.
    decimals: Sequence[str]
    #: Whether each column's text is kept even where it is a number.
    verbatim: Sequence[bool]
    #: The last column is free text, which may hold spaces.
    open_ended: bool
    #: How each column of numbers is known to spell a missing one.
    blanks: Sequence[set[str]]
    #: The lines that were left out, and those that lacked their last fields.
    dropped: list[int] = field(default_factory=list)
    short: list[int] = field(default_factory=list)
    #: The start and end of each block, and whether every line of it is a whole row.
    spans: list[tuple[int, int, bool]] = field(default_factory=list)

    def blocks(self, text: str, start: int, end: int) -> Iterator[tuple[int, Integers, list[Cells]]]:
        """For each block of `text[start:end]`: where it ends, its rows' line numbers, and its columns."""
        line = text.count("\n", 0, start) + 1
        plain_until = start if end - start > LARGE_CHARACTERS else end
        while start < end:
            is_plain = start < plain_until
            stop = self._block_end(
                text, start, end, BLOCK_CHARACTERS // (PLAIN_BLOCKS_IN_ONE if is_plain else 1)
            )
            block = text[start:stop]
            count = block.count("\n") + 1
            if is_plain:
                yield stop, *self._parse(block, line)
            elif columns := self._parse_regular(block, count):
                yield stop, np.arange(line, line + count), columns
            else:
                plain_until = stop + 1
                continue
            self.spans.append((start, stop, not is_plain))
            start, line = stop + 1, line + count

    def typed(self, text: str, indices: Sequence[int]) -> list[Array]:
        """The cells of these columns as they stand in the text that `blocks` went through."""
        again = replace(self, dropped=[], short=[])
        parts: list[list[str]] = [[] for _ in indices]
        for start, stop, is_regular in self.spans:
            if is_regular:
                frame = self._frame(text[start:stop], usecols=indices, dtype=object, na_filter=False)
                columns = [frame[index].tolist() for index in indices]
            else:
                rows = again._split(text[start:stop], 1)[1]
                columns = [[row[index] for row in rows] for index in indices]
            for part, cells in zip(parts, columns, strict=True):
                part += map(str.strip, cells)
        return [np.array(part, object) for part in parts]

    def _block_end(self, text: str, start: int, end: int, size: int) -> int:
        """A line's end after `size` characters, outside any quoted field."""
        stop, quotes, counted = start + size, 0, start
        for _ in range(MOST_LINES_IN_A_FIELD):
            stop = text.find("\n", stop + 1, end)
            if stop < 0:
                return end
            quotes, counted = quotes + text.count('"', counted, stop), stop
            if quotes % 2 == 0:
                break
        return stop

    def _parse(self, block: str, first_line: int) -> tuple[Integers, list[Cells]]:
        numbers, rows = self._split(block, first_line)
        columns = zip(zip(*rows, strict=True), self.decimals, self.verbatim, strict=False)
        return np.array(numbers, np.int64), [parse_cells(*column) for column in columns]

    def _split(self, block: str, first_line: int) -> tuple[list[int], list[list[str]]]:
        lines, width = block.split("\n"), len(self.decimals)
        require_within(max(map(len, lines)), "characters in a line")
        commented = may_hold_comment(block)
        numbers, rows = [], []
        for number, line in (
            self._records(lines, first_line) if '"' in block else enumerate(lines, first_line)
        ):
            if not line.strip(' \t,;|"') or (commented and is_comment(line)):
                continue
            row = split(
                _TRAILING_COMMENT.sub("", line) if commented and '"' not in line else line, self.delimiter
            )
            if len(row) != width and not (row := self._mended(row, line, number)):
                self.dropped.append(number)
                continue
            numbers.append(number)
            rows.append(row)
        return numbers, rows

    def _records(self, lines: list[str], first_line: int) -> Iterator[tuple[int, str]]:
        """The numbered lines, with those that a quoted field spans joined into one."""
        index = 0
        while index < len(lines):
            last = index
            if is_open(lines[index], self.delimiter) and not is_comment(lines[index]):
                following = range(index + 1, min(len(lines), index + MOST_LINES_IN_A_FIELD))
                last = next((i for i in following if lines[i].count('"') % 2), index)
            yield first_line + index, " ".join(lines[index : last + 1])
            index = last + 1

    def _mended(self, row: list[str], line: str, number: int) -> list[str]:
        """A row of the wrong width at the right one; empty if its fields cannot be told apart."""
        width = len(self.decimals)
        if len(row) > width and not any(cell.strip() for cell in row[width:]):
            return row[:width]
        if len(row) > width:
            free = self.open_ended and not is_number(row[width - 1])
            return [*row[: width - 1], self.delimiter.join(row[width - 1 :])] if free else []
        if self.delimiter == "\t" and len(line.split()) == width:
            return line.split()
        if len(row) == 1 or (self.delimiter == " " and not (self.open_ended and len(row) == width - 1)):
            return []
        self.short.append(number)
        return row + [""] * (width - len(row))

    def _frame(self, block: str, **how: Any) -> Any:
        import pandas as pd

        separator = r"\s+" if self.delimiter == " " else self.delimiter
        data = io.BytesIO(block.encode(errors="replace"))
        return pd.read_csv(data, sep=separator, header=None, skipinitialspace=True, low_memory=False, **how)

    def _parse_regular(self, block: str, count: int) -> list[Cells] | None:
        """What `_parse` gives, but faster; None unless every line is a whole row."""
        width, spaced = len(self.decimals), self.delimiter == " "
        if len(set(self.decimals)) > 1 or may_hold_comment(block):
            return None
        try:
            frame = self._frame(
                block,
                decimal=self.decimals[0],
                dtype={index: object for index in range(width) if self.verbatim[index]},
                keep_default_na=False,
                na_values={index: ["", "NaN", "nan", *words] for index, words in enumerate(self.blanks)},
            )
        except ValueError:
            return None
        if frame.shape != (count, width) or len(block) > 2 * BLOCK_CHARACTERS:
            return None
        if frame[width - 1].hasnans:
            uneven = spaced or '"' in block or block.count(self.delimiter) != count * (width - 1)
            if uneven or frame.isna().all(axis=1).any():
                return None
        columns: list[Cells] = []
        for index, series in frame.items():
            if series.dtype.kind in "iuf":
                columns.append((series.to_numpy(np.float64), None))
            else:
                cells = list(map(str, series.to_numpy(object, na_value="")))
                columns.append(parse_cells(cells, self.decimals[index], self.verbatim[index]))
        return columns


class TypedCells:
    """Goes through a table's text again for the columns that are wanted as typed."""

    def __init__(self, parser: RowParser, text: str) -> None:
        self._parser, self._text = parser, text
        self._made: dict[int, Array] = {}

    def column(self, index: int) -> Array:
        if index not in self._made:
            rest = [i for i in range(len(self._parser.decimals)) if i not in self._made]
            wanted = [index] if len(self._made) < MOST_TYPED_SINGLY else rest
            self._made.update(zip(wanted, self._parser.typed(self._text, wanted), strict=True))
        return self._made[index]
