"""`shepard warm-up`: compile now, so that no method's first use waits."""

from __future__ import annotations

import os
import threading

from ..model import compiling
from . import console
from .flags import Command, Given, option


def _warm_up(given: Given) -> None:
    """Compile every method for this computer. It takes a few minutes once, and seconds after that."""
    if "--background" in given:
        _yield_to_the_caller()
    from ..workflow.warm_up import warm_up

    with console.working("Compiling", 1) as task:
        warm_up(task)
    console.note(
        "Every method is ready." if compiling.is_stored else "Later runs will have to compile again."
    )


def _yield_to_the_caller() -> None:
    import psutil

    psutil.Process().nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))

    def leave_with_caller() -> None:
        while os.read(0, 1024):
            pass
        os._exit(console.FAILURE)

    threading.Thread(target=leave_with_caller, daemon=True).start()


_BACKGROUND = option(
    "--background", "Run at the lowest priority, and stop when standard input closes.", is_flag=True
)
warm_up = Command(_warm_up, {"Options": [_BACKGROUND]})
