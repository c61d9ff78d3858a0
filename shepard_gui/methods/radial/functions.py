"""Functions of distance, and sums of them. Kriging's covariances are among them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats, Triple
from ...numerics.elementary import decay, logarithm
from ...numerics.jit import fast_kernel, fast_routine, inlined
from ...numerics.tables import look_up
from ...numerics.vectors import row_of

LINEAR, THIN_PLATE, CUBIC, MULTIQUADRIC, GAUSSIAN, EXPONENTIAL, SPHERICAL = range(7)
MATERN_3_2, MATERN_5_2, TABULATED = range(7, 10)
KINDS = {
    "linear": LINEAR,
    "thin-plate": THIN_PLATE,
    "cubic": CUBIC,
    "multiquadric": MULTIQUADRIC,
    "gaussian": GAUSSIAN,
    "exponential": EXPONENTIAL,
    "spherical": SPHERICAL,
}
#: So many fit in the processor's nearest cache.
CENTRES_AT_ONCE = 512
#: The kernels that grow without end are definite only beside a polynomial of at least this degree.
LEAST_DEGREES = {LINEAR: 0, MULTIQUADRIC: 0, THIN_PLATE: 1, CUBIC: 1}
#: Those with a corner at 0, whose fields stay close to the range of their values.
ROUGH = (LINEAR, EXPONENTIAL, SPHERICAL)


class Radial(NamedTuple):
    """amplitude · φ(ε r), plus the nugget where r is at most `touching`. Signs make φ positive definite."""

    kind: int
    epsilon: float
    amplitude: float = 1.0
    nugget: float = 0.0
    touching: float = 0.0
    #: For `TABULATED`: φ as a function of (ε r)².
    table: Floats = np.zeros(0)
    #: Further structures that are added to it. Each row is a kind (not `TABULATED`), ε, the amplitude, and
    #: the factors on the offsets along x, y and z.
    nested: Floats = np.zeros((0, 6))

    def structures(self) -> list[tuple[Radial, Floats]]:
        """The isotropic functions whose sum it is, each with its factors on x, y and z."""
        others = [(Radial(int(row[0]), float(row[1]), float(row[2])), row[3:]) for row in self.nested]
        return [(self._replace(nested=self.nested[:0]), np.ones(3)), *others]

    def at(self, distances: Floats, direction: Floats | None = None) -> Floats:
        """Along a unit vector, by default x; it matters only to nested structures."""
        total = np.zeros(np.size(distances))
        for structure, factors in self.structures():
            stretch = factors[0] if direction is None else np.linalg.norm(factors * direction)
            values = np.square(np.multiply(distances, stretch), dtype=np.float64).ravel()
            _apply(structure, values)
            total += values
        return total.reshape(np.shape(distances))

    def between(self, rows: Floats, columns: Floats) -> Floats:
        """The matrix for two sets of positions, each of the shape (n, 3)."""
        matrix = np.empty((len(rows), len(columns)))
        fill_matrix(self, np.array(rows, order="C"), np.array(columns.T, order="C"), matrix)
        return matrix

    def sum_at(self, xyz: Floats, centres: Floats, weights: Floats) -> Floats:
        """Σ weight · φ at each position, term by term. Positions and centres have the shape (n, 3)."""
        values, columns = np.zeros(len(xyz)), np.array(centres.T, order="C")
        scratch = np.empty((2, min(len(centres), CENTRES_AT_ONCE)))
        _add_sums(self, np.array(xyz, order="C"), columns, np.ascontiguousarray(weights), values, scratch)
        return values


@inlined
def _scaled(radial: Radial, distance2: float, shape: float) -> float:
    return radial.amplitude * shape + (radial.nugget if distance2 <= radial.touching**2 else 0.0)


@fast_routine
def apply_radial(radial: Radial, values: Floats, count: int) -> None:
    """Replace the first `count` squared distances by the function's values. One loop each, to vectorise."""
    epsilon2 = radial.epsilon**2
    if radial.kind == LINEAR:
        for i in range(count):
            values[i] = _scaled(radial, values[i], -np.sqrt(epsilon2 * values[i]))
    elif radial.kind == THIN_PLATE:
        for i in range(count):
            r2 = epsilon2 * values[i]
            values[i] = _scaled(radial, values[i], 0.5 * r2 * logarithm(r2))
    elif radial.kind == CUBIC:
        for i in range(count):
            r2 = epsilon2 * values[i]
            values[i] = _scaled(radial, values[i], r2 * np.sqrt(r2))
    elif radial.kind == MULTIQUADRIC:
        for i in range(count):
            values[i] = _scaled(radial, values[i], -np.sqrt(1 + epsilon2 * values[i]))
    elif radial.kind == GAUSSIAN:
        for i in range(count):
            values[i] = _scaled(radial, values[i], decay(epsilon2 * values[i]))
    elif radial.kind == EXPONENTIAL:
        for i in range(count):
            values[i] = _scaled(radial, values[i], decay(np.sqrt(epsilon2 * values[i])))
    elif MATERN_3_2 <= radial.kind <= MATERN_5_2:
        square = 1 / 3 if radial.kind == MATERN_5_2 else 0.0
        for i in range(count):
            r = np.sqrt(epsilon2 * values[i])
            values[i] = _scaled(radial, values[i], (1 + r * (1 + square * r)) * decay(r))
    elif radial.kind == TABULATED:
        for i in range(count):
            values[i] = _scaled(radial, values[i], look_up(radial.table, epsilon2 * values[i]))
    else:
        for i in range(count):
            r2 = min(epsilon2 * values[i], 1.0)
            values[i] = _scaled(radial, values[i], 1 - np.sqrt(r2) * (1.5 - 0.5 * r2))


