"""Shepard's two methods: inverse distance weighting over all points, and within a radius."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

from ...model.task import Task
from .. import shared_parameters
from ..base import Interpolant, Method
from ..sites import Sites


@dataclass(frozen=True)
class BasicShepard(Method):
    """Every point counts, with the weight d^−p."""

    name = "basic"
    title = "Basic Shepard"
    summary = "Every point counts, with the weight d^−p; smooth, but drifts to the mean between points."
    merges_repeats = False

    power: float = shared_parameters.power()
    exact: bool = shared_parameters.exact()

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .interpolant import ShepardInterpolant

        return task.run(lambda: ShepardInterpolant(sites, power=self.power, exact=self.exact))


@dataclass(frozen=True)
class ModifiedShepard(Method):
    """Points within R count, with the weight ((R − d) / (R d))²; with none, the nearest gives the value."""

    name = "modified"
    title = "Modified Shepard"
    summary = "Only points within R count, and the nearest one where there is none; fast and local."
    merges_repeats = False

    radius: float | None = shared_parameters.radius()
    exact: bool = shared_parameters.exact()

    def _resolve(self, sites: Sites, task: Task) -> Self:
        from ..spacing import default_radius

        return self if self.radius else replace(self, radius=task.run(lambda: default_radius(sites)))

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .interpolant import ShepardInterpolant

        return task.run(lambda: ShepardInterpolant(sites, radius=self.radius, exact=self.exact))
