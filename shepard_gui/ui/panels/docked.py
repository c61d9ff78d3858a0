"""Panels under the scene that work only while they are seen, and that other panels can open."""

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

    @property
    def is_shown(self) -> bool:
        # A dock behind another's tab counts as visible, and is parked outside the window.
        dock = self.parentWidget()
        return self.isVisible() and dock is not None and dock.geometry().right() >= 0

    def reveal(self) -> None:
        window: Any = self.window()
        if not self.is_shown:
            window.show_dock(self.title)
