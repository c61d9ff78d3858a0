"""Masks that leave no value where nobody measured."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from ..methods.sites import Sites, sites_of
from ..model.arrays import Array, Counts, Floats, Polygon, Singles
from ..model.errors import DataError
from ..model.field import Bricks, Field, Lattice
from ..model.grid import Grid
from ..model.parameters import Settings, parameter
from ..model.points import Points, as_xyz
from ..model.task import Task
from .quantity import Derived

#: Says which of some positions are kept.
Region = Callable[[Floats], Array]


@dataclass(frozen=True, kw_only=True)
class Mask(Settings):
    distance: float | None = parameter(
        None,
        label="Within distance",
        help="Leave no value farther than this from the nearest point.",
        flag="--mask-distance",
        positive=True,
        span=(0.005, 0.5),
        length=1,
        logarithmic=True,
    )
    hull: bool = parameter(
        False,
        label="Inside the hull",
        help="Leave no value outside the points' convex hull.",
        flag="--mask-hull",
        kind="switch",
    )
    border: Polygon | None = parameter(
        None,
        label="Border",
        help="Leave no value outside this polygon in x and y: a file of two columns, or GeoJSON.",
        flag="--border",
        kind="polygon",
        metavar="FILE",
    )

    def apply(self, field: Field, points: Points) -> Field:
        """`field`, NaN outside the mask. For 2D points the mask holds for every z or time."""
        regions = []
        if self.border is not None:
            regions.append(_inside_border(self.border, points))
        if self.hull:
            regions.append(_inside_hull(sites_of(points)))
        if self.distance is not None:
            regions.append(_near_points(sites_of(points), self.distance))
        return _Masked(field, regions, flat=points.dimensions == 2) if regions else field


class _Masked(Derived):
    def __init__(self, inner: Field, regions: list[Region], flat: bool) -> None:
        super().__init__(inner)
        self.regions, self.flat = regions, flat

    def kept(self, xyz: Floats) -> Array:
        return reduce(np.logical_and, (region(xyz) for region in self.regions))

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return np.where(self.kept(as_xyz(xyz)), self.inner.predict(xyz, task), np.nan)

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        bricks, lattice = self.inner.bricks(grid, task), Lattice.of(grid)

        def fill(start: Counts, out: Singles) -> None:
            kept = np.empty((1, *out.shape[1:]) if self.flat else out.shape, bool)
            layers = max(1, 2**15 // out[0].size)
            for z in range(0, len(kept), layers):
                task.check()
                part = kept[z : z + layers]
                part[...] = self.kept(lattice.positions((*start[:2], start[2] + z), part.shape)).reshape(
                    part.shape
                )
            if kept.any():
                bricks.fill(start, out)
            np.copyto(out, np.nan, where=~kept)

        return Bricks(bricks.size, fill)


def _near_points(sites: Sites, distance: float) -> Region:
    from ..spatial.regions import near_any

    tree = sites.tree
    return lambda xyz: near_any(tree, sites.metric.apply(xyz), distance + sites.tolerance)


def _inside_hull(sites: Sites) -> Region:
    from scipy.spatial import ConvexHull, QhullError

    from ..spatial.regions import below_planes

    axes = sites.dimensions
    extents = np.array([np.ptp(column) or 1.0 for column in sites.xyz.T])
    try:
        equations = ConvexHull((sites.xyz / extents)[:, :axes]).equations
    except (QhullError, ValueError):
        shape = "a line" if axes == 2 else "a plane or a line"
        raise DataError(
            f"The points lie on {shape}, so their hull is empty; mask by distance instead."
        ) from None
    planes = np.zeros((len(equations), 4))
    planes[:, :axes] = equations[:, :axes] / extents[:axes]
    planes[:, 3] = equations[:, axes] - 1e-12 - sites.tolerance * np.abs(planes[:, :3]).sum(axis=1)
    return lambda xyz: below_planes(planes, sites.metric.apply(xyz))


def _inside_border(border: Polygon, points: Points) -> Region:
    import shapely

    from ..spatial.polygons import border_polygon

    outline = border_polygon(border, points).wkb

    def inside(xyz: Floats) -> Array:
        # A prepared geometry may not be shared between threads.
        polygon = shapely.from_wkb(outline)
        shapely.prepare(polygon)
        return np.asarray(shapely.intersects_xy(polygon, xyz[:, 0], xyz[:, 1]))

    return inside
