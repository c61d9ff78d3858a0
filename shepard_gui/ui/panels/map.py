"""How 2D data is shown."""

from __future__ import annotations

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
        self.shading.setVisible(self.appearance.relief > 0)
