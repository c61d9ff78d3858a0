"""How 2D data is shown."""

from __future__ import annotations

from ...style.automatic import draws_vectors
from .base import Panel


class MapPanel(Panel):
    title = "Map"
    area = "right"
    unfolded = False

    def build(self) -> None:
        self.settings = self.form("appearance", ("relief", "isolines"))
        self.shading = self.form("appearance", ("shading",))
        self.add(self.settings, self.shading)

    def applies(self) -> bool:
        return self.is_map

    def refresh(self) -> None:
        self.show_appearance(self.settings, self.shading)
        if (picture := self.controller.picture) is not None:
            self.settings.editors["isolines"].setVisible(not draws_vectors(self.appearance, picture.points))
        self.shading.setVisible(self.appearance.relief > 0)
