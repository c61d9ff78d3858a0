"""Delaunay edges and Voronoi cells to draw: (n, 2, 3) arrays of segments in the data's own coordinates.

They follow a method's `scale` and `angles`, share its triangulation, and raise `DataError` if there is none.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...model.arrays import Floats
from ...model.errors import DataError
from ...model.notes import Note, Setting
from ...model.points import Points
from ...model.task import Task
from ...spatial.tessellation import GHOST
from ..base import Method
from ..sites import Sites, sites_of
from .triangulation import Triangulation, required_triangulation


def delaunay_edges(points: Points, method: Method, task: Task | None = None) -> Floats:
    """Each edge once."""
    task = task or Task()
    _, triangulation, vertices = _triangulated(points, method, task)
    starts, joined = task.run(lambda: triangulation.adjacency)
    pairs = np.column_stack([np.repeat(np.arange(len(vertices)), np.diff(starts)), joined])
    return vertices[pairs[pairs[:, 0] < pairs[:, 1]]]


def voronoi_edges(
    points: Points, method: Method, lower: Sequence[float], upper: Sequence[float], task: Task | None = None
) -> Floats:
    """The borders between the cells of 2D points, within the x and y of a box."""
    if points.dimensions != 2:
        text = "Voronoi cells are drawn for 2D points only; {fix} reads a file as 2D."
        raise DataError(Note("needs-2d", text, fix=Setting("z", "none")))
    task = task or Task()
    sites, triangulation, vertices = _triangulated(points, method, task)
    xy, cells, neighbours = triangulation.tessellation.xyz[:, :2], *triangulation.tessellation[1:3]
    real = (cells != GHOST).all(axis=1)
    cell, slot = np.nonzero(
        real[:, None] & (~real[neighbours] | (neighbours > np.arange(len(cells))[:, None]))
    )
    other, a, b = neighbours[cell, slot], cells[cell, (slot + 1) % 3], cells[cell, (slot + 2) % 3]

    # A border runs along its edge's bisector from one circumcentre to the next, or outwards without end.
    # Measuring from the edge's middle keeps it accurate however far off a sliver's centre lies.
    outwards = (xy[b] - xy[a])[:, ::-1] * (1, -1)
    centres = task.run(lambda: triangulation.centres)[:, :2] + xy[cells[:, 0]]
    start, end = (
        ((centres[side] - (xy[a] + xy[b]) / 2) * outwards).sum(axis=1) / (outwards**2).sum(axis=1)
        for side in (cell, other)
    )
    end[~real[other]] = np.inf
    middle, direction = (vertices[a] + vertices[b]) / 2, np.zeros((len(a), 3))
    direction[:, :2] = outwards / triangulation.scale @ np.linalg.inv(sites.metric.matrix[:2, :2]).T

    for axis in (0, 1):
        with np.errstate(divide="ignore", invalid="ignore"):
            low, high = ((side[axis] - middle[:, axis]) / direction[:, axis] for side in (lower, upper))
        start, end = np.fmax(start, np.minimum(low, high)), np.fmin(end, np.maximum(low, high))
    kept = end > start + 1e-9
    return middle[kept, None] + np.column_stack([start, end])[kept, :, None] * direction[kept, None]


def _triangulated(points: Points, method: Method, task: Task) -> tuple[Sites, Triangulation, Floats]:
    """With each vertex's position as the file has it."""
    sites = task.run(lambda: sites_of(points, method.scale, method.angles, plane=True))
    triangulation = required_triangulation(sites, task)
    positions = np.empty((len(sites), 3))
    positions[sites.site_of] = points.xyz
    return sites, triangulation, positions[triangulation.sites]
