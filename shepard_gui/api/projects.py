"""Projects from Python."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self, cast

from .. import workflow
from ..formats.atomic import PathLike
from ..methods.base import Method
from ..model.notes import doubts_in
from ..model.points import Points
from ..model.task import Cancel, Task
from ..model.volume import Volume
from ..project import document, storage
from ..project.command_line import command_line
from ..project.edit_notes import stated_in
from ..project.keywords import SPECIAL
from ..workflow.cache import Cache
from ..workflow.editing import edit
from ..workflow.idle import idle_in_field, idle_in_reading, idle_notes
from ..workflow.loading import Loaded
from .inputs import warnings_of
from .keywords import plain_settings, project_with, warn_of
from .layers import with_fields
from .origin import volume_of


@dataclass(frozen=True, init=False)
class Project(document.Project):
    """A file of points, and every setting that makes its volume and its picture: what a .shepard file holds.

    Make one with `load` or `of`. It is never changed; `with_settings` gives another.

    Attributes
    ----------
    method : Method

    Examples
    --------
    >>> import shepard_gui as sg
    >>> sg.Project.of("sample:plume", sg.ModifiedShepard(80), res=16).save("plume.shepard")
    >>> project = sg.Project.load("plume.shepard")
    >>> project.method.radius, project.with_settings(res=8).compute().values.shape
    (80.0, (8, 8, 8))
    """

    @classmethod
    def load(cls, path: PathLike) -> Self:
        """Open a .shepard file of this or any earlier release."""
        return cls(**vars(storage.load_project(path)))

    @classmethod
    def of(
        cls, path: PathLike | Sequence[PathLike], method: Method | str = "modified", **settings: Any
    ) -> Self:
        """A new project on a file of points, or on several, with settings as for `with_settings`."""
        return cls().with_settings(input=path, method=method, **settings)

    def with_settings(self, **settings: Any) -> Self:
        """The project with other settings: the command line's flags, with underscores for dashes.

        As in the window, its settings are converted to a new unit or reference system, and what tuning chose
        goes back to automatic when the data changes. A warning names each setting that is reset.

        ``also`` adds a field for each dict of such settings, as in ``also={"value": "salinity"}``, and
        ``calculate`` for each formula, as in ``"ratio = cu / zn"``. ``select`` names the field that `compute`
        and later settings are about.
        """
        also, formulas, name = (settings.pop(keyword, None) for keyword in ("also", "calculate", "select"))
        if also or formulas or name:
            return with_fields(self.with_settings(**settings), also, formulas, name)
        with_its_method = project_with(self, {"method": settings.get("method", self.method)}, [], SPECIAL)
        project, notes = edit(self, plain_settings(with_its_method, settings, document.PARTS, SPECIAL))
        warn_of(note for note in notes if note.code != "settings-converted")
        return cast(Self, project)

    def save(self, path: PathLike) -> None:
        """Write a .shepard file. It names the data's files relative to itself."""
        storage.save_project(self, path)

    def points(self) -> Points:
        """Read its points."""
        reading = workflow.load(self.source, Task())
        warn_of(warnings_of(reading, self.source.path))
        return reading.points

    def compute(
        self,
        *,
        progress: Callable[[float], None] | None = None,
        cancel: Cancel | None = None,
        threads: int | None = None,
    ) -> Volume:
        """Read its points and make its volume. The keywords are those of `interpolate`."""
        task = Task(progress, cancel, threads)
        model = workflow.prepare(*read_for_fitting(self, task.part(0, 0.1)), task.part(0.1, 0.2))
        warn_of(doubts_in(model.notes))
        return volume_of(model, task.part(0.2, 1))

    def command(self) -> str:
        """The command line that makes the same volume."""
        return command_line(self)


def read_for_fitting(
    project: Project, task: Task, cache: Cache | None = None
) -> tuple[document.Project, Points]:
    """The project with the reader's choices, and its points. It warns of doubts and of idle settings."""
    reading, stated = workflow.load(project.source, task), stated_in(project, pins_too=False)
    idle = (*idle_in_reading(project, reading), *idle_in_field(project, reading.points, stated))
    warn_of([*idle_notes(stated, idle), *doubts_in(reading.notes)], depth=2)
    adopted = workflow.adopt(project, reading)
    if cache is not None:
        cache.hold(("reading", adopted.field.name), Loaded(adopted.source, reading)).enter_in(cache)
    return adopted, reading.points
