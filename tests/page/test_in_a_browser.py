"""The web page as its reader meets it."""

import re
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy.interpolate import RegularGridInterpolator
from scipy.ndimage import uniform_filter

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.model.settings.appearance import Camera

BARE = {"show_axes": False, "show_colour_bar": False}
#: The box from 0 to 10 is seen from above, and the picture's shorter side covers 12.
FROM_ABOVE = Camera(azimuth=0, elevation=90, focus=(5, 5, 5), span=12, parallel=True)
OBLIQUE = Camera(focus=(5, 5, 5), span=19)
LATTICE = np.array(list(product(np.linspace(0, 10, 5), repeat=3)))
LEVEL = LATTICE[LATTICE[:, 2] == 0, :2]


def table(heading, *columns):
    np.savetxt("points.csv", np.column_stack(columns), "%s", ",", header=heading, comments="")
    return "points.csv"


def ramp(camera=FROM_ABOVE, **settings):
    """x + 2y + 4z, which the linear method gives back exactly."""
    path = table("x,y,z,heat", LATTICE, LATTICE @ (1, 2, 4))
    return replace(sg.Project.of(path, "linear", res=9, **settings), camera=camera)


def ramp_on_a_map(**settings):
    path = table("x,y,heat", LEVEL, LEVEL @ (1, 2))
    return replace(sg.Project.of(path, "linear", res=9, **settings), camera=FROM_ABOVE)


def hill(**settings):
    heat = 100 * np.exp(-((LATTICE - (6, 4, 6)) ** 2).sum(axis=1) / 20)
    path = table("x,y,z,heat,salt", LATTICE, heat, LATTICE @ (1, 0.3, 0.2))
    return replace(sg.Project.of(path, "rbf", value="heat", res=20, **BARE, **settings), camera=OBLIQUE)


def page(project, **settings):
    return sg.export(project, "view.html", **settings).paths[0]


def pixel_of(reader, x, y):
    size = np.array(reader.size())
    return size / 2 + np.array([x - 5, 5 - y]) * size.min() / 12


def numbers(reading):
    return {name: float(number) for name, number in re.findall(r"(\w+):? (-?[\d.]+)", reading)}


def read_at(reader, x, y):
    return numbers(reader.read(pixel_of(reader, x, y)))


def gaps(first, second):
    """Of 255, over 5 pixels each way, since the two smooth their edges differently."""
    return np.abs(uniform_filter((first - second).astype(float), (5, 5, 0))).max(axis=2)


SALT_SURFACE = {"value": "salt", "method": "linear", "draw": "surfaces", "iso": 9, **BARE}
LOOKS = {
    "a lit volume": lambda: hill(),
    "the maximum": lambda: hill(render="maximum", show_points=False),
    "a cut, on white": lambda: hill(cutaway="box", background="white", colour_map="magma"),
    "a surface and a slice": lambda: hill(iso=50, slice="z=3", show_volume=False),
    "another layer's surfaces": lambda: hill(show_volume=False, also=SALT_SURFACE),
    "a map with arrows": lambda: ramp_on_a_map(**BARE, also={"name": "slope", "draw": "arrows", **BARE}),
}


@pytest.mark.parametrize("look", LOOKS)
def test_the_pixels_are_the_windows(opened, look):
    project = LOOKS[look]()
    reader = opened(page(project))
    sg.export(project, "window.png", kind="picture", size=reader.size())
    window = np.asarray(Image.open("window.png").convert("RGB")).astype(int)
    is_drawn = gaps(window, window[0, 0]) > 10
    differences = gaps(reader.pixels(), window)
    assert is_drawn.mean() > 0.1 and differences[~is_drawn].mean() < 1
    assert differences[is_drawn].mean() < 4 and np.quantile(differences[is_drawn], 0.95) < 20


