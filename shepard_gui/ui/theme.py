"""Light and dark themes, which follow the system unless the user chooses, and icons to match."""

from __future__ import annotations

import json
from functools import cache
from string import Template
from xml.etree import ElementTree

from PySide6.QtCore import QObject, QRect, QRectF, QSettings, QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from ..shipped import RESOURCES

CHOICES = ("system", "light", "dark")
#: Light, then dark.
_COLOURS = {
    "window": ("#f5f6f8", "#22262e"),
    "field": ("#ffffff", "#2c313b"),
    "hover": ("#e8ebf0", "#343a46"),
    "line": ("#dde0e6", "#343944"),
    "border": ("#cfd4dc", "#424957"),
    "faint": ("#a3aab6", "#687182"),
    "muted": ("#626b7a", "#9aa3b3"),
    "text": ("#1d222b", "#e3e7ee"),
    "accent": ("#2670dd", "#3d84ee"),
    "link": ("#1d5fc2", "#8dbaff"),
    "alarm": ("#c0312b", "#ff8f87"),
    "caution": ("#8a5a00", "#f0c068"),
    "tint": ("#dbe8fb", "#2c4265"),
}
_ROLES = {
    "window": ("Window", "AlternateBase"),
    "field": ("Base", "Button", "ToolTipBase"),
    "text": ("WindowText", "Text", "ButtonText", "ToolTipText"),
    "muted": ("PlaceholderText",),
    "accent": ("Highlight", "Accent"),
    "link": ("Link",),
    "border": ("Mid",),
}


class ThemeChoice(QObject):
    """The user's choice among `CHOICES`, kept in force and in the settings."""

    changed = Signal()

    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self._settings, self.name = settings, str(settings.value("theme", "system"))
        apply_theme(self.name)
        QApplication.styleHints().colorSchemeChanged.connect(self._apply)

    def choose(self, name: str) -> None:
        self.name = name
        self._settings.setValue("theme", name)
        self._apply()

    def _apply(self) -> None:
        apply_theme(self.name)
        self.changed.emit()


def apply_theme(choice: str = "system") -> None:
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    dark = choice == "dark" or (choice == "system" and app.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    if app.property("dark") == dark:
        return
    if app.property("dark") is None:
        app.setStyle("Fusion")
    app.setProperty("dark", dark)
    palette = QPalette(colour("field"), colour("window"))
    for name, roles in _ROLES.items():
        for role in roles:
            palette.setColor(QPalette.ColorRole[role], colour(name))
    for role in _ROLES["text"]:
        palette.setColor(QPalette.ColorGroup.Disabled, QPalette.ColorRole[role], colour("faint"))
    palette.setColor(QPalette.ColorRole.HighlightedText, QColor("white"))
    app.setPalette(palette)
    names = {name: pair[dark] for name, pair in _COLOURS.items()}
    sheet = Template((RESOURCES / "style.qss").read_text("utf-8"))
    app.setStyleSheet(sheet.substitute(names, resources=RESOURCES.as_posix()))


def colour(name: str) -> QColor:
    """Return a named colour of the present theme, light or dark."""
    app = QApplication.instance()
    return QColor(_COLOURS[name][bool(app and app.property("dark"))])


@cache
def icon(name: str) -> QIcon:
    """One of resources/icons.json, or the path of an SVG file there: sharp, and in the theme's colours."""
    listed = json.loads((RESOURCES / "icons.json").read_bytes()).get(name)
    return QIcon(
        _OutlineIcon(listed or ElementTree.parse(RESOURCES / f"{name}.svg").getroot()[0].attrib["d"])
    )


class _OutlineIcon(QIconEngine):
    def __init__(self, path: str) -> None:
        super().__init__()
        self._path = path

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        shade = "faint" if mode == QIcon.Mode.Disabled else "link" if state == QIcon.State.On else "text"
        svg = (
            f'<svg viewBox="0 0 24 24"><path d="{self._path}" fill="none" stroke="{colour(shade).name()}"'
            ' stroke-width="1.6" stroke-linecap="round" stroke-linejoin="round"/></svg>'
        )
        QSvgRenderer(svg.encode()).render(painter, QRectF(rect))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, pixmap.rect(), mode, state)
        return pixmap

    def clone(self) -> QIconEngine:
        return _OutlineIcon(self._path)
