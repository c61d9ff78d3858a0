"""How 2D data is shown."""

from __future__ import annotations

from .base import Panel


class MapPanel(Panel):
    title = "Map"
    area = "right"

    def build(self) -> None:
        self.settings = self.form("appearance", ("relief", "isolines"))
        self.add(self.settings)

    def applies(self) -> bool:
        return self.is_map

    def refresh(self) -> None:
        self.show_appearance(self.settings)
