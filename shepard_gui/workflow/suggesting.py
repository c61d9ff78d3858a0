"""From a project to the places that are worth measuring next, or the stations that would be missed least."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ..fields import engine
from ..fields.estimator import Estimator
from ..fields.support.lines import lines_of
from ..fields.time_series import binned
from ..methods.kriging import Kriging
from ..methods.sites import Sites
from ..model.arrays import Array, Floats, Integers
from ..model.errors import DataError, ParameterError
from ..model.grid import Grid
from ..model.holes import hole_names
from ..model.notes import Note, Setting
from ..model.points import Points
from ..model.task import Task
from ..numerics.blas import serial_blas
from ..project.document import Project
from ..text.numbers import format_number, format_within
from ..text.times import format_time
from .cache import Cache
from .idle import idle_notes
from .prepared import PreparedField
from .preparing import prepare

if TYPE_CHECKING:
    from ..analysis.sampling_design import Choices

#: Of the grid's nodes: those that find the mask, and those within it that are judged and chosen from.
MOST_NODES, MOST_TARGETS = 2**16, 3000
#: The new holes to choose from, and the samples along each.
MOST_HOLES, MOST_SAMPLES = 500, 12
#: One dense system holds the sites.
MOST_SITES = 4000
#: Lines that fall less than this for their length on the map are tracks, and no holes.
LEAST_SLOPE = 0.3


@dataclass(frozen=True, eq=False)
class Suggestion:
    #: A row for each place, in the order of choosing.
    columns: dict[str, Array]
    #: Both ends of each, (n, 2, 3); they differ for a hole.
    ends: Floats
    #: What they come to together, and other notes.
    notes: tuple[str, ...]
    #: The kriging that judged them.
    model: PreparedField

    def table(self) -> list[list[str]]:
        """The heads, and a row of text for each place."""
        extents = dict(zip("xyz", self.model.grid.extents, strict=True))

        def text(name: str, cell: float | str) -> str:
            if not isinstance(cell, float):
                return str(cell)
            return format_within(cell, extents[name[0]]) if name[0] in extents else format_number(cell, 3)

        cells = ([text(name, cell) for cell in cells.tolist()] for name, cells in self.columns.items())
        heads = [name if name in extents else name.replace("_", " ").capitalize() for name in self.columns]
        return [heads, *map(list, zip(*cells, strict=True))]


def suggest(
    project: Project, points: Points, task: Task, cache: Cache | None = None, grid: Grid | None = None
) -> Suggestion:
    """As `project.sampling` asks, within the box and the masks, and by any threshold of its quantity."""
    add, drop = project.sampling.add, project.sampling.drop
    if (add is None) == (drop is None):
        raise ParameterError(
            Note("add-or-drop", "Give either {a} or {b}.", a=Setting("add"), b=Setting("drop"))
        )
    model, notes = _kriged(project, points, task.part(0, 0.2), cache, grid)
    assert isinstance(model.fit, Estimator)
    has_moment = points.times is not None and project.time.moment is not None
    points = model.fit.points_behind(model.labels.moment if has_moment else None)
    grid = model.grid.coarsened(MOST_NODES)
    values = engine.sample(model.field, grid, task.part(0.2, 0.4)).values
    if not (inside := np.isfinite(values)).any():
        raise DataError("No part of the box has a value: see to its bounds and the masks.")
    nodes = _spread(inside, MOST_TARGETS)
    targets = grid.nodes()[nodes]
    shares = (
        np.cos(np.radians(targets[:, 1].clip(-90, 90))) if model.labels.geographic else np.ones(len(nodes))
    )
    sites, holes = model.method.sites(replace(points, times=None)), _holes_of(points)
    # The first point of each site, and so its station.
    first = np.unique(sites.site_of, return_index=True)[1]
    station_of = np.arange(len(sites)) if holes is None else holes[first]
    kept = _thinned(sites, station_of if drop else np.zeros_like(station_of))
    if len(kept) < len(sites):
        text = (
            "Of {sites:,} positions, {kept:,} evenly spread ones count, so the variances are somewhat high."
        )
        notes.append(Note("thinned", text, sites=len(sites), kept=len(kept)))
    covariance, drift = model.method.covariance(sites)
    where, axes = sites.metric.apply(targets), sites.dimensions * drift
    is_by_threshold = model.project.quantity.threshold is not None

    @serial_blas()
    def choose(task: Task) -> tuple[dict[str, Array], Floats, Choices]:
        from ..analysis.sampling_design import Network, best_to_add, best_to_drop

        network = Network(sites.xyz[kept], where, shares / shares.sum(), covariance, axes)
        if drop:
            _require_at_most("drop", drop, len(np.unique(station_of)) - 1 - axes, "stations can be spared")
            choices = best_to_drop(network, station_of[kept], drop, task)
            rows = [np.flatnonzero(station_of[sites.site_of] == station) for station in choices.indices]
            ends = np.array([_ends(points, each) for each in rows])
            return _names(points, np.array([each[0] for each in rows])), ends, choices
        candidates = targets[:, None]
        if holes is not None and _are_steep(points, holes):
            counts = np.bincount(station_of[kept])
            samples = int(np.median(counts[counts > 0]).clip(2, MOST_SAMPLES))
            candidates = _vertical_holes(grid, inside, samples)[:, :: -1 if points.labels.depth else 1]
            notes.append(Note("new-holes", "Each is a vertical hole with {count} samples.", count=samples))
        assert add is not None
        _require_at_most("add", add, len(candidates), "places of this grid can be chosen from")
        chances = values.ravel()[nodes].astype(float) if is_by_threshold else None
        places = sites.metric.apply(candidates.reshape(-1, 3)).reshape(candidates.shape)
        choices = best_to_add(network, places, add, chances, task)
        return {}, candidates[choices.indices][:, [0, -1]], choices

    names, ends, choices = task.run(lambda: choose(task.part(0.4, 1)))
    columns = {"x": ends[:, 0, 0], "y": ends[:, 0, 1]}
    if (ends[:, 0, 2] != ends[:, 1, 2]).any():
        columns |= {"z_from": ends[:, 0, 2], "z_to": ends[:, 1, 2]}
    elif points.dimensions == 3:
        columns["z"] = ends[:, 0, 2]
    remaining = np.maximum(choices.remaining, 0)
    columns |= {**names, "loss" if drop else "gain": np.abs(np.diff(remaining))}
    columns["misclassified" if is_by_threshold else "mean_variance"] = remaining[1:]
    return Suggestion(columns, ends, (_summary(model, *remaining[[0, -1]]), *notes), model)


def _kriged(
    project: Project, points: Points, task: Task, cache: Cache | None, grid: Grid | None
) -> tuple[PreparedField, list[Note]]:
    """At one moment: the estimate, or its chance to exceed the threshold."""
    if not project.field.is_fitted:
        raise ParameterError("Places are suggested for measured points, and this field is fitted to none.")
    method, notes = project.method, []
    if not method.has_variance:
        text = "The places are judged by kriging with a fitted variogram, since {title} has no variance."
        notes.append(Note("judged-by-kriging", text, title=method.title))
        method = Kriging(scale=method.scale, angles=method.angles)
    quantity = project.quantity.estimate
    if project.quantity.threshold is not None and project.sampling.add:
        quantity = replace(quantity, field="exceedance", threshold=project.quantity.threshold)
    elif project.quantity.threshold is not None:
        notes += idle_notes(["threshold"], [(["threshold"], "on which stations are dropped")])
    if (times := binned(points, project.time.step).times) is not None and project.time.moment is None:
        steps, counts = np.unique(times, return_counts=True)
        project = project.at(moment := float(steps[2 * counts >= counts.max()][-1]))
        text = "Every station that ever reported counts"
        text += ", with the values of {when}" * (quantity.threshold is not None)
        when, fix = format_time(moment, points.labels.dates), Setting("moment")
        notes.append(Note("all-stations", text + "; {fix} takes one time alone.", when=when, fix=fix))
    return prepare(replace(project, method=method, quantity=quantity), points, task, cache, grid), notes


def _summary(model: PreparedField, before: float, after: float) -> Note:
    quantity = model.project.quantity
    if quantity.threshold is not None:
        text = (
            "The share of the region expected on the wrong side of {level:.10g} goes from {a:.1%} to {b:.1%}."
        )
        return Note("suggested", text, level=quantity.threshold, a=before, b=after)
    text = "The mean kriging variance of {name} goes from {a} to {b} ({change:+.1%})."
    name, change = (
        quantity.name_of_modelled(model.fit.points.labels.value),
        after / before - 1 if before else 0,
    )
    a, b = format_number(before, 3), format_number(after, 3)
    return Note("suggested", text, name=name, a=a, b=b, change=change)


def _require_at_most(keyword: str, count: int, most: int, what: str) -> None:
    if count > most:
        text = "Only {most:,} {what}, not {count:,}{option:aside}."
        facts = {"most": max(most, 0), "what": what, "count": count}
        raise ParameterError(Note("too-many-places", text, option=Setting(keyword), **facts))


def _spread(inside: Array, most: int) -> Integers:
    """The flat indices of up to `most` of the marked nodes, on a coarser lattice."""
    numbers, share = np.arange(inside.size).reshape(inside.shape), 1.0
    while True:
        counts = [max(1, round(length * share)) for length in inside.shape]
        lattice = np.ix_(
            *((2 * np.arange(n) + 1) * m // (2 * n) for n, m in zip(counts, inside.shape, strict=True))
        )
        if len(chosen := numbers[lattice][inside[lattice]]) <= most:
            return chosen
        share *= 0.97


def _thinned(sites: Sites, apart: Integers) -> Integers:
    """The indices of one site in each cell, of cells just large enough. Those `apart` share no cell."""
    if (stations := len(np.unique(apart))) > MOST_SITES:
        raise DataError(f"Stations can be dropped from up to {MOST_SITES:,}, and these are {stations:,}.")
    kept, side = np.arange(len(sites)), sites.diagonal / MOST_SITES
    while len(kept) > MOST_SITES:
        cells = ((sites.xyz - sites.xyz.min(axis=0)) // side).astype(np.int64)
        keys = np.ravel_multi_index((apart, *cells.T), (apart.max() + 1, *cells.max(axis=0) + 1))
        kept, side = np.unique(keys, return_index=True)[1], side * 1.15
    return kept


def _holes_of(points: Points) -> Integers | None:
    """A number for each point's hole, cast or track, if the points lie along such."""
    if points.dimensions == 2:
        return None
    if (names := hole_names(points)) is not None:
        distinct, numbers = np.unique(names, return_inverse=True)
        if 2 < len(distinct) < len(points):
            return numbers
    return lines_of(points)


