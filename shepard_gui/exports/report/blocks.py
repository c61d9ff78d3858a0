"""What a report consists of, whatever it is written as."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple


class Heading(NamedTuple):
    text: str
    level: int = 2


class Paragraph(NamedTuple):
    text: str
    is_doubt: bool = False


class Table(NamedTuple):
    #: The first has the heads.
    rows: Sequence[Sequence[str]]
    #: How many columns, from the left, hold words. The others hold numbers.
    words: int = 1


class Figure(NamedTuple):
    #: matplotlib's, with its own title and caption, and no wider than a page's text.
    drawn: Any


class LiveView(NamedTuple):
    html: str


class Code(NamedTuple):
    #: To be copied, so never broken or shortened.
    lines: Sequence[str]


Block = Heading | Paragraph | Table | Figure | LiveView | Code
