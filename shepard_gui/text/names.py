"""Names as people read them: made distinct, listed, counted and sorted."""

import keyword
import re
import unicodedata
from collections.abc import Iterable

import numpy as np


def distinct(names: Iterable[str]) -> list[str]:
    """Return the names in order, with underscores added to any that repeats an earlier one."""
    taken: list[str] = []
    for name in names:
        while name in taken:
            name += "_"
        taken.append(name)
    return taken


def identifier(text: str) -> str:
    """Return the name that a formula can use for a column: "Temp (°C)" gives Temp, and "Cu %" gives Cu."""
    bare = re.sub(r"\s*[(\[].*[)\]]$", "", unicodedata.normalize("NFKC", text))
    name = re.sub(r"\W+", "_", bare).strip("_") or "value"
    return name if name.isidentifier() and not keyword.iskeyword(name) else f"value_{name}"


def first_of(texts: Iterable[str], most: int) -> str:
    """Join the first `most` texts, and say how many more there are."""
    listed = list(texts)
    return ", ".join(listed[:most]) + (f" and {len(listed) - most:,} more" if len(listed) > most else "")


def quoted(texts: Iterable[str], most: int = 12) -> str:
    """The same, with each in quotes."""
    return first_of((repr(text[:60]) for text in texts), most)


def counted(number: int | np.integer, noun: str) -> str:
    """Write a number with its noun, in the plural unless it is 1: "3 holes"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def natural_order(text: str) -> list[str | float]:
    """Return a key that sorts W-2 before W-10."""
    return [float(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", text))]
