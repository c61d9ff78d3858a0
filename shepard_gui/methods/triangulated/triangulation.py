"""The sites' Delaunay triangulation, made once for as long as the sites live."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model.arrays import Floats, Integers
from ...model.errors import DataError
from ...model.notes import Note, Setting
from ...model.task import Task
from ...spatial.delaunay import integer_scale, triangulate
from ...spatial.tessellation import GHOST, Tessellation, sphere_centres
from ..morton import slack_of
from ..sites import Sites


@dataclass(frozen=True, eq=False)
class Triangulation:
    tessellation: Tessellation
    #: The site of each vertex.
    sites: Integers
    #: Tessellation coordinates are the sites' times this, rounded.
    scale: float

    @cached_property
    def centres(self) -> Floats:
        return sphere_centres(self.tessellation)

    @cached_property
    def adjacency(self) -> tuple[Integers, Integers]:
        """(starts, joined): vertex v and those joined to it are `joined[starts[v] : starts[v + 1]]`."""
        from scipy.sparse import csr_array

        cells = self.tessellation.cells[(self.tessellation.cells != GHOST).all(axis=1)]
        starts = np.arange(0, cells.size + 1, cells.shape[1])
        holds = csr_array((np.ones(cells.size, bool), cells.ravel(), starts), (len(cells), len(self.sites)))
        joined = (holds.T @ holds).tocsr()
        return joined.indptr, joined.indices

    def around(self, vertex: int) -> Triangulation | None:
        """The triangulation of a vertex's neighbours, whose cells are those that would replace its own."""
        starts, joined = self.adjacency
        others = joined[starts[vertex] : starts[vertex + 1]]
        others = others[others != vertex]
        full, sites = self.tessellation, self.sites[others]
        tessellation = triangulate(full.xyz[others], sites, full.cells.shape[1] - 1, full.slack)
        return None if tessellation is None else Triangulation(tessellation, sites, self.scale)


def triangulation_of(sites: Sites, task: Task) -> Triangulation | None:
    """None if the sites are too few, or lie on a line or, in 3D, in a plane."""

    def triangulated() -> Triangulation | None:
        tree, scale = task.run(lambda: sites.tree), integer_scale(sites.xyz)
        slack = max(slack_of(sites) * scale, 4.0)
        tessellation = triangulate(np.rint(tree.xyz * scale), tree.order, sites.dimensions, slack, task)
        return None if tessellation is None else Triangulation(tessellation, tree.order, scale)

    return sites.kept("triangulation", None, triangulated)


def required_triangulation(sites: Sites, task: Task) -> Triangulation:
    triangulation = triangulation_of(sites, task)
    if triangulation is not None:
        return triangulation
    other = Note(
        "other-method", "another method, such as modified{fix:aside}", fix=Setting("method", "modified")
    )
    if len(sites) <= sites.dimensions:
        text = "{dimensions}D triangulation needs at least {fewest} distinct points, not {count}."
        text += " Use {other}."
        raise DataError(
            Note(
                "too-few-points",
                text,
                dimensions=sites.dimensions,
                fewest=sites.dimensions + 1,
                count=len(sites),
                other=other,
            )
        )
    if sites.dimensions == 2:
        text = "The points lie on one line, so they form no triangles. Use {other}."
        raise DataError(Note("collinear-points", text, other=other))
    text = (
        "The points lie in one plane or on one line, so they form no tetrahedra. Read a plane as 2D with"
        " {fix} and its two axes as x and y, or use {other}."
    )
    raise DataError(Note("coplanar-points", text, fix=Setting("z", "none"), other=other))
