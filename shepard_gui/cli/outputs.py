"""Makes the files that one command asks for, computing the volume at most once."""

from __future__ import annotations

import os
import sys
import tempfile
from pathlib import Path

import click

from .. import exporting, pipeline
from ..analysis.timing import binned
from ..formats.animation import numbered_path
from ..formats.atomic import Written, require_writable
from ..formats.meshes import MESH_SUFFIXES
from ..model.export_options import ExportOptions
from ..model.read_options import ReadOptions
from ..model.task import Task
from ..model.volume import Volume
from ..project.command_line import join, method_flags
from ..project.document import Project
from ..project.storage import save_project
from . import console
from .flags import Given, changed
from .request import inputs, read

PICTURE_SIZE, GIF_SIZE = (1600, 1000), (800, 600)


class Outputs:
    def __init__(self, project: Project, given: Given) -> None:
        """Refuses what cannot work before any long step."""
        self.given, self.protect = given, inputs(project, given)
        self.output, self.screenshot = given.get("--output"), given.get("--screenshot")
        self.target = exporting.VolumeTarget(
            Path(self.output or ""),
            given.get("--format"),
            changed(ExportOptions(), given),
            given.get("--resample"),
            tuple(self.protect),
        )
        self.kind = self._kind(project)
        self._volume: Volume | None = None
        paths = [given[flag] for flag in ("--output", "--screenshot", "--save-project") if flag in given]
        if len(set(map(os.path.realpath, paths))) < len(paths):
            raise click.UsageError("Two outputs have the same name.")
        for flag in given.keys() & {"--output", "--screenshot", "--save-project"}:
            resaved = flag == "--save-project" and given.get("--project")
            require_writable(given[flag], [path for path in self.protect if path != resaved])
        if self.screenshot and not _is_gif(self.screenshot):
            from ..scene.screenshot import image_format

            image_format(self.screenshot)
        self.project, reading = read(project, given)
        self.points = reading.points

    def make(self) -> None:
        grid = pipeline.grid_of(self.project, binned(self.points, self.project.time.step))
        if self.kind == "volume" and "--frames" not in self.given:
            exporting.require_room(grid, self.target)
        if self.kind or self.screenshot:
            with console.working("Interpolating", self.given.get("--threads")) as task:
                model = pipeline.prepare(self.project, self.points, task.part(0, 0.1))
                results = self._write_all(model, task.part(0.1, 1))
            shape = "" if self.kind == "values" else " on {} × {} × {} nodes".format(*grid.resolution)
            console.note(f"Used {join(method_flags(model.fit.method))}{shape}.", *model.notes)
            for written in results:
                many = len(written.paths) > 3
                names = (
                    f"{len(written.paths):,} files from {written.paths[0]} on"
                    if many
                    else ", ".join(map(str, written.paths))
                )
                console.note(f"Wrote {names}.")
                console.result(*written.notes)
        if "--save-project" in self.given:
            save_project(self.project, self.given["--save-project"])
            console.note(f"Wrote {self.given['--save-project']}.")

    def _kind(self, project: Project) -> str | None:
        """What `--output` is to hold."""
        if "--at" in self.given:
            return "values"
        if self.output is None:
            return None
        suffix = "" if "--format" in self.given else self.target.path.suffix.lower()
        if suffix in MESH_SUFFIXES and not project.appearance.isosurfaces:
            raise click.UsageError(f"A {suffix} file holds isosurfaces; give their levels with --iso.")
        return {**dict.fromkeys(MESH_SUFFIXES, "surfaces"), ".gif": "animation", ".npz": "spline"}.get(
            suffix, "volume"
        )

    def _write_all(self, model: pipeline.Model, task: Task) -> list[Written]:
        results = self._write_output(model, task)
        return [*results, self._write_picture(model, self.screenshot, task)] if self.screenshot else results

    def _write_output(self, model: pipeline.Model, task: Task) -> list[Written]:
        path = self.target.path
        if self.kind == "values":
            return self._write_values(model, task)
        if self.kind == "spline":
            return [exporting.export_spline(model, path, self.protect)]
        if self.kind == "surfaces":
            return [exporting.export_surfaces(model, self._whole(model, task), path, task, self.protect)]
        if self.kind == "animation":
            return [self._write_picture(model, path, task)]
        if self.kind == "volume" and "--frames" in self.given:
            return [exporting.export_frames(model, self.target, task)]
        if self.kind == "volume":
            return [
                exporting.export_volume(
                    model, self._whole(model, task) if self.screenshot else None, self.target, task
                )
            ]
        return []

    def _write_values(self, model: pipeline.Model, task: Task) -> list[Written]:
        typed = changed(ReadOptions(), self.given)
        with tempfile.TemporaryDirectory() as folder:
            path = self.output or Path(folder) / "values.csv"
            written = exporting.export_values_at(model, self.given["--at"], typed, path, task, self.protect)
            console.note(*written.notes)
            if self.output is None:
                sys.stdout.write(Path(path).read_text(encoding="utf-8"))
        return [Written(written.paths)] if self.output else []

    def _write_picture(self, model: pipeline.Model, path: str | Path, task: Task) -> Written:
        from ..formats.animation import write_gif
        from ..scene.screenshot import render_frames, render_turntable, save_image, save_screenshot

        look, camera = self.project.appearance, self.project.camera
        size = self.given.get("--size", GIF_SIZE if _is_gif(path) else PICTURE_SIZE)
        if _is_gif(path) and self.points.times is None:
            turn = render_turntable(self._whole(model, task), model.points, look, camera, size)
            return write_gif(turn, path, exporting.TURNTABLE_FPS, task)
        if not _is_gif(path) and "--frames" not in self.given:
            look = pipeline.steady_appearance(model)
            save_screenshot(path, self._whole(model, task), model.points, look, camera, size)
            return Written((Path(path),))
        frames = pipeline.Frames(model)
        images = render_frames(frames.captioned(task), frames.appearance, camera, size)
        if _is_gif(path):
            return write_gif(images, path, exporting.TIME_FPS, task)
        paths = [numbered_path(path, index, len(frames.moments)) for index in range(len(frames.moments))]
        for numbered, image in zip(paths, images, strict=True):
            require_writable(numbered, self.protect)
            save_image(numbered, image)
        return Written(tuple(paths))

    def _whole(self, model: pipeline.Model, task: Task) -> Volume:
        self._volume = self._volume or model.volume(task)
        return self._volume


def _is_gif(path: str | Path) -> bool:
    return Path(path).suffix.lower() == ".gif"
