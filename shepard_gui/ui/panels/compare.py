"""A pinned result beside the present one, or their difference, under one camera."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from ...analysis.comparison import difference_of, less
from ...analysis.differences import l2_error
from ...exports.comparison import Comparison
from ...fields import engine
from ...model.errors import DataError
from ...model.grid import Grid
from ...model.notes import doubts_in
from ...model.settings.appearance import Appearance
from ...model.task import Task
from ...model.volume import Volume
from ...model.volume_layout import VolumeLayout
from ...project.document import Project
from ...project.sources import VolumeFile
from ...scene.picture import Picture, picture_of
from ...style.colours import DIVERGING
from ...text.times import format_time
from ...workflow import PreparedField
from ...workflow.cache import Cache
from ...workflow.prepared import with_presentation
from ...workflow.results import Result, compute
from ..dialogs import messages
from ..dialogs.volume_shape import ask_shape
from ..state.opening import file_filters
from ..widgets.controls import Choice, button, label, row, tool_button
from ..widgets.listing import figure
from ..widgets.probe import Probe
from ..widgets.viewport import Viewport
from ..wording import in_words, settings_of
from .base import Panel

_MODES = (("beside", "Both"), ("difference", "Difference"), ("hidden", "Hidden"))
_PROMPT = "Pin this result, then change the method or its settings to see both; or choose a file."


def contrast_of(model: PreparedField, other: PreparedField) -> str:
    """The method, and what sets this result apart from the other."""
    own, others = model.project, other.project
    if isinstance(own.field.source, VolumeFile):
        return own.source.file.name
    words = [own.method.title]
    if type(own.method) is type(others.method) and others.field.is_fitted:
        words += settings_of(own.method, others.method)
    if own.quantity.log and not others.quantity.log:
        words.append("log")
    if own.mask != others.mask:
        words.append("unmasked" if own.mask == type(own.mask)() else "masked")
    if own.time.moment not in (None, others.time.moment):
        words.append(format_time(own.time.moment, model.labels.dates))
    if model.grid.resolution != other.grid.resolution:
        words.append("×".join(str(count) for count in model.grid.resolution if count > 1))
    return ", ".join(words)


@dataclass(eq=False)
class Pin:
    result: Result
    #: A file does not always name its quantity, so it is taken for the present one.
    is_file: bool = False
    _sampled: dict[Grid, Volume] = field(default_factory=dict)
    _difference: tuple[Volume, Volume, str] | None = None

    def difference(self, volume: Volume, task: Task) -> tuple[Volume, str]:
        """`volume` less the pinned field on the same grid, and its size in words."""
        if self._difference is None or self._difference[0] is not volume:
            change = less(volume, self._on(volume.grid, task).values)
            typical, largest = l2_error(change, None, task), max(map(abs, change.range))
            words = f"They differ by {figure(typical, 3)} (RMS), and by {figure(largest, 3)} at most."
            self._difference = (
                volume,
                change,
                "No voxel has a value in both." if math.isnan(typical) else words,
            )
        return self._difference[1:]

    def verdict(self, volume: Volume, task: Task) -> str:
        """That a file agrees with `volume`, or the doubts and the slip that would explain why not."""
        try:
            verdict = difference_of(volume, self.result.volume, task, ("present result", "file")).verdict
        except DataError as error:
            verdict = str(error)
        doubts = doubts_in(self.result.loaded.reading.notes)
        return "\n".join([*map(in_words, doubts), verdict])

    def _on(self, grid: Grid, task: Task) -> Volume:
        """Sampled anew, since blending the pinned voxels would add a difference of its own."""
        if grid == self.result.volume.grid:
            return self.result.volume
        if grid not in self._sampled:
            # The one before is kept, because a preview's grid and the full one take turns.
            latest = dict(list(self._sampled.items())[-1:])
            self._sampled = latest | {grid: engine.sample(self.result.model.field, grid, task)}
        return self._sampled[grid]


class ComparePanel(Panel):
    title = "Compare"
    area = "right"
    unfolded = False

    def build(self) -> None:
        self.pin: Pin | None = None
        #: Made when first needed, since each costs a graphics context.
        self.view: Viewport | None = None
        self.pin_button = button("Pin", "Keep the present result to compare others with.", self._pin)
        self.mode = Choice(
            "Comparison", "Show the pinned result, or the present one less the pinned.", _MODES
        )
        self.mode.chosen.connect(lambda _: self.refresh())
        self.unpin = tool_button("Unpin", "Forget the pinned result.", self._unpin, "remove")
        self.note = label(role="hint")
        self.file_button = button("File…", "Compare with a volume from a file.", self._ask_file)
        self.add(row(self.pin_button, self.file_button, self.mode, self.unpin, stretch=2), self.note)
        self._pinning, self._staging = self.controller.new_job("Pinning"), self.controller.new_job()
        self._asked: object = None
        self.controller.opened.connect(self._unpin)
        self.controller.camera_changed.connect(self._follow_camera)

    def refresh(self) -> None:
        pin, picture, result = self.pin, self.controller.picture, self.controller.result
        mode = _MODES[self.mode.currentIndex()][0]
        self.pin_button.setEnabled(result is not None)
        self.file_button.setEnabled(result is not None)
        self.mode.setEnabled(pin is not None)
        self.unpin.setEnabled(pin is not None)
        if pin is None or picture is None or result is None or mode == "hidden":
            self.note.setText(
                f"Pinned: {contrast_of(pin.result.model, pin.result.model)}." if pin else _PROMPT
            )
            return self._hide_view()
        if self._asked == (pin, picture, mode) or result.volume is not picture.volume:
            return
        self._asked, pinned, project = (pin, picture, mode), pin.result, self.controller.project
        earlier = self.view.scene.picture if self.view else None
        alike, hold = pin.is_file or pinned.volume.labels == picture.volume.labels, not result.is_full
        present = f"Current: {contrast_of(result.model, pinned.model)}"
        name = f"Pinned: {contrast_of(pinned.model, result.model)}"

        def stage(task: Task) -> tuple[Picture, str, str]:
            verdict = pin.verdict(picture.volume, task) if pin.is_file and not hold else ""
            if alike and mode == "difference":
                change, size = pin.difference(picture.volume, task)
                look = replace(picture.asked.for_other_values(), colour_map=DIVERGING, show_points=False)
                staged = Picture(change, picture.points, look, earlier, hold=hold)
                return staged, "Current − pinned", f"{name}.\n{size}\n{verdict}"
            look = (
                picture.appearance
                if alike
                else replace(picture.asked.for_other_values(), colour_map=Appearance().colour_map)
            )
            look = replace(look, show_points=False) if pin.is_file else look
            staged = picture_of(
                with_presentation(pinned.model, project), pinned.volume, earlier, appearance=look
            )
            scales = (
                "Both share one colour scale."
                if alike
                else "It holds another quantity, so it has its own colours and no difference."
            )
            return staged, name, f"{name}.\n{scales}\n{verdict}"

        self._staging.submit(stage, lambda staged: self._show(present, *staged), patience=1)

    def comparison(self) -> Comparison | None:
        """For a screenshot, while two views are shown."""
        if self.view is None or self.view.isHidden() or (other := self.view.scene.picture) is None:
            return None
        splitter = self.view.parentWidget()
        assert isinstance(splitter, QSplitter)
        captions = self.viewport.scene.caption, self.view.scene.caption
        return Comparison(
            other, self.view.scene.camera, captions, splitter.orientation() == Qt.Orientation.Horizontal
        )

    def _pin(self) -> None:
        self._pinning.submit(self.controller.full_result(), lambda result: self._keep(Pin(result)))

    def _ask_file(self) -> None:
        """One that does not state its shape or its box takes the present one's."""
        result, folder = self.controller.result, self.controller.project.source.file.parent
        if result and (path := messages.ask_path(self, "Compare with a Volume", folder, file_filters())):
            self._pin_file(VolumeFile(str(path), layout=VolumeLayout.of(result.model.grid)))

    def _pin_file(self, source: VolumeFile) -> None:
        def failed(error: BaseException) -> None:
            if not ask_shape(self, source, error, self._pin_file):
                self.controller.failed.emit(error)

        self._pinning.submit(
            lambda task: compute(Project(source=source), task, Cache()),
            lambda result: self._keep(Pin(result, is_file=True)),
            failed,
        )

    def _keep(self, pin: Pin) -> None:
        self.pin = pin
        if _MODES[self.mode.currentIndex()][0] == "hidden":
            self.mode.set_value("beside")
        self.refresh()

    def _unpin(self) -> None:
        self._pinning.cancel()
        self.pin = None
        self.refresh()

    def _show(self, present: str, picture: Picture, caption: str, note: str) -> None:
        splitter = self.viewport.parentWidget()
        assert isinstance(splitter, QSplitter)
        if self.view is None:
            self.view = Viewport(splitter, job=self.controller.new_job())
            self.view.setAccessibleName("Compared scene")
            self.view.camera_moved.connect(self.controller.set_camera)
            self.view_probe = Probe(self.controller, self.view, self.probe)
            self.view.hide()
            splitter.addWidget(self.view)
            splitter.setHandleWidth(1)
        if self.view.isHidden():
            # Colour bars and labels take width, so in a narrow place one above the other leaves more room.
            is_wide = splitter.width() > 1.4 * splitter.height()
            splitter.setOrientation(Qt.Orientation.Horizontal if is_wide else Qt.Orientation.Vertical)
            self.view.show()
            splitter.setSizes([splitter.width() + splitter.height()] * 2)
        self.note.setText(note.rstrip())
        self.viewport.set_caption(present)
        self.view.set_caption(caption)
        self.view.display(picture, self.view.scene.camera)
        self._follow_camera()

    def _hide_view(self) -> None:
        self._staging.cancel()
        self._asked = None
        if self.view is not None and not self.view.isHidden():
            self.view.display(None, None)
            self.view.hide()
            self.viewport.set_caption("")

    def _follow_camera(self) -> None:
        if self.view is None or (picture := self.view.scene.picture) is None:
            return
        camera, main = self.controller.camera, self.viewport.view()
        # Left to fit itself, another box would be seen from another place.
        if main is not None and main.frame != picture.frame and (camera is None or camera.span is None):
            camera = main.pinned
        self.view.display(picture, camera)
