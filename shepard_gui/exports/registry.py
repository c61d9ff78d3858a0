"""The kinds of export, and the one way to write any of them."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..formats.atomic import Written, require_writable, together
from ..model.task import Task
from ..model.volume import Volume
from ..workflow import PreparedField
from .base import Draw, ExportKind, Job, Target
from .kinds.animation import AnimationExport
from .kinds.contours import ContourExport
from .kinds.cuts import CutValuesExport, FigureExport
from .kinds.page import PageExport
from .kinds.picture import PictureExport
from .kinds.report import ReportExport
from .kinds.spline import SplineExport
from .kinds.surfaces import SurfaceExport
from .kinds.sweep import SweepExport
from .kinds.turntable import TurntableExport
from .kinds.values import ValuesExport
from .kinds.volume import VolumeExport

if TYPE_CHECKING:
    from ..style.colours import PointColours

#: By name, in the order in which the window lists them.
EXPORTS: dict[str, ExportKind] = {
    kind.name: kind
    for kind in (
        VolumeExport(),
        ContourExport(),
        SurfaceExport(),
        ValuesExport(),
        SplineExport(),
        PictureExport(),
        PageExport(),
        TurntableExport(),
        AnimationExport(),
        SweepExport(),
        FigureExport(),
        CutValuesExport(),
        ReportExport(),
    )
}


def kind_for(path: Path, settings: Mapping[str, Any], has_times: bool, flag: str | None) -> ExportKind:
    """The kind that a file's name and the settings call for most, or else the first.

    With a `flag` such as "output", it is one of those that this flag can name.
    """
    kinds = [kind for kind in EXPORTS.values() if flag is None or flag in kind.flags]
    return max(kinds, key=lambda kind: kind.claim(path, settings, has_times))


def export(
    model: PreparedField,
    volume: Volume | None,
    target: Target,
    task: Task,
    draw: Draw | None = None,
    point_colours: PointColours | None = None,
) -> Written:
    """Write a target from a fitted project, and return its files and notes. A failure replaces no file.

    The model's full `volume` is computed if it is needed and not given. Without `draw`, pictures are drawn
    off screen on this thread.
    """
    kind = EXPORTS[target.kind]
    kind.require_fitting(target, model.project)
    require_writable(target.path, target.protect)
    with together(), ExitStack() as renderers:

        @cache
        def renderer() -> Any:
            from ..scene.rendering.screenshot import OffscreenRenderer

            return renderers.enter_context(closing(OffscreenRenderer(target.size)))

        draw = draw or (lambda *shot: renderer().render(*shot))
        written = kind.write_all(Job(model, target, task, draw, volume, point_colours))
        task.check()
    return written
