"""A file that was cut short is refused, or still gives all its points. No library may make up the rest."""

import meshio
import numpy as np
import pytest
import pyvista as pv
import tifffile
from PIL import Image

import shepard_gui as sg
from shepard_gui.model.errors import DataError
from tests.formats.fields import rows_of

RANDOM = np.random.default_rng(0)
XYZ, VALUES = RANDOM.uniform(5, 95, (30, 3)).round(2), RANDOM.uniform(5, 95, 30).round(2)
PIXELS = RANDOM.integers(20, 220, (18, 20), "u1")


def cloud():
    points = pv.PolyData(XYZ)
    points["v"] = VALUES
    return points


WRITERS = {
    "text.vtk": lambda path: cloud().save(path, binary=False),
    "binary.vtk": lambda path: cloud().save(path),
    "a.vtp": lambda path: cloud().save(path),
    "appended.vti": lambda path: sg.write_volume(
        sg.Volume(VALUES.reshape(2, 3, 5), sg.Grid((0, 0, 0), (1, 1, 1), (5, 3, 2))), path
    ),
    "text.ply": lambda path: meshio.Mesh(XYZ, [], point_data={"v": VALUES}).write(path, binary=False),
    "binary.ply": lambda path: meshio.Mesh(XYZ, [], point_data={"v": VALUES}).write(path),
    "a.npy": lambda path: np.save(path, np.column_stack([XYZ, VALUES])),
    "a.png": lambda path: Image.fromarray(PIXELS).save(path),
    "a.jpg": lambda path: Image.fromarray(PIXELS).save(path),
    "a.tif": lambda path: tifffile.imwrite(path, PIXELS.astype("f4"), compression="zlib"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_no_number_is_made_up(read, tmp_path, name):
    WRITERS[name](path := tmp_path / name)
    data, whole = path.read_bytes(), rows_of(read(path))
    for missing in (2, 5, 20, 45, 90, len(data) * 3 // 4):
        path.write_bytes(data[:-missing])
        try:
            reading = read(path)
        except DataError:
            continue
        if "no-line-end" in [getattr(note, "code", "") for note in reading.notes]:
            assert rows_of(reading)[:-1] == whole[:-1]
        else:
            assert rows_of(reading) == whole
