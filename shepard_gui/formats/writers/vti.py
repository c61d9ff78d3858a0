"""VTK's XML image, with the values appended as raw point data."""

import struct
from xml.sax.saxutils import quoteattr

from ...model.earth.crs import crs_of
from ...model.labels import Labels
from ...text.names import distinct
from .export import Export
from .safe_text import number_texts, one_line


def write(export: Export) -> None:
    grid = export.volume.grid
    arrays, tags, offset = export.arrays, "", 0
    names = list(map(quoteattr, distinct(one_line(each.volume.labels.value) or "value" for each in arrays)))
    for name, each in zip(names, arrays, strict=True):
        kind = f"Float{8 * each.dtype.itemsize}"
        tags += f'<DataArray type="{kind}" Name={name} format="appended" offset="{offset}"/>\n'
        offset += 8 + each.dtype.itemsize * grid.size
    extent = " ".join(f"0 {count - 1}" for count in grid.resolution)
    origin, spacing = " ".join(number_texts(grid.origin)), " ".join(number_texts(export.spacing))
    header = f"""<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<ImageData WholeExtent="{extent}" Origin="{origin}" Spacing="{spacing}">
{_field_data(export.volume.labels)}<Piece Extent="{extent}">
<PointData Scalars={names[0]}>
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
    file.write(b"\n</AppendedData>\n</VTKFile>\n")


def _field_data(labels: Labels) -> str:
    """ParaView takes TimeValue for the time of a file in a series."""
    texts = {"crs": crs_of(labels), "units": labels.value_unit}
    arrays = [
        ("String", name, " ".join(map(str, [*text.encode(), 0]))) for name, text in texts.items() if text
    ]
    arrays += [] if labels.moment is None else [("Float64", "TimeValue", repr(float(labels.moment)))]
    lines = "".join(
        f'<Array type="{kind}" Name="{name}" NumberOfTuples="1" format="ascii">{cells}</Array>\n'
        for kind, name, cells in arrays
    )
    return f"<FieldData>\n{lines}</FieldData>\n" if arrays else ""
