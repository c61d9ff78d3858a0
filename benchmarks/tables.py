"""Filtering, joining and desurveying a million rows, beside the same in pandas.

python benchmarks/tables.py [--rows N]

Seconds are the processor's, on one thread. "Again" is a change of filter while the file is open.
"""

from __future__ import annotations

import argparse
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shepard_gui import workflow
from shepard_gui.formats.input_file import InputFile
from shepard_gui.formats.readers.dispatch import open_table
from shepard_gui.model.settings.preparation import Preparation
from shepard_gui.model.task import Task
from shepard_gui.project.document import Source


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def write_tables(folder: Path, rows: int) -> None:
    random, count = np.random.default_rng(0), rows // 200
    names = np.array([f"W-{number}" for number in range(count)])
    x, y = random.uniform(0, 5000, (2, count)).round(1)
    pd.DataFrame({"well": names, "x": x, "y": y, "z": 300.0}).to_csv(folder / "wells.csv", index=False)
    well, top = np.arange(rows) // 200, np.arange(rows) % 200
    values = random.lognormal(1, 1, rows).round(2)
    analytes = random.choice(["Benzene", "Toluene", "Xylene", "Nitrate"], rows)
    samples = np.char.add("S-", np.arange(rows).astype(str))
    tables = {
        "points": {"x": x[well], "y": y[well], "z": top, "zinc": values, "well": names[well]},
        "samples": {"well": samples, "zinc": values},
        "sample places": {"well": samples[::-1], "x": x[well], "y": y[well], "z": top},
        "results": {"well": names[well], "zinc": values},
        "long": {
            "well": names[well],
            "analyte": analytes,
            "result": np.where(values < 1, "<1", values.astype(str)),
            "unit": random.choice(["mg/L", "ug/L"], rows),
        },
        "assays": {"well": names[well], "from": top, "to": top + 1, "zinc": values},
    }
    for name, columns in tables.items():
        pd.DataFrame(columns).to_csv(folder / f"{name}.csv", index=False)


def compare(folder: Path) -> None:
    wells = str(folder / "wells.csv")
    places = pd.read_csv(wells)

    def merged(frame: pd.DataFrame, places: pd.DataFrame = places) -> pd.DataFrame:
        keys = frame.well.str.strip().str.casefold()
        return frame.assign(well=keys).merge(places.assign(well=places.well.str.casefold()), on="well")

    cases = {
        "filter by a number and a name": (
            "points",
            {"where": ("zinc > 2", "well != W-7")},
            lambda f: f[(f.zinc > 2) & (f.well != "W-7")],
        ),
        "join two tables of that length": (
            "samples",
            {"join": str(folder / "sample places.csv")},
            lambda f: merged(f, pd.read_csv(folder / "sample places.csv")),
        ),
        "join": ("results", {"join": wells}, merged),
        "join, one quantity, units, non-detects": (
            "long",
            {"join": wells, "where": "analyte = Benzene", "non_detects": "half"},
            lambda f: merged(f[f.analyte == "Benzene"]),
        ),
        "desurvey": ("assays", {"collars": wells}, merged),
        "desurvey and composite": ("assays", {"collars": wells, "composite": 5}, merged),
    }
    workflow.load(Source(str(folder / "points.csv")), Task())  # Compiles the parser.
    print("| | Parsing, s | All to points, s | Again, s | pandas: parsing, s | filter or merge alone, s |")
    print("|---" * 6 + "|")
    for title, (name, settings, peer) in cases.items():
        source = Source(str(folder / f"{name}.csv"), preparation=Preparation(**settings))
        parsing = timed(open_table, InputFile.at(source.path), source.options, Task())[1]
        reading, whole = timed(workflow.load, source, Task())
        narrower = replace(
            source, options=reading.options, preparation=source.preparation.with_filters("x > 9")
        )
        again = timed(workflow.load, narrower, Task())[1]
        frame, theirs = timed(pd.read_csv, source.path)
        seconds = (parsing, whole, again, theirs, timed(peer, frame)[1])
        print(f"| {title} |", *(f"{each:.2f} |" for each in seconds))
        del reading


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    with tempfile.TemporaryDirectory() as scratch:
        write_tables(Path(scratch), parser.parse_args().rows)
        compare(Path(scratch))
