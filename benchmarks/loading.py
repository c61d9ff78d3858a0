"""Reading a million rows beside pandas, and streaming a large volume beside a plain write.

python benchmarks/loading.py [--rows N] [--side N]
"""

from __future__ import annotations

import argparse
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from shepard_gui.datasets.reading import read_file
from shepard_gui.formats.writers.registry import write_volume
from shepard_gui.model.grid import Grid
from shepard_gui.model.settings.read_options import ReadOptions
from shepard_gui.model.volume import VolumeStream


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds on the clock and on the processor."""
    wall, processor = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - wall, time.process_time() - processor


def compare_reading(folder: Path, rows: int) -> None:
    random = np.random.default_rng(0)
    numbers = random.random((rows, 4)) * (1000, 1000, 100, 5) + (512_000, 5_104_000, 0, 0)
    plain = pd.DataFrame(numbers, columns=["x", "y", "z", "grade"])
    short = plain.round(3)
    untidy = short.assign(grade=short.grade.mask(random.random(rows) < 0.05), hole=np.arange(rows) // 500)
    tables = {
        "CSV, 3 decimals": (short, {}),
        "CSV, every digit": (plain, {}),
        "spaces": (short, {"sep": " "}),
        "semicolons, decimal commas": (short, {"sep": ";", "decimal": ","}),
        "a text column, 5 % missing": (untidy.assign(hole="BH" + untidy.hole.astype(str)), {}),
    }
    moments = pd.Timestamp("2020-01-01") + pd.to_timedelta(61 * np.arange(rows), "s")
    tables["distinct d.m.y times"] = (short.assign(when=moments.strftime("%d.%m.%Y %H:%M:%S")), {})
    print(f"| {rows:,} rows | Shepard, s of processor | pandas.read_csv | Ratio |\n|---|---|---|---|")
    for title, (frame, style) in tables.items():
        path = folder / "points.csv"
        frame.to_csv(path, index=False, na_rep="NA", **style)
        options = ReadOptions(time="when" if "when" in frame else None)
        dated = {"parse_dates": ["when"], "date_format": "%d.%m.%Y %H:%M:%S"} if "when" in frame else {}
        readers = partial(read_file, path, options), partial(pd.read_csv, path, **style, **dated)
        # In turns, so that both meet the same load. The first turn compiles.
        ours, theirs = np.median([[timed(read)[1] for read in readers] for _ in range(6)][1:], axis=0)
        print(f"| {title} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.1f} |")


def compare_widths(folder: Path) -> None:
    print("\n| Columns of 30 rows | Seconds of processor |\n|---|---|")
    for width in (80, 800, 8000):
        names = ["x", "y", *(f"band {number}" for number in range(width - 2))]
        numbers = np.random.default_rng(0).random((30, width))
        np.savetxt(folder / "wide.csv", numbers, "%.4f", ",", header=",".join(names), comments="")
        print(f"| {width:,} | {timed(partial(read_file, folder / 'wide.csv'))[1]:.2f} |")


def compare_writing(folder: Path, side: int) -> None:
    layer = np.random.default_rng(0).random((1, side, side), np.float32)
    grid, path = Grid((0, 0, 0), (1, 1, 1), (side, side, side)), folder / "volume"
    with path.open("wb") as file:
        plain, _ = timed(lambda: file.writelines([layer.data] * side))
    print(f"\n| {side}³ from a stream | Seconds | Ratio to a plain write | Peak, MB |\n|---|---|---|---|")
    for name in ("raw", "vpt", "netcdf"):
        path.unlink()
        tracemalloc.start()
        seconds, _ = timed(partial(write_volume, VolumeStream(iter([layer] * side), grid), path, name))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"| {name} | {seconds:.2f} | {seconds / plain:.1f} | {peak / 1e6:.0f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--side", type=int, default=512)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        compare_reading(Path(scratch), arguments.rows)
        compare_widths(Path(scratch))
        compare_writing(Path(scratch), arguments.side)
