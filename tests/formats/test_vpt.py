import json
import re
import struct
import zipfile

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.formats.writers.registry import write_volume
from shepard_gui.formats.writers.transfer import Transfer
from shepard_gui.model.errors import OutputError
from shepard_gui.model.grid import Grid
from shepard_gui.model.labels import Labels
from shepard_gui.model.notes import as_flag, worded
from shepard_gui.model.settings.appearance import COLOUR_MAPS
from shepard_gui.model.settings.export_options import ExportOptions
from shepard_gui.model.volume import Volume
from shepard_gui.shipped import RESOURCES
from shepard_gui.style.colours import ColourMap, colour_table, opacity_at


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


def seen_in_vpt(path, x):
    """The colour and the opacity, from 0 to 255, that VPT's renderer reads at these places of its canvas."""
    canvas, uv = np.zeros((len(x), 4)), np.column_stack([x, np.ones(len(x))])
    for bump in json.loads(path.read_text()):
        position, size, colour = (np.array(list(bump[key].values())) for key in ("position", "size", "color"))
        assert 0 <= colour.min() <= colour.max() <= 1
        source = np.exp(-(((position - uv) / size) ** 2).sum(axis=1))[:, None] * colour
        canvas = np.rint(255 * source + canvas * (1 - source[:, 3:]))
    return 255 * np.minimum(1, canvas[:, :3] / np.maximum(canvas[:, 3:], 1)), canvas[:, 3]


BYTES, PIXEL_CENTRES = np.arange(256) / 255, (np.arange(256) + 0.5) / 256
PRESETS = json.loads((RESOURCES / "opacity_presets.json").read_text())


@pytest.mark.parametrize("preset", PRESETS)
def test_vpt_shows_every_colour_map(tmp_path, preset):
    opacity = opacity_at(PRESETS[preset], BYTES)
    # The presets take turns with the maps, but the faintest is the hardest, and has them all.
    maps = COLOUR_MAPS if preset == "Haze" else COLOUR_MAPS[list(PRESETS).index(preset) :: len(PRESETS)]
    for colour_map in (*maps, ColourMap("turbo", steps=7)):
        colours = colour_table(colour_map)
        transfer = Transfer((0, 10), False, np.column_stack([colours, opacity]))
        path = write_volume(row([0, 10]), tmp_path / "a", "vpt", transfer=transfer).paths[2]
        for x in (BYTES, PIXEL_CENTRES):
            rgb, alpha = seen_in_vpt(path, x)
            error = np.abs(rgb - 255 * colours)
            assert error[opacity > 0.01].mean() < 8
            assert error[opacity > 0.07].max(initial=0) <= 8
            assert np.abs(alpha - 255 * opacity).max() <= 2


def test_holes_are_clear_beside_opaque_values_and_colours_follow_their_own_range(tmp_path):
    transfer = Transfer((1, 100), True, np.column_stack([colour_table("viridis"), np.ones(256)]))
    path = write_volume(row([0, np.nan, 254]), tmp_path / "a", "vpt", transfer=transfer).paths[2]
    for x in (BYTES, PIXEL_CENTRES):
        rgb, alpha = seen_in_vpt(path, x)
        assert (alpha[0], alpha[1:].min()) == (0, 255)
        # The values 0, 10 and 254 are the start, the middle and the end of viridis.
        assert np.abs(rgb[[1, 11, 255]] - [(68, 1, 84), (33, 145, 141), (253, 231, 37)]).max() <= 2


RANDOM = np.random.default_rng(0)
EVEN, DENSITY = RANDOM.uniform(1, 2, 5000), 10 ** np.append(RANDOM.normal(-5, 1, 5000), 5)


def census_notes(written):
    return [note for note in written.notes if "byte" in note]


@pytest.mark.parametrize("format", ["vpt", "bvp", "saf", "png", "ppm"])
def test_every_8_bit_format_says_when_its_bytes_are_wasted(tmp_path, format):
    (note,) = census_notes(write_volume(row(DENSITY), tmp_path / "a", format))
    assert note.startswith("99.98% of the values become the byte 0, since a linear mapping")
    assert "--log-mapping" in worded(note, as_flag)
    assert not census_notes(write_volume(row(EVEN), tmp_path / "a", format))


