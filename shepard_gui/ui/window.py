"""The main window: it lays the parts out and connects them, and does nothing itself."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QByteArray, QMargins, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QIcon
from PySide6.QtWidgets import QDockWidget, QMainWindow, QSplitter, QWidget

from ..model.errors import ShepardError
from ..shipped import RESOURCES
from . import theme
from .commands import Commands
from .dialogs import messages
from .documents import Documents
from .export_actions import Exports
from .panels import PANELS
from .panels.base import Panel, Sidebar
from .state.controller import Controller
from .widgets.controls import column
from .widgets.drawer import DrawerHeading
from .widgets.numbers import NumberField
from .widgets.probe import Probe
from .widgets.status import Banner, StatusBar
from .widgets.time_bar import TimeBar
from .widgets.viewport import Viewport
from .wording import in_words

Area = Qt.DockWidgetArea
SIDEBARS = {
    "left": ("Data and Method", Area.LeftDockWidgetArea),
    "right": ("Display", Area.RightDockWidgetArea),
}


def user_settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Shepard", "Shepard")


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings, threads: int | None = None) -> None:
        self.settings, self.theme = settings, str(settings.value("theme", "system"))
        theme.apply_theme(self.theme)
        super().__init__()
        self.setAcceptDrops(True)
        self.setWindowIcon(QIcon(str(RESOURCES / "shepard.svg")))
        self.controller = controller = Controller(self, threads)
        self.viewport = viewport = Viewport(self)
        # A panel may put a second view beside the first.
        self.views = QSplitter(self, childrenCollapsible=False)
        self.views.addWidget(viewport)
        self.time_bar, centre = TimeBar(controller), QWidget()
        stack = column(centre, self.views, self.time_bar)
        stack.setSpacing(0)
        stack.setStretch(0, 1)
        self.setCentralWidget(centre)
        self.documents = Documents(self, controller, settings)
        self.exports = Exports(self)
        self.probe = Probe(controller, viewport)
        self.status, self.banner = StatusBar(controller), Banner(controller, viewport)
        self.setStatusBar(self.status)
        self.panels: dict[str, Panel] = {
            kind.title: kind(controller, viewport, self.probe) for kind in PANELS
        }
        self.docks: dict[str, QDockWidget] = {}
        self._sidebars: list[Sidebar] = []
        self._headings: dict[str, DrawerHeading] = {}
        self._lay_out()
        self.commands = Commands(self)

        # Many changes may come in one turn of the event loop; the widgets follow once.
        self._refreshing = QTimer(self, singleShot=True, interval=0)
        self._refreshing.timeout.connect(self.refresh)
        for signal in (
            controller.changed,
            self.documents.changed,
            *(d.visibilityChanged for d in self.docks.values()),
        ):
            signal.connect(self._refresh_soon)
        controller.camera_changed.connect(self._show_scene)
        self.exports.offscreen.starting.connect(self.status.show_now)
        controller.failed.connect(self.show_error)
        viewport.camera_moved.connect(controller.set_camera)
        viewport.dragging.connect(controller.set_dragging)
        self.probe.read.connect(self.status.readout.setText)
        self.probe.picked.connect(self._offer_history)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)
        self._restore_layout()
        viewport.setFocus()
        self.refresh()

    def refresh(self) -> None:
        is_empty = self.controller.computation.loaded is None
        # Qt reads [*] as its own mark, and [*][*] as those three characters.
        name = self.documents.name.replace("[*]", "[*][*]")
        self.setWindowTitle("Shepard[*]" if is_empty else f"{name}[*] – Shepard")
        self.setWindowModified(self.documents.is_modified)
        for panel in self.panels.values():
            panel.setEnabled(not is_empty)
            panel.refresh()
        for sidebar in self._sidebars:
            sidebar.refresh()
        for title, heading in self._headings.items():
            if self.shows_dock(title) and self.controller.is_current and not self.panels[title].applies():
                self.show_dock(title, False)
            heading.refresh()
        self.time_bar.refresh()
        self.banner.refresh()
        self._show_scene()

    def show_error(self, error: BaseException) -> None:
        if NumberField.entering is not None and isinstance(error, ShepardError):
            NumberField.entering.complain(in_words(error))
        else:
            messages.show_error(self, error)

    def shows_dock(self, title: str) -> bool:
        return not self.docks[title].isHidden()

    def show_dock(self, title: str, shown: bool = True) -> None:
        """Under the scene there is room for one, which takes the place and the height of the last."""
        height = round(self.height() * 0.4)
        takes_drawer = shown and title in self._headings
        for other in filter(self.shows_dock, self._headings if takes_drawer else ()):
            height = self.docks[other].height()
            self.docks[other].setVisible(other == title)
        self.docks[title].setVisible(shown)
        if takes_drawer:
            self.resizeDocks([self.docks[title]], [height], Qt.Orientation.Vertical)

    def set_theme(self, name: str) -> None:
        self.theme = name
        self.settings.setValue("theme", name)
        self._follow_system()

    def reset_layout(self) -> None:
        self.restoreState(self._first_layout)
        for sidebar in self._sidebars:
            sidebar.restore(None)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        # After the drop has ended, or a question would freeze the program that the file came from.
        QTimer.singleShot(0, self, lambda: self.documents.open_path(path))
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.documents.may_discard():
            return event.ignore()
        self.settings.setValue("geometry", self.saveGeometry())
        self.settings.setValue("layout", self.saveState())
        for sidebar in self._sidebars:
            sidebar.store(self.settings)
        self.settings.sync()
        self.controller.close()
        self.exports.offscreen.close()
        self.status.stop()
        for viewport in self.findChildren(Viewport):
            viewport.close()
        event.accept()

    def _lay_out(self) -> None:
        self.setCorner(Qt.Corner.BottomLeftCorner, Area.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, Area.RightDockWidgetArea)
        for side, (title, area) in SIDEBARS.items():
            self._sidebars.append(Sidebar([panel for panel in self.panels.values() if panel.area == side]))
            self._add_dock(title, self._sidebars[-1], area)
        below = [panel for panel in self.panels.values() if panel.area == "bottom"]
        for panel in below:
            self._headings[panel.title] = DrawerHeading(panel.title, below, self.show_dock)
            self._add_dock(panel.title, panel, Area.BottomDockWidgetArea).hide()

    def _add_dock(self, title: str, content: QWidget, area: Area) -> QDockWidget:
        dock = self.docks[title] = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        dock.setTitleBarWidget(self._headings.get(title) or QWidget())
        dock.setWidget(content)
        self.addDockWidget(area, dock)
        return dock

    def _restore_layout(self) -> None:
        self._first_layout = self.saveState()
        geometry, layout = self.settings.value("geometry"), self.settings.value("layout")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(
                QGuiApplication.primaryScreen()
                .availableSize()
                .shrunkBy(QMargins(0, 40, 0, 0))
                .boundedTo(QSize(1560, 940))
            )
        if isinstance(layout, QByteArray):
            self.restoreState(layout)
        for sidebar in self._sidebars:
            sidebar.restore(self.settings)

    def _offer_history(self) -> None:
        if self.controller.timed_points is not None and not any(map(self.shows_dock, self._headings)):
            self.show_dock("History")

    def _refresh_soon(self) -> None:
        self._refreshing.start()

    def _show_scene(self) -> None:
        self.viewport.hurried = self.controller.dragging or self.controller.computation.busy
        self.viewport.display(self.controller.picture, self.controller.camera)
        self.commands.refresh()

    def _follow_system(self) -> None:
        theme.apply_theme(self.theme)
        self._refresh_soon()
