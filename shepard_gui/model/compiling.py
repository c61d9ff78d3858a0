"""Lets the window and the command line say why a first run is slow, without importing the compiler."""

from collections.abc import Callable

MESSAGE = "Compiling for this computer; later runs skip this step."
#: Called on the compiling thread, once for each function.
listeners: list[Callable[[], None]] = []


def announce() -> None:
    for listener in tuple(listeners):
        listener()
