"""Figures and tables as files, which appear whole or not at all."""

from __future__ import annotations

from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from ..formats.atomic import PathLike, Written, atomic_path
from ..formats.writers.safe_text import csv_field, csv_line, date_texts, number_texts
from ..model.arrays import Array
from ..model.errors import ParameterError
from ..model.notes import Note, Setting
from ..version import __version__
from .charts import NamedArrays

FIGURE_FORMATS = {".pdf": "PDF document", ".svg": "SVG drawing", ".png": "PNG image"}
MOST_PIXELS = 2**27


def figure_format(path: PathLike) -> str:
    """Return "png", "svg" or "pdf" by the path's ending; raise for any other."""
    if (suffix := Path(path).suffix.lower()) not in FIGURE_FORMATS:
        text = "A figure's name must end in .png, .svg or .pdf, and {name} does not."
        raise ParameterError(Note("figure-format", text, name=Path(path).name))
    return suffix[1:]


def write_figure(figure: Any, path: PathLike, dpi: int) -> Written:
    """Write a matplotlib figure in the format of the path's ending, and return what was written."""
    from .page import drawing, lacks_letters, lettering_of

    kind, (width, height) = figure_format(path), np.round(figure.get_size_inches() * dpi)
    if width * height > MOST_PIXELS:
        text = (
            "{width:,.0f} × {height:,.0f} pixels are too many; lower the figure's resolution{option:aside}."
        )
        raise ParameterError(
            Note("figure-too-large", text, width=width, height=height, option=Setting("dpi"))
        )
    if kind == "png":
        # Pixels are rounded down, and a size that is a hair short would lose one.
        figure.set_size_inches((width + 0.01) / dpi, (height + 0.01) / dpi)
    with atomic_path(path) as temporary:
        temporary.write_bytes(figure_bytes(figure, kind, dpi))
    with drawing():
        lacking = kind != "svg" and lacks_letters(lettering_of(figure))
    text = "No installed font has all the letters of the names, so some are boxes; an SVG keeps them as text."
    return Written((Path(path),), (Note("missing-letters", text),) * lacking)


def figure_bytes(figure: Any, kind: str, dpi: int) -> bytes:
    """In memory, since matplotlib hides a failed write of a PDF behind an error of its own."""
    from .page import drawing

    maker = f"Shepard {__version__}"
    # Without a date, the same figure is the same bytes.
    dateless = {"pdf": {"Creator": maker, "CreationDate": None}, "svg": {"Creator": maker, "Date": None}}
    with drawing(), BytesIO() as drawn:
        figure.savefig(drawn, format=kind, dpi=dpi, metadata=dateless.get(kind, {"Software": maker}))
        return drawn.getvalue()


def pixels_of(figure: Any, dpi: float) -> Array:
    """Draw a matplotlib figure at this resolution, and return uint8 RGBA with the top row first."""
    from .page import drawing

    with drawing():
        figure.set_dpi(dpi)
        figure.canvas.draw()
        return np.array(figure.canvas.buffer_rgba())


def table_bytes(table: NamedArrays) -> bytes:
    rows = map(",".join, zip(*(_texts(np.asarray(cells)) for cells in table.values()), strict=True))
    return csv_line(table) + "".join(row + "\n" for row in rows).encode()


def write_table(table: NamedArrays, path: PathLike) -> Written:
    """Write named columns as CSV, and return what was written."""
    with atomic_path(path) as temporary:
        temporary.write_bytes(table_bytes(table))
    return Written((Path(path),))


def _texts(cells: Array) -> list[str]:
    if cells.dtype.kind == "M":
        return date_texts(cells.astype("M8[s]").astype(float))
    return number_texts(cells) if cells.dtype.kind in "fiu" else [csv_field(str(cell)) for cell in cells]
