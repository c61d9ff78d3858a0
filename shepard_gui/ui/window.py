"""The main window: it lays the parts out and connects them, and does nothing itself."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QMargins, QSettings, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QIcon, QResizeEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QWidget

from ..model.errors import ShepardError
from ..shipped import RESOURCES
from . import theme
from .commands import Commands
from .dialogs import messages
from .docks import Docks
from .documents import Documents
from .export_actions import Exports
from .panels import PANELS
from .panels.base import Panel
from .place_menu import PlaceMenu
from .state.controller import Controller
from .state.warming import Warming
from .widgets.column_strip import ColumnStrip
from .widgets.controls import column
from .widgets.numbers import NumberField
from .widgets.probe import Probe
from .widgets.status import Banner, StatusBar
from .widgets.time_bar import TimeBar
from .widgets.viewport import Viewport
from .wording import in_words


def user_settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Shepard", "Shepard")


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings, threads: int | None = None) -> None:
        chosen = theme.ThemeChoice(settings)
        super().__init__()
        self.settings, self.theme = settings, chosen
        chosen.setParent(self)
        self.setAcceptDrops(True)
        self.setWindowIcon(QIcon(str(RESOURCES / "shepard.svg")))
        self.controller = controller = Controller(self, threads)
        self.warming: Warming | None = None
        self.viewport = viewport = Viewport(self, job=controller.new_job())
        # A panel may put a second view beside the first.
        self.views = QSplitter(self, childrenCollapsible=False)
        self.views.addWidget(viewport)
        self.time_bar, centre = TimeBar(controller), QWidget()
        self.documents = Documents(self, controller, settings)
        self.column_strip = ColumnStrip(controller, self.documents)
        stack = column(centre, self.column_strip, self.views, self.time_bar)
        stack.setSpacing(0)
        stack.setStretch(1, 1)
        self.setCentralWidget(centre)
        self.exports = Exports(self, controller, self.documents, viewport)
        self.probe = Probe(controller, viewport)
        self.status, self.banner = StatusBar(controller), Banner(controller, viewport)
        self.setStatusBar(self.status)
        self.panels: dict[str, Panel] = {
            kind.title: kind(controller, viewport, self.probe) for kind in PANELS
        }
        self.docks = Docks(self, self.panels)
        self.commands = Commands(
            self, controller, self.documents, self.exports, self.docks, self.time_bar, self.theme
        )
        # Many changes may come in one turn of the event loop; the widgets follow once.
        self._refreshing = QTimer(self, singleShot=True, interval=0)
        self._refreshing.timeout.connect(self._refresh_if_due)
        self._refreshed: tuple[object, ...] = ()
        for signal in (
            controller.changed,
            self.documents.changed,
            self.theme.changed,
            *(d.visibilityChanged for d in self.docks.values()),
        ):
            signal.connect(self._refresh_soon)
        # Between the strip and the drawer, a laptop would have no room left for the scene.
        for title in (title for title, panel in self.panels.items() if panel.area == "bottom"):
            self.docks[title].visibilityChanged.connect(
                lambda shown: self.column_strip.hide() if shown else None
            )
        controller.camera_changed.connect(self._show_scene)
        self.exports.offscreen.starting.connect(self.status.show_now)
        controller.failed.connect(self.show_error)
        viewport.camera_moved.connect(controller.set_camera)
        viewport.dragging.connect(controller.set_dragging)
        viewport.painted.connect(self.status.set_sharpening)
        self.probe.read.connect(self.status.readout.setText)
        self.probe.picked.connect(self._offer_history)
        self.probe.menu_wanted.connect(partial(PlaceMenu.open, controller, viewport, self.probe))
        self._restore_layout()
        viewport.setFocus()
        self.refresh()

    def warm_up_later(self) -> None:
        """For a window that someone will go on working in."""
        self.warming = Warming(self.controller, self.settings)

    def refresh(self) -> None:
        is_empty = self.controller.computation.loaded is None
        # Qt reads [*] as its own mark, and [*][*] as those three characters.
        name = self.documents.name.replace("[*]", "[*][*]")
        self.setWindowTitle("Shepard[*]" if is_empty else f"{name}[*] – Shepard")
        self.setWindowModified(self.documents.is_modified)
        for panel in self.panels.values():
            panel.setEnabled(not is_empty)
            panel.refresh()
        self.docks.refresh(self.controller.is_current)
        self.column_strip.refresh()
        self.time_bar.refresh()
        self.banner.refresh()
        self._show_scene()

    def show_error(self, error: BaseException) -> None:
        if NumberField.entering is not None and isinstance(error, ShepardError):
            NumberField.entering.complain(in_words(error))
        else:
            messages.show_error(self, error)

    def show_dock(self, title: str, shown: bool = True) -> None:
        self.docks.show(title, shown)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.docks.follow_width()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # After the drop has ended, or a question would freeze the program that the file came from.
        QTimer.singleShot(0, self, lambda: self.documents.open_paths(paths))
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self.exports.may_drop() and self.documents.may_discard()):
            return event.ignore()
        self.settings.setValue("geometry", self.saveGeometry())
        self.docks.store(self.settings)
        self.settings.sync()
        self.controller.close()
        if self.warming is not None:
            self.warming.stop()
        self.exports.offscreen.close()
        self.status.stop()
        for viewport in self.findChildren(Viewport):
            viewport.close()
        event.accept()

    def _restore_layout(self) -> None:
        geometry = self.settings.value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(
                QGuiApplication.primaryScreen()
                .availableSize()
                .shrunkBy(QMargins(0, 40, 0, 0))
                .boundedTo(QSize(1560, 940))
            )
        self.docks.restore(self.settings)

    def _offer_history(self) -> None:
        if self.controller.timed_points is not None and not self.docks.drawer_is_open:
            self.show_dock("History")

    def _refresh_soon(self) -> None:
        self._refreshing.start()

    def _refresh_if_due(self) -> None:
        """In a drag, the steps between a setting and its picture would only hold the preview up."""
        controller = self.controller
        shown = (controller.dragging, controller.project, controller.picture, controller.problem)
        if not controller.dragging or shown != self._refreshed:
            self._refreshed = shown
            self.refresh()

    def _show_scene(self) -> None:
        self.viewport.hurried = self.controller.dragging or self.controller.computation.busy
        self.viewport.display(self.controller.picture, self.controller.camera)
        self.commands.refresh()
