"""The jobs for which a user waits, in this checkout and in one of another version, side by side.

    python benchmarks/since_release.py OTHER_CHECKOUT [ROW ...] [--repeats N]

A row is chosen by the start of its name. The versions take turns, each job in a process of its own, and the
best time counts. Fitting is included; compiling is not, except in the first run.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import shepard_gui as sg

HERE = Path(__file__).resolve()
DATA = HERE.parents[2] / "shared" / "data"
BABBITT, ARGO = DATA / "3d/babbitt_cu_points.csv", DATA / "globe/argo2016_global.csv"


def timed(work: Callable[[], object]) -> np.ndarray:
    """Seconds on the clock, and of the processor."""
    start = np.array([time.perf_counter(), sum(os.times()[:4])])
    work()
    return np.array([time.perf_counter(), sum(os.times()[:4])]) - start


def uniform(count: int, smooth: bool = False) -> sg.Points:
    generator = np.random.default_rng(0)
    xyz = generator.random((count, 3))
    return sg.Points(xyz, np.sin(6 * xyz).prod(axis=1) if smooth else generator.random(count))


def volume(points: sg.Points, method: sg.Method, side: int, **settings: str) -> np.ndarray:
    def fill(nodes: int) -> None:
        grid = sg.Grid(*points.bounds, (nodes, nodes, nodes if points.dimensions == 3 else 1))
        sg.interpolate(replace(points), method, grid, **settings)  # New points, so that no fit is reused.

    fill(min(side, 48))
    return timed(lambda: fill(side))


def argo(sphere: bool) -> np.ndarray:
    points = sg.read_points(ARGO, value="temp100")
    return volume(points if sphere else sg.Points(points.xyz, points.values), sg.BasicShepard(), 1000)


def command(*flags: object, **variables: str) -> np.ndarray:
    words = [sys.executable, "-m", "shepard_gui", *map(str, flags)]
    return timed(lambda: subprocess.run(words, env=os.environ | variables, capture_output=True, check=True))


def first_run() -> np.ndarray:
    rows = np.random.default_rng(0).random((1000, 4), "f4")
    Path("small.raw").write_bytes(len(rows).to_bytes(4, "little") + rows.tobytes())
    return command("--input", "small.raw", "--output", "out.raw", "--res", 64, NUMBA_CACHE_DIR="empty")


def basic(power: float, count: int, side: int) -> np.ndarray:
    return volume(uniform(count), sg.BasicShepard(power), side)


def kriging(count: int, field: str = "value") -> np.ndarray:
    return volume(uniform(count, smooth=True), sg.Kriging(), 256, field=field)


POWERS, FEW = (
    (1, 1.5, 2, 2.5, 3, 3.7, 4, 4.5, 5, 5.3, 6, 6.5, 7, 8, 9, 10, 11, 12),
    (100, 300, 500, 800, 1000, 1190),
)
ROWS: dict[str, Callable[[], np.ndarray]] = {
    **{f"basic-{power}": partial(basic, power, 100_000, 256) for power in (3.7, 5.3, 6.5)},
    **{f"sweep-{power}": partial(basic, power, 12_500, 128) for power in POWERS},
    "argo-plane": partial(argo, sphere=False),
    "argo-sphere": partial(argo, sphere=True),
    "kriging": partial(kriging, 100_000),
    "natural": lambda: volume(sg.read_points(BABBITT, value="cu_pct"), sg.NaturalNeighbour(), 128),
    "find-best": partial(command, "--input", BABBITT, "--method", "auto"),
    "first-run": first_run,
    **{f"variance-{count}-estimate": partial(kriging, count) for count in FEW},
    **{f"variance-{count}": partial(kriging, count, "variance") for count in FEW},
}
#: The row that another is also stated as a multiple of.
BASES = {"argo-sphere": "argo-plane", **{f"variance-{count}": f"variance-{count}-estimate" for count in FEW}}


def measured(checkout: Path, row: str) -> list[float]:
    path = os.pathsep.join(filter(None, [str(checkout), os.environ.get("PYTHONPATH")]))
    code = f"import runpy; print(*runpy.run_path({str(HERE)!r})['ROWS'][{row!r}]())"
    with tempfile.TemporaryDirectory() as folder:
        words, variables = [sys.executable, "-W", "ignore", "-c", code], os.environ | {"PYTHONPATH": path}
        return [float(word) for word in subprocess.check_output(words, cwd=folder, env=variables).split()]


def main() -> None:
    from numba.core.codegen import get_host_cpu_features

    parser = argparse.ArgumentParser(description=__doc__, epilog=f"Rows: {', '.join(ROWS)}")
    parser.add_argument("other", type=Path)
    parser.add_argument("rows", nargs="*", default=[""])
    parser.add_argument("--repeats", type=int, default=2)
    given = parser.parse_args()
    if not (given.other / "shepard_gui").is_dir():
        parser.error(f"{given.other} is no checkout of Shepard.")
    features, best = get_host_cpu_features().split(","), {}
    print(f"Vectors of {512 if '+avx512f' in features else 256 if '+avx' in features else 128} bits.\n")
    print("| Job | Other, s | This, s | Gain | Gain in processor time | Times its base: other, this |")
    print("| --- " * 6 + "|")
    for row in (row for row in ROWS if row.startswith(tuple(given.rows))):
        checkouts = given.other.resolve(), HERE.parents[1]
        times = [[measured(checkout, row) for checkout in checkouts] for _ in range(given.repeats)]
        other, this = best[row] = np.min(times, axis=0)
        ratios = (best[row] / best[BASES[row]])[:, 0] if BASES.get(row) in best else ()
        cells = " | ".join(f"{number:.3g}" for number in (other[0], this[0], *(other / this)))
        print(f"| {row} | {cells} | {', '.join(f'{ratio:.3g}' for ratio in ratios)} |", flush=True)


if __name__ == "__main__":
    main()
