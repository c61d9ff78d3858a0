"""Under EGL, as on Wayland, the window goes on drawing while a picture is exported."""

import os
import subprocess
import sys

import pytest

PROGRAM = """
import os
from PySide6.QtGui import QOpenGLContext
from PySide6.QtWidgets import QApplication
from shepard_gui.ui.offscreen_drawing import draws_through_egl
from shepard_gui.scene.rendering.screenshot import OffscreenRenderer
from shepard_gui.ui.widgets.viewport import Viewport

app, viewport = QApplication([]), Viewport()
viewport.show()
viewport.grabFramebuffer()
if viewport.isValid():
    renderer = OffscreenRenderer((32, 32), draws_through_egl(viewport))
    renderer._window.Render()
    viewport.makeCurrent()
    print("draws" if QOpenGLContext.currentContext() else "frozen", flush=True)
os._exit(0)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Only there must EGL and GLX be kept apart.")
def test_the_window_can_draw_beside_the_off_screen_one():
    environment = os.environ | {"QT_XCB_GL_INTEGRATION": "xcb_egl"}
    done = subprocess.run([sys.executable, "-c", PROGRAM], env=environment, capture_output=True, text=True)
    if not (done.stdout or done.returncode):
        pytest.skip("This display has no EGL.")
    assert done.stdout.strip() == "draws", done.stderr
