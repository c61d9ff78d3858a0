"""A field that can only be made on a plane, carried to the sphere by overlapping stereographic charts."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...methods.sites import SphericalMetric
from ...model.arrays import Floats
from ...model.earth.sphere import RADIUS_IN_DEGREES, unit_vectors
from ...model.field import Field
from ...model.points import Points, as_xyz
from ...model.task import Task

#: Cosines of the angle from a chart's centre within which it counts, and within which it takes points.
#: Six charts on a cube's faces leave no place farther than 55° from a centre.
COUNTS, TAKES, TAKES_OF_FEW = np.cos(np.radians([60, 75, 115]))
FEW = 30


class Charted(Field):
    """`make` gets points whose x and y are about degrees of arc. Far from all points the field is 0."""

    def __init__(self, points: Points, make: Callable[[Points], Field]) -> None:
        self._points, self._make = points, make
        self._metric = SphericalMetric.around(points, (1, 1, 1))

    @cached_property
    def _charts(self) -> list[tuple[Floats, Field | None]]:
        """Each with its east, north and centre as rows."""
        xyz = self._points.xyz
        vectors = self._vectors(xyz)
        middle = vectors.mean(axis=0)
        alone = (vectors @ middle).min() > COUNTS * np.linalg.norm(middle)
        charts: list[tuple[Floats, Field | None]] = []
        for frame in map(_frame, [middle] if alone else [*np.eye(3), *-np.eye(3)]):
            nearness = vectors @ frame[2]
            taken = nearness > (TAKES if np.count_nonzero(nearness > TAKES) >= FEW else TAKES_OF_FEW)
            flat = _projected(vectors[taken], xyz[taken, 2], frame)
            spread = taken.any() and (alone or np.ptp(flat, axis=0).any())
            charts.append((frame, self._make(Points(flat, flat[:, 0])) if spread else None))
        return charts

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        positions = as_xyz(xyz)
        with np.errstate(invalid="ignore"):
            vectors = self._vectors(positions)
        total, weights = np.zeros(len(positions)), np.full(len(positions), 1e-300)
        for frame, field in self._charts:
            weight = vectors @ frame[2] - (COUNTS if len(self._charts) > 1 else -0.99)
            if (near := weight > 0).any():
                weights[near] += weight[near] ** 2
                if field is not None:
                    flat = _projected(vectors[near], positions[near, 2], frame)
                    total[near] += weight[near] ** 2 * field.predict(flat, task)
        return total / weights

    def _vectors(self, xyz: Floats) -> Floats:
        return unit_vectors(*self._metric.distinct(xyz)[:, :2].T)


def _frame(direction: Floats) -> Floats:
    centre = direction / np.linalg.norm(direction)
    east = np.cross((0, 0, 1), centre) if abs(centre[2]) < 1 - 1e-12 else np.array([0.0, 1, 0])
    east = east / np.linalg.norm(east)
    return np.array([east, np.cross(centre, east), centre])


def _projected(vectors: Floats, z: Floats, frame: Floats) -> Floats:
    local = vectors @ frame.T
    return np.column_stack([2 * RADIUS_IN_DEGREES * local[:, :2] / (1 + local[:, 2:]), z])
