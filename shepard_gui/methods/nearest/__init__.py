"""The Voronoi diagram."""

from __future__ import annotations

from dataclasses import dataclass

from ...model.arrays import Floats
from ...model.task import Task
from ..base import Interpolant, Method, MethodField
from ..sites import Sites
from ..weighting import Weights, nearest_alone


@dataclass(frozen=True)
class Nearest(Method):
    """The value of the nearest point; of several equally near, the one with the lowest x, then y, then z.

    Parameters
    ----------
    scale, angles : tuple of 3 floats, optional
        Anisotropy: factors on the distances along x, y and z, after turning the axes as GSLIB does.

    References
    ----------
    Thiessen, A. H. (1911). Precipitation averages for large areas.
    Monthly Weather Review, 39(7), 1082-1089.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0), (3, 0)], [10, 20])
    >>> sg.Nearest().fit(points).predict([(1, 0), (2, 5)]).round(3).tolist()
    [10.0, 20.0]
    """

    name = "nearest"
    title = "Nearest point"
    summary = "The value of the nearest point; blocky, but never invents a value, so it suits categories."

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from ..nearest_interpolant import NearestInterpolant

        return task.run(lambda: NearestInterpolant(sites))

    def weights(self, field: MethodField, at: Floats) -> Weights:
        return Weights(nearest_alone(field.sites, at))
