"""Makes the pictures of the README and the manual from the shipped samples, in the real window.

python scripts/make_screenshots.py        (on a server, under xvfb-run -s "-screen 0 1920x1200x24")
"""

from __future__ import annotations

import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from shepard_gui.model.settings.appearance import Appearance, Camera, Isosurface
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.scene.picking import Hit
from shepard_gui.scene.scene import Overlay
from shepard_gui.ui.app import application
from shepard_gui.ui.documents import sample_project
from shepard_gui.ui.window import MainWindow

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"


def settle(window: MainWindow) -> None:
    quiet = 0
    while quiet < 10:
        application().processEvents()
        time.sleep(0.02)
        quiet = 0 if window.controller.busy or not window.viewport.scene.is_finished else quiet + 1


def show(window: MainWindow, theme: str, sample: str, dock: str | None = None, **parts: object) -> None:
    window.theme.choose(theme)
    window.docks.reset()
    window.documents.open(replace(sample_project(sample), **parts))
    if dock is not None:
        window.show_dock(dock)
    settle(window)


def save(window: MainWindow, name: str) -> None:
    settle(window)
    path = IMAGES / f"{name}.png"
    window.grab().save(str(path))
    Image.open(path).convert("RGB").save(path, optimize=True)
    print(path)


def main(scratch: Path) -> None:
    application()
    from PySide6.QtCore import QSettings

    IMAGES.mkdir(parents=True, exist_ok=True)
    window = MainWindow(QSettings(str(scratch / "settings.ini"), QSettings.Format.IniFormat))
    window.resize(1440, 800)
    window.show()

    show(window, "dark", "plume")
    save(window, "window")

    shells = (Isosurface(15, "#5aa9e6", 0.25), Isosurface(40, "#ffb000", 0.55), Isosurface(75, "#e8442e"))
    appearance = Appearance(isosurfaces=shells, show_volume=False, background="white", point_size=2.5)
    show(window, "light", "plume", appearance=appearance, camera=Camera(azimuth=20, elevation=28))
    save(window, "tour-isosurfaces")

    appearance = Appearance(
        colour_map="spectral", cutaway="box", opacity=((0, 1), (1, 1)), shading=False, show_points=False
    )
    appearance = (
        appearance.with_slice(0, position=-31).with_slice(1, position=38.5).with_slice(2, position=330)
    )
    show(window, "dark", "ocean", "Slice View", appearance=appearance)
    save(window, "tour-slices")

    show(
        window,
        "light",
        "franke",
        "Profile",
        appearance=Appearance(relief=0.4, point_size=6),
        grid=GridChoice(res=256),
    )
    for end in ((0.05, 0.1, 0), (0.95, 0.45, 0)):
        window.probe.picked.emit(Hit(np.array(end)))
    save(window, "tour-relief")

    appearance = Appearance(isosurfaces=(Isosurface(30, "#5ec9a0", 0.35),), show_volume=False)
    show(window, "light", "plume", "Quality", appearance=appearance)
    save(window, "quality")

    window.resize(1440, 900)
    show(window, "dark", "stations", grid=GridChoice(res=256))
    steps = window.controller.result.model.steps
    window.controller.change("time", moment=steps[38])
    settle(window)
    place = window.controller.result.model.points.xyz.mean(axis=0)
    window.probe.picked.emit(Hit(place))
    window.viewport.set_overlay("probe", Overlay(markers=np.array([place])))
    save(window, "tour-time")
    window.documents.may_discard = lambda: True
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
