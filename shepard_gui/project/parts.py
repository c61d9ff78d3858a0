"""A project's settings by their keywords. Flags, Python's keywords and stored files all follow from these."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from ..model.border import Border
from ..model.errors import ShepardError
from ..model.parameters import Parameter, Settings, parameters_of
from ..model.settings.cutoffs import is_level
from .document import PARTS, Project, ProjectField
from .sources import Formula

S = TypeVar("S")


def parts_within(document: Any) -> dict[str, Any]:
    """The dataclasses that it holds, by name. Of a project's fields and layers, only the selected count."""
    names = PARTS if isinstance(document, Project) else [field.name for field in fields(document)]
    return {name: part for name in names if is_dataclass(part := getattr(document, name))}


def parts_of(document: Any) -> Iterator[Settings]:
    """Every object of settings within a project, or within a part of one."""
    if isinstance(document, Settings):
        yield document
        return
    for part in parts_within(document).values():
        yield from parts_of(part)


def map_parts(document: S, change: Callable[[Any], Any]) -> S:
    """With each object of settings that `parts_of` gives passed through `change`."""
    if isinstance(document, Settings):
        return change(document)
    changed = {name: map_parts(part, change) for name, part in parts_within(document).items()}
    return replace(document, **changed)  # type: ignore[type-var]


def described_in(document: Any) -> dict[str, Parameter]:
    """The description of each setting of a project, or of a part of one, by its keyword."""
    return {each.keyword: each for part in parts_of(document) for each in parameters_of(part).values()}


def with_keywords(document: S, settings: Mapping[str, Any]) -> S:
    """The project, or a part of it, with those of the settings that it has. No rule of editing applies."""

    def change(part: Any) -> Any:
        stated = {n: settings[p.keyword] for n, p in parameters_of(part).items() if p.keyword in settings}
        return replace(part, **stated) if stated else part

    return map_parts(document, change)


def map_files(document: S, change: Callable[[str], str]) -> S:
    """With each setting that names a file passed through `change`."""

    def in_part(part: Any) -> Any:
        moved: dict[str, Any] = {}
        for name, described in parameters_of(part).items():
            if described.kind == "file" and (value := getattr(part, name)):
                if name == "base" and is_level(value):
                    continue
                paths = [p if p in described.words else change(p) for p in described.each_of(value)]
                moved[name] = tuple(paths) if described.repeated else paths[0]
            elif isinstance(border := getattr(part, name), Border) and border.file:
                moved[name] = replace(border, file=change(border.file))
        return replace(part, **moved) if moved else part

    return map_parts(document, in_part)


def map_all_files(project: Project, change: Callable[[str], str]) -> Project:
    """The same for every field and for the whole project, the fields' own input files included."""

    def in_field(field: ProjectField) -> ProjectField:
        field = map_files(field, change)
        if isinstance(field.source, Formula):
            return field
        return replace(field, source=field.source.with_paths(list(map(change, field.source.paths))))

    shared = {name: part for name, part in parts_within(project).items() if name in vars(project)}
    shared = {name: map_files(part, change) for name, part in shared.items()}
    return replace(project, fields=tuple(map(in_field, project.fields)), **shared)


def files_in(project: Project) -> list[str]:
    """The files that it reads, for any of its fields."""
    found: list[str] = []

    def collect(path: str) -> str:
        found.append(path)
        return path

    map_all_files(project, collect)
    for field in project.fields:
        with suppress(ShepardError):  # Reading will say what is wrong.
            source = project.select(field.name).source
            found.append(str(source.file))
            found += [each.path for each in source.members]
    return found
