"""What a project takes over from the points that were read for it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..datasets.reading import Reading
from ..fields import time_series
from ..model.points import Points
from ..project.document import Project
from ..project.grid_choice import GridChoice
from ..project.parts import with_keywords
from .covariates import with_covariate_named


def adopt(project: Project, reading: Reading) -> Project:
    """The project with the reader's guesses spelled out, and for an image with its pixels as the grid."""
    if project.field.source.operands:
        return project
    grid, pixels = project.grid, reading.grid
    if pixels is not None and grid == GridChoice():
        grid = replace(
            grid.with_box(pixels.lower, pixels.upper),
            res_x=pixels.resolution[0],
            res_y=pixels.resolution[1],
            registration=pixels.registration,
        )
    quantity = with_covariate_named(project.quantity, reading.columns)
    source = replace(project.source, options=reading.options)
    method, number = project.method, getattr(project.method, "radius_column", None) or ""
    if number.isdecimal() and number not in reading.columns and 1 <= int(number) <= len(reading.columns):
        method = with_keywords(method, {"radius_column": reading.columns[int(number) - 1]})
    return replace(project, source=source, method=method, grid=grid, quantity=quantity)


def within_times(project: Project, points: Points) -> Project:
    """The project with its moment brought within the points' period, which binning may have moved."""
    if project.time.moment is None or points.times is None:
        return project
    ends = points.take(np.array([points.times.argmin(), points.times.argmax()]))
    steps = time_series.time_steps(time_series.binned(ends, project.time.step))
    return project.at(float(np.clip(project.time.moment, steps[0], steps[-1])))
