"""Opening and saving: points, samples and projects, the recent files, and unsaved changes."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QWidget

from ..model.errors import ShepardError
from ..project import storage
from ..project.document import Project, Source
from ..shipped import SAMPLE_PREFIX, SAMPLES
from . import dialogs
from .controller import Controller
from .dialogs import Button

RECENT_FILES = 10
_PROJECTS = f"Shepard projects (*{storage.SUFFIX})"


def sample_project(name: str) -> Project:
    return Project(source=Source(SAMPLE_PREFIX + name))


class Documents(QObject):
    changed = Signal()

    def __init__(self, window: QWidget, controller: Controller, settings: QSettings) -> None:
        super().__init__(window)
        self._window, self._controller, self._settings = window, controller, settings
        #: The project's file, once it has one.
        self.path: Path | None = None
        self._saved: Project | None = controller.history.present

    @property
    def is_modified(self) -> bool:
        return self._controller.history.present != self._saved

    @property
    def name(self) -> str:
        source = self._controller.project.source
        if self.path is not None:
            return self.path.name
        return SAMPLES[source.sample].title if source.sample in SAMPLES else Path(source.path).name

    @property
    def recent(self) -> list[Path]:
        try:
            return [Path(path) for path in json.loads(str(self._settings.value("recent", "[]")))]
        except (ValueError, TypeError):
            return []

    def suggest(self, ending: str) -> Path:
        """A name beside the project or its data, for something made from them."""
        source = self._controller.project.source
        if self.path is None and (source.sample or source.path == "-"):
            return self._folder / f"{source.sample or 'points'}{ending}"
        beside = self.path or source.file
        return beside.with_name(beside.stem + ending)

    def ask_to_open(self) -> None:
        if path := dialogs.ask_path(self._window, "Open", self._folder, ["All files (*)", _PROJECTS]):
            self.open_path(path)

    def open_path(self, path: Path) -> None:
        path = path.absolute()
        if path.suffix.lower() != storage.SUFFIX:
            return self.open(Project(source=Source(str(path))))
        try:
            project = storage.load_project(path)
        except ShepardError as error:
            self._controller.failed.emit(error)
        else:
            self.open(project, path)

    def open(self, project: Project, path: Path | None = None) -> None:
        """`path` is the project's own file, if it has one."""
        source, stored = project.source, replace(project, camera=None)
        if not self.may_discard():
            return
        if path is not None and source.sample is None and not source.file.exists():
            found = self._locate(source.file, path)
            if found is None:
                return
            project = replace(project, source=replace(source, path=str(found)))

        def opened() -> None:
            self.path, self._saved = path, stored
            if path is not None or (source.sample is None and source.path != "-"):
                self._remember(path or source.file)
            self.changed.emit()

        self._controller.open(project, opened)

    def save(self) -> bool:
        return self.save_as() if self.path is None else self._write(self.path)

    def save_as(self) -> bool:
        path = dialogs.ask_path(self._window, "Save Project", self.suggest(storage.SUFFIX), [_PROJECTS], True)
        return path is not None and self._write(path)

    def may_discard(self) -> bool:
        """Whether the present project can go: it is unchanged, or the user saves it or lets it go."""
        if not self.is_modified:
            return True
        text = f"Save the changes to “{self.name}” as a project?"
        answer = dialogs.ask(self._window, text, Button.Save | Button.Discard | Button.Cancel, Button.Save)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def forget_recent(self) -> None:
        self._settings.remove("recent")

    @property
    def _folder(self) -> Path:
        return next((path.parent for path in self.recent if path.parent.is_dir()), Path.cwd())

    def _locate(self, missing: Path, project: Path) -> Path | None:
        text = f"The project's points are no longer at {missing}."
        if (
            dialogs.ask(self._window, text, Button.Open | Button.Cancel, Button.Open, "Locate…")
            != Button.Open
        ):
            return None
        return dialogs.ask_path(self._window, f"Locate {missing.name}", project.parent, ["All files (*)"])

    def _write(self, path: Path) -> bool:
        try:
            storage.save_project(self._controller.project, path)
        except ShepardError as error:
            self._controller.failed.emit(error)
            return False
        self.path, self._saved = path, self._controller.history.present
        self._remember(path)
        self._controller.said.emit(f"Saved {path}")
        self.changed.emit()
        return True

    def _remember(self, path: Path) -> None:
        recent = dict.fromkeys(str(each) for each in (path.absolute(), *self.recent))
        self._settings.setValue("recent", json.dumps(list(recent)[:RECENT_FILES]))
