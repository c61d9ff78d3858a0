"""A figure's title, and the caption that says how it was made."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.planes import AxisPlane, Plane, SectionPlane, TiltedPlane
from ..fields.kinds.simulated import USUAL_REALISATIONS
from ..fields.time_series import time_steps
from ..fields.unfitted import Unfitted
from ..methods.kriging import Kriging
from ..model.earth.crs import system_of
from ..model.earth.map_marks import degree_text
from ..model.labels import Labels
from ..model.notes import Note, code_of
from ..model.parameters import parameters_of
from ..model.settings.read_options import ReadOptions
from ..model.settings.sections import Section
from ..model.task import Task
from ..model.units.column_names import split_unit
from ..project.sources import Formula, VolumeFile
from ..style import titles
from ..text.numbers import format_number, format_within
from ..text.times import format_duration, format_time
from ..version import __version__
from ..workflow import PreparedField
from ..workflow.layers import field_named

#: Of a figure through more fits than this, the caption says only that each time has its own.
MOST_FITS_STATED = 4
#: A setting is stated as it was typed.
ALL_DIGITS = 15


def with_minus(number: str) -> str:
    return "−" + number[1:] if number.startswith("-") else number


def amount_text(number: str, unit: str) -> str:
    return f"{with_minus(number)} {unit}".strip()


def value_name(labels: Labels) -> str:
    name, unit = split_unit(labels.value)
    # The unit tells what a short name such as t stands for.
    return titles.title_of(name, unit := labels.value_unit or unit).removesuffix(f" ({unit})")


def heading_of(model: PreparedField, place: str, layers: Sequence[PreparedField] = ()) -> str:
    """As stated; or the value, then a `place` such as "along A–A′", then the time."""
    if (stated := model.project.figure.title) is not None:
        return stated
    *names, last = dict.fromkeys(value_name(each.labels) for each in layers or [model])
    title = f"{_listed('', names, end=' and ')}{last} {place}".strip()
    model = next((each for each in (model, *layers) if moment_of(each) is not None), model)
    moment, labels = moment_of(model), model.labels
    if moment is None:
        return title
    return f"{title}, {format_time(moment, True) if labels.dates else f'{labels.time} {moment:.10g}'}"


def moment_of(model: PreparedField) -> float | None:
    if model.points.times is None or model.labels.third_axis == "time":
        return None
    return model.labels.moment


def plane_in_words(model: PreparedField, plane: Plane) -> str:
    if isinstance(plane, SectionPlane):
        return f"along section {course_in_words(model, plane.section)}"
    if isinstance(plane, TiltedPlane):
        return f"on a plane dipping {plane.dip:.3g}° towards {plane.direction:03.0f}°"
    assert isinstance(plane, AxisPlane)
    across = plane.across
    if plane.axis == 2 and model.points.dimensions == 2 and model.labels.third_axis == "space":
        return ""
    if across.dates:
        return f"at {format_time(plane.position, True)}"
    number = format_within(plane.position, across.extent)
    if across.degrees is not None:
        return f"at {degree_text(float(number), across.degrees)}"
    return f"at {across.name} = {amount_text(number, across.unit)}"


def position_in_words(model: PreparedField, xyz: Any) -> str:
    """Write a position's coordinates with commas, to the digits that the model's space needs."""
    return ", ".join(with_minus(format_number(each, model.points.space.digits)) for each in xyz)


def ends_in_words(model: PreparedField, section: Section) -> str:
    start, end = (position_in_words(model, section.path[index]) for index in (0, -1))
    return f"{section.ends[0]} is at ({start}) and {section.ends[1]} at ({end})."


def course_in_words(model: PreparedField, section: Section) -> str:
    """A section's name and where it runs, to the digits that its length calls for."""
    span = float(np.ptp(section.path, axis=0).max())

    def place(vertex: tuple[float, float]) -> str:
        x, y = (format_within(each, span) for each in vertex)
        if model.points.space.in_degrees:
            return f"{degree_text(float(y), 1)} {degree_text(float(x), 0)}"
        return f"({with_minus(x)}, {with_minus(y)})"

    return f"{section.title}, from {place(section.path[0])} to {place(section.path[-1])}"


def caption_of(model: PreparedField, *remarks: str, layers: Sequence[PreparedField] = ()) -> str:
    """The data, the method with the settings in effect, and the `remarks`; empty if it is turned off.

    Of several fields it states those that the `layers` draw, and all that those are calculated from.
    """
    project, around = model.project, model.project.surroundings
    if not project.figure.caption:
        return ""
    sentences = _field_in_words(model)
    if layers and len(project.fields) > 1:
        needed, sentences = {each.project.field.name for each in layers}, []
        for field in reversed(project.fields):
            needed.update(field.source.operands if field.name in needed else ())
        for field in (field for field in project.fields if field.name in needed):
            sentences += [f"[{field.name}]"] * (not field.source.operands)
            sentences += _field_in_words(field_named(model, field.name, Task()))
    sentences += [
        _listed("Ground: ", [Path(around.terrain).name] if around.terrain else []),
        _listed("Floor: ", [Path(around.floor).name] if around.floor else []),
        *remarks,
        _reference(model.labels),
        f"Shepard {__version__}.",
    ]
    return " ".join(filter(None, sentences))


