"""Panels under the scene that other panels can open."""

from __future__ import annotations

from typing import Any, Self

from PySide6.QtWidgets import QWidget

from .base import Panel


class DockedPanel(Panel):
    area = "bottom"

    @classmethod
    def beside(cls, widget: QWidget) -> Self:
        """The panel of this kind in the widget's window."""
        panel = widget.window().findChild(cls)
        assert panel is not None
        return panel

    def reveal(self) -> None:
        window: Any = self.window()
        if not self.isVisible():
            window.show_dock(self.title)
