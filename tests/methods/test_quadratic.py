import numpy as np
import pytest

from shepard_gui import interpolate
from shepard_gui.methods.quadratic import QuadraticShepard
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points
from tests.methods.layouts import LAYOUTS, boreholes, lattice, noise, ramp, scattered, tilted, wave


def bowl(xyz):
    return ramp(xyz) + xyz[:, 0] * (xyz[:, 1] - 2 * xyz[:, -1]) + (xyz**2) @ np.arange(1, xyz.shape[1] + 1)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("radius", [None, 0.01, 5])
@pytest.mark.parametrize("layout", ["scattered", "lattice", "tilted lattice"])
def test_reproduces_quadratics_inside_and_out(layout, radius, dimensions):
    xyz, probes = LAYOUTS[layout](dimensions), 2 * scattered(300, dimensions, 5) - 0.5
    field = QuadraticShepard(radius).fit(Points(xyz, bowl(xyz)))
    assert field.predict(probes) == pytest.approx(bowl(probes), abs=1e-9)


def test_halving_the_spacing_gives_third_order():
    def error(side):
        xyz, probes = lattice(side, 2), scattered(500, 2)
        return np.std(QuadraticShepard().fit(Points(xyz, wave(xyz))).predict(probes) - wave(probes))

    assert error(41) < error(21) / 7


def test_along_one_tilted_borehole_it_is_quadratic_and_across_it_level():
    def place(depths, across):
        return tilted(np.column_stack([np.full(len(depths), across), np.zeros(len(depths)), depths]))

    depths, between = np.linspace(0, 1, 40), np.linspace(0.01, 0.99, 23)
    field = QuadraticShepard().fit(Points(place(depths, 0), depths**2))
    for across in (0, 0.3):
        assert field.predict(place(between, across)) == pytest.approx(between**2, abs=1e-3)


@pytest.mark.parametrize("values", [noise, wave])
@pytest.mark.parametrize("wobble", [0, 1e-6, 1e-4, 1e-2])
def test_between_boreholes_it_stays_near_the_range_of_the_data(wobble, values):
    xyz = boreholes(3, samples=200)
    xyz[:, :2] += wobble * np.sin(xyz[:, 2:] * (9, 14))
    points = Points(xyz, values(xyz))
    volume, (low, high) = (
        interpolate(points, QuadraticShepard(), Grid.around(points, 16)).values,
        points.range,
    )
    assert low - (high - low) / 2 < volume.min() <= volume.max() < high + (high - low) / 2


@pytest.mark.realdata
def test_between_ship_tracks_it_stays_near_the_range_of_the_data(real_data):
    table = np.loadtxt(real_data / "formats" / "tut_ship.xyz")[:15_000]
    points = Points(table[:, :2], table[:, 2])
    volume = interpolate(points, QuadraticShepard(), Grid.around(points, 200)).values
    low, high = points.range
    assert 2 * low - high < volume.min() <= volume.max() < 2 * high - low


def test_has_no_step_where_the_radius_runs_out():
    xyz = scattered(40, 2)
    field = QuadraticShepard(0.05).fit(Points(xyz, noise(xyz)))
    steps = [
        np.abs(np.diff(field.predict(np.linspace((0, 0), (1, 1), count)))).max() for count in (2000, 20_000)
    ]
    assert steps[1] < steps[0] / 5


def test_too_few_points_for_a_quadratic_still_give_their_plane():
    xyz, probes = np.vstack([np.zeros(3), np.eye(3)]), scattered(20, 3)
    assert QuadraticShepard().fit(Points(xyz, ramp(xyz))).predict(probes) == pytest.approx(
        ramp(probes), abs=1e-4
    )
