"""Discrete natural neighbours, from a Voronoi map made by jump flooding."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

from ...model.parameters import parameter
from ...model.points import Points
from ...model.task import Task
from ..base import Interpolant, Method
from ..sites import Sites


@dataclass(frozen=True)
class JumpFlood(Method):
    """A Voronoi map in pixels, averaged over each cell of the grid.

    Parameters
    ----------
    map_res : float, optional
        The size of the map's pixels, in the data's units. By default there are 64 for each point.
    scale, angles : tuple of 3 floats, optional
        Anisotropy: factors on the distances along x, y and z, after turning the axes as GSLIB does.

    References
    ----------
    Rong, G. and Tan, T.-S. (2006). Jump flooding in GPU with applications to Voronoi diagram and
    distance transform. Proceedings of the Symposium on Interactive 3D Graphics and Games, 109-116.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> points = sg.Points([(0, 0), (2, 0), (0, 2), (2, 2)], [0, 0, 0, 8])
    >>> sg.JumpFlood(map_res=0.1).fit(points).predict([(0.5, 0.5), (1.5, 1.5)]).round(3).tolist()
    [0.0, 8.0]
    """

    name = "jump-flood"
    title = "Jump flood"
    summary = "A pixel map of the nearest point, averaged over each grid cell; blocky with soft edges."
    on_sphere = "never"

    map_res: float | None = parameter(
        None,
        label="Map pixel size",
        help="The size of the Voronoi map's pixels, in the data's units; smaller is truer and slower.",
        flag="--map-res",
        positive=True,
        span=(0.002, 0.05),
        length=1,
        logarithmic=True,
        fixed=True,
    )

    @classmethod
    def unsuited(cls, points: Points) -> str | None:
        slow = points.dimensions == 3 or points.times is not None
        return "it only approximates nearest, and would need many large maps." if slow else None

    def _resolve(self, sites: Sites, task: Task) -> Self:
        from .voronoi_map import default_pixel

        return replace(self, map_res=self.map_res or task.run(lambda: default_pixel(sites)))

    def _fit(self, sites: Sites, task: Task) -> Interpolant:
        from .interpolant import JumpFloodInterpolant

        assert self.map_res is not None
        return JumpFloodInterpolant(sites, self.map_res, task)
