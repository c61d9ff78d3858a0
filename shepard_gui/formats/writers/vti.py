"""VTK's XML image, with the values appended as raw point data."""

import struct
from xml.sax.saxutils import quoteattr

from ...model.earth.crs import crs_of
from ...model.labels import Labels
from .export import Export
from .safe_text import number_texts, one_line


def write(export: Export) -> None:
    grid = export.volume.grid
    name = quoteattr(one_line(export.volume.labels.value) or "value")
    extent = " ".join(f"0 {count - 1}" for count in grid.resolution)
    origin, spacing = " ".join(number_texts(grid.origin)), " ".join(number_texts(export.spacing))
    header = f"""<?xml version="1.0" encoding="UTF-8"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<ImageData WholeExtent="{extent}" Origin="{origin}" Spacing="{spacing}">
{_field_data(export.volume.labels)}<Piece Extent="{extent}">
<PointData Scalars={name}>
<DataArray type="Float{8 * export.dtype.itemsize}" Name={name} format="appended" offset="0"/>
</PointData>
</Piece>
</ImageData>
<AppendedData encoding="raw">
_"""
    file = export.create()
    file.write(header.encode() + struct.pack("<Q", export.dtype.itemsize * grid.size))
    export.write_floats(file)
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
