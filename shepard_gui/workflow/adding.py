"""A project with one more field: from the first field's data, from another file, or from a formula."""

from __future__ import annotations

import difflib
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..datasets.preview import preview_file
from ..datasets.second_file import options_for
from ..fields.masks import Mask
from ..fields.time_series import TimeChoice
from ..formats.tables.names import matches
from ..methods.base import Method
from ..model.earth.crs import crs_of, same_system
from ..model.errors import DataError, ParameterError
from ..model.notes import Note, Setting, listed
from ..model.parameters import parameters_of
from ..model.points import Points
from ..model.settings.appearance import Appearance
from ..model.settings.conditions import one_of, parse_condition
from ..model.settings.figure_style import FigureStyle
from ..model.settings.preparation import Preparation
from ..model.settings.read_options import BY_FILE, ReadOptions
from ..model.task import Task
from ..project import layering
from ..project.conversion import VARIANCES
from ..project.document import OF_PICTURE, Project, ProjectField
from ..project.editing import own_method
from ..project.keywords import with_settings
from ..project.parts import described_in, with_keywords
from ..project.picture_settings import KEYWORDS
from ..project.sources import Formula, Source, VolumeFile
from ..text.names import identifier, quoted
from .adopting import adopt
from .cache import Cache
from .grids import grid_of
from .loading import Loaded, loaded_from
from .volume_files import within

#: With no other settings than these, the first field gets another layer.
_OF_LAYER = {*described_in(Appearance()), *described_in(FigureStyle()), *KEYWORDS}
#: A formula has no use for these.
_OF_FITTED = {"input", "volume", "method", *described_in(Source()), *described_in(Project().method)} - {
    "period"
}
#: How the first field is read holds for another file too, as far as that has such columns.
_SHARED_OPTIONS = ("x", "y", "z", "value", "time", "date_order", "nodata", "ground")


def with_another(
    project: Project, settings: Mapping[str, Any], task: Task, cache: Cache, is_apart: bool = False
) -> Project:
    """With a layer on top, which is selected, for the field that these keywords ask for.

    It starts from the first field's input, filters, masks and grid. `calculate` makes it a formula, and
    `name` names it. The `cache` holds what was read. A field that is there already is only drawn once more,
    unless the new one `is_apart`.
    """
    settings = dict(settings)
    formula, name = settings.pop("calculate", None), settings.pop("name", None)
    project = project.select(project.fields[0].name)
    first = _held(project, task, cache)
    if len(project.fields) == 1:
        project = named_after_values(project, first)
    if formula is not None:
        if unused := sorted(settings.keys() & _OF_FITTED):
            words = "A formula reads no file and has no method; give {options} to the fields that it names."
            raise ParameterError(Note("invalid-setting", words, options=listed(map(Setting, unused))))
        project, field = _calculated(project, formula, first, task, cache)
        # The points that it would show are another field's.
        settings = {"show_points": False} | settings
        alone = with_settings(_on_its_own(project, replace(field, source=project.source)), settings)
        field = replace(alone.field, source=field.source)
    elif settings.keys() <= _OF_LAYER and name is None and not is_apart:
        alone, field = with_settings(_on_its_own(project, project.field), settings), project.field
    else:
        alone, loaded = _read(project, first, settings, task, cache)
        wanted = alone.quantity.labels(loaded.reading.points.labels).value
        own = layering.free_name(project, wanted)
        field = replace(alone.field, name=own, is_named=own != identifier(wanted))
        if "draw" in settings and name is None and not is_apart:
            alike = (
                old for old in project.fields if replace(field, name=old.name, is_named=old.is_named) == old
            )
            field = next(alike, field)
    if name is not None:
        layering.require_name(name)
        field = replace(field, name=name, is_named=True)
    project = _with_layer_of(project, field, alone, settings)
    if not field.source.operands:
        _held(project, task, cache)
    return project


def with_selected(project: Project, name: str, task: Task, cache: Cache) -> Project:
    """With the field of that name selected. An only field answers to the name of its values."""
    if len(project.fields) == 1 and name != project.field.name:
        project = named_after_values(project, loaded_from(project.source, task, cache))
    return project.select(name)


