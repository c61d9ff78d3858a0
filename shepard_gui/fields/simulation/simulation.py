"""The simulation of points of any kind, with or without times, and the fields that come of it."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from ...methods.base import Method
from ...methods.kriging import Kriging
from ...methods.kriging.variogram import model_in_words, variogram_of
from ...methods.radial.variogram_fit import MOST_EXACT
from ...methods.spacing import has_wide_gaps
from ...model.arrays import Array, Counts, Floats
from ...model.earth.space import Space
from ...model.errors import DataError
from ...model.field import Bricks, Field
from ...model.grid import Grid
from ...model.notes import Note, Setting
from ...model.points import Points, as_xyz
from ...model.precision import needs_float64
from ...model.task import Task
from ...model.times import rows_by_time
from ..step_estimator import StepEstimator
from ..time_series import SeriesAtMoment, SpaceTime, TimeSeries
from .normal_scores import NormalScores, declustering_weights
from .realisations import Batch, Stack, StepSimulation, brick_size
from .waves import Spectrum

#: With fewer places than this, a note says that the histogram and the variogram are little known.
FEW_SITES = 30
#: The most values of realisations that one thread holds for a summary of them.
MOST_HELD = 2**24
POSITIONS_AT_ONCE = 1024
#: Takes realisations, indexed [realisation, ...], to the values of one field.
Summary = Callable[[Array], Array]


class Simulation:
    """Of `method` only the anisotropy counts. `bounded` holds values within the quantity's limits."""

    def __init__(
        self, points: Points, method: Method, grid: Grid, bounded: Callable[[Floats], Floats], task: Task
    ) -> None:
        asked, (flat, start) = (method.scale, method.angles), _on_plane(points, method, grid)
        self._model = model = points.kept("normal scores", asked, lambda: _fitted(start, flat, task))
        self._bounded, sites = bounded, model.sites(flat)
        self._dtype = np.dtype(np.float64 if needs_float64(*points.range) else np.float32)
        spectrum = Spectrum(variogram_of(model), sites)

        def step(points: Points, task: Task) -> StepSimulation:
            return StepSimulation(model, points, spectrum, self._dtype)

        self._steps = step(flat, task) if flat.times is None else TimeSeries(flat, step, task)
        fewest = len(sites) if flat.times is None else min(map(len, rows_by_time(flat.times)))
        self.notes = _notes(model, fewest)

    def stacks(self, seed: int, count: int, grid: Grid, moment: float | None, task: Task) -> Iterator[Stack]:
        """The first `count` realisations in batches. Between two time steps each is blended."""
        steps, shares = [self._steps], [1.0]
        if isinstance(self._steps, TimeSeries):
            blend = self._steps.blend(cast(float, moment))
            steps = [cast(StepSimulation, self._steps.field(index, task)) for index, _ in blend]
            shares = [share for _, share in blend]

        def blended(parts: list[Stack], start: Counts, shape: tuple[int, ...]) -> Array:
            values = parts[0](start, shape)
            if len(parts) > 1:
                values += shares[1] * (parts[1](start, shape) - values)
            return self._bounded(values)

        numbers = range(1, count + 1)
        made = (cast(StepSimulation, step).batches(seed, numbers, task) for step in steps)
        for batches in zip(*made, strict=True):
            yield partial(blended, [batch.stack(grid, task) for batch in batches])

    def field(self, seed: int, numbers: range, summary: Summary, moment: float | None, task: Task) -> Field:
        """A summary of these realisations; for points with times and no `moment`, in (x, y, time)."""

        @lru_cache(4)
        def view(step: StepEstimator) -> Field:
            draw = partial(cast(StepSimulation, step).batches, seed, numbers)
            return _Summarised(draw, len(numbers), lambda values: summary(self._bounded(values)), self._dtype)

        if not isinstance(self._steps, TimeSeries):
            field = view(self._steps)
        elif moment is None:
            field = SpaceTime(self._steps, view)
        else:
            field = SeriesAtMoment(self._steps, moment, task, view)
        field.notes = self.notes
        return field


class _Summarised(Field):
    """Its realisations are drawn when they are first needed."""

    def __init__(
        self, draw: Callable[[Task], Iterator[Batch]], count: int, summary: Summary, dtype: np.dtype
    ) -> None:
        self._draw, self._count, self._summary, self.dtype = draw, count, summary, dtype
        self._drawn: list[Batch] = []
        self._lock = threading.Lock()

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        task, positions = task or Task(), as_xyz(xyz)
        batches, values = self._batches(task), np.full(len(positions), np.nan)
        finite = np.flatnonzero(np.isfinite(positions).all(axis=1))

        def predict(first: int) -> None:
            rows = finite[first : first + POSITIONS_AT_ONCE]
            values[rows] = self._summary(np.vstack([batch.predict(positions[rows]) for batch in batches]))

        task.map(predict, range(0, len(finite), POSITIONS_AT_ONCE))
        return values

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        stacks, (x, y, z) = [batch.stack(grid, task) for batch in self._batches(task)], brick_size(grid)

        def fill(start: Counts, out: Array) -> None:
            out[...] = self._summary(np.concatenate([stack(start, out.shape) for stack in stacks]))

        return Bricks((x, y, int(np.clip(MOST_HELD // (self._count * x * y), 1, z))), fill)

    def _batches(self, task: Task) -> list[Batch]:
        with self._lock:
            self._drawn = self._drawn or list(self._draw(task.silent()))
            return self._drawn


def _on_plane(points: Points, method: Method, grid: Grid) -> tuple[Points, Kriging]:
    """The points without the sphere, and kriging that measures them as the method does."""
    space, scale = points.space, points.space.pinned(method.scale)
    if space.on_sphere and space.is_wide_or_polar:
        text = "Simulation needs a plane, and the points cover too much of the sphere; {fix} projects them."
        raise DataError(Note("simulation-on-sphere", text, fix=Setting("to_crs")))
    if space.on_sphere and scale:
        scale = (scale[0] * space.plane_scale[0], scale[1], scale[2])
    if space.in_degrees:
        x = points.xyz[:, 0]
        turn = Space.of(grid, points.labels).same_turn(np.array([x.mean()]))[0] - x.mean()
        xyz = points.xyz + np.array([round(turn), 0, 0])
        points = replace(points, xyz=xyz, labels=replace(points.labels, sphere=False))
    return points, Kriging(scale=scale, angles=method.angles)


def _fitted(start: Kriging, points: Points, task: Task) -> Kriging:
    """To the normal scores. Each time has scores of its own, and all share the variogram."""
    scores = np.empty(len(points))
    for rows in [np.arange(len(points))] if points.times is None else rows_by_time(points.times):
        task.check()
        sites = start.sites(points.take(rows))
        scores[rows] = NormalScores(sites.values, declustering_weights(sites)).scores[sites.site_of]
    scored = replace(points, values=scores)
    # Drill holes need the two structures that only an exponential model is fitted with.
    in_lines = len(sites := start.sites(scored)) > MOST_EXACT and has_wide_gaps(sites)
    return replace(start, variogram="exponential" if in_lines else "matern").resolved(scored, task)


def _notes(model: Kriging, fewest: int) -> tuple[Note, ...]:
    text = "The simulation takes only the anisotropy from the method; the normal scores' variogram is {fit}."
    notes = [Note("simulation-variogram", text, fit=model_in_words(model))]
    if fewest < FEW_SITES:
        text = "As few as {count:,} points say little of the histogram, so the realisations vary too little."
        notes.append(Note("simulation-few-points", text, count=fewest))
    return tuple(notes)
