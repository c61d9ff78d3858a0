"""Edits of a project that take other settings along, and the words for a method's settings."""

from __future__ import annotations

from dataclasses import fields, replace

from ..fields.quantity import Shown
from ..methods.base import Method
from ..model.appearance import Appearance
from ..model.parameters import parameters_of
from ..model.ticks import format_number
from ..project.document import Project
from ..scene.colours import DIVERGING


def with_field(project: Project, field: Shown) -> Project:
    """Colours and levels start afresh, and an error takes a diverging colour map."""
    before, look = project.quantity.field, project.appearance.for_other_values()
    if field == before:
        return project
    if field == "error" and look.colour_map == Appearance().colour_map:
        look = replace(look, colour_map=DIVERGING)
    elif before == "error" and look.colour_map == DIVERGING:
        look = replace(look, colour_map=Appearance().colour_map)
    return replace(project, quantity=replace(project.quantity, field=field), appearance=look)


def with_method(project: Project, method: Method) -> Project:
    """A variance that the method lacks gives way to the value, and the mask's border stays the mask's."""
    if project.quantity.field == "variance" and not method.has_variance:
        project = with_field(project, "value")
    if project.mask.border is not None and getattr(method, "border", None) == project.mask.border:
        method = replace(method, border=None)  # type: ignore[call-arg]
    return replace(project, method=method)


def settings_of(method: Method, unlike: Method | None = None) -> list[str]:
    """The parameters that differ from those of another method of its kind, or from the defaults."""
    usual = vars(unlike) if unlike else {field.name: field.default for field in fields(method)}
    words = []
    for name, described in parameters_of(method).items():
        value, title = getattr(method, name), described.flag.removeprefix("--").removeprefix("variogram-")
        if value == usual[name] or described.kind == "polygon":
            continue
        if value is None:
            words.append(f"{title} auto")
        elif described.kind == "switch":
            words.append(title if value else f"not {title}")
        elif described.kind == "choice":
            words.append(f"{title} {value}")
        else:
            numbers = value if described.kind == "numbers" else [value]
            words.append(" ".join([title, *(format_number(number, 3) for number in numbers)]))
    return words
