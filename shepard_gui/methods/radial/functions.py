"""Functions of distance, and sums of them. Kriging's covariances are among them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats, Integers
from ...numerics.elementary import decay, logarithm
from ...numerics.jit import fast_kernel, fast_routine, inlined
from ...numerics.tables import look_up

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


class Radial(NamedTuple):
    """amplitude · φ(ε r), plus the nugget where r is at most `touching`. Signs make φ positive definite."""

    kind: int
    epsilon: float
    amplitude: float = 1.0
    nugget: float = 0.0
    touching: float = 0.0
    #: For `TABULATED`: φ as a function of (ε r)².
    table: Floats = np.zeros(0)

    def at(self, distances: Floats) -> Floats:
        values = np.square(distances, dtype=np.float64).ravel()
        _apply(self, values)
        return values.reshape(np.shape(distances))

    def between(self, rows: Floats, columns: Floats) -> Floats:
        """The matrix for two sets of positions, each of the shape (n, 3)."""
        matrix = np.empty((len(rows), len(columns)))
        fill_matrix(self, np.array(rows, order="C"), np.array(columns.T, order="C"), matrix)
        return matrix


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
def _fill_row(radial: Radial, centres: Floats, x: float, y: float, z: float, row: Floats) -> None:
    for j in range(centres.shape[1]):
        row[j] = (centres[0, j] - x) ** 2 + (centres[1, j] - y) ** 2 + (centres[2, j] - z) ** 2
    apply_radial(radial, row, centres.shape[1])


@fast_kernel
def fill_matrix(radial: Radial, xyz: Floats, centres: Floats, matrix: Floats) -> None:
    """The matrix's top left corner, for positions (m, 3) and centres (3, n)."""
    for i in range(len(xyz)):
        _fill_row(radial, centres, xyz[i, 0], xyz[i, 1], xyz[i, 2], matrix[i])


@fast_kernel
def evaluate(
    radial: Radial,
    centres: Floats,
    powers: Integers,
    frame: Floats,
    weights: Floats,
    xyz: Floats,
    values: Floats,
    row: Floats,
) -> None:
    """Σ weight · φ over the centres (3, n), plus the polynomial whose coefficients follow those weights."""
    count = centres.shape[1]
    for i in range(len(xyz)):
        _fill_row(radial, centres, xyz[i, 0], xyz[i, 1], xyz[i, 2], row)
        total = 0.0
        for j in range(count):
            total += weights[j] * row[j]
        for term in range(len(powers)):
            product = weights[count + term]
            for axis in range(3):
                for _ in range(powers[term, axis]):
                    product *= (xyz[i, axis] - frame[0, axis]) * frame[1, axis]
            total += product
        values[i] = total
