"""What the plan shows under its paths."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from PySide6.QtGui import QImage

from ...analysis.planes import plan_scale
from ...model.arrays import Floats
from ...scene.picture import Picture
from ...style.colours import ColourMap, colours_at
from ...workflow import sections

MOST_HOLES = 3000


@dataclass(frozen=True, eq=False)
class Backdrop:
    """The box and the image that a plan shows under its paths."""

    lower: Floats
    upper: Floats
    #: How long a unit of y is in units of x.
    aspect: float = 1.0
    #: Fills the box.
    image: QImage | None = None
    #: The places of the holes, which clicks snap to, and their names if they have any.
    holes: Floats = field(default_factory=lambda: np.empty((0, 2)))
    names: tuple[str, ...] = ()


def backdrop_of(picture: Picture) -> Backdrop:
    """Return a plan's backdrop: the mean down each column of voxels, with the holes."""
    grid, points = picture.volume.grid, picture.points
    values = picture.volume.values[tuple(slice(None, None, count // 128 + 1) for count in grid.shape)]
    counts = np.isfinite(values).sum(axis=0)
    means = np.nansum(values, axis=0) / np.maximum(counts, 1)
    pixels = np.dstack(
        [colours_at(ColourMap.of(picture.appearance), picture.scale.place(means)), 255 * (counts > 0)]
    )
    pixels = np.ascontiguousarray(pixels[::-1], np.uint8)
    rows, columns = means.shape
    image = QImage(pixels.data, columns, rows, 4 * columns, QImage.Format.Format_RGBA8888).copy()
    collars = sections.collars(points)
    holes = (
        np.array(list(collars.values()))
        if collars
        else np.unique(points.xyz[:: len(points) // 50_000 + 1, :2], axis=0)
    )
    stride, scale = (
        len(holes) // MOST_HOLES + 1,
        plan_scale(points.space, (grid.lower[1] + grid.upper[1]) / 2),
    )
    corners = np.array(grid.lower[:2]), np.array(grid.upper[:2])
    return Backdrop(*corners, scale[1] / scale[0], image, holes[::stride], tuple(collars)[::stride])