@fast_kernel
def _apply(radial: Radial, values: Floats) -> None:
    apply_radial(radial, values, len(values))


@fast_routine
def squared_factors(radial: Radial, index: int) -> Triple:
    """What the squared offsets along x, y and z count for in a structure; 0 is the main one."""
    if not index:
        return 1.0, 1.0, 1.0
    row = radial.nested[index - 1]
    return row[3] * row[3], row[4] * row[4], row[5] * row[5]


@fast_routine
def add_structure(radial: Radial, index: int, squares: Floats, totals: Floats, count: int) -> None:
    """Apply a structure to its squared distances. The main one's are in `totals`; the others add to those."""
    if not index:
        apply_radial(radial, totals, count)
        return
    row = radial.nested[index - 1]
    apply_radial(Radial(int(row[0]), row[1], row[2], 0.0, 0.0, radial.table, radial.nested), squares, count)
    for i in range(count):
        totals[i] += squares[i]


@fast_routine
def fill_row(radial: Radial, centres: Floats, first: int, at: Triple, row: Floats, spare: Floats) -> None:
    """For as many of the centres (3, n) as the row holds, from the `first` on."""
    x, y, z = at
    xs, ys, zs = centres[0, first:], centres[1, first:], centres[2, first:]
    for index in range(1 + len(radial.nested)):
        (fx, fy, fz), out = squared_factors(radial, index), spare if index else row
        for j in range(len(row)):
            out[j] = fx * (xs[j] - x) ** 2 + fy * (ys[j] - y) ** 2 + fz * (zs[j] - z) ** 2
        add_structure(radial, index, spare, row, len(row))


def fill_matrix(radial: Radial, xyz: Floats, centres: Floats, matrix: Floats) -> None:
    """The matrix's top left corner, for positions (m, 3) and centres (3, n)."""
    _fill_matrix(radial, xyz, centres, matrix, np.empty(centres.shape[1]))


@fast_kernel
def _fill_matrix(radial: Radial, xyz: Floats, centres: Floats, matrix: Floats, spare: Floats) -> None:
    for i in range(len(xyz)):
        fill_row(radial, centres, 0, row_of(xyz, i), matrix[i, : len(spare)], spare)


@fast_kernel
def _add_sums(
    radial: Radial, xyz: Floats, centres: Floats, weights: Floats, values: Floats, scratch: Floats
) -> None:
    for first in range(0, centres.shape[1], CENTRES_AT_ONCE):
        row, own = scratch[0, : centres.shape[1] - first], weights[first:]
        for i in range(len(xyz)):
            fill_row(radial, centres, first, row_of(xyz, i), row, scratch[1])
            total = 0.0
            for j in range(len(row)):
                total += own[j] * row[j]
            values[i] += total
