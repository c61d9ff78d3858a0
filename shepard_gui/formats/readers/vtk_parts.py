"""VTK's parallel and multi-block files, which list the files of their parts."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv

from ...model.errors import DataError, NoPointsError
from ...model.input_formats import OF_PARTS
from ..file_sets import followed, xml_of
from ..input_file import InputFile
from .vtk_arrays import GHOSTS, VALID

#: What a part that lacks one of these arrays has in it. In any other it has no value.
_UNMARKED = {GHOSTS: 0, VALID: 1}


def joined_parts(listing: Path, read: Callable[[InputFile], Any]) -> Any:
    """The parts as the blocks of one data set. Only we open them, and never VTK's reader of such lists."""
    blocks = []
    for path in _parts_of(listing, set()):
        try:
            blocks.append(read(InputFile(path)))
        except DataError as error:
            raise DataError(f"of its part {path.name}, {error}") from None
    if not (blocks := [block for block in blocks if block.n_points]):
        raise NoPointsError("it holds no points")
    # Joining would drop an array that some of the parts lack.
    for kind, size in (("point_data", "n_points"), ("cell_data", "n_cells")):
        arrays = {name: array for block in blocks for name, array in getattr(block, kind).items()}
        for name, array in arrays.items():
            holders = [getattr(block, kind) for block in blocks]
            kinds = {holder[name].dtype if name in holder else None for holder in holders}
            if len(kinds) == 1 or array.dtype.kind not in "biuf":
                continue
            for block, holder in zip(blocks, holders, strict=True):
                blank = np.full((getattr(block, size), *array.shape[1:]), _UNMARKED.get(name, np.nan))
                cells = np.asarray(holder.get(name, blank), np.uint8 if name in _UNMARKED else np.float64)
                holder.set_array(cells, name)
    joined = pv.MultiBlock(blocks).combine()
    joined.GetFieldData().ShallowCopy(blocks[0].GetFieldData())
    return joined


def _parts_of(listing: Path, seen: set[str]) -> Iterator[Path]:
    """Each file once, so that lists which name each other come to an end."""
    for element in xml_of(listing).iter():
        name = element.get({"Piece": "Source", "DataSet": "file"}.get(element.tag, ""))
        if name and (real := os.path.realpath(path := Path(followed(listing, name)))) not in seen:
            seen.add(real)
            yield from _parts_of(path, seen) if path.suffix.lower() in OF_PARTS else [path]
