import numpy as np
from PySide6.QtWidgets import QInputDialog, QPushButton

import shepard_gui as sg
from tests.cli.test_volume_files import GRID, waves
from tests.ui.driver import wait_until
from tests.workflow.test_surfaces import cone, raster


def test_a_headerless_volume_opens_as_it_is_and_is_compared_with_a_file(new_window, tmp_path):
    user = new_window()
    waves().tofile(tmp_path / "mine.raw")
    user.window.documents.open_path(tmp_path / "mine.raw")
    wait_until(lambda: user.window.findChild(QInputDialog))
    user.window.findChild(QInputDialog).accept()
    user.settle()
    np.testing.assert_array_equal(user.controller.result.volume.values, waves())
    assert not user.controller.picture.appearance.show_points
    panel = user.window.panels["Compare"]
    files = {"The file has a flip along z": waves()[::-1], "big-endian": waves().byteswap(), "agree": waves()}
    for index, (said, values) in enumerate(files.items()):
        values.tofile(path := tmp_path / f"theirs{index}.raw")
        user.will_answer(path)
        user.find("File…", QPushButton, panel).click()
        wait_until(lambda said=said: said in panel.note.text())


def test_a_table_of_nodes_is_offered_as_a_volume(new_window, tmp_path):
    user = new_window()
    sg.write_volume(sg.Volume(waves(), GRID), tmp_path / "nodes.csv")
    user.window.documents.open_path(tmp_path / "nodes.csv")
    user.settle()
    user.click("Take as a Volume", QPushButton)
    np.testing.assert_array_equal(user.controller.result.volume.values, waves())


def test_amounts_give_cut_and_fill_for_a_map(new_window, tmp_path):
    user = new_window()
    raster(tmp_path / "flat.tif", lambda x, y: cone(x, y) * 0 + 3)
    user.window.documents.open_path(tmp_path / "flat.tif")
    user.settle()
    user.do("Amounts")
    user.type("Base", "1")
    assert user.window.panels["Amounts"].cut_and_fill.figures.text().startswith("Cut 20,000")
