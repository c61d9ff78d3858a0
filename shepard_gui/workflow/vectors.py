"""A model's vectors: their components for files, and the flow that arrows and streamlines show."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..fields.masks.regions import Masked, masked
from ..fields.vectors import VectorField
from ..model.arrays import Floats
from ..model.task import Task
from .prepared import PreparedField

#: A slope is taken over this share of the box to each side.
SLOPE_STEP = 1 / 400
#: A rise of less than this share of the values is rounding.
LEVEL = 1e-11


def vectors_of(model: PreparedField) -> VectorField | None:
    """The vectors whose speed the model's field is, before any mask; None for any other field."""
    field = model.field.inner if isinstance(model.field, Masked) else model.field
    return field if isinstance(field, VectorField) and not model.project.field.source.operands else None


def component_models(model: PreparedField) -> list[PreparedField]:
    """Models of u, v and any w, and `along_x` and so on where those differ; none for a scalar."""
    vectors, stated = vectors_of(model), model.fit.points.vectors
    if vectors is None or stated is None:
        return []
    regions = model.field.regions if isinstance(model.field, Masked) else ()
    earlier = model.project.fields[: model.project.fields.index(model.project.field)]
    is_first = not any(model.project.select(each.name).source.options.has_vectors for each in earlier)
    prefix = "" if is_first else f"{model.project.field.name}_"

    def component(name: str, axis: int, along_grid: bool, is_aligned: bool) -> PreparedField:
        along = axis if is_aligned else None
        labels = replace(model.labels, value=prefix + name, component=name, along_axis=along)
        return replace(model, field=masked(vectors.component(axis, along_grid), regions), labels=labels)

    axes = range(stated.shape[1])
    turned = [axis for axis in axes if (model.labels.depth if axis == 2 else vectors.axes.is_transformed)]
    return [
        *(component("uvw"[axis], axis, False, axis not in turned) for axis in axes),
        *(component(f"along_{'xyz'[axis]}", axis, True, True) for axis in turned),
    ]


def flow_at(model: PreparedField, xyz: Floats, task: Task) -> Floats:
    """The vectors (n, 3) along the grid's axes, or of a scalar the slope downhill; NaN without a value."""
    if (vectors := vectors_of(model)) is not None:
        flow = vectors.axes.along_grid(xyz, vectors.vectors(xyz, task))
        for region in model.field.regions if isinstance(model.field, Masked) else ():
            flow[~region.keeps(xyz)] = np.nan
        return flow
    flow, grid, lengths = np.zeros(xyz.shape), model.grid, model.points.space.unit_lengths(xyz[:, 1])
    for axis in range(model.fit.points.dimensions):
        if grid.extents[axis]:
            step = np.eye(3)[axis] * grid.extents[axis] * SLOPE_STEP
            behind, ahead = (model.field.predict(xyz + side * step, task) for side in (-1, 1))
            drop = np.where(np.abs(behind - ahead) <= LEVEL * np.abs(ahead), 0, behind - ahead)
            flow[:, axis] = drop / (2 * step[axis] * np.maximum(lengths[:, axis], 1e-9))
    return flow
