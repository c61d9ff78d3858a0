"""Many sums of one kernel on a lattice. They differ only in their weights, so they share its values."""

from __future__ import annotations

import itertools
import math
from functools import cache

import numpy as np

from ...methods.radial.functions import Radial
from ...model.arrays import Array, Counts, Floats, Singles
from ...model.field import Lattice
from ...model.task import Task
from ...numerics.blas import serial_blas

#: The far sites are summed at so many Chebyshev nodes along each edge of a box of so many nodes.
ORDER, BOX_NODES = 6, 4096
#: A site is far beyond this many half diagonals from the box's centre. The second is tried if the first
#: misses the tolerance at the box's corners or between them, and then no site is far.
REACHES = (1.4, 3.0)
#: In normal scores.
TOLERANCE = 2e-3
KERNELS_AT_ONCE = 2**18


class SharedSums:
    """`weights` is indexed [site, sum]."""

    def __init__(self, radial: Radial, xyz: Floats, weights: Floats, lattice: Lattice) -> None:
        self._radial, self._xyz, self._weights = radial._replace(nugget=0.0), xyz, weights
        self._lattice = lattice
        lengths, size = np.linalg.norm(lattice.steps, axis=1), [1, 1, 1]
        while math.prod(size) < BOX_NODES and (axes := [a for a in range(3) if size[a] < lattice.counts[a]]):
            size[min(axes, key=lambda axis: size[axis] * lengths[axis])] *= 2
        self._size = size[::-1]

    @serial_blas()
    def add(self, start: Counts, out: Singles, task: Task) -> None:
        """To the brick with that first node, which is indexed [sum, z, y, x]."""
        along = zip(out.shape[1:], self._size, strict=True)
        for z, y, x in itertools.product(*(np.array_split(range(n), -(-n // side)) for n, side in along)):
            task.check()
            box = out[:, z[0] : z[-1] + 1, y[0] : y[-1] + 1, x[0] : x[-1] + 1]
            box += self._in_box(start[2] + z, start[1] + y, start[0] + x)

    def _in_box(self, *indices: Floats) -> Floats:
        nodes, shape = self._positions(*indices), [len(each) for each in indices]
        # Chebyshev's error peaks at the ends and in the middle.
        checked = [sorted({0, count // 2, count - 1}) for count in shape]
        probes = self._positions(*(each[at] for each, at in zip(indices, checked, strict=True)))
        centre = (nodes[0] + nodes[-1]) / 2
        gaps = np.linalg.norm(self._xyz - centre, axis=1)
        places, (to_z, to_y, to_x) = zip(*map(_chebyshev, shape), strict=True)
        sampled = self._positions(*(each[0] + place for each, place in zip(indices, places, strict=True)))
        for reach in np.linalg.norm(probes - centre, axis=1).max() * np.array(REACHES):
            far = self._sum(sampled, gaps > reach).reshape(-1, *map(len, places))
            far = (to_z @ (to_y @ (far @ to_x.T)).reshape(len(far), len(places[0]), -1)).reshape(-1, *shape)
            at_probes = far[np.ix_(range(len(far)), *checked)].reshape(len(far), -1)
            if np.abs(at_probes - self._sum(probes, gaps > reach)).max() <= TOLERANCE:
                return far + self._sum(nodes, gaps <= reach).reshape(far.shape)
        return self._sum(nodes, gaps >= 0).reshape(-1, *shape)

    def _positions(self, z: Floats, y: Floats, x: Floats) -> Floats:
        origin, (across, along, up) = self._lattice.origin, self._lattice.steps
        rows = origin + z[:, None, None, None] * up + y[:, None, None] * along
        return np.reshape(rows + x[:, None] * across, (-1, 3))

    def _sum(self, positions: Floats, chosen: Array) -> Floats:
        """Over the chosen sites, indexed [sum, position]."""
        xyz, weights = self._xyz[chosen], self._weights[chosen]
        parts = np.array_split(positions, len(positions) * len(xyz) // KERNELS_AT_ONCE + 1)
        # The kernel's loop is quickest along the longer side.
        if len(xyz) < len(parts[0]):
            return np.hstack([weights.T @ self._radial.between(xyz, part) for part in parts])
        return np.hstack([weights.T @ self._radial.between(part, xyz).T for part in parts])


@cache
def _chebyshev(count: int) -> tuple[Floats, Floats]:
    """The places to sample among `count` nodes, and the matrix that interpolates from them to the nodes."""
    from numpy.polynomial.chebyshev import chebpts1, chebvander

    if count <= ORDER:
        return np.arange(count, dtype=np.float64), np.eye(count)
    at_nodes, at_places = (chebvander(x, ORDER - 1) for x in (np.linspace(-1, 1, count), chebpts1(ORDER)))
    return (chebpts1(ORDER) + 1) * (count - 1) / 2, at_nodes @ np.linalg.inv(at_places)
