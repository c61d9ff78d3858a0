"""A report as one web page that needs no other file."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from html import escape

from ...figures.saving import figure_bytes
from .blocks import Block, Code, Figure, Heading, LiveView, Paragraph, Table

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2028; background: #fff; }
body { max-width: 52em; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word; }
h2 { margin-top: 1.8em; border-bottom: 1px solid #c5cad3; }
table { display: block; overflow-x: auto; border-collapse: collapse; margin: 1em 0; font-size: 0.9em; }
th, td { padding: 0.2em 1.4em 0.2em 0; text-align: left; border-bottom: 1px solid #e1e4e9; }
td:nth-child(2):not(.number) { overflow-wrap: anywhere; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.doubt { border-left: 3px solid #b3470a; padding-left: 0.7em; }
img { display: block; max-width: 100%; margin: 1em 0; }
pre { overflow-x: auto; font-size: 0.85em; }
"""


def html_of(blocks: Sequence[Block], title: str, dpi: int) -> bytes:
    """`dpi` is that of the figures' pixels."""
    body = "\n".join(_element(block, dpi) for block in blocks)
    return (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<link rel="icon" href="data:,">\n<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n{body}\n'
    ).encode(errors="replace")


def _element(block: Block, dpi: int) -> str:
    match block:
        case Heading(text, level):
            return f"<h{level}>{escape(text)}</h{level}>"
        case Paragraph(text, is_doubt):
            return ('<p class="doubt">' if is_doubt else "<p>") + f"{escape(text)}</p>"
        case Table(rows, words):
            lines = (_row(row, "td" if index else "th", words) for index, row in enumerate(rows))
            return "<table>\n" + "\n".join(lines) + "\n</table>"
        case Figure(drawn):
            image = base64.b64encode(figure_bytes(drawn, "svg", dpi)).decode()
            lettering = escape(" ".join(text.get_text() for text in drawn.texts))
            return f'<img alt="{lettering}" src="data:image/svg+xml;base64,{image}">'
        case LiveView(html):
            return html
        case Code(lines):
            return "<pre>" + escape("\n".join(lines)) + "</pre>"


def _row(cells: Sequence[str], tag: str, words: int) -> str:
    styles = ("" if index < words else ' class="number"' for index in range(len(cells)))
    parts = (f"<{tag}{style}>{escape(cell)}</{tag}>" for style, cell in zip(styles, cells, strict=True))
    return f"<tr>{''.join(parts)}</tr>"
