import datetime
import struct

import laspy
import meshio
import numpy as np
import openpyxl
import pytest
import pyvista as pv
import tifffile
from PIL import Image

from shepard_gui.datasets.reading import AmbiguityError, preview_file
from shepard_gui.formats import limits
from shepard_gui.model.errors import DataError
from shepard_gui.model.grid import Grid
from tests.formats.fields import rows_of

ROWS = np.random.default_rng(0).integers(1, 4000, (40, 4)) / [4, 4, 4, 1]
XYZ, VALUES = ROWS[:, :3], ROWS[:, 3]
PIXELS = np.array([[1, 2, 3], [4, 5, 6]])


def write_las(path):
    cloud = laspy.create(point_format=3)
    cloud.x, cloud.y, cloud.z, cloud.intensity = *XYZ.T, VALUES.astype(np.uint16)
    cloud.write(path)


def write_vtk(path):
    cloud = pv.PolyData(XYZ)
    cloud["grade"] = VALUES
    (cloud.cast_to_unstructured_grid() if path.suffix == ".vtu" else cloud).save(path)


def write_workbook(path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the survey"])
    sheet = book.create_sheet("Assays")
    for row in [["Title"], [], ["X", "Y", "Z", "Au\n(g/t)", "day"]]:
        sheet.append(row)
    for row in ROWS.tolist():
        sheet.append([*row, datetime.datetime(1970, 1, 2, 6)])
    book.create_sheet("Few").append([1.234, 2, 3])
    book.save(path)


WRITERS = {
    "course.raw": lambda path: path.write_bytes(struct.pack("<I", 40) + ROWS.astype("<f4").tobytes()),
    "cloud.las": write_las,
    "cloud.laz": write_las,
    "binary.ply": lambda path: meshio.Mesh(XYZ, [], {"grade": VALUES}).write(path),
    "ascii.ply": lambda path: meshio.Mesh(XYZ, [], {"grade": VALUES}).write(path, binary=False),
    "cloud.vtk": write_vtk,
    "cloud.vtp": write_vtk,
    "cloud.vtu": write_vtk,
    "rows.npy": lambda path: np.save(path, ROWS),
    "columns.npy": lambda path: np.save(path, ROWS.T),
    "records.npy": lambda path: np.save(path, np.rec.fromarrays(ROWS.T[::-1], names="grade,z,y,x")),
    "pair.npz": lambda path: np.savez_compressed(path, values=VALUES, points=XYZ, seed=1),
    "named.npz": lambda path: np.savez(path, **dict(zip("xyzv", ROWS.T, strict=True))),
    "book.xlsx": write_workbook,
}


@pytest.fixture
def written(tmp_path):
    def write(name):
        WRITERS[name](tmp_path / name)
        return tmp_path / name

    return write


@pytest.mark.parametrize("name", WRITERS)
def test_formats_are_known_by_their_content(read, written, name):
    assert rows_of(read(written(name).read_bytes())) == ROWS.tolist()


@pytest.mark.parametrize("share", [0.3, 0.8])
@pytest.mark.parametrize("name", WRITERS)
def test_truncated_files_are_refused_quietly(read, written, name, share, capfd):
    path = written(name)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(DataError, match="Cannot read"):
        read(path)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("name", "true", "false"),
    [
        ("course.raw", struct.pack("<I", 40), struct.pack("<I", 4_000_000_000)),
        ("cloud.las", struct.pack("<HI", 34, 40), struct.pack("<HI", 34, 4_000_000_000)),
        ("cloud.laz", struct.pack("<HI", 34, 40), struct.pack("<HI", 34, 4_000_000_000)),
        ("binary.ply", b"vertex 40", b"vertex 4000000000"),
        ("cloud.vtk", b"POINTS 40", b"POINTS 4000000000"),
        ("cloud.vtp", b'NumberOfPoints="40"', b'NumberOfPoints="4000000000"'),
        ("rows.npy", b"(40, 4), }        ", b"(4000000000, 4), }"),
    ],
)
def test_a_header_that_claims_billions_is_refused(read, written, name, true, false):
    path = written(name)
    path.write_bytes(path.read_bytes().replace(true, false, 1))
    with pytest.raises(DataError, match=r"4,?000,?000,?000"):
        read(path)


