"""Starts the window."""

from __future__ import annotations

import gc
import os
import signal
import socket
import sys
import threading
import traceback
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from ..formats.atomic import discard_unfinished
from ..model.termination import on_termination
from ..project.document import Project
from .system import require_desktop

if TYPE_CHECKING:
    from PySide6.QtCore import QObject
    from PySide6.QtWidgets import QApplication

    from .window import MainWindow


def run(project: Project | None, project_path: Path | None = None, threads: int | None = None) -> int:
    """Show the window until it is closed. Raises `ShepardError` if there can be none."""
    require_desktop()
    # The libraries' million objects would slow the start, and make each later full collection a pause.
    gc.disable()
    app = application()
    from .window import MainWindow, user_settings

    window = MainWindow(user_settings(), threads)
    report_faults(window)
    end_cleanly_on_signals(window)
    window.warm_up_later()
    window.show()
    gc.freeze()
    gc.enable()
    window.documents.open(project or Project(), project_path)
    code = app.exec()
    if any(thread.name.startswith("shepard") for thread in threading.enumerate()):
        # The compiler or Qhull cannot be stopped, and may crash if Python is dismantled under them.
        discard_unfinished()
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


def end_cleanly_on_signals(parent: QObject) -> None:
    """End as the system would, but leave no unfinished file. Within Qt's loop an exception ends nothing."""
    from PySide6.QtCore import QSocketNotifier

    def end(number: int, _: object) -> None:
        discard_unfinished()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    # Python handles a signal only while it runs, so one must wake it from Qt's loop.
    ends = socket.socketpair()
    ends[0].setblocking(False)
    signal.set_wakeup_fd(ends[0].fileno())
    QSocketNotifier(ends[1].fileno(), QSocketNotifier.Type.Read, parent).activated.connect(
        lambda *_: ends[1].recv(1)
    )
    on_termination(end)


def report_faults(window: MainWindow) -> None:
    """Show an exception that nothing caught in a dialog, and let the window live on."""

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        from PySide6.QtCore import QTimer

        if sys.stderr is not None:
            traceback.print_exception(error)
        # Later, since the exception may come from within a paint.
        QTimer.singleShot(0, window, lambda: window.show_error(error))

    sys.excepthook = hook
