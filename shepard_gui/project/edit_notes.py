"""Tells the user which settings an edit has taken along, by comparing the project before and after."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import fields, replace
from typing import Any

from ..model.notes import Answer, Note, Setting, listed
from ..model.parameters import parameters_of
from .change import Read, change_between
from .conversion import VARIANCES
from .document import Project
from .parts import parts_of


def stated_in(project: Project, pins_too: bool = True) -> dict[str, Any]:
    """By keyword, the settings that are not at their defaults. Pins are the values that old projects get."""
    stated = {}
    for part in parts_of(project):
        defaults = {field.name: field.default for field in fields(part)}
        for name, described in parameters_of(part).items():
            pins = () if pins_too else (described.version_1, described.version_2)
            if getattr(part, name) not in (defaults[name], *pins):
                stated[described.keyword] = getattr(part, name)
    look = project.appearance
    others = {
        "iso": tuple(surface.level for surface in look.isosurfaces),
        "opacity": look.opacity,
        "slice": {axis: cut for axis, cut in enumerate(look.slices) if cut.position is not None},
        "section": {section.name: section for section in project.sections.vertical},
    }
    # An edit changes these only where they were chosen for the user, by isosurfaces or by the field.
    stated = {
        keyword: value for keyword, value in stated.items() if keyword not in ("show_volume", "colour_map")
    }
    return stated | {keyword: value for keyword, value in others.items() if value}


def changed_by_user(before: Project, asked: Project) -> set[str]:
    """The keywords in which the two differ, but for those that went with another way to read the file."""
    old, new = stated_in(before), stated_in(asked)
    changed = {keyword for keyword in {*old, *new} if old.get(keyword) != new.get(keyword)}
    if before.source != asked.source and before.field.name == asked.field.name:
        changed -= stated_in(replace(before, source=Project().source)).keys() - new.keys()
    return changed


def notes_on_edit(before: Project, after: Project, asked: Collection[str], read: Read | None) -> list[Note]:
    """What was converted, reset, or kept for values that it was not meant for. `asked` are keywords."""
    if after.field.name != before.field.name:
        return []
    old, new = stated_in(before), stated_in(after)
    passed_over = set(asked)
    if type(before.method) is not type(after.method):
        # A method that is left is remembered as it was.
        passed_over |= {described.keyword for described in parameters_of(before.method).values()}
    differing = [key for key in old if key not in passed_over and old[key] != new.get(key)]
    reset = [key for key in differing if key not in new or _lost_some(old[key], new[key])]
    differing += ["scale"] * ("scale" in new.keys() - {*old, *passed_over} and before.source != after.source)
    notes = []
    if converted := [_shown(key, new[key]) for key in differing if key not in reset]:
        notes.append(
            Note("settings-converted", "Converted to suit the change: {which}.", which=listed(converted))
        )
    if reset:
        which = listed(_shown(key, old[key]) for key in reset)
        notes.append(Note("settings-reset", "The change also reset {which}.", which=which))
    described = parameters_of(after.method).values()
    kept = [
        p.keyword for p in described if set(p.measures) & set(VARIANCES) and p.keyword in new.keys() & old
    ]
    kept = [keyword for keyword in kept if keyword not in asked]
    if kept and (
        before.quantity.transform != after.quantity.transform
        or change_between(before.source, after.source, read).value is None
    ):
        text = "Kept {which}, though stated for other values."
        defaults = {p.keyword: () if p.repeated else None for p in described}
        anew = Answer("Fit anew", tuple(Setting(keyword, defaults[keyword]) for keyword in kept))
        which = listed(_shown(keyword, new[keyword]) for keyword in kept)
        notes.append(Note("settings-kept", text, which=which, answers=[anew]))
    return notes


def _lost_some(old: Any, new: Any) -> bool:
    return isinstance(old, dict) and len(new) < len(old)


def _shown(keyword: str, value: Any) -> Setting:
    """With its value, if that is short enough to read."""
    parts = value if isinstance(value, tuple) else (value,)
    is_short = len(parts) <= 3 and all(isinstance(part, str | int | float) for part in parts)
    return Setting(keyword, value if is_short and keyword != "moment" else None)
