"""Where the data lies on the Earth, and what lies around it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QBoxLayout, QLineEdit, QWidget

from ...model.earth.crs import crs_of, system_of
from ...model.errors import ShepardError
from ...model.parameters import parameters_of
from ...model.points import Points
from ...model.settings.reference import Reference
from ...model.settings.surroundings import COLLARS, Surroundings
from ...scene.layers.geography import GeographyLayer
from ...workflow import surroundings
from ...workflow.loading import Loaded
from ..dialogs import messages
from ..widgets.controls import Fold, button, captioned, column, explain, label, row, tool_button
from ..widgets.form import Form
from ..wording import in_words
from .base import Panel

_RASTERS = "*.tif *.tiff *.asc *.grd *.img *.bil *.flt"
_TERRAINS = (f"Rasters ({_RASTERS})", "All files (*)")
_OVERLAYS = (
    f"Plans and images (*.shp *.zip *.gpkg *.geojson *.json *.kml *.kmz *.bln *.png *.jpg *.jpeg {_RASTERS})",
    "All files (*)",
)


class PlacePanel(Panel):
    title = "Place"
    area = "right"
    unfolded = False

    def build(self) -> None:
        self._is_asked_for = False
        self._checking = self.controller.new_job("Reading")
        self.controller.opened.connect(self._start_over)
        self.systems = {name: self._system_field(name) for name in ("crs", "to_crs")}
        self.system = label(role="hint")
        self.distance = Form(Reference, ("distance",))
        self.distance.edited.connect(self._refer)
        self.switches = Form(Surroundings, ("mask_land", "mask_sea", "show_coasts", "show_scale_bar"))
        self.switches.edited.connect(self._switch)
        self.opacity = self.form("surroundings", ("overlay_opacity",))
        self._files, self._listed = QWidget(), list[tuple[str, str]]()
        self.trouble = label(role="hint")
        described = parameters_of(Surroundings)
        overlay = button("Overlay…", described["overlays"].help, self.add_overlay)
        terrain = button(
            "Terrain…", "Draw the ground from a raster, and leave no value above it.", self._load_terrain
        )
        tip = "Take the ground from the tops of the holes, and leave no value above it."
        self.collars = button("Collars", tip, partial(self._set_terrain, COLLARS))
        self.floor = button("Floor…", described["floor"].help, self._load_floor)
        fields = (captioned(label(field.accessibleName()), field) for field in self.systems.values())
        self.complaint = label(role="complaint")
        self.complaint.hide()
        self.add(
            *fields,
            self.complaint,
            self.system,
            self.distance,
            self.switches,
            self._files,
            self.opacity,
            self.trouble,
        )
        self.add(row(overlay, terrain, self.floor, self.collars))

    def applies(self) -> bool:
        project, points = self.controller.project, self._points
        is_used = project.surroundings != Surroundings() or project.source.reference.crs is not None
        return points is not None and (self._is_asked_for or is_used or crs_of(points.labels) is not None)

    def reveal(self) -> None:
        """For data that says nothing of its place."""
        self._is_asked_for = True
        self.controller.changed.emit()
        widget: QWidget | None = self
        while widget is not None:
            if isinstance(widget, Fold):
                # As a click would, which also scrolls to it.
                widget.set_unfolded(False)
                widget.heading.click()
            widget = widget.parentWidget()

    def refresh(self) -> None:
        points, project, picture = self._points, self.controller.project, self.controller.picture
        if points is None or not self.applies():
            return
        reference, around, crs = project.source.reference, project.surroundings, crs_of(points.labels)
        for name, field in self.systems.items():
            if not field.isModified():
                field.setText(getattr(reference, name) or "")
        self.systems["crs"].setPlaceholderText("The file's own" if crs else "Such as EPSG:28992")
        self.systems["to_crs"].setEnabled(crs is not None)
        on_sphere = ", on the sphere" * points.space.on_sphere
        self.system.setText(
            system_of(crs).name + on_sphere if crs else "Where on Earth the points lie is not known."
        )
        self.distance.setVisible(points.space.in_degrees)
        self.distance.set_values(reference)
        model = picture.model if picture else None
        shown = Surroundings(
            show_coasts=bool(model and surroundings.has_coasts(model)),
            show_scale_bar=bool(model and surroundings.has_scale_bar(model)),
        )
        self.switches.set_values(around, shown)
        for name, editor in self.switches.editors.items():
            useful = self.is_map if name == "show_scale_bar" else crs is not None
            editor.setVisible(useful or getattr(around, name) is True)
        self.collars.setVisible(points.dimensions == 3)
        self._list_files(around)
        layer = picture.layer(GeographyLayer) if picture else None
        self.opacity.setVisible(bool(layer and layer.has_images))
        self.opacity.set_values(around)
        self.trouble.setText("\n".join(map(in_words, layer.notes if layer else ())))
        self.trouble.setVisible(bool(self.trouble.text()))

    def add_overlay(self) -> None:
        result = self.controller.result
        if result is None or (path := self._ask("Add Overlay", _OVERLAYS)) is None:
            return
        around = Surroundings(overlays=(path,))
        trial = replace(result.model, project=replace(result.model.project, surroundings=around))

        def adopt(_: object) -> None:
            overlays = self.controller.project.surroundings.overlays
            self.edit("surroundings", "overlays", tuple(dict.fromkeys((*overlays, path))))
            self.reveal()

        self._checking.submit(lambda task: surroundings.plans_of(trial), adopt)

    @property
    def _points(self) -> Points | None:
        loaded = self.controller.computation.loaded
        return loaded.reading.points if loaded else None

    def _start_over(self) -> None:
        self._is_asked_for = False
        self.complaint.hide()
        self._checking.cancel()

    def _system_field(self, name: str) -> QLineEdit:
        field, described = QLineEdit(placeholderText="The same"), parameters_of(Reference)[name]
        explain(field, described.label, described.help)

        def enter() -> None:
            if field.isModified():
                field.setModified(False)
                self._refer(name, field.text().strip() or None)

        field.editingFinished.connect(enter)
        return field

    def _refer(self, name: str, value: Any) -> None:
        """The points are read in the new system first, so that a wrong one changes nothing."""
        controller = self.controller
        before = controller.project.source
        source = replace(before, reference=replace(before.reference, **{name: value}))

        def adopt(loaded: Loaded) -> None:
            if controller.project.source == before:
                if name != "distance":
                    controller.set_camera(None)
                controller.computation.loaded = loaded
                controller.edit(replace(controller.project, source=source))

        if source != before:
            self.complaint.hide()
            read = partial(Loaded.read, source, cache=controller.computation.cache)
            self._checking.submit(read, adopt, self._complain)

    def _complain(self, error: BaseException) -> None:
        if not isinstance(error, ShepardError):
            return self.controller.failed.emit(error)
        self.complaint.setText(in_words(error))
        self.complaint.show()

    def _switch(self, name: str, on: bool) -> None:
        others = {"mask_land": False, "mask_sea": False} if name.startswith("mask") else {}
        self.controller.change("surroundings", **{**others, name: on})

    def _ask(self, title: str, filters: tuple[str, ...]) -> str | None:
        path = messages.ask_path(self, title, self.controller.project.source.file.parent, filters)
        return None if path is None else str(path)

    def _load_terrain(self) -> None:
        if (path := self._ask("Load Terrain", _TERRAINS)) is not None:
            self._set_terrain(path)

    def _load_floor(self) -> None:
        from ...datasets.geography.terrain import read_floor

        if (points := self._points) is not None and (path := self._ask("Load Floor", _TERRAINS)) is not None:
            self._checking.submit(
                lambda task: read_floor(path, points), lambda _: self.edit("surroundings", "floor", path)
            )

    def _set_terrain(self, terrain: str) -> None:
        from ...datasets.geography.terrain import read_ground

        if (points := self._points) is not None:
            self._checking.submit(
                lambda task: read_ground(terrain, points),
                lambda _: self.edit("surroundings", "terrain", terrain),
            )

    def _list_files(self, around: Surroundings) -> None:
        listed = [("Overlay", path) for path in around.overlays]
        listed += [("Terrain", around.terrain)] if around.terrain else []
        listed += [("Floor", around.floor)] if around.floor else []
        self.floor.setVisible(self._points is not None and self._points.dimensions == 3)
        if listed != self._listed:
            self._listed, old, self._files = listed, self._files, QWidget()
            column(self._files, *(self._file_row(*each) for each in listed))
            self.body.replaceWidget(old, self._files)
            old.hide()
            old.deleteLater()
        self._files.setVisible(bool(listed))

    def _file_row(self, kind: str, path: str) -> QBoxLayout:
        def remove() -> None:
            others = tuple(each for each in self.controller.project.surroundings.overlays if each != path)
            self.edit("surroundings", *(("overlays", others) if kind == "Overlay" else (kind.lower(), None)))

        name = label(f"{kind}: {Path(path).name}", "line")
        explain(name, kind, path)
        return row(
            name, tool_button(f"Remove {kind.lower()}", f"Remove {path}.", remove, "remove"), stretch=0
        )
