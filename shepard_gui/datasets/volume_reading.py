"""A volume from a file, as the reading that the workflow takes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..formats.tables.table import table_of
from ..formats.volumes.voxels import Voxels
from ..model.columns import Columns
from ..model.errors import DataError
from ..model.nodes import Nodes
from ..model.notes import Note, Setting
from ..model.settings.read_options import ReadOptions
from ..model.volume import Volume
from ..model.volume_layout import VolumeLayout
from .lattice import volume_in
from .preparation.prepared import PreparedReading


def reading_of_voxels(voxels: Voxels, options: ReadOptions, layout: VolumeLayout) -> PreparedReading:
    values, notes, (z, y, x) = voxels.values, list(voxels.notes), voxels.values.shape
    if voxels.grid is None and layout.lower == layout.upper == VolumeLayout.lower:
        text = "The file does not say where it lies, so its nodes are 1 apart; {low}, {high} … place it."
        notes.append(Note("unplaced", text, low=Setting("min_x"), high=Setting("max_x")))
    if len(voxels.names) > 1 and options.value is None:
        text = "It holds {count} arrays; {fix} reads another."
        notes.append(
            Note("other-arrays", text, count=len(voxels.names), fix=Setting("value", voxels.names[1]))
        )
    if (missing := np.isinf(values) | np.isin(values, _sentinels(options, values.dtype))).any():
        values = np.where(missing, np.nan, values)
        text = "{count:,} nodes are infinite or marked as no data, and have no value."
        notes.append(Note("void-nodes", text, count=int(missing.sum())))
    volume = Volume(values, voxels.grid or layout.grid((x, y, z)), labels=voxels.labels, _is_private=True)
    if np.isnan(volume.range[0]):
        raise DataError("none of its nodes has a value")
    nodes = Nodes.of(volume)
    table = table_of(
        [*zip(volume.labels.axes, nodes.xyz.T, strict=True), (volume.labels.value, nodes.values)]
    )
    return PreparedReading(
        points=nodes,
        options=options,
        choice=f"value: {volume.labels.value}",
        notes=tuple(notes),
        value_columns=tuple(voxels.names),
        typed=Columns({}),
        all_rows=table,
        given=table,
        origins=np.arange(len(nodes)),
        value=3,
        identifying=(0, 1, 2),
        long=None,
        quantities=(),
        quantity=None,
        has_non_detects=False,
        left_out=0,
        dip_convention=None,
        usual_length=None,
    )


def reading_of_rows(reading: PreparedReading, options: ReadOptions) -> PreparedReading:
    """For a table with a row for each node, which was read with these options."""
    volume = replace(volume_in(reading), _is_private=True)
    found = reading_of_voxels(Voxels(volume.values, volume.grid, volume.labels), options, VolumeLayout())
    return replace(found, options=reading.options, choice=reading.choice, value_columns=reading.value_columns)


def _sentinels(options: ReadOptions, dtype: np.dtype) -> np.ndarray:
    words = [word for word in (options.nodata or "").split(",") if word.strip().lower() not in ("", "none")]
    try:
        return np.array(words, np.result_type(dtype, np.float32))
    except ValueError:
        text = "{fix} takes numbers, as in -999,0"
        raise DataError(Note("invalid-setting", text, fix=Setting("nodata"))) from None
