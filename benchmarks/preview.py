"""How soon the window has a coarse picture after a change, and how long its thread is ever held.

python benchmarks/preview.py [slider] [work] [drawing]        (needs a display; on a server, under xvfb-run)
"""

from __future__ import annotations

import gc
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from shepard_gui.exports.base import Target
from shepard_gui.methods.base import Method
from shepard_gui.methods.kriging import Kriging
from shepard_gui.methods.rbf import RadialBasis
from shepard_gui.methods.shepard import BasicShepard, ModifiedShepard
from shepard_gui.model.settings.appearance import Camera
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.ui.app import application

if TYPE_CHECKING:
    from shepard_gui.ui.window import MainWindow

TARGET_MILLISECONDS = 100
_KRIGING = [Kriging(variogram_range=reach) for reach in np.geomspace(0.1, 1, 9)]
_RBF = [RadialBasis(smoothing=smoothing) for smoothing in np.geomspace(1e-4, 1, 9)]
#: By their names, the number of points and the settings that a slider passes.
DRAGS: dict[str, tuple[int, list[Method]]] = {
    "modified, R 0.02 to 0.1": (100_000, [ModifiedShepard(r) for r in np.geomspace(0.02, 0.1, 9)]),
    "modified, R 0.1 to 1": (100_000, [ModifiedShepard(r) for r in np.geomspace(0.11, 1, 9)]),
    "basic, p 1 to 8": (100_000, [BasicShepard(power) for power in np.geomspace(1, 8, 9)]),
    "kriging's range, few": (1_500, _KRIGING),
    "RBF's smoothing, few": (1_500, _RBF),
    "kriging's range, many": (24_000, _KRIGING),
    "RBF's smoothing, many": (24_000, _RBF),
}


class Timing(NamedTuple):
    """In milliseconds."""

    waited: float
    #: Between two turns of the event loop.
    longest_pause: float
    #: The processor time of the window's thread.
    own: float


def timed(start: Callable[[], object], until: Callable[[], bool]) -> Timing:
    app, own = application(), time.thread_time()
    first = last = time.perf_counter()
    longest = 0.0
    start()
    while True:
        app.processEvents()
        now = time.perf_counter()
        longest, last = max(longest, now - last), now
        if until():
            return Timing(1000 * (now - first), 1000 * longest, 1000 * (time.thread_time() - own))
        time.sleep(0.001)


def at_rest(window: MainWindow, start: Callable[[], object] = lambda: None) -> Timing:
    controller, scene = window.controller, window.viewport.scene

    def is_drawn() -> bool:
        return scene.picture is controller.picture and scene.camera == controller.camera and scene.is_finished

    return timed(start, lambda: not controller.busy and (not window.viewport.updatesEnabled() or is_drawn()))


def cloud(folder: Path, count: int) -> Project:
    if not (path := folder / f"{count}.csv").exists():
        xyz = np.random.default_rng(0).random((count, 3))
        rows = np.column_stack([xyz, np.sin(9 * xyz).sum(axis=1)])
        np.savetxt(path, rows, "%.6f", ",", header="x,y,z,value", comments="")
    return Project(source=Source(str(path)))


def drag(window: MainWindow, methods: list[Method]) -> list[tuple[float, float, float]]:
    """For each setting, the time to its coarse volume, to its picture, and that of the window's thread."""
    controller, delays = window.controller, []

    def is_computed() -> bool:
        return controller.result.answers(controller.project)

    def is_shown() -> bool:
        return window.viewport.scene.picture.volume is controller.result.volume

    controller.set_dragging(True)
    for method in methods:
        volume = timed(partial(controller.edit, replace(controller.project, method=method)), is_computed)
        picture = timed(lambda: None, is_shown)
        delays.append((volume.waited, volume.waited + picture.waited, volume.own + picture.own))
    at_rest(window, partial(controller.set_dragging, False))
    return delays


