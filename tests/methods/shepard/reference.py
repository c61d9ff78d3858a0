"""Shepard's formulas written out plainly in float64, and point layouts that are hard for the kernels."""

import numpy as np
from scipy.spatial.distance import cdist

from shepard_gui.methods.shepard import BasicShepard


def formula(method, xyz, values, places):
    chunks = np.array_split(places, max(1, len(places) * len(xyz) // 200_000))
    return np.concatenate([_formula(method, cdist(chunk, xyz), values) for chunk in chunks])


def _formula(method, d, values):
    nearest = d.min(axis=1, keepdims=True)
    with np.errstate(all="ignore"):
        if isinstance(method, BasicShepard):
            w = (nearest / d) ** method.power
        else:
            w = (np.maximum(0, method.radius - d) / (method.radius * d)) ** 2
    only_nearest = (nearest[:, 0] == 0) | (w.sum(axis=1) == 0)
    w[only_nearest] = (d == nearest)[only_nearest]
    return w @ values / w.sum(axis=1)


def nodes(lower, upper, resolution):
    axes = [
        np.linspace(a, b, n) if n > 1 else [(a + b) / 2]
        for a, b, n in zip(lower, upper, resolution, strict=True)
    ]
    return np.stack(np.meshgrid(*axes[::-1], indexing="ij")[::-1], axis=-1).reshape(-1, 3)


def layout(name, count, seed=0):
    """Positions, values, and the grid's lower and upper corner."""
    rng = np.random.default_rng(seed)
    xyz, values = rng.random((count, 3)), rng.random(count)
    lower, upper = np.zeros(3), np.ones(3)
    if name == "drill holes":
        xyz[:, :2] = rng.random((12, 2))[rng.integers(12, size=count)]
        values = rng.lognormal(0, 1.5, count)
    elif name == "ship tracks":
        track, along = rng.integers(5, size=count), rng.random((count, 1))
        start, end = rng.random((2, 5, 3))
        xyz, values = start[track] + along * (end - start)[track], track % 2.0
    elif name == "clusters":
        cluster = rng.integers(7, size=count)
        spread = 10 ** rng.uniform(-6, -1.5, 7)[cluster, None]
        xyz, values = rng.random((7, 3))[cluster] + spread * rng.normal(size=(count, 3)), cluster % 2.0
    elif name == "huge value":
        values[0] = 1e9
    elif name == "distant point":
        xyz[0], values[0] = (1e7, -3e6, 5e5), 3.0
    elif name == "step":
        values = (xyz[:, 0] + xyz[:, 1] > 1) * 1.0
    elif name == "box outside":
        lower, upper = np.add((lower, upper), (1.3, 0.2, -0.4))
    elif name == "box far outside":
        lower, upper = np.add((lower, upper), (400, -90, 30))
    elif name == "box far too large":
        lower, upper = lower - 30, upper + 50
    elif name in ("flat", "elongated", "2D"):
        stretch = {"flat": (1, 1, 0.002), "elongated": (1, 0.004, 0.01), "2D": (1, 1, 0)}[name]
        xyz, upper = xyz * stretch, upper * stretch
    elif name == "survey":
        origin = np.array([2_296_021.09, 4_253_027.99, -926.2])
        xyz, lower, upper = origin + xyz, origin + lower, origin + upper
    else:
        assert name == "uniform"
    return xyz, values, lower, upper


LAYOUTS = (
    "uniform",
    "drill holes",
    "ship tracks",
    "clusters",
    "huge value",
    "distant point",
    "step",
    "box outside",
    "box far outside",
    "box far too large",
    "flat",
    "elongated",
    "2D",
    "survey",
)
