from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import SphericalVoronoi

from shepard_gui.analysis.cell_sizes import cell_sizes
from shepard_gui.fields.engine import sample
from shepard_gui.fields.kinds.gradient import GradientMagnitude
from shepard_gui.fields.masks import Mask
from shepard_gui.fields.support import support_for
from shepard_gui.methods.registry import METHODS
from shepard_gui.model.earth.space import Space
from shepard_gui.model.field import Field
from shepard_gui.model.grid import Grid
from shepard_gui.model.labels import Labels
from shepard_gui.model.notes import doubts_in
from shepard_gui.model.points import Points, as_xyz
from shepard_gui.model.task import Task

SPHERE, DEGREES = Labels(geographic=True, sphere=True), Labels(geographic=True)
ABLE = [name for name in METHODS if name not in ("jump-flood", "kpi")]
KM = 6371.0088


def vectors(places):
    lon, lat = np.radians(places[:, :2]).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def truth(places):
    x, y, z = vectors(places).T
    return x + 2 * y * z + z


def scattered(count, seed=0, south=-1.0, north=1.0):
    random = np.random.default_rng(seed)
    lon, sine = random.uniform(-180, 180, count), random.uniform(south, north, count)
    return np.column_stack([lon, np.degrees(np.arcsin(sine))]).round(3)


def stations(count=400, **limits):
    places = scattered(count, **limits)
    return Points(places, truth(places), labels=SPHERE)


@pytest.mark.parametrize("name", ABLE)
def test_no_seam_one_pole_and_turning_with_the_stations(name):
    points, method = stations(), METHODS[name]()
    field = method.fit(points)
    values = sample(field, Grid((-180, -90), (180, 90), (25, 13)), Task()).values[0]
    assert np.array_equal(values[:, 0], values[:, -1])
    assert np.ptp(values[0]) == np.ptp(values[-1]) == 0
    probes = scattered(300, 1)
    predicted = field.predict(probes)
    assert np.std(predicted - truth(probes)) < (0.4 if name == "basic" else 0.15) * points.values.std()
    for turn in (77.7, 200):
        xyz = points.xyz.copy()
        xyz[:, 0] = (xyz[:, 0] + turn - 20) % 360 + 20
        turned = method.fit(replace(points, xyz=xyz)).predict(probes + np.array([turn, 0]))
        assert turned == pytest.approx(predicted, abs=1e-7)


def test_shepard_weighs_by_the_chord():
    points, probes = stations(50), scattered(20, 1)
    weights = np.linalg.norm(vectors(probes)[:, None] - vectors(points.xyz), axis=2) ** -2.0
    expected = weights @ points.values / weights.sum(axis=1)
    assert METHODS["basic"]().fit(points).predict(probes) == pytest.approx(expected, abs=1e-9)


def test_natural_neighbours_take_the_areas_of_scipys_voronoi_cells():
    points, probes = stations(40), scattered(12, 1)
    before, expected = SphericalVoronoi(vectors(points.xyz)).calculate_areas(), []
    for probe in vectors(probes):
        after = SphericalVoronoi(np.vstack([vectors(points.xyz), probe])).calculate_areas()
        expected.append((before - after[:-1]) @ points.values / after[-1])
    assert METHODS["natural"]().fit(points).predict(probes) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("name", ["linear", "natural"])
def test_triangles_around_a_pole_end_at_the_hull_and_leave_one_out(name):
    points, method = stations(40, north=-0.8), METHODS[name]()
    field = method.fit(points)
    assert field.predict(points.xyz) == pytest.approx(points.values)
    assert np.isfinite(field.predict([(0, -90), (10, -40), (10, 80)])).tolist() == [True, False, False]
    assert np.isfinite(replace(method, outside="nearest").fit(points).predict([(10, 80)]))
    refitted = [method.fit(points.take(np.arange(40) != i)).predict(points.xyz[i])[0] for i in range(40)]
    left_out = field.interpolant.leave_one_out(field.sites.site_of, Task())
    assert left_out == pytest.approx(refitted, nan_ok=True)


@pytest.mark.parametrize("name", ["linear", "natural"])
@pytest.mark.parametrize("south", [-90, 0])
def test_a_regular_grid_with_repeated_poles_and_meridians(name, south):
    nodes = Grid((-180, south), (180, 90), (37, 19)).nodes()
    field = METHODS[name]().fit(Points(nodes, truth(nodes), labels=SPHERE))
    probes = Grid((-180, south), (180, 90), (73, 37)).nodes()
    assert field.predict(probes) == pytest.approx(truth(probes), abs=0.04)


@pytest.mark.parametrize("step", [100, 1000])
@pytest.mark.parametrize("name", ["modified", "rbf"])
def test_layered_water_on_the_sphere(name, step):
    depths = np.arange(0, 2001, step)
    places = np.column_stack([np.repeat(scattered(200), len(depths), axis=0), np.tile(depths, 200)])
    points = Points(places, truth(places) + places[:, 2] / 100, labels=SPHERE)
    field = METHODS[name]().fit(points)
    probes = np.column_stack([scattered(200, 1), np.linspace(0, 2000, 200)])
    assert np.std(field.predict(probes) - truth(probes) - probes[:, 2] / 100) < 0.05 * points.values.std()
    assert field.predict(places) == pytest.approx(points.values, abs=1e-6)
    left_out = field.interpolant.leave_one_out(field.sites.site_of[[31]], Task())
    others = points.take(np.arange(len(points)) != 31)
    assert left_out == pytest.approx(field.method.fit(others).predict(places[31]), abs=1e-6)
    assert np.ptp(field.predict([(-180, 10, 700), (180, 10, 700)])) == 0
    assert np.ptp(field.predict([(5, 90, 700), (99, 90, 700)])) == 0


