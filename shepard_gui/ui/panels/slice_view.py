"""One slice, flat and face on."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtGui import QShowEvent

from ...model.settings.appearance import Camera, Slice
from ...scene.geometry.view import camera_along
from ..widgets.controls import Choice, label, row, tool_button
from ..widgets.viewport import Viewport
from .base import Panel
from .slices import SlicePosition


class SliceViewPanel(Panel):
    title = "Slice View"
    area = "bottom"
    icon = "slice"

    def build(self) -> None:
        self.view = Viewport(self, can_orbit=False, job=self.controller.new_job())
        self.view.scene.show_orientation = False
        self.view.camera_moved.connect(self._look)
        self.probe.watch(self.view)
        self.across = Choice("Across", "The axis that the slice cuts.", enumerate("xyz"))
        self.across.chosen.connect(self._turn)
        self.position = SlicePosition(self.controller, 1, reveal=False)
        fit = tool_button("Fit", "Show the whole slice.", lambda: self._turn(self.position.axis), "fit")
        controls = row(label("Across"), self.across, self.position, fit, stretch=2)
        controls.setContentsMargins(10, 6, 8, 0)
        self.body.setContentsMargins(0, 0, 0, 0)
        self.add(controls, self.view)
        self._staging = self.controller.new_job()
        self._asked: object = None
        self._turn(1)
        self.controller.opened.connect(lambda: self._turn(self.position.axis))

    def applies(self) -> bool:
        return self.is_solid or self.isVisible()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        picture, earlier = self.controller.picture, self.view.scene.picture
        if picture is None or not self.isVisible():
            self._staging.cancel()
            self._asked = None
            return self.view.display(None, self.view.scene.camera)
        if picture.thin_axis not in (None, self.position.axis):
            return self._turn(picture.thin_axis or 0)
        axis = self.position.axis
        self.position.set_picture(picture)
        if self._asked == (picture, axis):
            return
        self._asked = (picture, axis)
        x, y, z = (Slice(other == axis, picture.crossing[other]) for other in range(3))
        alone = {"show_volume": not self.is_solid, "show_points": False, "show_isosurfaces": False}
        alone |= {"show_names": False, "show_delaunay": False, "show_voronoi": False}
        flat = replace(picture.appearance, slices=(x, y, z), cutaway="none", relief=0, **alone)  # type: ignore[arg-type]
        self._staging.submit(
            lambda task: picture.restyled(flat, earlier),
            lambda staged: self.view.display(staged, self.view.scene.camera),
            patience=1,
        )

    def _turn(self, axis: int) -> None:
        self.position.axis = axis
        self.across.set_value(axis)
        self._look(camera_along(axis))
        self.refresh()

    def _look(self, camera: Camera) -> None:
        self.view.display(self.view.scene.picture, camera)
