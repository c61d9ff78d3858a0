"""Points as a method sees them: centred, with anisotropy applied, so that plain distance is right."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ..model.arrays import Floats, Integers, Triple
from ..model.earth.sphere import RADIUS_IN_DEGREES, unit_vectors
from ..model.field import Lattice
from ..model.grid import Grid
from ..model.keeping import Keeping
from ..model.points import Points

if TYPE_CHECKING:
    from ..spatial.octree import Octree

#: In radii. In a thicker shell, level distances at its top and bottom would be more than 30 % off.
THICKEST_SHELL = 0.5
#: A model that many times share is fitted to this many of them at most, from all through the period.
MOST_REPLICATES = 48


@dataclass(frozen=True, eq=False)
class Metric:
    """The affine map from the data's coordinates to a method's. For 2D data every z maps to 0."""

    centre: Floats
    matrix: Floats
    #: Takes the anisotropy out of a method's coordinates again; None on the sphere, where no matrix can.
    to_plain: Floats | None = field(default=None, kw_only=True)
    #: The method's scale, or without one the data's own.
    scale: Triple = field(default=(1.0, 1.0, 1.0), kw_only=True)
    on_sphere: ClassVar[bool] = False

    @classmethod
    def of(cls, points: Points, scale: Triple, angles: Triple) -> Metric:
        flat = points.dimensions == 2
        rotation = gslib_rotation((angles[0], 0, 0) if flat else angles)
        if points.space.in_degrees and any(angles):
            # Angles are those on the ground, where the axes are comparable, and not those between degrees.
            ground = np.array(points.space.plane_scale)
            rotation = rotation * ground / ground[:, None]
        matrix = np.array(scale)[:, None] * rotation
        if flat:
            matrix[2] = 0
        to_plain = np.array(points.space.plane_scale)[:, None] * np.linalg.pinv(matrix)
        return cls(np.mean(points.bounds, axis=0), matrix, to_plain=to_plain)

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

    def distinct(self, xyz: Floats) -> Floats:
        """The data's coordinates in a form that is equal for equal places."""
        return xyz

    def onto_surface(self, xyz: Floats) -> Floats:
        """Positions between sites, moved to the nearest that some place in the data maps to."""
        return xyz

    def chord(self, distance: float) -> float:
        """What a distance along the ground comes to in the method's coordinates."""
        return distance


