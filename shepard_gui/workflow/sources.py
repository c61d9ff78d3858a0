"""From each kind of source to its field: fitted to points, read from a file, or calculated from others."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..fields import time_series
from ..fields.derived import Combined
from ..fields.estimator import Estimator
from ..fields.kinds.base import FitContext
from ..fields.known_fields import KNOWN_FIELDS
from ..fields.masks.earth import on_earth
from ..fields.masks.regions import masked
from ..fields.quantity import Quantity
from ..fields.steps import at_every_step
from ..fields.unfitted import Unfitted, VoxelField
from ..fields.vectors import VectorField
from ..model.arrays import Array, Floats
from ..model.earth.crs import crs_of, same_system
from ..model.earth.vector_axes import VectorAxes
from ..model.errors import DataError, ParameterError
from ..model.field import Field
from ..model.grid import Grid
from ..model.nodes import Nodes
from ..model.points import Points, as_xyz
from ..model.precision import needs_float64
from ..model.task import Task
from ..project.document import Project, ProjectField
from ..project.grid_choice import GridChoice
from ..project.sources import Formula, Source, VolumeFile
from ..text.arithmetic import Expression
from .cache import Cache
from .covariates import covariate_field, with_covariate
from .grids import grid_of, moment_of
from .loading import loaded_from
from .prepared import method_of
from .simulating import simulation_of
from .surroundings import within_surroundings

#: A formula's range, and so the digits that it needs, is judged at this many nodes.
PROBED_NODES = 64


def fit_of(project: Project, points: Points, task: Task, cache: Cache) -> Estimator | Unfitted:
    """What gives the selected field at any moment. `points` are those that `project.source` was read as."""
    return _MAKERS[type(project.field.source)](project, points, task, cache)


def has_fit(project: Project, points: Points, cache: Cache) -> bool:
    """Whether `fit_of` would have no method to fit to these points for the selected field itself."""
    return not project.field.is_fitted or bool(cache.find("fit", _fit_inputs(project, points)))


def grid_for(project: Project, fit: Estimator | Unfitted) -> Grid:
    """The project's grid. Where it asks for none, a volume keeps its own, and a formula its first field's."""
    if isinstance(fit, Unfitted) and project.grid == GridChoice():
        return fit.grid.flattened if project.quantity.kind.is_map else fit.grid
    return grid_of(project, fit.points)


def field_of(project: Project, fit: Estimator | Unfitted, grid: Grid, task: Task) -> Field:
    """The selected field at the project's moment, as its volume holds it: of its kind, and masked."""
    kind = project.quantity.kind
    if kind.is_map:
        plain = replace(project, quantity=project.quantity.estimate)
        solid = grid_for(plain, fit)
        return kind.from_estimate(
            field_of(plain, fit, solid, task), FitContext(fit.points, fit.method, solid)
        )

    def simulated(seed: int, numbers: range, summary: Callable[[Array], Array]) -> Field:
        simulation = simulation_of(project, fit, grid, task)
        return simulation.field(seed, numbers, summary, moment_of(project, fit.points), task)

    truth = true_field(project, fit.points) if kind.needs_truth else None
    context = FitContext(fit.points, fit.method, grid, truth, simulated)
    field = kind.from_estimate(fit.field(task, moment_of(project, fit.points)), context)
    field = task.run(
        lambda: project.mask.apply(field, fit.points, fit.method, moment_of(project, fit.points))
    )
    if project.field.source.operands:  # They have been cut to the surroundings, and may be maps by now.
        return field
    field = masked(field, task.run(lambda: on_earth(fit.points, grid)))
    return task.run(lambda: within_surroundings(field, project.surroundings, fit.points))


def true_field(project: Project, points: Points) -> Callable[[Floats], Floats] | None:
    """The field that a sample was made from, in the volume's coordinates; None for any other data."""
    truth = KNOWN_FIELDS.get(project.source.sample or "")
    if truth is None or not project.field.is_fitted:
        return None
    places = points.xyz if points.times is None else np.column_stack([points.xyz[:, :2], points.times])
    # Another column, or other axes, and the formula no longer describes the points.
    with np.errstate(all="ignore"):
        if not np.allclose(truth(places), points.values, rtol=0, atol=1e-3 * np.ptp(points.values)):
            return None
    moment = moment_of(project, points)
    return truth if moment is None else lambda xyz: truth(as_xyz(xyz[:, :2], moment))


