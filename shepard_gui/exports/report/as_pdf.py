"""A report on sheets of A4, with text that can be selected and figures that stay drawings."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from io import BytesIO
from typing import Any, NamedTuple

import matplotlib.figure
import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.lines import Line2D

from ...figures.layout import USUAL_WIDTH
from ...figures.page import (
    LABEL,
    LEADING,
    MARGIN,
    POINTS_PER_CM,
    SMALL,
    TICK,
    Page,
    drawing,
    lacks_letters,
    lettering_of,
)
from ...formats.writers.safe_text import one_line
from ...model.notes import Note
from ...model.task import Task
from ...version import __version__
from .blocks import Block, Code, Figure, Heading, Paragraph, Table

WIDTH, HEIGHT = 21 * POINTS_PER_CM, 29.7 * POINTS_PER_CM
#: The text is flush with the figures' lettering.
TEXT_WIDTH = USUAL_WIDTH - 2 * MARGIN
LEFT, TOP, BOTTOM = (WIDTH - TEXT_WIDTH) / 2, 50.0, HEIGHT - 56
HEADING_SIZES, GAP, BETWEEN_COLUMNS = {1: 17.0, 2: 12.5, 3: 10.0}, 6.0, 12.0
#: Of the monospaced font, in units of its size.
LETTER_WIDTH = 0.603
DOUBT_INK, RULE_INK = "#b3470a", "#d5d9e0"


class _Strip(NamedTuple):
    """What no page break divides. `draw` takes a page and the strip's top."""

    height: float
    draw: Callable[[Page, float], None] = lambda page, top: None
    stays_with_next: bool = False
    #: What is repeated above it at the top of a page.
    head: _Strip | None = None


class _Sheet(matplotlib.figure.Figure):
    """Draws other figures upon itself. They follow its dpi, which changes while a part is rasterised."""

    placed: tuple[Any, ...] = ()

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        for figure in self.placed if name == "dpi" else ():
            figure.dpi = value

    def draw(self, renderer: Any) -> None:
        for figure in self.placed:
            figure.draw(renderer)
        super().draw(renderer)


def notes_on_letters(blocks: Sequence[Block]) -> tuple[Note, ...]:
    """Says so if the PDF cannot show all of them."""
    texts = []
    for block in blocks:
        match block:
            case Heading(text) | Paragraph(text):
                texts.append(text)
            case Code(lines):
                texts += lines
            case Table(rows):
                texts += map("".join, rows)
            case Figure(drawn):
                texts.append(lettering_of(drawn))
    text = "No installed font has all the letters of the names, so some are boxes; an HTML report keeps them."
    with drawing():
        return (Note("missing-letters", text),) * lacks_letters(one_line("".join(texts)))


def pdf_of(blocks: Sequence[Block], title: str, dpi: int, task: Task) -> bytes:
    """`dpi` is that of the figures' pixels. Without a date, the same report is the same bytes."""
    about = {"Title": title, "Creator": f"Shepard {__version__}", "CreationDate": None}
    with drawing(), BytesIO() as stream:
        sheets = _paginated([strip for block in blocks for strip in _strips(block, Page())])
        with PdfPages(stream, metadata=about) as document:
            for number, strips in enumerate(sheets, 1):
                task.report(number / len(sheets))
                page, top = Page(), TOP
                page.figure = _Sheet(frameon=False)
                page.resize(WIDTH, HEIGHT)
                for strip in strips:
                    strip.draw(page, top)
                    top += strip.height
                page.text(LEFT, HEIGHT - 36, page.shortened(title, SMALL, TEXT_WIDTH - 70), SMALL)
                page.text(WIDTH - LEFT, HEIGHT - 36, f"Page {number} of {len(sheets)}", SMALL, ha="right")
                document.savefig(page.figure, dpi=dpi)
        return stream.getvalue()


