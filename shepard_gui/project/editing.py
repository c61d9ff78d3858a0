"""The rules of editing: which settings follow a change, and which a project remembers.

What the user chose stays, converted to any new unit or system, for as long as it has a meaning. What a fit
chose holds only for the data and the model that it was fitted to, and is automatic again when they change.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import fields, replace

from ..fields.time_series import TimeChoice
from ..methods.base import Method
from ..model.errors import ParameterError
from ..model.parameters import parameters_of
from ..model.settings.appearance import Appearance
from ..model.settings.read_options import AMOUNT, COUNT
from ..model.settings.sections import Sections
from .change import Change, Read, change_between
from .conversion import converted
from .document import Project
from .grid_choice import GridChoice
from .layering import with_shared_grid
from .memory import ColourRecord, Memory, MethodRecord
from .sources import Source

ANISOTROPY = ("scale", "angles")
#: The reading options that the box and the times depend on.
_PLACING = ("x", "y", "z", "time", "date_order", "sheet", "layer", "raw_size")
_REMEMBERED = tuple(field.name for field in fields(ColourRecord) if field.name != "quantity")


def edited(before: Project, after: Project, read: Read | None = None) -> Project:
    """`after`, with whatever its changes from `before` take along. What it changed itself stands.

    `read` gives a source's points, without which no setting can be converted to another unit or system.
    """
    if after.field.name != before.field.name:
        return after
    after = with_shared_grid(before, after)
    if after.quantity.kind.needs_variance and before.method.has_variance and not after.method.has_variance:
        after = replace(after, quantity=replace(after.quantity, field="value"))
    is_read_anew = before.source != after.source and _depends_on_points(before)
    change = change_between(before.source, after.source, read) if is_read_anew else Change()
    if change.value is None:
        after = replace(after, quantity=after.quantity.for_other_values(before.quantity))
    if after.fit_inputs != before.fit_inputs:
        after = _without_fits(after)
    elif type(after.method) is type(before.method) and after.memory == before.memory:
        after = _after_own_change(before.method, after)
    same_field = change.value is not None and _field_of(after) == _field_of(before)
    project = after if same_field and change == Change() else converted(before, after, change, same_field)
    return project if same_field else _with_its_colours(before, after, project)


def lies_elsewhere(old: Source, new: Source) -> bool:
    """Whether the points of the one have other coordinates than those of the other."""

    def placing(source: Source) -> tuple[object, ...]:
        columns = (getattr(source.options, name) for name in _PLACING)
        return (*columns, source.preparation.files, source.reference.to_crs)

    return placing(old) != placing(new)


def with_source(project: Project, source: Source) -> Project:
    """The file read in another way. Where that moves the points, what was placed among them goes."""
    if not lies_elsewhere(project.source, source):
        return replace(project, source=source)
    return replace(_unplaced(project), source=source, time=TimeChoice())


def chosen_by_fit(project: Project) -> tuple[str, ...]:
    """The parameters of the project's method whose values come from tuning."""
    return _present(project).chosen_by_fit


def own_method(project: Project) -> Method:
    """The project's method with only what the user chose, which is where tuning starts."""
    return _present(project).without_fit().method


def with_method(project: Project, kind: type[Method], only_anisotropy: bool = False) -> Project:
    """That kind of method as it was left, and with the user's values of the parameters that both have."""
    if type(project.method) is kind:
        return project
    leaving, coming = _present(project), project.memory.record_of(kind)
    own, blank = leaving.without_fit().method, kind()
    mine, theirs = parameters_of(own), parameters_of(kind)
    method = coming.method
    for name in (name for name in mine if theirs.get(name) == mine[name]):
        value, default = getattr(own, name), getattr(blank, name)
        # The user's anisotropy describes the data, so it is one for all methods.
        if name in ANISOTROPY:
            is_carried = value != default or name not in coming.chosen_by_fit
        else:
            is_carried = getattr(method, name) == default and not only_anisotropy
        with suppress(ParameterError):  # It may contradict one of this method's own.
            method = replace(method, **{name: value}) if is_carried else method
    switched = replace(project, method=coming.method, memory=project.memory.with_record(leaving))
    switched = _after_own_change(coming.method, replace(switched, method=method))
    return _with_value_for(switched, kind) if kind.sums != project.method.sums else switched


def _with_value_for(project: Project, kind: type[Method]) -> Project:
    """A sum starts from the masses or a count, and not from what was interpolated. A count is only summed."""
    options = project.source.options
    if not project.field.is_fitted or not (kind.sums or options.value in (AMOUNT, COUNT)):
        return project
    # In a table of x, y and z alone, z was the value.
    z = None if options.value in ("z", "Z", "3") and not options.ground else options.z
    options = replace(options, value=AMOUNT if kind.sums else None, z=z)
    return replace(project, source=replace(project.source, options=options))


