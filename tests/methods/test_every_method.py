"""What every method of the registry promises, in 2D and 3D."""

import threading
from dataclasses import replace

import numpy as np
import pytest

from shepard_gui import interpolate
from shepard_gui.methods.registry import METHODS
from shepard_gui.methods.sites import gslib_rotation
from shepard_gui.model.errors import Cancelled, DataError
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points, as_xyz
from tests.methods.layouts import SURVEY, lattice, noise, scattered, tilted, unit_grid, wave

pytestmark = [
    pytest.mark.parametrize("dimensions", [2, 3]),
    pytest.mark.parametrize("name", [name for name, method in METHODS.items() if not method.spans_time]),
    pytest.mark.filterwarnings("error::RuntimeWarning"),
]
#: The share of the values' range by which a volume may miss the float64 formula.
ACCURACY = 1e-4


def method_of(name, unit=1.0):
    """With its defaults, except that jump-flood's map is kept small."""
    return METHODS[name](map_res=0.04 * unit) if name == "jump-flood" else METHODS[name]()


def sample(dimensions):
    xyz = scattered(80, dimensions)
    return Points(xyz, wave(xyz))


def assert_close(found, expected, points, share=ACCURACY):
    assert np.isfinite(expected).mean() > 0.2
    np.testing.assert_allclose(found, expected, rtol=0, atol=share * np.ptp(points.values))


@pytest.mark.parametrize(
    "anisotropy", [{}, {"scale": (1, 2, 0.7), "angles": (30, 20, 10)}], ids=["plain", "turned"]
)
def test_a_volume_agrees_with_predict(name, dimensions, anisotropy):
    points, method = sample(dimensions), replace(method_of(name), **anisotropy)
    grid = Grid((-0.1,) * dimensions, (1.1,) * dimensions, (37, 21, 11)[:dimensions])
    if name == "jump-flood":  # It averages over cells, unless they are smaller than its pixels.
        grid = Grid((0.3,) * dimensions, (0.5,) * dimensions, (37, 21, 11)[:dimensions])
    volume = interpolate(points, method, grid).values
    assert (volume.shape, volume.dtype) == (grid.shape, np.float32)
    assert_close(volume.ravel(), method.fit(points).predict(grid.nodes()), points)


@pytest.mark.parametrize(
    "layout", [scattered, lambda _, dimensions: lattice(4, dimensions)], ids=["any", "lattice"]
)
def test_data_points_are_reproduced(name, dimensions, layout):
    xyz = layout(80, dimensions)
    points = Points(xyz, wave(xyz))
    assert_close(method_of(name).fit(points).predict(xyz), points.values, points, 1e-6)


def test_row_order_does_not_change_a_byte(name, dimensions):
    xyz = np.vstack([lattice(4, dimensions), scattered(20, dimensions), lattice(2, dimensions)])
    points, grid = Points(xyz, noise(xyz)), unit_grid(7, dimensions)
    shuffled = points.take(np.random.default_rng(0).permutation(len(points)))
    first, second = (interpolate(rows, method_of(name), grid).values for rows in (points, shuffled))
    assert first.tobytes() == second.tobytes()


@pytest.mark.parametrize("layout", ["scattered", "lattice"])
@pytest.mark.parametrize(
    ("origin", "unit"),
    [(np.array([-3.3, 7.1, 0.9]), 1), (np.zeros(3), 1e-6), (np.zeros(3), 1e6), (SURVEY, 100)],
    ids=["moved", "tiny", "huge", "survey"],
)
def test_origin_and_unit_do_not_matter(name, dimensions, origin, unit, layout):
    xyz, origin = (
        scattered(80, dimensions) if layout == "scattered" else lattice(4, dimensions),
        origin[:dimensions],
    )
    points = Points(xyz, wave(xyz))
    expected = interpolate(points, method_of(name), unit_grid(7, dimensions)).values
    moved, grid = Points(origin + unit * xyz, points.values), Grid(origin, origin + unit, (7,) * dimensions)
    assert_close(interpolate(moved, method_of(name, unit), grid).values, expected, points, 2 * ACCURACY)


def test_threads_do_not_change_a_byte(name, dimensions):
    grid = Grid((0,) * dimensions, (1,) * dimensions, (300, 140) if dimensions == 2 else (70, 20, 18))
    one, three = (interpolate(sample(dimensions), method_of(name), grid, threads=n).values for n in (1, 3))
    assert one.tobytes() == three.tobytes()


def test_anisotropy_equals_moving_the_points(name, dimensions):
    points, scale, angles = sample(dimensions), (1, 3, 0.5), (25, 40, 15) if dimensions == 3 else (25, 0, 0)
    matrix, probes = np.diag(scale) @ gslib_rotation(angles), as_xyz(scattered(100, dimensions, 3))
    expected = method_of(name).fit(Points(points.xyz @ matrix.T, points.values)).predict(probes @ matrix.T)
    found = replace(method_of(name), scale=scale, angles=angles).fit(points).predict(probes)
    assert_close(found, expected, points)


