"""Lines and markers that the window lays over a picture, such as the probe and the slices' knobs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ...model.arrays import Floats
from ...style.colours import HIGHLIGHT, Rgb
from ..geometry.polydata import segments
from ..layer import Canvas
from ..picture_data import PictureData
from ..sprites import Sprite, disc


@dataclass(frozen=True, eq=False)
class Overlay:
    """Segments (n, 2, 3) and markers (n, 3) in the data's coordinates. Nothing hides them."""

    lines: Floats | None = None
    markers: Floats | None = None
    colour: Rgb = HIGHLIGHT
    width: float = 2.0
    #: Whether the lines follow the surface of a relief.
    draped: bool = True


class Markers:
    def __init__(self) -> None:
        self._picture: PictureData | None = None
        self._lines: dict[Overlay, Any] = {}

    def draw(self, canvas: Canvas, overlays: dict[str, Overlay]) -> None:
        picture, view, known, self._lines = canvas.picture, canvas.view, self._lines, {}
        known, self._picture = known if picture is self._picture else {}, picture
        for name, overlay in overlays.items():
            if overlay.lines is not None:
                place = picture.to_scene if overlay.draped else picture.frame.to_scene
                data = known[overlay] if overlay in known else segments(place(overlay.lines.reshape(-1, 3)))
                self._lines[overlay], width = data, overlay.width * view.unit
                canvas.actors.draw(
                    ("overlay", name), data, overlay.colour, width=width, shift=3 * canvas.lift
                )
            if overlay.markers is not None:
                seen, mark = (
                    view.project(picture.to_scene(overlay.markers)),
                    disc(13 * view.unit, overlay.colour),
                )
                canvas.sprites.extend(Sprite(mark, x, y) for x, y, z in seen if z > 0)
