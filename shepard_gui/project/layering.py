"""Edits of a project's lists of fields and layers."""

from __future__ import annotations

import itertools
import re
from dataclasses import replace

from ..model.errors import ParameterError
from ..model.settings.appearance import Appearance
from ..text.names import identifier
from .document import OF_PICTURE, PictureLayer, Project, ProjectField
from .sources import Formula

#: For further layers, in turn. Each stands out against the first field's usual map.
LATER_COLOUR_MAPS = ("amp", "ice", "solar", "grey")


def with_layer(project: Project, field: ProjectField, look: Appearance) -> Project:
    """With a layer on top that draws the field, which may be new. That layer is selected."""
    look = replace(look, **{name: getattr(project.appearance, name) for name in OF_PICTURE})
    fields = project.fields if field in project.fields else (*project.fields, field)
    layers = (*project.layers, PictureLayer(field.name, look))
    return replace(project, fields=fields, layers=layers).select_layer(len(layers) - 1)


def next_colour_map(project: Project) -> str:
    """One that no shown layer has, while there is any."""
    taken = {layer.appearance.colour_map for layer in project.layers if layer.shown}
    return next((name for name in LATER_COLOUR_MAPS if name not in taken), LATER_COLOUR_MAPS[0])


def free_name(project: Project, wanted: str) -> str:
    """`wanted` as a formula can spell it, with a number if a field has that name."""
    name, taken = identifier(wanted), {field.name for field in project.fields}
    names = itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2)))
    return next(each for each in names if each not in taken)


def require_name(name: str) -> None:
    if identifier(name) != name:
        raise ParameterError(f"A field's name is one word, such as {identifier(name)}; not {name!r:.60}.")


def renamed(project: Project, name: str, is_named: bool = True) -> Project:
    """With another name for the selected field, in its layers and in formulas too."""
    require_name(name)
    old = project.field.name

    def in_field(field: ProjectField) -> ProjectField:
        if isinstance(field.source, Formula):
            field = replace(
                field, source=Formula(re.sub(rf"\b{old}\b(?!\s*\()", name, field.source.expression))
            )
        return replace(field, name=name, is_named=is_named) if field.name == old else field

    layers = tuple(replace(layer, field=name) if layer.field == old else layer for layer in project.layers)
    return replace(project, fields=tuple(map(in_field, project.fields)), layers=layers)


def with_shown(project: Project, index: int, shown: bool) -> Project:
    """With that layer shown or hidden."""
    layers = [replace(each, shown=shown) if at == index else each for at, each in enumerate(project.layers)]
    return replace(project, layers=tuple(layers))


def moved(project: Project, step: int) -> Project:
    """With the selected layer that many places later in the list, and so drawn over more of the others."""
    layers, place = list(project.layers), min(max(project.selected + step, 0), len(project.layers) - 1)
    layers.insert(place, layers.pop(project.selected))
    return replace(project, layers=tuple(layers), selected=place)


def without_selected(project: Project) -> Project:
    """Without the selected layer, and without its field if no other layer draws that."""
    if len(project.layers) == 1:
        raise ParameterError("A project keeps at least one field.")
    index, name = project.selected, project.field.name
    project = project.select_layer(index - 1 if index else 1)
    layers = (*project.layers[:index], *project.layers[index + 1 :])
    fields = tuple(field for field in project.fields if any(layer.field == field.name for layer in layers))
    users = [field.name for field in fields if name in field.source.operands]
    if users and len(fields) < len(project.fields):
        raise ParameterError(f"{users[0]} is calculated from {name}; remove that first, or hide {name}.")
    project = replace(project, fields=fields, layers=layers, selected=max(index - 1, 0))
    # An only layer has no list in which to show it again.
    return with_shown(project, 0, True) if len(layers) == 1 else project


def with_shared_grid(before: Project, after: Project) -> Project:
    """The fields that had the selected field's grid and time step keep on sharing them."""

    def following(field: ProjectField) -> ProjectField:
        if field.grid == before.grid and field.source.kind != "volume":
            field = replace(field, grid=after.grid)
        is_same = field.time.step == before.time.step
        return replace(field, time=replace(field.time, step=after.time.step)) if is_same else field

    if len(after.fields) == 1 or (before.grid, before.time.step) == (after.grid, after.time.step):
        return after
    return replace(
        after, fields=tuple(each if each is after.field else following(each) for each in after.fields)
    )
