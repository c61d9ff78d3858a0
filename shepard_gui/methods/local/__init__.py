"""Inverse distance weighting in a moving window."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...model.arrays import Floats
from ...model.errors import ParameterError
from ...model.notes import Note, Setting
from ...model.parameters import parameter
from ...model.task import Task
from .. import shared_parameters
from ..base import Interpolant, Method, MethodField
from ..sites import Sites
from ..weighting import Weights, distances_to, inverse_distances


@dataclass(frozen=True)
class LocalShepard(Method):
    """The weight d^−p over the points in a window, or over the nearest few, or both.

    Parameters
    ----------
    power : float, default 2
        The exponent p: low is smooth, high follows the nearest point.
    radius : float, optional
        The window's radius or half-width. By default it follows the spacing; with `max_points`, no limit.
    window : {"sphere", "box"}, default "sphere"
        The window's shape.
    max_points : int, optional
        Use only this many of the nearest points.
    min_points : int, default 1
        The window grows until it holds this many. With 0, an empty window gives NaN.
    scale, angles : tuple of 3 floats, optional
        Anisotropy: factors on the distances along x, y and z, after turning the axes as GSLIB does.

    References
    ----------
    Shepard, D. (1968). A two-dimensional interpolation function for irregularly-spaced data.
    Proceedings of the 23rd ACM National Conference, 517-524.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0), (3, 0), (9, 0)], [10, 20, 500])
    >>> sg.LocalShepard(max_points=2).fit(points).predict([(1, 0)]).round(3).tolist()
    [12.0]
    """

    name = "local"
    title = "Local Shepard"
    summary = "The weight d^−p over a window or the nearest few points; the inverse distance of GIS tools."
    merges_repeats = False

    power: float = shared_parameters.power()
    radius: float | None = shared_parameters.radius()
    window: str = parameter(
        "sphere",
        label="Window shape",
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
            fewest, most = Setting("min_points", self.min_points), Setting("max_points", self.max_points)
            raise ParameterError(
                Note("fewest-above-most", "{fewest} is above {most}.", fewest=fewest, most=most)
            )

    def _resolve(self, sites: Sites, task: Task) -> Self:
        from ..spacing import default_radius

        if self.radius or self.max_points:
            return self
        return replace(self, radius=task.run(lambda: default_radius(sites)))

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .interpolant import LocalInterpolant

        box, fewest, most = self.window == "box", self.min_points, self.max_points
        return task.run(
            lambda: LocalInterpolant(sites, self.power, self.radius, box=box, fewest=fewest, most=most)
        )

    def weights(self, field: MethodField, at: Floats) -> Weights:
        sites, is_box = field.sites, self.window == "box" and self.radius is not None
        distances, slack, radius = distances_to(sites, at), 4 * sites.tolerance, self.radius
        terms = sites.counts.copy()
        if radius is not None:
            reaches = np.abs(sites.xyz - at).max(axis=1) if is_box else distances
            if self.min_points:
                radius = max(radius, _holding(reaches, terms, self.min_points))
            terms[reaches > radius + slack] = 0
        if self.max_points is not None and terms.sum() > self.max_points:
            last = _holding(distances, terms, self.max_points)
            terms[distances > last + slack] = 0
            tied = distances >= last - slack
            terms[tied] *= (self.max_points - terms[~tied].sum()) / terms[tied].sum()
        return Weights(inverse_distances(distances, terms, self.power, slack), self.radius, is_box)


def _holding(distances: Floats, terms: Floats, count: int) -> float:
    """The least distance within which that many terms lie, or all of them."""
    order = np.argsort(distances)
    return float(distances[order[np.searchsorted(np.cumsum(terms[order]), min(count, terms.sum()))]])
