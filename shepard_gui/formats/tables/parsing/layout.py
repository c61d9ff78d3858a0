"""Where a text table's names and rows begin, among titles, comments and units."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ....model.errors import DataError
from ....model.notes import Answer, Note, Setting
from ...input_file import ambiguity
from ...limits import require_within
from ..cells import count_numbers, is_missing, is_number, parse_number
from ..names import PAIRS, kind_of, mentions, names_a_place
from .splitting import is_comment, split

_UNIT = re.compile(
    r"|[(\[].*|[^\s(\[]*[/%°].*|-|[kcm]?m|ft|s|deg\w*|met(er|re)s?|feet|pp[mbt]|psu|dbar|hpa|utc",
    re.IGNORECASE,
)
#: A rule under the names, or the widths and types that RDB puts there.
_RULE = re.compile(r"[-=_*+~ ]*|\d+[sdn]")
#: A line for each column, as in "# Field: 3 z meters" and "# name 0 = prDM: Pressure [db]".
_NUMBERED_NAME = re.compile(r"[\s#%!/*]*(?:field|name|column|col)[ :#]*(\d+) *[ =:)-] *(\S.*)", re.IGNORECASE)
_NAME_WITH_UNIT = re.compile(r"[^\s(\[]+(?:\s*[(\[][^)\]]{0,40}[)\]])?")
_LEAD_IN = re.compile(r"^[\s#%!/]+|^\s*(?:columns?|fields|variables)\s*[:=]\s*", re.IGNORECASE)
MOST_PREAMBLE_LINES = 1000
MOST_ROWS_IN_PREAMBLE = 4
_NO_NAMES = Setting("header_line", 0)


@dataclass(frozen=True)
class Layout:
    width: int
    #: The index of the first line of data.
    start: int
    names: list[str] | None = None
    #: From 1; 0 without names, None for GeoEAS.
    header_line: int | None = 0
    doubt: Note | None = None
    #: From a row of their own under the names.
    units: list[str] | None = None


def find_layout(
    head: Sequence[str], sample: Sequence[str], delimiter: str, header_line: int | None
) -> Layout:
    """Find a text table's width, its names and its first row of data.

    `head` is the file's first lines, `sample` some from all over it, and `header_line` the user's choice.
    """
    lines = [split(line, delimiter) for line in sample]
    counts = [count_numbers(row[:200]) for row in lines]
    # A table to be joined may have few numbers or none.
    least = 2 if delimiter == " " else min(2, max(counts, default=0))
    rows = [row for row, count in zip(lines, counts, strict=True) if count >= least and len(row) > 1]
    if len(rows) < (1 if least else 2):
        raise DataError("no line holds two or more numbers, so it is not a table of points")
    # Of equally common widths the later wins, since titles come first.
    width = Counter(len(row) for row in reversed(rows)).most_common(1)[0][0]
    require_within(width, "columns")
    if header_line is None and (geoeas := _geoeas(head, delimiter)):
        return geoeas
    body = _Body([row for row in rows if len(row) == width], delimiter)
    if header_line:
        if header_line > len(head):
            raise ambiguity(
                "no-such-line",
                "line {line}{option:aside} is past its beginning",
                "header_line",
                line=header_line,
            )
        spellings = list(_spellings(head[header_line - 1], delimiter))
        return body.under(head, header_line - 1, next(filter(body.fits, spellings), spellings[0]))
    start = body.first_row(head, 0)
    if header_line is None and (late := _late_header(head, start, body)):
        return late
    if header_line is None and not body.numeric:
        first = next((i for i, line in enumerate(head) if body.has_width(line)), 0)
        return body.under(head, first, next(_spellings(head[first], delimiter)))
    return Layout(width, start) if header_line == 0 else _find_header(head, start, body)


def numbered_header(head: Sequence[str], delimiter: str) -> int | None:
    """The line, from 1, that names a time and then numbered sensors, which would pass for a row."""
    for number, (line, following) in enumerate(pairwise(head[:20]), 1):
        first, *others = split(line, delimiter) or [""]
        ids = [cell for cell in map(str.strip, others) if cell]
        if len(ids) < 2 or is_comment(line) or any(map(str.isdigit, first)) or not all(map(is_number, ids)):
            continue
        is_timed = kind_of(first) == "time" or re.match(r'"?\d{1,4}[-/.]\d\d?[-/.]\d', following)
        return number if is_timed and all(parse_number(cell) % 1 == 0 for cell in ids) else None
    return None


class _Body:
    """What the rows of data look like."""

    def __init__(self, rows: list[list[str]], delimiter: str) -> None:
        self.rows, self.delimiter, self.width = rows, delimiter, len(rows[0])
        self.numeric = [
            index
            for index, cells in enumerate(zip(*rows[-50:], strict=True))
            if 0 < 2 * count_numbers(cells) >= sum(not is_missing(cell) for cell in cells)
        ]

    def holds(self, line: str) -> bool:
        row = split(line, self.delimiter)
        cells = [row[index] for index in self.numeric if index < len(row)]
        numbers, blanks = sum(bool(count_numbers([cell])) for cell in cells), sum(map(is_missing, cells))
        words = len(cells) - numbers - blanks
        if is_comment(line) or (words and names_a_place(row)) or numbers <= words:
            return False
        # A header of years begins with words where the rows begin with their coordinates.
        if words >= 2 and not any(map(is_number, cells[:2])):
            return False
        return len(row) == self.width or (numbers >= 2 and not words and 2 * numbers > len(self.numeric))

    def has_width(self, line: str) -> bool:
        return not is_comment(line) and len(split(line, self.delimiter)) == self.width

    def first_row(self, head: Sequence[str], start: int) -> int:
        first = next((index for index in range(start, len(head)) if self.holds(head[index])), start)
        # Rows whose numbers are all missing may come before it.
        while (
            first > max(start, 1) and self.has_width(head[first - 1]) and self._lacks_numbers(head[first - 1])
        ):
            first -= 1
        return first

    def _lacks_numbers(self, line: str) -> bool:
        row = [cell.strip() for cell in split(line, self.delimiter)]
        is_units = all(_UNIT.fullmatch(cell) or _RULE.fullmatch(cell) for cell in row)
        return not is_units and all(is_missing(row[index]) for index in self.numeric)

    def fits(self, names: list[str]) -> bool:
        if self.delimiter == " ":
            return len(names) == self.width
        return len(names) > 1 and not any(cell.strip() for row in self.rows for cell in row[len(names) :])

    def fits_line(self, names: list[str], line: str) -> bool:
        """A line that is not delimited like the rows may be prose, so it must not have words to spare."""
        return self.fits(names) and (self.delimiter in line or len(names) <= self.width)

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
        start = next(damaged, start)
        return Layout(
            len(names), start, names, index + 1, units=self._units(head[index + 1 : start], len(names))
        )

    def _units(self, lines: Sequence[str], width: int) -> list[str] | None:
        for line in lines:
            cells = next(_spellings(line, self.delimiter))
            known = [cell for cell in cells if _UNIT.fullmatch(cell) and not _RULE.fullmatch(cell)]
            if len(cells) == width and known and not re.fullmatch(r"\(\d+\)", known[0]):
                return [re.sub(r"^[(\[](.*)[)\]]$|^-+$", r"\1", cell) for cell in cells]
        return None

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
        text = (
            "line {line} names {count} columns, but the rows have {width} fields; put quotes around fields"
            " that hold the delimiter, or read it without names by {fix}"
        )
        facts = {"line": index + 1, "count": len(names), "width": self.width, "fix": _NO_NAMES}
        answers = [Answer("Read it without names", (_NO_NAMES,))]
        raise ambiguity("names-do-not-fit", text, "header_line", answers=answers, **facts)

    @staticmethod
    def _counted(firsts: list[str]) -> bool:
        return not firsts[0].isdigit() or firsts[0] in ("0", "1")


def _find_header(head: Sequence[str], start: int, body: _Body) -> Layout:
    above = [(i, list(_spellings(head[i], body.delimiter))) for i in range(start) if head[i].strip()][-200:]
    # Nearest first, and comments last.
    above.sort(key=lambda entry: (is_comment(head[entry[0]]), -entry[0]))
    fitting = [
        (index, names)
        for index, spellings in above
        for names in spellings
        if body.fits_line(names, head[index])
    ]
    for index, names in fitting:
        # In a row of units, degrees_east is no name.
        proper = ["" if _UNIT.fullmatch(name) and name.lower().startswith("deg") else name for name in names]
        is_placed = any(all(any(mentions(name, kind) for name in proper) for kind in pair) for pair in PAIRS)
        is_sure = names_a_place(proper) or (is_placed and body.delimiter != " ")
        if _side_by_side(proper) or (is_sure and not is_comment(head[index])):
            return body.under(head, index, names)
    if listed := _listed_names(head[:start], body.width):
        return Layout(body.width, start, listed, None)
    for index, names in fitting:
        filled = [name for name in names if name]
        prose = is_comment(head[index]) and body.delimiter == " "
        units = 2 * sum(bool(_UNIT.fullmatch(name) or _RULE.fullmatch(name)) for name in names) > len(names)
        # The only line above the rows holds their names, whatever they look like.
        units = units and len({index for index, _ in fitting}) > 1
        if not prose and not units and len(set(filled)) > 1 and any(c.isalpha() for c in "".join(filled)):
            return body.under(head, index, names)
    for index, spellings in above[:2]:
        if not is_comment(head[index]) and _side_by_side(spellings[0]):
            return body.under(head, index, spellings[0])
    first = [cell.strip() for cell in split(head[start], body.delimiter)]
    if first == [str(n) for n in range(body.width)] and not any(row[-1].isdigit() for row in body.rows[1:]):
        text = "Line {line} was taken for column numbers; {fix} reads it as a point."
        answers = [Answer("It numbers the columns", ()), Answer("It is a point", (_NO_NAMES,))]
        doubt = Note("column-numbers", text, doubt=True, answers=answers, line=start + 1, fix=_NO_NAMES)
        return Layout(body.width, start + 1, None, None, doubt)
    unused = [index for index, _ in above if not is_comment(head[index]) and not is_number(head[index])]
    if unused:
        text = "Line {line} was passed over, as it does not name {width} columns; see {option}."
        facts = {"line": unused[0] + 1, "width": body.width, "option": Setting("header_line")}
        answers = [Answer("The columns have no names", (_NO_NAMES,))]
        return Layout(
            body.width, start, doubt=Note("line-passed-over", text, doubt=True, answers=answers, **facts)
        )
    return Layout(body.width, start)


def _late_header(head: Sequence[str], start: int, body: _Body) -> Layout | None:
    """Names of a position below a preamble whose lines of numbers looked like the first rows."""
    rows = 0
    for index in range(start, min(len(head), start + MOST_PREAMBLE_LINES)):
        if body.has_width(head[index]) and body.holds(head[index]):
            rows += 1
            if rows > MOST_ROWS_IN_PREAMBLE:
                break
        elif 2 * rows < index - start and not is_comment(head[index]):
            for names in _spellings(head[index], body.delimiter):
                if len(names) == body.width and _side_by_side(names):
                    return body.under(head, index, names)
    return None


def _listed_names(lines: Sequence[str], width: int) -> list[str] | None:
    found = [match for line in lines if (match := _NUMBERED_NAME.fullmatch(line))]
    numbers = [int(match[1]) for match in found]
    if numbers not in ([*range(width)], [*range(1, width + 1)]):
        return None
    # A type after the name is no part of it, and a short name before a colon is the less telling.
    names = (re.sub(r"^\S+: | (integer|float|double|real|string)$", "", match[2].strip()) for match in found)
    return [" ".join(name.split()) for name in names]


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
    elif delimiter not in text:
        spaced = (
            split(text, ","),
            text.split(),
            _NAME_WITH_UNIT.findall(text),
            re.split(r"\s{2,}", text.strip()),
        )
        ways += [way for way in spaced if _side_by_side(way)]
    if delimiter == " " and (keyed := re.match(r"\s*[A-Z]+: +[A-Z]+ +(.*)", text)):
        # As in "ITEM: ATOMS id x y z".
        ways.append(keyed[1].split())
    if is_comment(line) and delimiter not in text.strip().replace(" ", ""):
        # As in "# the columns hold lon lat anomaly".
        words = text.replace(",", " ").split()
        starts = [k for k in range(1, min(len(words), 20) - 2) if _side_by_side(words[k : k + 2])]
        ways += [words[starts[0] :]] if starts else []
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
