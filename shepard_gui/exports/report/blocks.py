"""What a report consists of, whatever it is written as."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Heading:
    text: str
    #: 1 is the title.
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_doubt: bool = False


@dataclass(frozen=True)
class Table:
    #: The first has the heads.
    rows: Sequence[Sequence[str]]
    #: How many columns, from the left, hold words. The others hold numbers.
    words: int = 1


@dataclass(frozen=True)
class Figure:
    #: matplotlib's, with its own title and caption, and no wider than a page's text.
    drawn: Any


@dataclass(frozen=True)
class LiveView:
    html: str


@dataclass(frozen=True)
class Code:
    """Text to copy, whose lines are never broken or shortened."""

    lines: Sequence[str]


Block = Heading | Paragraph | Table | Figure | LiveView | Code
