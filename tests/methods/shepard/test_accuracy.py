"""The accuracy contract: 1e-4 of the value range at every voxel, and 1e-5 when exact."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import shepard_gui as sg
from shepard_gui.methods.shepard import interpolant, loops
from shepard_gui.model.task import Task
from tests.methods.shepard.reference import LAYOUTS, formula, layout, nodes

METHODS = [
    *map(sg.BasicShepard, (0.5, 2, 3, 3.7, 4.6, 7.5, 16, 32)),
    *map(sg.ModifiedShepard, (0.004, 0.15, 0.5, 2)),
]


@pytest.fixture(autouse=True, scope="module")
def far_field_on_small_jobs():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(interpolant, "MOST_DIRECT_PAIRS", 0)
        yield


def errors(method, xyz, values, grid):
    """The worst error at any voxel: by default, and when exact."""
    truth = formula(method, xyz, values, nodes(grid.lower, grid.upper, grid.resolution))
    volumes = (sg.interpolate(sg.Points(xyz, values), replace(method, exact=e), grid) for e in (False, True))
    return [np.abs(volume.values.ravel() - truth).max() / (np.ptp(values) or 1) for volume in volumes]


def brick_of(method, xyz, values, grid, start=(0, 0, 0)):
    bricks = method.fit(sg.Points(xyz, values)).bricks(grid, Task())
    brick = np.empty(bricks.size[::-1], np.float32)
    bricks.fill(start, brick)
    return brick


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_voxel_against_the_formula(name):
    xyz, values, lower, upper = layout(name, 500)
    grid = sg.Grid(lower, upper, (173, 101, 1) if name == "2D" else (29, 27, 23))
    for method in METHODS:
        default, exact = errors(method, xyz, values, grid)
        assert default <= 1e-4 and exact <= 1e-5, method


@pytest.mark.parametrize("in_passes", [False, True])
def test_the_inner_loops_of_either_kind_of_processor(monkeypatch, in_passes):
    monkeypatch.setattr(interpolant, "loop_address", lambda kind: loops.loop_address(kind, in_passes))
    monkeypatch.setattr(interpolant, "HAS_MANY_REGISTERS", False)
    random = np.random.default_rng(0)
    xyz, values, grid = random.random((450, 3)), random.random(450), sg.Grid((0, 0, 0), (1, 1, 1), (19,) * 3)
    for method in METHODS:
        default, exact = errors(method, xyz, values, grid)
        assert default <= 1e-4 and exact <= 1e-5, method


@pytest.mark.parametrize("radius", [0.01, 0.03, 0.06])
def test_nodes_that_lie_farther_apart_than_the_radius(radius):
    random = np.random.default_rng(0)
    xyz, values = random.random((30_000, 3)), random.random(30_000)
    default, exact = errors(
        sg.ModifiedShepard(radius), xyz, values, sg.Grid((0, 0, 0), (1.2, 1, 1), (9,) * 3)
    )
    assert default <= 1e-4 and exact <= 1e-5


@pytest.mark.parametrize("name", LAYOUTS)
def test_far_field_over_several_levels(name):
    """Too many pairs for the formula, so every voxel is held to the exact path, and that to the formula."""
    xyz, values, lower, upper = layout(name, 1000, seed=1)
    points, grid = (
        sg.Points(xyz, values),
        sg.Grid(lower, upper, (613, 401, 1) if name == "2D" else (75, 70, 61)),
    )
    places = nodes(lower, upper, grid.resolution)
    for method in METHODS:
        default, exact = (
            sg.interpolate(points, replace(method, exact=e), grid).values.ravel() for e in (False, True)
        )
        apart = np.abs(default - exact)
        assert apart.max() <= 9e-5 * np.ptp(values), method
        some = [apart.argmax(), *range(0, grid.size, 2503)]
        assert np.abs(exact[some] - formula(method, xyz, values, places[some])).max() <= 1e-5 * np.ptp(
            values
        ), method


@pytest.mark.parametrize("method", [*map(sg.BasicShepard, (2, 3.7, 6.5)), sg.ModifiedShepard(0.3)])
def test_many_points_and_the_largest_bricks(method):
    xyz, values, lower, upper = layout("step", 30_000)
    grid = sg.Grid(lower, upper, (256, 256, 130))
    brick = brick_of(method, xyz, values, grid, (64, 128, 0))
    # Corners of the boxes, where an interpolant errs most, and places between.
    index = (
        np.random.default_rng(0).choice([0, 3, 7, 8, 15, 16, 21, 31, 32, 63], (300, 3)) % brick.shape[::-1]
    )
    truth = formula(method, xyz, values, (index + np.array([64, 128, 0])) * grid.spacing)
    assert np.abs(brick[tuple(index.T[::-1])] - truth).max() <= 1e-4


def clump_share(places, clump, count, others, radius):
    """The modified formula for `count` points of value 1 at `clump`, among others of value 0."""
    heavy, light = (np.maximum(1 / cdist(places, at) - 1 / radius, 0) ** 2 for at in ([clump], others))
    return count * heavy[:, 0] / (count * heavy[:, 0] + light.sum(axis=1))


@pytest.mark.parametrize("angles", [(0, 0, 0), (30, 20, 50)])
@pytest.mark.parametrize(
    ("radius", "count", "dip"),
    [(160, 5_000, 1.0), (115, 100_000, 0.1), (250, 20_000, 0.6), (400, 100_000, 0.4)],
)
def test_a_heavy_clump_whose_reach_just_enters_a_brick(radius, count, dip, angles):
    """It has weight only on a small patch of one face, where the far field has no probe."""
    rng, clump = np.random.default_rng(0), np.array([dip - radius, 19.5, 19.5])
    others = rng.uniform(-radius, 63 + radius, (3000, 3))
    xyz, values = (
        np.vstack([others, clump + 1e-7 * rng.normal(size=(count, 3))]),
        np.repeat([0, 1], (3000, count)),
    )
    # Turning all but equal axes changes no distance, only how the bricks lie.
    method = sg.ModifiedShepard(radius, scale=(1, 1, 1 + 1e-9), angles=angles)
    brick = brick_of(method, xyz, values, sg.Grid((0,) * 3, (255,) * 3, (256,) * 3))
    truth = clump_share(nodes((0, 0, 0), (0, 39, 39), (1, 40, 40)), clump, count, others, radius)
    assert np.abs(brick[:40, :40, 0].ravel() - truth).max() <= 1e-4 < truth.max()


@pytest.mark.parametrize("exact", [False, True])
def test_a_clump_that_only_just_reaches_a_node(exact):
    """There 1/d − 1/R cancels, and float32 rounds all the clump's points alike."""
    grid, count = sg.Grid((0, 0, 0), (15, 15, 15), (16, 16, 16)), 30_000
    method, places = sg.ModifiedShepard(17, exact=exact), nodes(grid.lower, grid.upper, grid.resolution)
    for dip in np.geomspace(1e-3, 0.1, 9):
        two = np.array([(6, 7, 8) + (17 - dip) * np.array([0.36, 0.48, 0.8]), (6, 7, 8 - 16.5)])
        weights = np.maximum(1 / cdist(places, two) - 1 / 17, 0) ** 2 * (count, 1)
        reached = weights.any(axis=1)
        points = sg.Points(np.repeat(two, (count, 1), axis=0), np.repeat([1, 0], (count, 1)))
        found = sg.interpolate(points, method, grid).values.ravel()[reached]
        assert np.abs(found - weights[reached, 0] / weights[reached].sum(axis=1)).max() <= 1e-5


