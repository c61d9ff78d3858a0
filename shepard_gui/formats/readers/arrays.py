"""NumPy's .npy and .npz. Nothing is ever unpickled."""

from __future__ import annotations

import math
import re
import zipfile
from collections import Counter
from typing import IO

from numpy.lib import format as npy

from ...model.arrays import Array
from ...model.errors import DataError
from ...model.notes import Note, Setting
from ...model.settings.read_options import ReadOptions
from ...model.task import Task
from ..input_file import InputFile
from ..limits import require_within
from ..tables.names import folded
from ..tables.table import Table, numbered_names, table_of
from .clouds import completed
from .pixels import Raster, pixel_table

#: A plain array that is longer than this both ways is an image.
MOST_PLAIN_COLUMNS = 16
_POSITIONS = ("xyz", "xy", "points", "positions", "coords", "coordinates", "locations")
_POSITION_WORD = re.compile(
    r"\b(pos|position|coord|loc|location|point|pt|node|site|cent(er|re|roid))s?\b|^(x|r|vert\w+)$"
)
_VECTOR_WORD = re.compile(r"\b(vel|acc|forc|mom|norm|disp|grad|col|rgb)|^(v|u|uvw?)$")


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    with source.open() as file:
        if source.read(2) != b"PK":
            return _single(load_array(file, source.size), options)
        arrays = {}
        with zipfile.ZipFile(file) as archive:
            for name in source.archived_names():
                task.check()
                if name.endswith(".npy"):
                    with archive.open(name) as entry:
                        arrays[name.removesuffix(".npy")] = load_array(entry, archive.getinfo(name).file_size)
    return table_of_arrays(arrays, options)


def names_position(name: str) -> bool:
    """Whether an array of that name is likely to hold positions, or their x."""
    return name.lower() in _POSITIONS or _POSITION_WORD.search(folded(name)) is not None


def table_of_arrays(arrays: dict[str, Array], options: ReadOptions) -> Table:
    """Those of one length as columns. Their names say which holds the positions."""
    arrays = {name: array for name, array in arrays.items() if array.ndim and array.size}
    if not arrays:
        raise DataError("it holds no array")
    return _single(next(iter(arrays.values())), options) if len(arrays) == 1 else _several(arrays, options)


def load_array(file: IO[bytes], size: int) -> Array:
    read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        raise DataError("it holds pickled Python objects, which are never loaded; save plain arrays")
    if math.prod(shape) * max(1, dtype.itemsize) > size - file.tell():
        raise DataError(f"its header describes an array of the shape {shape}, more than it holds")
    require_within(max(shape, default=0), "points")
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


def _single(array: Array, options: ReadOptions) -> Table:
    if array.dtype.names and array.size:
        return table_of((name, array.reshape(-1)[name]) for name in array.dtype.names)
    if array.ndim != 2 or not array.size:
        raise DataError(f"its array has the shape {array.shape}, not a row for each point")
    if min(array.shape) > MOST_PLAIN_COLUMNS and options.x is None:
        table = pixel_table(Raster({"value": array}))
        text = "The {shape} array was read as an image; name {x} and {y} if it is a table."
        table.notes.append(
            Note("array-as-image", text, shape=str(array.shape), x=Setting("x"), y=Setting("y"))
        )
        return table
    if min(array.shape) > MOST_PLAIN_COLUMNS and options.x == "x":
        return pixel_table(Raster({"value": array}))
    columns = array if array.shape[1] > MOST_PLAIN_COLUMNS >= len(array) else array.T
    return table_of(zip(numbered_names(len(columns)), columns, strict=True), named=False)


def _several(arrays: dict[str, Array], options: ReadOptions) -> Table:
    shapes = {array.shape for array in arrays.values()}
    are_vectors = next(iter(shapes))[1:] in ((2,), (3,)) and "y" not in map(str.lower, arrays)
    if len(shapes) == 1 and not (are_vectors and options.has_latest_rules):
        # Coordinates and values on one mesh, as from `numpy.meshgrid`.
        arrays = {name: array.reshape(-1) for name, array in arrays.items()}
    count = Counter(map(len, arrays.values())).most_common(1)[0][0]
    if options.has_latest_rules:
        placed = [
            len(a) for name, a in arrays.items() if names_position(name) and a.shape[1:] in ((2,), (3,))
        ]
        count = max(placed, default=count)
    kept = {name: array for name, array in arrays.items() if len(array) == count}
    wide = [name for name, array in kept.items() if array.shape[1:] in ((2,), (3,))]
    named = [name for name in wide if name.lower() in _POSITIONS]
    if options.has_latest_rules:
        named += [name for name in wide if _POSITION_WORD.search(folded(name)) and "y" not in kept]
        # As in node_velocity.
        named.sort(
            key=lambda name: name.lower() not in _POSITIONS and bool(_VECTOR_WORD.search(folded(name)))
        )
        wide.sort(key=lambda name: _VECTOR_WORD.search(folded(name)) is not None)
        kept = dict(sorted(kept.items(), key=lambda entry: entry[1].ndim))
    positions = named or ([] if "x" in kept and "y" in kept else wide)
    coordinates = list(zip("xyz", kept.pop(positions[0]).T, strict=False)) if positions else []
    table = table_of([*coordinates, *kept.items()])
    table = completed(table, kept) if options.has_latest_rules else table
    if not named and len(positions) > 1 and not options.x:
        text = (
            "No name says which array holds the positions; {name!r} was taken, and not {other!r}{fix:aside}."
        )
        facts = {"name": positions[0], "other": positions[1], "fix": Setting("x", f"{positions[1]}_0")}
        table.notes.append(Note("position-array", text, doubt=True, **facts))
    if left := [name for name, array in arrays.items() if len(array) != count]:
        text = "Passed over {names}: not {count:,} long."
        table.notes.append(Note("other-lengths", text, names=", ".join(map(repr, left)), count=count))
    return table
