"""Makes the files that one command asks for, computing the volume at most once."""

from __future__ import annotations

import os
import tempfile
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .. import workflow
from ..exports.shapes import require_spline
from ..exports.targets import Kind, Target, kind_for, require_fitting_suffix, require_possible
from ..exports.volumes import grid_for
from ..exports.writing import export
from ..fields.time_series import binned, time_steps
from ..formats.atomic import Written, require_writable, together
from ..model.arrays import Array
from ..model.errors import DataError
from ..model.grid import Grid
from ..model.notes import Note, Setting
from ..model.settings.export_options import ExportOptions
from ..model.settings.read_options import ReadOptions
from ..model.task import Task
from ..model.volume import Volume
from ..project.document import Project
from ..project.storage import save_project
from ..workflow.surroundings import plans_of
from . import console
from .figures import Figures
from .flags import Given, changed
from .request import inputs, read
from .used import flags_used, used_lines

if TYPE_CHECKING:
    from ..scene.rendering.screenshot import OffscreenRenderer

GIF_SIZE = (800, 600)


class Outputs:
    def __init__(self, project: Project, given: Given) -> None:
        """Refuses what cannot work before any long step."""
        self.given, self.protect = given, inputs(project, given)
        self.output, self.screenshot = given.get("--output"), given.get("--screenshot")
        self.figures = Figures(given)
        self.kind = None if self.figures.table else self._kind(project)
        self.target = Target(
            Path(self.output or ""),
            self.kind or "volume",
            format=given.get("--format"),
            options=changed(ExportOptions(), given),
            resolution=given.get("--resample"),
            frames="--frames" in given,
            table=given.get("--at"),
            table_options=changed(ReadOptions(), given),
            protect=tuple(self.protect),
        )
        if self.kind:
            require_fitting_suffix(self.target)
        if "--cell-size" in given and (
            counts := sorted(given.keys() & {"--res-x", "--res-y", "--res-longest"})
        ):
            raise click.UsageError(f"--cell-size and {counts[0]} both say how fine the grid is; give one.")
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
            from ..scene.rendering.screenshot import image_format

            image_format(self.screenshot)
        self.project, reading = read(project, given, "compute")
        self.points = reading.points
        self.project = self.figures.cut(self.project, self.points)

    def make(self) -> None:
        """A failure replaces none of the files."""
        grid, saved = self._checked_grid(), self.given.get("--save-project")
        results: list[Written] = []
        with tempfile.TemporaryDirectory() as folder:
            piped = Path(folder, "values.csv") if self.kind == "values" and self.output is None else None
            self.target = replace(self.target, path=piped or self.target.path)
            with together():
                if self.kind or self.screenshot or self.figures.wanted:
                    results = self._compute(grid)
                if saved:
                    save_project(self.project, saved)
            for written in results:
                self._report(written, written.paths[:1] == (piped,))
        if saved:
            console.note(f"Wrote {saved}.")

    def _checked_grid(self) -> Grid:
        """Refuses what these points rule out, before they are fitted."""
        project = self.project
        grid = workflow.grid_of(project, binned(self.points, project.time.step))
        if self.target.frames and self.points.times is None:
            text = "The points have no times, so there are no frames; {fix} names their column."
            raise DataError(Note("no-times", text, fix=Setting("time")))
        if self.target.frames:
            points = binned(self.points, project.time.step)
            grid = workflow.grid_of(project.at(float(time_steps(points)[0])), points)
        if self.kind == "spline":
            require_spline(project.method.spans_time)
        if self.kind and self.output:
            grid = grid_for(self.target, project.grid, grid)
            require_possible(grid, self.target)
        return grid

    def _compute(self, grid: Grid) -> list[Written]:
        with console.working("Interpolating", self.given.get("--threads")) as task:
            model = workflow.prepare(self.project, self.points, task.part(0, 0.1))
            if self.screenshot or self.figures.wanted:
                # A picture would only note an overlay that it cannot read.
                plans_of(model)
            results = self.figures.write(model, task.silent(), self.protect)
            results += self._write_all(model, task.part(0.1, 1))
            plays = self.target.frames or self.kind == "animation" or _is_gif(self.screenshot or "")
            flags = flags_used(model, task.silent(), plays or self.kind == "values")
        gridded = self.screenshot or self.kind not in (None, "values")
        console.note(*used_lines(model, flags, grid if gridded else None), *model.notes)
        return results

    def _report(self, written: Written, piped: bool) -> None:
        """A writer's notes are results, except a picture's, and where standard output may carry the file."""
        is_aside = self.kind == "values" or (self.output and console.is_standard_output(self.output))
        is_aside = is_aside or written.paths[0] == Path(self.screenshot or "")
        asides = [note for note in written.notes if is_aside or getattr(note, "code", "") == "digits-lost"]
        console.note(*asides)
        if piped:
            return console.result_file(written.paths[0])
        console.note(f"Wrote {written.listed}.")
        console.result(*(note for note in written.notes if note not in asides))

    def _kind(self, project: Project) -> Kind | None:
        """What `--output` is to hold."""
        if "--at" in self.given:
            return "values"
        if self.output is None:
            return None
        kind = "volume" if "--format" in self.given else kind_for(self.output)
        if kind == "surfaces" and not project.appearance.isosurfaces:
            suffix = Path(self.output).suffix.lower()
            raise click.UsageError(f"A {suffix} file holds isosurfaces; give their levels with --iso.")
        return kind

    def _write_all(self, model: workflow.Model, task: Task) -> list[Written]:
        targets = [self.target] if self.kind else []
        if self.screenshot:
            kind: Kind = "animation" if _is_gif(self.screenshot) else "picture"
            # First, since drawing is what may prove impossible.
            targets.insert(0, replace(self.target, path=Path(self.screenshot), kind=kind))
        shared = len(targets) > 1 and not self.target.frames and self.kind != "values"
        volume = model.volume(task) if shared else None
        return [self._write(model, volume, target, task) for target in targets]

    def _write(self, model: workflow.Model, volume: Volume | None, target: Target, task: Task) -> Written:
        size = self.given.get("--size", GIF_SIZE if target.kind == "animation" else target.size)
        turns = target.kind == "animation" and self.points.times is None
        target = replace(target, size=size, kind="turntable" if turns else target.kind)
        with ExitStack() as renderers:

            @cache
            def renderer() -> OffscreenRenderer:
                from ..scene.rendering.screenshot import OffscreenRenderer

                return renderers.enter_context(closing(OffscreenRenderer(size)))

            def draw(*shot: Any) -> Array:
                return renderer().render(*shot)

            return export(model, volume, target, task, draw)


def _is_gif(path: str | Path) -> bool:
    return Path(path).suffix.lower() == ".gif"
