"""Tests of many positions against a region; quickest when neighbours follow each other."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Array, Floats, Integers
from ..numerics.jit import kernel
from .octree import Octree
from .search import distance2, find_nearest, new_stack


def near_any(tree: Octree, xyz: Floats, distance: float) -> Array:
    """Whether each position has a point within `distance`."""
    near = np.zeros(len(xyz), bool)
    _near_any(tree, xyz, distance, near, np.zeros(1, np.int64), np.zeros(1), new_stack())
    return near


def below_planes(planes: Floats, xyz: Floats) -> Array:
    """Whether a x + b y + c z + d ≤ 0 at each position, for every row (a, b, c, d)."""
    inside = np.zeros(len(xyz), bool)
    _below_planes(planes, xyz, inside)
    return inside


@kernel
def _near_any(
    tree: Octree, xyz: Floats, distance: float, near: Array, row: Integers, found2: Floats, stack: Integers
) -> None:
    # The last search settles its neighbours: its point may be near them too, or it was so far from
    # every point that they are.
    searched, clearance2 = 0, -1.0
    for i in range(len(xyz)):
        x, y, z = xyz[i, 0], xyz[i, 1], xyz[i, 2]
        if distance2(tree.xyz, row[0], x, y, z) <= distance * distance:
            near[i] = True
        elif distance2(xyz, searched, x, y, z) >= clearance2:
            find_nearest(tree, x, y, z, row, found2, stack)
            near[i] = found2[0] <= distance * distance
            searched, clearance2 = i, max(np.sqrt(found2[0]) - distance, 0.0) ** 2


@kernel
def _below_planes(planes: Floats, xyz: Floats, inside: Array) -> None:
    cleared, clearance2, last_failed = 0, -1.0, 0
    for i in range(len(xyz)):
        x, y, z = xyz[i, 0], xyz[i, 1], xyz[i, 2]
        inside[i] = True
        if distance2(xyz, cleared, x, y, z) < clearance2:
            continue
        least2 = np.inf
        for turn in range(len(planes)):
            plane = last_failed + turn - (len(planes) if last_failed + turn >= len(planes) else 0)
            a, b, c = planes[plane, 0], planes[plane, 1], planes[plane, 2]
            height = a * x + b * y + c * z + planes[plane, 3]
            if not height <= 0:
                inside[i], last_failed = False, plane
                break
            least2 = min(least2, height * height / (a * a + b * b + c * c))
        if inside[i]:
            cleared, clearance2 = i, least2
