"""Arrows and streamlines as line segments, on a page or in a box."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..fields.support import OUTLINE
from ..model.arrays import Floats
from ..model.task import Task
from ..workflow.prepared import PreparedField
from ..workflow.support import support_of
from ..workflow.vectors import flow_at, vectors_of

#: By the drawing's dimensions: about how many arrows, streamlines' cells, and samples to trace them through.
ARROWS, CELLS, SAMPLES = {2: 600, 3: 700}, {2: 2200, 3: 1500}, {2: 12_000, 3: 14_000}
#: In cells: a streamline's step, the longest way to each side of its seed, and the shortest that is kept.
STEP, LONGEST, SHORTEST = 0.4, 40, 3
#: A head's length as a share of its arrow, and its half width as a share of that.
HEAD, BARB = 0.35, 0.4


class FlowMarks:
    """A model's flow in a drawing that runs from 0 to `size` on each of its two or three axes.

    `positions` takes places in the drawing to the data's coordinates. A plane shows the part of the flow that
    lies in it. The marks follow any stretch of the drawing, and leave out what is far from the data unless
    `everywhere`.
    """

    def __init__(
        self,
        model: PreparedField,
        size: Floats,
        positions: Callable[[Floats], Floats],
        everywhere: bool,
        task: Task,
    ) -> None:
        self.model, self.size, self.positions = model, size, positions
        self._everywhere, self._task = everywhere, task
        #: A round speed among the highest of all times; None for a slope, whose arrows are of one length.
        self.key_speed: float | None = None
        if vectors_of(model) is not None:
            self.key_speed = float(f"{np.quantile(model.fit.points.values, 0.95):.1g}") or 1.0
        #: Of an arrow at that speed.
        self.key_length = self._spacing(ARROWS) * (1.2 if self.key_speed else 0.7)

    def arrows(self) -> Floats:
        """Segments (n, 2, dimensions). Each arrow has its middle at the place that it stands for."""
        places = self._lattice(ARROWS).reshape(-1, len(self.size))
        flow = self._flow(places)
        shafts = (flow / self.key_speed if self.key_speed else _unit(flow)) * self.key_length
        drawn = np.linalg.norm(shafts, axis=1) > 0.02 * self.key_length
        tips, shafts = (places + shafts / 2)[drawn], shafts[drawn]
        heads = np.minimum(HEAD * np.linalg.norm(shafts, axis=1, keepdims=True), 0.3 * self.key_length)
        return np.concatenate([np.stack([tips - shafts, tips], axis=1), _heads(tips, _unit(shafts) * heads)])

    def streamlines(self) -> Floats:
        """Segments of evenly spaced lines along the flow, each with a head halfway."""
        cell, seeds = self._spacing(CELLS), self._lattice(CELLS).reshape(-1, len(self.size))
        seeds = np.random.default_rng(0).permutation(seeds)
        taken, found = set[int](), [np.empty((0, 2, len(self.size)))]
        for both in self._traced(seeds, STEP * cell).transpose(2, 0, 1, 3):
            own = set[int]()
            behind, ahead = (_until_taken(way, cell, taken, own) for way in both)
            line = np.concatenate([behind[:0:-1], ahead])
            if len(line) * STEP > SHORTEST:
                taken |= own
                tip, before = line[[len(line) // 2]], line[[len(line) // 2 - 1]]
                found += [np.stack([line[:-1], line[1:]], 1), _heads(tip, _unit(tip - before) * cell / 2)]
        return np.concatenate(found)

    def _traced(self, seeds: Floats, step: float) -> Floats:
        """By the midpoint rule, as [backwards or forwards, step, seed, axis]; NaN from where a line ends."""
        from scipy.interpolate import RegularGridInterpolator

        lattice = self._lattice(SAMPLES)
        flow = self._flow(lattice.reshape(-1, len(self.size))).reshape(lattice.shape)
        nodes = [np.unique(lattice[..., axis]) for axis in range(len(self.size))]
        between = RegularGridInterpolator(nodes, flow, bounds_error=False)
        ways = np.full((round(LONGEST / STEP), 2 * len(seeds), len(self.size)), np.nan)
        ways[0], steps = np.tile(seeds, (2, 1)), np.repeat([-step, step], len(seeds))[:, None]
        alive = np.arange(2 * len(seeds))
        for index in range(1, len(ways)):
            self._task.check()
            here = ways[index - 1, alive]
            first = _unit(between(here))
            second = _unit(between(here + first * steps[alive] / 2))
            goes_on = (first * second).sum(axis=1) > 0.8  # At a source or a sink it would turn about.
            if not len(alive := alive[goes_on]):
                break
            ways[index, alive] = here[goes_on] + second[goes_on] * steps[alive]
        return np.stack(np.split(ways, 2, axis=1))

    def _flow(self, places: Floats) -> Floats:
        """Pointing as it runs in the drawing, and as long as it truly is there."""
        xyz, nudge = self.positions(places), 1e-4 * self.size.min()
        lengths = self.model.points.space.unit_lengths(xyz[:, 1])
        flow = flow_at(self.model, xyz, self._task)
        if not self._everywhere:
            flow[support_of(self.model).predict(xyz, self._task) < OUTLINE] = np.nan
        axes = np.stack(
            [(self.positions(places + e) - xyz) * lengths for e in nudge * np.eye(len(self.size))]
        )
        # An axis of time has no length, and nothing flows along it.
        scales = np.maximum(np.linalg.norm(axes, axis=2), 1e-100).T
        parts = (axes * flow).sum(axis=2).T / scales
        return np.where(parts == 0, 0, _unit(parts / scales)) * np.linalg.norm(parts, axis=1, keepdims=True)

    def _spacing(self, counts: dict[int, int]) -> float:
        size = np.maximum(self.size, self.size.max() / 8)
        return float((size.prod() / counts[len(size)]) ** (1 / len(size)))

    def _lattice(self, counts: dict[int, int]) -> Floats:
        """The middles of about that many even cells."""
        sides = np.maximum(2, np.round(self.size / self._spacing(counts)))
        axes = [(np.arange(count) + 0.5) * side / count for side, count in zip(self.size, sides, strict=True)]
        return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)


def _unit(vectors: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def _heads(tips: Floats, heads: Floats) -> Floats:
    """Two barbs behind each tip; in a box four, so that some show from any side."""
    if tips.shape[1] == 2:
        sides = [heads[:, ::-1] * (1, -1)]
    else:
        level = _unit(np.cross(heads, (1e-6, 1e-7, 1)))
        sides = [level * np.linalg.norm(heads, axis=1, keepdims=True), np.cross(heads, level)]
    barbs = [tips - heads + sign * BARB * side for side in sides for sign in (-1, 1)]
    return np.concatenate([np.stack([barb, tips], axis=1) for barb in barbs])


def _until_taken(way: Floats, cell: float, taken: set[int], own: set[int]) -> Floats:
    """Up to a cell that another line has, or that this one has left before. `own` gets those it enters."""
    way = way[~np.isnan(way[:, 0])]
    cells = (way // cell @ 4096.0 ** np.arange(way.shape[1])).astype(np.int64).tolist()
    for index, each in enumerate(cells):
        if each in taken or (index and each != cells[index - 1] and each in own):
            return way[:index]
        own.add(each)
    return way
