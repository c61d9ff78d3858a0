"""Reading a second file, such as the truth or a list of places, with the first one's flags and system."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..formats.atomic import PathLike
from ..formats.tables.names import matches
from ..formats.tables.table import numbered_names
from ..model.arrays import Floats
from ..model.earth.crs import crs_of, require_places, system_beside, system_of, transformed
from ..model.labels import Labels
from ..model.notes import Note, Setting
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


def matched(xyz: Floats, labels: Labels, like: Points) -> tuple[Floats, tuple[str, ...]]:
    """Return a second file's positions, which have these labels, in the system of `like`, with notes."""
    target, own = crs_of(like.labels), crs_of(labels)
    if target is None:
        if own is None or like.space.lower[0] <= np.median(xyz[:, 0]) <= like.space.upper[0]:
            return xyz, ()
        template = "These positions are in {name}, but the points' system is unknown; state it with {fix}."
        return xyz, (Note("no-crs", template, name=system_of(own).name, fix=Setting("crs")),)
    # Columns called longitude and latitude name no datum, and so share that of the points.
    if labels.crs is None and own is not None:
        datums = (like.labels.source_crs, target)
        own = next((crs for crs in datums if crs and system_of(crs).geographic), own)
    source = system_beside(xyz[:, :2], own, like.space)
    if source is None:
        return xyz, ()
    old, new = system_of(source).name, system_of(target).name
    xy = transformed(xyz[:, :2], source, target)
    require_places(xy, xyz, new)
    note = Note("transformed", "Transformed from {old} to {new}.", old=old, new=new)
    return np.column_stack([like.space.same_turn(xy[:, 0]), xy[:, 1], xyz[:, 2]]), (note,)
