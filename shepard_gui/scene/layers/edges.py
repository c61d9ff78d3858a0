"""The Delaunay edges and the Voronoi cells of a picture's points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...methods.base import Method
from ...methods.nearest import Nearest
from ...model.arrays import Floats
from ...model.errors import DataError
from ...model.grid import Grid
from ...model.points import Points

#: By the points' dimensions. With more, the lines would cover everything.
MOST_POINTS = {2: 20_000, 3: 5_000}
#: A relief's lines are cut into about this many pieces in all, to follow its surface.
DRAPED_PIECES = 200_000


@dataclass(frozen=True, eq=False)
class Edges:
    """Segments (n, 2, 3) in the data's coordinates, or a note that says why there are none."""

    lines: Floats | None
    note: str = ""


def edges_of(kind: str, points: Points, method: Method | None, grid: Grid) -> Edges:
    """`kind` is "delaunay" or "voronoi". Distances are measured as `method` does."""
    from ...methods.triangulated.edges import delaunay_edges, voronoi_edges

    name, most = f"{kind.capitalize()} edges", MOST_POINTS[points.dimensions]
    if points.labels.third_axis == "time":
        return Edges(None, f"{name} are drawn for one moment, not for all times at once.")
    if len(points) > most:
        return Edges(None, f"{name} are drawn for up to {most:,} points, and there are {len(points):,}.")
    try:
        if kind == "delaunay":
            lines = delaunay_edges(points, method or Nearest())
        else:
            lines = voronoi_edges(points, method or Nearest(), grid.lower, grid.upper)
    except DataError as error:
        return Edges(None, f"There are no {name}. {error}")
    return Edges(lines)


def within(lines: Floats, grid: Grid) -> Floats:
    """The parts of the segments that lie in the box; an axis with one node does not bound them."""
    start, step = lines[:, 0], lines[:, 1] - lines[:, 0]
    first, last = np.zeros(len(lines)), np.ones(len(lines))
    for axis in np.flatnonzero(np.greater(grid.resolution, 1)):
        slack = 1e-9 * grid.extents[axis]
        with np.errstate(divide="ignore", invalid="ignore"):
            low = (grid.lower[axis] - slack - start[:, axis]) / step[:, axis]
            high = (grid.upper[axis] + slack - start[:, axis]) / step[:, axis]
        first, last = np.fmax(first, np.minimum(low, high)), np.fmin(last, np.maximum(low, high))
    kept = first < last
    return start[kept, None] + np.column_stack([first, last])[kept, :, None] * step[kept, None]


def in_pieces(lines: Floats) -> Floats:
    """The same lines as short segments, which can be laid over a relief."""
    count = int(np.clip(DRAPED_PIECES // max(len(lines), 1), 1, 24))
    joints = np.linspace(lines[:, 0], lines[:, 1], count + 1)
    return np.stack([joints[:-1], joints[1:]], axis=2).reshape(-1, 2, 3)
