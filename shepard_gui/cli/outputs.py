"""Makes the files that one command asks for, computing the volume at most once."""

from __future__ import annotations

import os
import sys
import tempfile
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .. import workflow
from ..exports import targets as exporting
from ..fields.time_series import binned
from ..formats.atomic import Written, require_writable
from ..formats.writers.meshes import MESH_SUFFIXES
from ..model.arrays import Array
from ..model.export_options import ExportOptions
from ..model.read_options import ReadOptions
from ..model.task import Task
from ..model.volume import Volume
from ..project.command_line import join, method_flags
from ..project.document import Project
from ..project.storage import save_project
from . import console
from .figures import Figures
from .flags import Given, changed
from .request import inputs, read

if TYPE_CHECKING:
    from ..scene.screenshot import OffscreenRenderer

GIF_SIZE = (800, 600)


class Outputs:
    def __init__(self, project: Project, given: Given) -> None:
        """Refuses what cannot work before any long step."""
        self.given, self.protect = given, inputs(project, given)
        self.output, self.screenshot = given.get("--output"), given.get("--screenshot")
        self.figures = Figures(given)
        self.kind = None if self.figures.table else self._kind(project)
        self.target = exporting.Target(
            Path(self.output or ""),
            self.kind or "volume",
            format=given.get("--format"),
            options=changed(ExportOptions(), given),
            resolution=given.get("--resample"),
            frames="--frames" in given,
            protect=tuple(self.protect),
        )
        paths = [
            given[flag]
            for flag in ("--output", "--figure", "--screenshot", "--save-project")
            if flag in given
        ]
        if len(set(map(os.path.realpath, paths))) < len(paths):
            raise click.UsageError("Two outputs have the same name.")
        for flag in given.keys() & {"--output", "--figure", "--screenshot", "--save-project"}:
            resaved = flag == "--save-project" and given.get("--project")
            require_writable(given[flag], [path for path in self.protect if path != resaved])
        if self.screenshot and not _is_gif(self.screenshot):
            from ..scene.screenshot import image_format

            image_format(self.screenshot)
        self.project, reading = read(project, given)
        self.points = reading.points
        self.project = self.figures.cut(self.project, self.points)

    def make(self) -> None:
        grid = workflow.grid_of(self.project, binned(self.points, self.project.time.step))
        if self.kind == "volume" and "--frames" not in self.given:
            exporting.require_room(grid, self.target)
        if self.kind or self.screenshot or self.figures.wanted:
            with console.working("Interpolating", self.given.get("--threads")) as task:
                model = workflow.prepare(self.project, self.points, task.part(0, 0.1))
                results = self.figures.write(model, task.silent(), self.protect)
                results += self._write_all(model, task.part(0.1, 1))
            gridded = self.screenshot or self.kind not in (None, "values")
            shape = " on {} × {} × {} nodes".format(*grid.resolution) if gridded else ""
            console.note(f"Used {join(method_flags(model.fit.method))}{shape}.", *model.notes)
            for written in results:
                console.note(f"Wrote {written.listed}.")
                console.result(*written.notes)
        if "--save-project" in self.given:
            save_project(self.project, self.given["--save-project"])
            console.note(f"Wrote {self.given['--save-project']}.")

    def _kind(self, project: Project) -> exporting.Kind | None:
        """What `--output` is to hold."""
        if "--at" in self.given:
            return "values"
        if self.output is None:
            return None
        suffix = "" if "--format" in self.given else Path(self.output).suffix.lower()
        if suffix in MESH_SUFFIXES and not project.appearance.isosurfaces:
            raise click.UsageError(f"A {suffix} file holds isosurfaces; give their levels with --iso.")
        if suffix in MESH_SUFFIXES:
            return "surfaces"
        return "animation" if suffix == ".gif" else "spline" if suffix == ".npz" else "volume"

    def _write_all(self, model: workflow.Model, task: Task) -> list[Written]:
        targets = [self.target] if self.kind and self.kind != "values" else []
        if self.screenshot:
            kind: exporting.Kind = "animation" if _is_gif(self.screenshot) else "picture"
            # First, since drawing is what may prove impossible, and then nothing has been replaced.
            targets.insert(0, replace(self.target, path=Path(self.screenshot), kind=kind))
        shared = len(targets) > 1 and not self.target.frames
        volume = model.volume(task) if shared else None
        results = [self._write(model, volume, target, task) for target in targets]
        return results + (self._write_values(model, task) if self.kind == "values" else [])

    def _write_values(self, model: workflow.Model, task: Task) -> list[Written]:
        typed = changed(ReadOptions(), self.given)
        with tempfile.TemporaryDirectory() as folder:
            path = self.output or Path(folder) / "values.csv"
            written = exporting.export_values_at(model, self.given["--at"], typed, path, task, self.protect)
            console.note(*written.notes)
            if self.output is None:
                sys.stdout.write(Path(path).read_text(encoding="utf-8"))
        return [Written(written.paths)] if self.output else []

    def _write(
        self, model: workflow.Model, volume: Volume | None, target: exporting.Target, task: Task
    ) -> Written:
        size = self.given.get("--size", GIF_SIZE if target.kind == "animation" else target.size)
        turns = target.kind == "animation" and self.points.times is None
        target = replace(target, size=size, kind="turntable" if turns else target.kind)
        with ExitStack() as renderers:

            @cache
            def renderer() -> OffscreenRenderer:
                from ..scene.screenshot import OffscreenRenderer

                return renderers.enter_context(closing(OffscreenRenderer(size)))

            def draw(*shot: Any) -> Array:
                return renderer().render(*shot)

            return exporting.export(model, volume, target, task, draw)


def _is_gif(path: str | Path) -> bool:
    return Path(path).suffix.lower() == ".gif"
