"""Users' text inside the files that we write: it stays text."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ...model.arrays import Array
from ...model.times import format_time

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def one_line(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def csv_field(text: str) -> str:
    """Quoted where needed, and behind an apostrophe where a spreadsheet would run it as a formula."""
    text = one_line(text)
    if text.startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,;"]', text) else text


def csv_line(texts: Iterable[str]) -> bytes:
    return (",".join(map(csv_field, texts)) + "\n").encode()


def number_texts(numbers: Array, missing: str = "") -> list[str]:
    """The shortest digits that give each number back in its own precision."""
    return [missing if text == "nan" else text for text in numbers.astype(str).tolist()]


def date_texts(seconds: Array) -> list[str]:
    """ISO 8601 in UTC, all of one length, so that readers find one format for the column."""
    texts = (format_time(time, dates=True) for time in seconds.tolist())
    return [(text + " 00:00:00"[len(text) - 10 :]).replace(" ", "T") + "Z" for text in texts]


def distinct(names: Iterable[str]) -> list[str]:
    taken: list[str] = []
    for name in names:
        while name in taken:
            name += "_"
        taken.append(name)
    return taken
