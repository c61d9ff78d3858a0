"""The box: its far walls with grid lines, and labels along the edges that lie in the open."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats
from ...style.titles import axis_title, value_title
from ...text.numbers import format_number
from ...text.ticks import Ticks
from ..geometry.polydata import polydata, segments
from ..geometry.view import View
from ..layer import Canvas, Layer
from ..picture_data import PictureData
from ..sprites import Sprite, text

TICK_SPACING = 62


@dataclass(frozen=True, eq=False)
class Axes:
    """In the scene's coordinates: quads (n, 4, 3) and segments (n, 2, 3)."""

    walls: Floats
    grid: Floats
    edges: Floats
    labels: list[Sprite]


@dataclass(frozen=True, eq=False)
class _Ruler:
    axis: int
    #: The middle of the edge, and the direction on screen away from the box.
    middle: Floats
    outward: Floats
    direction: Floats
    ticks: Ticks


class AxesLayer(Layer):
    def draw(self, canvas: Canvas) -> None:
        picture, view = canvas.picture, canvas.view
        if not picture.appearance.show_axes:
            return
        axes, palette, draw = lay_out_axes(picture, view), picture.palette, canvas.actors.draw_behind
        if picture.appearance.background != "transparent":
            quads = np.arange(4 * len(axes.walls)).reshape(-1, 4)
            draw("walls", polydata(axes.walls, quads), palette.wall)
        draw("grid", segments(axes.grid), palette.grid, width=view.unit)
        draw("box", segments(axes.edges), palette.edge, width=view.unit)
        room = view.room(picture.appearance.show_colour_bar)
        canvas.sprites.extend(
            label for label in axes.labels if 0 < label.x < room and 0 < label.y < view.size[1]
        )


def lay_out_axes(picture: PictureData, view: View) -> Axes:
    frame = picture.frame
    # Just outside the box, so that slices and maps on its faces are drawn over the walls.
    half = frame.half + 0.001
    rulers = [ruler for axis in range(3) if (ruler := _ruler(picture, view, axis)) is not None]
    walls, grid, outline = [], [], dict[tuple[float, ...], list[Floats]]()
    for axis, side in _far_walls(view, half):
        first, second = (np.eye(3)[other] * half for other in range(3) if other != axis)
        centre = np.eye(3)[axis] * side * half[axis]
        quad = centre + np.array([-first - second, first - second, first + second, second - first])
        walls.append(quad)
        for i in range(4):
            # An edge that two walls share lies in the far corner, and is drawn as faintly as the grid.
            middle = tuple(np.sign(quad[i - 1] + quad[i]))
            if middle in outline:
                grid.append(outline.pop(middle))
            else:
                outline[middle] = [quad[i - 1], quad[i]]
        for ruler in (ruler for ruler in rulers if ruler.axis != axis):
            across = np.eye(3)[3 - axis - ruler.axis] * half
            for value, _ in ruler.ticks:
                at = centre + np.eye(3)[ruler.axis] * frame.along(ruler.axis, value)
                grid.append([at - across, at + across])
    edges, labels = list(outline.values()), list[Sprite]()
    for ruler in rulers:
        outward = ruler.outward @ np.array([view.right, view.up]) * 4 * view.unit * view.pixel
        marks = [ruler.middle + np.eye(3)[ruler.axis] * frame.along(ruler.axis, at) for at, _ in ruler.ticks]
        edges += [[mark, mark + outward] for mark in marks]
        _add_labels(labels, picture, view, ruler, marks)
    return Axes(
        np.reshape(walls, (-1, 4, 3)), np.reshape(grid, (-1, 2, 3)), np.reshape(edges, (-1, 2, 3)), labels
    )


def _far_walls(view: View, half: Floats) -> list[tuple[int, int]]:
    """The faces that are seen from inside."""
    if view.parallel:
        return [(axis, -int(np.sign(way))) for axis, way in enumerate(view.back) if abs(way) > 1e-6]
    faces = itertools.product(range(3), (-1, 1))
    return [(axis, side) for axis, side in faces if side * view.eye[axis] < half[axis]]


def _ruler(picture: PictureData, view: View, axis: int) -> _Ruler | None:
    """The edge along `axis` on the box's outline, the lowest or leftmost; None if it is seen end on."""
    frame = picture.frame
    along = np.eye(3)[axis] * frame.half
    middles = frame.corners[frame.corners[:, axis] >= 0] - along
    starts, ends = view.project(middles - along), view.project(middles + along)
    if min(starts[:, 2].min(), ends[:, 2].min()) <= 0:
        return None
    corners, best = view.project(frame.corners)[:, :2], None
    for middle, start, end in zip(middles, starts[:, :2], ends[:, :2], strict=True):
        length = float(np.linalg.norm(end - start))
        if length < 36 * view.unit or abs(view.back[axis]) > 0.985:
            continue
        direction = (end - start) / length
        for outward in (np.array([direction[1], -direction[0]]), np.array([-direction[1], direction[0]])):
            score = -outward[0] if axis == 2 else -outward[1] - 0.1 * outward[0]
            if ((corners - start) @ outward).max() < 0.5 and (best is None or score > best[0]):
                best = (score, middle, outward, direction, length)
    if best is None:
        return None
    _, middle, outward, direction, length = best
    most = int(np.clip(length / view.unit / (TICK_SPACING if abs(direction[0]) > 0.5 else 40), 3, 8))
    return _Ruler(axis, middle, outward, direction, ticks_along(picture, axis, most))


def ticks_along(picture: PictureData, axis: int, most: int) -> Ticks:
    if axis == 2 and picture.frame.is_relief:
        return [(float(picture.scale.place(value)), words) for value, words in picture.scale.ticks(most)]
    return picture.frame.ticks(axis, most)


def _add_labels(
    labels: list[Sprite], picture: PictureData, view: View, ruler: _Ruler, marks: list[Floats]
) -> None:
    unit, outward, reach = view.unit, ruler.outward, 0.0
    for mark, (_, words) in zip(marks, ruler.ticks, strict=True):
        image = text(words, 11 * unit, picture.palette.muted)
        depth = float(np.abs(outward) @ image.size)
        label = Sprite(image, *(view.project(mark)[:2] + outward * (7 * unit + depth / 2)))
        reach = max(reach, depth)
        if not any(label.overlaps(other, unit) for other in labels if other.image.height <= image.height):
            labels.append(label)
    angle = round(math.degrees(math.atan2(ruler.direction[1], ruler.direction[0])))
    angle = (angle + 80) % 180 - 80
    ends = view.project(ruler.middle + np.outer((-1, 1), np.eye(3)[ruler.axis] * picture.frame.half))
    at = ends[:, :2].mean(axis=0) + outward * (reach + 21 * unit)
    labels.append(Sprite(text(title_along(picture, ruler.axis), 12 * unit, picture.palette.text, angle), *at))


def title_along(picture: PictureData, axis: int) -> str:
    frame, stretch = picture.frame, picture.frame.stretch
    if axis == 2 and frame.is_relief:
        return value_title(frame.labels)
    stated = axis == 2 and stretch is not None and abs(stretch - 1) > 0.005
    return axis_title(frame.labels, axis) + (
        f", exaggerated ×{format_number(stretch or 1, 3)}" if stated else ""
    )
