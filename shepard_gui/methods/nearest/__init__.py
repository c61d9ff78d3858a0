"""The Voronoi diagram."""

from __future__ import annotations

from dataclasses import dataclass

from ...model.task import Task
from ..base import Interpolant, Method
from ..sites import Sites


@dataclass(frozen=True)
class Nearest(Method):
    """The value of the nearest point; of several equally near, the one with the lowest x, then y, then z."""

    name = "nearest"
    title = "Nearest point"
    summary = "The value of the nearest point; blocky, but never invents a value, so it suits categories."

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .interpolant import NearestInterpolant

        return task.run(lambda: NearestInterpolant(sites))
