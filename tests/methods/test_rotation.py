"""The angles of anisotropy mean what they mean in GSLIB (Deutsch and Journel 1998, section II.3)."""

import math

import numpy as np
import pytest

from shepard_gui import BasicShepard, Points
from shepard_gui.methods.sites import gslib_rotation

R2, R3, R6 = math.sqrt(2), math.sqrt(3), math.sqrt(6)
#: The turned x, y and z as (east, north, up), worked out by hand from the book's three steps.
AXES = {
    (90, 0, 0): [(0, -1, 0), (1, 0, 0), (0, 0, 1)],
    (0, -30, 0): [(1, 0, 0), (0, R3 / 2, -1 / 2), (0, 1 / 2, R3 / 2)],
    (0, 0, 30): [(R3 / 2, 0, -1 / 2), (0, 1, 0), (1 / 2, 0, R3 / 2)],
    (30, -45, 60): [
        (R3 / 4 - R6 / 8, -1 / 4 - 3 * R2 / 8, -R6 / 4),
        (R2 / 4, R6 / 4, -R2 / 2),
        (3 / 4 + R2 / 8, -R3 / 4 + R6 / 8, R2 / 4),
    ],
}


@pytest.mark.parametrize("angles", AXES)
def test_the_axes_are_those_worked_out_by_hand(angles):
    np.testing.assert_allclose(gslib_rotation(angles), AXES[angles], atol=1e-15)


@pytest.mark.parametrize("angles", [(20, 35, -50), (250, -70, 15), (310, 5, 100)])
def test_distances_are_those_of_the_book_s_matrix(angles):
    """Its rows are the major, the minor and the third axis, from α = 90° − azimuth, β = −dip and θ."""
    turns = np.radians([90 - angles[0], -angles[1], angles[2]])
    (sa, sb, st), (ca, cb, ct) = np.sin(turns), np.cos(turns)
    major = np.array([cb * ca, cb * sa, -sb])
    minor = np.array([-ct * sa + st * sb * ca, ct * ca + st * sb * sa, st * cb]) / 0.5
    third = np.array([st * sa + ct * sb * ca, -st * ca + ct * sb * sa, ct * cb]) / 0.2
    xyz, values = np.array([(1.0, 2, 3), (-2, 1, 0.5), (0.3, -1, 2)]), np.array([1.0, 5, 11])
    weights = 1 / np.square(xyz @ np.array([major, minor, third]).T).sum(axis=1)
    field = BasicShepard(scale=(2, 1, 5), angles=angles).fit(Points(xyz, values))
    assert field.predict([(0, 0, 0)]) == pytest.approx(weights @ values / weights.sum(), rel=1e-9)
