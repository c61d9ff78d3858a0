"""Fields that pass through the points of one time, and vary between them as the points do."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...methods.base import MethodField
from ...methods.kriging import Kriging
from ...methods.kriging.variogram import variogram_of
from ...methods.radial.global_sum import GlobalSum
from ...methods.radial.solver import Solver
from ...model.arrays import Array, Counts, Floats
from ...model.field import Lattice
from ...model.grid import Grid
from ...model.points import Points
from ...model.task import Task
from ...spatial.search import nearest
from ..derived import Combined
from ..step_estimator import StepEstimator
from .normal_scores import NormalScores, declustering_weights, values_of
from .shared_sums import SharedSums
from .waves import Spectrum, Waves

#: So many realisations are made together, and with up to so many sites they share the kernel's values.
BATCH, MOST_SHARED = 25, 20_000
#: In diagonals of the sites: a position this near to one has its value.
TOUCHING = 1e-9
#: What a site counts for in the bootstrap. At 1, P10 to P90 holds the truth in only 75 % of the cases of
#: benchmarks/simulation.py: near sites repeat each other, and the variogram is taken as known.
WORTH = 0.7
#: Gives a brick of each realisation as [realisation, z, y, x], for its first node (x, y, z) and its shape.
Stack = Callable[[Counts, tuple[int, ...]], Array]


def brick_size(grid: Grid) -> Counts:
    """Long rows suit the waves."""
    return (128, 64, 1) if grid.resolution[2] == 1 else (128, 32, 32)


class StepSimulation(StepEstimator):
    """`model` has the variogram of the normal scores. `dtype` is that of the realisations."""

    def __init__(self, model: Kriging, points: Points, spectrum: Spectrum, dtype: np.dtype) -> None:
        self.method, self.notes, self.dtype = model, (), dtype
        self.sites, self._spectrum = model.sites(points), spectrum
        self.covariance = variogram_of(model).covariance(self.sites.tolerance)
        self._weights = declustering_weights(self.sites)

    def batches(self, seed: int, numbers: range, task: Task) -> Iterator[Batch]:
        """A realisation depends on the seed and its own number alone, and has the same waves at all times."""
        sites, solver = self.sites, Solver(self.sites, self.covariance, 0)
        chunks = np.array_split(sites.xyz, len(sites) // 2048 + 1)

        def drawn(number: int) -> tuple[Waves, GlobalSum, NormalScores]:
            task.check()
            random = np.random.default_rng([seed, number])
            waves = self._spectrum.draw(random)
            # Rubin's Bayesian bootstrap: the histogram is itself only known from a sample.
            normal = NormalScores(sites.values, self._weights * random.gamma(WORTH, size=len(sites)))
            misses = replace(sites, values=normal.scores - np.concatenate(task.map(waves.predict, chunks)))
            return waves, GlobalSum(misses, self.covariance, 0, task, solver=solver), normal

        for first in range(0, len(numbers), BATCH):
            some = numbers[first : first + BATCH]
            yield Batch(self, *zip(*task.run(lambda: list(map(drawn, some))), strict=True))  # noqa: B023
        solver.forget_matrix()


class Batch:
    """Some realisations. Each is its waves, plus kriging of what they miss, taken back from normal scores."""

    def __init__(
        self,
        step: StepSimulation,
        waves: tuple[Waves, ...],
        kriged: tuple[GlobalSum, ...],
        normals: tuple[NormalScores, ...],
    ) -> None:
        self._step, self._waves, self._kriged, self._normals = step, waves, kriged, normals

    def predict(self, xyz: Floats) -> Floats:
        """At a few finite positions, indexed [realisation, position]."""
        sites = self._step.sites
        at = sites.metric.apply(xyz)
        parts = zip(self._waves, self._kriged, self._normals, strict=True)
        values = np.array([values_of(a.predict(at) + b.predict(at), each.table()) for a, b, each in parts])
        distances, rows = nearest(sites.tree, at)
        return np.where(distances[:, 0] <= self._touching, sites.values[rows[:, 0]], values)

    def stack(self, grid: Grid, task: Task) -> Stack:
        lattice = self._step.sites.metric.lattice(grid)
        plans = [each.bricks(lattice, task) for each in self._waves]
        tables = [each.table().astype(self._step.dtype) for each in self._normals]
        add_kriged, (nodes, measured) = self._kriging(grid, lattice, task), self._on_nodes(lattice)

        def stacked(start: Counts, shape: tuple[int, ...]) -> Array:
            values = np.empty((len(plans), *shape), self._step.dtype)
            for plan, out in zip(plans, values, strict=True):
                task.check()
                plan.fill(start, out)
            add_kriged(start, values)
            for table, out in zip(tables, values, strict=True):
                out[...] = values_of(out, table)
            within = ((nodes >= start) & (nodes < np.add(start, shape[::-1]))).all(axis=1)
            values[:, *(nodes[within] - start).T[::-1]] = measured[within]
            return values

        return stacked

    def _kriging(self, grid: Grid, lattice: Lattice, task: Task) -> Callable[[Counts, Array], None]:
        """What adds each realisation's kriging to its brick."""
        step = self._step
        if len(self._kriged) > 1 and len(step.sites) <= MOST_SHARED:
            weights = np.column_stack([each.coefficients for each in self._kriged])
            shared = SharedSums(step.covariance, step.sites.xyz, weights[:-1], lattice)

            def add_shared(start: Counts, values: Array) -> None:
                shared.add(start, values, task)
                values += weights[-1, :, None, None, None].astype(values.dtype)

            return add_shared
        # Combined fills a brick of any size.
        fields = (Combined(np.positive, MethodField(step.method, step.sites, each)) for each in self._kriged)
        plans = [field.bricks(grid, task) for field in fields]

        def add_each(start: Counts, values: Array) -> None:
            for plan, out in zip(plans, values, strict=True):
                plan.fill(start, kriged := np.empty(out.shape, np.float32))
                out += kriged

        return add_each

    @property
    def _touching(self) -> float:
        return max(TOUCHING * self._step.sites.diagonal, 4 * self._step.sites.tolerance)

    def _on_nodes(self, lattice: Lattice) -> tuple[Array, Floats]:
        """The nodes (i, j, k) that sites lie on, and their values."""
        sites = self._step.sites
        offsets, steps = sites.xyz - lattice.origin, lattice.steps * (np.array(lattice.counts) > 1)[:, None]
        nodes = np.rint(offsets @ np.linalg.pinv(steps))
        touches = np.linalg.norm(nodes @ steps - offsets, axis=1) <= self._touching
        return nodes[touches].astype(np.intp), sites.values[touches]
