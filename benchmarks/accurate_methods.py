"""Kriging, radial basis functions and other costly jobs as ratios to T, in a Markdown table.

    python benchmarks/accurate_methods.py

T is vtkShepardMethod's time for 10⁵ points at 256³ and radius 0.05, in the same run. Fitting is included and
compiling is not. The error is the largest at 2,000 voxels against the direct sum of the same fit, over that
sum's range. Rows whose data or peer (the package ferreus_rbf) is absent are left out.
"""

from __future__ import annotations

import time
from dataclasses import replace
from importlib.util import find_spec

import numpy as np
from shepard import FILES, data, row, vtk

import shepard_gui as sg
from shepard_gui.fields.engine import sample
from shepard_gui.methods.base import Method
from shepard_gui.model.arrays import Floats
from shepard_gui.model.task import Task


def waves(xyz: Floats) -> Floats:
    return np.sin(6 * xyz).prod(axis=1)


def uniform(count: int) -> sg.Points:
    xyz = data(count)[0]
    return sg.Points(xyz, waves(xyz))


def ours(method: Method, points: sg.Points, side: int, variance: bool = False) -> tuple[float, float]:
    """The better of two times, each with new points so that nothing is reused; and the error."""
    times = []
    for nodes in (8, side, side):
        grid, start = sg.Grid(*points.bounds, (nodes,) * 3), time.perf_counter()
        field = method.fit(replace(points))
        field = field.variance() if variance else field
        volume = sample(field, grid, Task()).values
        times.append(time.perf_counter() - start)
    index = np.random.default_rng(1).integers(side, size=(2000, 3))
    # So few at a time are summed term by term.
    direct = np.concatenate(
        [field.predict(some) for some in np.split(grid.origin + index * grid.spacing, 50)]
    )
    error = np.nanmax(np.abs(volume[tuple(index.T[::-1])] - direct))
    return min(times[1:]), error / (np.nanmax(direct) - np.nanmin(direct))


def beside_ferreus(title: str, points: sg.Points, withheld: np.ndarray) -> None:
    """Both with the linear kernel and a constant. The RMSE is at points that neither was given."""
    from ferreus_rbf import RBFInterpolator
    from ferreus_rbf.interpolant_config import InterpolantSettings, RBFKernelType

    given, truth = points.take(~withheld), points.take(withheld)
    places, inverse, counts = np.unique(given.xyz, axis=0, return_inverse=True, return_counts=True)
    means, grid = np.bincount(inverse.ravel(), given.values) / counts, sg.Grid(*given.bounds, (128,) * 3)
    start = time.perf_counter()
    peer = RBFInterpolator(places, means[:, None], InterpolantSettings(RBFKernelType.Linear))
    peer.evaluate_grid([*grid.lower, *grid.upper], list(grid.spacing))
    theirs, (seconds, error) = time.perf_counter() - start, ours(sg.RadialBasis(), given, 128)
    found = sg.RadialBasis().fit(given).predict(truth.xyz), peer.evaluate(np.array(truth.xyz)).ravel()
    rmse = " against ".join(f"{np.sqrt(np.mean((each - truth.values) ** 2)):.4g}" for each in found)
    ratio = f"{theirs / seconds:.1f}× as fast, RMSE {rmse}"
    row(
        f"rbf beside ferreus_rbf, {title}, 128³", f"{seconds:.3g}", ratio, "5×, no more error", f"{error:.0e}"
    )


def main() -> None:
    t = vtk("vtkShepardMethod", 100_000)[0]
    print("| Job | Seconds | Ratio | Target | Error |\n" + "| --- " * 5 + "|")
    row("T", f"{t:.3g}", "", "", "")

    def job(title: str, method: Method, points: sg.Points, target: str, side: int = 256) -> float:
        seconds, error = ours(method, points, side)
        row(f"{title}, {side}³", f"{seconds:.3g}", f"T/{t / seconds:.2g}", target, f"{error:.0e}")
        return seconds

    sets = [("500 points", uniform(500), ""), ("2,000 points", uniform(2000), "T/4")]
    if babbitt := FILES["babbitt"].exists() and sg.Points(*data("babbitt")):
        sets.append(("Babbitt", babbitt, "T/3"))
    for title, points, target in sets:
        job(f"rbf, {title}", sg.RadialBasis(), points, target)
        estimate = job(f"kriging, {title}", sg.Kriging(), points, target)
        seconds, error = ours(sg.Kriging(), points, 256, variance=True)
        row(
            "its variance", f"{seconds:.3g}", f"{seconds / estimate:.2g} × the estimate", "3×", f"{error:.0e}"
        )
    if babbitt:
        job("natural neighbours, Babbitt", sg.NaturalNeighbour(), babbitt, "T", 128)
    job("basic Shepard, p 6.5, 10⁵ points", sg.BasicShepard(6.5), sg.Points(*data(100_000)), "T/8")
    seconds, error = ours(sg.Kriging("exponential", 0.01, 1, 0.5), uniform(1500), 32)
    row("kriging's preview from 1,500 points, 32³", f"{seconds:.3g}", "", "0.1 s", f"{error:.0e}")
    small = job("kriging, 10⁴ points", sg.Kriging(), uniform(10_000), "", 119)
    seconds, error = ours(sg.Kriging(), uniform(100_000), 256)
    row(
        "ten times the points and the voxels",
        f"{seconds:.3g}",
        f"{seconds / small:.2g}×",
        "10×",
        f"{error:.0e}",
    )
    if find_spec("ferreus_rbf"):
        if babbitt:
            # Runs of 60 assays are about a hole each.
            beside_ferreus("Babbitt", babbitt, np.arange(len(babbitt)) // 60 % 20 == 0)
        beside_ferreus("10⁵ points", uniform(102_000), np.arange(102_000) >= 100_000)


if __name__ == "__main__":
    main()