def test_a_slice_and_a_surface_move_and_are_read(opened):
    reader = opened(page(ramp(show_volume=False, slice="z=2")))
    assert read_at(reader, 3.5, 6) == pytest.approx({"Heat": 23.5, "x": 3.5, "y": 6, "z": 2}, abs=0.1)
    reader.slide("z slice", 0.6)
    assert read_at(reader, 3.5, 6) == pytest.approx({"Heat": 47.5, "x": 3.5, "y": 6, "z": 8}, abs=0.1)
    assert read_at(reader, 7.5, 2.5)["Measured"] == 7.5 + 2 * 2.5 + 4 * 10
    reader.switch("z slice")
    assert read_at(reader, 3.5, 6) == {}
    reader.slide("Isosurface", 0.4)
    level = float(reader.frame.get_by_role("slider", name="Isosurface").get_attribute("aria-valuetext"))
    on_it = {"Heat": level, "x": 3.5, "y": 6, "z": (level - 15.5) / 4}
    assert 20 < level < 35 and read_at(reader, 3.5, 6) == pytest.approx(on_it, abs=0.05)


def test_a_probed_value_is_the_volumes(opened):
    project = replace(hill(show_volume=False, show_points=False, slice="z=6.3"), camera=FROM_ABOVE)
    reader, volume = opened(page(project)), project.compute()
    between = RegularGridInterpolator([np.linspace(0, 10, 20)] * 3, volume.values.T)
    for place in ((1, 1), (6, 4), (8.2, 7.7)):
        read = read_at(reader, *place)
        assert read["Heat"] == pytest.approx(between([read[axis] for axis in "xyz"])[0], abs=0.05)


def test_the_pointer_reads_every_field_on_another_layers_surface(opened):
    reader = opened(page(hill(show_volume=False, show_points=False, also=SALT_SURFACE)))
    read = numbers(reader.read(np.array(reader.size()) / 2))
    assert read["x"] + 0.3 * read["y"] + 0.2 * read["z"] == pytest.approx(9, abs=0.02)
    assert read["Salt"] == pytest.approx(9, abs=0.01) and "Heat" in read
    reader.switch("Salt, surfaces")
    assert reader.read(np.array(reader.size()) / 2) == ""


def test_the_mouse_and_the_keys_turn_a_volume_and_layers_hide(opened):
    reader = opened(page(ramp(show_volume=False, slice="z=2", **BARE)))
    first, (x, y) = reader.pixels(), reader.on_screen(pixel_of(reader, 5, 5))
    reader.page.mouse.move(x, y)
    reader.page.mouse.down()
    reader.page.mouse.move(x - 180, y)
    reader.page.mouse.up()
    # The camera turns 0.35° for each pixel, so what lay to the right of the middle is now elsewhere.
    turned = {"x": 5 + 3 * np.cos(np.radians(63)), "y": 5 + 3 * np.sin(np.radians(63))}
    assert {axis: read_at(reader, 8, 5)[axis] for axis in "xy"} == pytest.approx(turned, abs=0.05)
    for _ in range(9):
        reader.stage.press("ArrowRight")
    assert read_at(reader, 8.5, 6)["Heat"] == pytest.approx(8.5 + 12 + 8, abs=0.1)
    reader.frame.get_by_role("button", name="Reset the view").click()
    assert gaps(reader.pixels(), first).max() < 1
    for name in ("Points", "z slice"):
        reader.switch(name)
    assert np.ptp(reader.pixels(), axis=(0, 1)).max() == 0


def test_a_map_pans_and_zooms_on_a_phone(opened):
    path = page(ramp_on_a_map(show_points=False, title="Heat " + "w" * 80))
    reader = opened(path, (360, 640), is_mobile=True, has_touch=True, device_scale_factor=2)
    assert reader.page.evaluate("document.documentElement.scrollWidth") == reader.size()[0] == 360

    def tapped(x, y):
        reader.wait()
        reader.page.touchscreen.tap(*reader.on_screen(pixel_of(reader, x, y)))
        return numbers(reader.text("#reading"))

    assert tapped(3, 6) == pytest.approx({"Heat": 15, "x": 3, "y": 6}, abs=0.1)
    reader.touch([pixel_of(reader, 3, 6)], [pixel_of(reader, 5, 5)])
    assert tapped(6, 7) == pytest.approx({"Heat": 20, "x": 4, "y": 8}, abs=0.1)
    reader.touch(*([pixel_of(reader, 5 + side, 5) for side in (-reach, reach)] for reach in (2, 4)))
    assert tapped(7, 1) == pytest.approx({"Heat": 12, "x": 4, "y": 4}, abs=0.1)
    reader.stage.press("Enter")
    assert numbers(reader.text("#reading")) == pytest.approx({"Heat": 15, "x": 3, "y": 6}, abs=0.1)


