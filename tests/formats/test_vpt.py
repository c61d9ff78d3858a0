import json
import struct
import zipfile

import numpy as np
import pytest

from shepard_gui.formats.writers.registry import write_volume
from shepard_gui.formats.writers.transfer import Transfer
from shepard_gui.model.errors import OutputError
from shepard_gui.model.export_options import ExportOptions
from shepard_gui.model.grid import Grid
from shepard_gui.model.labels import Labels
from shepard_gui.model.volume import Volume


def row(values):
    return Volume(np.array([[values]]), Grid((0, 0), (1, 0), (len(values), 1)))


def expected_bytes(volume):
    values = volume.values.astype(float)
    return np.rint(255 * (values - values.min()) / np.ptp(values)).astype(np.uint8).tobytes()


@pytest.mark.parametrize(
    ("values", "options", "codes"),
    [
        ([-1, -0.5, 0.01, 1], {}, [0, 64, 129, 255]),
        ([-5, 1, 4, 20], {"range": (0, 10)}, [0, 26, 102, 255]),
        ([np.nan, 0, 5, 10], {}, [0, 1, 128, 255]),
        ([0, 1, 10, 100, 1000], {"log": True}, [0, 0, 85, 170, 255]),
        ([7, 7, np.nan], {}, [1, 1, 0]),
        ([-3e38, 3e38], {}, [0, 255]),
    ],
)
def test_mapping(tmp_path, values, options, codes):
    write_volume(row(values), tmp_path / "a.raw", "vpt", options=ExportOptions(**options))
    assert list((tmp_path / "a.raw").read_bytes()) == codes


def test_no_value_at_all(tmp_path):
    with pytest.raises(OutputError, match="no value"):
        write_volume(row([np.nan]), tmp_path / "a.raw", "vpt")


def test_the_user_is_told_what_to_type(volume, tmp_path):
    written = write_volume(volume, tmp_path / "a.raw", "vpt")
    assert written.paths[0].read_bytes() == expected_bytes(volume)
    assert "5 × 6 × 7 and the Scale 0.5333, 1, 0.2" in written.notes[0]
    beside = json.loads(written.paths[1].read_text())
    assert (beside["dimensions"], beside["range"]) == ([5, 6, 7], list(volume.range))
    assert "2048" in write_volume(row([0.0] * 2049), tmp_path / "a.raw", "vpt").notes[-1]


def test_scale_where_units_differ(tmp_path):
    grid = Grid((0, 59, 0), (2, 61, 500), (2, 2, 2))
    volume = Volume(np.ones(grid.shape), grid, labels=Labels(geographic=True))
    assert "Scale 0.5, 1, 1." in write_volume(volume, tmp_path / "a", "vpt").notes[0]
    options = ExportOptions(proportions=(4, 2, 1))
    assert "Scale 1, 0.5, 0.25." in write_volume(volume, tmp_path / "a", "vpt", options=options).notes[0]


def test_classic_container(volume, tmp_path):
    write_volume(volume, tmp_path / "a.bvp")
    with zipfile.ZipFile(tmp_path / "a.bvp") as archive:
        assert {entry.compress_type for entry in archive.infolist()} == {zipfile.ZIP_STORED}
        manifest = json.loads(archive.read("manifest.json"))
        assert archive.read(manifest["blocks"][0]["url"]) == expected_bytes(volume)
    (modality,) = manifest["modalities"]
    assert (modality["name"], modality["dimensions"]) == ("default", {"width": 5, "height": 6, "depth": 7})
    # VPT looks for the directory's record at exactly this distance from the end.
    assert (tmp_path / "a.bvp").read_bytes()[-22:-18] == b"PK\5\6"


def test_current_container(volume, tmp_path):
    write_volume(volume, tmp_path / "a.bvp.saf")
    with (tmp_path / "a.bvp.saf").open("rb") as file:
        assert file.read(12) == bytes.fromhex("AB 53 41 46 20 31 30 BB 0D 0A 1A 0A")
        index = json.loads(file.read(*struct.unpack("<I", file.read(4))))
        files = {entry["path"]: file.read(entry["size"]) for entry in index}
        assert not file.read()
    (block,) = json.loads(files["manifest.json"])["blocks"]
    assert (block["dimensions"], block["encoding"]) == ([5, 6, 7], "raw")
    assert files[block["data"]] == expected_bytes(volume)


@pytest.mark.parametrize("holes", [False, True])
def test_the_bumps_paint_the_transfer_function(tmp_path, holes):
    def rgba(t):
        return np.column_stack([t, 0.5 + 0.3 * np.sin(6 * t), 1 - t, 0.2 + 0.7 * t**2])

    transfer = Transfer((0, 10), False, rgba(np.linspace(0, 1, 64)))
    written = write_volume(row([0, np.nan if holes else 1, 10]), tmp_path / "a", "vpt", transfer=transfer)
    painted, uv = np.zeros((256, 4)), np.column_stack([np.arange(256) / 255, np.ones(256)])
    for bump in json.loads(written.paths[2].read_text()):
        position, size, colour = (np.array(list(bump[key].values())) for key in ("position", "size", "color"))
        source = np.exp(-(((position - uv) / size) ** 2).sum(axis=1))[:, None] * colour
        painted = source + painted * (1 - source[:, 3:])
    error = np.abs(painted[holes:] - rgba(np.linspace(0, 1, 256 - holes)))
    assert error.mean() < 0.02
    assert error[8:-8].max() < 0.1
    assert not holes or painted[0, 3] < 0.5 / 255
