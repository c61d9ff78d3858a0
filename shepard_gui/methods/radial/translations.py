"""The matrices that turn one cube's moments into the field within another cube, and their errors."""

from __future__ import annotations

import threading
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from ...model.arrays import Floats, Integers
from ...numerics.jit import routine
from .expansions import HIGHEST_DEGREE, terms_of
from .functions import Radial

#: Cubes that lie this many sides apart along an axis get no matrix.
FARTHEST = 40
#: All the others' offsets, mirrored and turned so that x ≥ y ≥ z ≥ 0. A key is an index into them.
OFFSETS = np.array([(x, y, z) for x in range(FARTHEST) for y in range(x + 1) for z in range(y + 1)])
#: So many of the first are those of cubes that touch.
TOUCHING = 4
#: Offsets beyond 3 are many, and mostly need no more terms than this.
FEW_TERMS = 120
#: Errors below this share of the kernel's value are rounding, which a direct sum has too.
ROUNDING = 1e-14


@routine
def key_and_symmetry(x: int, y: int, z: int) -> tuple[int, int]:
    """Of an offset between cubes; the key is −1 if they are too far apart. See `AXIS_ORDERS`."""
    mirrored = (x < 0) + 2 * (y < 0) + 4 * (z < 0)
    x, y, z = abs(x), abs(y), abs(z)
    longest, shortest = max(x, y, z), min(x, y, z)
    middle = x + y + z - longest - shortest
    order = (y < z) if x == longest else 2 + (x < z) if y == longest else 4 + (x < y)
    key = longest * (longest + 1) * (longest + 2) // 6 + (middle * (middle + 1) >> 1) + shortest
    return key if longest < FARTHEST else -1, 8 * order + mirrored


class Translations:
    """For an isotropic kernel and cubes of one side. Each matrix is made when it is first asked for."""

    def __init__(self, radial: Radial, side: float, dimensions: int) -> None:
        self._radial, self._side, self._dimensions = radial, side, dimensions
        self._counts = terms_of(dimensions).counts
        self._errors = np.empty((len(OFFSETS), len(self._counts) + 1))
        self._known = np.zeros(len(OFFSETS), bool)
        self._matrices: dict[int, Floats] = {}
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type[Translations], tuple[Radial, float, int]]:
        return Translations, (self._radial, self._side, self._dimensions)

    def errors(self, keys: Integers) -> Floats:
        """A row for each key, filled for these: the error without any term, and then up to each degree."""
        for key in keys[~self._known[keys]]:
            self.matrix(int(key), 0)
        return self._errors

    def matrix(self, key: int, count: int) -> Floats:
        """With at least `count` rows, for the field's terms, and as many columns, for the moments."""
        with self._lock:
            if not self._known[key] or len(self._matrices[key]) < count:
                matrix, missed = _expanded(self._radial, self._side, OFFSETS[key], self._dimensions)
                kept = len(matrix) if OFFSETS[key, 0] <= 3 or count else FEW_TERMS
                self._errors[key] = _truncation_errors(matrix, self._counts, missed)
                self._matrices[key], self._known[key] = np.ascontiguousarray(matrix[:kept, :kept]), True
            return self._matrices[key]


def _expanded(radial: Radial, side: float, offset: Integers, dimensions: int) -> tuple[Floats, float]:
    """The matrix, and by how much the samples miss the kernel where the cubes are closest.

    The kernel depends on differences alone, so it is sampled in three dimensions and not in six. A peak
    that is narrow beside the cubes may fall between the samples, and then only the second number shows it.
    """
    nodes, split, closest, in_plane, in_space = _layout(dimensions)
    z_nodes, z_split = (nodes, split) if dimensions == 3 else (np.zeros(1), np.ones((1, 1)))
    x, y, z = (np.square(places + at) for places, at in zip((nodes, nodes, z_nodes), offset, strict=True))
    values = radial.at(side * np.sqrt(z[:, None, None] + y[:, None] + x))
    planes = (split.T @ (values @ split)).reshape(len(z), -1).take(in_plane, axis=1)
    across_x, across_y, across_z = closest[offset.clip(max=1)]
    sampled = values @ across_x @ across_y @ (across_z if dimensions == 3 else np.ones(1))
    exact = radial.at(side * np.linalg.norm((offset - 1).clip(0), axis=0, keepdims=True))[0]
    return (z_split.T @ planes).take(in_space), float(abs(sampled - exact))


@cache
def _layout(dimensions: int) -> tuple[Floats, Floats, Floats, Integers, Integers]:
    """Nodes of (a − b) / 2; each one's share in T_i(a) T_j(b), and in the values at 0 and −1; and the
    indices that pick the terms within a plane, and then within space."""
    size = HIGHEST_DEGREE[dimensions] + 1
    nodes = chebpts1(size + size // 2 + 1)
    to_coefficients = np.linalg.inv(chebvander(nodes, len(nodes) - 1))
    lagrange = chebvander((nodes[:, None] - nodes) / 2, len(nodes) - 1) @ to_coefficients
    leading = to_coefficients[:size]
    split = np.einsum("ia,jb,abn->nij", leading, leading, lagrange, optimize=True).reshape(len(nodes), -1)
    x, y, z = (power[:, None] * size + power for power in terms_of(dimensions).powers.T)
    in_plane, place = np.unique(y * size**2 + x, return_inverse=True)
    closest = chebvander([0, -1], len(nodes) - 1) @ to_coefficients
    return nodes, split, closest, in_plane, z * len(in_plane) + place.reshape(z.shape)


def _truncation_errors(matrix: Floats, counts: Integers, missed: float) -> Floats:
    firsts = np.append(0, counts[:-1])
    blocks = np.add.reduceat(np.add.reduceat(np.square(matrix), firsts, axis=1), firsts, axis=0)
    degrees = np.arange(len(counts))
    shells = np.bincount(np.maximum.outer(degrees, degrees).ravel(), blocks.ravel())
    # Beyond the highest degree the shells fall on as they did, which at a kink is slowly.
    fall = min(shells[-1] / max(shells[-2], 1e-300), 0.8)
    errors = np.sqrt(np.cumsum(np.append(shells, shells[-1] * fall / (1 - fall))[::-1])[::-1]) + missed
    return np.where(errors > ROUNDING * errors[0], errors, 0.0)
