"""How long pictures take, in processor seconds, so that a busy machine does not decide the ratios.

python benchmarks/pictures.py [frames] [sharpening] [4k]

The targets are for the software renderer: a lit frame in a third of one with VTK's shading, a sharp picture
within a second of letting go, and a 4K screenshot of 128³ in half of T, the time of vtkShepardMethod.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

import numpy as np
from shepard import row, verdict, vtk_filter

from shepard_gui import workflow
from shepard_gui.model.settings.appearance import Appearance, Camera
from shepard_gui.model.task import Task
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from shepard_gui.scene.picture import Picture, picture_of
from shepard_gui.scene.rendering.screenshot import OffscreenRenderer
from shepard_gui.ui.widgets.viewport import FRAME_SECONDS, SETTLE_MILLISECONDS, STEP_SECONDS

#: The view in a window of the default size.
VIEW = (950, 860)
TURNS = (40, 50, 60)


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def plume(**appearance: object) -> Callable[[], Picture]:
    """Makes the picture of the sample at 128³, whose volume is computed beforehand."""
    source, task = Source("sample:plume"), Task()
    project = Project(source=source, grid=GridChoice(res=128), appearance=Appearance(**appearance))
    field = workflow.prepare(project, workflow.load(source, task).points, task)
    volume = field.volume(task)
    return lambda: picture_of(field, volume)


def frames() -> None:
    first, times = plume(render="plain")(), {}
    for render in ("plain", "lit", "maximum", "shells"):
        picture = first.restyled(replace(first.asked, render=render))
        with closing(OffscreenRenderer((800, 500))) as renderer:
            renderer.render(picture, None)
            times[render] = min(seconds(renderer.render, picture, Camera(azimuth=turn)) for turn in TURNS)
        share = times[render] / times["plain"]
        target = verdict("a third", share <= 1 / 3) * (render == "lit")
        row(f"a {render} frame, 800 × 500", f"{times[render]:.2f}", f"{share:.2f} of plain", target)
    lit = first.restyled(replace(first.asked, render="lit"))
    row("moving the light", f"{seconds(lit.restyled, replace(lit.asked, light=(60, 30))):.2f}", "", "")


def sharpening() -> None:
    """The window's steps from a coarse frame to the sharp one, as if all ran on one core."""
    picture, times = plume()(), []
    with closing(OffscreenRenderer(VIEW)) as renderer:
        renderer.render(picture, None)
        scene = renderer.scene
        for turn in TURNS:
            scene.camera = Camera(azimuth=turn)
            scene.update(FRAME_SECONDS)
            scene.renderer.GetRenderWindow().Render()
            times.append(SETTLE_MILLISECONDS / 1000)
            while not scene.is_finished:
                times[-1] += seconds(scene.refine, STEP_SECONDS)
    wait = float(np.median(times))
    row("sharp after letting go, {} × {}".format(*VIEW), f"{wait:.2f}", "", verdict("1 s", wait <= 1))


def four_k() -> None:
    make = plume()

    def screenshot() -> None:
        with closing(OffscreenRenderer((3840, 2160))) as renderer:
            renderer.render(make(), None)

    ours, peer = (
        seconds(screenshot),
        seconds(vtk_filter, "vtkShepardMethod", "Sequential", 100_000, 256, 0.05),
    )
    row("a 4K screenshot of 128³", f"{ours:.1f}", f"{ours / peer:.2f} T", verdict("T / 2", ours <= peer / 2))


if __name__ == "__main__":
    row("Job", "Processor seconds", "Ratio", "Target")
    row(*["---"] * 4)
    for name, job in {"frames": frames, "sharpening": sharpening, "4k": four_k}.items():
        if name in sys.argv[1:] or len(sys.argv) == 1:
            job()
