"""The compiled scanner of large text tables. It reads plain numbers, and leaves all else to Python."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....model.arrays import Array, Floats, Integers
from ....numerics.jit import inlined, kernel, routine

NEWLINE, SPACE, TAB, QUOTE, PLUS, MINUS, ZERO, LOWER_E = b'\n \t"+-0e'
#: Whether a line that begins with that byte may be a comment.
COMMENT_STARTS = np.isin(np.arange(256), [*b"#%/!(>"])
#: The powers of ten that a float holds exactly.
POWERS = 10.0 ** np.arange(23)
#: So many always fit in 64 bits.
MOST_DIGITS = 18
#: In place of a decimal mark: the column's cells are all wanted as text.
AS_TEXT = 0


@dataclass(frozen=True)
class Scan:
    #: Lines count from 0. Those that are `odd` gave no row: comments, blanks, or of another width.
    line_count: int
    lines: Integers
    odd: Integers
    #: By column and row. They last until the scanner's next block.
    numbers: Floats
    #: Which of its column's `texts` a cell is; -1 for a number or an empty cell.
    codes: Array
    texts: list[list[str]]


class Scanner:
    def __init__(self, delimiter: str) -> None:
        self._delimiter = ord(delimiter)
        self._numbers, self._codes = np.empty(0), np.empty(0, np.int32)

    def scan(self, block: str, marks: list[int]) -> Scan | None:
        """`marks` has each column's decimal mark, or `AS_TEXT`. None if a quoted field spans lines."""
        data = np.frombuffer(f"{block}\n".encode(errors="replace"), np.uint8)
        count, width = int(np.count_nonzero(data == NEWLINE)), len(marks)
        if count * width > 2 * len(data):
            return None
        if len(self._numbers) < count * width:
            self._numbers, self._codes = np.empty(2 * count * width), np.empty(2 * count * width, np.int32)
        numbers = self._numbers[: count * width].reshape(width, count)
        codes = self._codes[: count * width].reshape(width, count)
        is_row, letters = np.zeros(count, np.bool_), np.empty(2 * len(data), np.uint8)
        slots = np.zeros(1 << (count * width * 3 // 2).bit_length(), np.int32)
        entries = np.empty((count * width + 1, 3), np.int32)
        work = (is_row, numbers, codes, letters, slots, entries, np.zeros(width, np.int32))
        found, used = _scan(data, self._delimiter, np.array(marks, np.uint8), POWERS, *work)
        if found < 0:
            return None
        cells = np.array(letters[:used].tobytes().decode().split("\n")[:-1], object)
        owners = entries[1 : found + 1, 0]
        ends = np.cumsum(np.bincount(owners, minlength=width))[:-1]
        texts = [part.tolist() for part in np.split(cells[np.argsort(owners, kind="stable")], ends)]
        lines = np.flatnonzero(is_row)
        rows = slice(len(lines))
        return Scan(count, lines, np.flatnonzero(~is_row), numbers[:, rows], codes[:, rows], texts)


@kernel
def _scan(*arguments: Any) -> tuple[int, int]:
    """Within a routine, passing arrays on costs no counting of references."""
    return _scan_lines(*arguments)


@routine
def _scan_lines(
    data: Array,
    delimiter: int,
    marks: Array,
    powers: Floats,
    is_row: Array,
    numbers: Floats,
    codes: Array,
    letters: Array,
    slots: Array,
    entries: Array,
    counts: Array,
) -> tuple[int, int]:
    """How many different texts there are, and their length in `letters`, where each ends with a newline.

    `slots` is a hash table of `entries`, which count from 1 and hold a text's column, code and start.
    """
    width, spaced = len(marks), delimiter == SPACE
    at = row = found = used = 0
    for line in range(len(is_row)):
        column, is_filled, is_odd = 0, False, False
        while True:
            while _at(data, at) == SPACE or (spaced and _at(data, at) == TAB):
                at += 1
            if spaced and _at(data, at) == NEWLINE:
                break
            start, is_quoted = at, _at(data, at) == QUOTE
            if column == width or (column == 0 and COMMENT_STARTS[_at(data, at + is_quoted)]):
                is_odd = True
                break
            number, code = np.nan, -1
            if marks[column] != AS_TEXT:
                number, at = _number(data, at + is_quoted, marks[column], powers)
                if is_quoted and _at(data, at) == QUOTE:
                    at += 1
                elif is_quoted:
                    number = np.nan
                while not spaced and _at(data, at) == SPACE:
                    at += 1
            if number != number or not _ends_field(_at(data, at), delimiter):
                number, end, key = np.nan, used, np.uint64(column)
                at = start + is_quoted
                while is_quoted or not _ends_field(_at(data, at), delimiter):
                    if _at(data, at) == NEWLINE:
                        return -1, 0
                    if is_quoted and _at(data, at) == QUOTE:
                        at += 1
                        if _at(data, at) != QUOTE:
                            is_quoted = False
                            continue
                    letters[end] = _at(data, at)
                    key = (key ^ np.uint64(_at(data, at))) * np.uint64(0x9E3779B97F4A7C15)
                    at, end = at + 1, end + 1
                if end > used:
                    letters[end] = NEWLINE
                    slot = _slot(key, column, letters, used, slots, entries)
                    if not slots[slot]:
                        slots[slot] = found = found + 1
                        entries[found, 0], entries[found, 1], entries[found, 2] = column, counts[column], used
                        counts[column] += 1
                        used = end + 1
                    code = entries[slots[slot], 1]
            numbers[column, row], codes[column, row] = number, code
            is_filled = is_filled or number == number or code >= 0
            column += 1
            if _at(data, at) == NEWLINE:
                break
            at += 1
        while _at(data, at) != NEWLINE:
            at += 1
        at += 1
        if column == width and is_filled and not is_odd:
            is_row[line] = True
            row += 1
    return found, used


@routine
def _ends_field(letter: int, delimiter: int) -> bool:
    return (letter == delimiter) | (letter == NEWLINE) | (letter == TAB and delimiter == SPACE)


@routine
def _slot(key: np.uint64, column: int, letters: Array, start: int, slots: Array, entries: Array) -> int:
    """Where the text at `start` is in the table, or the free place for it."""
    slot = np.int64(key >> np.uint64(33)) & (len(slots) - 1)
    while slots[slot]:
        if entries[slots[slot], 0] == column:
            mine, other = start, np.int64(entries[slots[slot], 2])
            while letters[mine] == letters[other] and letters[mine] != NEWLINE:
                mine, other = mine + 1, other + 1
            if letters[mine] == letters[other]:
                break
        slot = (slot + 1) & (len(slots) - 1)
    return int(slot)


@inlined
def _number(data: Array, at: int, mark: int, powers: Floats) -> tuple[float, int]:
    """The number that starts here, or NaN if it cannot be rounded rightly, and where it ends."""
    sign = -1.0 if _at(data, at) == MINUS else 1.0
    start = at + (_at(data, at) == MINUS or _at(data, at) == PLUS)
    whole, at = _digits(data, start, 0)
    exponent, count = 0, at - start
    if _at(data, at) == mark:
        whole, end = _digits(data, at + 1, whole)
        exponent, count, at = at + 1 - end, count + end - at - 1, end
    while count > MOST_DIGITS and (_at(data, start) == ZERO or _at(data, start) == mark):
        count, start = count - (_at(data, start) == ZERO), start + 1
    # One digit more fits if the number begins low enough.
    if count == 0 or count > MOST_DIGITS + (_at(data, start) < ZERO + 9):
        return np.nan, at
    if _at(data, at) | 32 == LOWER_E:
        way = -1 if _at(data, at + 1) == MINUS else 1
        start = at = at + 1 + (_at(data, at + 1) == MINUS or _at(data, at + 1) == PLUS)
        stated = 0
        while ZERO <= _at(data, at) <= ZERO + 9 and stated < 1000:
            stated, at = 10 * stated + (_at(data, at) - ZERO), at + 1
        exponent = exponent + way * stated if at > start else len(powers)
    if abs(exponent) >= len(powers) or (exponent > 0 and whole > 2**53):
        return np.nan, at
    power, high = powers[abs(exponent)], float(whole)
    if exponent > 0:
        return sign * high * power, at
    quotient = high / power
    if whole > 2**53:
        # The digits were rounded to a float, so the division's remainder corrects the last place.
        a, b = _upper_half(quotient), _upper_half(power)
        product = quotient * power
        error = ((a * b - product) + a * (power - b) + (quotient - a) * b) + (quotient - a) * (power - b)
        quotient += (high - product - error + float(whole - np.int64(high))) / power
    return sign * quotient, at


@routine
def _digits(data: Array, at: int, whole: int) -> tuple[int, int]:
    """`whole` with the digits from `at` on appended, and where they end."""
    while ZERO <= _at(data, at) <= ZERO + 9:
        whole, at = 10 * whole + (_at(data, at) - ZERO), at + 1
    return whole, at


@routine
def _at(data: Array, index: int) -> int:
    """An unsigned index needs no test for counting from the end."""
    letter: int = data[np.uint64(index)]
    return letter


@routine
def _upper_half(number: float) -> float:
    """Dekker's split, after which products are exact."""
    scaled = number * 134_217_729.0
    return scaled - (scaled - number)
