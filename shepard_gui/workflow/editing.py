"""A project with other settings, and what the user should know of those that they took along."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, partial
from typing import Any

from ..methods.base import Method
from ..model.notes import Note
from ..model.parameters import parameters_of
from ..model.task import Task
from ..project.document import Project
from ..project.edit_notes import notes_on_edit
from ..project.keywords import relocated, with_settings
from .loading import load


def edit(project: Project, settings: Mapping[str, Any]) -> tuple[Project, list[Note]]:
    """The points are read only if the project has settings that a new unit or system would bear on."""
    read = cache(partial(load, task=Task()))
    after, asked = with_settings(project, settings, read), set(settings)
    if isinstance(settings.get("method"), Method):
        asked |= {described.keyword for described in parameters_of(after.method).values()}
    return after, notes_on_edit(relocated(project, settings), after, asked, read)
