"""Where messages go if the program has no standard streams, as under pythonw: to a log and a dialog."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from ..model.errors import ShepardError
from ..version import __version__
from .system import require_desktop

LONGEST_LOG = 2**20


def log_path() -> Path:
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Logs" / "Shepard" / "shepard.log"
    stated = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_STATE_HOME")
    return Path(stated or Path.home() / ".local" / "state", "Shepard", "shepard.log")


def open_log() -> Path | None:
    """Send missing standard streams to the log file, and return its path; None if that fails."""
    try:
        (path := log_path()).parent.mkdir(parents=True, exist_ok=True)
        mode = "w" if path.exists() and path.stat().st_size > LONGEST_LOG else "a"
        log = path.open(mode, buffering=1, encoding="utf-8", errors="backslashreplace")
        print(f"Shepard {__version__} started at {datetime.now():%Y-%m-%d %H:%M:%S}", file=log)
    except (OSError, RuntimeError):
        return None
    sys.stdout, sys.stderr = sys.stdout or log, log
    return path


def tell_failure(message: str, log: Path | None) -> None:
    """Show why Shepard cannot start in a message box, if any window can open."""
    # The failure may be just that no window can open.
    with suppress(ShepardError, ImportError):
        require_desktop()
        from PySide6.QtCore import Qt
        from PySide6.QtWidgets import QMessageBox

        from .app import application

        application()
        box = QMessageBox(QMessageBox.Icon.Critical, "Shepard cannot start", "")
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(message + (f"\n\nThe log is {log}." if log else ""))
        box.exec()
