"""The heading of a dock under the scene: tabs that lead to the others, and a button that closes it."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QToolButton, QWidget

from ..panels.base import Panel
from .controls import row, tool_button


class DrawerHeading(QWidget):
    """The title bar of a dock under the scene, with tabs to the other panels there."""

    def __init__(self, title: str, panels: list[Panel], show: Callable[[str, bool], None]) -> None:
        super().__init__()
        self._title = title
        self._tabs = {panel: self._tab(panel.title, show) for panel in panels}
        close = tool_button(f"Close {title}", "Close this panel.", lambda: show(title, False), "remove")
        self.setLayout(layout := row(*self._tabs.values(), close))
        layout.insertStretch(len(panels))
        layout.setSpacing(2)
        layout.setContentsMargins(8, 3, 6, 1)

    def refresh(self) -> None:
        for panel, tab in self._tabs.items():
            tab.setVisible(panel.title == self._title or panel.applies())
            tab.setChecked(panel.title == self._title)

    def _tab(self, title: str, show: Callable[[str, bool], None]) -> QToolButton:
        def switch() -> None:
            show(title, True)
            self.refresh()

        tab = tool_button(title, f"Show the {title} panel.", switch)
        tab.setAccessibleName(f"{title} tab")
        tab.setCheckable(True)
        return tab
