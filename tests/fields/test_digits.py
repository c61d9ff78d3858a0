"""Values that float32 cannot hold keep their digits, from the fit to the files."""

import json
import warnings
from dataclasses import dataclass

import netCDF4
import numpy as np
import pytest
import pyvista
import tifffile
from PIL import Image

import shepard_gui as sg
from shepard_gui.fields.transforms.advice import logarithmic_unit_notes
from shepard_gui.formats.writers.registry import write_volume
from shepard_gui.methods.base import Interpolant, Method
from shepard_gui.model.labels import Labels
from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.model.task import Task
from shepard_gui.model.volume import VolumeStream
from shepard_gui.scene.layers.surfaces import closed_surface
from shepard_gui.style.colour_scale import scale_for

XY = np.random.default_rng(0).random((60, 2)) * 50
PLAIN = np.sin(XY[:, 0] / 9) * np.cos(XY[:, 1] / 12)
HARD = pytest.mark.parametrize(
    ("offset", "unit"), [(980612.3, 0.1), (0, 1e-46), (0, 1e41)], ids=["offset", "tiny", "huge"]
)


def ramp(offset, unit):
    """From the offset at x = 0 to one unit more at x = 50."""
    xy = np.array([(0, 0), (50, 0), (0, 20), (50, 20), (20, 10)])
    return sg.interpolate(sg.Points(xy, offset + unit * xy[:, 0] / 50), "linear", res_x=11, res_y=5)


@HARD
@pytest.mark.parametrize("method", ["basic", "modified", "nearest", "linear", "rbf", "kriging"])
def test_an_offset_and_a_unit_change_nothing_else(method, offset, unit):
    usual = sg.interpolate(sg.Points(XY, PLAIN), method, res=12).values
    hard = sg.interpolate(sg.Points(XY, offset + unit * PLAIN), method, res=12).values
    assert (usual.dtype, hard.dtype) == (np.float32, np.float64)
    np.testing.assert_allclose((hard - offset) / unit, usual, atol=2e-4)


@HARD
@pytest.mark.parametrize(("field", "power"), [("variance", 2), ("gradient", 1), ("exceedance", 0)])
def test_derived_fields_keep_the_digits(field, power, offset, unit):
    def derived(offset, unit):
        method = sg.Kriging(variogram="exponential", nugget=0, sill=unit**2, variogram_range=30)
        threshold = {"threshold": offset + 0.2 * unit} if field == "exceedance" else {}
        points = sg.Points(XY, offset + unit * PLAIN)
        return sg.interpolate(points, method, res=12, field=field, **threshold).values / unit**power

    np.testing.assert_allclose(derived(offset, unit), derived(0, 1), atol=2e-4)


@HARD
@pytest.mark.parametrize("log", [False, True])
def test_a_series_keeps_the_digits_under_masks_and_bounds(log, offset, unit):
    values = offset + unit * np.array([1, 1, 1, 3, 3, 3])
    points = sg.Points([(0, 0), (1, 0), (0, 1)] * 2, values, times=[0, 0, 0, 1, 1, 1])
    volume = sg.interpolate(points, res=3, log=log, mask_hull=True, at_most=offset + 2.5 * unit)
    assert (volume.values[[0, -1], 0, 0] - offset) / unit == pytest.approx([1, 2.5], abs=1e-4)


def test_a_method_that_is_not_linear_in_the_values_gets_the_true_ones():
    @dataclass
    class Squares(Interpolant):
        values: np.ndarray

        def predict(self, xyz):
            return np.full(len(xyz), np.sqrt(np.mean(self.values**2)))

    @dataclass(frozen=True)
    class RootMeanSquare(Method):
        name = title = summary = "rms"

        def _fit(self, sites, task):
            return Squares(sites.values)

    volume = sg.interpolate(sg.Points([(0, 0), (1, 1)], [1e-46, 7e-46]), RootMeanSquare(), res=2)
    assert volume.values * 1e46 == pytest.approx(5)


