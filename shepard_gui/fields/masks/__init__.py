"""Masks that leave no value where nobody measured."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...methods.base import Method
from ...methods.sites import Sites, sites_of
from ...model.errors import DataError
from ...model.field import Field
from ...model.notes import Note, Setting
from ...model.parameters import parameter
from ...model.points import Points
from .borders import Borders
from .regions import AtLeast, Region, masked


@dataclass(frozen=True, kw_only=True)
class Mask(Borders):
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

    def apply(
        self, field: Field, points: Points, method: Method | None = None, moment: float | None = None
    ) -> Field:
        """`field`, NaN outside the mask. For 2D points the mask holds for every z or time.

        Only the automatic distance follows the anisotropy of `method`, and who reports at `moment`.
        """
        from ..support import OUTLINE, support_for
        from .hulls import inside_spherical_hull

        regions: list[Region] = []
        flat = points.dimensions == 2
        if self.hull:
            regions.append(
                inside_spherical_hull(points) if points.space.on_sphere else _inside_hull(sites_of(points))
            )
        if self.distance == "auto":
            regions.append(AtLeast(support_for(points, method, moment), OUTLINE))
            flat = flat and (points.times is None or moment is not None)
        elif self.distance is not None:
            regions.append(_near_points(sites_of(points), self.distance))
        return masked(masked(field, regions, flat), self.border_regions(points), flat=True)


def _near_points(sites: Sites, distance: float) -> Region:
    from ...spatial.regions import near_any

    tree, reach = sites.tree, sites.metric.chord(distance) + sites.tolerance
    return lambda xyz: near_any(tree, sites.metric.apply(xyz), reach)


def _inside_hull(sites: Sites) -> Region:
    from scipy.spatial import ConvexHull, QhullError

    from ...spatial.regions import below_planes

    axes = sites.dimensions
    extents = np.array([np.ptp(column) or 1.0 for column in sites.xyz.T])
    try:
        equations = ConvexHull((sites.xyz / extents)[:, :axes]).equations
    except (QhullError, ValueError):
        shape = "a line" if axes == 2 else "a plane or a line"
        text = "The points lie on {shape}, so their hull is empty; mask by distance{fix:aside} instead."
        raise DataError(Note("empty-hull", text, shape=shape, fix=Setting("mask_distance", "auto"))) from None
    planes = np.zeros((len(equations), 4))
    planes[:, :axes] = equations[:, :axes] / extents[:axes]
    planes[:, 3] = equations[:, axes] - 1e-12 - sites.tolerance * np.abs(planes[:, :3]).sum(axis=1)
    return lambda xyz: below_planes(planes, sites.metric.apply(xyz))