def _ends(points: Points, rows: Integers) -> Floats:
    """The highest and the lowest of some points."""
    heights = points.xyz[rows, 2] * (-1 if points.labels.depth else 1)
    return points.xyz[rows[[heights.argmax(), heights.argmin()]]]


def _are_steep(points: Points, holes: Integers) -> bool:
    members = np.split(np.argsort(holes, kind="stable"), np.cumsum(np.bincount(holes))[:-1])
    spans = np.array([np.ptp(points.xyz[rows], axis=0) for rows in members if len(rows)]) * points.space.scale
    return bool(np.mean(spans[:, 2] > LEAST_SLOPE * np.hypot(*spans[:, :2].T)) >= 0.5)


def _vertical_holes(grid: Grid, inside: Array, samples: int) -> Floats:
    """(holes, samples, 3), through all of the mask."""
    rows, columns = np.unravel_index(_spread(inside.max(axis=0), MOST_HOLES), inside.shape[1:])
    levels = np.where(inside[:, rows, columns], grid.axis(2)[:, None], np.nan)
    z = np.linspace(np.nanmax(levels, axis=0), np.nanmin(levels, axis=0), samples, axis=1)
    return np.stack(np.broadcast_arrays(grid.axis(0)[columns, None], grid.axis(1)[rows, None], z), axis=-1)


def _names(points: Points, indices: Integers) -> dict[str, Array]:
    rows = {"row": indices + 1 if points.rows is None else points.rows[indices]}
    return rows if (names := hole_names(points)) is None else {"station": names[indices], **rows}
