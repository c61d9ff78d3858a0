"""Writing the volume and its pictures. All of them use the full result, whatever is on screen."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QProgressDialog

from ..formats.animation import write_gif
from ..formats.atomic import Written, require_writable
from ..formats.writing import write_volume
from ..model.appearance import Appearance, Background, Camera
from ..model.arrays import Array
from ..model.export_options import ExportOptions
from ..model.parameters import Settings, parameter, parameters_of
from ..model.task import Task
from ..project.command_line import command_line
from ..scene import screenshot
from ..scene.export import transfer_of
from ..scene.picture import Picture
from . import dialogs
from .controls import Choice, button

if TYPE_CHECKING:
    from .window import MainWindow

SIZES = {"Full HD": (1920, 1080), "4K": (3840, 2160), "8K": (7680, 4320), "Square": (2000, 2000)}
TURNTABLE_FPS = 20


def _side(label: str) -> int:
    limits = {"at_least": screenshot.SMALLEST_SIDE, "at_most": screenshot.LARGEST_SIDE}
    text = f"The picture's {label.lower()} in pixels; by default the view's."
    return parameter(None, label=label, help=text, flag="--size", kind="whole", **limits)


@dataclass(frozen=True, kw_only=True)
class Shot(Settings):
    width: int | None = _side("Width")
    height: int | None = _side("Height")
    background: Background = parameter("dark", **vars(parameters_of(Appearance)["background"]))


class Exports(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._controller = window, window.controller
        self.job = self._controller.new_job("Exporting")

    def export_for_vpt(self) -> None:
        text = "Values are mapped to 0..255 and written as 8-bit raw, which every version of VPT loads."
        result = self._controller.result
        known = SimpleNamespace(range=result.volume.range if result and self._controller.is_current else None)
        if known.range is None and result is not None:
            known.range = result.model.points.range
        dialog = dialogs.SettingsDialog(
            self._window, "Export for VPT", text, ExportOptions(), ("range", "log"), known
        )
        if picture := self._controller.picture:
            scale, tip = picture.scale, "Map the values as the window's colours do, which suits skewed data."
            adopt = partial(dialog.change, range=(scale.low, scale.high), log=scale.log)
            dialog.body.insertWidget(2, shortcut := button("Use the colour range", tip, adopt))
            shortcut.setAutoDefault(False)
        options = dialog.ask()
        if options and (path := self._ask_path("Export for VPT", "_vpt.raw", "8-bit raw (*.raw)")):
            self.write(path, "vpt", options)

    def export_float32(self) -> None:
        if path := self._ask_path("Export float32", "_volume.raw", "Raw float32 (*.raw *.bin)"):
            self.write(path, "raw", ExportOptions())

    def write(self, path: Path, format: str | None, options: ExportOptions) -> None:
        full, appearance, inputs = (
            self._controller.full_result(),
            self._controller.project.appearance,
            self._inputs,
        )

        def work(task: Task) -> Written:
            require_writable(path, inputs)
            result = full(task.part(0, 0.8))
            transfer = transfer_of(result.volume, result.model.points, appearance)
            writing = task.part(0.8, 1)
            return write_volume(
                result.volume, path, format, options=options, transfer=transfer, task=writing, protect=inputs
            )

        self.job.submit(work, self._report)

    def save_screenshot(self) -> None:
        shot = self._ask_shot("Save Screenshot", self._view_size, SIZES)
        if shot and (path := self._ask_path("Save Screenshot", ".png", "Images (*.png *.jpg *.tif)")):

            def save(pixels: Array) -> None:
                self.job.submit(
                    lambda task: screenshot.save_image(path, pixels), lambda _: self._say_saved(path)
                )

            self._photograph(*shot, save, path)

    def copy_screenshot(self) -> None:
        def copy(pixels: Array) -> None:
            height, width, channels = pixels.shape
            kind = QImage.Format.Format_RGBA8888 if channels == 4 else QImage.Format.Format_RGB888
            QApplication.clipboard().setImage(
                QImage(pixels.data, width, height, width * channels, kind).copy()
            )
            self._controller.said.emit("Copied the picture")

        self._photograph(self._view_size, self._controller.project.appearance, copy)

    def copy_command_line(self) -> None:
        QApplication.clipboard().setText(command_line(self._controller.project))
        self._controller.said.emit("Copied the command line")

    def save_turntable(self) -> None:
        shot = self._ask_shot("Save Turntable GIF", (720, 540), {"Large": (1080, 810), "Square": (600, 600)})
        if shot and (path := self._ask_path("Save Turntable GIF", ".gif", "Animated GIF (*.gif)")):
            size, appearance = shot
            appearance = screenshot.for_turntable(appearance)
            camera = self._controller.camera
            self._with_picture(appearance, lambda picture: self._film(picture, camera, size, path), path)

    def _film(self, picture: Picture, camera: Camera | None, size: tuple[int, int], path: Path) -> None:
        """Draw a frame on each turn of the event loop, so that the window stays live."""
        cameras, frames = (
            screenshot.turntable(picture, camera, size, screenshot.TURNTABLE_FRAMES),
            list[Array](),
        )
        studio = screenshot.Studio(size)
        progress = QProgressDialog("Drawing the turntable…", "Cancel", 0, len(cameras) + 1, self._window)
        progress.setWindowTitle("Shepard")
        progress.show()

        def draw_next() -> None:
            self._window.viewport.doneCurrent()
            if not progress.wasCanceled() and len(frames) < len(cameras):
                frames.append(studio.render(picture, cameras[len(frames)]))
                progress.setValue(len(frames))
                QTimer.singleShot(0, progress, draw_next)
                return
            studio.close()
            progress.deleteLater()
            if not progress.wasCanceled():
                self.job.submit(
                    lambda task: write_gif(frames, path, fps=TURNTABLE_FPS, task=task),
                    lambda _: self._say_saved(path),
                )

        draw_next()

    def _photograph(
        self,
        size: tuple[int, int],
        appearance: Appearance,
        then: Callable[[Array], None],
        path: Path | None = None,
    ) -> None:
        camera = self._controller.camera

        def draw(picture: Picture) -> None:
            # The off-screen window has an OpenGL context of its own, of which Qt knows nothing.
            self._window.viewport.doneCurrent()
            QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
            try:
                with closing(screenshot.Studio(size)) as studio:
                    pixels = studio.render(picture, camera)
            finally:
                QApplication.restoreOverrideCursor()
            then(pixels)

        self._with_picture(appearance, draw, path)

    def _with_picture(
        self, appearance: Appearance, then: Callable[[Picture], None], path: Path | None
    ) -> None:
        full, shown, inputs = self._controller.full_result(), self._controller.picture, self._inputs

        def work(task: Task) -> Picture:
            if path is not None:
                require_writable(path, inputs)
            result = full(task)
            colours = shown.point_colours if shown and shown.points is result.model.points else None
            return Picture(result.volume, result.model.points, appearance, point_colours=colours)

        self.job.submit(work, then)

    def _ask_shot(
        self, title: str, usual: tuple[int, int], sizes: dict[str, tuple[int, int]]
    ) -> tuple[tuple[int, int], Appearance] | None:
        appearance, known = self._controller.project.appearance, Shot(width=usual[0], height=usual[1])
        text = "Text, lines and points keep their proportions at any size."
        dialog = dialogs.SettingsDialog(
            self._window, title, text, Shot(background=appearance.background), None, known
        )
        options = [
            (size, f"{name}, {size[0]} × {size[1]}") for name, size in {"Default": usual, **sizes}.items()
        ]
        presets = Choice("Size", "Common sizes.", options)
        presets.chosen.connect(lambda size: dialog.change(width=size[0], height=size[1]))
        dialog.body.insertWidget(1, presets)
        shot = dialog.ask()
        if shot is None:
            return None
        return (shot.width or usual[0], shot.height or usual[1]), replace(
            appearance, background=shot.background
        )

    @property
    def _view_size(self) -> tuple[int, int]:
        size = self._window.viewport.size() * self._window.viewport.devicePixelRatioF()
        return min(size.width(), screenshot.LARGEST_SIDE), min(size.height(), screenshot.LARGEST_SIDE)

    @property
    def _inputs(self) -> list[Path]:
        return [path for path in (self._controller.project.source.file, self._window.documents.path) if path]

    def _ask_path(self, title: str, ending: str, kind: str) -> Path | None:
        return dialogs.ask_path(
            self._window, title, self._window.documents.suggest(ending), [kind], save=True
        )

    def _say_saved(self, path: Path) -> None:
        self._controller.said.emit(f"Saved {path}")

    def _report(self, written: Written) -> None:
        self._say_saved(written.paths[0])
        if written.notes:
            names = ", ".join(path.name for path in written.paths)
            dialogs.tell(self._window, "Exported", "\n\n".join([*written.notes, f"Wrote {names}."]))