def _field_in_words(model: PreparedField) -> list[str]:
    project = model.project
    source = f"the sample {project.source.sample}" if project.source.sample else project.source.name
    data, around = (
        [_points_in_words(model, source), *_vectors_in_words(project.source.options)],
        project.surroundings,
    )
    if project.time.step is not None and model.fit.points.times is not None:
        data.append(f"time step {format_duration(project.time.step, model.labels.dates)}")
    formula = project.field.source
    return [
        ""
        if isinstance(formula, Formula)
        else _listed("Data: ", [*data, *_stated(project.source.preparation)]),
        *(_simulation_in_words if project.quantity.kind.is_simulated else _methods_in_words)(model),
        f"{project.field.name} = {formula.expression}." if isinstance(formula, Formula) else "",
        _listed("Mask: ", [*_stated(project.mask), *["land"] * around.mask_land, *["sea"] * around.mask_sea]),
        *(note for note in model.field.notes if code_of(note) == "outside-period"),
    ]


def _points_in_words(model: PreparedField, source: str) -> str:
    """Those that the figure is interpolated from: of a moment, its own or those before and after it."""
    of_file = f" of {source}" * (source not in ("", "-"))
    if isinstance(model.fit, Unfitted) and isinstance(model.project.field.source, VolumeFile):
        return "{} × {} × {} nodes".format(*model.fit.grid.resolution) + f"{of_file}, linear between them"
    points = model.fit.points_behind(model.labels.moment)
    words = f"{points.total:,} point{'s' * (len(points) > 1)}" + of_file
    times = time_steps(points)
    if len(times) > 2:
        return f"{words} at {len(times):,} times"
    return words + _listed(" at ", [format_time(time, model.labels.dates) for time in times], " and ", "")


def _vectors_in_words(options: ReadOptions) -> list[str]:
    sense = f" as {options.direction_is}" if options.direction_is else ""
    columns = options.components or [str(options.speed), f"{options.direction}{sense}"]
    return [f"vectors ({', '.join(columns)})"] * options.has_vectors


def _methods_in_words(model: PreparedField) -> list[str]:
    # The realisations that an amount's interval asks for are no part of the field.
    quantity, sentences = _stated(replace(model.project.quantity, realisations=None, seed=0)), []
    methods = model.fit.methods(Task(), model.labels.moment)
    if len(methods) > MOST_FITS_STATED:
        methods, quantity = {None: model.method}, ["fit each time", *quantity]
    for time, method in methods.items():
        title = method.title + ("" if time is None else f" at {format_time(time, model.labels.dates)}")
        sentences.append(_listed(f"{title}: ", [*_stated(method, True), *quantity]) or f"{title}.")
    return sentences


def _simulation_in_words(model: PreparedField) -> list[str]:
    """It has a variogram of its own, and takes no logarithms."""
    quantity, kind, method = model.project.quantity, model.project.quantity.kind, model.fit.method
    quantity = replace(quantity, realisations=quantity.realisations or USUAL_REALISATIONS, log=False)
    used = [f"{name} {getattr(quantity, name):.15g}" for name in kind.own_settings]
    used += [*_stated(quantity.estimate), *_stated(Kriging(scale=method.scale, angles=method.angles))]
    notes = (note for note in model.field.notes if isinstance(note, Note))
    fits = [note.facts["fit"] for note in notes if note.code == "simulation-variogram"]
    return [_listed(f"{kind.title}, simulated: ", used), _listed("Normal scores' variogram: ", fits)]


def _listed(opening: str, parts: list[str], between: str = ", ", end: str = ".") -> str:
    return opening + between.join(parts) + end if parts else ""


def _stated(settings: Any, main_too: bool = False) -> list[str]:
    """The settings that differ from their defaults; with `main_too`, also all that are not advanced."""
    defaults, words = {field.name: field.default for field in dataclasses.fields(settings)}, []
    idle = settings.idle_parameters() if main_too else ()
    for name, described in parameters_of(settings).items():
        value, label = getattr(settings, name), described.label
        usual = value == defaults[name] and (
            described.advanced or described.kind == "switch" or value == "none" or not main_too
        )
        if value is None or usual or (name in idle and value == defaults[name]):
            continue
        label = label[0].lower() + label[1:] if label[1:2].islower() else label
        label = described.keyword if described.kind == "file" else label
        if described.kind in ("switch", "polygon"):
            words.append(label if value else f"no {label}")
            continue
        for each in described.each_of(value):
            parts = each if isinstance(each, tuple) else (each,)
            texts = [
                format_number(p, ALL_DIGITS) if isinstance(p, float) else "no value" if p == "nan" else str(p)
                for p in parts
            ]
            words.append(" ".join([label, *(Path(t).name if described.kind == "file" else t for t in texts)]))
    return words


def _reference(labels: Labels) -> str:
    return "" if labels.crs is None else f"Coordinates: {system_of(labels.crs).name}."
