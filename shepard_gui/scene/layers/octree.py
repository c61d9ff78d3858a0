"""The cells of the octree in which methods look for points."""

from __future__ import annotations

from typing import Any

from ...methods.base import MethodField
from ...methods.sites import Sites, sites_of
from ...model.notes import Note
from ..geometry.polydata import segments
from ..geometry.search import box_lines, cells_at
from ..layer import Canvas, Layer
from ..picture_data import PictureData
from .edges import within

MOST_CELLS = 40_000


class OctreeLayer(Layer):
    def __init__(self, picture: PictureData) -> None:
        self.lines: Any = None
        if not picture.appearance.show_octree:
            return
        depth, sites = picture.appearance.octree_depth, _sites(picture)
        if sites is None or sites.metric.on_sphere:
            text = "The octree is not drawn on the sphere, or along time."
            picture.notes.append(Note("octree-not-drawn", text))
        elif len(cells := cells_at(sites.tree.nodes, depth)) > MOST_CELLS:
            text = "At depth {depth} the octree has {count:,} cells, which are too many to draw."
            picture.notes.append(Note("octree-not-drawn", text, depth=depth, count=len(cells)))
        else:
            grid = picture.drawn.grid
            lines = within(box_lines(sites.tree.boxes[cells], sites.metric, grid.origin[2]), grid)
            self.lines = segments(picture.to_scene(lines.reshape(-1, 3)))

    def draw(self, canvas: Canvas) -> None:
        if self.lines is not None:
            ink = canvas.picture.palette.muted
            canvas.actors.draw("octree", self.lines, ink, width=canvas.view.unit, shift=canvas.lift)


def _sites(picture: PictureData) -> Sites | None:
    """Those of the fit where they are the ones that are shown."""
    points, method, model = picture.points, picture.method, picture.model
    if points.labels.third_axis == "time":
        return None
    if model and points.times is None and isinstance(model.fit.method_field, MethodField):
        return model.fit.method_field.sites
    return sites_of(points) if method is None else method.sites(points)
