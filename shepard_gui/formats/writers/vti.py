"""VTK's XML image, with the values appended as raw point data."""

import struct
from dataclasses import replace
from xml.sax.saxutils import quoteattr

import numpy as np

from ...model.arrays import Array
from ...model.earth.crs import crs_of
from ...model.labels import Labels
from ...model.volume import VolumeStream
from ...text.names import distinct
from ..axis_labels import KEY, axes_text
from .export import Export
from .safe_text import number_texts, one_line


def write(export: Export) -> None:
    grid = export.volume.grid
    (arrays, vectors), tags, offset = _with_vectors(export.arrays), "", 0
    titles = [one_line(each.volume.labels.value) or "value" for each in arrays]
    names = list(map(quoteattr, distinct([*titles, *vectors])))
    layouts = [*((each.dtype, 1) for each in arrays), *((each.dtype, 3) for each in vectors.values())]
    for name, (dtype, count) in zip(names, layouts, strict=True):
        kind = f'"Float{8 * dtype.itemsize}"' + f' NumberOfComponents="{count}"' * (count > 1)
        tags += f'<DataArray type={kind} Name={name} format="appended" offset="{offset}"/>\n'
        offset += 8 + dtype.itemsize * count * grid.size
    active = f" Vectors={names[len(arrays)]}" if vectors else ""
    extent = " ".join(f"0 {count - 1}" for count in grid.resolution)
    origin, spacing = " ".join(number_texts(grid.origin)), " ".join(number_texts(export.spacing))
    header = f"""<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<ImageData WholeExtent="{extent}" Origin="{origin}" Spacing="{spacing}">
{_field_data(export.volume.labels)}<Piece Extent="{extent}">
<PointData Scalars={names[0]}{active}>
{tags}</PointData>
</Piece>
</ImageData>
<AppendedData encoding="raw">
_"""
    file = export.create()
    file.write(header.encode())
    for each in arrays:
        file.write(struct.pack("<Q", each.dtype.itemsize * grid.size))
        each.write_floats(file)
    for values in vectors.values():
        file.write(struct.pack("<Q", values.nbytes))
        file.write(values.data)
    file.write(b"\n</AppendedData>\n</VTKFile>\n")


def _with_vectors(arrays: list[Export]) -> tuple[list[Export], dict[str, Array]]:
    """Components are also written as vectors. A stream gives its values once, so those are held."""
    vectors: dict[str, Array] = {}
    for index, each in enumerate(arrays):
        grid, labels = each.volume.grid, each.volume.labels
        if labels.along_axis is not None:
            values = np.stack([layer.copy() for layer in replace(each, task=each.task.silent()).layers()])
            arrays[index] = replace(each, volume=VolumeStream(iter([values]), grid, labels, values.dtype))
            name = labels.value.removesuffix(labels.component) + "vector"
            rows = vectors.setdefault(name, np.zeros((grid.size, 3), each.dtype))
            rows[:, labels.along_axis] = values.ravel()
    return arrays, vectors


def _field_data(labels: Labels) -> str:
    """ParaView takes TimeValue for the time of a file in a series."""
    texts = {"crs": crs_of(labels), "units": labels.value_unit, KEY: axes_text(labels)}
    arrays = [
        ("String", name, " ".join(map(str, [*text.encode(), 0]))) for name, text in texts.items() if text
    ]
    arrays += [] if labels.moment is None else [("Float64", "TimeValue", repr(float(labels.moment)))]
    lines = "".join(
        f'<Array type="{kind}" Name="{name}" NumberOfTuples="1" format="ascii">{cells}</Array>\n'
        for kind, name, cells in arrays
    )
    return f"<FieldData>\n{lines}</FieldData>\n" if arrays else ""
