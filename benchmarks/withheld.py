"""Find best beside every method at its defaults, on withheld holes, casts or stations of real data.

    python benchmarks/withheld.py DATA_FOLDER [SPLITS [WORD]]

A split withholds a quarter of the holes, casts or stations, and each four splits withhold every one once.
Find best sees only the rest. Ratios are of RMSE, to the default method that did best on the withheld points:
over all the splits together, where the target is 1.01, and in the worst split, where luck counts too.
A point without a prediction counts as if the mean had been guessed. WORD picks the sets by their titles.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import shepard_gui as sg
from shepard_gui.fields.support.layout import number_rows
from shepard_gui.methods.base import Method
from shepard_gui.methods.registry import METHODS
from shepard_gui.model.errors import DataError

TARGET, PARTS, FIRST_SEED = 1.01, 4, 100
HOLES = {"collars": "drillholes/collar_BABBITT.csv", "surveys": "drillholes/survey_BABBITT.csv"}
SETS: dict[str, tuple[str, dict[str, Any]]] = {
    "Babbitt, composites": ("drillholes/assay_BABBITT.csv", {"value": "CU", "composite": 20, **HOLES}),
    "Babbitt, assays": ("3d/babbitt_cu_points.csv", {"value": "cu_pct", "group": "hole"}),
    "CalCOFI casts": ("3d/calcofi_2016_winter.csv", {"value": "t_degc", "time": "none"}),
    "Thermal wells": ("3d/thermal_probes.vtp", {}),
    "Meuse zinc": ("2d/meuse.txt", {"value": "zinc"}),
    "Swiss rain": ("2d/sic_full.dat", {}),
    "Walker Lake": ("2d/walker.dat", {"value": "V"}),
    "Scotland": ("2d/Scotland_Temperatures.csv", {"value": "January_temp"}),
    "Colorado": ("terrain/colorado_stations.csv", {"value": "tmax_spring_c", "z": "none"}),
    "Germany": ("time/temp_obs.txt", {"value": "temp"}),
    "Oise": ("formats/Oise_Thickness.csv", {}),
}


def splits(points: sg.Points, count: int) -> Iterator[tuple[sg.Points, sg.Points]]:
    """The points that are given, and those withheld."""
    names = number_rows(points.xyz[:, :2]) if points.groups is None else points.groups
    units = np.unique(names, return_inverse=True)[1]
    for split in range(count):
        turns = np.random.default_rng(FIRST_SEED + split // PARTS).permutation(units.max() + 1)
        withheld = turns[units] % PARTS == split % PARTS
        yield points.take(~withheld), points.take(withheld)


def mean_square(method: Method, given: sg.Points, withheld: sg.Points, log: bool = False) -> float:
    try:
        predicted = sg.validate(given, method, against=withheld, log=log).predicted
    except DataError:
        return np.inf
    return float(np.mean((np.nan_to_num(predicted, nan=given.values.mean()) - withheld.values) ** 2))


def row_of(points: sg.Points, count: int) -> list[str]:
    kinds = [kind for kind in METHODS.values() if not kind.unsuited(points)]
    found, defaults = [], []
    for given, withheld in splits(points, count):
        best = sg.find_best(given)
        found.append(mean_square(best.method, given, withheld, best.log))
        defaults.append([mean_square(kind(), given, withheld) for kind in kinds])
    means, ratios = np.mean(defaults, axis=0), np.sqrt(found / np.min(defaults, axis=1))
    ratio = np.sqrt(np.mean(found) / means.min())
    return [
        f"{len(points):,}",
        f"{np.sqrt(np.mean(found)):.4g}",
        f"{kinds[means.argmin()].name}, {np.sqrt(means.min()):.4g}",
        f"{ratio:.3f}",
        "yes" if ratio <= TARGET else "**no**",
        f"{ratios.max():.3f}",
        f"{np.sum(ratios <= TARGET)} of {count}",
    ]


def main(folder: str, count: str = "8", word: str = "") -> None:
    warnings.simplefilter("ignore")
    columns = ("Set", "Points", "Find best", "Best default", "Ratio", "Met", "Worst split", "Splits met")
    print(f"| {' | '.join(columns)} |\n" + "| --- " * len(columns) + "|")
    for title, (file, settings) in SETS.items():
        if word.lower() in title.lower():
            stated = {key: Path(folder, each) if key in HOLES else each for key, each in settings.items()}
            row = row_of(sg.read_points(Path(folder, file), **stated), int(count))
            print(f"| {title} | {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
