"""The menus and the toolbar."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolButton

from ..model.settings.appearance import Camera
from ..scene.geometry.view import ALONG_AXIS, first_camera
from ..shipped import SAMPLES
from ..version import __version__
from . import theme
from .dialogs import messages
from .dialogs.figure_dialog import ask_for_figure
from .docks import Docks
from .documents import Documents, sample_project
from .export_actions import Exports
from .panels.isosurfaces import set_isosurfaces_shown
from .panels.layers import LayersPanel
from .panels.place import PlacePanel
from .state.controller import Controller
from .widgets.numbers import NumberField
from .widgets.time_bar import TimeBar

Key = QKeySequence.StandardKey
#: Names of actions; one that ends in + shows its text.
TOOLBAR = (
    ("Open",),
    ("Volume+", "Isosurfaces+", "Points+"),
    ("Section+", "Profile+", "Quality+"),
    ("Export+", "Export for VPT"),
    ("Save Project", "Undo", "Redo", "Reset View", "Viewpoint"),
)
#: These leave the toolbar and the menus while the data gives them nothing to do.
ONLY_IF_USABLE = ("Section", "Play")
_ABOUT = f"Shepard {__version__}\n\nTurns scattered measurements into a volume that you can see and trust."
_CONTROLS = """Turn: drag, or the arrow keys
Move: right-drag, Shift-drag, or Shift and the arrow keys
Zoom: the wheel, or + and −
Read a value: hover; click to keep it, and with times to plot its history
Fly to a place: double-click
Probe, cut, drill or centre at a place: right-click
Look along an axis: click its letter in the corner
Move a slice or a side of the box: drag its knob
Back to automatic: empty the field, or press Auto"""


class Commands:
    def __init__(
        self,
        window: QMainWindow,
        controller: Controller,
        documents: Documents,
        exports: Exports,
        docks: Docks,
        time_bar: TimeBar,
        look: theme.ThemeChoice,
    ) -> None:
        self._window, self._controller, self._documents, self._exports = (
            window,
            controller,
            documents,
            exports,
        )
        self._docks, self._time_bar, self._theme = docks, time_bar, look
        #: By their text, without the mnemonic and the ellipsis.
        self.actions: dict[str, QAction] = {}
        self._states: list[tuple[Callable[[bool], None], Callable[[], object]]] = []
        for title, fill in (
            ("&File", self._file),
            ("&Edit", self._edit),
            ("&View", self._view),
            ("&Help", self._help),
        ):
            fill(window.menuBar().addMenu(title))
        self._fill_toolbar()

    def add(
        self,
        menu: QMenu,
        text: str,
        run: Callable[..., object],
        keys: Any = None,
        icon: str = "",
        enabled: Callable[[], object] | None = None,
        checked: Callable[[], object] | None = None,
    ) -> QAction:
        """With `checked` it is a switch, and `run` gets its new state."""
        action = menu.addAction(text)
        name = text.replace("&", "").removesuffix("…")
        self.actions[name] = action

        def trigger() -> None:
            arguments = (action.isChecked(),) if checked else ()
            # A number that was typed but not yet entered belongs in what is saved or exported.
            if isinstance(field := self._window.focusWidget(), NumberField):
                field.commit()
            run(*arguments)

        action.triggered.connect(trigger)
        if keys is not None:
            action.setShortcuts([QKeySequence(key) for key in (keys if isinstance(keys, list) else [keys])])
            action.setToolTip(
                f"{name} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})"
            )
        if icon:
            action.setIcon(theme.icon(icon))
            action.setIconVisibleInMenu(checked is None)
        action.setCheckable(checked is not None)
        if enabled and name in ONLY_IF_USABLE:
            self._states.append((action.setVisible, enabled))
        self._states += [
            (s, get) for s, get in ((action.setEnabled, enabled), (action.setChecked, checked)) if get
        ]
        return action

    def refresh(self) -> None:
        for set_state, get_state in self._states:
            set_state(bool(get_state()))

    def _file(self, menu: QMenu) -> None:
        window, add = self._window, partial(self.add, menu)
        documents, exports = self._documents, self._exports

        def has_data() -> bool:
            return self._controller.computation.loaded is not None

        def can_draw() -> bool:
            return self._controller.result is not None and not exports.job.busy

        export = partial(add, enabled=lambda: has_data() and not exports.job.busy)
        add("&Open…", documents.ask_to_open, Key.Open, "open")
        recent = menu.addMenu("Open &Recent")
        recent.aboutToShow.connect(partial(self._fill_recent, recent))
        samples = menu.addMenu("Sa&mples")
        for name, sample in SAMPLES.items():
            self.add(samples, sample.title, partial(documents.open, sample_project(name)))
        reloading = documents.reloading
        add("A&dd Tables…", documents.ask_to_add_tables, enabled=lambda: reloading.is_possible)
        layers = self._docks.panels[LayersPanel.title]
        assert isinstance(layers, LayersPanel)
        add("Add F&ield…", layers.ask_for_field, enabled=has_data)
        add("Re&load", reloading.reload, "Ctrl+R", enabled=lambda: reloading.is_possible)
        place = self._docks.panels[PlacePanel.title]
        assert isinstance(place, PlacePanel)
        add("Add Site P&lan…", place.add_overlay, enabled=lambda: self._controller.result)
        add("Set Place and Terrai&n", place.reveal, enabled=has_data)
        menu.addSeparator()
        add("&Save Project", documents.save, Key.Save, "save", has_data)
        add("Save Project &As…", documents.save_as, "Ctrl+Shift+S", enabled=has_data)
        menu.addSeparator()
        export("&Export…", exports.ask, "Ctrl+Shift+E", "export")
        export("Export for &VPT…", partial(exports.ask, "vpt"), "Ctrl+E").setIconText("Export for VPT…")
        add("Export &Figure…", partial(ask_for_figure, window), "Ctrl+Shift+P", enabled=can_draw)
        export("Save S&creenshot…", partial(exports.ask, "picture.png"), "Ctrl+P", "camera")
        export("Save &Turntable GIF…", partial(exports.ask, "turntable"), icon="turntable")
        menu.addSeparator()
        add("&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _edit(self, menu: QMenu) -> None:
        controller, exports, add = self._controller, self._exports, partial(self.add, menu)
        add("&Undo", controller.undo, Key.Undo, "undo", lambda: controller.history.past)
        add("&Redo", controller.redo, ["Ctrl+Shift+Z", "Ctrl+Y"], "redo", lambda: controller.history.future)
        menu.addSeparator()
        add(
            "&Auto-update",
            controller.set_auto_update,
            "Ctrl+U",
            "live",
            checked=lambda: controller.auto_update,
        )
        add(
            "Up&date",
            controller.update,
            "F5",
            "refresh",
            lambda: not (controller.is_current or controller.computation.busy),
        )
        add("Ca&ncel", controller.cancel, "Esc")
        menu.addSeparator()
        add(
            "Copy &Picture",
            exports.copy_screenshot,
            "Ctrl+Shift+C",
            "copy",
            lambda: controller.picture and not exports.job.busy,
        )
        add(
            "Copy as Command &Line",
            exports.copy_command_line,
            "Ctrl+Shift+L",
            enabled=lambda: controller.picture,
        )

    def _view(self, menu: QMenu) -> None:
        controller, add = self._controller, partial(self.add, menu)

        def shown(name: str) -> object:
            stated = getattr(controller.project.appearance, name)
            return (
                controller.picture and getattr(controller.picture.appearance, name)
                if stated is None
                else stated
            )

        def can_turn() -> bool:
            frame = controller.picture.frame if controller.picture else None
            return frame is not None and (frame.is_relief or not frame.is_map)

        def look(**fields: Any) -> None:
            first = first_camera(controller.picture.frame) if controller.picture else Camera()
            controller.set_camera(replace(controller.camera or first, **fields))

        def reset() -> None:
            is_parallel = controller.camera is not None and controller.camera.parallel
            controller.set_camera(None)
            if is_parallel:
                look(parallel=True)

        def switch(text: str, name: str, keys: str, icon: str) -> None:
            run = lambda on: controller.change("appearance", **{name: on})  # noqa: E731
            add(text, run, keys, icon, lambda: controller.picture, partial(shown, name))

        switch("&Volume", "show_volume", "Ctrl+1", "volume")
        surfaces = partial(set_isosurfaces_shown, controller)
        add(
            "&Isosurfaces",
            surfaces,
            "Ctrl+2",
            "surface",
            lambda: controller.picture,
            lambda: shown("show_isosurfaces") and shown("isosurfaces"),
        )
        switch("&Points", "show_points", "Ctrl+3", "points")
        bar = self._time_bar
        add(
            "Pla&y",
            controller.set_playing,
            "Ctrl+Space",
            "",
            lambda: bar.can_play,
            lambda: controller.playing,
        )
        menu.addSeparator()
        add("&Reset View", reset, "Ctrl+0", "fit")
        viewpoints = menu.addMenu(theme.icon("parallel"), "Viewp&oint")
        self.actions["Viewpoint"] = viewpoints.menuAction()
        self._states.append((viewpoints.menuAction().setVisible, can_turn))
        add = partial(self.add, viewpoints)
        for axis, text, (azimuth, elevation) in zip(
            "xyz", ("Along &x", "Along &y", "from &Above"), ALONG_AXIS, strict=True
        ):
            turn = partial(look, azimuth=azimuth, elevation=elevation, focus=None, span=None)
            add(f"View {text}", turn, f"Alt+{axis.upper()}", f"view-{axis}", can_turn)
        add(
            "Para&llel Projection",
            lambda on: look(parallel=on),
            "Ctrl+5",
            "parallel",
            can_turn,
            lambda: controller.camera and controller.camera.parallel,
        )
        menu.addSeparator()
        self._layout(menu)

    def _layout(self, menu: QMenu) -> None:
        docks, look = self._docks, self._theme
        for title in docks:
            panel = docks.panels.get(title)
            icon, usable = (panel.icon, panel.applies) if panel else ("", None)
            self.add(
                menu,
                title,
                partial(docks.show, title),
                None,
                icon,
                usable,
                partial(docks.shows, title),
            )
        self.add(menu, "Reset Layout", docks.reset)
        themes, group = menu.addMenu("&Theme"), QActionGroup(menu)

        def add_theme(name: str) -> QAction:
            return self.add(
                themes, name.title(), lambda _: look.choose(name), checked=lambda: look.name == name
            )

        for name in theme.CHOICES:
            group.addAction(add_theme(name))

    def _help(self, menu: QMenu) -> None:
        def open_manual() -> None:
            from .manual import Manual

            Manual.open_for(self._window, self._documents)

        self.add(menu, "&Manual", open_manual, "F1")
        self.add(menu, "Mouse and &Keys", partial(messages.tell, self._window, "Mouse and Keys", _CONTROLS))
        about = self.add(
            menu, "&About Shepard", partial(messages.tell, self._window, "About Shepard", _ABOUT)
        )
        about.setMenuRole(QAction.MenuRole.AboutRole)

    def _fill_recent(self, menu: QMenu) -> None:
        documents = self._documents
        menu.clear()
        for path in documents.recent:
            menu.addAction(str(path).replace("&", "&&"), partial(documents.open_path, path))
        menu.addSeparator()
        menu.addAction("Clear the List", documents.forget_recent).setEnabled(bool(documents.recent))

    def _fill_toolbar(self) -> None:
        toolbar = self._window.addToolBar("Toolbar")
        toolbar.setObjectName("toolbar")
        toolbar.setMovable(False)
        toolbar.setIconSize(QSize(20, 20))
        toolbar.toggleViewAction().setVisible(False)
        # The style's own arrow to what does not fit is black in any theme.
        for more in toolbar.findChildren(QToolButton, "qt_toolbar_ext_button"):
            more.setIcon(theme.icon("folded"))
        for group in TOOLBAR:
            if group is not TOOLBAR[0]:
                toolbar.addSeparator()
            for name in group:
                action, button = self.actions[name.removesuffix("+")], QToolButton()
                button.setDefaultAction(action)
                button.setAutoRaise(True)
                button.setIconSize(toolbar.iconSize())
                button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
                button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
                if name.endswith("+"):
                    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
                # The button has its own place, which can be hidden while the menu keeps the command.
                place = toolbar.addWidget(button)
                self._states.append((place.setVisible, partial(self._is_on_toolbar, name.removesuffix("+"))))
                self._states.append((place.setEnabled, action.isEnabled))

    def _is_on_toolbar(self, name: str) -> object:
        """The last group comes with the first edit or turn, and at the end, so that no other button moves."""
        controller = self._controller
        is_edited = controller.history.past or controller.history.future
        needed = {
            **dict.fromkeys(("Save Project", "Undo", "Redo"), is_edited),
            **dict.fromkeys(("Reset View", "Viewpoint"), controller.camera),
            "Profile": not self.actions["Section"].isVisible(),
        }
        return self.actions[name].isVisible() and needed.get(name, True)
