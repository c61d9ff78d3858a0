"""Where a text table's names and rows begin, among titles, comments and units."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...model.errors import DataError
from ..input_file import AmbiguityError
from ..limits import require_within
from .cells import is_missing, is_number
from .names import PAIRS, kind_of, names_a_place
from .splitting import is_comment, split

_UNIT = re.compile(
    r"|[(\[].*|.*[/%°].*|-|[kcm]?m|ft|s|deg\w*|met(er|re)s?|feet|pp[mbt]|psu|dbar|hpa|utc", re.IGNORECASE
)
_NAME_WITH_UNIT = re.compile(r"[^\s(\[]+(?:\s*[(\[][^)\]]{0,40}[)\]])?")
_LEAD_IN = re.compile(r"^[\s#%!/]+|^\s*(?:columns?|fields|variables)\s*[:=]\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    width: int
    #: The index of the first line of data.
    start: int
    names: list[str] | None = None
    #: From 1; 0 without names, None for GeoEAS.
    header_line: int | None = 0
    doubt: str | None = None


def find_layout(
    head: Sequence[str], sample: Sequence[str], delimiter: str, header_line: int | None
) -> Layout:
    """`head` is the file's first lines and `sample` some from all over it."""
    rows = [row for row in (split(line, delimiter) for line in sample) if sum(map(is_number, row)) >= 2]
    if not rows:
        raise DataError("no line holds two or more numbers, so it is not a table of points")
    # Of equally common widths the later wins, since titles come first.
    width = Counter(len(row) for row in reversed(rows)).most_common(1)[0][0]
    require_within(width, "columns")
    if header_line is None and (geoeas := _geoeas(head, delimiter)):
        return geoeas
    body = _Body([row for row in rows if len(row) == width], delimiter)
    if header_line:
        if header_line > len(head):
            raise AmbiguityError(f"line {header_line} (--header-line) is past its beginning", "header_line")
        spellings = list(_spellings(head[header_line - 1], delimiter))
        return body.under(head, header_line - 1, next(filter(body.fits, spellings), spellings[0]))
    start = body.first_row(head, 0)
    return Layout(width, start) if header_line == 0 else _find_header(head, start, body)


class _Body:
    """What the rows of data look like."""

    def __init__(self, rows: list[list[str]], delimiter: str) -> None:
        self.rows, self.delimiter, self.width = rows, delimiter, len(rows[0])
        self.numeric = [
            index
            for index, cells in enumerate(zip(*rows[-50:], strict=True))
            if 0 < 2 * sum(map(is_number, cells)) >= sum(not is_missing(cell) for cell in cells)
        ]

    def holds(self, line: str) -> bool:
        row = split(line, self.delimiter)
        cells = [row[index] for index in self.numeric if index < len(row)]
        numbers, blanks = sum(map(is_number, cells)), sum(map(is_missing, cells))
        words = len(cells) - numbers - blanks
        if is_comment(line) or (words and names_a_place(row)) or numbers <= words:
            return False
        # A header of years begins with words where the rows begin with their coordinates.
        if words >= 2 and not any(map(is_number, cells[:2])):
            return False
        return len(row) == self.width or (numbers >= 2 and not words and 2 * numbers > len(self.numeric))

    def first_row(self, head: Sequence[str], start: int) -> int:
        return next((index for index in range(start, len(head)) if self.holds(head[index])), start)

    def fits(self, names: list[str]) -> bool:
        if self.delimiter == " ":
            return len(names) == self.width
        return len(names) > 1 and not any(cell.strip() for row in self.rows for cell in row[len(names) :])

    def under(self, head: Sequence[str], index: int, names: list[str]) -> Layout:
        """The layout with that line as its header."""
        require_within(len(names), "columns")
        if not self.fits(names):
            names = self._stretched(names, index)
        start = self.first_row(head, index + 1)
        # Only units and rules lie between the names and the rows; a row that is broken must be counted.
        damaged = (
            i for i in range(index + 1, start) if sum(map(is_number, split(head[i], self.delimiter))) > 1
        )
        return Layout(len(names), next(damaged, start), names, index + 1)

    def _stretched(self, names: list[str], index: int) -> list[str]:
        firsts = [row[0].strip() for row in self.rows]
        labels = all(cell.isdigit() or not is_number(cell) for cell in firsts)
        # R leaves the column of row names without a name.
        if (
            len(names) == self.width - 1
            and labels
            and len(set(firsts)) == len(firsts)
            and self._counted(firsts)
        ):
            return ["", *names]
        if self.delimiter == " " and len(names) > self.width and all(map(kind_of, names[: self.width - 1])):
            return [*names[: self.width - 1], " ".join(names[self.width - 1 :])]
        if self.delimiter == " " and len(names) < self.width and self.numeric[-1] < len(names) - 1:
            return names
        raise AmbiguityError(
            f"line {index + 1} names {len(names)} columns, but the rows have {self.width} fields; put quotes"
            " around fields that hold the delimiter, or read it without names by --header-line 0",
            "header_line",
        )

    @staticmethod
    def _counted(firsts: list[str]) -> bool:
        return not firsts[0].isdigit() or firsts[0] in ("0", "1")