def named_after_values(project: Project, loaded: Loaded) -> Project:
    """With the selected field called what its values are, unless it was given a name."""
    wanted = identifier(project.quantity.labels(loaded.reading.points.labels).value)
    if project.field.is_named or project.field.source.operands or wanted == project.field.name:
        return project
    name = layering.free_name(project, wanted)
    return layering.renamed(project, name, is_named=name != wanted)


def notes_on_added(project: Project, task: Task, cache: Cache) -> list[Note]:
    """What the selected field does not share with the first, although that might be expected."""
    first = project.select(project.fields[0].name)
    if project.field.source.operands or project.source.path == first.source.path:
        return []
    ours, theirs = (loaded_from(each.source, task, cache).reading.points for each in (project, first))
    notes, name = [], project.field.name
    kept = project.source.preparation.where
    for text in first.source.preparation.with_filters(*kept).where:
        if text not in kept and project.field.is_fitted:
            words = "{name} has no column for {filter}, so that does not apply to it."
            notes.append(Note("filter-not-shared", words, name=name, filter=Setting("where", text)))
    (low, high), (lower, upper) = (np.array(each.bounds)[:, :2] for each in (ours, theirs))
    if (low > upper).any() or (high < lower).any():
        words = "All of {name} lies outside the first field's points; {fix} says what its coordinates are."
        notes.append(Note("field-elsewhere", words, doubt=True, name=name, fix=Setting("crs")))
    return notes


def _held(project: Project, task: Task, cache: Cache) -> Loaded:
    if project.source.path == "-":
        raise ParameterError("Standard input can be read only once; for several fields, save it to a file.")
    return cache.hold(("reading", project.field.name), loaded_from(project.source, task.silent(), cache))


def _on_its_own(project: Project, field: ProjectField) -> Project:
    """So that no rule of editing reaches the other fields."""
    look = Appearance(**{name: getattr(project.appearance, name) for name in OF_PICTURE})
    return Project(fields=[field], appearance=look, surroundings=project.surroundings, camera=project.camera)


def _with_layer_of(
    project: Project, field: ProjectField, alone: Project, settings: Mapping[str, Any]
) -> Project:
    look = alone.appearance
    if look.colour_map == Appearance.colour_map and "colour_map" not in settings:
        look = replace(look, colour_map=layering.next_colour_map(project))
    if look.draw in (None, "lines", "surfaces") and not project.figure.states_contours:
        # Two sets of contours could not be told apart.
        project = replace(project, appearance=replace(project.appearance, isolines=False))
    project = layering.with_layer(project, field, look)
    shared: dict[str, Any] = {name: getattr(alone, name) for name in ("surroundings", "camera", "time")}
    return replace(project, appearance=look, figure=with_keywords(project.figure, settings), **shared)


def _read(
    project: Project, first: Loaded, settings: dict[str, Any], task: Task, cache: Cache
) -> tuple[Project, Loaded]:
    """The new field in a project of its own, and its points in the first field's system."""
    source = project.source
    other = Source().with_paths(settings.get("input", source.paths))
    is_same = os.path.realpath(other.path) == os.path.realpath(source.path)
    is_same = is_same and "volume" not in settings and project.field.is_fitted
    if "input" in settings or is_same:
        source = source if is_same else other_file(other, project, first.reading.points, settings)
        source = replace(source, options=source.options.yielding_to(settings))
        inherited = source.preparation
        if settings.keys() & {"value", "vector", "speed"}:
            source = replace(source, preparation=replace(inherited, value_unit=None, detection_limit=None))
        where = settings.get("where") or ()
        settings["where"] = inherited.with_filters(*([where] if isinstance(where, str) else where)).where
        source = with_keywords(source, settings)
    mask = project.mask if is_same else Mask(border=project.mask.border)
    time = TimeChoice(step=project.time.step, moment=project.time.moment)
    field = ProjectField(source=source, grid=project.grid, mask=mask, time=time)
    alone = with_settings(_on_its_own(project, field), settings)
    if isinstance(alone.source, VolumeFile) and (points := first.reading.points).times is None:
        alone = replace(
            alone, source=within(alone.source, grid_of(project, points), points.labels.depth, task)
        )
    if not is_same:
        alone = replace(alone, source=placed(alone.source, project, first.reading.points, task, cache))
    loaded = loaded_from(alone.source, task, cache)
    alone = replace(adopt(alone, loaded.reading), grid=alone.grid)
    loaded = replace(loaded, source=alone.source)
    loaded.enter_in(cache)
    ours, theirs = loaded.reading.points, first.reading.points
    if ours.dimensions == theirs.dimensions == 3 and ours.labels.depth != theirs.labels.depth:
        raise DataError(
            f"One of {theirs.labels.axes[2]} and {ours.labels.axes[2]} is a depth, and one a height."
        )
    return alone, loaded


