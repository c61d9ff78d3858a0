"""How the lines of a text table split into fields."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence

from ..cells import count_numbers

COMMENT_MARKS = ("#", "%", "/", "!")
_SPACED_FIELD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_DIGIT_GAP = re.compile(r"\d \d")
# A spreadsheet's error values and ids like #12 and #7A begin like comments, and so do paths.
_NOT_A_COMMENT = re.compile(
    r'#(N/A|[A-Z/0]+[!?]|\d+([A-Za-z_-][\w.-]*)?)"?[,;\t|]|#\d+[A-Za-z][\w-]*"? +[+-]?\d|/[\w.-]+/\S*[,;\t|]'
)
#: What GMT and Geosoft put between the segments or lines of a survey.
_SEGMENT = re.compile(
    r">($|\s+-?[A-Za-z]|\s+\d+\s*$|\s+$)|(Line|Tie|Trend|Base) +[\w.:-]+\s*$", re.IGNORECASE
)


def is_comment(line: str) -> bool:
    """Whether a line is a comment or the heading of a segment, and so no row."""
    text = line.lstrip(' \t"')
    if text.startswith("(1)"):
        # Numbered headings, which would pass for negative numbers.
        return "(2)" in text and "(3)" in text
    if text.startswith(COMMENT_MARKS):
        return not _NOT_A_COMMENT.match(text)
    return _SEGMENT.match(line) is not None


def may_hold_comment(text: str) -> bool:
    # Looking for one character is many times quicker than for several.
    marks = ("#", "%", "!", "//", "(1)")
    if any(mark[0] in text and mark in text for mark in marks) or is_comment(text[:200].partition("\n")[0]):
        return True
    starts = ("/", ">", "Line ", "LINE ", "line ", "Tie ", "TIE ", "Trend ", "Base ")
    return any(start[0] in text and f"\n{start}" in text for start in starts)


def split(line: str, delimiter: str) -> list[str]:
    """The fields of a line, with quotes removed. A space as `delimiter` means any run of white space."""
    if '"' not in line:
        return line.split(None if delimiter == " " else delimiter)
    if delimiter == " ":
        return [quoted.replace('""', '"') or plain for quoted, plain in _SPACED_FIELD.findall(line)]
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return line.split(delimiter)


def is_open(line: str, delimiter: str) -> bool:
    """Whether the line ends inside a quoted field, which then goes on in the next."""
    if delimiter == " " or line.count('"') % 2 == 0:
        return False
    return split(line + delimiter, delimiter)[-1].endswith(delimiter)


def detect_delimiter(lines: Sequence[str]) -> str:
    """The delimiter under which the lines hold the most numbers."""
    spaced = [line.split() for line in lines]
    counts = {mark: [_numbers(split(line, mark)) if mark in line else 0 for line in lines] for mark in "\t;|"}
    counts[" "] = [_numbers(fields) for fields in spaced]
    # In "1,5 200,5" the space parts two numbers and does not group the digits of one.
    counts[","] = [
        _numbers([field for field in split(line, ",") if count < len(fields) or not _DIGIT_GAP.search(field)])
        for line, fields, count in zip(lines, spaced, counts[" "], strict=True)
    ]
    data = [row for row in range(len(lines)) if any(count[row] >= 2 for count in counts.values())]
    for mark in "\t;|":
        if data and sum(counts[mark][row] >= 2 for row in data) >= 0.6 * len(data):
            ragged = len({lines[row].count(mark) for row in data}) > 1
            aligned = mark == "\t" and ragged and len({len(spaced[row]) for row in data}) == 1
            return " " if aligned else mark
    # Names over as many fields as every row has are better evidence than any count of numbers.
    for mark in ",;\t|":
        widths = [len(split(line, mark)) for line in lines]
        is_even = lines and min(widths) == max(widths) > 1
        if is_even and (
            not data or (0 not in data and not any(c.isdigit() for c in lines[0].split(mark)[0]))
        ):
            return mark
    if not data:
        return max(" ,;\t|", key=lambda mark: sum(mark in line for line in lines) * (mark != " "))
    return max(" ,", key=lambda mark: sum(counts[mark][row] for row in data))


def _numbers(fields: Sequence[str]) -> int:
    return count_numbers(field for field in fields[:50] if not field.endswith(","))
