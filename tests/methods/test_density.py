"""The density holds all the mass, and is the sum of Monaghan's kernels."""

import numpy as np
import pytest

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.model.errors import ShepardError


def particles(radii, dimensions=3, count=60, mass=1.0):
    random = np.random.default_rng(0)
    columns = {"h": np.exp(random.uniform(*np.log(radii), count))}
    return sg.Points(random.random((count, dimensions)), mass * (1 + random.random(count)), columns=columns)


def by_formula(points, xyz):
    """Springel (2005), equation 4, and its factor for 2D."""
    h = points.columns["h"]
    q = np.linalg.norm(xyz[:, None] - points.xyz, axis=2) / h
    shape = np.where(q < 0.5, 1 - 6 * q**2 + 6 * q**3, 2 * np.maximum(1 - q, 0) ** 3)
    return shape @ (points.values * (8 / np.pi / h**3 if points.dimensions == 3 else 40 / 7 / np.pi / h**2))


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("radii", [(1e-6, 1e-3), (0.01, 0.1), (0.1, 0.5)])
@pytest.mark.parametrize("grid", [{"res": 24}, {"res_x": 90, "res_y": 7}, {"res": 9, "registration": "cell"}])
def test_the_integral_is_the_mass(dimensions, radii, grid):
    points = particles(radii, dimensions)
    volume = sg.interpolate(points, sg.Density(radius_column="h"), **grid)
    total = volume.values.sum() * volume.grid.spacing[:dimensions].prod()
    assert total == pytest.approx(points.values.sum(), rel=1e-3)


@pytest.mark.parametrize("radii", [(1e-6, 1e-3), (0.05, 0.3)])
def test_the_amount_is_the_mass(radii):
    volume = sg.interpolate(points := particles(radii), sg.Density(radius_column="h"), res=24)
    assert sg.measure(volume, above=-1).integral == pytest.approx(points.values.sum(), rel=5e-3)


@pytest.mark.parametrize(("dimensions", "layers"), [(2, 1), (3, 1), (3, 21)])
def test_values_are_the_sum_of_the_kernels(dimensions, layers):
    points, method = particles((0.2, 0.5), dimensions), sg.Density(radius_column="h")
    grid = sg.Grid((0, 0, 0), (1, 1, dimensions - 2), (21, 70, layers))
    expected = by_formula(points, grid.nodes())
    assert method.fit(points).predict(grid.nodes()) == pytest.approx(expected, abs=1e-9)
    one, three = (sg.interpolate(points, method, grid, threads=n).values.ravel() for n in (1, 3))
    assert one == pytest.approx(expected, abs=1e-4 * expected.max()) and one.tobytes() == three.tobytes()


@pytest.mark.parametrize("mass", [1e-45, 1e43])
def test_masses_beyond_float32_are_kept(mass):
    volume = sg.interpolate(points := particles((0.01, 0.1), mass=mass), "density", res=12)
    assert volume.values.sum() * volume.grid.spacing.prod() / points.values.sum() == pytest.approx(1, 1e-3)


@pytest.mark.parametrize(
    ("header", "flags", "total"),
    [("x,y,z", "", 60), ("", "", 60), ("x,y,z,heat", "", 60), ("x,y,z,mass", "", 15),
     ("x,y,z,mass", "--value count", 60), ("x,y,z,h", "--radius-column 4", 60)],
)  # fmt: skip
def test_the_command_takes_the_masses_or_counts(tmp_path, header, flags, total):
    rows = np.column_stack([particles((1, 1)).xyz, np.full(60, 0.25)])[
        :, : len(header.split(",")) if header else 3
    ]
    np.savetxt(tmp_path / "a.csv", rows, delimiter=",", header=header, comments="")
    words = f"--method density --res 12 {flags}".split()
    assert (
        run([*words, "--input", str(tmp_path / "a.csv"), "--save-project", str(tmp_path / "a.shepard")]) == 0
    )
    volume = sg.Project.load(tmp_path / "a.shepard").compute()
    assert volume.values.sum() * volume.grid.spacing.prod() == pytest.approx(total, rel=1e-3)


def test_what_has_no_meaning_is_refused():
    points = particles((0.1, 0.2))
    for call, cause in (
        (lambda: sg.interpolate(points, "density", log=True), "adds the values up"),
        (lambda: sg.validate(points, "density"), "estimates nothing"),
        (lambda: sg.interpolate(points, sg.Density(radius_column="size")), "only: 'h'"),
    ):
        with pytest.raises(ShepardError, match=cause):
            call()