def test_unpacked_size_is_limited(read, written, monkeypatch):
    monkeypatch.setitem(limits.LIMITS, "unpacked bytes", 1000)
    for name in ("pair.npz", "book.xlsx"):
        with pytest.raises(DataError, match="unpacked bytes"):
            read(written(name))


def test_pickles_are_never_loaded(read, tmp_path):
    np.save(tmp_path / "objects.npy", ROWS.astype(object))
    with pytest.raises(DataError, match="pickled"):
        read(tmp_path / "objects.npy")


def test_sheets(read, written):
    path = written("book.xlsx")
    reading = read(path, time="day")
    assert (reading.options.sheet, reading.points.rows[0], reading.points.times[0]) == ("Assays", 4, 108_000)
    assert rows_of(read(path, sheet="few")) == rows_of(read(path, sheet=3)) == [[1.234, 2, 0, 3]]
    assert preview_file(path).sheets == ("Sheet", "Assays", "Few")
    with pytest.raises(AmbiguityError, match="'Assays'"):
        read(path, sheet="Other")


def test_a_stray_cell_is_refused_but_stray_formatting_is_not(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append([1, 2, 3])
    book.active["XFD100000"].number_format = "0.00"
    book.save(tmp_path / "a.xlsx")
    assert rows_of(read(tmp_path / "a.xlsx")) == [[1, 2, 0, 3]]
    book.active["XFD100000"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(DataError, match="cells in a sheet"):
        read(tmp_path / "a.xlsx")


def test_height_of_a_cloud(read, written):
    path = written("cloud.las")
    assert np.array_equal(rows_of(read(path, value="height")), ROWS[:, [0, 1, 2, 2]])
    assert read(path, value="z").points.dimensions == 2


def test_png_is_upright_and_transparency_is_a_hole(read, tmp_path):
    Image.fromarray(np.dstack([PIXELS, 255 * (PIXELS != 5)]).astype(np.uint8)).save(tmp_path / "a.png")
    reading = read(tmp_path / "a.png", nodata=2)
    assert rows_of(reading) == [[0, 0, 0, 4], [2, 0, 0, 6], [0, 1, 0, 1], [2, 1, 0, 3]]
    assert (reading.skipped, reading.grid) == (2, Grid((0, 0, 0), (2, 1, 0), (3, 2, 1)))


def test_colours_are_columns(read, tmp_path):
    Image.fromarray(np.dstack([PIXELS, 2 * PIXELS, 3 * PIXELS]).astype(np.uint8)).save(tmp_path / "a.png")
    assert read(tmp_path / "a.png", value="green").points.range == (2, 12)
    assert read(tmp_path / "a.png").points.values[3] == pytest.approx(0.299 + 2 * 0.587 + 3 * 0.114)


@pytest.mark.parametrize("dtype", ["uint8", "int8", "uint16", "int16", "uint32", "float32", "float64"])
def test_geotiff_pixels_lie_at_their_centres(read, tmp_path, dtype):
    tags = [(33550, "d", 3, (10, 20, 0)), (33922, "d", 6, (0, 0, 0, 1000, 5000, 0)), (42113, "s", 0, "6")]
    tifffile.imwrite(tmp_path / "a.tif", PIXELS.astype(dtype), extratags=tags)
    rows = rows_of(read(tmp_path / "a.tif"))
    assert (len(rows), rows[0], rows[-1]) == (5, [1005, 4970, 0, 4], [1025, 4990, 0, 3])


def test_lzw_tiff(read, tmp_path):
    Image.fromarray(PIXELS.astype(np.float32) / 4).save(tmp_path / "a.tif", compression="tiff_lzw")
    assert read(tmp_path / "a.tif").points.range == (0.25, 1.5)


def test_raw_image(read):
    data = PIXELS.astype("<u2").tobytes()
    assert rows_of(read(data, raw_size="3x2", raw_type="uint16"))[3] == [0, 1, 0, 4]
    for size, option in (("3x2", "raw_type"), ("5x2", "raw_size"), ("wide", "raw_size")):
        with pytest.raises(AmbiguityError) as caught:
            read(data, raw_size=size)
        assert caught.value.option == option
