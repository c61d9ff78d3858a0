"""VTK data sets, legacy or XML."""

import math
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

import pyvista as pv
from vtkmodules import vtkIOXML
from vtkmodules.vtkIOLegacy import vtkDataSetReader

from ...model.errors import DataError
from ...model.settings.read_options import ReadOptions
from ...model.task import Task
from ..input_file import HEAD_BYTES, InputFile
from ..limits import require_within
from ..tables.table import Table
from .endings import cut_number_notes, tail_of
from .vtk_arrays import table_of_data
from .vtk_parts import joined_parts

#: OpenFOAM writes single quotes.
_XML_KIND = re.compile(rb"""<VTKFile[^>]*\stype\s*=\s*["'](\w+)""")
_XML_KINDS = (b"PolyData", b"UnstructuredGrid", b"ImageData", b"StructuredGrid", b"RectilinearGrid")
#: VTK makes up the rest of a short legacy file. It gets to an array added at the end only if all was there.
_END = "shepard_end"
_LAST_SECTION = f"FIELD {_END} 1\n{_END} 1 0 int\n\n".encode()
#: VTK's reader of text crashes on field data without tuples.
_EMPTY_ARRAY = re.compile(rb"(?m)^\S+ +\d+ +0 +(double|float)(?=\s)")


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    kind = _XML_KIND.search(source.read(HEAD_BYTES))
    is_list = kind and re.match(rb"P[A-Z]|vtkMultiBlock", kind[1])
    data = joined_parts(source.path, data_in) if is_list else data_in(source)
    table = table_of_data(data, options)
    table.time = _time_of(data)
    table.notes += cut_number_notes(source) if _is_text(source.read(HEAD_BYTES)) else []
    return table


def _time_of(data: Any) -> float | None:
    """ParaView and VisIt each have a name for it in the field data."""
    arrays = (data.GetFieldData().GetArray(name) for name in ("TimeValue", "TIME", "Time", "time"))
    times = (array.GetTuple(0)[0] for array in arrays if array and array.GetNumberOfValues() == 1)
    return next(filter(math.isfinite, times), None)


def data_in(source: InputFile) -> Any:
    """The data set in a legacy or an XML file, once it is known to be whole."""
    head = source.read(HEAD_BYTES)
    _require_plausible(head, source.size)
    kind = _XML_KIND.search(head)
    if kind and kind[1] not in _XML_KINDS:
        raise DataError("it is a collection of VTK files; open one of its parts")
    if kind:
        reader = getattr(vtkIOXML, f"vtkXML{kind[1].decode()}Reader")()
    else:
        reader = vtkDataSetReader()
        for attribute in ("Scalars", "Vectors", "Tensors", "Fields", "ColorScalars"):
            getattr(reader, f"ReadAll{attribute}On")()
    # Binary data that lacks its last bytes would take blank lines for them.
    data = _run_reader(reader, source, b"" if kind else b"\n\n" * _is_text(head) + _LAST_SECTION)
    if not (b"</VTKFile>" in tail_of(source) if kind else _reached_end(data, source)):
        raise DataError("it ends before its data does; it is truncated or damaged")
    # Field data at the end of a legacy file is read as if it belonged to the section before it.
    for arrays, count in (
        (data.GetPointData(), data.GetNumberOfPoints()),
        (data.GetCellData(), data.GetNumberOfCells()),
    ):
        for array in list(map(arrays.GetAbstractArray, range(arrays.GetNumberOfArrays()))):
            if array.GetNumberOfTuples() != count:
                data.GetFieldData().AddArray(array)
                arrays.RemoveArray(array.GetName())
    return pv.wrap(data)


def hdf_data_in(source: InputFile, step: int) -> Any:
    """One time step of a VTKHDF file."""
    from vtkmodules.vtkIOHDF import vtkHDFReader

    reader = vtkHDFReader()
    reader.SetStep(step)
    return pv.wrap(_run_reader(reader, source, b""))


def _is_text(head: bytes) -> bool:
    return b"<VTKFile" not in head and re.search(rb"(?im)^\s*ASCII\s*$", head) is not None


def _reached_end(data: Any, source: InputFile) -> bool:
    """Whether the added array was read, which is then removed, and no section stops at its heading."""
    holders = [
        each for each in (data.GetPointData(), data.GetCellData(), data.GetFieldData()) if each.HasArray(_END)
    ]
    for holder in holders:
        holder.RemoveArray(_END)
    has_arrays = data.GetPointData().GetNumberOfArrays() or data.GetCellData().GetNumberOfArrays()
    return bool(holders) and bool(has_arrays or not re.search(rb"(?i)POINT_DATA\s+\d+\s*$", tail_of(source)))


def _run_reader(reader: Any, source: InputFile, ending: bytes) -> Any:
    """The reader's data set. VTK tells of a failure only in its log, and returns what it has."""
    with tempfile.TemporaryDirectory() as folder:
        path = source.path
        if source.piped is not None or ending:
            with source.open() as file, (path := Path(folder, "copy")).open("wb") as copy:
                head = file.read(HEAD_BYTES)
                copy.write(_EMPTY_ARRAY.sub(b"NULL_ARRAY", head) if ending and _is_text(head) else head)
                shutil.copyfileobj(file, copy)
                copy.write(ending)
        reader.SetFileName(str(path))
        catcher = pv.VtkErrorCatcher(send_to_logging=False)
        with pv.vtk_verbosity("off"), catcher:
            reader.Update()
    # The log is the whole process's, so a renderer on another thread may have written to it too.
    if (
        any(re.search("Reader|Parser|XML|Compressor", str(event)) for event in catcher.events)
        or reader.GetOutputDataObject(0) is None
    ):
        raise DataError("it is damaged or truncated")
    return reader.GetOutputDataObject(0)


def _require_plausible(head: bytes, size: int) -> None:
    """VTK allocates whatever a header claims."""
    for count in re.findall(rb"(?m)(?:^\s*POINTS\s+|^\s*POINT_DATA\s+|NumberOfPoints=.)(\d{1,30})", head):
        require_within(int(count), "points")
        if int(count) > size and b"compressor" not in head:
            raise DataError(f"its header counts {int(count):,} points, more than it holds; it is truncated")
    for sides in re.findall(rb"(?m)^\s*DIMENSIONS\s+(\d{1,30})\s+(\d{1,30})\s+(\d{1,30})", head):
        require_within(math.prod(map(int, sides)), "points")
    for extent in re.findall(rb"Extent=.([-\d ]{11,99})", head):
        ends = [int(end) for end in extent.split()]
        require_within(math.prod(b - a + 1 for a, b in zip(ends[::2], ends[1::2], strict=False)), "points")
