"""How a figure for print is laid out."""

from dataclasses import dataclass

from .parameters import Settings


@dataclass(frozen=True, kw_only=True)
class FigureStyle(Settings):
    pass
