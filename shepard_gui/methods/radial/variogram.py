"""A variogram model, and the covariance that goes with it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...model.errors import ParameterError
from .functions import KINDS, Radial
from .matern import matern
from .structure import Structure

#: ε times the practical range, at which the last two reach 1 − e⁻³ = 95 % of the sill.
REACH = {"linear": 1.0, "spherical": 1.0, "exponential": 3.0, "gaussian": math.sqrt(3)}
#: Without any nugget, a smooth variogram's systems are singular to working precision.
LEAST_SMOOTH_NUGGET = 1e-10


@dataclass(frozen=True)
class Variogram:
    """None stands for a number that is still to be fitted, or that the shape does not have."""

    shape: str = "exponential"
    nugget: float | None = None
    sill: float | None = None
    range: float | None = None
    slope: float | None = None
    smoothness: float | None = None
    #: Structures that are added to the main one. Their scales apply to the sites' coordinates.
    nested: tuple[Structure, ...] = ()
    #: Whether a second structure of the same shape and a shorter range is still to be fitted.
    doubled: bool = False

    @property
    def rise(self) -> dict[str, float | None]:
        """The main structure's numbers by name."""
        return {"slope": self.slope} if self.shape == "linear" else {"sill": self.sill, "range": self.range}

    @property
    def has_main(self) -> bool:
        """Beside nested structures there is a main one only if a number of it is stated."""
        return not self.nested or any(self.rise.values())

    @property
    def is_complete(self) -> bool:
        is_open = None in self.rise.values() or self.lacks_smoothness
        return self.nugget is not None and not (is_open and self.has_main)

    @property
    def lacks_smoothness(self) -> bool:
        return self.shape == "matern" and self.smoothness is None

    @property
    def is_smooth(self) -> bool:
        """Whether the field has a gradient."""
        main = self.shape == "gaussian" or (self.shape == "matern" and (self.smoothness or 0) > 1)
        return (main or not self.has_main) and all(each.shape == "gaussian" for each in self.nested)

    def correlation(self, reach: float) -> Radial:
        """With a sill of 1 at the range `reach`; the linear variogram passes 1 there."""
        unit = (
            matern(self.smoothness)
            if self.shape == "matern"
            else Radial(KINDS[self.shape], REACH[self.shape])
        )
        return unit._replace(epsilon=unit.epsilon / reach)

    def covariance(self, tolerance: float = 0.0) -> Radial:
        """A constant minus the variogram. Positions within a few `tolerance` of each other count as one."""
        if self.nugget is None or not self.is_complete:
            raise ParameterError("The variogram is not fitted yet; use the method that `resolved` returns.")
        nested = sorted(self.nested, key=lambda each: each.scale is not None)
        if self.has_main:
            amplitude, reach = (self.slope, 1.0) if self.shape == "linear" else (self.sill, self.range)
            assert amplitude and reach
            main = self.correlation(reach)._replace(amplitude=amplitude)
        else:
            # The leading function has no factors of its own, so where all structures do it adds nothing.
            first = nested.pop(0) if nested[0].scale is None else nested[0]._replace(sill=0.0)
            main = Radial(*_row(first)[:3])
        sill = main.amplitude + sum(each.sill for each in nested)
        return main._replace(
            nugget=max(self.nugget, LEAST_SMOOTH_NUGGET * sill * self.is_smooth),
            touching=4 * tolerance,
            nested=np.array([_row(each) for each in nested], np.float64).reshape(-1, 6),
        )


def _row(structure: Structure) -> tuple[int, float, float, float, float, float]:
    shape, sill, reach, scale = structure
    return KINDS[shape], REACH[shape] / reach, sill, *(scale or (1.0, 1.0, 1.0))
