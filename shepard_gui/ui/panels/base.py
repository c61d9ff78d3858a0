"""What a panel is, and the sidebar that stacks panels."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from typing import ClassVar, Literal

from PySide6.QtCore import QSettings, QSize, Qt, QTimer
from PySide6.QtWidgets import QBoxLayout, QFrame, QScrollArea, QWidget

from ...model.errors import ShepardError
from ...model.settings.appearance import Appearance
from ..state.controller import Controller
from ..widgets.controls import Fold, column, label, place, row
from ..widgets.form import Form
from ..widgets.probe import Probe
from ..widgets.viewport import Viewport
from ..wording import in_words

#: Nested layouts take some turns of the event loop to follow a change.
LAYOUT_MILLISECONDS = 30


class Panel(QWidget):
    """Subclasses make their widgets in `build`, show the controller's state in `refresh`, and keep none."""

    title: ClassVar[str]
    #: A section of a sidebar, or a dock under the scene that the View menu opens.
    area: ClassVar[Literal["left", "right", "bottom"]]
    unfolded: ClassVar[bool] = True
    #: False for what every job needs.
    folds: ClassVar[bool] = True
    icon: ClassVar[str] = ""

    def __init__(self, controller: Controller, viewport: Viewport, probe: Probe) -> None:
        super().__init__()
        self.controller, self.viewport, self.probe = controller, viewport, probe
        self.body = column(self)
        self.body.setContentsMargins(12, 1, 12, 5)
        if not self.folds:
            self.title_row = row(label(self.title, "name"), stretch=0)
            self.body.setContentsMargins(12, 4, 12, 5)
            self.add(self.title_row)
        self.build()

    def build(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        """Called after every change, so it must be quick; slow work goes to `controller.new_job()`."""
        raise NotImplementedError

    def applies(self) -> bool:
        """Whether it has anything to offer for this data."""
        return True

    def add(self, *parts: QWidget | QBoxLayout) -> None:
        for part in parts:
            place(self.body, part)

    def form(self, part: str, names: Iterable[str] | None = None) -> Form:
        """A form that edits one part of the project, such as "mask"; `refresh` calls its `set_values`."""
        form = Form(type(getattr(self.controller.project, part)), names)
        form.edited.connect(lambda name, value: self.edit(part, name, value))
        form.dragging.connect(self.controller.set_dragging)
        form.refused.connect(self.controller.failed)
        return form

    def edit(self, part: str, name: str, value: object) -> None:
        self.controller.change(part, **{name: value})

    def reason_of(self, error: BaseException) -> str:
        """Why its job failed, for the panel to show. A fault of the program also reaches the window."""
        if not isinstance(error, ShepardError):
            self.controller.failed.emit(error)
        return in_words(error)

    @property
    def appearance(self) -> Appearance:
        return self.controller.project.appearance

    def show_appearance(self, *forms: Form) -> None:
        for form in forms:
            form.set_values(self.appearance, self.controller.picture and self.controller.picture.appearance)

    @property
    def is_map(self) -> bool:
        return self.controller.picture is not None and self.controller.picture.frame.is_map

    @property
    def is_solid(self) -> bool:
        """Whether the grid is a volume and not a plane."""
        return self.controller.picture is None or self.controller.picture.thin_axis is None


class Sidebar(QScrollArea):
    """Stacks panels in a scrolling column, each under a heading."""

    def __init__(self, panels: list[Panel]) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._sections: list[tuple[Panel, Fold | None, QFrame]] = []
        content = QWidget()
        stack = column(content)
        stack.setSpacing(0)
        for panel in panels:
            fold = Fold(panel.title, panel, "heading", panel.unfolded) if panel.folds else None
            (frame := QFrame()).setObjectName("section")
            column(frame, fold or panel)
            if fold is not None:
                fold.heading.clicked.connect(partial(self._reveal_soon, frame))
            stack.addWidget(frame)
            self._sections.append((panel, fold, frame))
        stack.addStretch()
        self.setWidget(content)

    def minimumSizeHint(self) -> QSize:
        return QSize(self.sizeHint().width() * 5 // 6, 100)

    def sizeHint(self) -> QSize:
        return QSize(max(300, self.fontMetrics().horizontalAdvance("0" * 39)), 100)

    def refresh(self) -> None:
        for panel, _, frame in self._sections:
            frame.setVisible(panel.applies())

    def _reveal_soon(self, section: QFrame, *_: object) -> None:
        """A section that unfolds below the window's edge would seem to be empty."""

        def reveal() -> None:
            self.ensureVisible(0, section.geometry().bottom(), 0, 0)
            self.ensureVisible(0, section.y(), 0, 0)

        QTimer.singleShot(LAYOUT_MILLISECONDS, self, reveal)

    def store(self, settings: QSettings) -> None:
        for key, fold, _ in self._folds():
            settings.setValue(key, not fold.content.isHidden())

    def restore(self, settings: QSettings | None) -> None:
        for key, fold, at_first in self._folds():
            fold.set_unfolded(bool(settings.value(key, at_first, bool)) if settings else at_first)

    def _folds(self) -> Iterator[tuple[str, Fold, bool]]:
        """Each with its key in the settings, and whether it starts unfolded."""
        for panel, fold, _ in self._sections:
            if fold is not None:
                yield f"unfolded/{panel.title}", fold, panel.unfolded
            for inner in panel.findChildren(Fold, options=Qt.FindChildOption.FindDirectChildrenOnly):
                yield f"unfolded/{panel.title}, {inner.heading.text()}", inner, False
