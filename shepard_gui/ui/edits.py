"""Edits of a project from the window."""

from dataclasses import replace
from typing import Any

from ..project.document import Project
from ..project.editing import edited
from .wording import settings_of

__all__ = ["settings_of", "with_field"]


def with_field(project: Project, field: Any) -> Project:
    return edited(project, replace(project, quantity=replace(project.quantity, field=field)))