@HARD
def test_contours_surfaces_colours_and_amounts_lie_where_they_should(tmp_path, offset, unit):
    volume, level = ramp(offset, unit), offset + 0.23 * unit
    with warnings.catch_warnings(action="ignore"):
        sg.write_contours(volume, tmp_path / "lines.geojson", [level])
        amount = sg.measure(volume, level)
    (line,) = json.loads((tmp_path / "lines.geojson").read_text())["features"]
    assert line["properties"]["level"] == level
    assert np.array(line["geometry"]["coordinates"])[:, 0] == pytest.approx(11.5, abs=1e-3)
    assert closed_surface(volume, level)[0][:, 0].min() == pytest.approx(11.5, abs=1e-3)
    places = scale_for(Appearance(), volume.values.ravel()).place(volume.values[0, 0])
    assert places == pytest.approx(np.linspace(0, 1, 11), abs=1e-4)
    assert amount.volume == pytest.approx(38.5 * 20, rel=1e-4)
    assert (float(amount.text("mean")) - offset) / unit == pytest.approx(0.615, abs=0.01)


def from_netcdf(path):
    with netCDF4.Dataset(path) as dataset:
        return dataset["value"][:]


READERS = {
    "npy": np.load,
    "vti": lambda path: pyvista.read(path)["value"],
    "nrrd": lambda path: pyvista.read(path).active_scalars,
    "nc": from_netcdf,
    "tif": lambda path: tifffile.imread(path)[::-1],
    "asc": lambda path: np.loadtxt(path, skiprows=6)[::-1],
    "csv": lambda path: np.loadtxt(path, skiprows=1, delimiter=",")[:, 3],
}


@HARD
@pytest.mark.parametrize("suffix", READERS)
def test_files_hold_the_digits(tmp_path, suffix, offset, unit):
    written = write_volume(ramp(offset, unit), path := tmp_path / f"ramp.{suffix}")
    values = np.reshape(READERS[suffix](path), (5, 11))
    np.testing.assert_allclose((values - offset) / unit, np.tile(np.linspace(0, 1, 11), (5, 1)), atol=1e-5)
    assert "digits-lost" not in [getattr(note, "code", "") for note in written.notes]


@HARD
def test_raw_stays_float32_and_says_what_it_loses(tmp_path, offset, unit):
    volume = ramp(offset, unit)
    (note,) = write_volume(volume, tmp_path / "ramp.raw", task=Task()).notes
    assert (note.code, (tmp_path / "ramp.raw").stat().st_size) == ("digits-lost", 4 * 55)


@HARD
def test_a_stream_is_mapped_to_bytes_with_its_digits(tmp_path, offset, unit):
    volume = ramp(offset, unit)
    write_volume(VolumeStream(volume.slabs(), volume.grid, dtype=volume.dtype), tmp_path / "ramp.png")
    row = np.asarray(Image.open(tmp_path / "ramp.png").convert("L"))[0]
    assert row == pytest.approx(np.linspace(0, 255, 11), abs=0.51)


def test_only_values_that_need_it_are_held_in_float64():
    grid = sg.Grid((0, 0), (1, 1), (2, 1))
    pairs = [(990, 1030), (5.1, 5.1), (3e33, 4e33), (980612.3, 980612.4), (1e-46, 2e-46)]
    assert [sg.Volume([[pair]], grid).values.itemsize for pair in pairs] == [4, 4, 4, 8, 8]


@pytest.mark.parametrize(
    ("name", "unit", "code"),
    [
        *((name, "", "decibels-averaged") for name in ("Leq dB(A)", "rssi_dbm", "level (dB re 1 µPa)")),
        ("reflectivity", "dBZ", "decibels-averaged"),
        *((name, "", "ph-averaged") for name in ("pH", "soil_ph", "pH (CaCl2)")),
        *((name, "", None) for name in ("pressure_dbar", "dbh", "Db (g/cm3)", "phosphate", "TPH", "PH (m)")),
    ],
)
def test_logarithmic_units_are_known(name, unit, code):
    notes = logarithmic_unit_notes(Labels(value=name, units=("", "", "", unit)))
    assert [note.code for note in notes] == [code] * bool(code)


def test_decibels_are_averaged_as_they_stand_and_a_note_says_so():
    points = sg.Points([(0, 0), (2, 2)], [60, 80], labels=Labels(value="noise (dB)"))
    volume = sg.interpolate(points, "basic", res=3)
    assert volume.values[0, 1, 1] == pytest.approx(70)
    assert "decibels-averaged" in [note.code for note in volume.notes]


@HARD
def test_a_plateau_is_at_its_own_level(offset, unit):
    values = offset + unit * np.array([0, 0.137, 0.29, 0.61, 0.83, 1])
    volume = sg.interpolate(sg.Points([(x, 0) for x in range(6)], values), "nearest", res=16)
    assert np.unique(volume.values).tolist() == values.tolist()
