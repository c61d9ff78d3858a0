"""Against Python's unbounded integers."""

from fractions import Fraction

import numpy as np
import pytest

from shepard_gui.numerics.jit import kernel
from shepard_gui.numerics.vectors import minus, row_of
from shepard_gui.spatial.predicates import barycentric, in_sphere, sphere_centre


@kernel
def ask(xyz):
    a, b, c, d, q = row_of(xyz, 0), row_of(xyz, 1), row_of(xyz, 2), row_of(xyz, 3), row_of(xyz, 4)
    centre = sphere_centre(minus(b, a), minus(c, a), minus(d, a))
    return barycentric((a, b, c, d), q, False), in_sphere((a, b, c, d), q), centre


def determinant(rows):
    if len(rows) == 1:
        return rows[0][0]
    minors = ([row[:i] + row[i + 1 :] for row in rows[1:]] for i in range(len(rows)))
    return sum((-1) ** i * rows[0][i] * determinant(minor) for i, minor in enumerate(minors))


def offsets(points, origin):
    return [[int(p) - int(o) for p, o in zip(point, origin, strict=True)] for point in points]


def volume(corners):
    return determinant(offsets(corners[1:], corners[0]))


@pytest.mark.parametrize("jitter", [0, 1, 2**20, 2**49])
def test_corners_of_a_huge_box_moved_by_little_or_nothing(jitter):
    generator = np.random.default_rng(jitter)
    for _ in range(150):
        sides = generator.integers(2**50, 2**51, (2, 3)) * [[-1], [1]]
        picks = generator.permutation(8)[:5, None] >> np.arange(3) & 1
        xyz = sides[picks, np.arange(3)] + generator.integers(-jitter, jitter + 1, (5, 3))
        weights, power, centre = ask(xyz.astype(float))
        corners, q = xyz[:4].tolist(), xyz[4].tolist()

        expected = [volume([*corners[:i], q, *corners[i + 1 :]]) for i in range(4)]
        assert np.sign(weights).tolist() == [np.sign(float(one)) for one in expected]
        assert weights == pytest.approx(
            [float(one) for one in expected], rel=1e-9, abs=1e-10 * abs(sum(expected))
        )
        lifted = [[*row, sum(part**2 for part in row)] for row in offsets(corners, q)]
        assert np.sign(power) == -np.sign(float(determinant(lifted)))

        if volume(corners):
            edges = offsets(corners[1:], corners[0])
            halves = [Fraction(sum(part**2 for part in edge), 2) for edge in edges]
            cramer = [
                determinant([[*e[:i], h, *e[i + 1 :]] for e, h in zip(edges, halves, strict=True)])
                for i in range(3)
            ]
            exact = np.array([float(part / volume(corners)) for part in cramer])
            assert np.abs(centre - exact).max() <= 1e-10 * np.abs(exact).max()
