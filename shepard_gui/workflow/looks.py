"""A fitted model, seen with another project's looks."""

from __future__ import annotations

from dataclasses import replace

from ..project.document import Project
from .prepared import PreparedField


def with_looks(model: PreparedField, project: Project) -> PreparedField:
    """With the parts that a picture or a figure may show although they leave the volume as it is."""
    looks = {name: getattr(project, name) for name in ("appearance", "figure", "sections", "surroundings")}
    return replace(model, project=replace(model.project, **looks))
