"""After the first picture, has another process compile the methods that were not yet used."""

from __future__ import annotations

import platform
import sys
from importlib.metadata import version

from PySide6.QtCore import QObject, QProcess, QSettings

from ...shipped import RESOURCES
from ...version import __version__
from .controller import Controller


class Warming(QObject):
    """The process ends with the window: `stop` ends it, and so does the closing of its input by a crash."""

    def __init__(self, controller: Controller, settings: QSettings) -> None:
        super().__init__(controller)
        self._controller, self._settings = controller, settings
        self.process = QProcess(self)
        self.process.setStandardOutputFile(QProcess.nullDevice())
        self.process.setStandardErrorFile(QProcess.nullDevice())
        self.process.finished.connect(self._remember)
        controller.changed.connect(self._start_when_idle)

    def stop(self) -> None:
        self.process.kill()
        self.process.waitForFinished(1000)

    def _start_when_idle(self) -> None:
        controller = self._controller
        if controller.picture is None or not controller.is_current:
            return
        controller.changed.disconnect(self._start_when_idle)
        if self._settings.value("compiled") != _installation():
            # -P keeps a file in the user's folder from standing in for a library.
            self.process.start(sys.executable, ["-P", "-m", "shepard_gui", "warm-up", "--background"])

    def _remember(self, code: int, status: QProcess.ExitStatus) -> None:
        if code == 0 and status == QProcess.ExitStatus.NormalExit:
            self._settings.setValue("compiled", _installation())


def _installation() -> str:
    """Compiled code is for one copy of Shepard, one compiler and one computer."""
    return " ".join([__version__, str(RESOURCES.parent), version("numba"), platform.node()])
