"""The places of `suggest` beside random ones, by the true error on tiles of real terrain.

    python benchmarks/where_next.py DATA_FOLDER [TILES]

Each tile of 64 × 64 heights gets random samples. Kriging is fitted anew to every set, and scored on all the
cells. The changes are means over the tiles, with their standard errors. With a threshold, which is the
samples' upper quartile, the score is the share of the cells on its wrong side.
"""

from __future__ import annotations

import sys
import warnings
from pathlib import Path

import numpy as np

import shepard_gui as sg

GRID = sg.Grid((0, 0), (63, 63), (64, 64))
#: The change that each is to reach.
TARGETS = {"add 20 to 50": -0.14, "drop 30 of 100": 0.03, "add 20 to 50, threshold": None}


def changes(heights: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """For each trial, the relative change of the error by the suggested cells and by random ones."""
    xy, order = GRID.nodes()[:, :2], random.permutation(GRID.size)

    def points(cells: np.ndarray) -> sg.Points:
        return sg.Points(xy[cells], heights[cells])

    def suggested(cells: np.ndarray, **asked: float) -> np.ndarray:
        found = sg.suggest(points(cells), grid=GRID, **asked)
        return np.rint(found.y * 64 + found.x).to_numpy(int)

    def errors(*sets: np.ndarray, level: float | None = None) -> np.ndarray:
        maps = np.array([sg.Kriging().fit(points(cells)).predict(xy) for cells in sets])
        if level is None:
            return np.sqrt(np.mean((maps - heights) ** 2, axis=1))
        return np.mean((maps > level) != (heights > level), axis=1)

    few, many = order[:50], order[:100]
    level = float(np.quantile(heights[few], 0.75)) + 0.5
    trials = [
        errors(few, np.append(few, suggested(few, add=20)), order[:70]),
        errors(many, np.setdiff1d(many, suggested(many, drop=30)), order[:70]),
        errors(few, np.append(few, suggested(few, add=20, threshold=level)), order[:70], level=level),
    ]
    return np.array([after / before - 1 for before, *after in trials])


def main(folder: str, count: str = "97") -> None:
    warnings.simplefilter("ignore", sg.ShepardWarning)
    tiles = np.load(Path(folder, "simulation/prism_tiles.npz"))["tiles"].astype(float)
    chosen = np.linspace(0, len(tiles) - 1, int(count)).round().astype(int)
    found = np.array([changes(tiles[index].ravel(), np.random.default_rng(index)) for index in chosen])
    means, errors = found.mean(axis=0), found.std(axis=0, ddof=1) / np.sqrt(len(found))
    print(f"{len(found)} tiles".ljust(26), "suggested".rjust(15), "random".rjust(15), "target".rjust(8))
    for (title, target), mean, error in zip(TARGETS.items(), means, errors, strict=True):
        figures = (f"{each:+.1%} ± {spread:.1%}".rjust(15) for each, spread in zip(mean, error, strict=True))
        print(title.ljust(26), *figures, f"{target:+8.0%}" if target else "")


if __name__ == "__main__":
    main(*sys.argv[1:])
