"""The quadratic Shepard method of Franke and Nielson, with Renka's local fits."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

from ...model.task import Task
from .. import shared_parameters
from ..base import Interpolant, Method
from ..sites import Sites


@dataclass(frozen=True)
class QuadraticShepard(Method):
    """Modified Shepard's weights over a quadratic fitted at each point."""

    name = "quadratic"
    title = "Quadratic Shepard"
    summary = "Blends a quadratic fitted at each point; accurate on smooth fields, but may overshoot."

    radius: float | None = shared_parameters.radius()

    def _resolve(self, sites: Sites, task: Task) -> Self:
        from ..spacing import default_radius

        return replace(self, radius=self.radius or task.run(lambda: default_radius(sites)))

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .interpolant import QuadraticInterpolant

        assert self.radius is not None
        return QuadraticInterpolant(sites, self.radius, task)
