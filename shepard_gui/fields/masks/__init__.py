"""Masks that leave no value where nobody measured."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from ...methods.base import Method
from ...methods.sites import Sites, sites_of
from ...model.arrays import Array, Floats, Polygon
from ...model.border import Border
from ...model.field import Field
from ...model.parameters import Settings, parameter
from ...model.points import Points
from ..steps import own_at
from .borders import inside_border
from .regions import Region, at_least, masked


@dataclass(frozen=True, kw_only=True)
class Mask(Settings):
    """The settings that say where a field has no value."""

    border: Border | Polygon | None = parameter(
        None,
        label="Border",
        help="Leave no value outside these polygons: a GIS file, Surfer's .bln, or a table of x and y.",
        flag="--border",
        kind="polygon",
        metavar="FILE",
    )
    distance: float | Literal["auto"] | None = parameter(
        None,
        label="Within distance",
        help="Leave no value farther than this from the nearest point; auto follows the points' spacing.",
        flag="--mask-distance",
        positive=True,
        span=(0.005, 0.5),
        length=1,
        logarithmic=True,
        words=("auto",),
    )
    hull: bool = parameter(
        False,
        label="Inside the hull",
        help="Leave no value outside the points' convex hull.",
        flag="--mask-hull",
        kind="switch",
    )
    cells: bool = parameter(
        True,
        label="Inside the cells",
        help="Leave no value outside a mesh's cells, as in a pipe's bore. This is the default for a mesh.",
        flag="--mask-cells",
        kind="switch",
        version_2=False,
    )

    def apply(
        self, field: Field, points: Points, method: Method | None = None, moment: float | None = None
    ) -> Field:
        """`field`, NaN outside the mask. For 2D points the mask holds for every z or time.

        Only the automatic distance follows the anisotropy of `method`, and who reports at `moment`.
        """
        from ..support import OUTLINE, support_for
        from .hulls import inside_hull

        points, moment = own_at(points, moment)
        regions = self.border_regions(points)
        follows_time = self.distance == "auto" and points.times is not None and moment is None
        flat = points.dimensions == 2 and not follows_time
        if self.cells and points.mesh is not None:
            regions.append(Region(points.mesh.contains, points.mesh.is_flat))
        if self.hull:
            regions.append(Region(inside_hull(points), flat))
        if self.distance == "auto":
            regions.append(at_least(support_for(points, method, moment), OUTLINE, flat))
        elif self.distance is not None:
            regions.append(Region(_near_points(sites_of(points), self.distance), flat))
        return masked(field, regions)

    def border_regions(self, points: Points) -> list[Region]:
        """The region within the border, in the points' coordinates; an empty list without a border."""
        return [] if self.border is None else [inside_border(self.border, points)]


def _near_points(sites: Sites, distance: float) -> Callable[[Floats], Array]:
    from ...spatial.regions import near_any

    tree, reach = sites.tree, sites.metric.chord(distance) + sites.tolerance
    return lambda xyz: near_any(tree, sites.metric.apply(xyz), reach)
