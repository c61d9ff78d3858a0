"""Which quantity the volume holds, and where it is left without a value."""

from __future__ import annotations

import warnings
from functools import lru_cache
from pathlib import Path

import numpy as np

from ... import workflow
from ...fields.masks import Mask
from ...model.arrays import Floats, Polygon
from ...model.grid import Grid
from ...model.parameters import parameters_of
from ...model.points import Points, as_xyz
from ...project.document import Project, Source
from ...scene.layers.edges import within
from ...scene.scene import Overlay
from ..dialogs import messages
from ..widgets.controls import button, label, row, tool_button
from ..widgets.form import OptionalNumberEditor
from ..widgets.quantity_controls import QuantityControls
from .base import Panel

_FILTERS = ("Borders (*.txt *.csv *.dat *.xy *.json *.geojson)", "All files (*)")


@lru_cache(1)
def _has_truth(source: Source, points: Points) -> bool:
    return workflow.true_field(Project(source=source), points) is not None


def _read(path: Path, points: Points) -> tuple[Polygon, str]:
    """A border that suits the points, and its reader's warnings."""
    from ...datasets.border import read_border
    from ...spatial.polygons import border_polygon

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        border = read_border(path)
    border_polygon(border, points)
    said = (
        str(each.message).replace(str(path), path.name) for each in caught if each.category is UserWarning
    )
    return border, " ".join(said)


def _outline(border: Polygon, points: Points, box: Grid) -> Floats:
    """On the floor of a map, or on the floor and the lid of a box."""
    from ...spatial.polygons import border_polygon

    ring = np.array(border_polygon(border, points).exterior.coords)
    rings = [as_xyz(ring, height) for height in {box.lower[2], box.upper[2]}]
    lines = np.concatenate([np.stack([each[:-1], each[1:]], axis=1) for each in rings])
    return within(lines, box)


class FieldPanel(Panel):
    title = "Field and Masks"
    area = "left"
    unfolded = False

    def build(self) -> None:
        described = parameters_of(Mask)
        self.quantity, self.hull = QuantityControls(self.controller), self.form("mask", ("hull",))
        self.distance = OptionalNumberEditor(described["distance"], None)
        self.distance.edited.connect(lambda value: self.edit("mask", "distance", value))
        self.distance.dragging.connect(self.controller.set_dragging)
        self.distance.refused.connect(self.controller.failed)
        self.border, self.warning = label(role="line"), label(role="hint")
        load = button("Load border…", described["border"].help, self._load)
        self.remove = tool_button(
            "Remove border", "Remove the border.", lambda: self.edit("mask", "border", None), "remove"
        )
        border = row(self.border, self.remove, load, stretch=0)
        self.add(self.quantity, self.distance, self.hull, border, self.warning)
        self._reading, self._outlining = (
            self.controller.new_job("Reading the border"),
            self.controller.new_job(),
        )
        self._warned: tuple[Polygon | None, str] = (None, "")
        self._outlined: object = None
        self.controller.opened.connect(self._reading.cancel)

    def refresh(self) -> None:
        project, loaded = self.controller.project, self.controller.computation.loaded
        points, border = loaded.reading.points if loaded else None, project.mask.border
        self.quantity.refresh(bool(loaded and loaded.source.sample and _has_truth(loaded.source, points)))
        self.hull.set_values(project.mask)
        diagonal = points.space.diagonal() if points else 1.0
        self.distance.set_unit(points.labels.axis_unit(0) if points else "")
        self.distance.set_value(project.mask.distance, float(f"{diagonal / 25:.1g}"), diagonal)
        self.border.setText(f"{len(border):,} vertices" if border else "No border")
        self.remove.setVisible(border is not None)
        self.warning.setText(self._warned[1] if border is not None and border == self._warned[0] else "")
        self.warning.setVisible(bool(self.warning.text()))
        self._draw_border(border)

    def _load(self) -> None:
        loaded = self.controller.computation.loaded
        if loaded is None:
            return
        path = messages.ask_path(self, "Load Border", loaded.source.file.parent, _FILTERS)

        def adopt(found: tuple[Polygon, str]) -> None:
            self._warned = found
            self.edit("mask", "border", found[0])

        if path is not None:
            self._reading.submit(lambda task: _read(path, loaded.reading.points), adopt)

    def _draw_border(self, border: Polygon | None) -> None:
        picture, loaded = self.controller.picture, self.controller.computation.loaded
        if border is None or picture is None or loaded is None:
            self._outlining.cancel()
            self._outlined = None
            return self.viewport.set_overlay("border", None)
        frame = picture.frame
        upper = (*frame.upper[:2], frame.lower[2]) if frame.is_map else frame.upper
        inputs = (border, loaded.reading.points, Grid(frame.lower, upper, (2, 2, 1)))
        if inputs != self._outlined:
            self._outlined = inputs
            self._outlining.submit(
                lambda task: _outline(*inputs),
                lambda lines: self.viewport.set_overlay("border", Overlay(lines, width=1.5, draped=False)),
                # The computation reports a border that does not suit the points.
                lambda error: self.viewport.set_overlay("border", None),
            )