def with_tuned(project: Project, method: Method) -> Project:
    """With the method that tuning found; whatever is not as the user had it counts as the fit's."""
    if project.mask.border is not None and getattr(method, "border", None) == project.mask.border:
        method = replace(method, border=None)  # type: ignore[call-arg]
    project = with_method(project, type(method))
    own, blank = own_method(project), type(method)()
    chosen = tuple(
        name
        for name in parameters_of(method)
        if getattr(method, name) not in (getattr(own, name), getattr(blank, name))
    )
    return replace(project, method=method, memory=project.memory.with_record(MethodRecord(method, chosen)))


def as_the_users(project: Project, names: set[str]) -> Project:
    """These parameters count as the user's, even where a fit had chosen the same values."""
    record = _present(project)
    if names.isdisjoint(record.chosen_by_fit):
        return project
    record = replace(record, chosen_by_fit=tuple(name for name in record.chosen_by_fit if name not in names))
    return replace(project, memory=project.memory.with_record(record))


def _unplaced(project: Project) -> Project:
    slices = Appearance().slices
    look = replace(project.appearance, slices=slices)
    return replace(
        project,
        grid=GridChoice(res=project.grid.res, res_longest=project.grid.res_longest),
        sections=Sections(),
        appearance=look,
    )


def _depends_on_points(project: Project) -> bool:
    """Whether anything is set that other units, coordinates or values would bear on."""
    unknown = Change(value=None, move=None, keeps_z=False, keeps_times=False)
    others = (
        project.mask.border,
        project.source.preparation.where,
        project.figure.title,
        project.quantity.log,
    )
    return (
        any(others)
        or (project.method, project.appearance, project.memory)
        != (type(project.method)(), Appearance(), Memory())
        or converted(project, project, unknown, same_field=False) != project
    )


def _present(project: Project) -> MethodRecord:
    return project.memory.record_of(type(project.method)).updated(project.method)


def _without_fits(project: Project) -> Project:
    if not any(record.chosen_by_fit for record in project.memory.methods):
        return project
    memory = replace(project.memory, methods=tuple(each.without_fit() for each in project.memory.methods))
    return replace(project, method=own_method(project), memory=memory)


def _after_own_change(before: Method, project: Project) -> Project:
    """Numbers that were fitted for one shape of model, or one measure of distance, do not fit another."""
    record, described = _present(project), parameters_of(before)
    shaping = tuple(name for name in described if name in ANISOTROPY or described[name].kind == "choice")
    shaping = tuple(name for name in shaping if not described[name].fixed)
    if not record.chosen_by_fit or all(getattr(before, n) == getattr(project.method, n) for n in shaping):
        return project
    record = record.without_fit(keep=shaping)
    return replace(project, method=record.method, memory=project.memory.with_record(record))


def _quantity_of(project: Project) -> str:
    """Says what the volume's numbers are of."""
    return f"{_field_of(project)}{project.source.measured}"


def _field_of(project: Project) -> str:
    quantity = project.quantity
    name = quantity.field if quantity.period is None else "direction"
    return f"{name} of {'ln ' * (quantity.log and quantity.kind.stays_transformed)}"


def _usual_colour_map(project: Project) -> str:
    """The one that its field takes while the user has chosen none."""
    quantity = project.quantity
    return project.field.value_type.colour_map or quantity.kind.colour_map or Appearance.colour_map


def _with_its_colours(before: Project, asked: Project, after: Project) -> Project:
    """Colours and levels are put away with the quantity that they were set for, and come back with it."""
    old, new = _quantity_of(before), _quantity_of(after)
    leaving = ColourRecord(quantity=old, **{name: getattr(before.appearance, name) for name in _REMEMBERED})
    coming = next((each for each in after.memory.colours if each.quantity == new), ColourRecord(quantity=new))
    records = [each for each in after.memory.colours if each.quantity not in (old, new)]
    records += [leaving] * (leaving != ColourRecord(quantity=old) and old != new)
    untouched = (name for name in _REMEMBERED if getattr(asked.appearance, name) == getattr(leaving, name))
    look = replace(after.appearance, **{name: getattr(coming, name) for name in untouched})
    usual = [_usual_colour_map(each) for each in (before, after)]
    if look.colour_map == before.appearance.colour_map == usual[0]:
        look = replace(look, colour_map=usual[1])
    figure = replace(after.figure, title=None) if after.figure.title == before.figure.title else after.figure
    return replace(
        after, appearance=look, figure=figure, memory=replace(after.memory, colours=tuple(records))
    )
