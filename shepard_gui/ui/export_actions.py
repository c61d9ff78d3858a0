"""Runs what the Export dialog asks for. All of it uses the full result, whatever is on screen."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QWidget

from ..exports.base import Draw, Output, Target
from ..exports.registry import EXPORTS, export
from ..formats.atomic import PathLike, Written, require_writable
from ..formats.writers.registry import FORMATS
from ..formats.writers.suffixes import FOREIGN_SUFFIXES
from ..model.arrays import Array
from ..model.settings.export_options import ExportOptions
from ..model.settings.read_options import ReadOptions
from ..model.task import Task
from ..project.command_line import command_line
from ..project.document import Project
from ..project.parts import files_in
from ..scene.picture import Picture, picture_of
from ..scene.rendering.screenshot import LARGEST_SIDE
from ..style.colours import PointColours
from ..workflow import PreparedField
from ..workflow.sweeps import Sweep
from .dialogs import messages
from .dialogs.export_choice import ExportChoice, output_named
from .dialogs.export_dialog import ExportDialog
from .documents import Documents
from .offscreen_drawing import OffscreenDrawing
from .panels.compare import ComparePanel
from .state.controller import Controller
from .state.opening import file_filters
from .widgets.viewport import Viewport
from .wording import in_words


class Exports(QObject):
    def __init__(
        self, window: QWidget, controller: Controller, documents: Documents, viewport: Viewport
    ) -> None:
        super().__init__(window)
        self._window, self._controller, self._documents, self._viewport = (
            window,
            controller,
            documents,
            viewport,
        )
        #: The file that the job is for, if any.
        self._path: Path | None = None
        self.job = self._controller.new_job("Exporting")
        self.offscreen = OffscreenDrawing(self._viewport)
        self.job.changed.connect(self.offscreen.close)
        self._latest = "vti"

    def ask(self, output: str | None = None) -> None:
        """Open the dialog on one of `OUTPUTS`, by default the one used last."""
        self._controller.set_playing(False)
        dialog = ExportDialog(self._window, self._controller, output or self._latest, self._view_size)
        if dialog.ask() is None or (paths := self._ask_paths(dialog.output)) is None:
            return
        chosen = output_named(paths[0], dialog.output)
        choice, project = dialog.settings_for(chosen), self._controller.project
        size = dialog.picture_size if "size" in chosen.settings else chosen.kind.size
        target = self._target(chosen, choice, size, *paths)
        self._latest = chosen.name
        if "contours" in chosen.settings:
            self._controller.change(
                "figure", contours=choice.contours, contour_interval=choice.contour_interval
            )
            project = self._controller.project
        look = replace(project.appearance, background=choice.background)
        look = replace(look, filter=choice.filter) if choice.resolution else look
        self.write(
            target,
            replace(project.at(None) if choice.own_times or choice.space_time else project, appearance=look),
        )

    def write(self, target: Target, project: Project) -> None:
        """`project` is the present one, but for its looks and its moment."""
        kind = EXPORTS[target.kind]
        full = self._controller.full_result(project if "moment" in kind.settings else None)
        shown = self._controller.picture
        target = replace(target, protect=self._inputs(target.table))
        drawer = self._drawer(target.size, kind.is_still and not target.frames)

        def work(task: Task) -> Written:
            kind.require_fitting(target, project)
            result = full(task.part(0, 0.3))
            model, draw = replace(result.model, project=project), drawer(task)
            written = export(model, result.volume, target, task.part(0.3, 1), draw, _colours(shown, model))
            # The window already shows a picture's notes.
            return replace(written, notes=()) if kind.is_still else written

        self.start(target.path, work, target.table)

    def start(self, path: Path, work: Callable[[Task], Written], table: PathLike | None = None) -> None:
        """Write a file in the background, and say so when it is done. No input is written over."""
        self._path, inputs = path, self._inputs(table)

        def write(task: Task) -> Written:
            require_writable(path, inputs)
            return work(task)

        self.job.submit(write, self._report)

    def _inputs(self, table: PathLike | None) -> tuple[PathLike, ...]:
        return *files_in(self._controller.project), *filter(None, [self._documents.path, table])

    def may_drop(self) -> bool:
        """Whether no file is being written, or the user lets it go."""
        if self._path is None or not self.job.busy:
            return True
        text = f"“{self._path.name}” is still being exported. Quit, and discard it?"
        discard, keep = messages.Button.Discard, messages.Button.Cancel
        return messages.ask(self._window, text, discard | keep, keep, "Keep Exporting") == discard

    def copy_screenshot(self) -> None:
        controller, drawer = self._controller, self._drawer(self._view_size, True)
        full, project, shown = controller.full_result(), controller.project, controller.picture

        def work(task: Task) -> Array:
            result = full(task)
            model, draw = replace(result.model, project=project), drawer(task)
            picture = picture_of(model, result.volume, point_colours=_colours(shown, model))
            return draw(picture, project.camera, "")

        def copy(pixels: Array) -> None:
            height, width, channels = pixels.shape
            kind = QImage.Format.Format_RGBA8888 if channels == 4 else QImage.Format.Format_RGB888
            QApplication.clipboard().setImage(
                QImage(pixels.data, width, height, width * channels, kind).copy()
            )
            controller.said.emit("Copied the picture")

        self._path = None
        self.job.submit(work, copy)

    def copy_command_line(self) -> None:
        QApplication.clipboard().setText(command_line(self._controller.project))
        self._controller.said.emit("Copied the command line")

    def _drawer(self, size: tuple[int, int], still: bool) -> Callable[[Task], Draw]:
        """A still picture shows both halves of a comparison."""
        compare = self._window.findChild(ComparePanel)
        if not (both := compare and still and compare.comparison()):
            return partial(self.offscreen.drawer, size)
        return lambda task: both.drawer(size, partial(self.offscreen.drawer, task=task))

    @property
    def _view_size(self) -> tuple[int, int]:
        views = self._viewport.parentWidget() or self._viewport
        size = views.size() * views.devicePixelRatioF()
        return min(size.width(), LARGEST_SIDE), min(size.height(), LARGEST_SIDE)

    def _ask_paths(self, output: Output) -> tuple[Path, Path | None] | None:
        """Of the output, and of the table of locations if it needs one."""
        tag = "vpt" if output.name == "vpt" else output.kind.name
        start, table = self._documents.suggest(f"_{tag}{output.suffix}"), None
        if "at" in output.settings:
            table = messages.ask_path(self._window, "Table of Locations", start.parent, file_filters())
            if table is None:
                return None
        kinds = [f"{output.title} (*{output.suffix})", "All files (*)"]
        path = messages.ask_path(self._window, "Export", start, kinds, output.suffix)
        return None if path is None else (path, table)

    def _target(
        self, output: Output, choice: ExportChoice, size: tuple[int, int], path: Path, table: Path | None
    ) -> Target:
        # Without a format, an ending that belongs to one which we do not write is refused.
        has_format = output.name in FORMATS and path.suffix.lower() not in FOREIGN_SUFFIXES
        x, y, z = map(int, choice.resolution or (0, 0, 0))
        return Target(
            path,
            output.kind.name,
            format=output.name if has_format else None,
            options=ExportOptions(**{f.name: getattr(choice, f.name) for f in fields(ExportOptions)}),
            resolution=(x, y, z) if x else None,
            frames=choice.frames,
            size=size,
            sweep=Sweep(choice.swept, *choice.sweep_range) if choice.sweep_range else None,
            table=table,
            table_options=ReadOptions(date_order=self._controller.project.source.options.date_order),
        )

    def _report(self, written: Written) -> None:
        names = replace(written, paths=tuple(Path(path.name) for path in written.paths)).listed
        self._controller.said.emit(f"Saved {names} in {written.paths[0].parent}")
        if written.notes:
            notes = map(in_words, written.notes)
            messages.tell(self._window, "Exported", "\n\n".join([*notes, f"Wrote {names}."]))


def _colours(shown: Picture | None, model: PreparedField) -> PointColours | None:
    return shown.point_colours if shown and shown.points is model.points else None
