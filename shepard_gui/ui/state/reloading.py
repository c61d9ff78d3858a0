"""Notices when the open files change on disk, and reads them again."""

from __future__ import annotations

import os

from PySide6.QtCore import QFileSystemWatcher, QObject

from ...formats.stamps import Stamp, stamp_of
from ...workflow.cache import Cache
from ...workflow.loading import Loaded
from .controller import Controller


class Reloading(QObject):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._controller, self._job = controller, controller.new_job("Reloading")
        #: Whether a file is no longer as it was read.
        self.is_due = False
        self._stamps: tuple[Stamp, ...] = ()
        self._watcher = QFileSystemWatcher(self)
        self._watcher.fileChanged.connect(self._compare)
        self._watcher.directoryChanged.connect(self._compare)
        controller.changed.connect(self._follow)
        controller.opened.connect(self._job.cancel)

    @property
    def is_possible(self) -> bool:
        return bool(self._stamps)

    def reload(self) -> None:
        """It is no edit: the project and its history stay as they are."""
        source = self._controller.project.source
        # With an empty cache it goes to the disk, even for a file that seems to be unchanged.
        self._job.submit(lambda task: Loaded.read(source, task, Cache()), self._adopt)

    def _adopt(self, loaded: Loaded) -> None:
        controller = self._controller
        controller.frames.clear()
        controller.computation.reload(loaded)
        controller.update()
        controller.said.emit(f"Reloaded {len(loaded.reading.points):,} points.")
        controller.changed.emit()

    def _follow(self) -> None:
        computation, fields = self._controller.computation, self._controller.project.fields
        read = [computation.loaded, *(computation.cache.find("reading", (each.source,)) for each in fields)]
        own = (each.reading.stamps for each in read if each and each.source.sample is None)
        stamps = tuple(stamp for each in own for stamp in each)
        if stamps != self._stamps:
            self._stamps = stamps
            if watched := [*self._watcher.files(), *self._watcher.directories()]:
                self._watcher.removePaths(watched)
            self._compare()

    def _compare(self) -> None:
        # Many programs save by replacing the file, which ends its watch; its folder tells of that.
        wanted = {path for stamp in self._stamps for path in (stamp.path, os.path.dirname(stamp.path))}
        for path in filter(os.path.exists, wanted - {*self._watcher.files(), *self._watcher.directories()}):
            self._watcher.addPath(path)
        is_due = any(stamp_of(stamp.path) not in (stamp, None) for stamp in self._stamps)
        if is_due != self.is_due:
            self.is_due = is_due
            self._controller.changed.emit()
