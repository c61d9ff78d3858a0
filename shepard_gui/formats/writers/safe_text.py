"""Users' text inside the files that we write: it stays text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from ...model.arrays import Array
from ...model.units.column_names import split_unit
from ...text.times import format_time

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")

_SPELLED = str.maketrans(
    {"μ": "u", "°": "deg", "−": "-", "·": ".", "⁄": "/", "Ω": "Ohm", "‰": "permil", "ß": "ss"}
)


def one_line(text: str) -> str:
    """Return the text on one line, with single spaces in place of breaks and control characters."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def ascii_text(text: str) -> str:
    """For formats that allow nothing else: µg/m³ becomes ug/m3, and a letter without a likeness its code."""
    letters = unicodedata.normalize("NFKD", one_line(text)).translate(_SPELLED)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"[^ -~]", lambda letter: f"<U+{ord(letter[0]):04X}>", bare)


def with_unit(name: str, unit: str) -> str:
    """The name, with the unit in brackets unless it has one."""
    return f"{name} ({unit})" if unit and not split_unit(name)[1] else name


def csv_field(text: str) -> str:
    """Return the text as a cell of CSV: quoted if need be, and behind an apostrophe if like a formula."""
    text = one_line(text)
    if text.startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,;"]', text) else text


def csv_line(texts: Iterable[str]) -> bytes:
    """Return one line of a CSV file in UTF-8, with each text made safe by `csv_field`."""
    return (",".join(map(csv_field, texts)) + "\n").encode()


def number_texts(numbers: Array, missing: str = "") -> list[str]:
    """Spell each number in the fewest digits that give it back in its own precision, and NaN as `missing`."""
    return [missing if text == "nan" else text for text in numbers.astype(str).tolist()]


def date_texts(seconds: Array) -> list[str]:
    """Spell seconds since 1970 as ISO 8601 in UTC, all of one length, so that readers find one format."""
    texts = (format_time(time, dates=True) for time in seconds.tolist())
    return [(text + " 00:00:00"[len(text) - 10 :]).replace(" ", "T") + "Z" for text in texts]
