"""Greedy sampling design: the measurements that lower kriging's variance most, or raise it least.

All positions are in a method's coordinates. A station is one site, or all the sites of a hole.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..methods.radial.functions import Radial
from ..model.arrays import Floats, Integers
from ..model.task import Task
from ..numerics.jit import fast_kernel

#: The chance of a wrong call is tabulated at this many steps of the correlation with the new measurements.
CORRELATIONS = 128
#: As a share of the largest, the variance below which rounding decides.
LEAST_VARIANCE = 1e-9


class Choices(NamedTuple):
    #: Of candidates or stations, in the order in which they were chosen.
    indices: list[int]
    #: The criterion at the start, and after each.
    remaining: list[float]


class Network:
    """Kriging from `sites` to `targets`, which stand for a region by their `shares` of it."""

    def __init__(
        self, sites: Floats, targets: Floats, shares: Floats, covariance: Radial, drift_axes: int
    ) -> None:
        from scipy.linalg import lu_factor

        self.targets, self.shares, self.covariance = targets, shares, covariance
        self._sites, self._drift_axes = sites, drift_axes
        # A target stands for its surroundings, which share no nugget with a site that lies just on it.
        self.continuous = covariance._replace(nugget=0.0)
        rows = self.sides(sites, covariance)
        self._factors = lu_factor(
            np.hstack([rows, np.pad(rows[len(sites) :].T, ((0, drift_axes + 1), (0, 0)))])
        )
        sides = self.sides(targets, self.continuous)
        #: Of each site and each term of the drift, at each target.
        self.weights = self.solve(sides)
        explained = np.einsum("ij,ij->j", sides, self.weights)
        self.variances = np.maximum(covariance.at(np.zeros(1)) - explained, 0)

    def sides(self, xyz: Floats, covariance: Radial) -> Floats:
        """The right-hand sides of the kriging system, in a column for each position."""
        offsets = (xyz - self._sites.mean(axis=0)) / (np.ptp(self._sites, axis=0).max() or 1)
        terms = np.vstack([np.ones(len(xyz)), offsets.T[: self._drift_axes]])
        return np.vstack([covariance.between(self._sites, xyz), terms])

    def solve(self, sides: Floats) -> Floats:
        from scipy.linalg import lu_solve

        return np.asarray(lu_solve(self._factors, sides))


def best_to_add(
    network: Network, candidates: Floats, count: int, chances: Floats | None, task: Task
) -> Choices:
    """`candidates` has the shape (stations, sites of each, 3). Each choice counts on the earlier ones.

    They lower the mean variance; or, given the targets' `chances` to exceed a threshold, the share of the
    region that is expected on its wrong side.
    """
    from scipy.linalg.blas import dgemm

    covariance, (stations, size, _) = network.covariance, candidates.shape
    xyz = candidates.reshape(-1, 3)
    sides = network.sides(xyz, covariance)
    weights = network.solve(sides)
    # The covariances of kriging's errors: of the candidates with the targets, and within each candidate.
    cross, by_station = network.continuous.between(xyz, network.targets), (-1, stations, size)
    dgemm(-1, network.weights, sides, 1, cross.T, trans_a=True, overwrite_c=True)
    within = np.array([covariance.between(each, each) for each in candidates])
    within -= np.einsum("nsi,nsj->sij", sides.reshape(by_station), weights.reshape(by_station))
    floor = LEAST_VARIANCE * max(within.max(), network.variances.max())
    explained, earlier = np.zeros(len(network.targets)), np.empty((0, len(xyz)))
    table = np.empty((0, 0)) if chances is None else _wrong_calls(chances)
    choices = Choices([], [float((network.variances if chances is None else table[0]) @ network.shares)])
    for step in range(count):
        task.report(step / count)
        whitening, after = _whitening(within, floor), np.empty(stations)
        _judge(whitening, cross, explained, network.variances, network.shares, table, after)
        after[choices.indices] = np.inf
        best = int(after.argmin())
        choices.indices.append(best)
        choices.remaining.append(float(after[best]))
        own = slice(best * size, (best + 1) * size)
        shared = covariance.between(xyz[own], xyz) - weights[:, own].T @ sides - earlier[:, own].T @ earlier
        shared, at_targets = whitening[best] @ shared, whitening[best] @ cross[own]
        explained += np.square(at_targets).sum(axis=0)
        earlier, shared = np.vstack([earlier, shared]), shared.T.reshape(stations, size, size)
        within -= shared @ shared.swapaxes(1, 2)
        dgemm(-1, at_targets.T, earlier[-size:], 1, cross.T, overwrite_c=True)
    return choices


def best_to_drop(network: Network, station_of: Integers, count: int, task: Task) -> Choices:
    """`station_of` numbers the sites' stations from 0. Each choice counts on the earlier ones being gone.

    Without the sites g, the variance rises by wᵀ (A⁻¹)_gg⁻¹ w, with their weights w and kriging's matrix A.
    """
    sites, weights = len(station_of), network.weights[: len(station_of)]
    inverse = network.solve(np.eye(len(network.weights), sites))[:sites]
    products = (weights * network.shares) @ weights.T
    members = np.split(np.argsort(station_of, kind="stable"), np.cumsum(np.bincount(station_of))[:-1])
    left = {station: np.ix_(rows, rows) for station, rows in enumerate(members) if len(rows)}
    choices = Choices([], [float(network.variances @ network.shares)])
    for step in range(count):
        task.report(step / count)
        losses = {station: _loss(inverse[own], products[own]) for station, own in left.items()}
        best = min(losses, key=losses.__getitem__)
        choices.indices.append(best)
        choices.remaining.append(choices.remaining[-1] + losses[best])
        rows, own = members[best], left.pop(best)
        # How the other sites take over the weights of these.
        heirs = np.linalg.solve(inverse[own], inverse[rows]).T
        inverse -= heirs @ inverse[rows]
        products -= heirs @ products[rows]
        products -= products[:, rows] @ heirs.T
    return choices


def _loss(inverse: Floats, products: Floats) -> float:
    """Infinite for a station without which the drift cannot be found."""
    try:
        is_single = len(inverse) == 1 and inverse[0, 0] > 0
        loss = products[0, 0] / inverse[0, 0] if is_single else np.trace(np.linalg.solve(inverse, products))
    except np.linalg.LinAlgError:
        return np.inf
    return max(float(loss), 0.0) if inverse.diagonal().min() > 0 else np.inf


def _whitening(covariances: Floats, floor: float) -> Floats:
    """Matrices that make each station's errors independent with a variance of 1, or 0 if they vanish."""
    variances, axes = np.linalg.eigh(covariances)
    return np.ascontiguousarray(
        axes.swapaxes(1, 2) / np.sqrt(np.where(variances > floor, variances, np.inf))[..., None]
    )


