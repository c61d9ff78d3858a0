"""The measurements on a figure: samples in their colours, holes as traces, and their names."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb

from ..model.arrays import Array, Floats, Integers
from ..model.holes import hole_names
from ..model.points import Points
from ..workflow.sections import Nearby
from .charts import MOST_AS_SHAPES
from .colouring import Colouring, is_dark
from .contours import DARK
from .page import SMALL, Box, Page, outlined_text

#: On a map with more stations than this, none is named.
MOST_NAMED = 45
LIGHT_RIM = "#dfe3ea"
NAME_SIZE, LONGEST_NAME = 5.5, 44.0


def holes_of(points: Points, near: Nearby) -> dict[str, Integers]:
    """The nearby samples of each group, from the top down, as indices into those of `near`."""
    groups = hole_names(points)
    if groups is None or not len(near.indices):
        return {}
    names, numbers = np.unique(groups[near.indices], return_inverse=True)
    order = np.lexsort((points.xyz[near.indices, 2] * (1 if points.labels.depth else -1), numbers))
    return dict(zip(map(str, names), np.split(order, np.cumsum(np.bincount(numbers))[:-1]), strict=True))


def draw_samples(axes: Any, box: Box, points: Points, near: Nearby, colouring: Colouring | None) -> None:
    """Without a colouring they are white. A non-detect is a triangle that points down."""
    count, places = len(near.indices), np.column_stack([near.u, near.v])
    # Samples that crowd along a hole cover no more of the field than a line does.
    spots = len(np.unique((axes.transData.transform(places) / axes.figure.dpi * 72 // 2) @ (1, 2**16)))
    size = float(np.clip(0.19 * np.sqrt(box.width * box.height / spots), 1.2, 4.0))
    colours = colouring.colours(points.values[near.indices]) if colouring else np.ones((count, 3))
    below = np.zeros(count, bool) if points.non_detects is None else points.non_detects[near.indices]
    dark = is_dark(colours)
    if count > 1.5 * spots:
        dark[:] = dark.mean() > 0.5
    rims = np.where(dark[:, None], to_rgb(LIGHT_RIM), to_rgb(DARK))
    for kept, marker, scale in ((~below, "o", 1.0), (below, "v", 1.1)):
        if kept.any():
            options = {
                "marker": marker,
                "linewidths": 0,
                "rasterized": count > MOST_AS_SHAPES,
                "clip_on": False,
            }
            # All the rims lie under all the faces, so that a dense hole is one outlined band.
            rim = size * scale + min(0.9, size / 3.5) * scale**6
            axes.scatter(*places[kept].T, rim**2, facecolors=rims[kept], zorder=8.1, snap=False, **options)
            axes.scatter(
                *places[kept].T,
                (size * scale) ** 2,
                facecolors=colours[kept],
                zorder=8.2,
                snap=False,
                **options,
            )


def draw_traces(axes: Any, near: Nearby, holes: dict[str, Integers]) -> None:
    """A hole inside a bend may lie nearer to one leg above and to the other below: there its trace breaks."""
    traces = []
    for hole in holes.values():
        jumps = np.flatnonzero(np.abs(np.diff(near.u[hole])) > (near.corridor or np.inf)) + 1
        traces += np.split(np.column_stack([near.u[hole], near.v[hole]]), jumps)
    for ink, width in ((LIGHT_RIM, 0.9), (DARK, 0.45)):
        axes.add_collection(LineCollection(traces, colors=ink, linewidths=width, zorder=4))


def names_room(page: Page, holes: dict[str, Integers]) -> float:
    """The height of the band above a section that the holes' names stand in."""
    longest = sorted(holes, key=len)[-3:]
    return max((min(page.text_width(name, NAME_SIZE), LONGEST_NAME) + 5 for name in longest), default=0)


def name_holes(page: Page, axes: Any, box: Box, near: Nearby, holes: dict[str, Integers]) -> None:
    """Above the frame, over each hole's top. Where names would collide, the hole nearest the plane has it."""
    to_page, taken = axes.transData + page.transform.inverted(), list[float]()
    for name, hole in sorted(holes.items(), key=lambda named: -named[1].mean()):
        x, y = to_page.transform((near.u[hole[0]], near.v[hole[0]]))
        if all(abs(x - other) > NAME_SIZE * 1.1 for other in taken):
            taken.append(x)
            options = {"rotation": 90, "rotation_mode": "anchor", "color": page.inks.muted}
            page.text(x, box.top - 4, page.shortened(name, NAME_SIZE, LONGEST_NAME), NAME_SIZE, **options)
            leader = {"transform": page.transform, "color": page.inks.muted, "clip_on": False, "zorder": 3.9}
            axes.plot([x, x], [box.top - 2.5, y], lw=0.35, dashes=(3, 5), **leader)


def name_stations(page: Page, axes: Any, box: Box, near: Nearby, holes: dict[str, Integers]) -> Floats:
    """Beside each one where there is room. Gives the (u, v) that the names cover."""
    to_page, covered = axes.transData + page.transform.inverted(), [np.empty((0, 2))]
    tops = np.array([(near.u[hole[0]], near.v[hole[0]]) for hole in holes.values()]).reshape(-1, 2)
    spots = to_page.transform(tops)
    taken: Array = np.hstack([spots - 2, spots + 2])
    for name, top, (x, y) in zip(holes if len(holes) <= MOST_NAMED else (), tops, spots, strict=False):
        name = page.shortened(name, SMALL - 0.5, LONGEST_NAME)
        width, half = page.text_width(name, SMALL - 0.5), SMALL / 2
        right, left, middle = 3.5, -3.5 - width, -width / 2
        for dx, dy in ((right, -4), (left, -4), (right, 4), (left, 4), (middle, -6.5), (middle, 6.5)):
            lower, upper = np.array([x + dx, y + dy - half]), np.array([x + dx + width, y + dy + half])
            inside = (lower > (box.left, box.top)).all() and (upper < (box.right, box.bottom)).all()
            if inside and not ((lower < taken[:, 2:]) & (upper > taken[:, :2])).all(axis=1).any():
                taken = np.vstack([taken, [*lower, *upper]])
                outlined_text(
                    axes, top, name, page.inks, xytext=(dx, -dy), size=SMALL - 0.5, va="center_baseline"
                )
                covered.append(np.column_stack([np.linspace(lower[0], upper[0], 8), np.full(8, y + dy)]))
                break
    return to_page.inverted().transform(np.vstack(covered))
