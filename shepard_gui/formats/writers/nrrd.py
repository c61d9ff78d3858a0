"""NRRD with an attached header."""

import re

import numpy as np

from ...model.arrays import Floats
from ...model.earth.crs import crs_of
from ...text.times import format_time
from ..axis_labels import KEY, axes_text
from .export import Export
from .safe_text import ascii_text, number_texts


def write(export: Export) -> None:
    grid, labels = export.volume.grid, export.volume.labels
    fields = {
        "content": _plain(labels.value) or "value",
        "type": "float" if export.dtype.itemsize == 4 else "double",
        "dimension": 3,
        # 3D Slicer's own frame, in which it shows the coordinates unchanged.
        "space": "right-anterior-superior",
        "sizes": " ".join(map(str, grid.resolution)),
        "space directions": " ".join(map(_vector, np.diag(export.spacing))),
        "space origin": _vector(grid.origin),
        "kinds": "domain domain domain",
        "endian": "little",
        "encoding": "raw",
    }
    if labels.value_unit:
        fields["sample units"] = _plain(labels.value_unit)
    if all(units := [_plain(labels.axis_unit(axis)) for axis in range(3)]):
        fields["space units"] = " ".join(f'"{unit}"' for unit in units)
    pairs = {
        "crs": ascii_text(crs_of(labels) or "").replace("\\", "/"),
        "time": "" if labels.moment is None else format_time(labels.moment, labels.dates),
        KEY: axes_text(labels).replace("\\", "\\\\"),
    }
    lines = ["NRRD0004", *(f"{key}: {value}" for key, value in fields.items())]
    lines += [f"{key}:={value}" for key, value in pairs.items() if value]
    file = export.create()
    file.write("\n".join([*lines, "", ""]).encode())
    export.write_floats(file)


def _plain(text: str) -> str:
    """The header is ASCII, and ":=" would turn a field into a key and a value."""
    return re.sub(r'[:\\"]', " ", ascii_text(text)).strip()


def _vector(numbers: Floats) -> str:
    return f"({','.join(number_texts(numbers))})"
