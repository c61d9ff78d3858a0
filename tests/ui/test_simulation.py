from dataclasses import replace

import numpy as np
import pyqtgraph
from PySide6.QtWidgets import QPushButton, QToolButton

import shepard_gui as sg
from shepard_gui.model.settings.cutoffs import Cutoffs
from tests.ui.evidence import opened, small


def test_one_button_gives_the_interval_that_python_gives(new_window):
    user = opened(new_window, small("franke"), "Amounts")
    panel = user.window.panels["Amounts"]
    assert "Smoothing biases" in panel.state.text() and panel.histogram.isHidden()
    user.type("Above", "0.5", panel)
    user.click("Simulate", QPushButton)
    (amount,) = panel.found.amounts
    volume = sg.interpolate(sg.read_points("sample:franke"), grid=user.controller.result.volume.grid)
    assert np.allclose(amount.simulated.volume, sg.measure(volume, 0.5, realisations=100).simulated.volume)
    assert "Smoothing biases" not in panel.state.text() and not panel.histogram.isHidden()
    assert any(isinstance(item, pyqtgraph.FillBetweenItem) for item in panel.plot.getPlotItem().items)
    assert len(panel.histogram.numbers()["Area"]) == 100 and "Area, P90" in panel.plot.numbers()
    assert all("of 100 realisations" in plot.chart().caption for plot in (panel.plot, panel.histogram))
    user.click("No interval", QPushButton)
    assert panel.found.amounts[0].simulated is None and panel.histogram.isHidden()


def test_flicking_goes_through_the_realisations_and_back(new_window):
    user = opened(new_window, small("franke"))
    assert user.window.panels["Field and Masks"].quantity.flick.isHidden()
    user.choose("Field", "Realisation")
    first = user.controller.result.volume.values
    user.click("Next", QToolButton)
    assert user.controller.project.quantity.realisation == 2
    assert not np.allclose(user.controller.result.volume.values, first)
    user.click("Previous", QToolButton)
    assert np.array_equal(user.controller.result.volume.values, first)


def test_a_map_through_time_gets_its_mass_by_date_with_a_band(new_window, series):
    project = series()
    user = opened(new_window, replace(project, cutoffs=Cutoffs(above=(0,), length_unit="m")), "Amounts")
    panel = user.window.panels["Amounts"]
    assert "Space-time" in panel.state.text()
    user.controller.change("time", moment=None)
    user.settle()
    assert panel.value_unit.isHidden() and panel.mass_plot.isHidden()
    for name, text in (("Thickness", "4"), ("Factor", "0.25"), ("Values' unit", "mg/L")):
        user.type(name, text, panel)
    user.controller.change("quantity", realisations=3)
    user.settle()
    area, mass = (
        {each.name: each.y for each in plot.chart().series} for plot in (panel.plot, panel.mass_plot)
    )
    # Each hour adds 10 g/m³ to 1 m of water.
    for line in ("≥ 0", "P10", "P90"):
        assert np.allclose(np.diff(mass[line]), 0.01 * area["≥ 0"][0], rtol=1e-3)
    assert (
        panel.mass_plot.chart().upward.name == "Mass (kg)" and panel.plot.chart().upward.name == "Area (m²)"
    )


def test_a_series_opens_at_its_first_step(new_window, series):
    project = series()
    path = project.source.file
    path.write_text(path.read_text().replace("2024-03-01T05", "2024-05-01T05"))
    user = opened(new_window, sg.Project.of(path, time_step="1q", res=12))
    assert user.project.time.moment == np.datetime64("2024-01-01", "s").astype(float)


def test_where_next_lists_pythons_places_and_the_project_stores_the_question(new_window):
    user = opened(new_window, small("franke"), "Where Next")
    panel = user.window.panels["Where Next"]
    user.type("Threshold", "0.5", panel)
    assert (user.project.sampling.add, user.project.quantity.threshold) == (5, 0.5)
    places = sg.suggest(sg.read_points("sample:franke"), add=5, threshold=0.5, res=16)
    assert np.allclose(panel.found.ends[:, 0, :2], places[["x", "y"]])
