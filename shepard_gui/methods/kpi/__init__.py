"""Key-point interpolation (Wang et al. 2021): one B-spline in space and time through stations' readings."""

from __future__ import annotations

from dataclasses import dataclass

from ...model.arrays import Polygon
from ...model.errors import DataError
from ...model.field import Field
from ...model.parameters import parameter
from ...model.points import Points
from ...model.task import Task
from ..base import Interpolant, Method
from ..sites import Sites

NEEDS_TIMES = "The method kpi needs 2D stations with times; --time names their column."


@dataclass(frozen=True)
class KeyPointSpline(Method):
    """Its field predicts at (x, y, time), and is NaN outside the border and the readings' times."""

    name = "kpi"
    title = "Key-point spline"
    summary = "One B-spline surface that moves smoothly through every reading of up to 600 stations in 2D."
    spans_time = True

    border: Polygon | None = parameter(
        None,
        label="Border",
        help="The region's outline, as two-column text or GeoJSON; by default the stations' padded hull.",
        flag="--border",
        kind="polygon",
        metavar="FILE",
    )

    def fit(self, points: Points, task: Task | None = None) -> Field:
        from .fitting import fit_surface

        if points.times is None or points.dimensions == 3:
            raise DataError(NEEDS_TIMES)
        work = task or Task()
        return work.run(lambda: fit_surface(self, points, work))

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        """Sites have lost their times, so nothing can be fitted to them alone."""
        raise DataError(NEEDS_TIMES)