def other_file(source: Source, project: Project, first: Points, settings: Mapping[str, Any]) -> Source:
    """With those of the first field's columns and filters that this file has too."""
    own, path = project.source.options, source.path
    if source.sample is not None or not project.field.is_fitted:
        return source
    named = ReadOptions(**{name: getattr(own, name) for name in _SHARED_OPTIONS})
    options = options_for(path, with_keywords(named, settings), first)
    if own.time == BY_FILE and len(source.members) > 1:
        options = replace(options, time=BY_FILE)
    columns = preview_file(path, options).columns
    where = [
        text for text in project.source.preparation.where if matches(parse_condition(text).column, columns)
    ]
    return replace(source, options=options, preparation=Preparation(where=tuple(where)))


def placed(source: Source, project: Project, first: Points, task: Task, cache: Cache) -> Source:
    """A file that states no system is in the first one's, and one that states another is transformed."""
    stated, target = project.source.reference, crs_of(first.labels)
    loaded = cache.hold(("reading", ""), loaded_from(source, task, cache))
    own = crs_of(loaded.reading.points.labels)
    if target is None or source.reference.to_crs is not None or (own and same_system(own, target)):
        return source
    crs = source.reference.crs or (None if own else stated.crs or first.labels.source_crs or target)
    to_crs = stated.to_crs or (own and (stated.crs or target))
    return replace(source, reference=replace(source.reference, crs=crs, to_crs=to_crs))


def _calculated(
    project: Project, text: str, first: Loaded, task: Task, cache: Cache
) -> tuple[Project, ProjectField]:
    """Columns of the first field's file that the formula names become hidden fields, made as the first is."""
    name, sign, expression = (part.strip() for part in text.partition("="))
    if not sign:
        words = '{option} takes a name and its formula, as in "ratio = cu / zn"; not {text!r:.60}.'
        raise ParameterError(Note("invalid-setting", words, option=Setting("calculate"), text=text))
    layering.require_name(name)
    formula, offered = Formula(expression), choices_in(first)
    columns = {identifier(column): settings for column, settings in offered.items()}
    for operand in formula.operands:
        if operand in (names := [field.name for field in project.fields]):
            continue
        if operand not in columns:
            known = list(dict.fromkeys([*names, *columns]))
            near = difflib.get_close_matches(operand, known, 1)
            hint = f"did you mean {near[0]}?" if near else f"there are {quoted(known)}."
            raise ParameterError(f"No field or column is called {operand!r}; {hint}")
        added = with_another(project, {**columns[operand], "method": _for_any_values(project)}, task, cache)
        least, greatest = _held(added, task, cache).reading.points.range
        added = with_keywords(added, {"log": project.quantity.log and least >= 0 and greatest > 0})
        added = layering.with_shown(
            layering.renamed(added, operand, added.field.is_named), added.selected, False
        )
        project = added.select(project.field.name)
    time = project.select(formula.operands[0]).time
    return project, ProjectField(
        name=name, source=formula, grid=project.grid, mask=Mask(cells=False), time=time
    )


def _for_any_values(project: Project) -> Method:
    """Its method, without what was tuned for its values or is stated in their unit."""
    own = own_method(project)
    bound = (name for name, each in parameters_of(own).items() if each.measures[0] in VARIANCES)
    return replace(own, **{name: getattr(type(own), name) for name in bound})


def choices_in(loaded: Loaded) -> dict[str, dict[str, Any]]:
    """The columns, or a long table's quantities, that a field can be made of: by name, with its keywords."""
    reading = loaded.reading
    choices: dict[str, dict[str, Any]] = {
        name: {"value": reading.results, "where": [str(one_of(reading.quantity_column, [name]))]}
        for name in reading.quantities
    }
    return choices | {name: {"value": name} for name in reading.value_columns if name != reading.results}
