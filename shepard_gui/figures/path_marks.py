"""Where a section begins, bends and ends."""

from __future__ import annotations

from typing import Any

from ..analysis.planes import SectionPlane
from ..model.earth.map_marks import COMPASS
from ..text.numbers import format_number
from .contours import DARK
from .page import LABEL, SMALL, Box, Page

MOST_BENDS = 20


def mark_path(
    page: Page, axes: Any, box: Box, y: float, plane: SectionPlane, exaggeration: float | None
) -> None:
    """The ends' names and directions at the height `y`, with any `exaggeration` between them."""
    for name, x, side, bearing in (
        (plane.section.ends[0], box.left, 1, plane.bearing(0) + 180),
        (plane.section.ends[1], box.right, -1, plane.bearing(-1)),
    ):
        name, align = page.shortened(name, LABEL + 1, box.width / 3, "bold"), "left" if side > 0 else "right"
        page.text(x, y, name, LABEL + 1, weight="bold", ha=align)
        x += side * (page.text_width(name, LABEL + 1, "bold") + 5)
        page.text(x, y, COMPASS[round(bearing / 22.5) % 16], SMALL, ha=align, color=page.inks.muted)
    if exaggeration is not None and exaggeration != 1:
        words = f"vertical ×{format_number(exaggeration, 3)}"
        page.text((box.left + box.right) / 2, y, words, SMALL, ha="center", color=page.inks.muted)
    for bend in plane.bends[1:-1] if len(plane.bends) <= MOST_BENDS else ():
        axes.axvline(bend, color=DARK, lw=0.5, dashes=(8, 3, 1.5, 3), zorder=3.5)
