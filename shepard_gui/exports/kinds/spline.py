"""The key-point spline itself."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...formats.atomic import Written, atomic_path
from ...model.errors import ParameterError
from ...model.grid import Grid
from ...model.notes import Note, Setting
from ...project.document import Project
from ..base import ExportKind, Job, Target


class SplineExport(ExportKind):
    name, title, summary = "spline", "Spline", "The knots and control points of the key-point spline."
    formats, spans_time = {".npz": "NumPy archive"}, True

    def obstacle(self, project: Project, is_flat: bool, has_times: bool) -> str:
        text = "Only the key-point spline has knots and control points. Choose it under Method."
        return "" if project.method.spans_time else text

    def checked_grid(self, target: Target, project: Project, grid: Grid) -> Grid:
        _require_spline(project.method.spans_time)
        return grid

    def write(self, job: Job) -> Written:
        fitted: Any = job.model.fit.method_field
        quantity, path = job.model.project.quantity, job.target.path
        _require_spline(hasattr(fitted, "spline_arrays"))
        if quantity.covariate_name or quantity.period or job.model.points.vectors is not None:
            raise ParameterError("With a covariate, a period or vectors, the spline alone is not the field.")
        with atomic_path(path) as temporary, temporary.open("wb") as file:
            np.savez(file, **fitted.spline_arrays())
        return Written((path,), ("The spline is of the values' logarithms.",) * quantity.log)


def _require_spline(has_one: bool) -> None:
    if not has_one:
        text = "An .npz file holds the spline of {fix}; for the volume use .npy."
        raise ParameterError(Note("no-spline", text, fix=Setting("method", "kpi")))
