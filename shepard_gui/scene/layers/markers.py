"""Lines and markers that the window lays over a picture, such as the probe and the slices' knobs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...model.arrays import Floats
from ...style.colours import HIGHLIGHT, Rgb
from ..geometry.polydata import segments
from ..layer import Canvas
from ..picture_data import PictureData
from ..sprites import Sprite, disc, haloed_text


@dataclass(frozen=True, eq=False)
class Overlay:
    """Segments (n, 2, 3) and markers (n, 3) in the data's coordinates. Nothing hides them."""

    lines: Floats | None = None
    markers: Floats | None = None
    colour: Rgb = HIGHLIGHT
    width: float = 2.0
    #: Whether the lines follow the surface of a relief.
    draped: bool = True
    #: Each marker's diameter in pixels, and words beside the first few.
    sizes: Floats | None = None
    labels: Sequence[str] = ()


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
                canvas.sprites.extend(
                    _marks(canvas, overlay, view.project(picture.to_scene(overlay.markers)))
                )


def _marks(canvas: Canvas, overlay: Overlay, seen: Floats) -> list[Sprite]:
    unit, palette, discs, labels = canvas.view.unit, canvas.picture.palette, [], list[Sprite]()
    for index, (x, y, depth) in enumerate(seen):
        if depth <= 0:
            continue
        size = (13 if overlay.sizes is None else round(overlay.sizes[index])) * unit
        discs.append(Sprite(disc(size, overlay.colour), x, y))
        if index < len(overlay.labels):
            words = haloed_text(overlay.labels[index], 12 * unit, palette.text, palette.background)
            # On the side that is away from the others, between which its lines run.
            side = 1 if y > seen[:, 1].mean() else -1
            label = Sprite(words, x, y + side * (size + words.height) / 2)
            if not any(label.overlaps(other, 0) for other in labels):
                labels.append(label)
    return discs + labels
