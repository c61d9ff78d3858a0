"""NRRD with an attached header."""

import re
import unicodedata

import numpy as np

from ...model.arrays import Floats
from .export import Export
from .safe_text import number_texts, one_line


def write(export: Export) -> None:
    grid = export.volume.grid
    # The header is ASCII, and ":=" would turn a field into a key and a value.
    name = (
        unicodedata.normalize("NFKD", one_line(export.volume.labels.value)).encode("ascii", "ignore").decode()
    )
    fields = {
        "content": re.sub(r"[:\\]", " ", name).strip() or "value",
        "type": "float",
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
    file = export.create()
    file.write(
        "".join(["NRRD0004\n", *(f"{key}: {value}\n" for key, value in fields.items()), "\n"]).encode()
    )
    export.write_floats(file)


def _vector(numbers: Floats) -> str:
    return f"({','.join(number_texts(numbers))})"
