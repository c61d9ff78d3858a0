"""Sibson's natural neighbour interpolation."""

from __future__ import annotations

from dataclasses import dataclass

from ...model.task import Task
from .. import shared_parameters
from ..base import Interpolant, Method
from ..sites import Sites


@dataclass(frozen=True)
class NaturalNeighbour(Method):
    """A point's weight is the volume that a new Voronoi cell at the position would take from its own."""

    name = "natural"
    title = "Natural neighbour"
    summary = "Sibson's Voronoi weights; smooth, never overshoots, and has nothing to tune."

    outside: str = shared_parameters.outside()

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .interpolant import NaturalInterpolant

        return NaturalInterpolant(sites, self.outside, task)
