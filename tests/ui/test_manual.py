import re
from base64 import b64decode
from io import BytesIO
from pathlib import Path

from PIL import Image
from PySide6.QtCore import Qt, QUrl
from PySide6.QtTest import QTest

from shepard_gui.shipped import MANUAL
from shepard_gui.ui.manual import PARTS, Manual, parts, search
from shepard_gui.ui.panels import PANELS
from tests.ui.driver import wait_until


def top_line(manual):
    return manual.browser.cursorForPosition(manual.browser.rect().topLeft()).block().text()


def test_every_panel_has_a_part():
    assert {panel.title for panel in PANELS} <= set(PARTS)
    assert set(PARTS.values()) <= {part.address for part in parts()}


def test_search_wants_every_word_and_puts_titles_first():
    assert search("VARIOGRAM kriging")[0].address == "guide/methods.md#kriging-and-the-variogram"
    assert "reference/flags.md#grid" in [part.address for part in search("--cell-size")]
    assert not search("variogram zebra")


def test_f1_opens_the_part_of_the_panel_with_the_focus(quick_user):
    window = quick_user.window
    field = window.panels["Grid"].fields["res_x"]
    QTest.mouseMove(window.menuBar())
    field.setFocus()
    QTest.keyClick(field, Qt.Key.Key_F1)
    manual = window.findChild(Manual)
    assert manual.isVisible() and manual.browser.source().toString().endswith("window.md#the-grid")
    manual.resize(1000, 300)
    manual.open_at("guide/trust.md#let-shepard-choose")
    wait_until(lambda: "Let Shepard choose" in top_line(manual))


def test_links_lead_to_pages_pictures_and_projects(qtbot):
    opened = []
    manual = Manual(None, opened.append)
    qtbot.addWidget(manual)
    manual.open_at("gallery/README.md")
    manual.follow(QUrl("wells.md"))
    assert manual.browser.toPlainText().startswith("Map a contaminant in wells")
    (picture,) = re.findall(r'<img src="[^"]*base64,([^"]*)"', manual.browser.toHtml())
    assert Image.open(BytesIO(b64decode(picture))).width > 500
    manual.follow(QUrl("wells.shepard"))
    assert opened == [Path(MANUAL, "gallery", "wells.shepard")]
    manual.browser.backward()
    assert manual.browser.toPlainText().startswith("Gallery")
    manual.query.setText("logarithms skewed limits")
    manual.results.setCurrentRow(0)
    assert manual.browser.source().fragment() == "skewed-values-and-limits"


def test_a_project_of_the_gallery_opens_as_a_new_one(quick_user):
    window = quick_user.window
    window.documents.may_discard = lambda: True
    window.commands.actions["Manual"].trigger()
    window.findChild(Manual).open_at("gallery/stations.shepard")
    wait_until(lambda: window.controller.project.source.sample is not None)
    assert window.controller.project.method.name == "kriging" and window.documents.path is None
