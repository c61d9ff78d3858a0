"""Giving a project another reference system."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

from ..model.parameters import Settings, parameters_of
from ..model.reference import Reference
from .document import Project
from .editing import with_source

S = TypeVar("S", bound=Settings)


def with_reference(project: Project, reference: Reference) -> Project:
    """In another working system the box, the sections and stated distances no longer fit, and go."""
    source = replace(project.source, reference=reference)
    if reference.to_crs == project.source.reference.to_crs:
        return replace(project, source=source)
    method = replace(_without_lengths(project.method), scale=None)
    moved = with_source(project, source)
    return replace(moved, method=method, mask=_without_lengths(project.mask), time=project.time)


def _without_lengths(settings: S) -> S:
    described = parameters_of(settings).items()
    stated = (name for name, each in described if each.length and isinstance(getattr(settings, name), float))
    return replace(settings, **dict.fromkeys(stated))
