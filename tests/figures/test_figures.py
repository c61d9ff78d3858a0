import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from PIL import Image

from shepard_gui.analysis.planes import Axis
from shepard_gui.exports.sections import figure
from shepard_gui.figures.charts import Chart, Series
from shepard_gui.figures.saving import pixels_of
from shepard_gui.model.errors import ParameterError
from shepard_gui.model.settings.figure_style import FigureStyle
from shepard_gui.model.task import Task


def texts_in(path):
    return [element.text for element in ElementTree.parse(path).iterfind(".//{*}text")]


def colour_at(drawn, u, v):
    pixels = pixels_of(drawn, 100)
    x, y = drawn.axes[0].transData.transform((u, v))
    return pixels[len(pixels) - 1 - int(y), int(x), :3].astype(int)


def test_contour_levels():
    assert FigureStyle(contour_interval=0.1).levels(-0.15, 0.3) == [-0.1, 0, 0.1, 0.2, 0.3]
    assert FigureStyle(contours="5, 1 900", contour_interval=1).levels(0, 10) == [1, 5]
    assert FigureStyle(contours=np.array([5, 1])) == FigureStyle(contours="1,5")
    assert FigureStyle().levels(3, 3) == []
    with pytest.raises(ParameterError, match="too fine"):
        FigureStyle(contour_interval=1e-9).levels(0, 1)
    with pytest.raises(ParameterError, match="100,200,500"):
        FigureStyle(contours="1,two")


def test_a_map_has_the_views_colours_true_contours_and_a_true_scale_bar(fitted, gauges):
    drawn = figure(fitted(gauges, contour_interval=25, show_points=False), None, Task())
    for x in (10, 60, 90):
        assert np.abs(colour_at(drawn, x, 22) - colormaps["viridis"](x / 100, bytes=True)[:3]).max() <= 5
    axes = drawn.axes[0]
    labels = {float(text.get_text()): text.get_position()[0] for text in axes.texts}
    assert labels == pytest.approx({25: 25, 50: 50, 75: 75}, abs=0.01)
    (x, y), bar = np.ptp(axes.transData.transform([(0, 0), (1, 1)]), axis=0), drawn.findobj(Rectangle)
    length = next(each for each in bar if each.get_gid() == "scale-bar").get_window_extent().width / x
    assert x == pytest.approx(y) and f"{length:.3g}" in [text.get_text() for text in drawn.texts]


def test_a_mask_leaves_the_paper_blank(fitted, gauges, tmp_path):
    (tmp_path / "border.txt").write_text("0 0\n100 0\n0 50\n")
    drawn = figure(fitted(gauges, border=str(tmp_path / "border.txt"), show_points=False), None, Task())
    assert colour_at(drawn, 65, 21).min() == 255 > colour_at(drawn, 55, 19).max()


def test_size_resolution_and_real_text(shepard, gauges, tmp_path):
    flags = ("--input", gauges, "--R 40 --figure-size 12.7 10.16 --dpi 70 --contours 33,66 --figure")
    shepard(*flags, "m.png")
    image = Image.open("m.png")
    assert image.size == (350, 280) and round(image.info["dpi"][0]) == 70
    shepard(*flags, "m.pdf")
    pdf = (tmp_path / "m.pdf").read_bytes()
    assert (
        re.search(rb"MediaBox \[ 0 0 360(\.0+\d*)? 288", pdf) and b"FontFile2" in pdf and b"Type3" not in pdf
    )
    shepard(*flags, "m.svg --title $\\frac{<b>&$")
    texts = texts_in("m.svg")
    assert {"$\\frac{<b>&$", "Rain (mm)", "33", "66"} <= set(texts)
    assert "44 points of gauges.csv. Modified Shepard: radius R 40" in " ".join(texts)
    shepard(*flags, "m.svg --no-caption")
    assert "Shepard" not in " ".join(texts_in("m.svg"))


