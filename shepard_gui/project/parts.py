"""A project's settings by their keywords. Flags, Python's keywords and stored files all follow from these."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from ..model.border import Border
from ..model.parameters import Parameter, Settings, parameters_of

S = TypeVar("S")


def parts_of(document: Any) -> Iterator[Settings]:
    """Every object of settings within a project, or within a part of one."""
    if isinstance(document, Settings):
        yield document
        return
    for field in fields(document):
        if is_dataclass(part := getattr(document, field.name)):
            yield from parts_of(part)


def map_parts(document: S, change: Callable[[Any], Any]) -> S:
    if isinstance(document, Settings):
        return change(document)
    parts = {field.name: getattr(document, field.name) for field in fields(document)}  # type: ignore[arg-type]
    changed = {name: map_parts(part, change) for name, part in parts.items() if is_dataclass(part)}
    return replace(document, **changed)  # type: ignore[type-var]


def described_in(document: Any) -> dict[str, Parameter]:
    """By keyword."""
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
                paths = [p if p in described.words else change(p) for p in described.each_of(value)]
                moved[name] = tuple(paths) if described.repeated else paths[0]
            elif isinstance(border := getattr(part, name), Border) and border.file:
                moved[name] = replace(border, file=change(border.file))
        return replace(part, **moved) if moved else part

    return map_parts(document, in_part)


def files_in(document: Any) -> list[str]:
    """The files that its settings name."""
    found: list[str] = []

    def collect(path: str) -> str:
        found.append(path)
        return path

    map_files(document, collect)
    return found
