"""The numbers in a shapefile's table."""

from __future__ import annotations

import struct
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

#: The length of the header's start, and of each field's description after it.
BLOCK = 32


def restore_numbers(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    """Write again, with an exponent, each number of `rows` that the dBase file at `path` does not hold.

    GDAL writes 15 decimals in 24 places, which loses a small number and cuts the end off a large one.
    """
    table = bytearray(path.read_bytes())
    first_row, row_size = struct.unpack_from("<HH", table, 8)
    widths = table[BLOCK + 16 : first_row : BLOCK]
    for index, row in enumerate(rows):
        # A row starts with the mark of deletion.
        start = first_row + index * row_size + 1
        for value, width in zip(row.values(), widths, strict=True):
            if isinstance(value, float) and float(table[start : start + width]) != value:
                table[start : start + width] = repr(float(value)).rjust(width).encode()
            start += width
    path.write_bytes(table)
