"""Numbers as people write them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from ...model.arrays import Array, Floats
from ...text.non_detect_cells import parse_non_detect

_MISSING = re.compile(
    r"[-–—?.*/_]*|[#<]?n[/.]?[ad]\.?>?|[+-]?(nan|inf(inity)?)|nat|null|nil|none|miss(ing)?|no[ _-]?data|\\n",
    re.IGNORECASE,
)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF0B, 0xFF1A)}
_SIGNS = {**str.maketrans("−–DdE", "--eee"), **_FULL_WIDTH}
_ACCOUNTING_NEGATIVE = re.compile(r"\((\d[^()]*)\)|(\d[^-]*)-")
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([.,'’\s])(?:\d{2,3}\2)*\d{3})(?:(?!\2)([.,])(\d*))?")
#: Either three decimals or thousands.
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_WITH_SYMBOL = re.compile(r"[$€£]?\s*(.*?\d)\s*[%°$€£]?")
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW+-]?) ?{_PART}(?:(?: ?[°º˚] ?|[d:-]| )(?:{_PART}(?:(?: ?['′’´`m] ?|[:-]| )"
    rf"(?:{_PART} ?(?:[\"″”˝s]|['′’´]{{2}})?)?)?)?)? ?([NSEW]?)"
)
#: Without a degree sign or a side after its decimals or minutes, 10N and S1.2 are names, and 12:30 a time.
_SURELY_AN_ANGLE = re.compile(r"[°º˚]|(\.\d+|\d[d: -]\d[\d.,:'m\"s -]*) ?[NSEW]$|^[NSEW] ?\d+[: ]\d")
_WITH_UNIT = re.compile(r"([+-]?\d[\d.,]*)( ?)([^\d\s.,:+()/-][^\d\s,:]{0,9}[23]?)")
_JOINED_UNIT = re.compile(r"[kcm]?m|ft|pp[mb]|°[CF]|[hk]Pa|dbar|mV|nT|.+/.+")
_NO_UNIT = re.compile(r"[A-BD-EG-JL-UW-Z]|[ap]\.?m\.?|[AP]M|[A-Z][a-z]{2,}")
_COORDINATE = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
#: In WKT or GeoJSON.
POINT = re.compile(
    r'(?:(?:SRID=\d+;)?(?:MULTI)?POINT ?(?:ZM?|(?P<measured>M))? ?\(+|\{.{0,60}"coordinates": ?\[) ?'
    rf"(?P<x>{_COORDINATE})[ ,]+(?P<y>{_COORDINATE})(?:[ ,]+(?P<z>{_COORDINATE}))?(?: {_COORDINATE})? ?"
    r"(?:\)+|\].{0,40}\})",
    re.IGNORECASE,
)
PAIR = re.compile(r"[(\[]?(?P<x>[+-]?\d+\.\d+)°?(?:[,;] ?| )(?P<y>[+-]?\d+\.\d+)°?[)\]]?")
_ABOVE_RANGE = re.compile(r"[>≥]=? ?[\d.,]+")
_LONGEST_NUMBER = 400
#: Whether a cell is a number does not depend on which digits it has.
ONE_DIGIT = str.maketrans("0123456789", "1" * 10)


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or a usual way to say that there is no value, such as NA or a dash."""
    return _MISSING.fullmatch(cell.strip()) is not None


def is_censored(cell: str) -> bool:
    """As in "<0.05": a measurement, though not a number."""
    return bool(parse_non_detect(cell) or _ABOVE_RANGE.fullmatch(cell.strip()))


def is_number(cell: str) -> bool:
    """Whether `parse_number` finds a finite number in the cell."""
    return math.isfinite(parse_number(cell))


def count_numbers(cells: Iterable[str]) -> int:
    """How many numbers the cells hold, with those like <0.05 and 10 m, and two for a point."""
    return sum(map(_count_in, shapes_of([cell[:_LONGEST_NUMBER] for cell in cells])))


@lru_cache(maxsize=4096)
def _count_in(shape: str) -> int:
    if "1" not in shape and shape.isascii():
        return 0
    return 1 if is_number(shape) or is_censored(shape) or has_unit(shape) else 2 * _is_point(shape.strip())


def has_unit(cell: str) -> bool:
    return split_off_unit(cell) is not None


def split_off_unit(cell: str) -> tuple[str, str] | None:
    """The number and the unit of "10 m", "10m" and "0.3ppm"; "10A" is a name."""
    match = _WITH_UNIT.fullmatch(cell.strip().replace("\xa0", " ").replace("−", "-"))
    if match is None or not is_number(match[1]) or _NO_UNIT.fullmatch(match[3]) or is_censored(cell):
        return None
    # "1. OG" and "2.Stock" are ordinals.
    if match[1].endswith(".") and not _JOINED_UNIT.fullmatch(match[3]):
        return None
    return (
        (match[1], match[3])
        if match[2] or not match[1].isdigit() or _JOINED_UNIT.fullmatch(match[3])
        else None
    )


def _is_point(cell: str) -> bool:
    return bool(POINT.fullmatch(cell) or (" " not in cell.replace(", ", "") and PAIR.fullmatch(cell)))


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
    return parse_angle(cell) if _SURELY_AN_ANGLE.search(cell.strip()) else math.nan


def decimal_evidence(cells: Iterable[str]) -> tuple[set[str], str | None]:
    """The decimal marks that the cells prove, and a cell that could be read either way."""
    marks, doubt = set(), None
    # Cells of one shape prove the same, unless one begins with 0, as 0.125 does.
    kinds = {
        (cell.translate(ONE_DIGIT), cell.lstrip(" +-")[:1] == "0"): cell
        for cell in cells
        if "." in cell or "," in cell
    }
    for cell in kinds.values():
        text = _bare(cell)
        if _TWO_WAYS.fullmatch(text):
            doubt = text if doubt is None or "," in text else doubt
        elif _PLAIN.fullmatch(text):
            marks.add("," if "," in text else ".")
        elif grouped := _grouped(text):
            marks.add(grouped[3] or ("," if grouped[2] == "." else "."))
    return marks, doubt


