"""NumPy's .npy, indexed [z, y, x]."""

from numpy.lib.format import write_array_header_1_0

from .export import Export


def write(export: Export) -> None:
    file = export.create()
    write_array_header_1_0(
        file, {"descr": export.dtype.str, "fortran_order": False, "shape": export.volume.grid.shape}
    )
    export.write_floats(file)
