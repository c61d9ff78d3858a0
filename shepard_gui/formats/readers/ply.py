"""PLY vertices with their scalar properties."""

import re

import numpy as np
from trimesh.exchange.ply import load_ply

from ...model.errors import DataError
from ...model.settings.read_options import ReadOptions
from ...model.task import Task
from ..input_file import InputFile
from ..limits import require_within
from ..tables.table import Table, table_of
from .endings import cut_number_notes

LONGEST_HEADER = 2**16


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    header = source.read(LONGEST_HEADER).partition(b"end_header")[0]
    counts = {name: int(count) for name, count in re.findall(rb"(?m)^element\s+(\S+)\s+(\d{1,30})", header)}
    if not counts.get(b"vertex"):
        raise DataError("it has no vertices")
    require_within(counts[b"vertex"], "points")
    truncated = DataError(
        f"its header counts {counts[b'vertex']:,} vertices, more than it holds; it is truncated"
    )
    if sum(counts.values()) > source.size:
        raise truncated
    with source.open() as file:
        vertex = load_ply(file, fix_texture=False, skip_materials=True)["metadata"]["_ply_raw"]["vertex"]
    arrays = {name: np.asarray(vertex["data"][name]) for name in vertex["properties"]}
    if any(len(array) != counts[b"vertex"] or array.dtype.kind == "O" for array in arrays.values()):
        raise truncated
    plain = ((name, array) for name, array in arrays.items() if array.dtype.names is None)
    return table_of(plain, notes=cut_number_notes(source) if b"format ascii" in header else [])
