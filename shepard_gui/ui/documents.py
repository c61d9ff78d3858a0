"""Opening and saving: points, samples and projects, the recent files, and unsaved changes."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QDialogButtonBox, QFileDialog, QWidget

from ..datasets.reading import AmbiguityError
from ..formats.file_sets import is_present
from ..methods.registry import METHODS
from ..model.errors import ShepardError
from ..project import editing, storage
from ..project.document import Project
from ..project.parts import map_files
from ..project.sources import Source, VolumeFile
from ..shipped import SAMPLE_PREFIX, SAMPLES
from ..workflow.arranging import project_of_files, with_tables
from ..workflow.loading import Loaded
from .dialogs import messages
from .dialogs.import_dialog import ImportDialog
from .dialogs.messages import Button
from .dialogs.volume_shape import ask_shape
from .state.controller import Controller
from .state.opening import PROJECT_FILTER, file_filters, looking_for_times, read_new, read_stored
from .state.reloading import Reloading
from .widgets.controls import button

RECENT_FILES = 10


def sample_project(name: str) -> Project:
    project, suited = Project(source=Source(SAMPLE_PREFIX + name)), SAMPLES[name].method
    return project if suited is None else replace(project, method=METHODS[suited[0]](scale=suited[1]))


class Documents(QObject):
    changed = Signal()

    def __init__(self, window: QWidget, controller: Controller, settings: QSettings) -> None:
        super().__init__(window)
        self._window, self._controller, self._settings = window, controller, settings
        #: The project's file, once it has one.
        self.path: Path | None = None
        self._saved: Project | None = controller.history.present
        self._reading, self._previewing = controller.new_job("Reading"), controller.new_job()
        self.reloading = Reloading(controller)
        self._knows_of_non_detects = False
        #: Whether other columns could as well have been the value or z of the file that was last opened.
        self.has_rivals = False
        controller.computation.arrived.connect(self._ask_about_non_detects)
        controller.import_wanted.connect(self.revise)

    @property
    def is_modified(self) -> bool:
        return self._controller.history.present != self._saved

    @property
    def name(self) -> str:
        source = self._controller.project.source
        if self.path is not None:
            return self.path.name
        return SAMPLES[source.sample].title if source.sample in SAMPLES else source.name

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
        beside = self.path or (Path(source.path) if Path(source.path).is_dir() else source.file)
        return beside.with_name(beside.stem + ending)

    def ask_to_open(self) -> None:
        if paths := self._ask_paths("Open", self._folder, with_projects=True):
            self.open_paths(paths)

    def open_path(self, path: Path) -> None:
        self.open_paths([path])

    def open_paths(self, paths: Sequence[Path]) -> None:
        """A project, a file of points, a folder, or files that go together."""
        paths = [path.absolute() for path in paths]
        stored = next((path for path in paths if path.suffix.lower() == storage.SUFFIX), None)

        def done(found: tuple[Project, list[str]]) -> None:
            self.open(found[0], unused=found[1])

        if stored is None:
            names = list(map(str, paths))
            return self._reading.submit(lambda task: task.run(lambda: project_of_files(names, task)), done)
        try:
            project = storage.load_project(stored)
        except ShepardError as error:
            self._controller.failed.emit(error)
        else:
            self.open(project, stored)

    def ask_to_add_tables(self) -> None:
        """Joins, collars or surveys for the open file."""
        self._add_tables(self._controller.project.source, self.change_source)

    def open(self, project: Project, path: Path | None = None, unused: Sequence[str] = ()) -> None:
        """`path` is the project's own file, if it has one; `unused` names files that came with it in vain."""
        source = project.source
        if not self.may_discard():
            return
        if path is not None:
            found = self._located(source, path)
            if found is None:
                return
            project = replace(project, source=found)

        def start(opened: Project, loaded: Loaded) -> None:
            moved = project.source != source
            self.path, self._saved = path, None if moved else replace(opened, camera=None)
            if path is not None or (source.sample is None and source.path != "-" and not source.more):
                self._remember(path or Path(source.path))
            self._knows_of_non_detects = loaded.reading.has_non_detects
            self._controller.start(opened, loaded)
            if opened.time.step != project.time.step:
                self._controller.said.emit("The reports are irregular, so Time step gathers them.")
            if unused:
                self._controller.said.emit(f"Not used: {', '.join(unused)}.")
            self.changed.emit()

        self.has_rivals = False
        self._read(project, start, is_new=path is None, may_doubt=path is None)

    def revise(self) -> None:
        """Show how the file is read, and read it anew as a step that can be undone."""
        self._ask(self._controller.project.source, "Choose which column is which.", self.change_source)

    def save(self) -> bool:
        return self.save_as() if self.path is None else self._write(self.path)

    def save_as(self) -> bool:
        path = messages.ask_path(
            self._window, "Save Project", self.suggest(storage.SUFFIX), [PROJECT_FILTER], storage.SUFFIX
        )
        return path is not None and self._write(path)

    def may_discard(self) -> bool:
        """Whether the present project can go: it is unchanged, or the user saves it or lets it go."""
        if not self.is_modified:
            return True
        text = f"Save the changes to “{self.name}” as a project?"
        answer = messages.ask(self._window, text, Button.Save | Button.Discard | Button.Cancel, Button.Save)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def forget_recent(self) -> None:
        self._settings.remove("recent")

    @property
    def _folder(self) -> Path:
        return next((path.parent for path in self.recent if path.parent.is_dir()), Path.cwd())

    def _ask_about_non_detects(self) -> None:
        """Once, if they first turn up in another value or quantity than the one that was opened."""
        loaded = self._controller.computation.loaded
        if loaded and loaded.reading.has_non_detects and not self._knows_of_non_detects:
            self._knows_of_non_detects = True
            if loaded.source.preparation.non_detects is None and loaded.source.path != "-":
                self.revise()

    def change_source(self, source: Source) -> None:
        """Read the open file in another way, as a step that can be undone."""
        controller = self._controller

        def adopt(project: Project, loaded: Loaded) -> None:
            controller.computation.loaded = loaded
            if elsewhere:
                controller.set_camera(None)
            controller.edit(project)

        if source != controller.project.source:
            elsewhere = editing.lies_elsewhere(controller.project.source, source)
            self._read(editing.with_source(controller.project, source), adopt, is_new=elsewhere)

    def _add_tables(self, source: Source, then: Callable[[Source], None]) -> None:
        names = [str(path) for path in self._ask_paths("Add Tables", source.file.parent)]
        if names:
            self._reading.submit(lambda task: task.run(lambda: with_tables(source, names, task)), then)

    def _ask_paths(self, title: str, folder: Path, with_projects: bool = False) -> list[Path]:
        dialog = QFileDialog(self._window, title, str(folder), ";;".join(file_filters(with_projects)))
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        chosen = dialog.selectedFiles() if dialog.exec() else []
        dialog.deleteLater()
        return list(map(Path, chosen))

    def _read(
        self, project: Project, then: Callable[[Project, Loaded], None], is_new: bool, may_doubt: bool = False
    ) -> None:
        """Read in the background, and ask where the reader cannot tell. Until then nothing changes."""
        project = looking_for_times(project) if is_new else project
        source = project.source
        # Standard input cannot be read a second time.
        can_ask = source.sample is None and source.path != "-" and not isinstance(source, VolumeFile)

        def again(answer: Source) -> None:
            self._read(replace(project, source=answer), then, is_new)

        def done(found: tuple[Project, Loaded]) -> None:
            reading = found[1].reading
            self.has_rivals |= can_ask and is_new and reading.has_rivals
            # A doubt about the value or z holds nothing up: the strip of maps shows it.
            if (
                can_ask
                and may_doubt
                and (reading.doubts != reading.column_doubts or not reading.sure_of_layout)
            ):
                self._ask(source, "Please check these guesses.", again)
            else:
                then(*found)

        def failed(error: BaseException) -> None:
            if can_ask and isinstance(error, AmbiguityError):
                self._ask(source, "", again, error.option)
            elif not ask_shape(self._window, source, error, again):
                self._controller.failed.emit(error)

        read, cache = read_new if is_new else read_stored, self._controller.computation.cache
        self._reading.submit(lambda task: read(project, task, cache), done, failed)

    def _ask(self, source: Source, reason: str, then: Callable[[Source], None], settled_by: str = "") -> None:
        computation = self._controller.computation
        dialog = ImportDialog(self._window, self._previewing, source, computation.cache, reason, settled_by)
        if loaded := computation.loaded:
            dialog.first_roles[loaded.source] = loaded.reading.roles
        dialog.accepted.connect(lambda: then(dialog.source))
        tip = "Add the table of coordinates, or the collars and surveys of drill holes."
        add = button("Add Tables…", tip, lambda: self._add_tables(dialog.source, dialog.edit))
        add.setAutoDefault(False)
        dialog.buttons.addButton(add, QDialogButtonBox.ButtonRole.ActionRole)
        dialog.open()

    def _located(self, source: Source, project: Path) -> Source | None:
        """With its missing files found again; tables that moved together are asked for once."""
        moved: dict[str, str] = {}
        for name in (*source.paths * (source.sample is None), *source.preparation.files):
            if name not in moved and not is_present(name):
                beside = (Path(each).with_name(Path(name).name) for each in moved.values())
                found = next(filter(Path.exists, beside), None) or self._locate(Path(name), project)
                if found is None:
                    return None
                moved[name] = str(found)
        source = map_files(source, lambda name: moved.get(name, name))
        return source.with_paths([moved.get(path, path) for path in source.paths])

    def _locate(self, missing: Path, project: Path) -> Path | None:
        text = f"The project's points are no longer at {missing}."
        if (
            messages.ask(self._window, text, Button.Open | Button.Cancel, Button.Open, "Locate…")
            != Button.Open
        ):
            return None
        return messages.ask_path(self._window, f"Locate {missing.name}", project.parent, file_filters())

    def _write(self, path: Path) -> bool:
        if problem := self._controller.problem:
            text = f"These settings give no volume: {problem}\n\nSave anyway?"
            if messages.ask(self._window, text, Button.Save | Button.Cancel, Button.Cancel) != Button.Save:
                return False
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