def test_repeats_give_their_mean_and_a_note_if_merged(name, dimensions):
    once = sample(dimensions)
    points = Points(np.vstack([once.xyz, once.xyz[:5]]), np.append(once.values, once.values[:5] + 0.02))
    field = method_of(name).fit(points)
    assert_close(field.predict(once.xyz[:5]), once.values[:5] + 0.01, points, 1e-6)
    assert any("merged" in note for note in field.notes) == METHODS[name].merges_repeats


@pytest.mark.parametrize("gap", [1e-16, 1e-13, 1e-9, 1e-6])
def test_nearly_repeated_points_do_not_wreck_the_field(name, dimensions, gap):
    once, grid = sample(dimensions), unit_grid(8, dimensions)
    twins = once.xyz[:10] + gap * as_xyz(scattered(10, dimensions, 4))
    points = Points(np.vstack([once.xyz, twins]), np.append(once.values, once.values[:10] + 0.01))
    found, expected = (interpolate(some, method_of(name), grid).values for some in (points, once))
    assert_close(found, expected, points, 0.25)


@pytest.mark.parametrize("value", [0.0, -273.15])
def test_constant_values_stay_constant(name, dimensions, value):
    points = Points(scattered(40, dimensions), np.full(40, value))
    volume = interpolate(points, method_of(name), unit_grid(8, dimensions)).values
    assert np.isfinite(volume).mean() > 0.2
    assert volume[np.isfinite(volume)] == pytest.approx(value, rel=1e-6)


DEGENERATE = {
    "one point": lambda xyz: xyz[:1],
    "one position": lambda xyz: xyz[[0, 0, 0]],
    "two points": lambda xyz: xyz[:2],
    "three points": lambda xyz: xyz[:3],
    "four points": lambda xyz: xyz[:4],
    "line": lambda xyz: xyz * np.eye(xyz.shape[1])[-1],
    "tilted line": lambda xyz: tilted(xyz * np.eye(xyz.shape[1])[0]),
    "plane": lambda xyz: xyz * (0, 1, 1)[: xyz.shape[1]],
    "tilted plane": lambda xyz: tilted(xyz * (0, 1, 1)[: xyz.shape[1]]),
    "surveyed plane": lambda xyz: tilted(xyz * (0, 1, 1)[: xyz.shape[1]]) + SURVEY[: xyz.shape[1]],
    "nearly a plane": lambda xyz: tilted(xyz * (1e-11, 1, 1)[: xyz.shape[1]]),
}
TOO_FEW = dict.fromkeys(["one point", "one position", "two points"], "too-few-points")
FLAT = ["line", "tilted line", "plane", "tilted plane", "surveyed plane"]
#: What the methods on a triangulation refuse, by dimensions. No other method may refuse anything.
REFUSALS = {
    2: TOO_FEW | dict.fromkeys(FLAT, "collinear-points"),
    3: TOO_FEW | {"three points": "too-few-points"} | dict.fromkeys(FLAT, "coplanar-points"),
}


@pytest.mark.parametrize("shape", DEGENERATE)
def test_degenerate_points_work_or_get_one_plain_line(name, dimensions, shape):
    xyz = DEGENERATE[shape](scattered(30, dimensions))
    points, method = Points(xyz, wave(xyz - xyz[0])), method_of(name)
    if name in ("linear", "natural") and (code := REFUSALS[dimensions].get(shape)):
        with pytest.raises(DataError) as refusal:
            method.fit(points)
        note = refusal.value.args[0]
        assert note.code == code and note.settings and "\n" not in note
        return
    field = method.fit(points)
    assert field.predict(xyz) == pytest.approx(points.values, abs=1e-3)
    volume = interpolate(points, method, replace(Grid.around(points), resolution=(5, 5, 3))).values
    assert not (np.abs(volume) > 10 * np.abs(points.values).max()).any()
    assert hasattr(method, "outside") or np.isfinite(volume).all()


def test_progress_rises_to_one(name, dimensions):
    shares = []
    interpolate(sample(dimensions), method_of(name), unit_grid(9, dimensions), progress=shares.append)
    assert shares[0] >= 0 and shares[-1] == 1
    assert np.diff(shares).min(initial=0) > -1e-12


@pytest.mark.parametrize("after", [0, 0.1], ids=["fitting", "filling"])
def test_cancel_stops_the_work(name, dimensions, after):
    cancel, shares = threading.Event(), []

    def progress(share):
        shares.append(share)
        if share >= after:
            cancel.set()

    grid = unit_grid(4096 if dimensions == 2 else 256, dimensions)
    with pytest.raises(Cancelled):
        interpolate(sample(dimensions), method_of(name), grid, progress=progress, cancel=cancel)
    assert max(shares) < 1
