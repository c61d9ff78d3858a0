"""What a kind of field declares, so that nothing else needs to know its name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

from ...methods.base import Method
from ...model.arrays import Array, Floats
from ...model.errors import ParameterError
from ...model.field import Field
from ...model.grid import Grid
from ...model.labels import Labels
from ...model.points import Points


@dataclass(frozen=True, eq=False)
class FitContext:
    """What a derived field may know of the fit, beside its estimate."""

    points: Points
    #: With its automatic parameters filled in.
    method: Method
    grid: Grid
    #: The true values at positions (n, 3), for a kind that `needs_truth`; None unless the data is a sample.
    truth: Callable[[Floats], Floats] | None = None
    #: Gives the field that a function makes of realisations [realisation, ...], for their seed and numbers.
    simulated: Callable[[int, range, Callable[[Array], Array]], Field] | None = None


@dataclass(frozen=True)
class FieldKind:
    """One choice of `--field`. A subclass's own attributes get the settings of `Quantity` of those names."""

    #: The value of `--field`.
    name: ClassVar[str]
    title: ClassVar[str]
    #: Its part of the flag's help, which starts "The value, …".
    summary: ClassVar[str]
    #: The settings of `Quantity` that have no effect on kinds that do not list them.
    own_settings: ClassVar[tuple[str, ...]] = ()
    #: Whether its numbers are estimates of the measured values, and so can be compared with them.
    is_estimate: ClassVar[bool] = False
    #: Whether it is made by `from_variance`, in place of `from_estimate`.
    needs_variance: ClassVar[bool] = False
    needs_truth: ClassVar[bool] = False
    #: Whether it is made of realisations, which take only the anisotropy from the method.
    is_simulated: ClassVar[bool] = False
    #: Whether its value at a place depends on the grid's spacing.
    needs_grid: ClassVar[bool] = False
    #: Whether it is one map, made from the columns of the estimate after its masks.
    is_map: ClassVar[bool] = False
    #: Whether under the log transform its numbers are those of the logarithms.
    stays_transformed: ClassVar[bool] = False
    #: Whether the picture may fade it far from the points.
    fades: ClassVar[bool] = True
    #: Whether its colours are centred on zero.
    diverges: ClassVar[bool] = False
    #: What it takes while the user has chosen none; None for the usual.
    colour_map: ClassVar[str | None] = None
    colour_range: ClassVar[tuple[float, float] | None] = None

    def from_estimate(self, estimate: Field, context: FitContext) -> Field:
        """This kind's field, given the estimate in the values' own unit and before any mask."""
        return estimate

    def from_variance(self, estimate: Field, variance: Field, transformed: Callable[[float], float]) -> Field:
        """This kind's field at one time step, given the estimate and its variance as the method has them.

        They are those of the logarithms under the log transform; `transformed` takes a value to that scale.
        """
        raise NotImplementedError

    def require_suited(self, method: Method) -> None:
        """Raise a `ParameterError` if this field cannot be made with that method and these settings."""
        if self.needs_variance and not method.has_variance:
            raise ParameterError(f"The method {method.name} has no variance; kriging has.")

    def labels(self, labels: Labels) -> Labels:
        """The volume's labels, given the points'."""
        return named(labels, f"{self.name} of {labels.value}")

    def unit_factor(self, value: float, length: float) -> float:
        """What its numbers are multiplied by, when values and lengths are multiplied by these."""
        return value


def named(labels: Labels, value: str, unit: str | None = None) -> Labels:
    """The labels with another name for the values, and another unit if one is given."""
    return replace(labels, value=value, units=labels.units if unit is None else (*labels.units[:3], unit))