def test_a_rim_that_lies_in_one_layer_of_a_thin_box():
    radius, count, grid = 371.4, 30_000, sg.Grid((0, 0, 0), (255, 255, 255), (250, 130, 200))
    method, rng = sg.ModifiedShepard(radius), np.random.default_rng(0)
    places = nodes(grid.lower, grid.upper, grid.resolution).reshape(200, 130, 250, 3)[32:64, 16:20, 32:64]
    for y in np.linspace(400, 404, 9):
        clump, others = np.array([-0.8, y, 55.9]), rng.uniform(-radius, 63 + radius, (100, 3))
        xyz = np.vstack([others, clump + 1e-7 * rng.normal(size=(count, 3))])
        brick = brick_of(method, xyz, np.repeat([0, 1], (100, count)), grid)
        truth = clump_share(places.reshape(-1, 3), clump, count, others, radius)
        assert np.abs(brick[32:64, 16:20, 32:64].ravel() - truth).max() <= 7e-5


def test_a_clump_whose_kink_errs_least_in_the_middle_of_an_edge():
    """A case that a random search found: with one probe on each edge, its error is 1.1e-4."""
    radius, count, clump = 168.84, 20_000, np.array([-103.4, 61.63, -84.39])
    rng = np.random.default_rng(0)
    others = rng.uniform(-radius, 63 + radius, (3000, 3))
    xyz = np.vstack([others, clump + 1e-7 * rng.normal(size=(count, 3))])
    method = sg.ModifiedShepard(radius, scale=(1, 1, 1 + 1e-9), angles=(65, 32, 33))
    grid = sg.Grid((0,) * 3, (255,) * 3, (256,) * 3)
    brick = brick_of(method, xyz, np.repeat([0, 1], (3000, count)), grid)
    truth = clump_share(nodes((24, 16, 8), (31, 47, 15), (8, 32, 8)), clump, count, others, radius)
    assert np.abs(brick[8:16, 16:48, 24:32].ravel() - truth).max() <= 1e-4


