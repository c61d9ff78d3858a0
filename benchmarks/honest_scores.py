"""The RMSE that cross-validation claims, over the true RMSE of the grid, on simulated fields.

    python benchmarks/honest_scores.py [SEEDS [FIRST_SEED]]

Each field is a Gaussian process with an exponential or a Matérn 3/2 covariance and a little noise, drawn
at the points and at 400 nodes of their box. The aim for `matched` is a ratio from 0.95 to 1.1. One data set
is off by about a fifth, so a layout needs some 100 seeds for a standard error of 0.02.
"""

from __future__ import annotations

import sys

import numpy as np
from scipy.spatial.distance import cdist

import shepard_gui as sg
from shepard_gui.model.task import Task
from shepard_gui.validation.folds import Folds
from shepard_gui.validation.scheme import Scheme
from shepard_gui.validation.scores import score, validate_against

KINDS = ("loo", "matched")
METHODS = (sg.Kriging(), sg.ModifiedShepard())
NODES, NOISE = 400, 0.1


def scattered(rng):
    return rng.random((200, 2))


def clusters(rng):
    return (rng.random((20, 1, 2)) + rng.normal(0, 0.02, (20, 15, 2))).reshape(-1, 2)


def infilled(rng):
    """A sparse survey, with three places sampled densely."""
    return np.vstack(
        [rng.random((70, 2)), *(rng.uniform(0.1, 0.9, 2) + rng.normal(0, 0.03, (70, 2)) for _ in "abc")]
    )


def lopsided(rng):
    return rng.random((250, 2)) ** 3


def tracks(rng):
    along = np.linspace(-0.3, 0.3, 40)[:, None]
    turns = rng.uniform(0, np.pi, 14)
    return np.vstack([rng.uniform(0.2, 0.8, 2) + along * (np.cos(turn), np.sin(turn)) for turn in turns])


def holes(rng, collars=None):
    """Inclined, and not named."""
    collars = rng.random((35, 2)) if collars is None else collars
    down = np.linspace(0, 0.3, 16)[:, None]
    return np.vstack([(*collar, 0) + down * (*rng.normal(0, 0.1, 2), -1) for collar in collars])


def clustered_holes(rng):
    return holes(rng, (rng.random((9, 1, 2)) + rng.normal(0, 0.04, (9, 4, 2))).reshape(-1, 2))


def fans(rng):
    """Five holes from each of seven pads."""
    down = np.linspace(0.02, 0.4, 14)[:, None]
    pads = np.repeat(rng.random((7, 2)), 5, axis=0)
    return np.vstack([(*pad, 0) + down * (*rng.normal(0, 0.4, 2), -1) for pad in pads])


def flight_lines(rng):
    """Parallel, and unevenly spaced."""
    return np.stack(np.meshgrid(np.linspace(0, 1, 50), rng.random(10)), axis=-1).reshape(-1, 2)


def bell(rng):
    return rng.normal(0.5, 0.18, (250, 2))


def clouds(rng):
    """Clusters in 3D."""
    return (rng.random((30, 1, 3)) + rng.normal(0, 0.04, (30, 10, 3))).reshape(-1, 3)


def infill_around_highs(rng):
    """A survey on a lattice, and then six candidates around each station. `simulated` picks among those."""
    first = np.indices((12, 12)).reshape(2, -1).T + rng.uniform(-0.1, 0.1, (144, 2))
    return np.vstack([first, (first[:, None] + rng.uniform(-0.5, 0.5, (144, 6, 2))).reshape(-1, 2)]) / 11


LAYOUTS = (scattered, clusters, infilled, lopsided, tracks, holes, clustered_holes)
LAYOUTS += (fans, flight_lines, bell, clouds, infill_around_highs)


def simulated(layout, seed):
    rng = np.random.default_rng(seed)
    xyz = layout(rng)
    places = np.vstack([xyz, rng.uniform(xyz.min(axis=0), xyz.max(axis=0), (NODES, xyz.shape[1]))])
    lags = cdist(places, places) / rng.uniform(0.1, 0.3)
    covariance = np.exp(-lags) if seed % 2 else (1 + 2 * lags) * np.exp(-2 * lags)
    values = np.linalg.cholesky(covariance + NOISE**2 * np.eye(len(places))) @ rng.normal(size=len(places))
    kept = np.arange(len(xyz))
    if layout is infill_around_highs:  # Of a lognormal field, as ore is: the highest sixth get their infill.
        values, highest = np.exp(0.6 * values), np.argsort(values[:144])[-24:]
        kept = np.r_[:144, (144 + 6 * highest[:, None] + np.arange(6)).ravel()]
    return sg.Points(xyz[kept], values[kept]), sg.Points(places[len(xyz) :], values[len(xyz) :])


def ratios(layout, seed):
    """Indexed [method, kind]."""
    points, truth = simulated(layout, seed)
    folds, rows = [Folds(points, Scheme(kind=kind)) for kind in KINDS], []
    for method in METHODS:
        method = method.resolved(points)
        true = validate_against(method, points, truth, Task()).rmse
        rows.append([score(method, each, Task()).rmse / true for each in folds])
    return rows


def main(seeds: int = 100, first: int = 1000) -> None:
    print("| Points | `loo` | `matched` | Spread of one set |\n" + "| --- " * 4 + "|")
    for layout in LAYOUTS:
        found = np.array([ratios(layout, seed) for seed in range(first, first + seeds)])
        # The methods share a seed's field, so each seed is one observation.
        loo, matched = found.mean(axis=1).T
        cells = (
            layout.__name__.replace("_", " "),
            f"{loo.mean():.2f}",
            f"{matched.mean():.2f} ± {matched.std(ddof=1) / np.sqrt(seeds):.2f}",
            f"{found[..., -1].std():.2f}",
        )
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
