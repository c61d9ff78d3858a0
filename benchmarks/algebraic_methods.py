"""Radial basis functions, kriging and key-point splines beside their peers, as a Markdown table.

    python benchmarks/algebraic_methods.py

Our times include the fit. A peer marked as scaled ran a slab of the grid, and its time was multiplied up.
PyKrige is optional.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from unittest import mock

import numpy as np
import pandas as pd
from geometric_methods import on_slab, seconds
from scipy.interpolate import RBFInterpolator

from shepard_gui import interpolate
from shepard_gui.methods.base import Method
from shepard_gui.methods.registry import KeyPointSpline, Kriging, RadialBasis
from shepard_gui.model.arrays import Floats
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points
from shepard_gui.shipped import SAMPLES_FOLDER

GRID = Grid((0, 0, 0), (1, 1, 1), (128, 128, 128))
KRIGING = Kriging("exponential", nugget=0.01, sill=1, variogram_range=0.5, max_points=32)
KPI_SECONDS = 5
Predict = Callable[[Floats], object]


def scipy_rbf(points: Points) -> Predict:
    return RBFInterpolator(points.xyz, points.values, neighbors=32)


def pykrige(points: Points) -> Predict:
    from pykrige.ok3d import OrdinaryKriging3D

    model = {"psill": KRIGING.sill, "range": KRIGING.variogram_range, "nugget": KRIGING.nugget}
    # Its constructor spends minutes on statistics that no prediction needs; it is spared them.
    with mock.patch("pykrige.ok3d._find_statistics", return_value=(np.ones(3),) * 3):
        peer = OrdinaryKriging3D(*points.xyz.T, points.values, KRIGING.variogram, model)
    return lambda nodes: peer.execute("points", *nodes.T, backend="loop", n_closest_points=KRIGING.max_points)


def beside_peer(
    title: str, method: Method, count: int, peer_title: str, peer: Callable[[Points], Predict], target: int
) -> list[str]:
    xyz = np.random.default_rng(0).random((count, 3))
    points = Points(xyz, np.sin(6 * xyz).prod(axis=1))
    interpolate(points, method, GRID.coarsened(100))
    # New points each time, so that no octree is reused.
    ours = min(seconds(lambda: interpolate(replace(points), method, GRID)) for _ in range(2))
    try:
        theirs, _ = on_slab(lambda: peer(points), GRID, 64)
    except ImportError:
        return [title, f"{ours:.3g} s", peer_title, "absent", "", f"{target}×", "not measured"]
    ratio, met = f"{theirs / ours:.1f}×", verdict(theirs / ours >= target)
    return [title, f"{ours:.3g} s", peer_title, f"{theirs:.3g} s (scaled)", ratio, f"{target}×", met]


def key_point_fit() -> list[str]:
    table = pd.read_csv(SAMPLES_FOLDER / "stations.csv", parse_dates=["time"])
    hours = (table.time - table.time.min()) / pd.Timedelta(hours=1)
    points = Points(table[["x_km", "y_km"]], table.temperature, times=hours)
    method = KeyPointSpline(np.loadtxt(SAMPLES_FOLDER / "stations_border.txt"))
    method.fit(points)
    ours = seconds(lambda: method.fit(replace(points)))
    limit = ["the limit", f"{KPI_SECONDS} s", f"{KPI_SECONDS / ours:.1f}×", "1×", verdict(ours < KPI_SECONDS)]
    return ["kpi, the fit to 98 stations × 72 hours", f"{ours:.3g} s", *limit]


def verdict(met: bool) -> str:
    return "yes" if met else "**no**"


def main() -> None:
    def show(cells: list[str]) -> None:
        print(f"| {' | '.join(cells)} |", flush=True)

    show(["Method", "Ours", "Peer", "Peer's time", "Ratio", "Target", "Met"])
    show(["---"] * 7)
    scipy_title = "`RBFInterpolator`, thin-plate, 32 neighbours"
    for kernel in ("linear", "thin-plate"):
        show(beside_peer(f"rbf, {kernel}, 128³", RadialBasis(kernel), 100_000, scipy_title, scipy_rbf, 10))
    show(beside_peer("kriging, 2,000 points, 32 nearest, 128³", KRIGING, 2000, "PyKrige", pykrige, 15))
    show(key_point_fit())


if __name__ == "__main__":
    main()
