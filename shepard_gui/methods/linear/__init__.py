"""Barycentric interpolation on the Delaunay triangulation."""

from __future__ import annotations

from dataclasses import dataclass

from ...model.arrays import Floats
from ...model.task import Task
from .. import shared_parameters
from ..base import Interpolant, Method, MethodField
from ..sites import Sites
from ..weighting import Weights


@dataclass(frozen=True)
class Linear(Method):
    """Linear within each Delaunay triangle or tetrahedron.

    Parameters
    ----------
    outside : {"nan", "nearest"}, default "nan"
        Beyond the convex hull, leave no value or take the nearest point's.
    scale, angles : tuple of 3 floats, optional
        Anisotropy: factors on the distances along x, y and z, after turning the axes as GSLIB does.

    References
    ----------
    Delaunay, B. (1934). Sur la sphère vide.
    Bulletin de l'Académie des Sciences de l'URSS, 6, 793-800.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0), (4, 0), (0, 4)], [0, 4, 8])
    >>> sg.Linear().fit(points).predict([(1, 1), (5, 5)]).round(3).tolist()
    [3.0, nan]
    """

    name = "linear"
    title = "Linear"
    summary = "Linear within each Delaunay triangle or tetrahedron; faceted, but never overshoots."
    on_sphere = "surface"

    outside: str = shared_parameters.outside()

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        if sites.metric.on_sphere:
            from ..spherical.interpolant import SphericalInterpolant

            return SphericalInterpolant(sites, self.outside, task, natural=False)
        from .interpolant import LinearInterpolant

        return LinearInterpolant(sites, self.outside, task)

    def weights(self, field: MethodField, at: Floats) -> Weights | None:
        from ..triangulated.interpolant import TriangulatedInterpolant

        fit = field.interpolant
        return Weights(fit.weights(at)) if isinstance(fit, TriangulatedInterpolant) else None
