"""Shares a page out among the title, the drawing and the footer."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from .footer import Footer
from .page import LEADING, MARGIN, POINTS_PER_CM, TITLE, Box, Inks, Page, require_room

#: The text of an A4 or a Letter page, with room to spare below.
USUAL_WIDTH, TALLEST, NARROWEST = (cm * POINTS_PER_CM for cm in (17, 19, 12))
FOOTER_GAP = 7.0


@dataclass(frozen=True)
class Margins:
    """What the drawing's own lettering takes on each side."""

    left: float
    top: float
    right: float
    bottom: float


@dataclass(frozen=True)
class Screen:
    """In place of paper: a panel of this size in points, with no title and no footer."""

    size: tuple[float, float]
    inks: Inks
    #: Coarse and without contours' labels, to follow a drag.
    draft: bool = False


def lay_out(
    page: Page,
    size: Screen | tuple[float, float] | None,
    title: str,
    footer_for: Callable[[float], Footer],
    margins: Margins,
    shape: Callable[[float], float],
    usual_shape: float,
) -> Box:
    """Size the page, letter the title and the footer, and give the box that is left for the drawing.

    `size` is in cm. A shape is a height over a width: `shape` gives the drawing's for the one that would
    suit the room, which is `usual_shape` where the page may follow the drawing.
    """
    if isinstance(size, Screen):
        page.resize(*size.size)
        across = max(page.width - margins.left - margins.right - 4, 10)
        upward = max(page.height - margins.top - margins.bottom - 2, 10)
        return _centred(Box(margins.left + 2, margins.top, across, upward), shape(upward / across))
    width, height = (size[0] * POINTS_PER_CM, size[1] * POINTS_PER_CM) if size else (USUAL_WIDTH, TALLEST)

    def room_within(width: float, footer: Footer) -> Box:
        lines, below = len(page.wrapped(title, TITLE, width - 2 * MARGIN, "bold")), footer.height(page, width)
        top = MARGIN + lines * TITLE * LEADING + 3 * bool(lines) + margins.top
        bottom = margins.bottom + FOOTER_GAP * bool(below) + below + MARGIN
        left = MARGIN + margins.left
        return Box(left, top, width - left - margins.right - MARGIN, height - top - bottom)

    room = room_within(width, footer_for(shape(usual_shape)))
    require_room(room.width, room.height)
    chosen = shape(room.height / room.width if size else usual_shape)
    room = room_within(width, footer := footer_for(chosen))
    box = _centred(room, chosen)
    if size is None:
        width = max(width - room.width + box.width, NARROWEST)
        room = room_within(width, footer)
        height += box.height - room.height
        box = _centred(room := replace(room, height=box.height), chosen)
    page.resize(width, height)
    lines = page.wrapped(title, TITLE, width - 2 * MARGIN, "bold")
    page.paragraph(MARGIN, MARGIN + box.top - room.top, lines, TITLE, weight="bold")
    footer.draw(page, box.bottom + margins.bottom + FOOTER_GAP, box)
    return box


def _centred(room: Box, shape: float) -> Box:
    width = min(room.width, room.height / shape)
    height = width * shape
    return Box(room.left + (room.width - width) / 2, room.top + (room.height - height) / 2, width, height)
