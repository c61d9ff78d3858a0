"""The axes that a vector's components lie along, which turn from place to place on the Earth."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .crs import system_of, transformed
from .space import Space
from .sphere import unit_vectors

#: Of the box's diagonal: the step by which a projection is differentiated.
STEP = 1e-5
#: The square of WGS 84's eccentricity. Any other ellipsoid's is near enough to give a direction.
ECCENTRICITY_SQUARED = 0.00669438


@dataclass(frozen=True)
class VectorAxes:
    """Vectors are stated along the file's own axes, which for degrees are east and north; a third is up.

    They are interpolated along axes that are the same everywhere: those of the map that is worked in, or on
    the sphere three through the Earth's centre.
    """

    space: Space

    @property
    def is_transformed(self) -> bool:
        return self.space.labels.source_crs is not None

    def to_fixed(self, xyz: Floats, vectors: Floats) -> Floats:
        """The components that are interpolated, of stated vectors at these positions."""
        level = np.einsum("nij,ni->nj", self._basis(xyz), vectors[:, :2])
        return np.column_stack([level, vectors[:, 2:]])

    def from_fixed(self, xyz: Floats, fixed: Floats) -> Floats:
        """Undoes `to_fixed`. On the sphere it drops the part that points off the surface."""
        basis = self._basis(xyz)
        count = basis.shape[2]
        return np.column_stack([np.einsum("nij,nj->ni", basis, fixed[:, :count]), fixed[:, count:]])

    def along_grid(self, xyz: Floats, vectors: Floats) -> Floats:
        """Stated vectors along the grid's x, y and z, as (n, 3). They keep their length."""
        level = vectors[:, :2]
        if self.is_transformed:
            moved = np.linalg.solve(self._jacobian(xyz), level[:, :, None])[:, :, 0]
            level = moved * (np.hypot(*level.T) / np.maximum(np.hypot(*moved.T), 1e-300))[:, None]
        rising = vectors[:, 2] if vectors.shape[1] == 3 else 0 * level[:, 0]
        return np.column_stack([level, -rising if self.space.labels.depth else rising])

    def _basis(self, xyz: Floats) -> Floats:
        """The two stated axes as unit vectors along the fixed ones: (n, 2, 2), or on the sphere (n, 2, 3)."""
        basis: Floats = np.broadcast_to(np.eye(2), (len(xyz), 2, 2))
        if self.is_transformed:
            # The nearest rotation, since a projection that shears must not change speeds.
            (a, b), (c, d) = self._jacobian(xyz).transpose(1, 2, 0)
            mirror = np.sign(a * d - b * c)
            angle = np.arctan2(b - mirror * c, a + mirror * d)
            cos, sin = np.cos(angle), np.sin(angle)
            basis = np.array([[cos, sin], [-mirror * sin, mirror * cos]]).transpose(2, 0, 1)
        return basis @ _east_and_north(xyz) if self.space.on_sphere else basis

    def _jacobian(self, xyz: Floats) -> Floats:
        """How far a step along the grid's x and y (the last axis) leads along the file's axes, to scale."""
        space, labels = self.space, self.space.labels
        assert labels.crs and labels.source_crs
        xy = np.clip(xyz[:, :2], (-np.inf, -89.999), (np.inf, 89.999)) if space.in_degrees else xyz[:, :2]
        lower, upper = np.array(space.lower[:2]), np.array(space.upper[:2])
        # Inwards, since a world map ends at its edge.
        steps = np.where(xy > (lower + upper) / 2, -STEP, STEP) * (np.hypot(*(upper - lower)) or 1)
        here, *ahead = (
            transformed(xy + steps * axis, labels.crs, labels.source_crs) for axis in ((0, 0), (1, 0), (0, 1))
        )
        moves = np.stack([each - here for each in ahead], axis=-1)
        if system_of(labels.source_crs).geographic:
            chords = np.stack([unit_vectors(*each.T) - unit_vectors(*here.T) for each in ahead], axis=-1)
            moves = _east_and_north(here) @ chords
            flattening = 1 - ECCENTRICITY_SQUARED * np.sin(np.radians(here[:, 1:])) ** 2
            moves[:, 1] *= (1 - ECCENTRICITY_SQUARED) / flattening
        jacobian = moves / (steps * space.unit_lengths(xy[:, 1])[:, :2])[:, None]
        jacobian[~(np.abs(np.linalg.det(np.nan_to_num(jacobian))) > 0)] = np.eye(2)
        return jacobian


def _east_and_north(degrees: Floats) -> Floats:
    lon, lat = np.radians(degrees[:, :2]).T
    east = np.column_stack([-np.sin(lon), np.cos(lon), 0 * lon])
    north = np.column_stack([-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)])
    return np.stack([east, north], axis=1)
