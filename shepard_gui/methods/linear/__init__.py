"""Barycentric interpolation on the Delaunay triangulation."""

from __future__ import annotations

from dataclasses import dataclass

from ...model.task import Task
from .. import shared_parameters
from ..base import Interpolant, Method
from ..sites import Sites


@dataclass(frozen=True)
class Linear(Method):
    """Linear within each Delaunay triangle or tetrahedron."""

    name = "linear"
    title = "Linear"
    summary = "Linear within each Delaunay triangle or tetrahedron; faceted, but never overshoots."

    outside: str = shared_parameters.outside()

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .interpolant import LinearInterpolant

        return LinearInterpolant(sites, self.outside, task)
