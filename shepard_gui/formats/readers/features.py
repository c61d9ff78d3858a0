"""A layer of a vector file."""

from __future__ import annotations

from dataclasses import dataclass, field

from ...model.arrays import Array

#: The dimensions of geometries, as Shapely counts them.
POINTS, LINES, POLYGONS = range(3)


@dataclass(eq=False, kw_only=True)
class Features:
    """The geometries of one layer, with their attributes and their reference system."""

    name: str
    #: Shapely's, with x east and y north; None for a feature that has none.
    geometries: Array
    #: The attributes by name, with a cell for each feature.
    fields: dict[str, Array]
    #: As WKT.
    crs: str | None
    notes: list[str] = field(default_factory=list)