@pytest.mark.parametrize(
    ("values", "options", "cause", "keywords"),
    [
        (DENSITY, {}, "linear", ["log_mapping"]),
        (np.append(DENSITY, np.zeros(100_000)), {}, "linear", ["log_mapping"]),
        (DENSITY, {"range": (0, 1e5)}, "linear", ["log_mapping", "range"]),
        (np.append(EVEN - 1.5, 1e6), {}, "sliver", ["range"]),
        (np.append(EVEN + 1000, 1e-9), {"log": True}, "sliver", ["range"]),
        (EVEN, {"range": (5, 6)}, "outside", ["range"]),
        (EVEN - 1.9, {"log": True}, "outside", ["log_mapping"]),
    ],
)
def test_the_named_setting_spreads_the_bytes(tmp_path, values, options, cause, keywords):
    path = tmp_path / "a.raw"
    (note,) = census_notes(write_volume(row(values), path, "vpt", options=ExportOptions(**options)))
    assert cause in note
    assert [setting.keyword for setting in note.settings] == keywords
    options = options | {each.keyword.removesuffix("_mapping"): each.value for each in note.settings}
    write_volume(row(values), path, "vpt", options=ExportOptions(**options))
    assert np.bincount(np.fromfile(path, np.uint8)[:5000]).max() < 500


def test_equal_values_and_holes_are_not_blamed_on_the_mapping(tmp_path):
    (note,) = census_notes(write_volume(row([0] * 60 + [1] * 40), tmp_path / "a", "vpt"))
    assert (note.code, note.settings) == ("equal-values", ())
    assert note.startswith("100% of the values become the byte 0 or 255")
    (note,) = census_notes(write_volume(row([np.nan] * 20_000 + [*EVEN]), tmp_path / "a", "vpt"))
    assert note.startswith("80% of the bytes are 0, since those voxels have no value")


def test_a_slice_is_judged_by_its_own_bytes(tmp_path):
    volume = Volume(
        np.stack([EVEN, EVEN * 1e4, EVEN * 2e4])[:, None], Grid((0, 0, 0), (1, 0, 1), (5000, 1, 3))
    )
    for index, count in ((0, 1), (1, 0)):
        written = write_volume(volume, tmp_path / "a.png", options=ExportOptions(slice_index=index))
        assert len(census_notes(written)) == count


def test_python_warns_of_wasted_bytes(tmp_path):
    with pytest.warns(sg.ShepardWarning, match="log_mapping=True"):
        sg.write_volume(row(DENSITY), tmp_path / "a.bvp")


def test_a_later_frame_speaks_for_itself_and_frames_take_the_advice(tmp_path, capsys):
    places = 10 * np.random.default_rng(0).random((200, 2))
    rows = [(x, y, time, 10 ** (x - 6) if time else 1e3 * x) for time in (0, 1) for x, y in places]
    np.savetxt(tmp_path / "a.csv", rows, delimiter=",", header="x,y,time,density", comments="")
    call = ["--input", str(tmp_path / "a.csv"), "--time", "time", "--res", "16", "--frames"]
    call += ["--format", "vpt", "--output", str(tmp_path / "a.raw")]
    assert run(call) == 0
    assert re.search("In a_001.raw, .* the byte 0.*--log-mapping", capsys.readouterr().err)
    assert run([*call, "--log-mapping"]) == 0
    assert np.bincount(np.fromfile(tmp_path / "a_001.raw", np.uint8)).max() < 26


def test_the_scale_is_true_where_z_has_another_length_unit(tmp_path):
    grid = Grid((0, 0, 0), (10, 5, 2000), (2, 2, 2))
    volume = Volume(np.ones(grid.shape), grid, labels=Labels(axes=("x_km", "y_km", "depth_m")))
    assert "Scale 1, 0.5, 0.2." in write_volume(volume, tmp_path / "a", "vpt").notes[0]


@pytest.mark.parametrize(("name", "generation"), [("a.bvp", "classic"), ("a.bvp.saf", "current")])
def test_a_container_names_the_vpt_that_loads_it(volume, tmp_path, name, generation):
    advice = write_volume(volume, tmp_path / name).notes[0]
    assert f"Only {generation} VPT" in advice and "Scale 0.5333, 1, 0.2" in advice and "×" not in advice


def test_logarithmic_bytes_under_linear_colours_name_the_other_setting(tmp_path, capsys):
    places = 10 * np.random.default_rng(0).random((200, 3))
    rows = np.column_stack([places, 10 ** places[:, 0]])
    np.savetxt(tmp_path / "a.csv", rows, delimiter=",", header="x,y,z,density", comments="")
    call = ["--input", str(tmp_path / "a.csv"), "--res", "8", "--log-mapping"]
    call += ["--output", str(tmp_path / "a.bvp")]
    for flag, is_advised in (("--no-log-colours", True), ("--log-colours", False)):
        assert run([*call, flag]) == 0
        assert ("--log-colours spreads" in capsys.readouterr().err) == is_advised