def _paginated(strips: list[_Strip]) -> list[list[_Strip]]:
    sheets: list[list[_Strip]] = [[]]
    together: list[_Strip] = []
    for strip in strips:
        together.append(strip)
        if not strip.stays_with_next:
            if sum(each.height for each in (*sheets[-1], *together)) > BOTTOM - TOP:
                sheets.append([head] if (head := together[0].head) else [])
            sheets[-1] += together
            together = []
    return sheets


def _strips(block: Block, page: Page) -> Iterator[_Strip]:
    """The `page` only measures."""
    match block:
        case Heading(text, level):
            size = HEADING_SIZES[level]
            yield _Strip(size * 0.8 * (level > 1), stays_with_next=True)
            yield _lines(page.wrapped(text, size, TEXT_WIDTH, "bold"), size, True, weight="bold")
        case Paragraph(text, is_doubt):
            ink = DOUBT_INK if is_doubt else page.inks.text
            yield _lines(page.wrapped(text, LABEL, TEXT_WIDTH), LABEL, text.endswith(":"), color=ink)
        case Code(lines):
            size = min(TICK, TEXT_WIDTH / LETTER_WIDTH / max(map(len, lines)))
            yield _lines(list(lines), size, family=["monospace", *matplotlib.rcParams["font.family"]])
        case Table():
            yield from _table(block, page)
        case Figure(drawn):
            yield _Strip(drawn.get_figheight() * 72 + GAP, partial(_place, drawn))


def _lines(lines: list[str], size: float, stays: bool = False, **style: Any) -> _Strip:
    height = len(lines) * size * LEADING + GAP
    return _Strip(height, lambda page, top: page.paragraph(LEFT, top, lines, size, **style), stays)


def _place(figure: Any, page: Page, top: float) -> None:
    width, height = figure.get_size_inches()
    corner = np.array([LEFT - MARGIN, HEIGHT - top - height * 72]) / 72
    figure.dpi = page.figure.dpi
    figure.bbox_inches.set_points(np.array([corner, np.add(corner, (width, height))]))
    page.figure.placed += (figure,)


def _table(table: Table, page: Page) -> Iterator[_Strip]:
    """Heads are broken into lines; what is still too wide is set smaller, so that nothing is cut off."""
    heads, *rows = table.rows
    widths = np.array([[page.text_width(cell, TICK) for cell in row] for row in rows]).max(axis=0)
    whole = np.maximum(widths, [page.text_width(head, TICK, "bold") for head in heads])
    words = [max(page.text_width(word, TICK, "bold") for word in head.split(" ")) for head in heads]
    widths = whole if sum(whole + BETWEEN_COLUMNS) < TEXT_WIDTH else np.maximum(widths, words)
    broken = [
        page.wrapped(head, TICK, width + 0.1, "bold") for head, width in zip(heads, widths, strict=True)
    ]
    ends = np.cumsum(widths + BETWEEN_COLUMNS) - BETWEEN_COLUMNS
    scale = min(1.0, TEXT_WIDTH / ends[-1])
    line = TICK * scale * LEADING
    places = LEFT + scale * np.where(np.arange(len(heads)) < table.words, ends - widths, ends)

    def draw(cells: Sequence[list[str]], weight: str, page: Page, top: float) -> None:
        for index, lines in enumerate(cells):
            side = "left" if index < table.words else "right"
            page.paragraph(places[index], top + 2, lines, TICK * scale, weight=weight, ha=side)
        bottom, ink = top + max(map(len, cells)) * line + 3, page.inks.muted if weight == "bold" else RULE_INK
        page.add(Line2D([LEFT, LEFT + ends[-1] * scale], [bottom] * 2, lw=0.5, color=ink))

    yield (top_row := _Strip(max(map(len, broken)) * line + 3, partial(draw, broken, "bold"), True))
    for index, row in enumerate(rows, 1):
        cells, is_last = [[cell] for cell in row], index == len(rows)
        stays = not is_last and (len(rows) <= 15 or index < 3)
        yield _Strip(line + 3 + 1.5 * GAP * is_last, partial(draw, cells, "normal"), stays, top_row)
