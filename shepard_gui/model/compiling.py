"""Lets the window and the command line say why a first run is slow, without importing the compiler."""

from collections.abc import Callable

#: False once compiled code is known to stay in memory only.
is_stored = True
#: Called on the compiling thread, once for each function.
listeners: list[Callable[[], None]] = []


def message() -> str:
    """What to tell someone who waits for the compiler."""
    if is_stored:
        return "Compiling for this computer; later runs skip this step."
    return "Compiling, which cannot be stored for later runs; set NUMBA_CACHE_DIR to a writable folder."


def announce() -> None:
    """Tell every listener that a kernel is being compiled."""
    for listener in tuple(listeners):
        listener()
