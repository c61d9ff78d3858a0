"""The sites' Delaunay triangulation, made once for as long as the sites live."""

from __future__ import annotations

import weakref
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model.arrays import Floats, Integers
from ...model.errors import DataError
from ...model.task import Task
from ...spatial.delaunay import triangulate, whole_number_scale
from ...spatial.mesh import GHOST, Mesh, sphere_centres
from ..morton import slack_of
from ..sites import Sites


@dataclass(frozen=True, eq=False)
class Triangulation:
    mesh: Mesh
    #: The site of each vertex.
    sites: Integers
    #: Mesh coordinates are the sites' times this, rounded.
    scale: float

    @cached_property
    def centres(self) -> Floats:
        return sphere_centres(self.mesh)

    @cached_property
    def adjacency(self) -> tuple[Integers, Integers]:
        """(starts, joined): vertex v and those joined to it are `joined[starts[v] : starts[v + 1]]`."""
        from scipy.sparse import csr_array

        cells = self.mesh.cells[(self.mesh.cells != GHOST).all(axis=1)]
        starts = np.arange(0, cells.size + 1, cells.shape[1])
        holds = csr_array((np.ones(cells.size, bool), cells.ravel(), starts), (len(cells), len(self.sites)))
        joined = (holds.T @ holds).tocsr()
        return joined.indptr, joined.indices

    def around(self, vertex: int) -> Triangulation | None:
        """The triangulation of a vertex's neighbours, whose cells are those that would replace its own."""
        starts, joined = self.adjacency
        others = joined[starts[vertex] : starts[vertex + 1]]
        others = others[others != vertex]
        whole, sites = self.mesh, self.sites[others]
        mesh = triangulate(whole.xyz[others], sites, whole.cells.shape[1] - 1, whole.slack)
        return None if mesh is None else Triangulation(mesh, sites, self.scale)


_known: weakref.WeakKeyDictionary[Sites, Triangulation | None] = weakref.WeakKeyDictionary()


def triangulation_of(sites: Sites, task: Task) -> Triangulation | None:
    """None if the sites are too few, or lie on a line or, in 3D, in a plane."""
    if sites not in _known:
        tree, scale = task.run(lambda: sites.tree), whole_number_scale(sites.xyz)
        slack = max(slack_of(sites) * scale, 4.0)
        mesh = triangulate(np.rint(tree.xyz * scale), tree.order, sites.dimensions, slack, task)
        _known[sites] = None if mesh is None else Triangulation(mesh, tree.order, scale)
    return _known[sites]


def required_triangulation(sites: Sites, task: Task) -> Triangulation:
    triangulation = triangulation_of(sites, task)
    if triangulation is not None:
        return triangulation
    if len(sites) <= sites.dimensions:
        raise DataError(
            f"Triangulating in {sites.dimensions}D needs at least {sites.dimensions + 1} distinct points,"
            f" not {len(sites)}. Use another --method, such as modified."
        )
    if sites.dimensions == 2:
        raise DataError(
            "The points lie on one line, so they form no triangles. Use another --method, such as modified."
        )
    raise DataError(
        "The points lie in one plane or on one line, so they form no tetrahedra. Read a plane as 2D with"
        " --x, --y and --z none, or use another --method, such as modified."
    )
