"""How soon the window has a coarse volume after a change, and how long its thread is ever held.

python benchmarks/preview.py        (needs a display; on a server, under xvfb-run)
"""

from __future__ import annotations

import gc
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from shepard_gui.exports.targets import Target
from shepard_gui.methods.shepard import BasicShepard, ModifiedShepard
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.ui.app import application

POINTS = 100_000
TARGET_MILLISECONDS = 100
DRAGS = {
    "modified, R 0.02 to 0.1": [ModifiedShepard(radius) for radius in np.geomspace(0.02, 0.1, 9)],
    "modified, R 0.1 to 1": [ModifiedShepard(radius) for radius in np.geomspace(0.11, 1, 9)],
    "basic, p 1 to 8": [BasicShepard(power) for power in np.geomspace(1, 8, 9)],
}


def write_points(path: Path, count: int) -> Source:
    xyz = np.random.default_rng(0).random((count, 3))
    rows = np.column_stack([xyz, np.sin(9 * xyz).sum(axis=1)])
    np.savetxt(path, rows, "%.6f", ",", header="x,y,z,value", comments="")
    return Source(str(path))


def main(folder: Path) -> int:
    app = application()
    from PySide6.QtCore import QSettings

    from shepard_gui.ui.window import MainWindow

    window = MainWindow(QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat))
    controller = window.controller
    window.documents.may_discard = lambda: True
    window.resize(1366, 768)
    window.show()
    app.processEvents()
    # Drawing is the graphics card's business, and is left out of both figures.
    window.viewport.setUpdatesEnabled(False)
    gc.freeze()

    def run(
        start: Callable[[], object], until: Callable[[], bool] = lambda: not controller.busy
    ) -> tuple[float, float]:
        """Milliseconds until the condition holds, and the longest between two turns of the event loop."""
        first = last = time.perf_counter()
        longest = 0.0
        start()
        while True:
            app.processEvents()
            now = time.perf_counter()
            longest, last = max(longest, now - last), now
            if until():
                return 1000 * (now - first), 1000 * longest
            time.sleep(0.001)

    project = Project(source=write_points(folder / "points.csv", POINTS))
    million = Project(source=write_points(folder / "million.csv", 10 * POINTS), grid=GridChoice(res=256))
    pauses = {"first file: reading, compiling, interpolating": run(lambda: window.documents.open(project))[1]}
    print(f"Change to coarse volume, {POINTS:,} points (target {TARGET_MILLISECONDS} ms): median, worst")
    worst = 0.0
    for name, methods in DRAGS.items():
        run(lambda methods=methods: controller.edit(replace(project, method=methods[-1])))
        controller.set_dragging(True)
        delays = []
        for method in methods:
            changed = replace(project, method=method)
            delays.append(
                run(lambda p=changed: controller.edit(p), lambda p=changed: controller.result.answers(p))[0]
            )
            run(lambda: None, lambda: controller.picture.volume is controller.result.volume)
        run(lambda: controller.set_dragging(False))
        print(f"  {name:48}{statistics.median(delays):6.0f} ms{max(delays):6.0f} ms")
        worst = max(worst, *delays)

    steps = {
        "a million rows to 256³": lambda: window.documents.open(million),
        "showing those points": window.commands.actions["Points"].trigger,
        "an isosurface and its volume": window.commands.actions["Isosurfaces"].trigger,
        "the cut-away box": lambda: controller.change("appearance", cutaway="box"),
        "export for VPT": lambda: window.exports.write(
            Target(folder / "out.raw", format="vpt"), controller.project
        ),
    }
    pauses |= {name: run(step)[1] for name, step in steps.items()}
    print(f"Longest pause of the window's thread (target {TARGET_MILLISECONDS} ms)")
    for name, pause in pauses.items():
        print(f"  {name:48}{pause:6.0f} ms")
    window.close()
    return int(max(worst, *pauses.values()) > TARGET_MILLISECONDS)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
