"""A project with the settings that flags or Python's keywords ask for."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..fields.quantity import Quantity
from ..fields.time_series import TimeChoice
from ..methods.base import Method
from ..methods.registry import ALL_METHODS
from ..model.errors import ParameterError
from ..model.notes import Answer, Note, Setting
from ..model.parameters import parameters_of
from ..model.volume_layout import VolumeLayout
from .change import Read
from .document import Project
from .editing import as_the_users, edited, with_method, with_source
from .grid_choice import GridChoice
from .parts import with_keywords
from .picture_settings import KEYWORDS, with_picture_settings
from .sources import Source, VolumeFile

#: The keywords that stand for no single described field.
SPECIAL = ("input", "volume", "method", "border", *KEYWORDS)


def with_settings(project: Project, settings: Mapping[str, Any], read: Read | None = None) -> Project:
    """The project with settings by keyword, which win over the rules of editing. Unknown ones are ignored."""
    project = _with_kind_of_source(relocated(project, settings), settings)
    stated = {keyword: value for keyword, value in settings.items() if keyword not in SPECIAL}
    was_ground = project.source.options.ground
    if any(stated.get(name) is not None for name in project.quantity.kind.own_settings):
        stated.setdefault("field", project.quantity.field)
    source = replace(project.source, options=project.source.options.yielding_to(stated))
    source = with_keywords(source, stated).with_paths(settings.get("input", source.paths))
    project = edited(project, replace(project, source=source), read)
    if "ground" in stated and stated["ground"] != was_ground:
        # The columns that were chosen for the cloud do not suit the map, nor the other way round.
        project = with_source(project, with_keywords(project.source, {"z": None, "value": None}))
    if "method" in settings:
        project = _with_any_method(project, settings["method"])
    project = replace(project, grid=project.grid.yielding_to(settings))
    own = {name for name, described in parameters_of(project.method).items() if described.keyword in stated}
    project = as_the_users(replace(project, source=with_keywords(project.source, stated)), own)
    project = edited(project, with_keywords(project, stated))
    project = with_keywords(with_picture_settings(project, settings), stated)
    return with_border(project, settings["border"]) if "border" in settings else project


def layout_of(grid: GridChoice) -> VolumeLayout:
    """What the grid's settings say of a volume that lacks a header."""
    counts = grid.res_x or grid.res, grid.res_y or grid.res, grid.res_z or grid.res
    lower, upper = (grid.min_x, grid.min_y, grid.min_z), (grid.max_x, grid.max_y, grid.max_z)
    return VolumeLayout(counts, lower, upper, grid.registration)


def _with_kind_of_source(project: Project, settings: Mapping[str, Any]) -> Project:
    """Nothing of how points were read and fitted holds for a `volume`, nor the other way round."""
    source = project.source
    if "volume" not in settings:
        if (
            isinstance(source, VolumeFile)
            and source.with_paths(settings.get("input", source.paths)) != source
        ):
            look = replace(project.appearance, show_points=None)
            return replace(project, source=Source().with_paths(settings["input"]), appearance=look)
        return project
    if "input" in settings:
        text = "{points} names points to interpolate, and {volume} a finished volume; give one."
        raise ParameterError(Note("two-sources", text, points=Setting("input"), volume=Setting("volume")))
    layout = layout_of(with_keywords(project.grid.yielding_to(settings), settings))
    return replace(
        project,
        source=VolumeFile(os.fspath(settings["volume"]), layout=layout),
        quantity=Quantity(),
        time=TimeChoice(moment=project.time.moment),
        appearance=replace(project.appearance, show_points=False),
    )


def with_border(project: Project, border: Any) -> Project:
    """The project within a border: a file, a sample's name, a Shapely geometry, vertices, or None."""
    if isinstance(border, str | os.PathLike):
        from ..datasets.geography.border import read_border

        name = os.fspath(border)
        border = replace(read_border(Source(name).border_file), file=name)
    elif hasattr(border, "geom_type"):
        from ..datasets.geography.border import border_of
        from ..datasets.geography.shapes import Shapes, single_parts

        border = border_of(Shapes(single_parts(border)))
    return replace(project, mask=replace(project.mask, border=border))


def relocated(project: Project, settings: Mapping[str, Any]) -> Project:
    """The project with `input` as its path if its own file is missing: the same data moved, and no edit."""
    if "input" not in settings or project.source.sample is not None or project.source.file.exists():
        return project
    return replace(project, source=project.source.with_paths(settings["input"]))


def with_answer(project: Project, answer: Answer) -> Project:
    """With the settings of an answer to a note, for `edited`. A filter replaces those on the same column."""
    settings = {setting.keyword: setting.value for setting in answer.settings}
    if filters := [setting.value for setting in answer.settings if setting.keyword == "where"]:
        settings["where"] = project.source.preparation.with_filters(*filters).where
    placed = with_source(project, with_keywords(project.source, settings))
    return with_settings(placed, settings)


def _with_any_method(project: Project, method: Method | str) -> Project:
    if isinstance(method, Method):
        project = replace(with_method(project, type(method), only_anisotropy=True), method=method)
        return as_the_users(project, set(parameters_of(method)))
    if not isinstance(method, str) or method not in ALL_METHODS:
        names = ", ".join(ALL_METHODS)
        raise ParameterError(f"The method must be one such as Kriging(), or one of {names}; not {method!r}.")
    return with_method(project, ALL_METHODS[method], only_anisotropy=True)
