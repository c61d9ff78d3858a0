"""Thin lines that join the samples of each drill hole or cast."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...datasets.geography.terrain import collars_of
from ...fields.support.layout import casts
from ...model.arrays import Floats, Integers
from ...model.points import Points
from ...workflow.sections import hole_names
from ..geometry.polydata import segments
from ..layer import Canvas, Layer
from ..picture_data import PictureData
from .edges import within
from .points import placed, placing

#: A group is a line if the way through its samples is at most this many times the distance between its ends.
MOST_DETOUR = 1.6


class TracesLayer(Layer):
    def __init__(self, picture: PictureData) -> None:
        self.lines: Any = None
        if picture.appearance.show_points and not picture.frame.is_map:
            pairs = picture.part(("joins", picture.points), lambda: joins(picture.points))
            if len(pairs):
                self.lines = picture.part(("traces", *placing(picture)), lambda: _in_scene(picture, pairs))

    def draw(self, canvas: Canvas) -> None:
        if self.lines is not None:
            # Behind the points, whose colours they would hide.
            ink, width = canvas.picture.palette.edge, 0.8 * canvas.view.unit
            canvas.actors.draw("traces", self.lines, ink, width=width, shift=-canvas.lift)


def joins(points: Points) -> Integers:
    """Pairs of points that follow each other in a hole: by their names, or else on one vertical."""
    line, is_solid = None, points.dimensions == 3 and points.labels.third_axis == "space"
    if is_solid:
        names = hole_names(points)
        line = casts(points) if names is None else np.unique(names, return_inverse=True)[1]
    if line is None:
        return np.empty((0, 2), np.int64)
    xyz, counts = (points.xyz - points.bounds[0]) * points.space.plane_scale, np.bincount(line)
    offsets = xyz - np.column_stack([np.bincount(line, each) / counts for each in xyz.T])[line]
    longest = np.argmax([np.bincount(line, each**2) for each in offsets.T], axis=0)
    order = np.lexsort((offsets[np.arange(len(xyz)), longest[line]], line))
    pairs = np.column_stack([order[:-1], order[1:]])[np.diff(line[order]) == 0]
    ways = np.bincount(
        line[pairs[:, 0]], np.linalg.norm(xyz[pairs[:, 1]] - xyz[pairs[:, 0]], axis=1), len(counts)
    )
    lasts = np.cumsum(counts) - 1
    spans = np.linalg.norm(xyz[order[lasts]] - xyz[order[lasts - counts + 1]], axis=1)
    return pairs[(ways <= MOST_DETOUR * spans)[line[pairs[:, 0]]]]


def _in_scene(picture: PictureData, pairs: Integers) -> Any:
    xyz, kept = placed(picture)
    lines, ends = xyz[pairs[kept[pairs].all(axis=1)]], np.setxor1d(*pairs.T)
    if picture.cut is None and (collars := collars_of(picture.points)) is not None:
        lines = np.concatenate([lines, _from_collars(picture, collars[ends], ends)])
    return segments(lines)


def _from_collars(picture: PictureData, collars: Floats, ends: Integers) -> Floats:
    """Segments from each collar to the nearer end of its hole's samples, as far as the box reaches."""
    points = picture.points
    order = np.argsort(np.linalg.norm(points.xyz[ends] - collars, axis=1))
    first = order[np.unique(collars[order], axis=0, return_index=True)[1]]
    lines = within(np.stack([collars[first], points.xyz[ends[first]]], axis=1), picture.drawn.grid)
    return picture.frame.to_scene(lines)