def test_a_section_names_its_ends_and_holes_and_states_its_exaggeration(fitted, holes):
    model = fitted(holes, group="hole", exaggeration=2, samples_within=3)
    drawn = figure(model, None, Task(), section=["H01", "H41"])
    texts = {text.get_text() for text in drawn.texts}
    assert {"A", "A′", "W", "E", "Vertical exaggeration ×2", "Sample within 3 m"} <= texts
    assert {text for text in texts if re.fullmatch(r"H\d\d", text)} == {f"H{i}1" for i in range(5)}
    across, upward = np.diff(drawn.axes[0].transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert upward == pytest.approx(2 * across) and drawn.axes[0].get_xlabel() == "Distance (m)"


def test_depth_grows_downwards(fitted, tmp_path, holes):
    (tmp_path / "casts.csv").write_text(holes.read_text().replace("z_m", "depth_m").replace(",-", ","))
    for cut in ({"slice": ("y", 50)}, {"borehole": (10, 10)}):
        assert figure(fitted(tmp_path / "casts.csv"), None, Task(), **cut).axes[0].get_ylim() == (40, 0)


def test_every_cut_gets_a_file(shepard, holes):
    cuts = "--section 0,0;90,90 --slice z=-10 --slice-dip 20 --borehole 30 30"
    shepard("--input", holes, "--method linear --dpi 50 --figure f.svg", cuts)
    titles = {
        "A": "Grade along section A–A′, from (0, 0) to (90, 90)",
        "slice_z": "Grade at z = −10 m",
        "tilted": "Grade on a plane dipping 20° towards 090°",
        "borehole": "Grade at (30, 30)",
    }
    for tag, title in titles.items():
        assert title in texts_in(f"f_{tag}.svg")


def test_a_map_over_time_is_dated(shepard):
    shepard("--input sample:stations --method nearest --dpi 50 --figure t.svg --moment 2024-10-16T06:00")
    assert "Temperature, 2024-10-16 06:00" in texts_in("t.svg")


@pytest.mark.parametrize(
    ("flags", "code", "cause"),
    [
        ("--figure m.docx", 2, ".png, .svg or .pdf"),
        ("--figure none/m.png", 1, "does not exist"),
        ("--figure m.png --figure-size 200 200 --dpi 2400", 2, "--dpi"),
        ("--figure m.png --contour-interval 0.001", 2, "--contour-interval"),
        ("--figure m.png --borehole 5 5", 1, "is a map"),
    ],
)
def test_a_figure_that_cannot_be_made_leaves_nothing(shepard, gauges, tmp_path, flags, code, cause):
    assert cause in shepard("--input", gauges, flags, code=code).err
    assert list(tmp_path.iterdir()) == [gauges]


def test_a_strip_of_a_map_is_stretched_and_says_so(fitted, tmp_path):
    (tmp_path / "strip.csv").write_text("x,y,v\n0,0,5\n1000,0,6\n0,10,7\n1000,10,5\n")
    drawn = figure(fitted(tmp_path / "strip.csv"), None, Task())
    across, upward = np.diff(drawn.axes[0].transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert f"y stretched ×{upward / across:.0f}" in [text.get_text() for text in drawn.texts]


def test_far_from_the_data_the_colours_pale_or_go(fitted, gauges):
    settings = {"method": "nearest", "max_x": 400, "isolines": False, "show_points": False}
    shown, faded, hidden = (
        figure(fitted(gauges, extrapolation=how, **settings), None, Task())
        for how in ("show", "fade", "hide")
    )
    assert np.abs(colour_at(shown, 50, 25) - colour_at(faded, 50, 25)).max() <= 2
    assert np.abs(0.2 * colour_at(shown, 350, 5) + 0.8 * 255 - colour_at(faded, 350, 5)).max() <= 3
    assert colour_at(hidden, 350, 5).min() == 255 > colour_at(hidden, 50, 25).min()


def test_steps_of_colour_meet_at_the_contours(fitted, gauges):
    look = {"colour_steps": 4, "colour_range": (0, 100), "reverse_colours": True, "show_points": False}
    drawn = figure(fitted(gauges, **look), None, Task())
    assert {text.get_text() for text in drawn.axes[0].texts} == {"25", "50", "75"}
    for x, middle in ((29, 0.375), (46, 0.375), (54, 0.625)):
        assert np.abs(colour_at(drawn, x, 22) - colormaps["viridis_r"](middle, bytes=True)[:3]).max() <= 3


def test_a_section_shows_the_ground_and_nothing_above_it(fitted, holes, tmp_path):
    header = "ncols 3\nnrows 3\nxllcenter -10\nyllcenter -10\ncellsize 60\n"
    (tmp_path / "ground.asc").write_text(header + "2 -10 -22\n" * 3)
    model = fitted(holes, terrain=str(tmp_path / "ground.asc"), show_points=False, isolines=False)
    drawn = figure(model, None, Task(), section="0,40 100,40")
    distance, level = drawn.axes[0].lines[0].get_data()
    assert np.allclose(level, -distance / 5, atol=0.01)
    assert colour_at(drawn, 80, -12).min() == 255 > colour_at(drawn, 80, -20).max()


def test_a_chart_letters_its_second_scale_beside_the_first():
    line = Series("Mean", np.array([0.0, 1]), np.array([0.0, 100]))
    chart = Chart("", Axis("x", "", 0, 1), Axis("y", "", 0, 100), (line,), opposite=("Grade", [(50, "0.75")]))
    pixels_of(figure := chart.draw(), 72)
    frame = figure.axes[0].get_window_extent()
    tick = next(text for text in figure.findobj(Text) if text.get_text() == "0.75" and text.get_visible())
    place = tick.get_window_extent()
    assert place.x0 > frame.x1 and place.y0 < (frame.y0 + frame.y1) / 2 < place.y1
