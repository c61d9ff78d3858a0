"""Key-point interpolation (Wang et al. 2021): one B-spline in space and time through stations' readings.

The paper's steps, each with what we chose where it is silent:

1. `border`, `triangles`: reduce the border to feature points, and triangulate them with the stations. We take
   half as many as there are stations, from 12 to 100: Chetverikov's corners, then those that stray most. They
   lie 1.5 % of the diagonal outside, so that no land is cut off. An inner edge between two of them gets a
   vertex in its middle, or it could collapse in the next step.
2. `square`: map onto the unit square by mean value coordinates. The corners are a quarter of the perimeter
   apart, and the border points between them are spaced by length.
3. `merging`: merge close u and v, under a bound that doubles up to 1.2 mean spacings. A merge is withdrawn
   if a triangle keeps under a quarter of its area.
4. `filling`: krige each node of the parameter grid at its true position, with one exponential variogram, the
   median of up to nine steps' fits. A gap takes its station's usual level plus the kriged departure of the
   others from theirs. The grid grows with the square of the stations' number, up to 40 million nodes.
5. `curves`, `control`: fit cubics through the key points, from 0.55 spans for each parameter, with more knots
   where a curve misses or its control points leave the readings' range by over 10 %. Time has a natural
   spline, or monotone cubics with double knots where that would overshoot.
"""

from __future__ import annotations

from dataclasses import dataclass

from ...model.arrays import Polygon
from ...model.border import Border
from ...model.errors import DataError
from ...model.field import Field
from ...model.notes import Note, Setting
from ...model.parameters import parameter
from ...model.points import Points
from ...model.task import Task
from ..base import Interpolant, Method
from ..sites import Sites

NEEDS_TIMES = Note(
    "needs-times",
    "The method kpi needs 2D stations with times; {fix} names their column.",
    fix=Setting("time"),
)


@dataclass(frozen=True)
class KeyPointSpline(Method):
    """Key-point interpolation: one B-spline in space and time through stations' readings.

    Its field predicts at (x, y, time), and is NaN outside the border and the readings' times.

    Parameters
    ----------
    border : sequence of (x, y), optional
        The region's outline. By default the stations' padded hull.
    scale, angles : tuple of 3 floats, optional
        Anisotropy: factors on the distances along x, y and z, after turning the axes as GSLIB does.

    References
    ----------
    Wang, Jiang, Huo, Su, Yan and Zheng (2021). Key-point interpolation: a sparse data interpolation
    algorithm based on B-splines. Journal of Physics: Conference Series, 2068, 012010.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> stations = [(0, 0), (4, 1), (1, 5), (2, 2)]
    >>> points = sg.Points(stations * 2, [1, 2, 3, 4, 5, 6, 7, 8], times=[0] * 4 + [1] * 4)
    >>> sg.KeyPointSpline().fit(points).predict([(2, 2, 1)]).round(3).tolist()
    [8.0]
    """

    name = "kpi"
    title = "Key-point spline"
    summary = "One B-spline surface that moves smoothly through every reading of up to 600 stations in 2D."
    spans_time = True
    on_sphere = "never"

    border: Border | Polygon | None = parameter(
        None,
        label="Border",
        help="The region, from a GIS file or a table of x and y; by default the stations' padded hull.",
        flag="--border",
        kind="polygon",
        metavar="FILE",
    )

    def fit(self, points: Points, task: Task | None = None) -> Field:
        from .fitting import fit_surface

        if points.times is None or points.dimensions == 3:
            raise DataError(NEEDS_TIMES)
        work = task or Task()
        return work.run(lambda: fit_surface(self, self.border, points, work))

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        """Sites have lost their times, so nothing can be fitted to them alone."""
        raise DataError(NEEDS_TIMES)
