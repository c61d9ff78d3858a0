"""Starts the window."""

from __future__ import annotations

import gc
import os
import signal
import sys
import threading
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from ..project.document import Project
from .system import require_desktop

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

    from .window import MainWindow


def run(project: Project | None, project_path: Path | None = None, threads: int | None = None) -> int:
    """Show the window until it is closed. Raises `ShepardError` if there can be none."""
    require_desktop()
    app = application()
    from PySide6.QtCore import QSettings

    from .window import MainWindow

    window = MainWindow(
        QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Shepard", "Shepard"), threads
    )
    report_faults(window)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.show()
    window.documents.open(project or Project(), project_path)
    # The libraries' million objects would make each full collection a visible pause.
    gc.freeze()
    code = app.exec()
    if any(thread.name.startswith("shepard") for thread in threading.enumerate()):
        # The compiler or Qhull cannot be stopped, and may crash if Python is dismantled under them.
        for stream in (sys.stdout, sys.stderr):
            if stream is not None:
                stream.flush()
        os._exit(code)
    return code


def application() -> QApplication:
    os.environ["QT_API"] = "pyside6"
    from PySide6.QtWidgets import QApplication

    existing = QApplication.instance()
    app = existing if isinstance(existing, QApplication) else QApplication(["shepard-gui"])
    app.setApplicationName("Shepard")
    # The compiler is Python, and the window must get its turns while that runs.
    sys.setswitchinterval(0.001)
    return app


def report_faults(window: MainWindow) -> None:
    """Show an exception that nothing caught in a dialog, and let the window live on."""

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        from PySide6.QtCore import QTimer

        # Later, since the exception may come from within a paint.
        QTimer.singleShot(0, window, lambda: window.show_error(error))

    sys.excepthook = hook
