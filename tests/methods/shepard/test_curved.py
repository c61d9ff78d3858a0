"""The basic formula's far field on the sphere, against chords from trigonometry."""

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.methods.shepard import interpolant
from shepard_gui.model.labels import Labels
from tests.methods.shepard.reference import formula, nodes

BOXES = {
    "world": ((-180, -90, 0), (180, 90, 0), (181, 91, 1)),
    "across the date line": ((150, -20, 0), (230, 40, 0), (161, 121, 1)),
    "polar cap": ((0, 80, 0), (360, 90, 0), (361, 41, 1)),
    "one town": ((14.4, 46, 0), (14.6, 46.1, 0), (129, 65, 1)),
}


@pytest.fixture(autouse=True)
def far_field_on_small_jobs(monkeypatch):
    monkeypatch.setattr(interpolant, "MOST_DIRECT_PAIRS", 0)
    monkeypatch.setattr(interpolant, "LEAST_CURVED_PAIRS", 0)


def on_unit_sphere(places):
    east, north = np.radians(places[:, 0] % 360), np.radians(places[:, 1])
    from_axis = np.where(np.abs(places[:, 1]) == 90, 0, np.cos(north))
    return np.column_stack([from_axis * np.cos(east), from_axis * np.sin(east), np.sin(north)])


def stations(lower, upper, count):
    """Half of them scattered, and half in a clump with higher values."""
    random = np.random.default_rng(0)
    share = random.random((count, 3))
    share[::2] = 0.7 + 0.01 * share[::2]
    return lower + share * np.subtract(upper, lower), random.random(count) + (np.arange(count) % 2 == 0)


def on_earth(xyz, values):
    return sg.Points(xyz, values, labels=Labels(geographic=True, sphere=True))


@pytest.mark.parametrize("box", BOXES)
@pytest.mark.parametrize("power", [0.5, 2, 3.7, 7.5, 16])
def test_every_node_against_the_formula(box, power):
    lower, upper, resolution = BOXES[box]
    places = nodes(lower, upper, resolution)
    xyz, values = stations(lower, upper, 1200)
    if power >= 2:
        # On nodes, the last at a corner or a pole. At a lower p the formula shows its own rounding there.
        xyz[:20] = places[np.linspace(50, len(places) - 1, 20).astype(int)]
    truth = formula(sg.BasicShepard(power), on_unit_sphere(xyz), values, on_unit_sphere(places))
    for exact, bound in ((False, 1e-4), (True, 1e-5)):
        volume = sg.interpolate(
            on_earth(xyz[:, :2], values), sg.BasicShepard(power, exact=exact), sg.Grid(*BOXES[box])
        )
        assert np.abs(volume.values.ravel() - truth).max() <= bound * np.ptp(values)


@pytest.mark.parametrize("box", BOXES)
def test_a_node_on_a_station_has_its_value_at_a_low_power(box):
    grid = sg.Grid(*BOXES[box])
    xyz, values = stations(grid.lower, grid.upper, 600)
    i, j = np.arange(20) * 5 + 1, np.arange(20) + 3
    xyz[:20, 0], xyz[:20, 1] = grid.axis(0)[i], grid.axis(1)[j]
    volume = sg.interpolate(on_earth(xyz[:, :2], values), sg.BasicShepard(0.5), grid)
    assert volume.values[0, j, i] == pytest.approx(values[:20], abs=1e-4 * np.ptp(values))


@pytest.mark.parametrize("power", [2, 3.7, 6.5])
def test_an_ocean_whose_depths_fit_one_shell(power):
    lower, upper, resolution = (-170, -70, -2000), (170, 90, 0), (49, 33, 17)
    points, method = on_earth(*stations(lower, upper, 1200)), sg.BasicShepard(power, scale=(1, 1, 0.01))
    in_shell = method.fit(points).sites.metric.apply
    places = in_shell(nodes(lower, upper, resolution))
    truth = formula(method, in_shell(points.xyz), points.values, places)
    volume = sg.interpolate(points, method, sg.Grid(lower, upper, resolution))
    assert np.abs(volume.values.ravel() - truth).max() <= 1e-4 * np.ptp(points.values)
