"""Whatever is done to a file, the answer is points or one clear line."""

import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shepard_gui.datasets.geography.border import read_border
from shepard_gui.datasets.reading import preview_file, read_file
from shepard_gui.model.errors import ShepardError
from shepard_gui.model.settings.read_options import ReadOptions

SERIES = "".join(f"A{x};{x},5;{x * x};1{t}.07.2024;1{t}:30;{t}\n" for t in range(3, 7) for x in range(2))
ORIGINALS = {
    "csv": b'# note\nid,lon,lat,depth,t\n"a",179,2,3,4.5\nb,-179,5,6,-999\nc,170,8,9,1e3\nEND\n',
    "series": ("station;x;y;date;time;v\n" + SERIES).encode(),
    "spaced": "1 2 3 4\n5 6 7 8\n9 1 2 3\n".encode("utf-16"),
    "geoeas": b"title\n3\nx\ny\nv\n1 2 .3\n4 5 1E31\n7 8 9\n",
    "course": struct.pack("<I8f", 2, *range(8)),
    "geojson": b'{"type":"Feature","geometry":{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,0]]]}}',
}
PIECES = [piece.encode() for piece in [*'\n\r\t ,;"#-.:/[]{}²\0', "", "NaN", "1e999", "9" * 30, "x", "null"]]
EDITS = st.tuples(st.integers(0, 250), st.integers(0, 12), st.sampled_from(PIECES) | st.binary(max_size=4))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", ORIGINALS)
def test_damaged_files(name, tmp_path):
    @settings(max_examples=100)
    @given(st.lists(EDITS, min_size=1, max_size=5))
    def check(edits):
        data = bytearray(ORIGINALS[name])
        for position, length, piece in edits:
            position %= len(data) + 1
            data[position : position + length] = piece
        path = tmp_path / "damaged"
        path.write_bytes(data)
        options = ReadOptions(time="auto")
        try:
            result = read_border(path) if name == "geojson" else read_file(path, options).points
        except ShepardError as error:
            assert len(str(error).splitlines()) == 1
            assert name == "geojson" or preview_file(path, options).problem == str(error)
        else:
            assert len(result) > 0

    check()
