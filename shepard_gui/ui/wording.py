"""Messages name the flag that settles a problem; the window names the control instead."""

from __future__ import annotations

import re
from dataclasses import fields
from functools import cache

from ..methods.registry import METHODS
from ..model.export_options import ExportOptions
from ..model.parameters import Parameter, parameters_of
from ..model.read_options import ReadOptions
from ..project.document import Project

#: Quoted text is the user's, and is matched only to be passed over.
_MENTION = re.compile(
    r"(?<!\w)'[^']*'|(?P<aside> \()?(?(aside)|(?<!\S))(?P<flag>--[A-Za-z][A-Za-z-]*)"
    r"(?(aside)\)|(?: (?P<word>\w+))?)"
)


@cache
def _controls() -> dict[str, Parameter]:
    from ..formats.writing import FORMATS

    project = Project()
    parts = [getattr(project, part.name) for part in fields(project) if part.name != "camera"]
    described = [
        *(
            p
            for kind in (*METHODS.values(), ExportOptions, ReadOptions)
            for p in parameters_of(kind).values()
        ),
        *(p for part in parts for p in parameters_of(part).values()),
        Parameter(label="Method", help="", flag="--method", choices=tuple(METHODS)),
        Parameter(label="Format", help="", flag="--format", choices=tuple(FORMATS)),
        Parameter(label="Isosurfaces", help="", flag="--iso"),
        Parameter(label="Size", help="", flag="--size"),
    ]
    return {parameter.flag: parameter for parameter in described}


def without_flags(text: str) -> str:
    """`--z none` becomes “z: none”, `--time-step` “Time step”, and a flag in brackets goes."""

    def reword(mention: re.Match[str]) -> str:
        control, word = _controls().get(mention["flag"]), mention["word"]
        if control is None:
            return mention[0]
        if mention["aside"]:
            return ""
        if word and (word in (*control.choices, "none") or word[0].isdigit()):
            return f"“{control.label}: {word}”"
        return f"“{control.label}”" + (f" {word}" if word else "")

    return _MENTION.sub(reword, text)
