"""The rows of a text table, parsed a block at a time."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ....model.arrays import Array, Floats, Integers
from ...limits import require_within
from ..cells import is_number, parse_cells, parse_distinct
from .splitting import is_comment, is_open, may_hold_comment, split

if TYPE_CHECKING:
    from .scanning import Scan, Scanner

BLOCK_CHARACTERS = 2**20
#: Python's own parsing keeps the window's thread waiting, so it takes smaller blocks.
PLAIN_BLOCKS_IN_ONE = 8
#: From here on, the compiled scanner repays the time that loading it takes.
LARGE_CHARACTERS = 2**23
MOST_LINES_IN_A_FIELD = 50
_TRAILING_COMMENT = re.compile(r"(?<=\d)\s+(#|//|!)\s.*")

_COMMENT_IN_CELLS = re.compile(r"(^|\s)(#|//|!)(\s|$)")

#: Once more columns than this are wanted as typed, all are made at once.
MOST_TYPED_SINGLY = 3

Cells = tuple[Floats, Array | None]


@dataclass
class RowParser:
    """Splits the lines of a text table into columns of numbers, and counts the lines that do not fit."""

    delimiter: str
    #: The decimal mark of each column.
    decimals: Sequence[str]
    #: Whether each column's text is kept even where it is a number.
    verbatim: Sequence[bool]
    #: The last column is free text, which may hold spaces.
    open_ended: bool
    #: The lines that were left out, and those that lacked their last fields.
    dropped: list[int] = field(default_factory=list)
    short: list[int] = field(default_factory=list)
    #: The start and end of each block, and whether the scanner could read it.
    spans: list[tuple[int, int, bool]] = field(default_factory=list)

    def blocks(self, text: str, start: int, end: int) -> Iterator[tuple[int, Integers, list[Cells]]]:
        """For each block of `text[start:end]`: where it ends, its rows' line numbers, and its columns.

        The numbers last only until the next block.
        """
        line = text.count("\n", 0, start) + 1
        plain_until = start if end - start > LARGE_CHARACTERS else end
        while start < end:
            is_plain = start < plain_until
            stop = self._block_end(
                text, start, end, BLOCK_CHARACTERS // (PLAIN_BLOCKS_IN_ONE if is_plain else 1)
            )
            block = text[start:stop]
            if is_plain:
                count = block.count("\n") + 1
                yield stop, *self._parse(block, line)
            elif (scan := self._scan(block, self.verbatim)) and self._passes_over(block, scan, line):
                count = scan.line_count
                yield stop, scan.lines + line, [self._cells(scan, index) for index in range(len(scan.texts))]
            else:
                plain_until = stop + 1
                continue
            self.spans.append((start, stop, not is_plain))
            start, line = stop + 1, line + count

    def typed(self, text: str, indices: Sequence[int]) -> list[Array]:
        """The cells of these columns as they stand in the text that `blocks` went through."""
        again = replace(self, dropped=[], short=[])
        parts: list[list[Array]] = [[] for _ in indices]
        for start, stop, is_scanned in self.spans:
            wanted = np.isin(np.arange(len(self.decimals)), indices).tolist()
            if is_scanned and (scan := again._scan(text[start:stop], wanted)):
                columns = [
                    np.array([*map(str.strip, scan.texts[i]), ""], object)[scan.codes[i]] for i in indices
                ]
            else:
                rows = again._split(text[start:stop], 1)[1]
                columns = [np.array([row[index].strip() for row in rows], object) for index in indices]
            for part, cells in zip(parts, columns, strict=True):
                part.append(cells)
        return [np.concatenate(part) for part in parts]

    def _block_end(self, text: str, start: int, end: int, size: int) -> int:
        """A line's end after `size` characters, outside any quoted field."""
        stop, quotes, counted = start + size, 0, start
        for _ in range(MOST_LINES_IN_A_FIELD):
            stop = text.find("\n", stop + 1, end)
            if stop < 0:
                return end
            # Finding is many times quicker than counting.
            quotes += text.count('"', counted, stop) if text.find('"', counted, stop) >= 0 else 0
            counted = stop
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

    @cached_property
    def _scanner(self) -> Scanner:
        from .scanning import Scanner

        return Scanner(self.delimiter)

    def _scan(self, block: str, as_text: Sequence[bool]) -> Scan | None:
        if len(block) > 2 * BLOCK_CHARACTERS or not self.delimiter.isascii():
            return None
        # A mark that is the delimiter too stands within quotes, and is left to Python.
        marks = zip(self.decimals, as_text, strict=True)
        return self._scanner.scan(
            block, [0 if text or mark == self.delimiter else ord(mark) for mark, text in marks]
        )

    def _passes_over(self, block: str, scan: Scan, first_line: int) -> bool:
        """Whether the scan has every row as `_parse` would. If so, the other lines are counted here."""
        for cells in scan.texts:
            if may_hold_comment(joined := "\n".join(cells)) and _COMMENT_IN_CELLS.search(joined):
                return False
        lines, trial = block.split("\n") if len(scan.odd) else [], replace(self, dropped=[], short=[])
        if any(trial._split(lines[odd], first_line + odd)[1] for odd in scan.odd.tolist()):
            return False
        self.dropped += trial.dropped
        return True

    def _cells(self, scan: Scan, index: int) -> Cells:
        if not scan.texts[index]:
            return scan.numbers[index], None
        codes = scan.codes[index]
        numbers, words = parse_distinct(
            [*scan.texts[index], ""], codes, self.decimals[index], self.verbatim[index]
        )
        return np.where(codes < 0, scan.numbers[index], numbers), words


class TypedCells:
    """Goes through a table's text again for the columns that are wanted as typed."""

    def __init__(self, parser: RowParser, text: str) -> None:
        # A copy, without the scanner's buffers.
        self._parser, self._text = replace(parser), text
        self._made: dict[int, Array] = {}

    def column(self, index: int) -> Array:
        if index not in self._made:
            rest = [i for i in range(len(self._parser.decimals)) if i not in self._made]
            wanted = [index] if len(self._made) < MOST_TYPED_SINGLY else rest
            self._made.update(zip(wanted, self._parser.typed(self._text, wanted), strict=True))
        return self._made[index]
