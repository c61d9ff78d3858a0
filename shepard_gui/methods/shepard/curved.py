"""A grid of longitudes and latitudes, whose boxes are curved. The far field is as smooth over those."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

from ...model.arrays import Floats
from ...model.field import Lattice
from ...model.grid import Grid
from ...numerics.callbacks import address_of
from ...numerics.jit import routine
from ...numerics.simd import splat, store
from ..sites import SphericalMetric
from .workspace import WORK, Work


def flattened(metric: SphericalMetric, grid: Grid) -> Lattice:
    """A lattice whose steps are no shorter than the grid's anywhere."""
    south, north = grid.axis(1)[[0, -1]]
    longest = metric.matrix.max() * np.exp(_turns(metric, grid, grid.axis(2))[0].max())
    widest = np.cos(np.radians(np.clip(0, south, north))) if max(-south, north) <= 90 else 1.0
    steps = [np.radians(grid.spacing[0]) * widest, np.radians(grid.spacing[1]), _turns(metric, grid, 0.0)[1]]
    return Lattice(np.zeros(3), longest * np.diag(steps), grid.resolution)


def _turns(metric: SphericalMetric, grid: Grid, z: Floats | float) -> tuple[Any, float]:
    """The radius's logarithm at z, and its step."""
    return np.clip((z - metric.centre[2]) * metric.growth, -20, 20), grid.spacing[2] * metric.growth


def curved_settings(metric: SphericalMetric, grid: Grid) -> dict[str, Any]:
    """The entries of `WORK` that bend its boxes."""
    locate, place = _addresses()
    return {
        "locate": locate,
        "place_curved": place,
        "sphere": [grid.origin, grid.spacing, metric.centre, np.diag(metric.matrix)],
        "growth": metric.growth,
    }


@cache
def _addresses() -> tuple[int, int]:
    return address_of(_locate, WORK), address_of(_place_targets, WORK)


@routine
def _coordinate(axis: int, offset: float, work: Work) -> float:
    """An angle in radians, or along z the radius, rounded as `SphericalMetric.apply` rounds the points."""
    origin, spacing, centre = work.sphere[0, axis], work.sphere[1, axis], work.sphere[2, axis]
    place = (work.middle[axis] + offset) * spacing + origin - centre
    if axis == 2:
        return np.exp(min(max(place * work.growth, -20.0), 20.0))
    degrees = np.rint(place * 1e9) / 1e9 if axis else np.rint(place % 360 * 1e9) % 360e9 / 1e9
    return degrees * (np.pi / 180)


def _locate(work: Work) -> None:
    """Set the `centre` of a box, and `steps` that bound the size of each of its own along each axis."""
    east, north, radius = _coordinate(0, 0.0, work), _coordinate(1, 0.0, work), _coordinate(2, 0.0, work)
    cos_east, sin_east, cos_north, sin_north = np.cos(east), np.sin(east), np.cos(north), np.sin(north)
    spacing, axes, steps = work.sphere[1], work.sphere[3], work.steps
    work.centre[0] = cos_north * cos_east * radius * axes[0]
    work.centre[1] = cos_north * sin_east * radius * axes[1]
    work.centre[2] = sin_north * radius * axes[2]
    along, up, out = spacing[0] * (np.pi / 180), spacing[1] * (np.pi / 180), spacing[2] * work.growth
    # Over the box, a sine or cosine changes by no more than its angle.
    turn, tilt = work.extent[0] * along, work.extent[1] * up
    cos_east, sin_east = min(abs(cos_east) + turn, 1.0), min(abs(sin_east) + turn, 1.0)
    cos_north, sin_north = min(abs(cos_north) + tilt, 1.0), min(abs(sin_north) + tilt, 1.0)
    radius *= np.exp(work.extent[2] * out)
    steps[0, 0], steps[0, 1], steps[0, 2] = cos_north * sin_east, cos_north * cos_east, 0.0
    steps[1, 0], steps[1, 1], steps[1, 2] = sin_north * cos_east, sin_north * sin_east, cos_north
    steps[2, 0], steps[2, 1], steps[2, 2] = cos_north * cos_east, cos_north * sin_east, sin_north
    for axis, step in enumerate((along, up, out)):
        for part in range(3):
            steps[axis, part] *= step * radius * axes[part]
        work.step_lengths[axis] = step * radius * (max(axes[0], axes[2]) if axis else axes[0] * cos_north)


def _place_targets(work: Work) -> None:
    """Does the job of `sums.place_targets`, whose arguments are in `work`."""
    counts, places, targets, meridians = work.place_counts, work.places, work.targets, work.meridians
    axes, scale, at = work.sphere[3], 1 / work.place_unit, work.place_start
    for i in range(counts[0]):
        east = _coordinate(0, places[0, i], work)
        meridians[0, i], meridians[1, i] = np.cos(east) * axes[0], np.sin(east) * axes[1]
    for k in range(counts[2]):
        radius = _coordinate(2, places[2, k], work)
        for j in range(counts[1]):
            north = _coordinate(1, places[1, j], work)
            from_axis, height = np.cos(north) * radius, np.sin(north) * radius * axes[2]
            for i in range(counts[0]):
                targets[0, at] = (from_axis * meridians[0, i] - work.centre[0]) * scale
                targets[1, at] = (from_axis * meridians[1, i] - work.centre[1]) * scale
                targets[2, at] = (height - work.centre[2]) * scale
                at += 1
    for axis in range(3):
        store(targets[axis], at, splat(targets[axis, at - 1]))
