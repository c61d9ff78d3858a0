"""Find best beside kriging with the very model that made the field, as a Markdown table.

    python benchmarks/true_model.py [SEEDS [FIRST_SEED]]

The fields are drawn from Matérn covariances at drill holes or casts, and whole holes are withheld. The
drawing and the yardstick use NumPy and SciPy alone. Figures are ratios of RMSE, so 1 is as good as it gets.

A dozen withheld holes give a noisy ratio, which luck can even bring below 1. So the target is held to the
expected one: given the data, a prediction's mean squared error is the true model's kriging variance plus
its squared distance from the true model's estimate. That needs far fewer seeds.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import pdist, squareform
from scipy.spatial.transform import Rotation

import shepard_gui as sg
from shepard_gui.methods.base import Method
from shepard_gui.model.arrays import Floats

Layout = Callable[[np.random.Generator], Floats]
CLOSED_FORMS = {0.5: [1], 1.5: [1, 1], 2.5: [1 / 3, 1, 1]}


def holes(count: int, samples: int, lean: float) -> Layout:
    def place(random: np.random.Generator) -> Floats:
        collars = np.column_stack([1000 * random.random((count, 2)), np.zeros(count)])
        directions = np.column_stack([lean * random.normal(size=(count, 2)), -np.ones(count)])
        return collars[:, None] + np.linspace(0, 300, samples)[:, None] * directions[:, None]

    return place


def casts(count: int, samples: int, bearing: float | None) -> Layout:
    """3,000 km by 500 m, in metres: as distance and depth, or in 3D along a bearing."""

    def place(random: np.random.Generator) -> Floats:
        along, depth = np.meshgrid(3e6 * random.random(count), np.linspace(0, 500, samples), indexing="ij")
        if bearing is None:
            return np.stack([along, -depth], axis=-1)
        return np.stack([along * np.sin(bearing), along * np.cos(bearing), -depth], axis=-1)

    return place


@dataclass(frozen=True)
class Draw:
    given: sg.Points
    withheld: sg.Points
    #: Kriging with the true model, at the withheld points; and its mean variance there.
    best: Floats
    variance: float

    def ratios(self, method: Method) -> tuple[float, float]:
        """Its RMSE over the true model's: as expected, and on the values that were drawn."""
        predicted, values = method.fit(self.given).predict(self.withheld.xyz), self.withheld.values
        expected = np.sqrt(1 + np.mean((predicted - self.best) ** 2) / self.variance)
        return float(expected), float(np.linalg.norm(predicted - values) / np.linalg.norm(self.best - values))


@dataclass(frozen=True)
class Case:
    title: str
    layout: Layout
    smoothness: float
    #: The correlation's lengths along the body's axes, and their dip in degrees.
    lengths: tuple[float, ...]
    dip: float = 0
    nugget: float = 0.02
    limit: float = 1.08

    def drawn(self, seed: int) -> Draw:
        random = np.random.default_rng(seed)
        placed = self.layout(random)
        xyz, withheld = (
            placed.reshape(-1, placed.shape[2]),
            np.repeat(np.arange(len(placed)) % 4 == 0, placed.shape[1]),
        )
        turn = Rotation.from_euler("zx", (random.uniform(0, 360), self.dip), degrees=True)
        r = squareform(pdist((turn.apply(xyz) if self.dip else xyz) / self.lengths))
        covariance = np.polyval(CLOSED_FORMS[self.smoothness], r) * np.exp(-r) + self.nugget * np.eye(len(r))
        values = np.linalg.cholesky(covariance) @ random.normal(size=len(r))
        system = np.pad(covariance[np.ix_(~withheld, ~withheld)], (0, 1), constant_values=1)
        system[-1, -1] = 0
        sides = np.pad(covariance[np.ix_(~withheld, withheld)], ((0, 1), (0, 0)), constant_values=1)
        weights, points = np.linalg.solve(system, sides), sg.Points(xyz, values)
        variance = 1 + self.nugget - float((weights * sides).sum(axis=0).mean())
        return Draw(points.take(~withheld), points.take(withheld), values[~withheld] @ weights[:-1], variance)


CASES = [
    Case("rough, few holes", holes(32, 16, 0), 0.5, (400, 400, 100)),
    Case("smooth, dense holes", holes(48, 80, 0.1), 1.5, (200, 200, 50)),
    Case("rough, dipping", holes(60, 30, 0.2), 0.5, (900, 400, 60), dip=35),
    Case("smooth, dipping", holes(60, 30, 0), 1.5, (400, 200, 40), dip=25),
    Case("very smooth, steep, dense", holes(48, 80, 0.3), 2.5, (250, 150, 50), dip=65, nugget=1e-4),
    Case("noisy, dense holes", holes(48, 80, 0), 1.5, (200, 120, 60), nugget=0.3),
    Case("section in 2D", casts(48, 24, None), 1.5, (3e5, 60), nugget=1e-3, limit=1.15),
    Case("section in 3D", casts(48, 40, 1.0), 2.5, (2e5, 2e5, 40), nugget=1e-3, limit=1.15),
]


def main(seeds: int = 3, first: int = 100) -> None:
    columns = ("Field", "Points", "Default kriging", "Find best", "Worst seed", "As drawn", "Target", "Met")
    print(f"| {' | '.join(columns)} |\n" + "| --- " * len(columns) + "|")
    for case in CASES:
        draws = [case.drawn(seed) for seed in range(first, first + seeds)]
        plain = np.mean([draw.ratios(sg.Kriging())[0] for draw in draws])
        best, drawn = np.transpose([draw.ratios(sg.find_best(draw.given).method) for draw in draws])
        figures = [f"{figure:.3f}" for figure in (plain, best.mean(), best.max(), drawn.mean(), case.limit)]
        met = "yes" if best.mean() <= case.limit else "**no**"
        print(f"| {case.title} | {len(draws[0].given):,} | {' | '.join(figures)} | {met} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
