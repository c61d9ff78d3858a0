"""Shepard's two methods: inverse distance weighting over all points, and within a radius."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...model.arrays import Floats
from ...model.task import Task
from .. import shared_parameters
from ..base import Interpolant, Method, MethodField
from ..sites import Sites
from ..weighting import Weights, distances_to, inverse_distances


@dataclass(frozen=True)
class BasicShepard(Method):
    """Every point counts, with the weight d^−p.

    Parameters
    ----------
    power : float, default 2
        The exponent p: low is smooth, high follows the nearest point.
    exact : bool, default False
        Sum every point directly: within 1e-5 of the values' range, not 1e-4, but far slower.
    scale, angles : tuple of 3 floats, optional
        Anisotropy: factors on the distances along x, y and z, after turning the axes as GSLIB does.

    References
    ----------
    Shepard, D. (1968). A two-dimensional interpolation function for irregularly-spaced data.
    Proceedings of the 23rd ACM National Conference, 517-524.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0), (3, 0)], [10, 20])
    >>> sg.BasicShepard(power=2).fit(points).predict([(1, 0)]).round(3).tolist()
    [12.0]
    """

    name = "basic"
    title = "Basic Shepard"
    summary = "Every point counts, with the weight d^−p; smooth, but drifts to the mean between points."
    merges_repeats = False

    power: float = shared_parameters.power()
    exact: bool = shared_parameters.exact()

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .interpolant import ShepardInterpolant

        return task.run(lambda: ShepardInterpolant(sites, power=self.power, exact=self.exact))

    def weights(self, field: MethodField, at: Floats) -> Weights:
        sites = field.sites
        return Weights(inverse_distances(distances_to(sites, at), sites.counts, self.power, sites.tolerance))


@dataclass(frozen=True)
class ModifiedShepard(Method):
    """Points within R count, with the weight ((R − d) / (R d))²; with none, the nearest gives the value.

    Parameters
    ----------
    radius : float, optional
        R, in the data's units. By default it follows the points' spacing.
    exact : bool, default False
        Sum every point directly: within 1e-5 of the values' range, not 1e-4, but far slower.
    scale, angles : tuple of 3 floats, optional
        Anisotropy: factors on the distances along x, y and z, after turning the axes as GSLIB does.

    References
    ----------
    Franke, R. and Nielson, G. (1980). Smooth interpolation of large sets of scattered data.
    International Journal for Numerical Methods in Engineering, 15(11), 1691-1704.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0), (3, 0)], [10, 20])
    >>> sg.ModifiedShepard(radius=4).fit(points).predict([(1, 0)]).round(3).tolist()
    [11.0]
    """

    name = "modified"
    title = "Modified Shepard"
    summary = "Only points within R count, and the nearest one where there is none; fast and local."
    merges_repeats = False

    radius: float | None = shared_parameters.radius()
    exact: bool = shared_parameters.exact()

    def _resolve(self, sites: Sites, task: Task) -> Self:
        from ..spacing import default_radius

        return self if self.radius else replace(self, radius=task.run(lambda: default_radius(sites)))

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .interpolant import ShepardInterpolant

        return task.run(lambda: ShepardInterpolant(sites, radius=self.radius, exact=self.exact))

    def weights(self, field: MethodField, at: Floats) -> Weights:
        assert self.radius is not None
        sites, distances = field.sites, distances_to(field.sites, at)
        taper = np.maximum(1 - distances / self.radius, 0) ** 2
        if not taper.any():
            # Of several that are equally near, the search takes the first in the tree.
            taper[sites.tree.order[distances[sites.tree.order].argmin()]] = 1
        return Weights(inverse_distances(distances, sites.counts * taper, 2, sites.tolerance), self.radius)
