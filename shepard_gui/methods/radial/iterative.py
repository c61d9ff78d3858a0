"""One system of kernels and a polynomial over any number of points, solved by conjugate gradients.

The system is solved exactly at a few hundred points that are spread over all, which settles the field's
large shapes. Vecchia's approximate inverse settles the detail, and multipoles give the products.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats, Integers
from ...model.task import Task
from ...numerics.blas import serial_blas
from ..sites import Sites
from .dense import DenseSystem
from .earlier_neighbours import earlier_neighbours
from .functions import ROUGH, Radial
from .multipole import TARGETS_AT_ONCE, MultipoleSum, Sources
from .polynomials import anchors_of, frame_of, monomials
from .preconditioner import Preconditioner, definite_covariance


class Effort(NamedTuple):
    """The size of a preconditioner, and the most steps that it is given."""

    neighbours: int
    inducing: int
    steps: int


#: The second is for smooth kernels, and takes as long to set up as twenty steps.
QUICK, STRONG = Effort(30, 0, 36), Effort(56, 192, 180)
#: The most numbers that the inducing points may take in all.
INDUCED_ENTRIES = 12_000_000
COARSE_POINTS = 512
#: The largest residual, in standard deviations of the values. A smooth kernel may magnify it in the gaps.
ROUGH_TOLERANCE, SMOOTH_TOLERANCE = 1.5e-3, 3e-4
#: Smooth data, whose detail would drown in that, is solved to the usual error of a prediction, or to this.
LEAST_TOLERANCE = 1e-7
#: The error of a product, as a share of the tolerance. It must also be small beside the residuals as the
#: preconditioner weighs them, down to the second share of that, where sums would become direct ones.
SHARE_OF_TOLERANCE, FINEST_SHARE = 0.3, 1e-3
PROBES = 64


class NoConvergence(Exception):
    """The system is too near singular."""


@dataclass
class _State:
    values: Floats
    #: The kernels' weights, and then the monomials' coefficients.
    solution: Floats
    residuals: Floats
    #: How many times a residual has been seen to grow between the sites, and what the products allowed for.
    gain: float = 1.0
    trusted_gain: float = 1.0


class IterativeSystem:
    """Set up once for the positions of the sites and a kernel; `solve` then takes any values."""

    @serial_blas()
    def __init__(
        self, sites: Sites, radial: Radial, sources: list[Sources], powers: Integers, smoothing: float
    ) -> None:
        self._sites, self.smoothing, self._noise = sites, smoothing, radial.nugget + smoothing
        self._radial, self._sources = radial._replace(nugget=0.0, touching=0.0), sources
        self._is_rough = all(part.kind in ROUGH for part, _ in radial.structures())
        # Neighbours lie close together in the cubes' order, which sums and caches like.
        cubes, frame = self._sources[0].cubes, frame_of(sites.xyz)
        self._order, self._xyz = cubes.order, sites.xyz[cubes.order]
        self._terms, self._degrees = monomials(self._xyz, frame, powers), powers.sum(axis=1)
        self._coarse_to_fine = sites.kept("coarse to fine", None, lambda: cubes.coarse_to_fine(COARSE_POINTS))
        self._coarse = coarse = np.union1d(self._coarse_to_fine[:COARSE_POINTS], anchors_of(self._terms))
        self._coarse_system = DenseSystem(self._xyz[coarse], self._radial, self._terms[coarse], self._noise)
        self._preconditioners: dict[Effort, Preconditioner] = {}
        self._probes = _probes(sites)
        self._terms_at_probes = monomials(self._probes, frame, powers)

    @serial_blas()
    def solve(self, values: Floats, efforts: list[Effort], task: Task) -> tuple[Floats, float]:
        """The kernels' weights followed by the monomials' coefficients, and the tolerance that was aimed at.

        The efforts are made in turn, and then `NoConvergence` is raised.
        """
        count, level = len(values), float(np.median(values)) * bool(self._terms.size)
        values = values[self._order] - level
        spread = float(values.std()) or float(np.abs(values).max())
        needed = spread * (ROUGH_TOLERANCE if self._is_rough else SMOOTH_TOLERANCE)
        detail = self._preconditioner(QUICK, task).usual_error(values)
        wanted = min(max(detail, LEAST_TOLERANCE * spread), needed)
        solution, fitted = self._coarse_fit(values, task)
        state = _State(values, solution, values - fitted)
        for effort in efforts:
            errors = []
            for error in self._steps(state, self._preconditioner(effort, task), wanted, task):
                errors.append(error)
                goal, most = (needed, effort.steps) if error > needed else (wanted, QUICK.steps)
                if error <= wanted or _is_hopeless(errors, goal, most):
                    break
            if errors[-1] <= needed:
                solution[count : count + 1] += level
                return np.append(self._in_site_order(solution[:count]), solution[count:]), wanted
        raise NoConvergence

    @serial_blas()
    def inverse_diagonal(self, task: Task) -> Floats:
        """One over the variance of predicting each site from the others, as the preconditioner has it."""
        effort = QUICK if self._is_rough else STRONG
        return self._in_site_order(self._preconditioner(effort, task).diagonal())

    def _steps(
        self, state: _State, preconditioner: Preconditioner, tolerance: float, task: Task
    ) -> Iterator[float]:
        """Improves the state, and yields how far its field may be from the solution before each step.

        A small residual at the sites is not enough: a smooth kernel may magnify it many times in the gaps.
        So the field is watched at probes too, and the residual counts as much more as they show.
        """
        count = len(state.values)
        direction, image, curvature = np.zeros_like(state.solution), np.zeros(count), 1.0
        while curvature > 0:
            largest = float(np.abs(state.residuals).max())
            yield state.gain * largest
            detail = preconditioner.weights_for(state.residuals)
            allowed = SHARE_OF_TOLERANCE * tolerance / state.trusted_gain
            felt = min(largest / 20, preconditioner.felt_noise(state.residuals, detail) / 2)
            allowed = min(max(felt, FINEST_SHARE * min(allowed, largest)), allowed)
            of_detail = self._product(detail, allowed, task)
            step, of_coarse = self._coarse_fit(state.residuals - of_detail, task)
            step[:count] += detail
            overlap = step[:count] @ image / curvature
            direction, image = step - overlap * direction, of_detail + of_coarse - overlap * image
            if (curvature := float(direction[:count] @ image)) > 0:
                length = float(direction[:count] @ state.residuals) / curvature
                state.solution += length * direction
                state.residuals -= length * image
                state.gain = max(state.gain, self._largest_at_probes(direction) / np.abs(image).max())
            if state.gain > 5 * state.trusted_gain:
                # The errors of the products so far would now show, so the residuals are made anew.
                state.trusted_gain = 2 * state.gain
                allowed, (weights, rest) = tolerance / state.trusted_gain, np.split(state.solution, [count])
                fitted = self._product(weights, SHARE_OF_TOLERANCE * allowed, task) + self._terms @ rest
                state.residuals = state.values - fitted
        yield math.inf

    def _preconditioner(self, effort: Effort, task: Task) -> Preconditioner:
        if effort not in self._preconditioners:
            xyz, order, terms = self._xyz, self._coarse_to_fine, self._terms
            search = partial(earlier_neighbours, xyz, order, effort.neighbours, task)
            neighbours = self._sites.kept(f"{effort.neighbours} earlier neighbours", None, search)
            covariance = definite_covariance(xyz, self._radial, self._noise, terms, self._degrees)
            inducing = order[: min(effort.inducing, INDUCED_ENTRIES // len(order))]
            self._preconditioners[effort] = Preconditioner(covariance, terms, neighbours, inducing, task)
        return self._preconditioners[effort]

    def _coarse_fit(self, values: Floats, task: Task) -> tuple[Floats, Floats]:
        """The solution that fits the values at the coarse points, and its product with the system."""
        coarse, weights = self._coarse, np.zeros(len(values))
        weights[coarse], coefficients = np.split(self._coarse_system.solve(values[coarse]), [len(coarse)])
        at = partial(self._radial.sum_at, centres=self._xyz[coarse], weights=weights[coarse])
        fitted = np.concatenate(task.map(at, self._chunks())) + self._noise * weights
        return np.append(weights, coefficients), fitted + self._terms @ coefficients

    def _product(self, weights: Floats, tolerance: float, task: Task) -> Floats:
        count, in_site_order = len(self._sources), self._in_site_order(weights)
        totals = [MultipoleSum(sources, in_site_order, tolerance / count) for sources in self._sources]
        # Neighbouring jobs are of different structures, so that they do not wait for each other's matrices.
        parts = task.map(lambda job: job[1].at(job[0]), itertools.product(self._chunks(), totals))
        return sum((np.concatenate(parts[first::count]) for first in range(count)), self._noise * weights)

    def _chunks(self) -> list[Floats]:
        return np.array_split(self._xyz, 2 * math.ceil(len(self._xyz) / (2 * TARGETS_AT_ONCE)))

    def _largest_at_probes(self, solution: Floats) -> float:
        weights, coefficients = np.split(solution, [len(self._xyz)])
        field = self._radial.sum_at(self._probes, self._xyz, weights) + self._terms_at_probes @ coefficients
        return float(np.abs(field).max())

    def _in_site_order(self, values: Floats) -> Floats:
        result = np.empty_like(values)
        result[self._order] = values
        return result


def _probes(sites: Sites) -> Floats:
    """Places in the gaps and beyond the points, at all distances from them."""
    generator = np.random.default_rng(0)
    starts = sites.xyz[generator.integers(len(sites), size=PROBES)]
    ends = sites.xyz.min(axis=0) + np.ptp(sites.xyz, axis=0) * generator.uniform(-0.25, 1.25, (PROBES, 3))
    return sites.metric.onto_surface(starts + (ends - starts) * np.geomspace(0.02, 1, PROBES)[:, None] ** 0.8)


def _is_hopeless(errors: list[float], goal: float, most_steps: int) -> bool:
    """Whether at the pace of the later half of the steps, the goal lies beyond the most that are taken."""
    steps = len(errors)
    if steps < most_steps // 6 or steps >= most_steps or not math.isfinite(errors[-1]):
        return steps >= most_steps or not math.isfinite(errors[-1])
    before, now = min(errors[: steps // 2]), min(errors)
    return math.log(now / goal) * steps / 2 >= math.log(before / now) * (most_steps - steps)
