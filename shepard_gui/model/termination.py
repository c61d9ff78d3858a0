"""The signals that ask the process to end."""

import signal
from typing import Any


def on_termination(handler: Any) -> None:
    """Install a handler for each signal that ends the process, unless it is ignored, as by nohup."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)
