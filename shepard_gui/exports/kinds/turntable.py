"""One turn about the box as a GIF."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ...formats.atomic import Written
from ...formats.writers.animation import write_gif
from ...model.arrays import Array
from ...style.steady import steady_appearance
from ..base import ExportKind, Job
from .picture import VIEW_SETTINGS

TURNTABLE_FPS = 20


class TurntableExport(ExportKind):
    name, title = "turntable", "Turntable animation"
    summary = "One turn about the box. A map is raised to a relief."
    formats, flags, size = {".gif": "Animated GIF"}, ("output", "screenshot"), (800, 600)
    settings, also_heeds = ("size", "background"), VIEW_SETTINGS

    def claim(self, path: Path, settings: Mapping[str, Any], has_times: bool) -> int:
        return 0 if has_times else super().claim(path, settings, has_times)

    def write(self, job: Job) -> Written:
        from ...scene.picture import picture_of
        from ...scene.rendering import screenshot

        model, target, (volume, task) = job.model, job.target, job.full_volume(0.5)
        picture = picture_of(model, volume, appearance=screenshot.for_turntable(steady_appearance(model)))
        cameras = screenshot.turntable(
            picture, model.project.camera, target.size, screenshot.TURNTABLE_FRAMES
        )

        def images() -> Iterator[Array]:
            for index, camera in enumerate(cameras):
                task.report(index / len(cameras))
                yield job.draw(picture, camera, "")

        return write_gif(images(), target.path, TURNTABLE_FPS, task)
