"""Columns of a small survey, from which the tests beside this file make their tables."""

from pathlib import Path

import numpy as np

CASES = Path(__file__).parents[2] / "cases"
RANDOM = np.random.default_rng(5)
COUNT = 30
U, V = RANDOM.random((2, COUNT))
LON, LAT = (14 + U).round(4), (46 + V).round(4)
X, Y = (450_000 + 9000 * U).round(), (5_100_000 + 9000 * V).round()
#: Two smooth fields, and whole numbers that have nothing to do with the place.
SMOOTH, RELIEF = (10 + 6 * U + 3 * V**2).round(2), (400 + 300 * V + 100 * np.sin(3 * U)).round(1)
CODES = RANDOM.integers(10, 250, COUNT)
NAMES = [f"S{n}" for n in range(COUNT)]
EVERY_FIFTH = np.arange(COUNT) % 5 == 2


def codes(reading):
    return [doubt.code for doubt in reading.doubts]


def holds(reading, x, y, values):
    points = reading.points
    found = np.column_stack([points.xyz[:, :2], points.values])
    np.testing.assert_allclose(found, np.column_stack([x, y, values]), rtol=0, atol=1e-6)
    return points.dimensions == 2
