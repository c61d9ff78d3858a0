"""The cells that a mask's edge passes through, as samples of what the mask keeps of them.

A mask only says whether it keeps a position, so each such cell is probed on a lattice with a shift of its
own, which leaves no bias. The search spreads from cut cells to their neighbours, and so follows a strip
that is too narrow to hold a node.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from ..fields.masks.regions import Masked
from ..model.arrays import Array, Floats, Integers
from ..model.field import Field
from ..model.task import Task

#: The cut cells share this many samples, but each gets between these two numbers.
SAMPLES, FEWEST, MOST = 2**17, 16, 2**13
#: The map is searched with this many positions for islands and holes between the nodes.
MAP_PROBES = 2**18
AT_ONCE = 2**15


@dataclass(frozen=True, eq=False)
class CutCells:
    """Cells are numbered in the order of their array."""

    #: In the cells' shape: those that lie wholly within the masks.
    whole: Array
    #: For each sample of the others: its cell, its value, and the share of the cell that it stands for.
    cells: Integers
    values: Array
    shares: Floats


def _samples_each(cells: int) -> int:
    return int(np.clip(2 ** round(np.log2(SAMPLES / max(cells, 1))), FEWEST, MOST))


class Cutter:
    """Cuts a lattice by the masks of `field`, and by the edge of the field's own values.

    `nodes` has the coordinates along each of the `axes` (0 for x), in the order of the values' array.
    `inside` are positions (n, 3) around which a mask may keep less than a cell.
    """

    def __init__(self, field: Field, axes: Sequence[int], nodes: Sequence[Floats], inside: Floats) -> None:
        field, self._masks = (field.inner, field.regions) if isinstance(field, Masked) else (field, ())
        self._unmasked, self._axes, self._nodes, self._inside = field, list(axes), nodes, inside
        self._shape = tuple(len(each) - 1 for each in nodes)
        self._latest: tuple[Array, tuple[Array, Integers, Floats, float]] | None = None

    def cut(self, values: Array, origin: Floats, task: Task, padded: bool = False) -> CutCells:
        """`origin` gives the coordinates on the other axes. If `padded`, the outer values are only copies."""
        known = np.isfinite(values)
        if padded and self._masks:
            outer = np.argwhere(np.pad(np.zeros(np.subtract(known.shape, 2), bool), 1, constant_values=True))
            known[tuple(outer.T)] &= self._kept(self._positions(outer, origin), task)
        # The steps of a time series mostly have one outline.
        is_same = self._latest is not None and np.array_equal(self._latest[0], known)
        if self._latest is None or not is_same or not all(mask.flat for mask in self._masks):
            self._latest = known, self._sampled(known, origin, task)
        whole, cells, offsets, share = self._latest[1]
        found = self._values_at(values, cells, offsets, origin, task)
        has_value = np.isfinite(found)
        return CutCells(whole, cells[has_value], found[has_value], np.full(has_value.sum(), share))

    def _sampled(self, known: Array, origin: Floats, task: Task) -> tuple[Array, Integers, Floats, float]:
        """The whole cells; and of the kept samples their cells, their offsets in them, and their share."""
        sides = [known[side] for side in itertools.product((slice(-1), slice(1, None)), repeat=known.ndim)]
        whole, touched = reduce(np.logical_and, sides), reduce(np.logical_or, sides)
        seen = (touched & ~whole) | self._on_map_edges
        if self._masks:
            seen |= self._holding_points & ~touched
        cut, random = [np.flatnonzero(seen)], np.random.default_rng(0)
        while self._masks and len(cut[-1]):
            beside = self._neighbours(cut[-1])
            beside = beside[~seen.flat[beside]]
            seen.flat[beside] = True
            trials = self._offsets(len(beside), _samples_each(sum(map(len, cut))) // 2, random)
            kept = self._probed(beside, trials, origin, task)
            cut.append(beside[(kept != whole.flat[beside][:, None]).any(axis=1)])
        cells = np.concatenate(cut)
        count = _samples_each(len(cells))
        offsets = self._offsets(len(cells), count, random)
        kept = self._probed(cells, offsets, origin, task)
        whole.flat[cells] &= kept.all(axis=1)
        kept[whole.flat[cells]] = False
        return whole, np.repeat(cells, kept.sum(axis=1)), offsets[kept], 1 / count

    @cached_property
    def _on_map_edges(self) -> Array:
        """The columns of cells in which a mask that does not depend on z changes."""
        masks, plan = [mask for mask in self._masks if mask.flat], self._shape[-2:]
        if not masks or self._axes[-2:] != [1, 0] or not (parts := int(np.sqrt(MAP_PROBES / np.prod(plan)))):
            return np.zeros((), bool)
        y, x = (
            np.interp(np.arange(parts * (len(a) - 1) + 1) / parts, range(len(a)), a) for a in self._nodes[-2:]
        )
        xyz = np.column_stack([np.tile(x, len(y)), np.repeat(y, len(x)), np.zeros(len(x) * len(y))])
        kept = reduce(np.logical_and, (mask.keeps(xyz) for mask in masks)).reshape(len(y), len(x))
        blocks = np.lib.stride_tricks.sliding_window_view(kept, (parts + 1, parts + 1))[::parts, ::parts]
        return np.asarray(blocks.any(axis=(2, 3)) & ~blocks.all(axis=(2, 3)))

    @cached_property
    def _holding_points(self) -> Array:
        holding = np.zeros(self._shape, bool)
        along = zip(self._axes, self._nodes, strict=True)
        holding[tuple(np.searchsorted(nodes[1:-1], self._inside[:, axis]) for axis, nodes in along)] = True
        return holding

    def _indices(self, cells: Integers) -> Integers:
        return np.column_stack(np.unravel_index(cells, self._shape))

    def _neighbours(self, cells: Integers) -> Integers:
        steps = np.eye(len(self._shape), dtype=np.intp)
        beside = self._indices(cells)[:, None] + np.concatenate([steps, -steps])
        return np.unique(np.ravel_multi_index(tuple(beside.T), self._shape, mode="clip"))

    def _offsets(self, cells: int, count: int, random: np.random.Generator) -> Array:
        """From 0 to 1, indexed [cell, sample, axis]: Hammersley's points, shifted around each cell."""
        from scipy.stats.qmc import Sobol

        axes = len(self._shape)
        points = np.column_stack([np.arange(count) / count, Sobol(2, scramble=False).random(count)])
        return (points[:, :axes].astype(np.float32) + random.random((cells, 1, axes), np.float32)) % 1

    def _positions(self, indices: Array, origin: Floats) -> Floats:
        xyz = np.tile(origin, (len(indices), 1))
        for axis, nodes, index in zip(self._axes, self._nodes, indices.T, strict=True):
            xyz[:, axis] = np.interp(index, np.arange(len(nodes)), nodes)
        return xyz

    def _probed(self, cells: Integers, offsets: Floats, origin: Floats, task: Task) -> Array:
        """Which samples are kept, indexed [cell, sample]."""
        kept, step = np.empty(offsets.shape[:2], bool), max(1, AT_ONCE // offsets.shape[1])

        def probe(first: int) -> None:
            part = slice(first, first + step)
            indices = (self._indices(cells[part])[:, None] + offsets[part]).reshape(-1, offsets.shape[2])
            kept[part] = self._kept(self._positions(indices, origin), task).reshape(kept[part].shape)

        task.silent().map(probe, range(0, len(cells), step))
        return kept

    def _kept(self, xyz: Floats, task: Task) -> Array:
        kept = np.ones(len(xyz), bool)
        for mask in self._masks:
            task.check()
            if kept.any():
                kept[kept] = mask.keeps(xyz[kept])
        return kept

    def _values_at(
        self, values: Array, cells: Integers, offsets: Floats, origin: Floats, task: Task
    ) -> Array:
        """Linear between the nodes, of which the masked ones are estimated now."""
        distinct, cell_of = np.unique(cells, return_inverse=True)
        steps = np.array(list(itertools.product((0, 1), repeat=values.ndim)))
        nodes = np.ravel_multi_index(tuple((self._indices(distinct)[:, None] + steps).T), values.shape)
        corners = values.flat[nodes]
        if self._masks and (missing := np.isnan(corners)).any():
            wanted, back = np.unique(nodes[missing], return_inverse=True)
            xyz = self._positions(np.column_stack(np.unravel_index(wanted, values.shape)), origin)
            corners[missing] = self._unmasked.predict(xyz, task.silent())[back]
        found = np.empty(len(cells), values.dtype)
        for first in range(0, len(cells), AT_ONCE):
            part = slice(first, first + AT_ONCE)
            blend = corners[:, cell_of[part]]
            for offset in offsets[part].T:
                near, far = np.split(blend, 2)
                blend = near + offset * (far - near)
            found[part] = blend[0]
        # Where the field itself ends within the cell, as a triangulation does on its hull.
        if (ending := np.isnan(found)).any():
            xyz = self._positions(self._indices(cells[ending]) + offsets[ending], origin)
            found[ending] = self._unmasked.predict(xyz, task.silent())
        return found
