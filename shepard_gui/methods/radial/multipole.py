"""Σ weight · φ over many sources at many targets, by a fast multipole method.

Pairs of a target cube and a source cube are taken level by level. Where the kernel between the two is a
polynomial to within the tolerance, the source's moments become a field in the target. Other pairs are
summed directly, or split. The error decides, and not the distance: so any kernel is served, one with a kink
too, and weights that cancel badly cost time but no accuracy.
"""

from __future__ import annotations

import threading
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Counts, Floats, Integers
from ...model.field import Lattice
from ...numerics.blas import serial_blas
from ...numerics.simd import aligned
from .cube_pairs import DIRECT_ROOM, Pairs, add_direct_sums, decide, descend, translated_pairs
from .cubes import BITS, Cubes, Level
from .expansions import add_fields, find_moments, room_for, terms_of, translate
from .functions import SPHERICAL, Radial
from .translations import OFFSETS, Translations

#: The share of the tolerance that one pair of cubes may use. Hundreds of errors meet at a target, but they
#: differ in sign, and each is estimated generously.
PAIR_SHARE = 0.1
#: The moments of a cube with this many sources are kept.
CROWDED = 24
#: So many targets share the work on the large cubes well.
TARGETS_AT_ONCE = 2**14
#: Targets beyond this many of the sources' widths count as that far, so that their places fit in integers.
HORIZON = 2.0**36


class Sources:
    """Positions with an isotropic kernel, whose offsets along x, y and z are multiplied by `factors`."""

    def __init__(self, xyz: Floats, radial: Radial, factors: Floats, dimensions: int) -> None:
        self.origin, self.dimensions = xyz.min(axis=0), dimensions
        unit = float((np.ptp(xyz, axis=0) * factors).max() or 1) * (1 + 1e-9) / 2**BITS
        self.factors = factors / unit
        self.cubes = Cubes.of_points(xyz, self.origin, self.factors)
        self.radial = radial._replace(epsilon=radial.epsilon * unit, nugget=0.0, touching=0.0)
        self._translations: dict[int, Translations] = {}

    def translations(self, level: int) -> Translations:
        if level not in self._translations:
            self._translations.setdefault(level, Translations(self.radial, 2.0**level, self.dimensions))
        return self._translations[level]


@dataclass(frozen=True)
class _Weighed:
    """What a level's source cubes have of the weights."""

    #: What an error of the kernel is multiplied by: for a cube that touches the target's, and for the others.
    strengths: Floats
    #: The row of `moments` of each crowded cube, and −1 for the others.
    rows: Integers
    moments: Floats


