"""Which quantity the volume holds, and where it is left without a value."""

from __future__ import annotations

from pathlib import Path

from ... import workflow
from ...fields.masks import Mask
from ...model.arrays import Polygon
from ...model.border import Border
from ...model.parameters import parameters_of
from ...model.points import Points
from ...project.document import Project
from ...project.keywords import with_border
from ...workflow.loading import Loaded
from ..dialogs import messages
from ..widgets.controls import button, label, row, tool_button
from ..widgets.form import OptionalNumberEditor
from ..widgets.quantity_controls import QuantityControls
from .base import Panel

_FILTERS = (
    "Borders (*.txt *.csv *.dat *.xy *.json *.geojson *.shp *.zip *.gpkg *.kml *.kmz *.bln *.wkt *.tif)",
    "All files (*)",
)


def _has_truth(loaded: Loaded) -> bool:
    source, points = loaded.source, loaded.reading.points
    return points.kept("has truth", source, lambda: bool(workflow.true_field(Project(source=source), points)))


def _read(path: Path, points: Points) -> Border | Polygon | None:
    """A border that suits the points."""
    mask = with_border(Project(), path).mask
    mask.border_regions(points)
    return mask.border


class FieldPanel(Panel):
    title = "Field and Masks"
    area = "right"
    unfolded = False

    def build(self) -> None:
        described = parameters_of(Mask)
        self.quantity, self.hull = QuantityControls(self.controller), self.form("mask", ("hull",))
        self.cells = self.form("mask", ("cells",))
        self.distance = OptionalNumberEditor(described["distance"], None)
        self.distance.edited.connect(lambda value: self.edit("mask", "distance", value))
        self.distance.dragging.connect(self.controller.set_dragging)
        self.distance.refused.connect(self.controller.failed)
        self.border = label(role="line")
        load = button("Load border…", described["border"].help, self._load)
        self.remove = tool_button(
            "Remove border", "Remove the border.", lambda: self.edit("mask", "border", None), "remove"
        )
        border = row(self.border, self.remove, load, stretch=0)
        self.add(self.quantity, self.distance, self.hull, self.cells, border)
        self._reading = self.controller.new_job("Reading the border")
        self.controller.opened.connect(self._reading.cancel)

    def refresh(self) -> None:
        project, loaded = self.controller.project, self.controller.computation.loaded
        points, border = loaded.reading.points if loaded else None, project.mask.border
        self.quantity.refresh(loaded is not None and _has_truth(loaded))
        self.hull.set_values(project.mask)
        self.cells.set_values(project.mask)
        self.cells.setVisible(points is not None and points.mesh is not None)
        diagonal = points.space.diagonal() if points else 1.0
        unit = points.labels.axis_unit(0) if points else ""
        self.distance.follow(project.mask.distance, float(f"{diagonal / 25:.1g}"), diagonal, unit)
        self.border.setText(f"{len(border):,} vertices" if border else "No border")
        self.remove.setVisible(border is not None)

    def _load(self) -> None:
        loaded = self.controller.computation.loaded
        if loaded is None:
            return
        path = messages.ask_path(self, "Load Border", loaded.source.file.parent, _FILTERS)
        if path is not None:
            points = loaded.reading.points
            self._reading.submit(
                lambda task: _read(path, points), lambda found: self.edit("mask", "border", found)
            )
