"""Reading a second file, such as the truth or a list of places, with the first one's flags."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..formats.atomic import PathLike
from ..formats.tables.names import matches
from ..formats.tables.table import numbered_names
from ..model.points import Points
from ..model.settings.read_options import ReadOptions
from .preview import preview_file


def options_for(path: PathLike, options: ReadOptions, like: Points) -> ReadOptions:
    """Those of the first file's options that fit this one. What is left out is found by `like`'s names."""
    options = replace(options, group=None)
    if str(path) == "-":
        return options
    layout = replace(options, x=None, y=None, z=None, value=None, time=None)
    names = preview_file(path, layout).columns
    if not names:
        options = replace(
            options, sheet=None, header_line=None, delimiter=None, encoding=None, input_format=None
        )
        names = preview_file(path, ReadOptions(decimal=options.decimal)).columns

    def fits(wanted: str | None, own_name: str) -> bool:
        if wanted is None or wanted.lower() in ("none", "auto"):
            return True
        if not wanted.isdecimal():
            return any(matches(part, names) for part in (wanted, *wanted.split("+")))
        # A number means the same column only where no header says otherwise.
        index = int(wanted) - 1
        return index < len(names) and (list(names) == numbered_names(len(names)) or names[index] == own_name)

    own_names = dict(
        zip("xyz", like.labels.axes, strict=True), value=like.labels.value, time=like.labels.time
    )
    unfit: dict[str, Any] = {
        role: None for role, name in own_names.items() if not fits(getattr(options, role), name)
    }
    return replace(options, **unfit)