def _wrong_calls(chances: Floats) -> Floats:
    """The expected chance of a wrong call, by the correlation ρ of new measurements with the truth.

    At the standard score z it is 2 T(z, √(1 − ρ²) / ρ), where T is Owen's function.
    """
    from scipy.special import ndtri, owens_t

    angles = np.arccos(np.linspace(0, 1, CORRELATIONS + 1))
    return np.asarray(2 * owens_t(ndtri(chances).clip(-9, 9), np.tan(angles)[:, None]))


@fast_kernel
def _judge(
    whitening: Floats,
    cross: Floats,
    before: Floats,
    variances: Floats,
    shares: Floats,
    table: Floats,
    out: Floats,
) -> None:
    """What would remain after each candidate: of the variance, or by a `table` of the wrong calls."""
    size, targets = whitening.shape[1], len(shares)
    explained, row = np.empty(targets), np.empty(targets)
    for station in range(len(out)):
        for t in range(targets):
            explained[t] = before[t]
        for i in range(size):
            row[:] = 0.0
            for j in range(size):
                for t in range(targets):
                    row[t] += whitening[station, i, j] * cross[station * size + j, t]
            for t in range(targets):
                explained[t] += row[t] ** 2
        total = 0.0
        if len(table):
            for t in range(targets):
                row[t] = CORRELATIONS * np.sqrt(explained[t] / max(variances[t], explained[t], 1e-300))
            for t in range(targets):
                below = min(int(row[t]), CORRELATIONS - 1)
                low, high = table[below, t], table[below + 1, t]
                total += shares[t] * (low + (row[t] - below) * (high - low))
        else:
            for t in range(targets):
                total += shares[t] * (variances[t] - explained[t])
        out[station] = total
