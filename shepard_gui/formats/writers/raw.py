"""Headerless little-endian float32, x fastest."""

import numpy as np

from ...model.notes import Note, Setting
from .export import Export


def write(export: Export) -> None:
    file, error = export.create(), 0.0
    for piece in export.pieces():
        with np.errstate(over="ignore"):
            rounded = piece.astype("<f4", copy=False)
        file.write(rounded.data)
        if piece.dtype != np.float32:
            error = np.fmax.reduce(np.abs(rounded - piece), initial=error)
    if error:
        loss = (
            "turns the largest values into infinity"
            if np.isinf(error)
            else f"rounds these values by up to {error:.2g}"
        )
        text = "Raw float32 {loss}; {fix} and the other formats keep their digits."
        export.notes.append(Note("digits-lost", text, loss=loss, fix=Setting("format", "nrrd")))
