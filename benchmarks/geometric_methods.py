"""The geometric methods beside the libraries that people use for them, as a Markdown table.

    python benchmarks/geometric_methods.py [METHOD ...]

Every time includes the fit. A peer marked as scaled ran the full fit and a slab of the grid, and the slab's
time was multiplied up. MetPy and naturalneighbor are optional; the latter builds only with pip's
--no-build-isolation, beside NumPy and wheel.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from unittest import mock

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import cKDTree

from shepard_gui import interpolate
from shepard_gui.methods.base import Method
from shepard_gui.methods.registry import JumpFlood, Linear, LocalShepard, NaturalNeighbour, Nearest
from shepard_gui.model.arrays import Counts, Floats
from shepard_gui.model.grid import Grid
from shepard_gui.model.points import Points

#: Seconds for the whole grid, and whether they were scaled.
TimeChoice = tuple[float, bool]


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def on_slab(fit: Callable[[], Callable[[Floats], object]], grid: Grid, share: int) -> TimeChoice:
    """The fit, plus `share` times the time of the middle 1/share of the nodes."""
    size, start = grid.size // share, (grid.size - grid.size // share) // 2
    nodes = np.ascontiguousarray(grid.nodes()[start : start + size])
    began = time.perf_counter()
    predict = fit()
    predict(nodes[:1])  # SciPy finishes its fit in the first call.
    return time.perf_counter() - began + share * seconds(lambda: predict(nodes)), share > 1


def tree_nearest(xyz: Floats, values: Floats, grid: Grid) -> TimeChoice:
    def fit() -> Callable[[Floats], object]:
        tree = cKDTree(xyz)
        return lambda nodes: values[tree.query(nodes, workers=-1)[1]]

    return on_slab(fit, grid, 1)


def tree_local(xyz: Floats, values: Floats, grid: Grid) -> TimeChoice:
    def fit() -> Callable[[Floats], object]:
        tree = cKDTree(xyz)

        def predict(nodes: Floats) -> Floats:
            distances, rows = tree.query(nodes, 16, workers=-1)
            weights = 1 / (distances**2 + 1e-30)
            return (weights * values[rows]).sum(axis=1) / weights.sum(axis=1)

        return predict

    return on_slab(fit, grid, 1)


def scipy_linear(xyz: Floats, values: Floats, grid: Grid) -> TimeChoice:
    return on_slab(lambda: LinearNDInterpolator(xyz, values), grid, 1)


def discrete_natural(xyz: Floats, values: Floats, grid: Grid) -> TimeChoice:
    from naturalneighbor import griddata

    ranges = [[0, 1, count * 1j] for count in grid.resolution]
    # It still uses two aliases that NumPy has dropped.
    with mock.patch.dict(vars(np), complex=complex, int=int):
        return seconds(lambda: griddata(xyz, values, ranges)), False


def metpy_natural(xy: Floats, values: Floats, grid: Grid) -> TimeChoice:
    from metpy.interpolate import natural_neighbor_to_points

    return on_slab(lambda: lambda nodes: natural_neighbor_to_points(xy, values, nodes[:, :2]), grid, 16)


@dataclass(frozen=True)
class Row:
    title: str
    method: Method
    resolution: Counts
    peer_title: str
    peer: Callable[[Floats, Floats, Grid], TimeChoice]
    target: float
    count: int = 100_000


ROWS = [
    Row("nearest, 256³", Nearest(), (256, 256, 256), "`cKDTree`, all workers", tree_nearest, 5),
    Row(
        "local, 16 points, 128³",
        LocalShepard(max_points=16),
        (128, 128, 128),
        "`cKDTree` and NumPy",
        tree_local,
        5,
    ),
    Row("linear, 256³", Linear(), (256, 256, 256), "`LinearNDInterpolator`", scipy_linear, 1.5),
    Row(
        "natural, 128³",
        NaturalNeighbour(),
        (128, 128, 128),
        "`naturalneighbor` (discrete)",
        discrete_natural,
        3,
    ),
    Row(
        "natural, 2D, 1,000 points, 512²",
        NaturalNeighbour(),
        (512, 512, 1),
        "MetPy",
        metpy_natural,
        200,
        1000,
    ),
    Row(
        "jump-flood, 1,000 points, a 500×500 map",
        JumpFlood(map_res=1 / 499),
        (500, 500, 1),
        "24 a second",
        lambda *_: (1 / 24, False),
        1,
        1000,
    ),
]


def measure(row: Row) -> list[str]:
    dimensions = 2 if row.resolution[2] == 1 else 3
    xyz = np.random.default_rng(0).random((row.count, dimensions))
    xyz[:2] = [[0], [1]]
    values = np.sin(6 * xyz).prod(axis=1)
    grid = Grid((0, 0, 0), (1, 1, dimensions - 2), row.resolution)
    interpolate(Points(xyz[:100], values[:100]), row.method, grid.coarsened(10_000))
    # New points each time, so that no octree or triangulation is reused.
    runs = 3 if dimensions == 3 else 9
    ours = np.median(
        [seconds(lambda: interpolate(Points(xyz, values), row.method, grid)) for _ in range(runs)]
    )
    try:
        peer, scaled = row.peer(xyz, values, grid)
    except ImportError:
        return [row.title, f"{ours:.3g} s", row.peer_title, "absent", "", f"{row.target:g}×", "not measured"]
    theirs = f"{peer:.3g} s" + (" (scaled)" if scaled else "")
    met = "yes" if peer / ours >= row.target else "**no**"
    return [
        row.title,
        f"{ours:.3g} s",
        row.peer_title,
        theirs,
        f"{peer / ours:,.1f}×",
        f"{row.target:g}×",
        met,
    ]


def main(names: list[str]) -> None:
    print("| Method | Ours | Peer | Peer's time | Ratio | Target | Met |\n|---|---|---|---|---|---|---|")
    for row in ROWS:
        if not names or row.method.name in names:
            print(f"| {' | '.join(measure(row))} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