@pytest.mark.parametrize(
    "method", [METHODS["jump-flood"](), METHODS["basic"](scale=(1, 2, 1), angles=(30, 0, 0))]
)
def test_a_method_that_cannot_says_so(method):
    field = method.fit(stations(60))
    assert [doubt.code for doubt in doubts_in(field.notes)] == ["not-on-sphere"]
    assert not field.sites.metric.on_sphere


def test_angles_are_those_on_the_ground():
    ground = np.random.default_rng(0).uniform(-1, 1, (60, 2))
    ground[:2] = (-1, -1), (1, 1)
    values, probes = ground[:, 0] ** 2 + ground[:, 1], ground[:20] * 0.9
    at_sixty = Points(ground * (2, 1) + (10, 60), values, labels=DEGREES)
    basic = METHODS["basic"]
    for scale, azimuth in ((None, 90), ((1, 3, 1), 30)):
        flat = basic(scale=scale, angles=(azimuth if scale else 0, 0, 0)).fit(Points(ground, values))
        turned = basic(scale=scale and (0.5, 3, 1), angles=(azimuth, 0, 0)).fit(at_sixty)
        assert turned.predict(probes * (2, 1) + (10, 60)) == pytest.approx(flat.predict(probes))


class Eastwards(Field):
    """The distance in km from the plane of Greenwich's meridian."""

    def predict(self, xyz, task=None):
        return KM * vectors(as_xyz(xyz))[:, 1]


@pytest.mark.parametrize(
    ("labels", "grid"),
    [(DEGREES, Grid((0, 58), (4, 62), (41, 41))), (SPHERE, Grid((-180, -90), (180, 90), (91, 46)))],
)
def test_the_gradient_is_per_km(labels, grid):
    gradient = GradientMagnitude(Eastwards(), grid, 2, Space.of(grid, labels))
    expected = np.sqrt(1 - vectors(grid.nodes())[:, 1] ** 2)
    assert sample(gradient, grid, Task()).values.ravel() == pytest.approx(expected, abs=2e-3)
    assert gradient.predict(grid.nodes()) == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("registration", ["node", "cell"])
def test_true_sizes(registration):
    globe = Grid((20, -90, 0), (380, 90, 2000), (10, 7, 3), registration=registration)
    space = Space.of(globe, DEGREES)
    assert cell_sizes(globe, DEGREES).in_layers(slice(None)).sum() == pytest.approx(4 * np.pi * KM**2 * 2)
    assert space.lengths((0, 0), (90, 45)) == pytest.approx(np.pi / 2 * KM)
    mine = Space.of(globe, Labels(axes=("x (m)", "y (m)", "depth (ft)")))
    assert mine.lengths((0, 0, 0), (0, 0, 100)) == pytest.approx(30.48)


@pytest.mark.parametrize(
    ("lower", "upper", "wide"),
    [
        ((-125, 25), (-67, 49), False),
        ((-62.5, 82.4), (-62, 82.6), False),
        ((165, -38), (188, -10), False),
        ((-170, -10), (-70, 10), True),
        ((0, -90), (60, -80), True),
    ],
)
def test_wide_or_polar(lower, upper, wide):
    assert Space(DEGREES, (*lower, 0), (*upper, 0)).is_wide_or_polar == wide


def test_masks_follow_the_sphere():
    cap = stations(200, north=-0.8)
    field = METHODS["nearest"]().fit(cap)
    probes = [(0, -90), (180, -65), (-180, -65), (30, -40), (30, 70)]
    for mask in (Mask(hull=True), Mask(distance="auto")):
        assert np.isfinite(mask.apply(field, cap).predict(probes)).tolist() == [True] * 3 + [False] * 2
    one = Points([(170, 0)], [1], labels=SPHERE)
    near = Mask(distance=60).apply(field, one).predict([(-130.1, 0), (-129.9, 0), (170, 59.9)])
    assert np.isfinite(near).tolist() == [True, False, True]
    assert np.isfinite(Mask(hull=True).apply(field, stations()).predict(probes)).all()


def test_support_has_no_seam_and_finds_an_empty_ocean():
    points = stations(3000)
    points = points.take(vectors(points.xyz) @ vectors(np.array([[180.0, 30]]))[0] < np.cos(np.radians(30)))
    for each in (points, replace(points, times=np.arange(len(points)) % 2)):
        support = support_for(each, moment=None if each.times is None else 0)
        values = sample(support, Grid((-180, -90), (180, 90), (73, 37)), Task()).values[0]
        assert np.array_equal(values[:, 0], values[:, -1])
        assert values[24, 0] == 0
        assert np.mean(values[:, 12:-12] > 0.5) > 0.95
