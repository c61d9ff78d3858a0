"""Every time step as a GIF."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...formats.atomic import Written
from ...formats.writers.animation import write_gif
from ...project.document import Project
from ..base import Job
from .picture import dated_images
from .turntable import TurntableExport

TIME_FPS = 5


class AnimationExport(TurntableExport):
    name, title = "animation", "Animation over time"
    summary, spans_time = "Every time step with its date, on one colour scale.", True

    def claim(self, path: Path, settings: Mapping[str, Any], has_times: bool) -> int:
        return super().claim(path, settings, not has_times)

    def obstacle(self, project: Project, is_flat: bool, has_times: bool) -> str:
        return "" if has_times else "The points have no times."

    def write(self, job: Job) -> Written:
        return write_gif(dated_images(job, opaque=True), job.target.path, TIME_FPS, job.task)
