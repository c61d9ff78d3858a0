"""The quadratic Shepard method of Franke and Nielson, with Renka's local fits."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

from ...model.task import Task
from .. import shared_parameters
from ..base import Interpolant, Method
from ..sites import Sites


@dataclass(frozen=True)
class QuadraticShepard(Method):
    """Modified Shepard's weights over a quadratic fitted at each point.

    Parameters
    ----------
    radius : float, optional
        R, in the data's units. By default it follows the points' spacing.
    scale, angles : tuple of 3 floats, optional
        Anisotropy: factors on the distances along x, y and z, after turning the axes as GSLIB does.

    References
    ----------
    Franke, R. and Nielson, G. (1980). Smooth interpolation of large sets of scattered data.
    International Journal for Numerical Methods in Engineering, 15(11), 1691-1704.

    Renka, R. J. (1988). Multivariate interpolation of large sets of scattered data.
    ACM Transactions on Mathematical Software, 14(2), 139-148.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> xy = [(x, y) for x in range(5) for y in range(5)]
    >>> points = sg.Points(xy, [x * y for x, y in xy])
    >>> sg.QuadraticShepard().fit(points).predict([(1.5, 2.5)]).round(3).tolist()
    [3.75]
    """

    name = "quadratic"
    title = "Quadratic Shepard"
    summary = "Blends a quadratic fitted at each point; accurate on smooth fields, but may overshoot."

    radius: float | None = shared_parameters.radius()

    def _resolve(self, sites: Sites, task: Task) -> Self:
        from ..spacing import default_radius

        return replace(self, radius=self.radius or task.run(lambda: default_radius(sites)))

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .interpolant import QuadraticInterpolant

        assert self.radius is not None
        return QuadraticInterpolant(sites, self.radius, task)
