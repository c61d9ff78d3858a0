"""3D data on the sphere, in overlapping shells.

z is a change of radius, which stretches level distances too. Where z weighs much, as in stratified water,
no one shell can hold it. So each shell is fitted by itself, and the fits are blended along z.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TypeGuard

import numpy as np

from ...model.arrays import Floats, Integers
from ...model.notes import Note
from ...model.task import Task
from ..interpolant import Fitter, Interpolant
from ..sites import Metric, Sites, SphericalMetric

#: In radii of the sphere, after scaling z: how far apart shells lie, and how far each takes points from.
APART, REACH = 0.5, 1.0


def _needs_shells(metric: Metric) -> TypeGuard[SphericalMetric]:
    return isinstance(metric, SphericalMetric) and metric.squeeze > 1


@dataclass(frozen=True, eq=False)
class _Shell:
    middle: float
    #: Which of all the sites it holds, in their order.
    members: Integers
    metric: SphericalMetric

    def placed(self, directions: Floats, heights: Floats) -> Floats:
        """Beyond its own points, a shell keeps the values that it has at their top or bottom."""
        return directions * np.exp(np.clip(heights - self.middle, *self.metric.shell))[:, None]

    def sites(self, every: Sites) -> Sites:
        counts, xyz = every.counts[self.members], self.placed(*_parted(every.xyz[self.members], every.metric))
        site_of = np.repeat(np.arange(len(counts)), counts.astype(np.int64))
        return Sites(xyz, every.values[self.members], counts, site_of, 3, 4 * every.tolerance, self.metric)


def _parted(xyz: Floats, metric: Metric) -> tuple[Floats, Floats]:
    """Places on the sphere itself, and heights in its radii as they are without the squeeze."""
    assert isinstance(metric, SphericalMetric)
    radii = np.linalg.norm(xyz / np.diag(metric.matrix), axis=1)
    # Rounded, so that points of one depth have one height.
    return xyz / radii[:, None], np.log(radii).round(11) * metric.squeeze


def _shells(sites: Sites, metric: SphericalMetric) -> list[_Shell]:
    """Their middles lie at depths that have data, and any point between two belongs to both."""
    heights = _parted(sites.xyz, metric)[1]
    levels, at, shells = np.unique(heights), 0, []
    while at < len(levels):
        members = np.flatnonzero(np.abs(heights - levels[at]) <= REACH)
        offsets = heights[members] - levels[at]
        own = replace(metric, shell=(float(offsets.min()), float(offsets.max())), squeeze=1.0)
        shells.append(_Shell(float(levels[at]), members, own))
        at = max(at + 1, int(np.searchsorted(levels, levels[at] + APART, "right")) - 1)
    return shells


def fullest_shell(sites: Sites) -> Sites:
    """The sites that automatic parameters are chosen on: all of them, unless they need several shells."""
    if not _needs_shells(sites.metric):
        return sites
    fullest = max(_shells(sites, sites.metric), key=lambda shell: len(shell.members)).sites(sites)
    return replace(fullest, replicates=tuple(map(fullest_shell, sites.replicates)))


def fit_shells(method: Fitter, sites: Sites, task: Task) -> Interpolant:
    if not _needs_shells(sites.metric):
        return method._fit(sites, task)
    shells = _shells(sites, sites.metric)
    parts = (task.part(index / len(shells), (index + 1) / len(shells)) for index in range(len(shells)))
    fits = [method._fit(shell.sites(sites), part) for shell, part in zip(shells, parts, strict=True)]
    blended = _BlendedShells(sites, shells, fits)
    if len(shells) > 1 and fits[0].uses_all_points:
        text = (
            "The data is too deep for one shell of the sphere, so {count} overlapping ones are fitted apart."
        )
        blended.notes += (Note("shells", text, count=len(shells)),)
    return blended


class _BlendedShells(Interpolant):
    def __init__(self, sites: Sites, shells: list[_Shell], fits: list[Interpolant]) -> None:
        self._sites, self._shells, self._fits = sites, shells, fits
        self.chunk = min(fit.chunk for fit in fits)
        self.notes = tuple(dict.fromkeys(note for fit in fits for note in fit.notes))

    def predict(self, xyz: Floats) -> Floats:
        (directions, heights), values = _parted(xyz, self._sites.metric), np.zeros(len(xyz))
        for index, rows, weights in self._shares(heights):
            places = self._shells[index].placed(directions[rows], heights[rows])
            values[rows] += weights * self._fits[index].predict(places)
        return values

    def leave_one_out(self, sites: Integers, task: Task) -> Floats | None:
        values = np.zeros(len(sites))
        for index, rows, weights in self._shares(_parted(self._sites.xyz[sites], self._sites.metric)[1]):
            members = self._shells[index].members
            own = np.searchsorted(members, sites[rows])
            found = self._fits[index].leave_one_out(own, task.silent()) if len(members) > 1 else None
            if found is None:
                return None
            values[rows] += weights * found
        return values

    def variance(self) -> Interpolant | None:
        variances = [variance for fit in self._fits if (variance := fit.variance()) is not None]
        return (
            _BlendedShells(self._sites, self._shells, variances)
            if len(variances) == len(self._fits)
            else None
        )

    def _shares(self, heights: Floats) -> list[tuple[int, Integers, Floats]]:
        """For each shell that counts: its index, the rows at which it does, and its weights there."""
        middles = [shell.middle for shell in self._shells]
        places, shares = np.interp(heights, middles, np.arange(len(middles))), []
        for index in np.unique([np.floor(places), np.ceil(places)]).astype(int):
            rows = np.flatnonzero(np.abs(places - index) < 1)
            shares.append((int(index), rows, 1 - np.abs(places[rows] - index)))
        return shares
