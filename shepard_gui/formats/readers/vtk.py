"""VTK data sets with point data, legacy or XML."""

import math
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules import vtkIOXML
from vtkmodules.vtkIOLegacy import vtkDataSetReader

from ...model.errors import DataError
from ...model.read_options import ReadOptions
from ...model.task import Task
from ..input_file import HEAD_BYTES, InputFile
from ..limits import require_within
from ..tables.table import Table, table_of

_XML_KINDS = (b"PolyData", b"UnstructuredGrid", b"ImageData", b"StructuredGrid", b"RectilinearGrid")


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    head = source.read(HEAD_BYTES)
    _require_plausible(head, source.size)
    kind = re.search(rb'<VTKFile[^>]*\stype="(\w+)"', head)
    if kind and kind[1] not in _XML_KINDS:
        raise DataError("it is a collection of VTK files; open one of its parts")
    if kind:
        reader = getattr(vtkIOXML, f"vtkXML{kind[1].decode()}Reader")()
    else:
        reader = vtkDataSetReader()
        for attribute in ("Scalars", "Vectors", "Tensors", "Fields", "ColorScalars"):
            getattr(reader, f"ReadAll{attribute}On")()
    data = _run_reader(reader, source)
    require_within(data.n_points, "points")
    if not data.n_points:
        raise DataError("it holds no points")
    if not data.point_data and data.cell_data:
        data = data.cell_centers()
    arrays = sorted(
        ((name, np.asarray(array)) for name, array in data.point_data.items()), key=lambda e: e[1].ndim
    )
    if any(len(array) != data.n_points for _, array in arrays):
        raise DataError("its arrays are shorter than its points; it is truncated")
    coordinates = zip("xyz", np.asarray(data.points).T, strict=True)
    return table_of([*coordinates, *arrays], usual_value=data.point_data.active_scalars_name)


def _run_reader(reader: Any, source: InputFile) -> Any:
    """The reader's data set. VTK tells of a failure only in its log, and returns what it has."""
    with tempfile.TemporaryDirectory() as folder:
        path = source.path
        if source.piped is not None:
            (path := Path(folder, "piped")).write_bytes(source.piped)
        reader.SetFileName(str(path))
        with pv.vtk_verbosity("off"), pv.VtkErrorCatcher(send_to_logging=False) as catcher:
            reader.Update()
    # The log is the whole process's, so a renderer on another thread may have written to it too.
    if (
        any(re.search("Reader|Parser|XML|Compressor", str(event)) for event in catcher.events)
        or reader.GetOutput() is None
    ):
        raise DataError("it is damaged or truncated")
    return pv.wrap(reader.GetOutput())


def _require_plausible(head: bytes, size: int) -> None:
    """VTK allocates whatever a header claims."""
    for count in re.findall(rb'(?:POINTS\s+|POINT_DATA\s+|NumberOfPoints=")(\d{1,30})', head):
        require_within(int(count), "points")
        if int(count) > size and b"compressor" not in head:
            raise DataError(f"its header counts {int(count):,} points, more than it holds; it is truncated")
    for sides in re.findall(rb"DIMENSIONS\s+(\d{1,30})\s+(\d{1,30})\s+(\d{1,30})", head):
        require_within(math.prod(map(int, sides)), "points")
    for extent in re.findall(rb'Extent="([-\d ]{11,99})"', head):
        ends = [int(end) for end in extent.split()]
        require_within(math.prod(b - a + 1 for a, b in zip(ends[::2], ends[1::2], strict=False)), "points")
