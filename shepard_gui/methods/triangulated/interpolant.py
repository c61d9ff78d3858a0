"""What the methods on the triangulation share: the hull, what lies beyond it, and leaving a point out."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...model.task import Task
from ..morton import MortonInterpolant, in_chunks
from ..nearest_interpolant import NearestInterpolant
from ..sites import Sites
from ..weighting import nearest_alone, weights_by_halving
from .barycentric import barycentric_values
from .triangulation import Triangulation, required_triangulation


def located(triangulation: Triangulation, values: Floats, xyz: Floats) -> tuple[Floats, Integers, Array]:
    """The linear values at the positions, their cells and their places."""
    results = np.empty(len(xyz)), np.empty(len(xyz), np.int64), np.empty(len(xyz), np.uint8)
    barycentric_values(triangulation.tessellation, values, triangulation.scale, xyz, *results)
    return results


class TriangulatedInterpolant(MortonInterpolant):
    def __init__(self, sites: Sites, outside: str, task: Task) -> None:
        self._sites = sites
        self._triangulation = required_triangulation(sites, task)
        self._values = sites.values[self._triangulation.sites]
        self._beyond = NearestInterpolant(sites) if outside == "nearest" else None

    def leave_one_out(self, sites: Integers, task: Task) -> Floats:
        task.run(lambda: self._triangulation.adjacency)
        vertex_of = np.argsort(self._triangulation.sites)
        values = in_chunks(
            lambda some: np.array([self._without(vertex, task) for vertex in vertex_of[some]]),
            sites,
            task,
            64,
        )
        if self._beyond is not None:
            outside = np.isnan(values)
            values[outside] = self._beyond.leave_one_out(np.asarray(sites)[outside], task.silent())
        return values

    def weights(self, at: Floats) -> Floats:
        """Each site's weight at one position."""
        triangulation, weights, task = self._triangulation, np.zeros(len(self._sites)), Task(threads=1)
        weights[triangulation.sites] = weights_by_halving(
            len(self._values), lambda values: self._within(triangulation, values, at[None], task)[0]
        )
        return weights if weights.any() or self._beyond is None else nearest_alone(self._sites, at)

    @abstractmethod
    def _within(self, triangulation: Triangulation, values: Floats, xyz: Floats, task: Task) -> Floats:
        """Values inside the hull, and NaN outside."""

    def _values_at(self, xyz: Floats, task: Task) -> Floats:
        values = self._within(self._triangulation, self._values, xyz, task)
        if self._beyond is not None:
            outside = np.isnan(values)
            values[outside] = self._beyond.predict(xyz[outside])
        return values

    def _without(self, vertex: int, task: Task) -> float:
        full = self._triangulation
        xyz, starts = self._sites.xyz[full.sites[vertex], None], full.adjacency[0]
        if starts[vertex] == starts[vertex + 1]:
            # Within rounding of another site, it never became a vertex.
            return self._within(full, self._values, xyz, task)[0]
        rest = full.around(vertex)
        return np.nan if rest is None else self._within(rest, self._sites.values[rest.sites], xyz, task)[0]
