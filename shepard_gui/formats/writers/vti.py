"""VTK's XML image, with the values appended as raw point data."""

import struct
from xml.sax.saxutils import quoteattr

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
<Piece Extent="{extent}">
<PointData Scalars={name}>
<DataArray type="Float32" Name={name} format="appended" offset="0"/>
</PointData>
</Piece>
</ImageData>
<AppendedData encoding="raw">
_"""
    file = export.create()
    file.write(header.encode() + struct.pack("<Q", 4 * grid.size))
    export.write_floats(file)
    file.write(b"\n</AppendedData>\n</VTKFile>\n")
