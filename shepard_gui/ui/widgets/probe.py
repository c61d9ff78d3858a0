"""Reads out what the mouse is over: position and value, and for a data point its row."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QObject, QPoint, Qt, Signal

from ...model.arrays import Floats
from ...model.task import Task
from ...scene.picking import Hit, pick
from ...scene.picture import Picture
from ...scene.scene import Overlay
from ..state.controller import Controller
from ..state.readout import Readout, read_out
from .controls import label
from .viewport import Viewport

#: Between the marker and its label, in pixels.
LABEL_GAP = 12
Found = tuple[Hit | None, Readout]


class Probe(QObject):
    """Hovering reads out; a click also leaves a marker, whose label stays."""

    read = Signal(str)
    #: A click found this `Hit`.
    picked = Signal(object)
    #: The marker was set or removed.
    moved = Signal()
    #: A right click found this `Hit`, or None, at this place on the screen.
    menu_wanted = Signal(object, QPoint)

    def __init__(self, controller: Controller, viewport: Viewport, main: Probe | None = None) -> None:
        """Beside a `main` probe, it reads its own viewport's picture, and both mark the same place."""
        super().__init__(controller)
        self._main = main or self
        self._controller, self._viewport = controller, viewport
        self._hovering, self._clicking = controller.new_job(), controller.new_job()
        self._pointing = controller.new_job()
        self.pinned: Hit | None = None
        #: Positions that the label keeps above, so as not to cover them.
        self.spared: Floats = np.empty((0, 3))
        self._readout = Readout()
        #: The picture that the readout is of.
        self._read_from: Picture | None = None
        self.label = label()
        self.label.setParent(viewport)
        self.label.setObjectName("probe")
        self.label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.label.hide()
        self.watch(viewport)
        controller.opened.connect(self.clear)
        controller.changed.connect(self._read_pinned)
        viewport.frameSwapped.connect(self._place_label)
        viewport.right_clicked.connect(self._ask_for_menu)
        if main is not None:
            self.read.connect(main.read)
            self.menu_wanted.connect(lambda hit, at: main.menu_wanted.emit(hit and main._same(hit), at))
            self.moved.connect(lambda: main._follow(self))
            main.moved.connect(lambda: self._follow(main))
            viewport.frameSwapped.connect(lambda: self._follow(main) if self.pinned is None else None)
            viewport.frameSwapped.connect(self._read_pinned)

    @property
    def _picture(self) -> Picture | None:
        return self._controller.picture if self._main is self else self._viewport.scene.picture

    def watch(self, viewport: Viewport) -> None:
        viewport.hovered.connect(lambda pixel: self._hover(viewport, pixel))
        viewport.clicked.connect(lambda pixel: self._click(viewport, pixel))
        viewport.double_clicked.connect(
            lambda pixel: self._hovering.submit(
                self._work(viewport, pixel),
                lambda found: viewport.fly_to(found[0].position) if found[0] else None,
            )
        )

    def clear(self) -> None:
        self._clicking.cancel()
        self._pin((None, Readout()))

    def pin(self, hit: Hit) -> None:
        """Mark a place of its picture, as a click does."""
        if (picture := self._picture) is not None:
            self._read_from = picture
            self._clicking.submit(
                lambda task: (hit, read_out(hit, picture, picture.model, task, True)), self._pin
            )

    def _follow(self, other: Probe) -> None:
        own, hit = self.pinned, other.pinned
        if self._picture is None:  # Its pane is hidden, and catches up when it is drawn.
            self.pinned = None
            self._viewport.set_overlay("probe", None)
        elif hit is None and own is not None:
            self.clear()
        elif hit is not None and not (own and np.array_equal(own.position, hit.position)):
            self.pin(self._same(hit))

    def _same(self, hit: Hit) -> Hit:
        """That place in its own picture, where a station may have another row, or none."""
        picture = self._picture
        if hit.point is None or picture is None or picture.model is None:
            return Hit(hit.position)
        same = np.flatnonzero((picture.points.xyz == hit.position).all(axis=1))
        return Hit(hit.position, int(same[0]) if len(same) else None)

    def _ask_for_menu(self, pixel: Floats, at: QPoint) -> None:
        work = self._work(self._viewport, pixel)
        self._pointing.submit(work, lambda found: self.menu_wanted.emit(found[0], at))

    def _work(self, viewport: Viewport, pixel: Floats, in_full: bool = False) -> Callable[[Task], Found]:
        picture, view, shown = viewport.scene.picture, viewport.view(), self._picture

        def work(task: Task) -> Found:
            hit = None if picture is None or view is None else pick(picture, view, pixel)
            if hit is None or picture is None or shown is None:
                return None, Readout()
            # Another view may show a part of the main picture, without a model of its own.
            return hit, read_out(hit, picture, picture.model or shown.model, task, in_full)

        return work

    def _click(self, viewport: Viewport, pixel: Floats) -> None:
        self._read_from = self._picture
        self._clicking.submit(self._work(viewport, pixel, in_full=True), self._pin)

    def _hover(self, viewport: Viewport, pixel: Floats | None) -> None:
        if pixel is None:
            self._hovering.cancel()
            self.read.emit(self._main._readout.line)
        else:
            work = self._work(viewport, pixel)
            self._hovering.submit(
                work, lambda found: self.read.emit(found[1].line or self._main._readout.line), patience=0.5
            )

    def _pin(self, found: Found) -> None:
        self._show_pinned(found)
        marker = Overlay(markers=np.array([self.pinned.position])) if self.pinned else None
        self._viewport.set_overlay("probe", marker)
        if self.pinned is not None:
            self.picked.emit(self.pinned)
        self.moved.emit()

    def _show_pinned(self, found: Found) -> None:
        self.pinned, self._readout = found
        self.read.emit(self._main._readout.line)
        self.label.setText(self._readout.label)
        self.label.adjustSize()
        self._place_label()
        self._read_pinned()

    def _place_label(self) -> None:
        viewport, label = self._viewport, self.label
        picture, view = viewport.scene.picture, None if self.pinned is None else viewport.view()
        if self.pinned is None or picture is None or view is None:
            return label.hide()
        x, y, depth = view.project(picture.to_scene(self.pinned.position[None]))[0]
        x, y = x / viewport.devicePixelRatioF(), viewport.height() - y / viewport.devicePixelRatioF()
        label.setVisible(bool(depth > 0 and 0 <= x <= viewport.width() and 0 <= y <= viewport.height()))
        if not label.isHidden():
            fits = x + LABEL_GAP + label.width() <= viewport.width()
            left = x + LABEL_GAP if fits else max(x - LABEL_GAP - label.width(), 0)
            spared = view.project(picture.to_scene(self.spared))[:, 1] / viewport.devicePixelRatioF()
            y = min(y, viewport.height() - spared.max(initial=0))
            label.move(round(left), round(max(y - LABEL_GAP - label.height(), 0)))

    def _read_pinned(self) -> None:
        """The marker's value follows the tuning and the time."""
        hit, picture, before = self.pinned, self._picture, self._read_from
        if hit is None or picture is None or before is None or self._clicking.busy:
            return
        if picture.volume is before.volume:
            return
        if picture.volume.labels.axes != before.volume.labels.axes:
            return self.clear()
        self._read_from = picture
        now = hit if picture.points is before.points and picture.model is not None else self._same(hit)
        self._clicking.submit(
            lambda task: (now, read_out(now, picture, picture.model, task, True)), self._show_pinned
        )
