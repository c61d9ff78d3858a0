"""Interpolation on the sphere's triangles, fitted."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...model.arrays import Floats, Integers
from ...model.errors import DataError
from ...model.notes import Note, Setting
from ...model.task import Task
from ...spatial.search import nearest
from ..base import Interpolant
from ..morton import in_chunks
from ..sites import Sites
from .kernels import spherical_values
from .triangles import Triangles, triangles_of


class SphericalInterpolant(Interpolant):
    def __init__(self, sites: Sites, outside: str, task: Task, *, natural: bool) -> None:
        self._sites, self._natural, self._extends = sites, natural, outside == "nearest"
        mesh = task.run(lambda: triangles_of(_directions(sites.xyz)))
        if mesh is None:
            template = "The points are too few for triangles, or lie on one great circle. Use {fix}."
            raise DataError(Note("no-triangles", template, fix=Setting("method", "modified")))
        self._mesh = mesh
        self._triangle_at = np.zeros(len(sites), np.int64)
        self._triangle_at[mesh.corners] = np.arange(len(mesh.corners))[:, None]
        task.run(lambda: sites.tree)

    def predict(self, xyz: Floats) -> Floats:
        closest = nearest(self._sites.tree, xyz)[1].ravel()
        values = self._within(self._mesh, self._sites.values, _directions(xyz), self._triangle_at[closest])
        return np.where(np.isnan(values), self._sites.values[closest], values) if self._extends else values

    def leave_one_out(self, sites: Integers, task: Task) -> Floats:
        task.run(lambda: self._adjacency)
        values = in_chunks(lambda some: np.array([self._without(site) for site in some]), sites, task, 64)
        if self._extends and (outside := np.isnan(values)).any():
            others = nearest(self._sites.tree, self._sites.xyz[sites[outside]], 2)[1][:, 1]
            values[outside] = self._sites.values[others]
        return values

    @cached_property
    def _adjacency(self) -> tuple[Integers, Integers]:
        """(starts, joined): the sites joined to s are `joined[starts[s] : starts[s + 1]]`, some twice."""
        corners = self._mesh.corners
        own = np.tile(corners.ravel(), 2)
        others = np.concatenate([np.roll(corners, step, axis=1).ravel() for step in (1, 2)])
        order = np.argsort(own, kind="stable")
        return np.searchsorted(own[order], np.arange(len(self._sites) + 1)), others[order]

    def _without(self, site: int) -> float:
        """The triangles of a site's neighbours are those that would replace its own."""
        starts, joined = self._adjacency
        others = np.unique(joined[starts[site] : starts[site + 1]])
        if not len(others):  # Within rounding of another site, it never became a vertex.
            return float(self.predict(self._sites.xyz[[site]])[0])
        mesh = triangles_of(self._mesh.vertices[others])
        if mesh is None:
            return np.nan
        place, start = self._mesh.vertices[[site]], np.zeros(1, np.int64)
        return float(self._within(mesh, self._sites.values[others], place, start)[0])

    def _within(self, mesh: Triangles, values: Floats, places: Floats, starts: Integers) -> Floats:
        out = np.empty(len(places))
        spherical_values(mesh, np.array(values), self._natural, places, starts, out)
        return out


def _directions(xyz: Floats) -> Floats:
    return xyz / np.linalg.norm(xyz, axis=1, keepdims=True)
