"""A variogram model, and the covariance that goes with it."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ...model.errors import ParameterError
from .functions import KINDS, Radial
from .matern import matern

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

    @property
    def is_complete(self) -> bool:
        rise = [self.slope] if self.shape == "linear" else [self.sill, self.range]
        return None not in (self.nugget, *rise) and not self.lacks_smoothness

    @property
    def lacks_smoothness(self) -> bool:
        return self.shape == "matern" and self.smoothness is None

    @property
    def is_smooth(self) -> bool:
        """Whether the field has a gradient."""
        return self.shape == "gaussian" or (self.shape == "matern" and (self.smoothness or 0) > 1)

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
        amplitude, reach = (self.slope, 1.0) if self.shape == "linear" else (self.sill, self.range)
        if amplitude is None or reach is None or self.nugget is None or self.lacks_smoothness:
            raise ParameterError("The variogram is not fitted yet; use the method that `resolved` returns.")
        nugget = max(self.nugget, LEAST_SMOOTH_NUGGET * amplitude * self.is_smooth)
        return self.correlation(reach)._replace(amplitude=amplitude, nugget=nugget, touching=4 * tolerance)
