"""Inverse distance weighting in a moving window."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

from ...model.errors import ParameterError
from ...model.parameters import parameter
from ...model.task import Task
from .. import shared_parameters
from ..base import Interpolant, Method
from ..sites import Sites


@dataclass(frozen=True)
class LocalShepard(Method):
    """The weight d^−p over the points in a window, or over the nearest few, or both.

    With `max_points` and no `radius` the window has no limit.
    """

    name = "local"
    title = "Local Shepard"
    summary = "The weight d^−p over a window or the nearest few points; the inverse distance of GIS tools."
    merges_repeats = False

    power: float = shared_parameters.power()
    radius: float | None = shared_parameters.radius()
    window: str = parameter(
        "sphere",
        label="Window",
        help="The neighbourhood's shape: a sphere of radius R, or a box of half-width R.",
        flag="--window",
        kind="choice",
        choices=("sphere", "box"),
        fixed=True,
    )
    max_points: int | None = shared_parameters.max_points()
    min_points: int = parameter(
        1,
        label="Fewest points",
        help="The window grows until it holds this many points; with 0 an empty window leaves no value.",
        flag="--min-points",
        kind="whole",
        at_least=0,
        span=(0, 16),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_points is not None and self.min_points > self.max_points:
            raise ParameterError(
                f"--min-points ({self.min_points}) is above --max-points ({self.max_points})."
            )

    def _resolve(self, sites: Sites, task: Task) -> Self:
        from ..spacing import default_radius

        if self.radius or self.max_points:
            return self
        return replace(self, radius=task.run(lambda: default_radius(sites)))

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .interpolant import LocalInterpolant

        return task.run(lambda: LocalInterpolant(sites, self))
