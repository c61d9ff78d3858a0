"""The titles of axes and colour bars, and the fonts that have their letters."""

from pathlib import Path

import pytest

from shepard_gui.model.labels import Labels
from shepard_gui.scene import fonts
from shepard_gui.style.titles import axis_title, title_of


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("cu_pct", "Cu (%)"),
        ("water_level [m]", "Water level (m)"),
        ("concentration in ppm", "Concentration (ppm)"),
        ("Rainfall 10th of mm", "Rainfall 10th of mm"),
        ("pH", "pH"),
        ("PFOA", "PFOA"),
        ("DEPTH (m)", "Depth (m)"),
        ("t_degc", "Temperature (°C)"),
        ("t", "t"),
        ("x", "x"),
        ("δ18o", "δ18o"),
    ],
)
def test_titles_read_as_words_with_their_unit(name, title):
    assert title_of(name) == title


def test_axes_take_the_files_units_and_spell_out_degrees():
    labels = Labels(axes=("lon (degrees_east)", "lat", "depth"), geographic=True, units=("", "", "km", ""))
    assert [axis_title(labels, axis) for axis in range(3)] == ["Longitude", "Latitude", "Depth (km)"]
    assert [axis_title(Labels(geographic=True), axis) for axis in range(2)] == ["Longitude", "Latitude"]


def test_letters_that_the_usual_font_lacks_come_from_an_installed_one(monkeypatch):
    """matplotlib's STIX has the hiragana "no", which DejaVu has not."""
    folder = Path(fonts.font(12).path).parent
    monkeypatch.setattr(
        fonts,
        "installed_fonts",
        lambda: [str(folder / name) for name in ("none.ttf", "cmr10.ttf", "STIXGeneral.ttf")],
    )
    assert Path(fonts.font(13, "の 1").path).name == "STIXGeneral.ttf"
    assert Path(fonts.font(13, "Zürich").path).name == "DejaVuSans.ttf"
