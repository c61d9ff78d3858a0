"""Sibson's natural neighbour interpolation."""

from __future__ import annotations

from dataclasses import dataclass

from ...model.arrays import Floats
from ...model.task import Task
from .. import shared_parameters
from ..base import Interpolant, Method, MethodField
from ..sites import Sites
from ..weighting import Weights


@dataclass(frozen=True)
class NaturalNeighbour(Method):
    """A point's weight is the volume that a new Voronoi cell at the position would take from its own.

    Parameters
    ----------
    outside : {"nan", "nearest"}, default "nan"
        Beyond the convex hull, leave no value or take the nearest point's.
    scale, angles : tuple of 3 floats, optional
        Anisotropy: factors on the distances along x, y and z, after turning the axes as GSLIB does.

    References
    ----------
    Sibson, R. (1981). A brief description of natural neighbour interpolation.
    In V. Barnett (ed.), Interpreting Multivariate Data, 21-36. Wiley.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0), (2, 0), (0, 2), (2, 2)], [0, 0, 0, 8])
    >>> sg.NaturalNeighbour().fit(points).predict([(1, 1), (5, 5)]).round(3).tolist()
    [2.0, nan]
    """

    name = "natural"
    title = "Natural neighbour"
    summary = "Sibson's Voronoi weights; smooth, never overshoots, and has nothing to tune."
    on_sphere = "surface"

    outside: str = shared_parameters.outside()

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        if sites.metric.on_sphere:
            from ..spherical.interpolant import SphericalInterpolant

            return SphericalInterpolant(sites, self.outside, task, natural=True)
        from .interpolant import NaturalInterpolant

        return NaturalInterpolant(sites, self.outside, task)

    def weights(self, field: MethodField, at: Floats) -> Weights | None:
        from ..triangulated.interpolant import TriangulatedInterpolant

        fit = field.interpolant
        return Weights(fit.weights(at)) if isinstance(fit, TriangulatedInterpolant) else None
