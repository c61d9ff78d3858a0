"""Points as a method sees them: centred, with anisotropy applied, so that plain distance is right."""

from __future__ import annotations

import weakref
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..model.arrays import Floats, Integers, Triple
from ..model.field import Lattice
from ..model.grid import Grid
from ..model.points import Points

if TYPE_CHECKING:
    from ..spatial.octree import Octree


@dataclass(frozen=True, eq=False)
class Metric:
    """The affine map from the data's coordinates to a method's. For 2D data every z maps to 0."""

    centre: Floats
    matrix: Floats

    @classmethod
    def of(cls, points: Points, scale: Triple, angles: Triple) -> Metric:
        flat = points.dimensions == 2
        matrix = np.array(scale)[:, None] * gslib_rotation((angles[0], 0, 0) if flat else angles)
        if flat:
            matrix[2] = 0
        return cls(np.mean(points.bounds, axis=0), matrix)

    def apply(self, xyz: Floats) -> Floats:
        # Not a matrix product: BLAS may round one position differently in different rows.
        offsets = xyz - self.centre
        diagonal = np.diag(self.matrix)
        if np.array_equal(self.matrix, np.diag(diagonal)):
            return offsets * diagonal + 0.0
        return sum((offsets[:, [axis]] * self.matrix[:, axis] for axis in range(3)), np.zeros(3))

    def lattice(self, grid: Grid) -> Lattice:
        steps = np.ascontiguousarray((self.matrix * grid.spacing).T)
        return Lattice(self.apply(grid.origin[None])[0], steps, grid.resolution)


def gslib_rotation(angles: Triple) -> Floats:
    """Rows are the turned x, y and z axes.

    As in GSLIB, the principal axis starts as y (north) and is turned by an azimuth clockwise from north,
    then by a dip (negative is down), and the other two by a plunge about it. Zeros turn nothing.
    """
    (sin_a, sin_b, sin_t), (cos_a, cos_b, cos_t) = np.sin(np.radians(angles)), np.cos(np.radians(angles))
    azimuth = np.array([[cos_a, -sin_a, 0], [sin_a, cos_a, 0], [0, 0, 1]])
    dip = np.array([[1, 0, 0], [0, cos_b, sin_b], [0, -sin_b, cos_b]])
    plunge = np.array([[cos_t, 0, -sin_t], [0, 1, 0], [sin_t, 0, cos_t]])
    return plunge @ dip @ azimuth


@dataclass(frozen=True, eq=False)
class Sites:
    """Distinct positions, sorted so that nothing depends on the file's row order.

    Repeats are merged: `values` holds their mean and `counts` their number. Weighting a site by its
    count gives the same sums as keeping its repeats as separate terms.
    """

    xyz: Floats
    values: Floats
    counts: Floats
    #: The site of each of the original points.
    site_of: Integers
    dimensions: int
    #: The rounding of the file's coordinates: positions closer than this are the same position.
    tolerance: float
    metric: Metric

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def tree(self) -> Octree:
        from ..spatial.octree import build_octree

        return build_octree(self.xyz)

    @cached_property
    def table(self) -> Floats:
        """x, y, z, count and value side by side, in the tree's order."""
        order = self.tree.order
        return np.column_stack([self.tree.xyz, self.counts[order], self.values[order]])

    @cached_property
    def diagonal(self) -> float:
        """The length of the box's diagonal, or 1 for a single site."""
        return float(np.linalg.norm([np.ptp(column) for column in self.xyz.T])) or 1.0

    @property
    def repeats(self) -> int:
        return len(self.site_of) - len(self)


# Dragging a slider refits the same points many times, so each set keeps its last sites and octree.
_latest: weakref.WeakKeyDictionary[Points, tuple[object, Sites]] = weakref.WeakKeyDictionary()


def sites_of(points: Points, scale: Triple | None = None, angles: Triple | None = None) -> Sites:
    key = (scale or points.natural_scale, angles or (0.0, 0.0, 0.0))
    known = _latest.get(points)
    if known is None or known[0] != key:
        known = _latest[points] = (key, _merge(points, Metric.of(points, *key)))
    return known[1]


def _merge(points: Points, metric: Metric) -> Sites:
    order = _canonical_order(points)
    xyz, values = points.xyz.take(order, axis=0), points.values[order]
    first = np.ones(len(xyz), bool)
    first[1:] = (xyz[1:, 0] != xyz[:-1, 0]) | (xyz[1:, 1] != xyz[:-1, 1]) | (xyz[1:, 2] != xyz[:-1, 2])
    site = np.cumsum(first) - 1
    site_of = np.empty_like(site)
    site_of[order] = site
    counts = np.bincount(site).astype(np.float64)
    if len(counts) < len(xyz):
        # The mean of offsets from the first repeat, so that equal repeats keep their exact value.
        xyz, values = xyz[first], values[first] + np.bincount(site, values - values[first][site]) / counts
    reach = np.abs(metric.matrix) @ np.abs(points.bounds).max(axis=0)
    tolerance = 4 * float(np.finfo(float).eps * reach.max())
    return Sites(metric.apply(xyz), values, counts, site_of, points.dimensions, tolerance, metric)


def _canonical_order(points: Points) -> Integers:
    """By x, y, z and value. One quick sort, and the slow one only among points that share an x."""
    order = np.argsort(points.xyz[:, 0])
    same = np.diff(points.xyz[order, 0]) == 0
    tied = np.flatnonzero(np.append(same, False) | np.append(False, same))
    rows = order[tied]
    order[tied] = rows[np.lexsort((points.values[rows], *points.xyz[rows].T[::-1]))]
    return order