def number_styles(
    columns: Sequence[Sequence[str]], delimiter: str, stated: str | None
) -> list[tuple[str, str | None, str | None]]:
    """Work out how each column writes its numbers, from some of its cells and the `stated` decimal mark.

    Returns three things for each column: its decimal mark, a cell like 1,234 that nothing in the file
    explains, and what was assumed about such a cell. The last two may be None.
    """
    if stated:
        return [(stated, None, None)] * len(columns)
    evidence = [decimal_evidence(cells) for cells in columns]
    proven = set().union(*(marks for marks, _ in evidence))
    usual = next(iter(proven)) if len(proven) == 1 else "."
    styles: list[tuple[str, str | None, str | None]] = []
    for cells, (marks, doubt) in zip(columns, evidence, strict=True):
        own = "," if doubt and "," in doubt else "."
        if len(marks) == 1 or not doubt:
            styles.append((next(iter(marks)) if len(marks) == 1 else usual, None, None))
        elif len(proven) == 1 and own != usual:
            styles.append((usual, None, f"{doubt} was read as {doubt.replace(own, '')}"))
        elif len(proven) > 1:
            styles.append((own, None, f"{doubt} was read as {doubt.replace(',', '.')}, with decimals"))
        elif proven:
            styles.append((own, None, None))
        elif own == "," and delimiter == ";":
            styles.append((own, None, f"{doubt} was read as {doubt.replace(',', '.')}"))
        else:
            # 1.022 beside 640, where semicolons suggest a country that groups digits with points.
            grouped = delimiter == ";" and any(
                cell.strip().isdigit() and len(cell.strip()) > 1 for cell in cells
            )
            styles.append((".", doubt if own == "," or grouped else None, None))
    return styles


def parse_cells(cells: Sequence[str], decimal: str, verbatim: bool = False) -> tuple[Floats, Array | None]:
    """The cells' numbers, and the text of those that are none; with `verbatim`, of all."""
    joined = "\n".join(cells)
    if not verbatim and "_" not in joined and (decimal == "." or "." not in joined):
        try:
            return np.array(cells if decimal == "." else joined.replace(",", ".").split("\n"), float), None
        except ValueError:
            pass
    places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
    index = np.fromiter(map(places.__getitem__, cells), np.int64, len(cells))
    return parse_distinct(list(places), index, decimal, verbatim)


def parse_distinct(
    cells: list[str], index: Array, decimal: str, verbatim: bool = False
) -> tuple[Floats, Array | None]:
    """`parse_cells` of `cells[index]`."""
    numeric = {shape for shape in kinds_of_shape(cells) if not math.isnan(parse_number(shape, decimal))}
    numbers = np.full(len(cells), np.nan)
    if numeric:
        pairs = zip(cells, shapes_of(cells), strict=True)
        numbers[:] = [parse_number(cell, decimal) if shape in numeric else math.nan for cell, shape in pairs]
    words = np.array(list(map(str.strip, cells)), object)
    if not verbatim:
        words[~np.isnan(numbers)] = ""
    return numbers[index], words[index] if any(words) else None


def shapes_of(cells: Sequence[str]) -> list[str]:
    """The cells with 1 for every digit. A million dates or ids have only a few shapes."""
    shapes = "\n".join(cells).translate(ONE_DIGIT).split("\n")
    return shapes if len(shapes) == len(cells) else [cell.translate(ONE_DIGIT) for cell in cells]


def kinds_of_shape(cells: Sequence[str]) -> set[str]:
    """Quick where all the cells that are not empty have one shape."""
    joined = "\n".join(cells).translate(ONE_DIGIT).rstrip("\n") + "\n"
    first = joined[: joined.index("\n") + 1]
    is_uniform = joined.count("\n") <= len(cells) and joined == first * (len(joined) // len(first))
    return {first[:-1]} if is_uniform else set(shapes_of(cells))


def _bare(cell: str) -> str:
    """Without padding, a spreadsheet's marks for text, or a sign of currency, degrees or percent."""
    text = cell.strip().strip("='\"\ufeff\u200b").translate(_SIGNS)
    if len(text) > _LONGEST_NUMBER:
        return ""
    if text.endswith((")", "-")) and (negative := _ACCOUNTING_NEGATIVE.fullmatch(text)):
        text = f"-{negative[1] or negative[2]}"
    with_symbol = None if text[-1:].isdigit() and text[0] not in "$€£" else _WITH_SYMBOL.fullmatch(text)
    return with_symbol[1] if with_symbol else text


def parse_angle(cell: str) -> float:
    """As in 45.5 N, 13°20'30"W and 33:36:56.5S."""
    angle = _ANGLE.fullmatch(" ".join(cell.split()))
    if angle is None or (angle[1] and angle[5]):
        return math.nan
    degrees, minutes, seconds = (float(part.replace(",", ".")) for part in angle.groups("0")[1:4])
    return (-1 if angle[1] + angle[5] in ("S", "W", "-") else 1) * (degrees + minutes / 60 + seconds / 3600)


def _grouped(text: str) -> re.Match[str] | None:
    match = _GROUPED.fullmatch(text)
    # Only commas come in the Indian groups of two; 1.10.100 is a code.
    if match and match[2] != "," and any(len(group) != 3 for group in match[1].split(match[2])[1:]):
        return None
    return match