@pytest.mark.parametrize("flat", [False, True])
def test_a_clump_whose_rim_crosses_the_boxes_anywhere(flat):
    """The kinks of scattered points mostly cancel, but those of a clump add up."""
    rng, axes = np.random.default_rng(0), np.array([1, 1, not flat])
    grid = sg.Grid((0, 0, 0), 255 * axes, (1024, 1024, 1) if flat else (256, 256, 256))
    for _ in range(40):
        radius, count, away = (
            10 ** rng.uniform(1.4, 2.7),
            int(10 ** rng.uniform(3, 4.5)),
            rng.normal(size=3) * axes,
        )
        clump = rng.uniform(0, 32, 3) * axes + radius * away / np.linalg.norm(away)
        others, values = rng.uniform(-radius, 63 + radius, (500, 3)) * axes, np.repeat([0, 1], (500, count))
        filled = []
        # The exact path is held to the formula above; it merges the clump, which makes it quick.
        for spread, exact in ((1e-7, False), (0, True)):
            xyz = np.vstack([others, clump + spread * rng.normal(size=(count, 3)) * axes])
            filled.append(brick_of(sg.ModifiedShepard(radius, exact=exact), xyz, values, grid))
        assert np.abs(filled[0] - filled[1]).max() <= 9e-5


@pytest.mark.parametrize("method", [sg.BasicShepard(0.5), sg.BasicShepard(3.7), sg.ModifiedShepard(2)])
def test_repairs_beside_points_in_a_long_list(method):
    """Nodes on and next to points are done again in float64, which takes over the other points' sums."""
    xyz, values, lower, upper = layout("uniform", 1500)
    grid, rng = sg.Grid(lower, upper, (17, 16, 15)), np.random.default_rng(1)
    offsets = 10 ** rng.uniform(-9, -2, (300, 1)) * rng.normal(size=(300, 3))
    xyz[:300] = rng.choice(nodes(lower, upper, grid.resolution), 300, replace=False) + offsets
    default, exact = errors(method, xyz, values, grid)
    assert default <= 1e-4 and exact <= 1e-5


@settings(max_examples=150)
@given(
    seed=st.integers(0, 2**32 - 1),
    count=st.integers(1, 200),
    resolution=st.tuples(*[st.integers(1, 19)] * 3),
    unit=st.sampled_from([1e-9, 1e-3, 1.0, 1e4, 1e12]),
    offset=st.sampled_from([0.0, -35.5, 4_253_027.99]),
    size=st.sampled_from([1e-12, 1.0, 1e20]),
    power=st.none() | st.floats(0.5, 32) | st.sampled_from([1, 2, 3, 4, 0.05, 64, 200]),
    radius=st.floats(-3, 1),
    on_nodes=st.booleans(),
)
def test_any_origin_unit_and_parameter(seed, count, resolution, unit, offset, size, power, radius, on_nodes):
    rng = np.random.default_rng(seed)
    lower = np.full(3, offset * unit)
    upper = lower + unit * rng.uniform(1, 30, 3)
    xyz = rng.uniform(lower, upper, (count + 1, 3))
    if on_nodes:
        xyz[1::2] = rng.choice(nodes(lower, upper, resolution), len(xyz[1::2]))
    method = sg.ModifiedShepard(10 * unit * 10**radius) if power is None else sg.BasicShepard(power)
    if on_nodes and power is None:  # Between points on a lattice, which is the nearest is a toss-up.
        method = sg.ModifiedShepard(max(method.radius, 60 * unit))
    default, exact = errors(method, xyz, size * rng.normal(size=count + 1), sg.Grid(lower, upper, resolution))
    assert default <= 1e-4 and exact <= 1e-5


@pytest.mark.parametrize("method", METHODS)
def test_turned_and_stretched_axes(method):
    xyz, values, lower, upper = layout("clusters", 800)
    grid, turn = sg.Grid(lower, upper, (45, 40, 37)), np.radians(30)
    # An azimuth of 30° turns y towards east.
    axes = np.array([[np.cos(turn), -np.sin(turn), 0], [np.sin(turn), np.cos(turn), 0], [0, 0, 1]]).T * (
        3,
        1,
        0.4,
    )
    volume = sg.interpolate(
        sg.Points(xyz, values), replace(method, scale=(3, 1, 0.4), angles=(30, 0, 0)), grid
    )
    truth = formula(method, xyz @ axes, values, nodes(lower, upper, grid.resolution)[::7] @ axes)
    assert np.abs(volume.values.ravel()[::7] - truth).max() <= 1e-4


@pytest.mark.realdata
@pytest.mark.parametrize(
    "file", ["3d/babbitt_cu_points.csv", "formats/tut_ship.xyz", "course/point-cloud-100k.raw"]
)
@pytest.mark.filterwarnings("ignore:Read")
def test_real_layouts(real_data, file):
    read = sg.read_points(real_data / file)
    points = sg.Points(read.xyz, read.values)
    grid = sg.Grid.around(points, 64)
    places = nodes(grid.lower, grid.upper, grid.resolution)
    some = np.random.default_rng(0).integers(grid.size, size=150)
    for method in (
        sg.BasicShepard(2),
        sg.ModifiedShepard().resolved(points),
        sg.ModifiedShepard(grid.extents[0] / 2),
    ):
        found = sg.interpolate(points, method, grid).values.ravel()[some]
        assert np.abs(
            found - formula(method, points.xyz, points.values, places[some])
        ).max() <= 1e-4 * np.ptp(points.values)
