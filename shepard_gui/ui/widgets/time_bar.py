"""Under the scene, for data with times: play, the slider, the date, and how time is shown."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QSlider

from ...exports.kinds.animation import TIME_FPS
from ...fields.time_series import TimeChoice
from ...model.arrays import Floats
from ...model.parameters import parameters_of
from ...shipped import RESOURCES
from ...text.times import format_time
from ..state.controller import Controller
from .controls import Choice, column, explain, label, row, tool_button
from .numbers import DurationField


def format_step(moment: float, steps: Floats, dates: bool) -> str:
    """Midnight keeps its clock where other steps have one, so that the text does not jump."""
    text = format_time(moment, dates)
    return f"{text} 00:00" if dates and " " not in text and np.any(steps % 86_400) else text


class TimeBar(QFrame):
    """Plays the time steps and chooses the moment shown."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.play = tool_button("Play", "Play the steps, or pause (Ctrl+Space).", self.toggle)
        self._icons = [QIcon(str(RESOURCES / f"{name}.svg")) for name in ("play", "pause")]
        self.play.setIcon(self._icons[0])
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMinimumWidth(60)
        explain(self.slider, "Moment", "The time that the scene shows. Moving it is not an edit.")
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderPressed.connect(lambda: controller.set_dragging(True))
        self.slider.sliderReleased.connect(lambda: controller.set_dragging(False))
        self.date = label()
        self.date.setStyleSheet("font-weight: 600")
        self.step = DurationField("Time step", parameters_of(TimeChoice)["step"].help, 6)
        self.step.setPlaceholderText("none")
        self.step.entered.connect(lambda step: controller.change("time", step=step))
        self.step.refused.connect(controller.failed)
        views = ((False, "Map"), (True, "Space-time"))
        self.view = Choice("Time view", "One moment as a map, or all as a volume whose z is time.", views)
        self.view.setMinimumContentsLength(8)
        self.view.chosen.connect(self._switch)
        parts = (self.play, self.slider, self.date, label("Time step"), self.step, self.view)
        stack = column(self, layout := row(*parts, stretch=1))
        layout.insertSpacing(3, 8)
        stack.setContentsMargins(8, 5, 8, 5)
        self._ticks = QTimer(self, interval=1000 // TIME_FPS)
        self._ticks.timeout.connect(self._advance)
        self.hide()

    @property
    def can_play(self) -> bool:
        return self._controller.project.time.moment is not None and len(self._steps) > 1

    def toggle(self) -> None:
        self._controller.set_playing(not self._controller.playing)

    def refresh(self) -> None:
        controller, steps = self._controller, self._steps
        points, time = controller.timed_points, controller.project.time
        self.setVisible(points is not None)
        if controller.playing and (controller.problem or not self.can_play):
            controller.set_playing(False)
        if controller.playing != self._ticks.isActive():
            self._ticks.start() if controller.playing else self._ticks.stop()
            self.play.setIcon(self._icons[controller.playing])
        if points is None:
            return
        dates = points.labels.dates
        self.play.setEnabled(self.can_play)
        self.slider.setEnabled(self.can_play)
        if not self.slider.isSliderDown():
            self.slider.blockSignals(True)
            self.slider.setRange(0, max(len(steps) - 1, 0))
            self.slider.setPageStep(max(len(steps) // 10, 1))
            self.slider.setValue(int(np.searchsorted(steps, time.moment or 0)) * self.can_play)
            self.slider.blockSignals(False)
        if time.moment is None:
            self.date.setText(f"All {len(steps):,} steps" if len(steps) else "")
        else:
            name = "" if dates else f"{points.labels.time[:16]} "
            self.date.setText(name + format_step(time.moment, steps, dates))
        # It only grows, or the slider would shift under the mouse.
        grown = self.date.minimumWidth() if self.slider.isSliderDown() or controller.playing else 0
        self.date.setMinimumWidth(max(grown, self.date.sizeHint().width()))
        self.step.dates = dates
        self.step.set_value(time.step)
        self.view.setVisible(points.dimensions == 2)
        self.view.set_value(time.moment is None)

    @property
    def _steps(self) -> Floats:
        return self._controller.steps

    def _slide(self, index: int) -> None:
        if index < len(self._steps):
            self._controller.change("time", moment=float(self._steps[index]))

    def _advance(self) -> None:
        """No step is skipped: a slow one holds the play back."""
        controller, steps = self._controller, self._steps
        moment, result, picture = controller.project.time.moment, controller.result, controller.picture
        if moment is None or result is None or picture is None or controller.dragging:
            return
        following = int(np.searchsorted(steps, moment, "right")) % len(steps)
        is_shown = controller.is_current and picture.volume is result.volume
        if is_shown and not controller.frames.awaits(steps[following]):
            self._slide(following)

    def _switch(self, all_times: bool) -> None:
        controller = self._controller
        if all_times != (controller.project.time.moment is None):
            # Any moment will do where there has been none, as it is brought within the data's times.
            first = float(self._steps[0]) if len(self._steps) else 0.0
            latest = first if controller.moment is None else controller.moment
            controller.set_camera(None)
            controller.change("time", moment=None if all_times else latest)
