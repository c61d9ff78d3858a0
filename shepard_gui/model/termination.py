"""The signals that ask the process to end."""

import signal
from typing import Any


def on_termination(handler: Any) -> None:
    """Handle all that this system has, except those that are ignored on purpose, as under nohup."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)
