"""The RMSE that cross-validation claims, over the true RMSE of the grid, on simulated fields.

    python benchmarks/honest_scores.py [SEEDS]

Each field is a Gaussian process with an exponential or a Matérn 3/2 covariance and a little noise, drawn
at the points and at 400 nodes of their box. The aim for `matched` is a ratio from 0.95 to 1.1.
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

KINDS = ("loo", "auto", "matched")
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


def simulated(layout, seed):
    rng = np.random.default_rng(seed)
    xyz = layout(rng)
    places = np.vstack([xyz, rng.uniform(xyz.min(axis=0), xyz.max(axis=0), (NODES, xyz.shape[1]))])
    lags = cdist(places, places) / rng.uniform(0.1, 0.3)
    covariance = np.exp(-lags) if seed % 2 else (1 + 2 * lags) * np.exp(-2 * lags)
    values = np.linalg.cholesky(covariance + NOISE**2 * np.eye(len(places))) @ rng.normal(size=len(places))
    return sg.Points(xyz, values[: len(xyz)]), sg.Points(places[len(xyz) :], values[len(xyz) :])


def ratios(layout, seed):
    """Indexed [method, kind]."""
    points, truth = simulated(layout, seed)
    folds, rows = [Folds(points, Scheme(kind=kind)) for kind in KINDS], []
    for method in METHODS:
        method = method.resolved(points)
        true = validate_against(method, points, truth, Task()).rmse
        rows.append([score(method, each, Task()).rmse / true for each in folds])
    return rows


def main(seeds: int) -> None:
    print(f"{'':16}", *(f"{kind:>8}" for kind in KINDS), " spread of matched")
    everything = []
    for layout in (scattered, clusters, infilled, lopsided, tracks, holes, clustered_holes):
        found = np.concatenate([ratios(layout, seed) for seed in range(seeds)])
        everything.append(found)
        means = (f"{mean:8.2f}" for mean in found.mean(axis=0))
        print(f"{layout.__name__.replace('_', ' '):16}", *means, f" ±{found[:, -1].std():.2f}", flush=True)
    print(f"{'all':16}", *(f"{mean:8.2f}" for mean in np.concatenate(everything).mean(axis=0)))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 12)
