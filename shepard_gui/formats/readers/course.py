"""The course binary: a uint32 count, then x, y, z and the value of each point as float32."""

import numpy as np

from ...model.errors import DataError
from ...model.notes import Note, Setting
from ...model.settings.read_options import ReadOptions
from ...model.task import Task
from ..input_file import InputFile
from ..limits import require_within
from ..tables.table import Table, table_of


def expected_size(head: bytes) -> int:
    return 4 + 16 * int.from_bytes(head[:4], "little")


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    expected = expected_size(source.read(4))
    if source.size != expected:
        text = (
            "its count of {count:,} points needs {needed:,} bytes, but it has {size:,};"
            " it is truncated or not a point file (a raw image needs {fix})"
        )
        fix = Setting("raw_size")
        raise DataError(
            Note("truncated", text, count=expected // 16, needed=expected, size=source.size, fix=fix)
        )
    require_within(expected // 16, "points")
    records = np.frombuffer(source.read(), "<f4", offset=4).reshape(-1, 4)
    return table_of(zip(("x", "y", "z", "value"), records.T, strict=True))