@dataclass(frozen=True, eq=False)
class SphericalMetric(Metric):
    """Maps longitude and latitude onto a sphere in 3D on which a degree is 1 long; distances are chords.

    z changes the radius by a factor, so that at every depth it weighs the same against the other two.
    The scale of y stretches the polar axis. `centre` holds the longitude and the z to count from: both
    come from the points, so that turning them about the axis leaves their sites exactly as they were.
    """

    on_sphere: ClassVar[bool] = True
    #: The logarithm of the radius grows by this much for each unit of z.
    growth: float
    #: Its least and greatest among the points.
    shell: tuple[float, float]
    #: How many times less z counts than its scale asks, to fit the shell; `spherical.shells` undoes it.
    squeeze: float

    @classmethod
    def around(cls, points: Points, scale: Triple) -> SphericalMetric:
        (_, _, low), (_, _, high) = points.bounds
        x, y, z = points.xyz.T
        away = np.where(np.abs(y) < 90, y, np.inf)
        southmost = np.flatnonzero(away == away.min())
        first = southmost[np.lexsort((x[southmost], points.values[southmost], z[southmost]))[0]]
        growth = scale[2] / scale[0] / RADIUS_IN_DEGREES * (points.dimensions == 3)
        squeeze = max(1.0, growth * (high - low) / THICKEST_SHELL)
        half = growth / squeeze * (high - low) / 2
        matrix = RADIUS_IN_DEGREES * np.diag([scale[0], scale[0], scale[1]])
        return cls(
            np.array([x[first], 0, (low + high) / 2]), matrix, growth / squeeze, (-half, half), squeeze
        )

    def distinct(self, xyz: Floats) -> Floats:
        # To a tenth of a millimetre, or 10.1 and 370.1 would differ by their rounding.
        east = np.rint((xyz[:, 0] - self.centre[0]) % 360 * 1e9) % 360e9 / 1e9
        north = np.rint(xyz[:, 1] * 1e9) / 1e9
        return np.column_stack([np.where(np.abs(north) == 90, 0.0, east), north, xyz[:, 2]])

    def apply(self, xyz: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            east, north, z = self.distinct(xyz).T
            radii = np.exp(np.clip((z - self.centre[2]) * self.growth, -20, 20))
            return unit_vectors(east, north) * radii[:, None] * np.diag(self.matrix)

    def lattice(self, grid: Grid) -> Lattice:
        raise TypeError("A grid is no lattice on the sphere; predict at its nodes.")

    def onto_surface(self, xyz: Floats) -> Floats:
        radii = np.maximum(np.linalg.norm(xyz / np.diag(self.matrix), axis=-1, keepdims=True), 1e-300)
        return xyz * (radii.clip(*np.exp(self.shell)) / radii)

    def chord(self, distance: float) -> float:
        radius = float(self.matrix[0, 0])
        return 2 * radius * math.sin(distance / radius / 2) if distance < math.pi * radius else math.inf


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
class Sites(Keeping):
    """Distinct positions, sorted so that nothing depends on the file's row order.

    Repeats are merged: `values` holds their mean and `counts` their number. Weighting a site by its
    count gives the same sums as keeping its repeats as separate terms.
    """

    xyz: Floats
    values: Floats
    counts: Floats
    #: The site of each of the original points.
    site_of: Integers
    #: Of `xyz`: on the sphere 3, whatever the data's.
    dimensions: int
    #: The rounding of the file's coordinates: positions closer than this are the same position.
    tolerance: float
    metric: Metric
    #: The sites of each of several times that are to share a model; these are then the fullest time's.
    replicates: tuple[Sites, ...] = ()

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


def sites_of(
    points: Points, scale: Triple | None = None, angles: Triple | None = None, *, plane: bool = False
) -> Sites:
    """On the sphere if the points are and the anisotropy allows it, unless `plane` is asked for."""
    space = points.space
    sphere = space.on_sphere and not plane and not is_turned(points, scale, angles)
    scale = stated = scale or space.scale
    if space.on_sphere and not sphere:
        scale = (scale[0] * space.plane_scale[0], scale[1], scale[2])
    angles = angles or (0.0, 0.0, 0.0)

    def merged() -> Sites:
        metric = SphericalMetric.around(points, scale) if sphere else Metric.of(points, scale, angles)
        return _merge(points, replace(metric, scale=stated))

    # Dragging a slider refits the same points many times, so each set keeps its last sites and octree.
    return points.kept("sites", (scale, angles, sphere), merged)


def replicated_sites(points: Points, scale: Triple | None, angles: Triple | None, *, plane: bool) -> Sites:
    """The sites of the time with the most points, with those of the times as their `replicates`."""
    assert points.times is not None
    times, counts = np.unique(points.times, return_counts=True)
    fullest, paired = times[counts.argmax()], times[counts > 1]
    chosen = np.union1d(paired[:: len(paired) // MOST_REPLICATES + 1], [fullest])
    # Every time must measure distance alike, whichever stations report at it.
    scale = points.space.pinned(scale)
    each = [sites_of(points.take(points.times == time), scale, angles, plane=plane) for time in chosen]
    return replace(each[int(np.searchsorted(chosen, fullest))], replicates=tuple(each))


def is_turned(points: Points, scale: Triple | None, angles: Triple | None) -> bool:
    """Whether the anisotropy has a direction that no sphere can follow all around."""
    (x, y, _), (azimuth, *tilts) = scale or points.space.scale, angles or (0, 0, 0)
    return bool((azimuth % 180 and x != y) or (points.dimensions == 3 and any(tilts)))


def _merge(points: Points, metric: Metric) -> Sites:
    places = metric.distinct(points.xyz)
    order = _canonical_order(places, points.values)
    xyz, values = places.take(order, axis=0), points.values[order]
    first = np.ones(len(xyz), bool)
    first[1:] = (xyz[1:, 0] != xyz[:-1, 0]) | (xyz[1:, 1] != xyz[:-1, 1]) | (xyz[1:, 2] != xyz[:-1, 2])
    site = np.cumsum(first) - 1
    site_of = np.empty_like(site)
    site_of[order] = site
    counts = np.bincount(site).astype(np.float64)
    if len(counts) < len(xyz):
        # The mean of offsets from the first repeat, so that equal repeats keep their exact value.
        values = values[first] + np.bincount(site, values - values[first][site]) / counts
    xyz = metric.apply(points.xyz.take(order[first], axis=0))
    reach = np.abs(xyz) if metric.on_sphere else np.abs(metric.matrix) @ np.abs(points.bounds).max(axis=0)
    tolerance = 4 * float(np.finfo(float).eps * reach.max())
    return Sites(
        xyz, values, counts, site_of, 3 if metric.on_sphere else points.dimensions, tolerance, metric
    )


def _canonical_order(xyz: Floats, values: Floats) -> Integers:
    """By x, y, z and value. One quick sort, and the slow one only among points that share an x."""
    order = np.argsort(xyz[:, 0])
    same = np.diff(xyz[order, 0]) == 0
    tied = np.flatnonzero(np.append(same, False) | np.append(False, same))
    rows = order[tied]
    order[tied] = rows[np.lexsort((values[rows], *xyz[rows].T[::-1]))]
    return order
