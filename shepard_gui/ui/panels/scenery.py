"""How the whole is presented: heights, the background, points and annotations."""

from __future__ import annotations

from .base import Panel


class SceneryPanel(Panel):
    title = "Scene"
    area = "right"
    unfolded = False

    def build(self) -> None:
        self.heights = self.form("appearance", ("exaggeration", "flip_z"))
        self.rest = self.form("appearance", ("point_size", "background", "show_axes", "show_colour_bar"))
        self.add(self.heights, self.rest)

    def refresh(self) -> None:
        self.heights.setVisible(not self.is_map)
        self.show_appearance(self.heights, self.rest)
