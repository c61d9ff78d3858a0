"""Vectors, interpolated component by component with one model."""

from __future__ import annotations

from dataclasses import replace
from typing import Self

import numpy as np

from ...methods.base import Method
from ...model.arrays import Floats, Integers
from ...model.earth.vector_axes import VectorAxes
from ...model.errors import ParameterError
from ...model.field import Field
from ...model.notes import Note, Setting
from ...model.points import Points
from ...model.task import Task
from ..derived import Combined
from ..quantity import Quantity
from ..step_estimator import StepEstimator
from ..vectors import VectorField
from .base import FitStep, Transform

_NOT_FOR_VECTORS = ("log", "at_least", "at_most", "period", "covariate", "covariate_grid", "threshold")


class Components(Transform):
    def __init__(self, axes: VectorAxes) -> None:
        self.axes = axes

    @classmethod
    def of(cls, quantity: Quantity, points: Points, raster: Field | None) -> Self | None:
        if points.vectors is None:
            return None
        for name in _NOT_FOR_VECTORS:
            if getattr(quantity, name) != getattr(Quantity, name):
                text = "Vectors are interpolated by their components, so they cannot take {other}."
                raise ParameterError(Note("not-with-vectors", text, other=Setting(name)))
        return cls(VectorAxes(points.space))

    def notes(self) -> tuple[str, ...]:
        text = "u and v stay along the file's axes. Arrows, and the vectors of a .vti, are turned to the map."
        return (Note("vectors-turned", text),) if self.axes.is_transformed else ()

    def notes_on_weights(self, value: float) -> tuple[str, ...]:
        text = "The vectors are weighted, and the estimate is the length of their sum."
        return (Note("weights-of-vectors", text),)

    def modelled(self, points: Points) -> Points:
        """The components as replicates, like time steps, so that the parameters suit them all."""
        components = self._components(points)
        count = components.shape[1]
        steps = np.zeros(len(points)) if points.times is None else np.unique(points.times, False, True)[1]
        times = (count * steps[:, None] + np.arange(count)).ravel()
        repeated = replace(points, vectors=None).take(np.repeat(np.arange(len(points)), count))
        return replace(repeated, values=components.ravel(), times=times)

    def fit_step(self, inner: FitStep, method: Method, points: Points, task: Task) -> StepEstimator:
        notes: list[str] = []
        if not method.spans_time:
            method, notes = method.resolved_with_notes(self.modelled(points), task.part(0, 0.4))
        components, parts = self._components(points).T, list[StepEstimator]()
        for index, values in enumerate(components):
            share = task.part(0.4, 1).part(index / len(components), (index + 1) / len(components))
            parts.append(inner(method, replace(points, values=values, vectors=None), share))
            method = parts[0].method
        return ComponentFits(self.axes, parts, points.xyz, notes)

    def _components(self, points: Points) -> Floats:
        assert points.vectors is not None
        return self.axes.to_fixed(points.xyz, points.vectors)


class ComponentFits(StepEstimator):
    def __init__(self, axes: VectorAxes, parts: list[StepEstimator], xyz: Floats, notes: list[str]) -> None:
        super().__init__(parts[0].method, parts[0].method_field)
        self.parts, self._axes, self._xyz = parts, axes, xyz
        # The last of a kind is that of a fit, and counts the points themselves.
        self.notes = tuple({getattr(note, "code", note): note for note in (*notes, *self.notes)}.values())

    def estimate(self, covariate: Field | None = None) -> Field:
        return VectorField(self._axes, [part.estimate() for part in self.parts])

    def variance(self, covariate: Field | None = None) -> Field:
        """The expected square of the error's length. The components share a model, and so a variance."""
        count = len(self.parts) - self._axes.space.on_sphere
        return Combined(lambda variance: count * variance, self.parts[0].variance())

    def left_out(self, tested: Integers, task: Task) -> Floats | None:
        """A vector for each point."""
        fixed = []
        for index, part in enumerate(self.parts):
            values = part.left_out(tested, task.part(index / len(self.parts), (index + 1) / len(self.parts)))
            if values is None:
                return None
            fixed.append(values)
        return self._axes.from_fixed(self._xyz[tested], np.column_stack(fixed))
