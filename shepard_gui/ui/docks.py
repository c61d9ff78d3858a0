"""Where the panels lie: two sidebars, and a drawer under the scene that holds one panel at a time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from .panels.base import Panel, Sidebar
from .widgets.drawer import DrawerHeading

Area = Qt.DockWidgetArea
SIDEBARS = {
    "left": ("Data and Method", Area.LeftDockWidgetArea),
    "right": ("Display", Area.RightDockWidgetArea),
}
#: In a narrower window the sidebars share one side, as tabs.
NARROW_WIDTH = 900


class Docks(Mapping[str, QDockWidget]):
    """By title."""

    def __init__(self, window: QMainWindow, panels: Mapping[str, Panel]) -> None:
        self._window, self.panels = window, panels
        self._docks: dict[str, QDockWidget] = {}
        self._sidebars: list[Sidebar] = []
        self._headings: dict[str, DrawerHeading] = {}
        window.setCorner(Qt.Corner.BottomLeftCorner, Area.LeftDockWidgetArea)
        window.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)
        window.setTabPosition(Area.LeftDockWidgetArea, QTabWidget.TabPosition.North)
        for side, (title, area) in SIDEBARS.items():
            self._sidebars.append(Sidebar([panel for panel in panels.values() if panel.area == side]))
            self._add(title, self._sidebars[-1], area)
        below = [panel for panel in panels.values() if panel.area == "bottom"]
        for panel in below:
            self._headings[panel.title] = DrawerHeading(panel.title, below, self.show)
            self._add(panel.title, panel, Area.BottomDockWidgetArea).hide()
        self._first_layout = QByteArray()

    def __getitem__(self, title: str) -> QDockWidget:
        return self._docks[title]

    def __iter__(self) -> Iterator[str]:
        return iter(self._docks)

    def __len__(self) -> int:
        return len(self._docks)

    @property
    def drawer_is_open(self) -> bool:
        return any(map(self.shows, self._headings))

    def shows(self, title: str) -> bool:
        return not self[title].isHidden()

    def show(self, title: str, shown: bool = True) -> None:
        """A panel in the drawer takes the place and the height of the last."""
        height = round(self._window.height() * 0.4)
        takes_drawer = shown and title in self._headings
        for other in filter(self.shows, self._headings if takes_drawer else ()):
            height = self[other].height()
            self[other].setVisible(other == title)
        if takes_drawer:
            # First, or tabs that do not apply would take their width from the sidebars.
            self._headings[title].refresh()
        self[title].setVisible(shown)
        if takes_drawer:
            self._window.resizeDocks([self[title]], [height], Qt.Orientation.Vertical)

    def refresh(self, is_current: bool) -> None:
        """Once the picture `is_current`, a drawer that has nothing for its data closes."""
        for sidebar in self._sidebars:
            sidebar.refresh()
        for title, heading in self._headings.items():
            if self.shows(title) and is_current and not self.panels[title].applies():
                self.show(title, False)
            if self.shows(title):
                heading.refresh()

    def follow_width(self) -> None:
        window, (left, right) = self._window, (self[title] for title, _ in SIDEBARS.values())
        is_narrow = window.width() < NARROW_WIDTH
        if is_narrow == (window.dockWidgetArea(right) == Area.LeftDockWidgetArea):
            return
        if is_narrow:
            window.tabifyDockWidget(left, right)
            left.raise_()
        else:
            window.addDockWidget(Area.RightDockWidgetArea, right)
        widths = [sidebar.sizeHint().width() for sidebar in self._sidebars]
        window.resizeDocks([left, right], widths, Qt.Orientation.Horizontal)

    def restore(self, settings: QSettings) -> None:
        self._first_layout = self._window.saveState()
        if isinstance(layout := settings.value("layout"), QByteArray):
            self._window.restoreState(layout)
        for sidebar in self._sidebars:
            sidebar.restore(settings)

    def reset(self) -> None:
        self._window.restoreState(self._first_layout)
        for sidebar in self._sidebars:
            sidebar.restore(None)
        self.follow_width()

    def store(self, settings: QSettings) -> None:
        settings.setValue("layout", self._window.saveState())
        for sidebar in self._sidebars:
            sidebar.store(settings)

    def _add(self, title: str, content: QWidget, area: Area) -> QDockWidget:
        dock = self._docks[title] = QDockWidget(title, self._window)
        dock.setObjectName(title)
        dock.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        dock.setTitleBarWidget(self._headings.get(title) or QWidget())
        dock.setWidget(content)
        self._window.addDockWidget(area, dock)
        return dock
