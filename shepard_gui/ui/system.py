"""Says plainly why no window can open, where Qt would abort with a misleading message."""

from __future__ import annotations

import ctypes
import os
import sys

from ..model.errors import ShepardError

#: Libraries that Qt needs and does not bring, with their Debian packages.
LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
}
_WITHOUT = "The shepard command computes volumes and screenshots without one."


def require_desktop() -> None:
    if sys.platform != "linux":
        return
    platform = os.environ.get("QT_QPA_PLATFORM") or (
        "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    )
    on_x11 = platform == "xcb"
    if on_x11 and not os.environ.get("DISPLAY"):
        raise ShepardError(f"There is no display to open a window on. {_WITHOUT}")
    needed = LIBRARIES | (X11_LIBRARIES if on_x11 else {})
    if missing := [package for name, package in needed.items() if not _loads(name)]:
        raise ShepardError(
            f"The window lacks system libraries. On Debian or Ubuntu: sudo apt install {' '.join(missing)}"
        )
    if on_x11 and not _x11_answers():
        raise ShepardError(f"The display {os.environ['DISPLAY']} does not answer. {_WITHOUT}")


def _loads(name: str) -> bool:
    try:
        ctypes.CDLL(name)
    except OSError:
        return False
    return True


def _x11_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # Left open: an X server may reset when its last client leaves, just as Qt connects.
    return not xcb.xcb_connection_has_error(connection)
