"""A picture of two results, side by side or one above the other."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..model.arrays import Array
from ..model.settings.appearance import Camera
from ..scene.picture import Picture
from .base import Draw


@dataclass(frozen=True, eq=False)
class Comparison:
    """The pinned result that the window shows beside the present one, and how the two are arranged."""

    #: The second half; the first is whatever is drawn.
    other: Picture
    camera: Camera | None
    captions: tuple[str, str]
    side_by_side: bool

    def drawer(self, size: tuple[int, int], drawer_for: Callable[[tuple[int, int]], Draw]) -> Draw:
        """Draws pictures of `size`, with a thin line between the halves."""
        (width, height), axis = size, int(self.side_by_side)
        half = ((height, width)[axis] - 1) // 2
        draw = drawer_for((half, height) if self.side_by_side else (width, half))

        def draw_both(picture: Picture, camera: Camera | None, _: str) -> Array:
            other = self.other.restyled(
                replace(self.other.appearance, background=picture.appearance.background)
            )
            first, second = (
                draw(picture, camera, self.captions[0]),
                draw(other, self.camera, self.captions[1]),
            )
            both = np.empty((height, width, first.shape[2]), np.uint8)
            both[...] = (*picture.palette.edge, 255)[: first.shape[2]]
            along = np.moveaxis(both, axis, 0)
            along[:half], along[-half:] = np.moveaxis(first, axis, 0), np.moveaxis(second, axis, 0)
            return both

        return draw_both
