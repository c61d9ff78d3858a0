"""Numbers as people write them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from ...model.arrays import Array, Floats

_MISSING = re.compile(
    r"[-–—?.*/_]*|[#<]?n[/.]?[ad]\.?>?|[+-]?(nan|inf(inity)?)|nat|null|nil|none|miss(ing)?|no[ _-]?data|\\n",
    re.IGNORECASE,
)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF0B, 0xFF1A)}
_SIGNS = {**str.maketrans("−–DdE", "--eee"), **_FULL_WIDTH}
_ACCOUNTED = re.compile(r"\((\d[^()]*)\)|(\d[^-]*)-")
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([.,'’\s])(?:\d{2,3}\2)*\d{3})(?:(?!\2)([.,])(\d*))?")
#: Either three decimals or thousands.
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_DRESSED = re.compile(r"[$€£]?\s*(.*?\d)\s*[%°$€£]?")
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(rf"([NSEW-]?) ?{_PART}(?:[°º] ?(?:{_PART}['′’] ?(?:{_PART}(?:\"|″|'')?)?)?)? ?([NSEW]?)")
_WITH_UNIT = re.compile(r"[+-]?\d+([.,]\d+ ?| )[^\d\s.,:]{1,8}[23]?")
_LONGEST_NUMBER = 400


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell.strip()) is not None


def is_number(cell: str) -> bool:
    return math.isfinite(parse_number(cell))


def has_unit(cell: str) -> bool:
    """As in "10 m" and "0.3ppm"; "10A" is a name."""
    return _WITH_UNIT.fullmatch(cell.strip()) is not None


def parse_number(cell: str, decimal: str = ".") -> float:
    """The number in a cell, or NaN. `decimal` decides only what could be read either way, like 1,234."""
    if "_" not in cell and (decimal == "." or "." not in cell):
        try:
            return float(cell)
        except ValueError:
            pass
    text = _bare(cell)
    if (either := _TWO_WAYS.fullmatch(text)) and either[1] != decimal:
        return float(text.replace(either[1], ""))
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _grouped(text):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}")
    return _degrees(cell.strip())


def decimal_evidence(cells: Iterable[str]) -> tuple[set[str], str | None]:
    """The decimal marks that the cells prove, and a cell that could be read either way."""
    marks, doubt = set(), None
    for cell in cells:
        if "." not in cell and "," not in cell:
            continue
        text = _bare(cell)
        if _TWO_WAYS.fullmatch(text):
            doubt = text if doubt is None or "," in text else doubt
        elif _PLAIN.fullmatch(text):
            marks.add("," if "," in text else ".")
        elif grouped := _grouped(text):
            marks.add(grouped[3] or ("," if grouped[2] == "." else "."))
    return marks, doubt


def parse_cells(cells: Sequence[str], decimal: str, verbatim: bool = False) -> tuple[Floats, Array | None]:
    """The cells' numbers, and the text of those that are none; with `verbatim`, of all."""
    joined = "\n".join(cells)
    if not verbatim and "_" not in joined and (decimal == "." or "." not in joined):
        try:
            return np.array(cells if decimal == "." else joined.replace(",", ".").split("\n"), float), None
        except ValueError:
            pass
    places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
    numbers = np.array([parse_number(cell, decimal) for cell in places])
    words = np.array(
        [c.strip() if verbatim or n != n else "" for c, n in zip(places, numbers, strict=True)], object
    )
    index = np.fromiter(map(places.__getitem__, cells), np.int64, len(cells))
    return numbers[index], words[index] if any(words) else None


def _bare(cell: str) -> str:
    """Without padding, a spreadsheet's marks for text, or a sign of currency, degrees or percent."""
    text = cell.strip().strip("='\"\ufeff\u200b").translate(_SIGNS)
    if len(text) > _LONGEST_NUMBER:
        return ""
    if text.endswith((")", "-")) and (negative := _ACCOUNTED.fullmatch(text)):
        text = f"-{negative[1] or negative[2]}"
    dressed = None if text[-1:].isdigit() and text[0] not in "$€£" else _DRESSED.fullmatch(text)
    return dressed[1] if dressed else text


def _degrees(text: str) -> float:
    """As in 45.5 N and 13°20'30"W. Without a degree sign, 10N and S1.2 are names."""
    angle = _ANGLE.fullmatch(text)
    if angle is None or (angle[1] and angle[5]) or not re.search(r"[°º]|\.\d+ ?[NSEW]", text):
        return math.nan
    degrees, minutes, seconds = (float(part.replace(",", ".")) for part in angle.groups("0")[1:4])
    return (-1 if angle[1] + angle[5] in ("S", "W", "-") else 1) * (degrees + minutes / 60 + seconds / 3600)


def _grouped(text: str) -> re.Match[str] | None:
    match = _GROUPED.fullmatch(text)
    # Only commas come in the Indian groups of two; 1.10.100 is a code.
    if match and match[2] != "," and any(len(group) != 3 for group in match[1].split(match[2])[1:]):
        return None
    return match
