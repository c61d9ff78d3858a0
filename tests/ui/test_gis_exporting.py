import json
import sys
import threading

import numpy as np
import pytest
import rasterio
import shapefile
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QMessageBox

from shepard_gui.cli import window as command
from shepard_gui.exports.base import Target
from shepard_gui.exports.kinds.volume import VolumeExport
from shepard_gui.project.document import Project, Source
from shepard_gui.ui.no_console import log_path
from tests.ui.driver import wait_until

Button = QMessageBox.StandardButton


@pytest.fixture
def mapper(new_window, tmp_path):
    """A map, 400 by 200 m, of a value that rises by a factor of ten every 100 m to the east."""
    rows = (f"{x},{y},{10 ** (x / 100)}" for x in range(0, 401, 20) for y in range(0, 201, 50))
    (path := tmp_path / "soil.csv").write_text("\n".join(["x (m),y (m),zinc", *rows]))
    user = new_window()
    user.open(Project(source=Source(str(path))))
    return user


def test_resolution_and_cell_size_take_turns(mapper):
    def grid():
        return mapper.controller.result.model.grid

    assert grid().resolution == (128, 65, 1)
    mapper.type("Resolution", "100")
    assert grid().resolution == (100, 51, 1)
    mapper.type("Cell size", "25, 10")
    assert grid().spacing.tolist() == [25, 10, 0]
    assert mapper.window.panels["Grid"].voxels.text().replace("\xa0", " ").startswith("Cell 25 m × 10 m")
    mapper.type("Cell size", "-3")
    assert "positive" in mapper.find("Cell size", QLineEdit).complaint
    mapper.type("Resolution", "10")
    assert (grid().resolution, mapper.project.grid.cell_size) == ((8, 10, 1), None)


def test_contours_and_the_ending_that_was_typed(mapper, tmp_path):
    def levels(dialog):
        mapper.type("Contour levels", "10, 1000", dialog, Qt.Key.Key_Tab, settle=False)

    mapper.export("Contours", "gpkg", tmp_path / "lines.shp", then=levels)
    with shapefile.Reader(tmp_path / "lines.shp") as file:
        found = {each.record.level: np.mean(each.shape.points, axis=0)[0] for each in file}
    assert found == pytest.approx({10: 100, 1000: 300}, abs=6)
    assert mapper.project.figure.contours == "10,1000"

    mapper.export("Volume or map", "vti", tmp_path / "map.tif")
    with rasterio.open(tmp_path / "map.tif") as file:
        assert np.array_equal(file.read(1)[::-1], mapper.controller.result.volume.values[0])
    (refusal,) = mapper.export("Volume or map", "raw", tmp_path / "map.kml")
    assert ".kml" in refusal and not (tmp_path / "map.kml").exists()


def test_the_export_for_vpt_starts_as_the_view(mapper, tmp_path):
    mapper.controller.change("appearance", colour_range=(10, 1000), log_colours=True)
    mapper.settle()
    mapper.export("Volume or map", "vpt", tmp_path / "a.raw")
    described = json.loads((tmp_path / "a.raw.json").read_text())
    assert (described["range"], described["mapping"]) == ([10, 1000], "logarithmic")


def test_quitting_asks_before_it_drops_an_export(mapper, tmp_path, monkeypatch):
    started, go, real = threading.Event(), threading.Event(), VolumeExport.write
    monkeypatch.setattr(VolumeExport, "write", lambda *each: started.set() or (go.wait(60) and real(*each)))
    mapper.window.exports.write(Target(tmp_path / "a.npy"), mapper.project)
    wait_until(started.is_set)
    mapper.will_answer(Button.Cancel)
    assert not mapper.window.close()
    go.set()
    mapper.settle()
    assert (tmp_path / "a.npy").exists()


def test_without_a_console_a_failure_gets_a_dialog_and_a_log(qapp, tmp_path, monkeypatch):
    shown = []
    for variable in ("XDG_STATE_HOME", "LOCALAPPDATA", "HOME"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setattr(QMessageBox, "exec", lambda box: shown.append(box.text()))
    for name, value in (("stdout", None), ("stderr", None), ("argv", ["shepard-gui", "--res", "0"])):
        monkeypatch.setattr(sys, name, value)
    assert command._without_console() == 2
    sys.stderr.close()
    assert "at least 1" in shown[0] and "at least 1" in log_path().read_text("utf-8")
