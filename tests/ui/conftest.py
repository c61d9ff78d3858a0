import gc
import threading

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QSettings, Qt
from PySide6.QtWidgets import QApplication

from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.model.settings.read_options import ReadOptions
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.ui.widgets import viewport
from shepard_gui.ui.window import MainWindow
from tests.scene.cases import PEAK, blob
from tests.ui.driver import Driver, wait_until


@pytest.fixture
def new_window(qapp, qtlog, tmp_path):
    """Makes windows that share their settings. None may leave a message unread or a thread behind."""
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    drivers = []

    def new_window(size=(960, 480)):
        window = MainWindow(QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat))
        window.resize(*size)
        window.show()
        window.activateWindow()
        wait_until(window.isActiveWindow)
        drivers.append(Driver(window))
        return drivers[-1]

    yield new_window
    unread = [text for driver in drivers for text in driver.messages()]
    while drivers:
        window = drivers.pop().window
        window.documents.may_discard = lambda: True
        window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    wait_until(lambda: not any(thread.name.startswith("shepard") for thread in threading.enumerate()))
    gc.collect()
    assert not unread


@pytest.fixture
def wells(tmp_path):
    """A project on a file of points in the box 0..10: `heat` is a blob, and `slope` equals x."""
    corners = np.array(np.meshgrid(*[(0, 1)] * 3)).reshape(3, -1).T
    shares = np.vstack([PEAK, corners, np.random.default_rng(0).random((600, 3))])
    rows = np.column_stack([10 * shares, 100 * blob(shares), 10 * shares[:, 0]])
    np.savetxt(tmp_path / "wells.csv", rows, "%.6f", ",", header="x,y,z,heat,slope", comments="")
    return Project(
        source=Source(str(tmp_path / "wells.csv"), ReadOptions(value="heat")), grid=GridChoice(res=36)
    )


@pytest.fixture
def user(new_window, wells, monkeypatch):
    """Its volume is always cast in strips: a quick machine's single pass smooths a few edges otherwise."""
    monkeypatch.setattr(viewport, "FRAME_SECONDS", 1e-6)
    driver = new_window()
    driver.open(wells)
    return driver


@pytest.fixture
def quick_user(new_window, wells):
    """Without the volume, which is slow to draw in software."""
    driver = new_window()
    driver.open(Project(source=wells.source, grid=wells.grid, appearance=Appearance(show_volume=False)))
    return driver


@pytest.fixture
def series(tmp_path):
    """Makes a project on 20 fixed places, read at 6 hours from 2024-03-01: `level` is x + 10 × the hour."""

    def series(axes="xy", late_minutes=0):
        random = np.random.default_rng(1)
        places, lines = (10 * random.random((20, len(axes)))).round(3), [f"{','.join(axes)},time,level"]
        for hour in range(6):
            for place in places:
                time = f"2024-03-01T{hour:02}:{random.integers(late_minutes + 1):02}"
                lines.append(f"{','.join(map(str, place))},{time},{place[0] + 10 * hour:.3f}")
        (path := tmp_path / f"series_{axes}.csv").write_text("\n".join(lines))
        return Project(source=Source(str(path)), grid=GridChoice(res=12))

    return series
