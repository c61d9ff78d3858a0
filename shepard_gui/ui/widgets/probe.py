"""Reads out what the mouse is over: position and value, and for a data point its row."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QObject, Signal

from ...model.arrays import Floats
from ...model.field import Field
from ...model.task import Task
from ...model.ticks import format_number
from ...scene.picking import Hit, pick
from ...scene.picture import Picture
from ...scene.scene import Overlay
from ..state.controller import Controller
from .viewport import Viewport


def describe(hit: Hit, picture: Picture, field: Field, task: Task) -> str:
    frame, points = picture.frame, picture.points
    axes = range(2 if frame.is_map and points.dimensions == 2 else 3)
    parts = [f"{frame.labels.axes[axis]} {frame.format(axis, hit.position[axis])}" for axis in axes]
    if hit.point is not None:
        row = hit.point + 1 if points.rows is None else points.rows[hit.point]
        group = "" if points.groups is None else f" ({points.groups[hit.point]})"
        value = f"{points.labels.value} {format_number(points.values[hit.point], 7)}"
        return "    ".join([f"Row {row}{group}", *parts, value])
    estimate = float(field.predict(hit.position, task)[0])
    value = "no value" if np.isnan(estimate) else f"{frame.labels.value} {format_number(estimate, 6)}"
    return "    ".join([*parts, value])


class Probe(QObject):
    """Hovering reads out; a click also leaves a marker, whose readout stays."""

    read = Signal(str)
    #: A click found this `Hit`.
    picked = Signal(object)

    def __init__(self, controller: Controller, viewport: Viewport) -> None:
        super().__init__(controller)
        self._controller, self._viewport = controller, viewport
        self._hovering, self._clicking = controller.new_job(), controller.new_job()
        self._pinned: Hit | None = None
        self._pinned_text = ""
        self.watch(viewport)
        controller.opened.connect(self.clear)
        controller.computation.arrived.connect(self._read_pinned)

    def watch(self, viewport: Viewport) -> None:
        viewport.hovered.connect(lambda pixel: self._hover(viewport, pixel))
        viewport.clicked.connect(lambda pixel: self._clicking.submit(self._work(viewport, pixel), self._pin))
        viewport.double_clicked.connect(
            lambda pixel: self._hovering.submit(
                self._work(viewport, pixel),
                lambda found: viewport.fly_to(found[0].position) if found[0] else None,
            )
        )

    def clear(self) -> None:
        self._clicking.cancel()
        self._pin((None, ""))

    def _work(self, viewport: Viewport, pixel: Floats) -> Callable[[Task], tuple[Hit | None, str]]:
        picture, view, result = viewport.scene.picture, viewport.view(), self._controller.result

        def work(task: Task) -> tuple[Hit | None, str]:
            if picture is None or view is None or result is None:
                return None, ""
            hit = pick(picture, view, pixel)
            return hit, describe(hit, picture, result.model.field, task) if hit else ""

        return work

    def _hover(self, viewport: Viewport, pixel: Floats | None) -> None:
        if pixel is None:
            self._hovering.cancel()
            self.read.emit(self._pinned_text)
        else:
            work = self._work(viewport, pixel)
            self._hovering.submit(
                work, lambda found: self.read.emit(found[1] or self._pinned_text), patience=0.5
            )

    def _pin(self, found: tuple[Hit | None, str]) -> None:
        self._pinned, text = found
        self._show_pinned(text)
        marker = Overlay(markers=np.array([self._pinned.position])) if self._pinned else None
        self._viewport.set_overlay("probe", marker)
        if self._pinned is not None:
            self.picked.emit(self._pinned)

    def _show_pinned(self, text: str) -> None:
        self._pinned_text = text
        self.read.emit(text)

    def _read_pinned(self) -> None:
        """The marker's value follows the tuning."""
        hit, picture, result = self._pinned, self._controller.picture, self._controller.result
        if hit is None or picture is None or result is None or self._clicking.busy:
            return
        if result.volume.labels != picture.volume.labels or len(result.model.points) != len(picture.points):
            return self.clear()
        self._clicking.submit(
            lambda task: describe(hit, picture, result.model.field, task), self._show_pinned
        )
