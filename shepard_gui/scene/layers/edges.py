"""The Delaunay edges and the Voronoi cells of a picture's points."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...methods.base import Method
from ...methods.nearest import Nearest
from ...model.arrays import Floats
from ...model.errors import DataError
from ...model.grid import Grid
from ...model.notes import Note
from ...model.points import Points
from ..geometry.polydata import segments
from ..geometry.sampling import values_at
from ..layer import Canvas, Layer
from ..picture_data import PictureData

#: By the points' dimensions. With more, the lines would cover everything.
MOST_POINTS = {2: 20_000, 3: 5_000}
#: A relief's lines are cut into about this many pieces in all, to follow its surface.
DRAPED_PIECES = 200_000
_COLOURS = {"delaunay": (225, 229, 236), "voronoi": (255, 130, 170)}


@dataclass(frozen=True, eq=False)
class Edges:
    """Segments (n, 2, 3) in the data's coordinates, or a note that says why there are none."""

    lines: Floats | None
    note: str = ""


class EdgesLayer(Layer):
    def __init__(self, picture: PictureData) -> None:
        wanted = {"delaunay": picture.appearance.show_delaunay, "voronoi": picture.appearance.show_voronoi}
        self.lines = {kind: data for kind in wanted if wanted[kind] and (data := _in_scene(picture, kind))}

    def draw(self, canvas: Canvas) -> None:
        for kind, data in self.lines.items():
            ink = _COLOURS[kind] if canvas.picture.frame.is_map else canvas.picture.palette.muted
            canvas.actors.draw(("edges", kind), data, ink, width=canvas.view.unit, shift=2 * canvas.lift)


def _in_scene(picture: PictureData, kind: str) -> Any:
    grid, method, relief = picture.volume.grid, picture.method, picture.frame.is_relief
    key = (kind, picture.points, method and (method.scale, method.angles), grid.lower, grid.upper)
    edges = picture.part(key, lambda: edges_of(kind, picture.points, method, grid))
    if edges.lines is None:
        return picture.notes.append(edges.note)

    def make() -> Any:
        assert edges.lines is not None
        lines = within(edges.lines, grid)
        if relief:
            lines = in_pieces(lines)
            # Where the map has a hole there is nothing to lie on.
            lines = lines[np.isfinite(values_at(picture.drawn, lines.reshape(-1, 3))).reshape(-1, 2).all(1)]
        return segments(picture.to_scene(lines.reshape(-1, 3)))

    return picture.part((edges, picture.frame, relief and (picture.drawn, picture.scale)), make)


def edges_of(kind: str, points: Points, method: Method | None, grid: Grid) -> Edges:
    """`kind` is "delaunay" or "voronoi". Distances are measured as `method` does."""
    from ...methods.triangulated.edges import delaunay_edges, voronoi_edges

    name, most = f"{kind.capitalize()} edges", MOST_POINTS[points.dimensions]
    if points.labels.third_axis == "time":
        text = "{name} are drawn for one moment, not for all times at once."
        return Edges(None, Note("edges-in-time", text, name=name))
    if len(points) > most:
        text = "{name} are drawn for up to {most:,} points, and there are {count:,}."
        return Edges(None, Note("too-many-edges", text, name=name, most=most, count=len(points)))
    try:
        if kind == "delaunay":
            lines = delaunay_edges(points, method or Nearest())
        else:
            lines = voronoi_edges(points, method or Nearest(), grid.lower, grid.upper)
    except DataError as error:
        return Edges(None, Note("no-edges", "There are no {name}. {error}", name=name, error=error))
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
