"""A CSV row for each node, x fastest. No value is an empty field."""

import numpy as np

from ...text.names import distinct
from .export import Export
from .safe_text import csv_line, date_texts, number_texts, with_unit

ROWS_AT_ONCE = 2**14


def write(export: Export) -> None:
    grid, labels = export.volume.grid, export.volume.labels
    dated = labels.third_axis == "time" and labels.dates
    axes = [
        number_texts(grid.axis(0)),
        number_texts(grid.axis(1)),
        (date_texts if dated else number_texts)(grid.axis(2)),
    ]
    texts = [np.array(axis, object) for axis in axes]
    file, done = export.create(), 0
    file.write(csv_line(distinct([*labels.axes, with_unit(labels.value, labels.units[3])])))
    for piece in export.pieces(ROWS_AT_ONCE):
        indices = np.unravel_index(np.arange(done, done + len(piece)), grid.shape)[::-1]
        columns = [axis[index].tolist() for axis, index in zip(texts, indices, strict=True)]
        file.write(
            ("\n".join(map(",".join, zip(*columns, number_texts(piece), strict=True))) + "\n").encode()
        )
        done += len(piece)
