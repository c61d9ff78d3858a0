"""Arrangements of points that the tests of several methods share."""

import numpy as np
from scipy.spatial.transform import Rotation

from shepard_gui.model.grid import Grid

SURVEY = np.array([512_345.0, 5_123_456.0, 1_024.0])


def scattered(count, dimensions, seed=0):
    return np.random.default_rng(seed).random((count, dimensions))


def lattice(side, dimensions):
    return unit_grid(side, dimensions).nodes()[:, :dimensions]


def unit_grid(side, dimensions):
    return Grid((0,) * dimensions, (1,) * dimensions, (side,) * dimensions)


def tilted(xyz):
    """Turned so that rounding leaves no line straight and no plane flat."""
    dimensions = xyz.shape[1]
    turn = Rotation.from_euler("zyx", (0.5, 0.3, 0.2) if dimensions == 3 else (0.5, 0, 0)).as_matrix()
    return xyz @ turn[:dimensions, :dimensions].T


def boreholes(dimensions, holes=6, samples=25):
    """Nearly upright lines, far denser along than between."""
    collars, lean = scattered(holes, dimensions, 1), 0.1 * (scattered(holes, dimensions, 2) - 0.5)
    collars[:, -1], lean[:, -1] = 0, 1
    return (collars[:, None] + np.linspace(0, 1, samples)[:, None] * lean[:, None]).reshape(-1, dimensions)


def clustered(dimensions):
    return np.vstack([scattered(30, dimensions), 0.4 + 1e-4 * scattered(60, dimensions, 1)])


def on_sphere(dimensions):
    directions = np.random.default_rng(0).normal(size=(60, dimensions))
    return 0.5 + 0.5 * directions / np.linalg.norm(directions, axis=1, keepdims=True)


LAYOUTS = {
    "scattered": lambda dimensions: scattered(90, dimensions),
    "lattice": lambda dimensions: lattice(6 if dimensions == 2 else 4, dimensions),
    "tilted lattice": lambda dimensions: tilted(lattice(6 if dimensions == 2 else 4, dimensions)),
    "boreholes": boreholes,
    "clustered": clustered,
    "sphere": on_sphere,
}


def wave(xyz):
    return np.sin(3 * xyz[:, 0] + 1) * np.cos(2 * xyz[:, 1]) + xyz[:, -1] ** 2


def ramp(xyz):
    return 1 + xyz @ np.array([2.0, -3.0, 0.5])[: xyz.shape[1]]


def noise(xyz):
    return np.random.default_rng(7).random(len(xyz))


def clusters(dimensions, count=6000):
    """Positions and values: twelve clusters, whose widths differ tenfold and whose means differ too."""
    random = np.random.default_rng(dimensions)
    cluster = random.integers(12, size=count)
    widths = 10 ** random.uniform(-2, -1, (12, 1))
    xyz = random.random((12, dimensions))[cluster] + widths[cluster] * random.normal(size=(count, dimensions))
    return xyz, wave(xyz) + random.normal(size=12)[cluster] / 2 + 0.3 * noise(xyz)
