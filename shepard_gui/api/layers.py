"""The keywords `also`, `calculate` and `select`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from ..model.errors import ParameterError
from ..model.task import Task
from ..project.document import PARTS, Project
from ..project.keywords import SPECIAL
from ..workflow.adding import notes_on_added, with_another, with_selected
from ..workflow.cache import Cache
from .keywords import plain_settings, project_with, warn_of

P = TypeVar("P", bound=Project)


def with_fields(start: P, also: Any, formulas: Any, name: str | None) -> P:
    """`also` is a dict of settings or several, and `formulas` a text or several."""
    asked = [also] if isinstance(also, Mapping | str) else list(also or ())
    asked += [{"calculate": each} for each in ([formulas] if isinstance(formulas, str) else formulas or ())]
    project: Project = start
    task, cache = Task(), Cache()
    for settings in asked:
        if not isinstance(settings, Mapping) or not settings:
            raise ParameterError(
                f'also= takes settings, as in {{"value": "salinity"}}; not {settings!r:.60}.'
            )
        blank = project_with(Project(), {"method": settings.get("method", "modified")}, [], SPECIAL)
        plain = plain_settings(blank, settings, PARTS, (*SPECIAL, "name", "calculate"))
        project = with_another(project, plain, task, cache)
        warn_of(notes_on_added(project, task, cache), depth=2)
    project = project.select_layer(start.selected)
    return cast(P, project if name is None else with_selected(project, name, task, cache))
