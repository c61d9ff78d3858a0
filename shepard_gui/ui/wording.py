"""The window's words for notes and errors: it names the control, where a script names a flag or keyword."""

from __future__ import annotations

from dataclasses import fields
from functools import cache

from ..methods.base import Method
from ..methods.registry import ALL_METHODS
from ..model.notes import Setting, worded
from ..model.parameters import parameters_of
from ..model.settings.export_options import ExportOptions
from ..project.document import Project
from ..project.parts import described_in
from ..text.numbers import format_number

#: By the setting's keyword, the choices whose names do not say what they do.
_TITLES = {
    "cutaway": {"box": "Corner"},
    "cv": {
        "matched": "Like the grid",
        "loo": "Single points",
        "kfold": "Random folds",
        "blocks": "Spatial blocks",
        "group": "Groups",
    },
    "desurvey": {"minimum-curvature": "Minimum curvature"},
    "dip_convention": {
        "positive-down": "Down is positive",
        "negative-down": "Down is negative",
        "from-vertical": "From the vertical",
    },
    "filter": {"catmull-rom": "Catmull-Rom"},
    "neighbourhood": {"wide": "All points", "nearest": "The nearest"},
    "outside": {"nan": "No value", "nearest": "Nearest value"},
    "registration": {"node": "On the bounds", "cell": "Half a cell inside"},
    "search": {"ellipsoid": "Scaled distance", "round": "Plain distance"},
    "unsampled": {"ignore": "Pass over", "zero": "Count as zero"},
}


def title_of(keyword: str, choice: str) -> str:
    return _TITLES.get(keyword, {}).get(choice, choice.capitalize())


@cache
def _labels() -> dict[str, str]:
    others = [
        each for kind in (*ALL_METHODS.values(), ExportOptions) for each in parameters_of(kind).values()
    ]
    labels = {each.keyword: each.label for each in (*others, *described_in(Project()).values())}
    return {"iso": "Isosurfaces", **labels}


def as_control(setting: Setting, aside: bool) -> str:
    """Word a setting by its control's label, and leave it out if it is only an aside."""
    if aside:
        return ""
    label = _labels().get(setting.keyword) or setting.keyword.replace("_", " ").capitalize()
    value = setting.value
    if isinstance(value, bool):
        value = "on" if value else "off"
    elif isinstance(value, str):
        value = _TITLES.get(setting.keyword, {}).get(value, value)
    elif value is not None:
        parts = value if isinstance(value, tuple) else (value,)
        value = " ".join(f"{part:.10g}" if type(part) is float else str(part) for part in parts)
    return f"“{label}”" if value is None else f"“{label}: {value}”"


def in_words(message: str | BaseException) -> str:
    """Return a note or an error as text that names the window's controls."""
    return worded(message, as_control)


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
        elif described.kind in ("choice", "text"):
            words += [f"{title} {each}" for each in described.each_of(value) or ["none"]]
        else:
            numbers = value if described.kind == "numbers" else [value]
            words.append(" ".join([title, *(format_number(number, 3) for number in numbers)]))
    return words
