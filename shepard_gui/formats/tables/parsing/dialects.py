"""Text that is a table only after a little rewriting. The lines keep their numbers."""

from __future__ import annotations

import re

from ....model.errors import DataError
from .splitting import split

_VARIABLES = re.compile(r"^[ \t]*VARIABLES[ \t]*=", re.IGNORECASE | re.MULTILINE)
_ROW = re.compile(r"\s*[+-]?\.?\d")
_LONE_SIGN = re.compile(r"(?<=\S)([ \t]+[<>≤≥]=?)[ \t]+(?=\.?\d)")


def from_tecplot(text: str) -> str | None:
    """Tecplot's ASCII points as a spaced table under one line of names; None for any other text."""
    start = _VARIABLES.search(text, 0, 4096)
    if start is None:
        return None
    lines, first = text.split("\n"), text.count("\n", 0, start.start())
    last = next((i for i in range(first + 1, len(lines)) if not lines[i].lstrip().startswith('"')), first + 1)
    listed = " ".join(lines[first:last]).partition("=")[2]
    names = [a or b for a, b in re.findall(r'"([^"]*)"|([^\s,"]+)', listed)]
    rows, nodes, has_zones = [""] * len(lines), len(lines), False
    for index, line in enumerate(lines[last:], last):
        if _ROW.match(line):
            # After a mesh's nodes come its elements.
            rows[index], nodes = line.replace(",", " ") * (nodes > 0), nodes - 1
            continue
        record = re.sub(r'"[^"]*"', "", line).upper()
        if re.search(r"=\s*(FE)?BLOCK", record):
            raise DataError("it is a Tecplot file in block format; export it in point format")
        if record.lstrip().startswith("ZONE"):
            nodes, has_zones = len(lines), True
        if count := re.search(r"\b(?:N|NODES)\s*=\s*(\d+)", record):
            nodes = int(count[1])
    rows[first] = " ".join(f'"{name}"' for name in names)
    return "\n".join(rows) if has_zones or len(split(rows[last], " ")) == len(names) else None


def with_signs_joined(text: str, sample: list[str]) -> str:
    """Spaced text in which a < that stands apart, and in some rows only, is joined to its number."""
    if not any(sign in text for sign in "<>≤≥") or not _LONE_SIGN.search(text):
        return text
    rows = [line for line in sample if re.search(r"\s\d", line)]
    widths = {len(split(line, " ")) for line in rows}
    joined = {len(split(_LONE_SIGN.sub(r"\1", line), " ")) for line in rows}
    if len(joined) > len(widths) or any("=" in line.split() for line in rows[1:]):
        return text
    head, _, body = _LONE_SIGN.sub(r"\1", text).partition("\n")
    names, signed = split(head, " "), next((split(line, " ") for line in rows if _LONE_SIGN.search(line)), [])
    if len(names) == len(signed) and len(names) - 1 in joined:
        # The signs had a name of their own.
        del names[next(index for index, cell in enumerate(signed) if cell[0] in "<>≤≥")]
        head = " ".join(f'"{name}"' for name in names)
    return f"{head}\n{body}"
