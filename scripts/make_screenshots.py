"""Makes the manual's pictures of the real window: python scripts/make_screenshots.py

On a server, run it under xvfb-run -s "-screen 0 1920x1200x24".
"""

from __future__ import annotations

import contextlib
import io
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from make_gallery import DOCS, save_small
from PIL import Image
from PySide6.QtCore import QBuffer, QSettings, QTimer
from PySide6.QtWidgets import QDialog, QMessageBox, QWidget

from shepard_gui.methods.shepard import ModifiedShepard
from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.scene.picking import Hit
from shepard_gui.scene.scene import Overlay
from shepard_gui.ui.app import application
from shepard_gui.ui.documents import sample_project
from shepard_gui.ui.window import MainWindow


def settle(window: MainWindow) -> None:
    quiet = 0
    while quiet < 15:
        application().processEvents()
        time.sleep(0.02)
        is_busy = window.controller.busy or window.exports.job.busy or not window.viewport.scene.is_finished
        quiet = 0 if is_busy else quiet + 1


def show(window: MainWindow, sample: str, dock: str | None = None, **parts: object) -> None:
    window.docks.reset()
    window.documents.open(replace(sample_project(sample), **parts))
    if dock is not None:
        window.show_dock(dock)
    settle(window)


def save(window: MainWindow, name: str, part: QWidget | None = None) -> None:
    settle(window)
    (part or window).grab().save(buffer := QBuffer(), "PNG")
    save_small(Image.open(io.BytesIO(buffer.data().data())), DOCS / "images" / f"{name}.webp", 1366)
    print(name, flush=True)


def answer_next(answer: Callable[[QDialog], object]) -> None:
    """For the dialog that is about to open, and to block its caller."""

    def look() -> None:
        if isinstance(dialog := application().activeModalWidget(), QDialog):
            answer(dialog)
        else:
            QTimer.singleShot(100, look)

    QTimer.singleShot(100, look)


def tutorial(window: MainWindow) -> None:
    show(window, "plume")
    save(window, "window")

    method = ModifiedShepard(radius=50)
    show(window, "plume", method=method)
    window.probe.pin(Hit(np.array([512160.0, 5104200.0, 260.0])))
    save(window, "tutorial-radius")

    show(window, "plume", "Quality", method=method)
    save(window, "tutorial-quality")

    show(window, "plume", method=method, grid=GridChoice(res_x=128, res_y=128, res_z=64))
    save(window, "tutorial-grid", window.panels["Grid"].parentWidget())

    def export(dialog: QDialog) -> None:
        save(window, "tutorial-export", dialog)
        answer_next(lambda file_dialog: file_dialog.accept())
        dialog.accept()

    answer_next(export)
    window.exports.ask("vpt")
    settle(window)
    (told,) = (box for box in window.findChildren(QMessageBox) if box.isVisible())
    save(window, "tutorial-done", told)
    told.close()


def explanations(window: MainWindow) -> None:
    look = Appearance(
        colour_map="thermal", cutaway="box", opacity=((0, 1), (1, 1)), shading=False, show_points=False
    )
    look = look.with_slice(0, position=-31).with_slice(1, position=38.5).with_slice(2, position=330)
    show(window, "ocean", "Slice View", appearance=look)
    save(window, "slices")

    answer_next(lambda dialog: (save(window, "columns", dialog), dialog.reject()))
    window.documents.revise()
    settle(window)

    show(window, "drill-holes", appearance=Appearance(show_volume=False, show_points=True))
    save(window, "drill-holes", window.viewport)

    show(window, "stations", grid=GridChoice(res=256))
    window.controller.change("time", moment=window.controller.result.model.steps[38])
    settle(window)
    place = window.controller.result.model.points.xyz.mean(axis=0)
    window.probe.picked.emit(Hit(place))
    window.viewport.set_overlay("probe", Overlay(markers=np.array([place])))
    save(window, "time")


def main() -> None:
    application()
    window = MainWindow(QSettings("settings.ini", QSettings.Format.IniFormat))
    window.documents.may_discard = lambda: True
    window.theme.choose("dark")
    window.resize(1366, 768)
    window.show()
    tutorial(window)
    explanations(window)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        main()
