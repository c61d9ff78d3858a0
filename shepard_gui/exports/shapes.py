"""A fitted project's geometry: contours, isosurfaces and the key-point spline."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..fields.directions import Circle
from ..formats.atomic import Written, atomic_path
from ..formats.writers.meshes import write_meshes
from ..model.errors import ParameterError
from ..model.notes import Note, Setting
from ..model.task import Task
from ..model.volume import Volume
from ..workflow import Model, steady_appearance
from ..workflow.contradictions import contradiction_notes, contradictions
from ..workflow.measuring import amounts_of
from ..workflow.surroundings import border_area_of
from .targets import Target


def export_contours(model: Model, volume: Volume, target: Target, task: Task) -> Written:
    from ..formats.writers.contours import write_contours

    levels, border = (
        contour_levels(model, volume, target.is_frame),
        border_area_of(model.project, model.fit.points),
    )
    return write_contours(
        volume, target.path, levels, options=target.options, task=task, protect=target.protect, border=border
    )


def contour_levels(model: Model, volume: Volume, is_frame: bool = False) -> list[float]:
    """The stated ones, else the isosurfaces', else round ones: the volume's own, or those of all frames."""
    from ..style import automatic
    from ..style.contour_levels import round_levels, shared_levels

    style, surfaces = model.project.figure, model.project.appearance.isosurfaces
    if (circle := Circle.of_volume(volume)) and (style.states_contours or not surfaces):
        return circle.levels(style)
    if style.states_contours:
        return style.levels(*volume.range)
    if surfaces:
        return sorted({surface.level for surface in surfaces})
    scale = automatic.scale_of(automatic.resolve(steady_appearance(model), volume, model.points))
    return shared_levels(*volume.range, scale, model) if is_frame else round_levels(*volume.range, scale)


def export_surfaces(model: Model, volume: Volume, target: Target, task: Task) -> Written:
    from ..scene.meshes import isosurface_meshes

    look = model.project.appearance
    meshes = task.run(lambda: isosurface_meshes(volume, look, model.points))
    written = write_meshes(meshes, target.path, volume.labels, protect=target.protect, grid=volume.grid)
    levels = [surface.level for surface in look.isosurfaces]
    amounts = (
        amounts_of(model, volume, replace(model.project.cutoffs, above=tuple(levels)), task.silent())
        if levels and volume.labels.period is None
        else []
    )
    sizes = [
        f"At or above {each.above:.14g}: a volume of {each.volume:.6g} {each.units['volume']}".rstrip() + "."
        for each in amounts
        if each.moment is None
    ]
    against = contradiction_notes(list(contradictions(model, volume, amounts))) if sizes else []
    return replace(written, notes=(*against, *sizes, *written.notes))


def require_spline(has_one: bool) -> None:
    if not has_one:
        text = "An .npz file holds the spline of {fix}; for the volume use .npy."
        raise ParameterError(Note("no-spline", text, fix=Setting("method", "kpi")))


def export_spline(model: Model, target: Target) -> Written:
    fitted: Any = model.fit.fitted
    require_spline(hasattr(fitted, "spline_arrays"))
    if model.project.quantity.covariate_name or model.project.quantity.period:
        raise ParameterError("With a covariate or a period, the spline alone is not the field.")
    with atomic_path(target.path) as temporary, temporary.open("wb") as file:
        np.savez(file, **fitted.spline_arrays())
    return Written((target.path,), ("The spline is of the values' logarithms.",) * model.project.quantity.log)
