"""A volume from a file, as the reading that the workflow takes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..formats.tables.parsing.sentinels import stated_marks
from ..formats.tables.table import Column, Table, table_of
from ..formats.volumes.voxels import Voxels
from ..model.arrays import Floats
from ..model.errors import DataError
from ..model.nodes import Nodes
from ..model.notes import Note, Setting
from ..model.settings.read_options import ReadOptions
from ..model.volume import Volume
from ..model.volume_layout import VolumeLayout
from .lattice import volume_in
from .preparation.prepared import PreparedReading
from .vector_columns import SPEED, VectorColumns, turned_components, vector_offer


def reading_of_voxels(
    voxels: Voxels, options: ReadOptions, layout: VolumeLayout, vectors: Floats | None = None
) -> PreparedReading:
    """`vectors` has a row for each node, if the values are their lengths."""
    values, notes, (z, y, x) = voxels.values, list(voxels.notes), voxels.values.shape
    if voxels.grid is None and layout.lower == layout.upper == VolumeLayout.lower:
        text = "The file does not say where it lies, so its nodes are 1 apart; {low}, {high} … place it."
        notes.append(Note("unplaced", text, low=Setting("min_x"), high=Setting("max_x")))
    if len(voxels.names) > 1 and options.value is None and vectors is None:
        text = "It holds {count} arrays; {fix} reads another."
        notes.append(
            Note("other-arrays", text, count=len(voxels.names), fix=Setting("value", voxels.names[1]))
        )
    if vectors is None:
        notes += filter(None, [_vector_offer(voxels.names)])
    marks = np.array(stated_marks(options.nodata) or (), np.result_type(values.dtype, np.float32))
    if (missing := np.isinf(values) | np.isin(values, marks)).any():
        values = np.where(missing, np.nan, values)
        text = "{count:,} nodes are infinite or marked as no data, and have no value."
        notes.append(Note("void-nodes", text, count=int(missing.sum())))
    labels = replace(voxels.labels, depth=voxels.labels.depth or layout.is_depth)
    volume = Volume(values, voxels.grid or layout.grid((x, y, z)), labels=labels, _is_private=True)
    if np.isnan(volume.range[0]):
        raise DataError("none of its nodes has a value")
    parts = () if vectors is None else np.where(np.isnan(values), np.nan, vectors.T.reshape(-1, z, y, x))
    nodes = Nodes.of(volume, tuple(Volume(each, volume.grid, _is_private=True) for each in parts))
    table = table_of(
        [*zip(volume.labels.axes, nodes.xyz.T, strict=True), (volume.labels.value, nodes.values)]
    )
    return PreparedReading(
        points=nodes,
        options=options,
        choice=f"value: {volume.labels.value}",
        notes=tuple(notes),
        value_columns=tuple(voxels.names),
        all_rows=table,
        given=table,
        origins=np.arange(len(nodes)),
        value=3,
        identifying=(0, 1, 2),
    )


def reading_of_arrays(
    arrays: Sequence[Voxels], options: ReadOptions, layout: VolumeLayout
) -> PreparedReading:
    """For the value's array, or those that make up a vector."""
    first = arrays[0]
    if not options.has_vectors:
        return reading_of_voxels(first, options, layout)
    if any(each.grid != first.grid for each in arrays):
        raise DataError("the parts of its vector do not lie on one grid")
    columns = [
        Column(each.labels.value, each.values.astype(np.float64).ravel(), unit=each.labels.value_unit)
        for each in arrays
    ]
    found = VectorColumns(Table(columns), options)
    speed = found.table.columns[-1]
    labels = replace(first.labels, value=SPEED, units=(*first.labels.units[:3], speed.unit))
    notes = [*first.notes, *found.table.notes, *turned_components(options, first.names)]
    voxels = replace(first, values=speed.numbers.reshape(first.values.shape), labels=labels, notes=notes)
    reading = reading_of_voxels(voxels, found.options, layout, found.vectors)
    return replace(reading, choice=f"vector: {' '.join(each.name for each in columns)}")


def reading_of_rows(reading: PreparedReading, options: ReadOptions) -> PreparedReading:
    """For a table with a row for each node, which was read with these options."""
    volume = replace(volume_in(reading), _is_private=True)
    voxels, vectors = Voxels(volume.values, volume.grid, volume.labels), reading.points.vectors
    if vectors is not None:
        parts = (replace(reading.points, values=each, vectors=None) for each in vectors.T)
        vectors = np.column_stack([volume_in(replace(reading, points=each)).values.ravel() for each in parts])
    found = reading_of_voxels(voxels, options, VolumeLayout(), vectors)
    return replace(found, options=reading.options, choice=reading.choice, value_columns=reading.value_columns)


def _vector_offer(names: Sequence[str]) -> Note | None:
    """On a projected map, our u and v are not along x and y, but `along_x` and `along_y` are."""
    names = [name for name in names if "along_x" not in names or name not in ("u", "v", "w")]
    # Only the names count.
    table = Table([Column(name, np.array([-1.0])) for name in ("", "", *names)])
    return vector_offer(table, {"x": 0, "y": 1})
