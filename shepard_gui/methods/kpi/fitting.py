"""The five steps, one after the other."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ...model.arrays import Floats, Polygon
from ...model.border import Border
from ...model.errors import DataError
from ...model.notes import Note, Setting
from ...model.points import Points, as_xyz
from ...model.task import Task
from ...numerics.blas import serial_blas
from ...spatial.polygons import border_polygon
from ..base import Method, scale_notes
from ..sites import Metric
from .border import feature_points, padded_hull
from .control import MOST_CONTROL_POINTS, solve_control_points
from .filling import krige_steps, shared_covariance, without_gaps
from .merging import merge_parameters, parameter_counts
from .readings import readings_of
from .square import parametrise
from .surface import MovingSurface
from .triangles import carry, triangulate

#: As in the paper, the border keeps half as many points as there are stations; but no more than this.
MOST_FEATURES = 100


@serial_blas()
def fit_surface(
    method: Method, stated_border: Border | Polygon | None, points: Points, task: Task
) -> MovingSurface:
    quiet = task.silent()
    sites = method.sites(replace(points, times=None))
    readings, metric = readings_of(points, sites), sites.metric
    stations = readings.stations[:, :2]
    if stated_border is None:
        region = shapely.transform(padded_hull(stations), lambda xy: _in_data(metric, xy))
    else:
        region = _enclosing(border_polygon(stated_border, points), points)
    shapely.prepare(region)

    outline = shapely.transform(region, lambda xy: metric.apply(as_xyz(xy))[:, :2])
    border = feature_points(outline, min(len(stations) // 2, MOST_FEATURES))
    vertices, triangles = triangulate(border, stations)
    unmerged = parametrise(vertices, triangles, len(border))
    parameters = merge_parameters(unmerged, triangles, task)
    (u, u_of), (v, v_of) = (np.unique(column, return_inverse=True) for column in parameters.T)
    if len(u) * len(v) * len(readings.steps) > MOST_CONTROL_POINTS:
        text = "{stations} stations at {times:,} times are too many for the method kpi; lengthen {fix}."
        raise DataError(
            Note(
                "too-many-steps",
                text,
                stations=len(stations),
                times=len(readings.steps),
                fix=Setting("time_step"),
            )
        )
    task.report(0.2)

    covariance = shared_covariance(readings, quiet)
    table = without_gaps(readings, covariance, quiet)
    nodes = np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1).reshape(-1, 2)
    places = as_xyz(carry(nodes, parameters, vertices, triangles))
    grid = krige_steps(covariance, readings.stations, table, places, quiet).reshape(len(u), len(v), -1)
    keys = np.zeros((len(u), len(v)), bool)
    at_stations = tuple(index[len(border) : len(border) + len(stations)] for index in (u_of, v_of))
    keys[at_stations], grid[at_stations] = True, table
    task.report(0.6)

    spline = solve_control_points(u, v, readings.steps, grid, keys, quiet)
    notes = [
        Note(
            "merged-parameters",
            "{before} parameters were merged to {after}; the spline has {control} control points.",
            before=" × ".join(map(str, parameter_counts(unmerged))),
            after=f"{len(u)} × {len(v)}",
            control=" × ".join(map(str, spline.c.shape)),
        ),
        *scale_notes(method, points),
    ]
    if readings.repeats:
        text = "{count:,} reports repeat a station and a time, and were merged by their mean."
        notes.append(Note("merged-reports", text, count=readings.repeats))
    return MovingSurface(
        method, region, _in_data(metric, vertices), parameters, triangles, spline, tuple(notes)
    )


def _in_data(metric: Metric, xy: Floats) -> Floats:
    return np.linalg.solve(metric.matrix[:2, :2], xy.T).T + metric.centre[:2]


def _enclosing(region: shapely.Polygon, points: Points) -> shapely.Polygon:
    places = np.unique(points.xyz[:, :2], axis=0)
    outside = places[~shapely.intersects_xy(region, *places.T)]
    if len(outside):
        x, y = outside[0]
        others = f", and so do {len(outside) - 1:,} more" if len(outside) > 1 else ""
        text = "The station at ({x:.10g}, {y:.10g}) lies outside the border{others}; widen it{fix:aside}."
        raise DataError(Note("outside-border", text, x=x, y=y, others=others, fix=Setting("border")))
    return region
