"""A GIF in which one setting runs through its values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...formats.atomic import Written
from ...formats.writers.animation import write_gif
from ...model.arrays import Array
from ...model.notes import Note
from ...project.document import Project
from ...style.steady import steady_appearance
from ...workflow.sweeps import Sweep
from ..base import BY_FORMAT, Job, Target
from .turntable import TurntableExport

SWEEP_FPS = 5


class SweepExport(TurntableExport):
    name, title = "sweep", "Sweep of a setting"
    summary = "One setting runs through its values, which each frame states, on one colour scale."
    settings = (*TurntableExport.settings, "sweep")  # type: ignore[assignment]

    def claim(self, path: Path, settings: Mapping[str, Any], has_times: bool) -> int:
        return BY_FORMAT * bool("sweep" in settings and super().claim(path, settings, False))

    def require_fitting(self, target: Target, project: Project) -> None:
        super().require_fitting(target, project)
        Sweep.of(target.sweep).projects(project)

    def write(self, job: Job) -> Written:
        from ...scene.picture import picture_of

        sweep, captions = Sweep.of(job.target.sweep), []

        def images() -> Iterator[Array]:
            picture = None
            for model, caption, task in sweep.models(job.model, job.task):
                look = steady_appearance(model).opaque
                picture = picture_of(model, model.volume(task), picture, appearance=look, hold=True)
                captions.append(caption)
                yield job.draw(picture, model.project.camera, caption)

        written = write_gif(images(), job.target.path, SWEEP_FPS, job.task)
        text = "The frames run from {first} to {last}."
        return replace(
            written, notes=(*written.notes, Note("sweep", text, first=captions[0], last=captions[-1]))
        )
