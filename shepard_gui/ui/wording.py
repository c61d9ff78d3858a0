"""The window's words for notes and errors: it names the control, where a script names a flag or keyword."""

from __future__ import annotations

from functools import cache

from ..methods.registry import METHODS
from ..model.export_options import ExportOptions
from ..model.notes import Setting, worded
from ..model.parameters import parameters_of
from ..project.document import Project
from ..project.parts import described_in


@cache
def _labels() -> dict[str, str]:
    others = [each for kind in (*METHODS.values(), ExportOptions) for each in parameters_of(kind).values()]
    labels = {each.keyword: each.label for each in (*others, *described_in(Project()).values())}
    return {"iso": "Isosurfaces", **labels}


def as_control(setting: Setting, aside: bool) -> str:
    if aside:
        return ""
    label = _labels().get(setting.keyword) or setting.keyword.replace("_", " ").capitalize()
    value = setting.value
    if isinstance(value, bool):
        value = "on" if value else "off"
    elif isinstance(value, tuple):
        value = " ".join(map(str, value))
    return f"“{label}”" if value is None else f"“{label}: {value}”"


def in_words(message: str | BaseException) -> str:
    return worded(message, as_control)
