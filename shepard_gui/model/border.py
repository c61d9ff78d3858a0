"""A region on the map, as its file gives it."""

from __future__ import annotations

from dataclasses import dataclass

from .arrays import Polygon


@dataclass(frozen=True, repr=False)
class Border:
    """Polygons that bound a region on the map.

    Its length is the number of its vertices. No ring repeats its first vertex.
    """

    #: Each is an outer ring and then its holes. With none, all is inside that is not blanked.
    polygons: tuple[tuple[Polygon, ...], ...]
    #: Rings whose inside is left out.
    blanked: tuple[Polygon, ...] = ()
    #: As WKT; None for the coordinates of the points' own file.
    crs: str | None = None
    #: Where it was read from. The file is not needed again.
    file: str | None = None

    def __len__(self) -> int:
        return sum(len(ring) for rings in (*self.polygons, self.blanked) for ring in rings)

    def __repr__(self) -> str:
        return f"<Border of {len(self):,} vertices{f' from {self.file!r}' if self.file else ''}>"


def as_border(border: Border | Polygon) -> Border:
    """Return a `Border` as it is, and a plain ring of vertices as the border of that one polygon."""
    return border if isinstance(border, Border) else Border(((border,),))
