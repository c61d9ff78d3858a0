"""The one system over all the sites, solved in the way that suits its size."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Floats
from ...model.errors import DataError
from ...model.notes import Note, Setting
from ...model.task import Task
from ..sites import Sites
from .dense import DenseSystem
from .functions import LEAST_DEGREES, Radial
from .iterative import QUICK, STRONG, IterativeSystem, NoConvergence
from .multipole import Sources
from .polynomials import frame_of, monomial_powers, monomials

#: The whole matrix is used for up to this many sites, and for up to that many if iteration fails.
ALWAYS_DENSE, MOST_DENSE = 2000, 9000
#: What is added to the diagonal of a larger system that fails, as shares of the kernel's rise.
RIDGES = (1e-5, 1e-3, 1e-1)
EASED = Note(
    "eased",
    "Some points are too close for so smooth a field to tell apart; it passes near them, not through.",
)


class Solution(NamedTuple):
    #: The kernels' weights, and then the coefficients of the solver's `powers` in the sites' frame.
    weights: Floats
    #: The field at the sites.
    fitted: Floats
    #: In the values' unit: how far iteration may have left the field from the exact one.
    tolerance: float


class Solver:
    """Set up once for the positions of the sites and a model; `solve` then takes any number of values.

    `smoothing` is added to the diagonal, and `setting` names the parameter by which a user would raise that.
    Where the system cannot be solved as it stands, `notes` say what was solved instead.
    """

    def __init__(
        self, sites: Sites, radial: Radial, degree: int, smoothing: float = 0.0, setting: str = "nugget"
    ) -> None:
        self._sites, self._radial, self._setting = sites, radial, setting
        self._stated, self._ridges = smoothing, iter(RIDGES)
        self._notes: dict[str, Note] = {}
        least = LEAST_DEGREES.get(radial.kind, -1)
        if degree < least and len(sites) > MOST_DENSE:
            text = "For more than {count:,} points this kernel needs a polynomial, so {used} was used."
            self._note(Note("degree-raised", text, count=MOST_DENSE, used=Setting("degree", least)))
            degree = least
        self.powers = monomial_powers(degree, sites.dimensions)
        self._is_dense, self._smoothing = len(sites) <= ALWAYS_DENSE or degree < least, smoothing
        self._made: DenseSystem | IterativeSystem | None = None
        self._sources: list[Sources] = []

    def __getstate__(self) -> dict[str, Any]:
        """Without the system, which is ten times as large as a fit, and which predicting does not need."""
        return {**vars(self), "_made": None, "_sources": []}

    @property
    def notes(self) -> tuple[Note, ...]:
        return tuple(self._notes.values())

    @property
    def sources(self) -> list[Sources]:
        """One for each structure, for the products and then the field. Their matrices go with the solver."""
        if not self._sources:
            xyz, dimensions = self._sites.xyz, self._sites.dimensions
            self._sources = [Sources(xyz, *part, dimensions) for part in self._radial.structures()]
        return self._sources

    def solve(self, values: Floats, task: Task) -> Solution:
        """For a value at each site."""
        weights, tolerance = self._solved(values, task)
        return Solution(weights, values - self._system.smoothing * weights[: len(values)], tolerance)

    def inverse_diagonal(self, task: Task) -> Floats:
        """One over the variance of predicting each site from the others; 0 where they cannot."""
        return self._system.inverse_diagonal(task)

    def forget_matrix(self) -> None:
        """Free what takes memory as the square of the sites, at the price of making it again."""
        if isinstance(self._made, DenseSystem):
            self._made.forget_matrix()

    @property
    def _system(self) -> DenseSystem | IterativeSystem:
        if self._made is None and self._is_dense:
            terms = monomials(xyz := self._sites.xyz, frame_of(xyz), self.powers)
            self._made = DenseSystem(xyz, self._radial, terms, self._smoothing)
        elif self._made is None:
            self._made = IterativeSystem(
                self._sites, self._radial, self.sources, self.powers, self._smoothing
            )
        return self._made

    def _solved(self, values: Floats, task: Task) -> tuple[Floats, float]:
        can_be_dense = len(values) <= MOST_DENSE
        while isinstance(self._system, IterativeSystem):
            try:
                return self._system.solve(values, [QUICK] if can_be_dense else [QUICK, STRONG], task)
            except NoConvergence:
                self._smoothing = self._stated if can_be_dense else self._eased()
                self._is_dense, self._made = can_be_dense, None
        weights = self._system.solve(values)
        if self._system.is_eased:
            self._note(EASED)
        return weights, math.inf

    def _eased(self) -> float:
        """The next larger smoothing."""
        radial, noise = self._radial._replace(nugget=0.0), self._stated + self._radial.nugget
        rise = float(np.ptp(radial.at(np.array([0, self._sites.diagonal / len(self._sites) ** (1 / 3) * 4]))))
        for share in self._ridges:
            if (needed := float(f"{share * rise:.1g}")) > 3 * noise:
                text = (
                    "The system of all {count:,} points is too near singular to be solved as stated,"
                    " so it was solved with {used}: the field passes near the points, not through them."
                )
                self._note(
                    Note("not-converged", text, count=len(self._sites), used=Setting(self._setting, needed))
                )
                return needed - self._radial.nugget
        text = "The system of all {count:,} points cannot be solved; choose a rougher model, or raise {fix}."
        raise DataError(Note("no-solution", text, count=len(self._sites), fix=Setting(self._setting)))

    def _note(self, note: Note) -> None:
        self._notes[note.code] = note
