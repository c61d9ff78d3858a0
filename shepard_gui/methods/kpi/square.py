"""Step 2: flattens the triangulation onto the unit square by Floater's mean value coordinates."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats, Integers


def parametrise(vertices: Floats, triangles: Integers, border_count: int) -> Floats:
    """(u, v) of each vertex. Every inner one is a convex mean of its neighbours, so no triangle flips."""
    points = vertices[:, 0] + 1j * vertices[:, 1]
    weights = np.zeros((len(points), len(points)))
    for turn in range(3):
        apex, left, right = np.roll(triangles, turn, axis=1).T
        half_tangent = np.tan(
            np.abs(np.angle((points[right] - points[apex]) / (points[left] - points[apex]))) / 2
        )
        for neighbour in (left, right):
            np.add.at(weights, (apex, neighbour), half_tangent / np.abs(points[neighbour] - points[apex]))
    means = weights[border_count:] / weights[border_count:].sum(axis=1, keepdims=True)
    rim = _around_the_square(points[:border_count])
    inner = np.linalg.solve(np.eye(len(means)) - means[:, border_count:], means[:, :border_count] @ rim)
    return np.vstack([rim, inner])


def _around_the_square(border: np.ndarray) -> Floats:
    """Corners about a quarter of the way round from each other, and the points between them by length."""
    first = int((border.real + border.imag).argmin())
    closed = np.append(np.roll(border, -first), border[first])
    along = np.append(0, np.cumsum(np.abs(np.diff(closed))))
    corners = [0]
    for side in (1, 2, 3):
        nearest = int(np.abs(along - along[-1] * side / 4).argmin())
        corners.append(min(max(nearest, corners[-1] + 1), len(border) - 4 + side))
    at = along[[*corners, -1]]
    rim = np.column_stack([np.interp(along[:-1], at, path) for path in ((0, 1, 1, 0, 0), (0, 0, 1, 1, 0))])
    return np.roll(rim, first, axis=0)
