from pathlib import Path

import numpy as np
import pytest

from shepard_gui.model.labels import Labels
from shepard_gui.model.settings.appearance import OCEAN_MAPS
from shepard_gui.project.storage import load_project
from shepard_gui.scene import fonts
from shepard_gui.style.colours import colour_table
from shepard_gui.style.titles import axis_title, title_of
from shepard_gui.text.ticks import in_round_steps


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


def test_steps_of_colour_end_at_round_numbers():
    assert in_round_steps(113, 1839, 10) == (0, 2000)
    assert in_round_steps(-0.93, 0.4, 3) == (-1, 0.5)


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


def test_a_project_of_version_1_keeps_its_look():
    look = load_project(Path(__file__).parents[1] / "project" / "version_1.shepard").appearance
    assert (look.extrapolation, look.follow_skew, look.sharp_slices) == ("show", False, False)


@pytest.mark.filterwarnings("ignore")
def test_the_ocean_maps_are_cmoceans():
    from cmocean.cm import cmap_d

    for name in OCEAN_MAPS:
        assert colour_table(name) == pytest.approx(cmap_d[name](np.linspace(0, 1, 256))[:, :3], abs=0.02)
