"""Isosurfaces: each with its level, colour and opacity, and the volume that it encloses."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QColorDialog, QWidget

from ...model.settings.appearance import Isosurface
from ...model.task import Task
from ...model.volume import Volume
from ...scene.picture import Picture
from ...style.automatic import suggested_level
from ...style.steady import usual_level
from ...workflow.measuring import summary_above
from ..state.controller import Controller
from ..widgets.controls import button, chain_focus, column, label, row, tool_button
from ..widgets.numbers import NumberField, Slider
from .amounts import AmountsPanel
from .base import Panel

_LEVEL_TIP = "The surface wraps the values at or above this level."


def add_isosurface(controller: Controller) -> None:
    """At a level that has a surface. The first replaces the volume, and outer ones turn translucent."""
    picture, appearance = controller.picture, controller.project.appearance
    if picture is None:
        return
    surfaces = appearance.isosurfaces
    level = usual_level(picture.model) if picture.model and not surfaces else None
    if level is None:
        level = suggested_level(picture.volume, picture.scale, [each.level for each in surfaces])
    added = Isosurface(level)
    inner = max((*surfaces, added), key=lambda each: each.level)
    nested = (
        replace(s, opacity=0.35) if s is not inner and s.opacity == 1 else s for s in (*surfaces, added)
    )
    show_volume = appearance.show_volume and (bool(surfaces) or picture.thin_axis is not None)
    controller.change("appearance", isosurfaces=tuple(nested), show_isosurfaces=True, show_volume=show_volume)


def set_isosurfaces_shown(controller: Controller, shown: bool) -> None:
    """Show or hide the isosurfaces, adding a first one if there is none to show."""
    if shown and not controller.project.appearance.isosurfaces:
        add_isosurface(controller)
    else:
        controller.change("appearance", show_isosurfaces=shown)


class SurfaceRow(QWidget):
    def __init__(self, controller: Controller, index: int) -> None:
        super().__init__()
        self._controller, self._index = controller, index
        self.colour = tool_button("Colour", "Choose the surface's colour.", self._choose_colour)
        self.field, self.slider = NumberField("Level", _LEVEL_TIP, 7), Slider("Level", _LEVEL_TIP)
        self.opacity = Slider("Surface opacity", "How opaque the surface is.")
        self.opacity.setFixedWidth(62)
        self.remove = tool_button("Remove", "Remove this surface.", self._remove, "remove")
        self.enclosed, self._opacity_caption = label(role="hint"), label("Opacity")
        self._shade = QColor()
        self.field.entered.connect(lambda level: None if level is None else self._change(level=level))
        self.field.refused.connect(controller.failed)
        self.slider.slid.connect(lambda level: self._change(level=level))
        self.opacity.slid.connect(lambda opacity: self._change(opacity=opacity))
        for slider in (self.slider, self.opacity):
            slider.dragging.connect(controller.set_dragging)
        first = row(self.colour, self.slider, self.field, self.remove, stretch=1)
        column(self, first, row(self.enclosed, self._opacity_caption, self.opacity, stretch=0)).setSpacing(1)

    def set_surface(self, surface: Isosurface, picture: Picture, enclosed: str | None) -> None:
        scale, solid = picture.scale, picture.thin_axis is None
        self.field.set_value(surface.level)
        self.slider.set_value(surface.level, (scale.low, scale.high), scale.log)
        self.opacity.set_value(surface.opacity, (0, 1))
        for widget in (self.opacity, self._opacity_caption):
            widget.setVisible(solid)
        self.enclosed.setText("…\n" if enclosed is None else enclosed)
        self.enclosed.setToolTip("What the box holds at or above the level. The Amounts panel has more.")
        if (shade := QColor(*picture.colour_of(surface))) != self._shade:
            self._shade, swatch = shade, QPixmap(32, 32)
            swatch.fill(shade)
            self.colour.setIcon(QIcon(swatch))

    def _change(self, **fields: Any) -> None:
        surfaces = list(self._controller.project.appearance.isosurfaces)
        surfaces[self._index] = replace(surfaces[self._index], **fields)
        self._controller.change("appearance", isosurfaces=tuple(surfaces), show_isosurfaces=True)

    def _remove(self) -> None:
        appearance = self._controller.project.appearance
        left = appearance.isosurfaces[: self._index] + appearance.isosurfaces[self._index + 1 :]
        self._controller.change(
            "appearance", isosurfaces=left, show_volume=appearance.show_volume or not left
        )

    def _choose_colour(self) -> None:
        chosen = QColorDialog.getColor(self._shade, self, "Isosurface Colour")
        if chosen.isValid():
            self._change(colour=chosen.name())


class IsosurfacesPanel(Panel):
    title = "Isosurfaces"
    area = "right"

    def build(self) -> None:
        self.rows: list[SurfaceRow] = []
        self.add_button = button(
            "Add level", "Add a surface of equal value.", lambda: add_isosurface(self.controller), "add"
        )
        self.amounts = button(
            "Amounts…",
            "Volumes, means and tonnages above each level.",
            lambda: AmountsPanel.beside(self).reveal(),
        )
        self.add(row(self.add_button, self.amounts))
        self._measuring = self.controller.new_job()
        self._asked: tuple[Volume | None, list[float]] = (None, [])
        self._length_unit: str | None = None
        self._enclosed: dict[float, str] = {}

    def applies(self) -> bool:
        """The toolbar adds the first."""
        return bool(self.appearance.isosurfaces)

    def refresh(self) -> None:
        picture = self.controller.picture
        surfaces = self.appearance.isosurfaces if picture else ()
        while len(self.rows) > len(surfaces):
            self.rows[-1].hide()
            self.rows.pop().deleteLater()
        while len(self.rows) < len(surfaces):
            self.rows.append(SurfaceRow(self.controller, len(self.rows)))
            self.body.insertWidget(len(self.rows) - 1, self.rows[-1])
            chain_focus(self.rows[-2].opacity if len(self.rows) > 1 else self.add_button, self.rows[-1])
        self._measure([surface.level for surface in surfaces])
        for line, surface in zip(self.rows, surfaces, strict=True):
            assert picture is not None
            line.set_surface(surface, picture, self._enclosed.get(surface.level))

    def _measure(self, levels: list[float]) -> None:
        """Only on the full volume, and not in the middle of a drag."""
        result = self.controller.result
        volume = result.volume if result is not None and result.is_full else None
        units = self.controller.project.cutoffs
        if volume is not self._asked[0] or units.length_unit != self._length_unit:
            self._length_unit = units.length_unit
            self._measuring.cancel()
            self._asked, self._enclosed = (volume, []), {}
        if result is None or volume is None or self.controller.dragging or levels == self._asked[1]:
            return
        self._asked, known = (volume, levels), self._enclosed

        def measure(task: Task) -> dict[float, str]:
            return {
                level: known[level]
                if level in known
                else summary_above(result.model, volume, level, units, task)
                for level in levels
            }

        def show(enclosed: dict[float, str]) -> None:
            self._enclosed = enclosed
            self.refresh()

        self._measuring.submit(measure, show)
