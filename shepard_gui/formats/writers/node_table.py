"""A CSV row for each node, x fastest. No value is an empty field."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...model.arrays import Singles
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
    names = [with_unit(each.labels.value, each.labels.units[3]) for each in (export.volume, *export.others)]
    file.write(csv_line(distinct([*labels.axes, *names])))
    others = (replace(each, task=export.task.silent()) for each in export.arrays[1:])
    for pieces in zip(*map(_pieces, (export, *others)), strict=True):
        indices = np.unravel_index(np.arange(done, done + len(pieces[0])), grid.shape)[::-1]
        columns = [axis[index].tolist() for axis, index in zip(texts, indices, strict=True)]
        columns += map(number_texts, pieces)
        file.write(("\n".join(map(",".join, zip(*columns, strict=True))) + "\n").encode())
        done += len(pieces[0])


def _pieces(export: Export) -> Iterator[Singles]:
    """Cut layer by layer, so that the pieces of all arrays match whatever their slabs are."""
    for layer in export.layers():
        for start in range(0, layer.size, ROWS_AT_ONCE):
            export.task.check()
            yield layer.reshape(-1)[start : start + ROWS_AT_ONCE]