def _fitted(project: Project, points: Points, task: Task, cache: Cache) -> Estimator:
    def fit() -> Estimator:
        binned, quantity = time_series.binned(points, project.time.step), project.quantity.fitted
        grid_of(project, binned)  # A grid or a moment that cannot be is refused before the long wait.
        binned = at_every_step(binned, partial(with_covariate, quantity=quantity))
        covariate = covariate_field(binned, quantity)
        return Estimator(method_of(project), binned, task, quantity, covariate, project.time.fit_each_time)

    return cache.get("fit", _fit_inputs(project, points), fit)


def _fit_inputs(project: Project, points: Points) -> tuple[object, ...]:
    return points, method_of(project), project.quantity.fitted, replace(project.time, moment=None)


def _read(project: Project, points: Points, task: Task, cache: Cache) -> Unfitted:
    def read() -> Unfitted:
        assert isinstance(points, Nodes)
        volume = points.volume
        field: Field = VoxelField(
            replace(volume, labels=replace(volume.labels, period=project.quantity.period))
        )
        if points.components:
            # Between neighbouring nodes, east and north hardly turn.
            plane = replace(points.space, labels=replace(points.labels, sphere=False))
            field = VectorField(VectorAxes(plane), list(map(VoxelField, points.components)))
        return Unfitted(points, ProjectField().method, lambda task, moment: field, volume.grid)

    _require_nothing_to_fit(project)
    return cache.get("voxels", (points, project.quantity.period), read)


def _calculated(project: Project, points: Points, task: Task, cache: Cache) -> Unfitted:
    _require_nothing_to_fit(project)
    formula = project.field.source
    assert isinstance(formula, Formula)
    operands = [project.select(name) for name in formula.operands]
    expression, value_type = Expression(formula.expression), project.field.value_type
    fits: list[Estimator | Unfitted] = []

    def calculate() -> Unfitted:
        for index, operand in enumerate(operands):
            part, own = task.part(index / len(operands), (index + 1) / len(operands)), points
            if operand.source != project.source:
                loaded = loaded_from(operand.source, part.part(0, 0.3), cache)
                own = cache.hold(("reading", operand.field.name), loaded).reading.points
            fits.append(fit_of(operand, own, part.part(0.3, 1), cache))
            _require_same_space(operands[0], fits[0].points, operand, fits[-1].points)
        grids = list(map(grid_for, operands, fits))
        widest = max(grids, key=lambda grid: grid.resolution[2] > 1)
        return Unfitted(fits[0].points, fits[0].method, partial(at, grids), widest, tuple(fits))

    def at(grids: list[Grid], task: Task, moment: float | None) -> Field:
        parts = [
            field_of(o.at(moment), fit, grid, task)
            for o, fit, grid in zip(operands, fits, grids, strict=True)
        ]
        field = Combined(
            lambda *values: value_type.wrapped(expression(dict(zip(expression.names, values, strict=True)))),
            *parts,
            notes=tuple(note for part in parts for note in part.notes),
        )
        probed = field.predict(random_nodes(grids[0], PROBED_NODES), task.silent())
        if np.isfinite(probed).any() and needs_float64(np.nanmin(probed), np.nanmax(probed)):
            field.dtype = np.dtype(np.float64)
        return field

    return cache.get("formula", (points, formula, value_type, [o.series for o in operands]), calculate)


def random_nodes(grid: Grid, count: int, random: np.random.Generator | None = None) -> Floats:
    """The positions of `count` nodes drawn at random, by default the same ones every time."""
    random = random or np.random.default_rng(0)
    return grid.origin + random.integers(grid.resolution, size=(count, 3)) * grid.spacing


def _require_nothing_to_fit(project: Project) -> None:
    if project.quantity.fitted != Quantity(period=project.quantity.period):
        raise ParameterError(
            f"No method is fitted for the field {project.field.name!r}, so it has no variance,"
            " and takes no log transform, limit or covariate."
        )


def _require_same_space(first: Project, ours: Points, other: Project, theirs: Points) -> None:
    systems = [crs for crs in (crs_of(ours.labels), crs_of(theirs.labels)) if crs]
    for what, differs in {
        "reference systems": len(systems) == 2 and not same_system(*systems),
        "numbers of dimensions": ours.dimensions != theirs.dimensions,
        "directions of z": ours.dimensions == 3 and ours.labels.depth != theirs.labels.depth,
        "kinds of time": (ours.times is None, ours.labels.dates)
        != (theirs.times is None, theirs.labels.dates),
    }.items():
        if differs:
            names = f"{first.field.name!r} and {other.field.name!r}"
            raise DataError(f"The fields {names} have different {what}, so no formula can take both.")


_MAKERS: dict[type, Callable[[Project, Points, Task, Cache], Estimator | Unfitted]] = {
    Source: _fitted,
    VolumeFile: _read,
    Formula: _calculated,
}
