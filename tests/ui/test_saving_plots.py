from xml.etree import ElementTree

import numpy as np
import pandas as pd
from PIL import Image
from PySide6.QtWidgets import QApplication, QPushButton, QToolButton

from shepard_gui.methods.kriging import Kriging
from shepard_gui.methods.nearest import Nearest
from shepard_gui.model.settings.appearance import Appearance
from tests.ui.driver import difference, pixels_of, wait_until
from tests.ui.evidence import opened, small


def saved(user, name, path):
    """Through the plot's own button: its table, or the texts of its figure."""
    wait_until(
        lambda: any(
            b.isVisible() and b.accessibleName() == f"Save {name}"
            for b in user.window.findChildren(QToolButton)
        )
    )
    user.will_answer(path)
    user.click(f"Save {name}", QToolButton)
    if path.suffix == ".csv":
        return pd.read_csv(path)
    return [element.text for element in ElementTree.parse(path).iterfind(".//{*}text")]


def test_the_variogram_the_validation_and_the_profile(new_window, tmp_path):
    method = Kriging(variogram="exponential", nugget=0, sill=2, variogram_range=3)
    user = opened(new_window, small("franke", method=method, appearance=Appearance()))
    user.do("Variogram")
    table = saved(user, "Variogram", tmp_path / "v.csv")
    _, distance, gamma, _ = table[table.series == table.series[0]].to_numpy().T
    assert np.allclose(gamma.astype(float), 2 * (1 - np.exp(-distance.astype(float)))) and len(gamma) > 50
    assert "Variogram" in (saved(user, "Variogram", tmp_path / "v.svg"))

    user.do("Quality")
    table = saved(user, "Predicted against observed", tmp_path / "q.csv")
    assert np.array_equal(np.sort(table.observed), np.sort(user.controller.result.model.points.values))
    assert 0 < (table.predicted - table.observed).std() < 0.05

    user.do("Profile")
    user.click_at((0.2, 0.5, 0))
    user.click_at((0.8, 0.5, 0))
    table = saved(user, "Profile", tmp_path / "p.csv")
    assert abs(table.distance.max() - 0.6) < 0.06 and (table.lower_95 <= table.value).all()
    assert "95% interval" in saved(user, "Profile", tmp_path / "p.svg")


def test_the_history_keeps_its_dates(new_window, series, tmp_path):
    user = new_window()
    user.open(series())
    user.click_at((5, 5, 0))
    table = saved(user, "History", tmp_path / "h.csv")
    readings = table[table.series == "Nearest station"]
    assert list(readings.time) == [f"2024-03-01T0{hour}:00:00Z" for hour in range(6)]
    assert np.allclose(np.diff(readings.Level), 10)
    assert any(text.startswith("2024-03-01 0") for text in saved(user, "History", tmp_path / "h.svg"))


def test_the_tuning_curve_gives_the_parameter_and_not_its_logarithm(new_window, tmp_path):
    user = opened(new_window, small("franke"))
    user.click("Tune this method", QPushButton)
    table = saved(user, "Error curve", tmp_path / "t.csv")
    assert np.isclose(table.iloc[table.RMSE.argmin(), 0], user.project.method.radius, rtol=0.5)
    assert table.columns[0] in saved(user, "Error curve", tmp_path / "t.svg")


def test_a_screenshot_of_a_comparison_shows_both_halves(new_window, tmp_path):
    user = opened(new_window, small("franke", method=Nearest(), appearance=Appearance()))
    user.click("Pin", QPushButton)
    user.choose("Method", "Basic Shepard")
    user.do("Copy Picture")
    both, views = (
        pixels_of(QApplication.clipboard().image()),
        (user.viewport, user.window.panels["Compare"].view),
    )
    assert both.shape[1::-1] == user.window.views.size().toTuple()
    halves = np.array_split(both, 2, axis=int(views[1].x() > 0))

    def small_of(pixels):
        return np.array(Image.fromarray(pixels).resize((60, 60)))

    gaps = [[difference(small_of(half), small_of(user.pixels(view))) for view in views] for half in halves]
    assert gaps[0][0] < gaps[0][1] and gaps[1][1] < gaps[1][0] and max(gaps[0][0], gaps[1][1]) < 2
