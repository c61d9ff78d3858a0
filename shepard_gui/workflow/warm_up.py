"""Compiles every method ahead of its first use, by running each on a few made-up points."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from ..datasets.reading import read_file
from ..fields import engine
from ..fields.masks import Mask
from ..fields.quantity import Quantity
from ..methods.base import Method
from ..methods.kriging import Kriging
from ..methods.rbf import RadialBasis
from ..methods.registry import METHODS
from ..methods.shepard import BasicShepard, ModifiedShepard
from ..model.errors import DataError
from ..model.points import Points
from ..model.task import Task
from ..project.document import Project
from ..project.grid_choice import GridChoice
from . import scoring
from .preparing import prepare
from .support import support_of

#: Methods take other paths for many points than for few.
FEW, MANY = 60, 6000


def warm_up(task: Task) -> None:
    """The likeliest to be wanted come first, as this may be stopped at any time."""
    jobs = list(_jobs())
    for index, (project, points) in enumerate(jobs):
        task.report(index / (len(jobs) + 2))
        # Not every method takes every kind of points.
        with suppress(DataError):
            model = prepare(project, points, task.silent())
            model.volume(task.silent())
            model.field.predict(points.xyz[:2] + 0.01, task.silent())
            engine.sample(support_of(model), model.grid, task.silent())
    for dimensions in (3, 2):
        scoring.find_best(Project(), _points(FEW, dimensions), task.silent())
    _read_a_large_table(task.silent())
    task.report(1)


def _jobs() -> Iterator[tuple[Project, Points]]:
    def job(method: Method, points: Points, res: int = 8, **parts: object) -> tuple[Project, Points]:
        return Project(method=method, grid=GridChoice(res=res), **parts), points  # type: ignore[arg-type]

    solid, flat, many = _points(FEW, 3), _points(FEW, 2), _points(MANY, 3)
    yield job(ModifiedShepard(), solid, mask=Mask(distance=0.5, hull=True))
    # Large enough for the far field.
    yield from (job(method, many, 64) for method in (ModifiedShepard(0.5), BasicShepard(), BasicShepard(3.7)))
    for points in (solid, flat, many):
        yield job(Kriging(), points, 32)
        yield job(Kriging(), points, quantity=Quantity(field="variance"))
        yield job(RadialBasis(), points, 32)
    yield job(Kriging(max_points=8), solid)
    yield from (job(kind(), points, 16) for kind in METHODS.values() for points in (solid, flat))


def _read_a_large_table(task: Task) -> None:
    """Only files of many megabytes are parsed by compiled code."""
    rows = "".join(f"{x:.6f},{y:.6f},{z:.6f},{x * y:.6f}\n" for x, y, z in _points(MANY, 3).xyz)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "large.csv")).write_text("x,y,z,value\n" + rows * 100)
        read_file(path, task=task)


def _points(count: int, dimensions: int) -> Points:
    xyz = np.random.default_rng(0).random((count, dimensions))
    return Points(xyz, np.sin(4 * xyz).sum(axis=1))