def test_the_reader_steps_through_time_from_the_moment_that_was_shown(opened):
    places, months = np.tile(LEVEL, (3, 1)), np.repeat([1, 2, 3], len(LEVEL))
    dates = [f"2024-0{month}-15" for month in months]
    path = table("x,y,date,heat", places, dates, places @ (1, 2) + 100 * months)
    project = sg.Project.of(path, "linear", time="date", moment="2024-02-15", res=9)
    reader = opened(page(replace(project, camera=FROM_ABOVE)))
    for key, month in (("Shift", 2), ("ArrowRight", 3), ("Home", 1)):
        reader.frame.get_by_role("slider", name="Time").press(key)
        assert read_at(reader, 3.5, 6)["Heat"] == pytest.approx(15.5 + 100 * month, abs=0.15)
        assert reader.text("h1") == f"Heat, 2024-0{month}-15"


@pytest.mark.parametrize(
    ("flags", "has_slider"), [("--output", True), ("--view 30 20 --output", False), ("--report", True)]
)
def test_a_command_shows_stations_as_the_window_first_does(opened, flags, has_slider):
    places, months = np.tile(LEVEL, (2, 1)), np.repeat([1, 2], len(LEVEL))
    path = table("x,y,date,heat", places, [f"2024-0{month}-15" for month in months], places[:, 0] + months)
    assert run(["--input", str(path), "--time", "date", "--res", "5", *flags.split(), "a.html"]) == 0
    reader = opened("a.html")
    assert reader.frame.get_by_role("slider", name="Time", exact=True).count() == has_slider
    assert reader.text("h1") == "Heat" + ", 2024-01-15" * has_slider
    assert reader.page.locator("table").evaluate_all("all => all.every(t => t.scrollWidth <= t.clientWidth)")


def test_names_and_titles_stay_text(opened):
    words = "</script></title><!--<script><b id=made>$title&amp;'\\u003c"
    path = table(f"hole,x,y,z,{words}", [f"{words}{x}{y}" for x, y, _ in LATTICE], LATTICE, LATTICE[:, 0])
    settings = {"group": "hole", "value": words, "show_names": True, "also": {"name": "b", "draw": "lines"}}
    project = sg.Project.of(path, "linear", res=5, title=words, slice="z=5", show_volume=False, **settings)
    reader = opened(page(replace(project, camera=FROM_ABOVE)))
    assert reader.page.title() == reader.text("h1") == words
    for shown in (reader.text("#legends"), reader.text("#layers"), reader.read(pixel_of(reader, 3.5, 6))):
        assert words in shown
    assert reader.frame.locator("#made").count() == 0 and reader.frame.locator("script").count() == 2


def test_without_webgl2_there_is_a_still_picture_and_the_reason(opened):
    project = hill()
    reader = opened(page(project), (1000, 760), before="HTMLCanvasElement.prototype.getContext = () => null")
    assert "needs WebGL2" in reader.frame.locator("#reason").inner_text()
    assert not reader.stage.is_visible() and not reader.frame.locator("aside").is_visible()
    sg.export(project, "window.png", kind="picture", size=(900, 600))
    window = np.asarray(Image.open("window.png").convert("RGB")).astype(int)
    assert gaps(reader.pixels("#still img"), window).mean() < 2


def test_a_notebook_shows_a_volume_as_the_live_view(opened):
    volume = sg.Volume(np.add.outer([0.0, 20], [0, 10])[None], sg.Grid((0, 0), (10, 10), (2, 2)))
    Path("notebook.html").write_text(f"<meta charset=utf-8>{volume._repr_html_()}", "utf-8")
    reader = opened("notebook.html", (700, 700))
    read = numbers(reader.read(np.array(reader.size()) / 2))
    assert reader.frame != reader.page.main_frame
    assert read["Value"] == pytest.approx(read["x"] + 2 * read["y"], abs=0.01)