def slider(window: MainWindow, folder: Path) -> list[float]:
    print("From a slider, without drawing: median (worst) to the volume, to the picture; the window's share")
    worst = []
    for name, (count, methods) in DRAGS.items():
        at_rest(window, partial(window.documents.open, replace(cloud(folder, count), method=methods[-1])))
        drag(window, methods[-2:])  # It compiles what a draft needs.
        volume, picture, own = zip(*drag(window, methods), strict=True)
        figures = "".join(f"{statistics.median(each):6.0f} ({max(each):4.0f})" for each in (volume, picture))
        print(f"  {name:28}{count:8,} points{figures}{statistics.median(own):6.0f} ms")
        worst.append(max(picture))
    return worst


def work(window: MainWindow, folder: Path) -> list[float]:
    print("Longest pause of the window's thread, without drawing")
    controller, actions = window.controller, window.commands.actions
    first, million = cloud(folder, 100_000), replace(cloud(folder, 10**6), grid=GridChoice(res=256))
    steps = {
        "100,000 rows to 128³": partial(window.documents.open, first),
        "a million rows to 256³": partial(window.documents.open, million),
        "showing those points": actions["Points"].trigger,
        "an isosurface and its volume": actions["Isosurfaces"].trigger,
        "the cut-away box": partial(controller.change, "appearance", cutaway="box"),
        "export for VPT": lambda: window.exports.write(
            Target(folder / "out.raw", format="vpt"), controller.project
        ),
    }
    pauses = {name: at_rest(window, step).longest_pause for name, step in steps.items()}
    for name, pause in pauses.items():
        print(f"  {name:40}{pause:6.0f} ms")
    return list(pauses.values())


def drawing(window: MainWindow, folder: Path) -> list[float]:
    print("Drawing 1,500 points and their volume: longest pause, time to the finished frame, rays cast")
    controller, scene = window.controller, window.viewport.scene
    at_rest(window, partial(window.documents.open, cloud(folder, 1_500)))
    # The first frames also compile their shaders.
    at_rest(window, partial(window.viewport.setUpdatesEnabled, True))
    steps = {
        "turning the view": partial(controller.set_camera, Camera(azimuth=50)),
        "hiding the axes": partial(controller.change, "appearance", show_axes=False),
        "hiding the points": partial(controller.change, "appearance", show_points=False),
        "showing them again": partial(controller.change, "appearance", show_points=True),
        "a probe": partial(window.viewport.clicked.emit, np.array([400.0, 300.0])),
        "the same at 400³": partial(controller.change, "grid", res=400),
        "turning that": partial(controller.set_camera, Camera(azimuth=20)),
        "back to 128³": controller.undo,
        "a screenshot of 3840 × 2160": lambda: window.exports.write(
            Target(folder / "out.png", "picture", size=(3840, 2160)), controller.project
        ),
    }
    pauses = []
    for name, step in steps.items():
        before, timing = scene.rays_cast, at_rest(window, step)
        print(
            f"  {name:40}{timing.longest_pause:6.0f} ms{timing.waited:7.0f} ms{scene.rays_cast - before:9,}"
        )
        pauses.append(timing.longest_pause)
    window.viewport.setUpdatesEnabled(False)
    return pauses


def main(folder: Path, asked: list[str]) -> int:
    app = application()
    from PySide6.QtCore import QSettings

    from shepard_gui.ui.window import MainWindow

    window = MainWindow(QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat))
    window.documents.may_discard = lambda: True
    window.resize(1366, 768)
    window.show()
    app.processEvents()
    # The time of drawing depends on the graphics card, so it has figures of its own.
    window.viewport.setUpdatesEnabled(False)
    gc.freeze()
    parts = [part for part in (slider, work, drawing) if not asked or part.__name__ in asked]
    worst = max(figure for part in parts for figure in part(window, folder))
    window.close()
    print(f"The worst is {worst:.0f} ms, and the target {TARGET_MILLISECONDS} ms.")
    return int(worst > TARGET_MILLISECONDS)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch), sys.argv[1:]))
