"""How the whole is presented: the filter, heights, the background, points, edges and annotations."""

from __future__ import annotations

from ...model.points import Points
from ...style.automatic import is_about_colours
from ...workflow.sections import hole_names
from ..widgets.controls import label
from ..wording import in_words
from .base import Panel


class SceneryPanel(Panel):
    title = "Scene"
    area = "right"
    unfolded = False

    def build(self) -> None:
        self.heights = self.form("appearance", ("exaggeration", "flip_z"))
        self.rest = self.form("appearance", ("point_size", "background", "show_axes", "show_colour_bar"))
        self.filter = self.form("appearance", ("filter", "sharp_slices"))
        self.edges = self.form("appearance", ("show_names", "show_delaunay", "show_voronoi", "show_octree"))
        self.octree = self.form("appearance", ("octree_depth",))
        self._points: Points | None = None
        self._has_names = False
        self.note = label(role="hint")
        self.add(self.filter, self.heights, self.rest, self.edges, self.octree, self.note)

    def refresh(self) -> None:
        self.heights.setVisible(not self.is_map)
        self.show_appearance(self.filter, self.heights, self.rest, self.edges, self.octree)
        self.octree.setVisible(self.appearance.show_octree)
        picture = self.controller.picture
        is_flat = picture is not None and picture.points.dimensions == 2
        self.edges.editors["show_voronoi"].setVisible(is_flat or self.appearance.show_voronoi)
        if picture is not None and picture.points is not self._points:
            self._points, self._has_names = picture.points, hole_names(picture.points) is not None
        self.edges.editors["show_names"].setVisible(self._has_names or self.appearance.show_names)
        notes = [note for note in picture.notes if not is_about_colours(note)] if picture else []
        self.note.setText("\n".join(map(in_words, notes)))
        self.note.setVisible(bool(notes))