class MultipoleSum:
    """For one set of weights, without the nugget. It is used from many threads at once."""

    def __init__(self, sources: Sources, weights: Floats, tolerance: float) -> None:
        self._sources, self._terms = sources, terms_of(sources.dimensions)
        self._weights, self._tolerance = weights[sources.cubes.order], tolerance * PAIR_SHARE
        self._arguments = sources, weights, tolerance
        self._levels: dict[int, _Weighed] = {}
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type[MultipoleSum], tuple[Sources, Floats, float]]:
        return MultipoleSum, self._arguments

    def at(self, xyz: Floats) -> Floats:
        """The sum at positions (n, 3). Thousands that lie close together cost the least for each."""
        sources = self._sources
        if max(xyz.max(), -xyz.min()) * sources.factors.max() > HORIZON * 2**BITS:
            reach = HORIZON * 2**BITS / sources.factors
            xyz = xyz.clip(sources.origin - reach, sources.origin + reach)
        return self._within(Cubes.of_points(xyz, sources.origin, sources.factors))

    def at_nodes(self, lattice: Lattice, start: Counts, shape: tuple[int, ...]) -> Floats:
        """As `at`, for the nodes of the brick with that first node and that array shape."""
        sources = self._sources
        corner = (lattice.positions(start, (1, 1, 1))[0] - sources.origin) * sources.factors
        nodes = Lattice(corner, lattice.steps * sources.factors, (shape[2], shape[1], shape[0]))
        if np.abs(corner).max() + np.abs(nodes.steps).max() * max(shape) > HORIZON * 2**BITS:
            return self.at(lattice.positions(start, shape))
        return self._within(Cubes.of_nodes(nodes, sources.dimensions))

    @serial_blas()
    def _within(self, cubes: Cubes) -> Floats:
        sources, terms = self._sources, self._terms
        level, values = max(cubes.top + 1, BITS), np.zeros(len(cubes.order))
        while np.abs(cubes.columns[:, 0]).max() >= 2.0 ** (level + 2):
            level += 1
        pairs = Pairs.of_all(cubes.level(level), sources.cubes.level(level))
        fields = np.zeros((len(pairs.targets), len(terms.powers)))
        scratch, direct_room = room_for(terms), aligned(DIRECT_ROOM)
        while len(pairs.targets):
            targets, others, weighed = cubes.level(level), sources.cubes.level(level), self._weighed(level)
            errors = sources.translations(level).errors(pairs.wanted)
            splits = np.zeros((len(pairs.targets), 2), np.int64)
            decide(pairs, targets, others, weighed.strengths, errors, terms.counts, self._tolerance, splits)
            columns = (cubes.columns, sources.cubes.columns)
            add_direct_sums(
                sources.radial, pairs, targets, others, *columns, self._weights, values, direct_room
            )
            self._add_translations(pairs, level, fields, scratch)
            finished = np.where(splits[:, 0], -1, pairs.targets)
            add_fields(
                terms, cubes.columns, targets, 2.0**level, finished, fields, self._tolerance, values, scratch
            )
            if not splits.any():
                break
            level -= 1
            below = (cubes.level(level), sources.cubes.level(level))
            pairs, heirs = descend(pairs, splits, targets, others, *below, can_split=level > cubes.bottom)
            parents, fields = fields, np.zeros((len(heirs), len(terms.powers)))
            if len(used := np.flatnonzero(parents.any(axis=0))):
                count = terms.counts[np.searchsorted(terms.counts, used[-1], "right")]
                translate(terms, terms.to_child, count, heirs, parents, fields, scratch)
        result = np.empty_like(values)
        result[cubes.order] = values
        return result

    def _add_translations(self, pairs: Pairs, level: int, fields: Floats, scratch: Floats) -> None:
        others, terms = self._sources.cubes.level(level), self._terms
        rows, groups, chosen, degrees = translated_pairs(pairs, len(others.corners), len(OFFSETS))
        if not len(rows):
            return
        weighed, translations = self._weighed(level), self._sources.translations(level)
        kept, width = weighed.rows[chosen], terms.counts[degrees.max()]
        moments = self._moments(others, level, chosen, np.where(kept < 0, degrees, -1), width)
        moments[kept >= 0] = weighed.moments[kept[kept >= 0], :width]
        for key, degree, start, end in groups.tolist():
            count = int(terms.counts[degree])
            translate(
                terms, translations.matrix(key, count), count, rows[start:end], moments, fields, scratch
            )

    def _weighed(self, level: int) -> _Weighed:
        with self._lock:
            if level not in self._levels:
                cubes = self._sources.cubes.level(level)
                totals, squares = (np.add.reduceat(self._weights**p, cubes.starts[:-1]) for p in (1, 2))
                crowded = np.flatnonzero(np.diff(cubes.starts) >= CROWDED)
                rows = np.full(len(totals), -1)
                rows[crowded] = np.arange(len(crowded))
                degrees = np.full(len(crowded), len(self._terms.counts) - 1)
                moments = self._moments(cubes, level, crowded, degrees, len(self._terms.powers))
                strengths = np.repeat(np.sqrt(totals**2 + squares)[:, None], 2, axis=1)
                # Close points have large weights that cancel. Only a corner or a kink tells them apart.
                if self._sources.radial.kind != SPHERICAL:
                    strengths[crowded, 1] = np.minimum(
                        strengths[crowded, 1], 1.5 * np.abs(moments).max(axis=1)
                    )
                self._levels[level] = _Weighed(strengths, rows, moments)
            return self._levels[level]

    def _moments(self, cubes: Level, level: int, chosen: Integers, degrees: Integers, width: int) -> Floats:
        moments, columns = np.empty((len(chosen), width)), self._sources.cubes.columns
        scratch = room_for(self._terms)
        find_moments(
            self._terms, columns, self._weights, cubes, 2.0**level, chosen, degrees, moments, scratch
        )
        return moments
