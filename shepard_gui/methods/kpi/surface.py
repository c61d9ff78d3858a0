"""The fitted surface, as a function of (x, y, time)."""

from __future__ import annotations

import threading
from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline, NdBSpline

from ...model.arrays import Array, Counts, Floats, Integers, Singles
from ...model.field import Bricks, Field
from ...model.grid import Grid
from ...model.points import as_xyz
from ...model.task import Task
from ..base import Method
from .triangles import carry

CHUNK = 4096


@dataclass(frozen=True, eq=False)
class MovingSurface(Field):
    """Everything is in the data's own coordinates."""

    method: Method
    region: shapely.Polygon
    vertices: Floats
    #: The vertices' merged (u, v).
    parameters: Floats
    triangles: Integers
    spline: NdBSpline
    notes: tuple[str, ...] = ()
    # A prepared polygon builds its index on first use, which two threads may not do at once.
    _lock: threading.Lock = field(default_factory=threading.Lock, repr=False)

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        positions = as_xyz(xyz)
        chunks = np.split(positions, range(CHUNK, len(positions), CHUNK))
        return np.concatenate((task or Task()).map(self._predict, chunks))

    def bricks(self, grid: Grid, task: Task) -> Bricks:
        x, y, times = grid.axis(0), grid.axis(1), self._within_period(grid.axis(2))
        knots, degrees = self.spline.t, self.spline.k
        in_time = BSpline(knots[2], self.spline.c, degrees[2], axis=2)

        def fill(start: Counts, out: Singles) -> None:
            (i, j, k), (depth, height, width) = start, out.shape
            xy = np.stack(np.meshgrid(x[i : i + width], y[j : j + height]), axis=-1).reshape(-1, 2)
            inside, uv = self._located(xy)
            out.fill(np.nan)
            if len(uv):
                maps = NdBSpline(knots[:2], in_time(times[k : k + depth]), degrees[:2])
                out.reshape(depth, -1)[:, inside] = maps(uv).T

        return Bricks((128, 64, 16), fill)

    def spline_arrays(self) -> dict[str, Array]:
        """All that is needed to evaluate the surface elsewhere; see docs/reference/rules.md."""
        return {
            **{f"knots_{axis}": np.array(knots) for axis, knots in zip("uvt", self.spline.t, strict=True)},
            "degrees": np.array(self.spline.k),
            "control_points": np.array(self.spline.c),
            "vertices": self.vertices.copy(),
            "parameters": self.parameters.copy(),
            "triangles": self.triangles.copy(),
            "border": shapely.get_coordinates(self.region.exterior),
        }

    def _predict(self, xyt: Floats) -> Floats:
        inside, uv = self._located(xyt[:, :2])
        values = np.full(len(xyt), np.nan)
        values[inside] = self.spline(np.column_stack([uv, self._within_period(xyt[inside, 2])]))
        return values

    def _located(self, xy: Floats) -> tuple[Array, Floats]:
        """Which positions lie within the border, and their (u, v)."""
        inside = np.isfinite(xy[:, 0] + xy[:, 1])
        with self._lock:
            inside[inside] = shapely.intersects_xy(self.region, *xy[inside].T)
        return inside, carry(xy[inside], self.vertices, self.parameters, self.triangles).clip(0, 1)

    def _within_period(self, times: Floats) -> Floats:
        """NaN for times before the first step or after the last, by more than rounding."""
        first, last = self.spline.t[2][[0, -1]]
        clipped = times.clip(first, last)
        return np.where(np.abs(clipped - times) <= 1e-9 * (last - first), clipped, np.nan)
