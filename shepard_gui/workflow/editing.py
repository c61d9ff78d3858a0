"""A project with other settings, and what the user should know of those that they took along."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, partial
from typing import Any

from ..methods.base import Method
from ..model.notes import Note, Setting, listed
from ..model.parameters import parameters_of
from ..model.task import Task
from ..project.document import Project
from ..project.edit_notes import notes_on_edit
from ..project.keywords import relocated, with_settings
from .loading import load


def edit(project: Project, settings: Mapping[str, Any]) -> tuple[Project, list[Note]]:
    """The project with these settings by keyword, and notes on what they converted or reset."""
    read = cache(partial(load, task=Task()))
    after, asked = with_settings(project, settings, read), set(settings)
    if isinstance(settings.get("method"), Method):
        asked |= {described.keyword for described in parameters_of(after.method).values()}
    notes = notes_on_edit(relocated(project, settings), after, asked, read)
    return after, [*_about_filters(project, after), *notes]


def _about_filters(before: Project, after: Project) -> list[Note]:
    """Stated filters take the place of all the project's, which is easily missed for other columns."""
    old, new = (project.source.preparation for project in (before, after))
    dropped = [text for text in old.with_filters(*new.where).where if text not in new.where]
    if not (dropped and new.where):
        return []
    text = "The project's {which} no longer applies; give it again to keep it."
    return [Note("filters-replaced", text, which=listed(Setting("where", each) for each in dropped))]