def _find_header(head: Sequence[str], start: int, body: _Body) -> Layout:
    above = [(i, list(_spellings(head[i], body.delimiter))) for i in range(start) if head[i].strip()][-200:]
    # Nearest first, and comments last.
    above.sort(key=lambda entry: (is_comment(head[entry[0]]), -entry[0]))
    fitting = [(index, names) for index, spellings in above for names in spellings if body.fits(names)]
    for index, names in fitting:
        if names_a_place(names) and (not is_comment(head[index]) or _side_by_side(names)):
            return body.under(head, index, names)
    for index, names in fitting:
        filled = [name for name in names if name]
        prose = is_comment(head[index]) and body.delimiter == " "
        units = 2 * sum(bool(_UNIT.fullmatch(name)) for name in names) > len(names)
        if not prose and not units and len(set(filled)) > 1 and any(c.isalpha() for c in "".join(filled)):
            return body.under(head, index, names)
    for index, spellings in above[:2]:
        if not is_comment(head[index]) and _side_by_side(spellings[0]):
            return body.under(head, index, spellings[0])
    first = [cell.strip() for cell in split(head[start], body.delimiter)]
    if first == [str(n) for n in range(body.width)] and not any(row[-1].isdigit() for row in body.rows[1:]):
        doubt = f"Line {start + 1} was taken for column numbers; --header-line 0 reads it as a point."
        return Layout(body.width, start + 1, None, None, doubt)
    unused = [index for index, _ in above if not is_comment(head[index]) and not is_number(head[index])]
    if unused:
        doubt = f"Line {unused[0] + 1} was passed over, as it does not name {body.width} columns."
        return Layout(body.width, start, doubt=doubt)
    return Layout(body.width, start)


def _side_by_side(names: list[str]) -> bool:
    kinds = [kind_of(name) or "" for name in names]
    return any(pair in PAIRS or pair[::-1] in PAIRS for pair in pairwise(kinds))


def _spellings(line: str, delimiter: str) -> Iterator[list[str]]:
    """The ways to split a header, which is often not delimited like its rows."""
    text = (
        _LEAD_IN.sub("", _LEAD_IN.sub("", line))
        if is_comment(line) and line[1:2] != delimiter.strip()
        else line
    )
    ways = [split(text, delimiter)]
    if delimiter == " ":
        punctuated = [split(text, mark) for mark in ",;\t" if mark in text]
        ways = [*punctuated, *ways, _NAME_WITH_UNIT.findall(text), re.split(r"\s{2,}", text.strip())]
    elif delimiter not in text and is_comment(line):
        ways += [way for way in (split(text, ","), text.split()) if _side_by_side(way)]
    for way in ways:
        yield [" ".join(name.split()).strip("'") for name in way]


def _geoeas(head: Sequence[str], delimiter: str) -> Layout | None:
    """A title, the number of columns, and a name on each line."""
    top = next((i for i, line in enumerate(head[1:12], 1) if re.match(r"\s*\d{1,4}(?![^\s,;])", line)), None)
    if top is None:
        return None
    count = int(re.findall(r"\d+", head[top])[0])
    names = [" ".join(line.split()).rstrip(",;").strip('"') for line in head[top + 1 : top + 1 + count]]
    start = top + 1 + count
    first = next((split(line, delimiter) for line in head[start:] if line.strip()), [])
    worded = all(name and not is_number(re.split(r"[\s,;]", name)[0]) for name in names)
    if count < 2 or len(first) != count or not worded or sum(map(is_number, first)) < 2:
        return None
    return Layout(count, start, names, None)
