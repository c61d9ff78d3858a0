"""Runs what the Export dialog asks for. All of it uses the full result, whatever is on screen."""

from __future__ import annotations

from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from ..exports import pictures
from ..exports.targets import Target, export
from ..formats.atomic import Written, require_writable
from ..model.arrays import Array
from ..model.export_options import ExportOptions
from ..model.read_options import ReadOptions
from ..model.task import Task
from ..project.command_line import command_line
from ..project.document import Project
from ..scene.picture import Picture, PointColours
from ..scene.screenshot import LARGEST_SIDE
from ..workflow import Model
from .dialogs import messages
from .dialogs.export_choice import ExportChoice, Output
from .dialogs.export_dialog import ExportDialog
from .offscreen_drawing import OffscreenDrawing
from .state.opening import file_filters
from .wording import in_words

if TYPE_CHECKING:
    from .window import MainWindow


class Exports(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._controller = window, window.controller
        self.job = self._controller.new_job("Exporting")
        self.offscreen = OffscreenDrawing(window.viewport)
        self.job.changed.connect(self.offscreen.close)
        self._latest = "vti"

    def ask(self, output: str | None = None) -> None:
        """Open the dialog on one of `OUTPUTS`, by default the one used last."""
        self._controller.set_playing(False)
        dialog = ExportDialog(self._window, self._controller, output or self._latest, self._view_size)
        choice = dialog.ask()
        if choice is None or (target := self._ask_target(dialog.output, choice, dialog.picture_size)) is None:
            return
        self._latest, project = dialog.output.name, self._controller.project
        look = replace(project.appearance, background=choice.background)
        look = replace(look, filter=choice.filter) if choice.resolution else look
        self.write(
            target,
            replace(project.at(None) if choice.own_times or choice.space_time else project, appearance=look),
        )

    def write(self, target: Target, project: Project) -> None:
        """`project` is the present one, but for its looks and its moment."""
        full = self._controller.full_result(project if target.kind == "volume" else None)
        shown = self._controller.picture
        inputs = [path for path in (project.source.file, self._window.documents.path, target.table) if path]
        target = replace(target, protect=tuple(inputs))

        def work(task: Task) -> Written:
            require_writable(target.path, inputs)
            result = full(task.part(0, 0.3))
            model, draw = replace(result.model, project=project), self.offscreen.drawer(target.size, task)
            return export(model, result.volume, target, task.part(0.3, 1), draw, _colours(shown, model))

        self.job.submit(work, self._report)

    def copy_screenshot(self) -> None:
        controller, size = self._controller, self._view_size
        full, project, shown = controller.full_result(), controller.project, controller.picture

        def work(task: Task) -> Array:
            result = full(task)
            model, draw = replace(result.model, project=project), self.offscreen.drawer(size, task)
            return pictures.still(model, result.volume, draw, _colours(shown, model))

        def copy(pixels: Array) -> None:
            height, width, channels = pixels.shape
            kind = QImage.Format.Format_RGBA8888 if channels == 4 else QImage.Format.Format_RGB888
            QApplication.clipboard().setImage(
                QImage(pixels.data, width, height, width * channels, kind).copy()
            )
            controller.said.emit("Copied the picture")

        self.job.submit(work, copy)

    def copy_command_line(self) -> None:
        QApplication.clipboard().setText(command_line(self._controller.project))
        self._controller.said.emit("Copied the command line")

    @property
    def _view_size(self) -> tuple[int, int]:
        size = self._window.viewport.size() * self._window.viewport.devicePixelRatioF()
        return min(size.width(), LARGEST_SIDE), min(size.height(), LARGEST_SIDE)

    def _ask_target(self, output: Output, choice: ExportChoice, size: tuple[int, int]) -> Target | None:
        tag = "vpt" if output.name == "vpt" else output.kind
        start, table = self._window.documents.suggest(f"_{tag}{output.suffix}"), None
        if output.kind == "values":
            table = messages.ask_path(self._window, "Table of Locations", start.parent, file_filters())
            if table is None:
                return None
        kinds = [f"{output.title} (*{output.suffix})", "All files (*)"]
        path = messages.ask_path(self._window, "Export", start, kinds, output.suffix)
        if path is None:
            return None
        x, y, z = map(int, choice.resolution or (0, 0, 0))
        return Target(
            path,
            output.kind,
            format=output.name if output.kind == "volume" else None,
            options=ExportOptions(**{f.name: getattr(choice, f.name) for f in fields(ExportOptions)}),
            resolution=(x, y, z) if x else None,
            frames=choice.frames,
            size=size,
            table=table,
            table_options=ReadOptions(date_order=self._controller.project.source.options.date_order),
        )

    def _report(self, written: Written) -> None:
        names = replace(written, paths=tuple(Path(path.name) for path in written.paths)).listed
        self._controller.said.emit(f"Saved {names} in {written.paths[0].parent}")
        if written.notes:
            notes = map(in_words, written.notes)
            messages.tell(self._window, "Exported", "\n\n".join([*notes, f"Wrote {names}."]))


def _colours(shown: Picture | None, model: Model) -> PointColours | None:
    return shown.point_colours if shown and shown.points is model.points else None
