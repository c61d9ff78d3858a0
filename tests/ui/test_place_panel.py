import numpy as np
import pytest
from PySide6.QtWidgets import QCheckBox, QToolButton

from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.scene.layers.geography import GeographyLayer


def opened(new_window, path, text):
    path.write_text(text)
    user = new_window()
    user.open(Project(source=Source(str(path)), grid=GridChoice(res=20)))
    return user, user.window.panels["Place"]


def drawn(user):
    return set(user.controller.picture.layer(GeographyLayer).lines)


def test_degrees_bring_the_panel_and_the_coasts(new_window, tmp_path):
    user, panel = opened(new_window, tmp_path / "sea.csv", "lon,lat,v\n0,50,1\n8,51,2\n3,55,3\n7,54,4\n")
    assert panel.applies() and {"coast", "country"} <= drawn(user)
    volume, before = user.controller.picture.volume, user.pixels()
    user.click("Coasts and countries", QCheckBox)
    assert not drawn(user) and user.controller.picture.volume is volume and (user.pixels() != before).any()
    user.click("Mask land", QCheckBox)
    sea = np.isfinite(user.controller.picture.volume.values)
    user.click("Mask sea", QCheckBox)
    assert np.array_equal(np.isnan(user.controller.picture.volume.values), sea) and sea[0, -1, 5]
    user.controller.change("method", radius=2.0)
    user.type("Work in", "EPSG:32631")
    assert user.controller.picture.volume.grid.lower[1] > 5e6
    assert user.project.method.radius == pytest.approx(2 * 111_195, 1e-3)
    user.type("Work in", "nowhere")
    assert "no known reference system" in user.complaints()[0].text()
    user.do("Undo")
    assert user.controller.picture.points.space.in_degrees


def test_plain_numbers_show_nothing_until_asked(new_window, tmp_path):
    text = "x,y,v\n181072,333611,1\n181025,333558,2\n181165,333537,3\n"
    user, panel = opened(new_window, tmp_path / "site.csv", text)
    assert not panel.applies()
    (tmp_path / "fence.wkt").write_text("LINESTRING (181000 333550, 181200 333600)")
    user.will_answer(tmp_path / "fence.wkt")
    user.do("Add Site Plan")
    assert panel.isVisible() and drawn(user) == {"plan"}
    user.click("Remove overlay", QToolButton)
    assert not drawn(user)
    user.type("System", "28992")
    assert "RD New" in panel.system.text()
