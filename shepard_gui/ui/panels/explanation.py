"""Why the probed place has its value: the points that count, in a list and in the view."""

from __future__ import annotations

import numpy as np

from ...model.settings.appearance import Appearance
from ...model.task import Task
from ...scene.geometry.search import box_lines, reach_lines, visited_cells
from ...scene.layers.octree import MOST_CELLS
from ...scene.scene import Overlay
from ...style.colours import AXIS_COLOURS
from ...workflow.explaining import Explanation, explain
from ..widgets.controls import label, row, tool_button
from ..widgets.listing import Listing, figure
from ..wording import in_words
from .base import Panel

#: How many of the weightiest points are listed, marked in the view, and labelled there.
MOST_LISTED, MOST_MARKED, MOST_LABELLED = 8, 60, 5
OVERLAYS = ("visited cells", "reach", "weights")
Shown = tuple[Explanation, dict[str, Overlay]]


def overlays_of(found: Explanation, look: Appearance) -> dict[str, Overlay]:
    """A line to each point that counts, the sphere of R, and with the octree the cells that were visited."""
    ends, search = found.xyz[:MOST_MARKED].copy(), found._search
    if search is not None and search.sites.dimensions == 2 and not np.ptp(ends[:, 2]):
        ends[:, 2] = found.position[2]
    spokes = np.stack(np.broadcast_arrays(found.position, ends), axis=1)
    if found.weights is None or search is None:
        return {"weights": Overlay(spokes, ends, width=1, sizes=np.full(len(ends), 7))}
    shares = found.weights[:MOST_MARKED]
    labels = [f"{100 * share:.0f} %" for share in shares[:MOST_LABELLED] if abs(share) >= 0.01]
    sizes = 5 + 20 * np.sqrt(np.abs(shares).clip(max=1))
    overlays = {"weights": Overlay(spokes, ends, width=1, sizes=sizes, labels=labels)}
    if len(reach := reach_lines(search, found.position)):
        overlays["reach"] = Overlay(reach)
    if look.show_octree and not search.sites.metric.on_sphere:
        boxes = search.sites.tree.boxes[visited_cells(search, look.octree_depth)]
        lines = box_lines(boxes, search.sites.metric, found.position[2])
        if len(lines) and len(boxes) <= MOST_CELLS:
            overlays["visited cells"] = Overlay(lines, colour=AXIS_COLOURS[0], width=1.5)
    return overlays


class ExplanationPanel(Panel):
    title = "Why This Value?"
    area = "left"

    def build(self) -> None:
        self.caption, self.note = label(role="name"), label(role="hint")
        self.listing = Listing("Points that count")
        close = tool_button("Remove Probe", "Remove the marker.", self.probe.clear, "remove")
        self.add(row(self.caption, close, stretch=0), self.listing, self.note)
        self._explaining = self.controller.new_job()
        self._asked: object = None
        self.probe.moved.connect(self.controller.changed)

    def applies(self) -> bool:
        return self.probe.pinned is not None

    def refresh(self) -> None:
        hit, picture, result = self.probe.pinned, self.controller.picture, self.controller.result
        if hit is None:
            self._asked = None
            self._explaining.cancel()
            return self._draw({})
        if picture is None or (model := picture.model) is None or result is None:
            return
        look, is_draft = picture.appearance, model.source_points is not result.loaded.reading.points
        if self._asked == (asked := (hit, model.field, look.show_octree, look.octree_depth)):
            return
        self._asked = asked

        def work(task: Task) -> Shown:
            found = explain(model, hit.position, task)
            return found, overlays_of(found, look)

        self._explaining.submit(
            work, lambda shown: self._show(*shown, model.labels.value, is_draft), patience=0.5
        )

    def _show(self, found: Explanation, overlays: dict[str, Overlay], name: str, is_draft: bool) -> None:
        count, (heads, *rows) = len(found.rows), found.table(MOST_LISTED)
        origin = "" if found.weights is None else f", from {count:,} point{'s' * (count > 1)}"
        self.caption.setText(f"{name} {figure(found.value)}{origin}")
        listing = self.listing
        listing.setVisible(bool(rows))
        listing.set_rows(heads, rows, words=(0,), wide=0)
        listing.setFixedHeight(
            listing.horizontalHeader().sizeHint().height() + len(rows) * listing.rowHeight(0) + 4
        )
        notes = [*map(in_words, found.notes), *["This preview uses only some of the points."] * is_draft]
        self.note.setText("\n".join(notes))
        self.note.setVisible(bool(notes))
        self._draw(overlays)

    def _draw(self, overlays: dict[str, Overlay]) -> None:
        reach = overlays["reach"].lines if "reach" in overlays else None
        self.probe.spared = np.empty((0, 3)) if reach is None else reach[:, 0]
        for name in OVERLAYS:
            self.viewport.set_overlay(name, overlays.get(name))
