"""The data's variogram beside kriging's model: in all directions, in chosen ones, or down the holes."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..fields.support.lines import lines_of
from ..fields.transforms.chain import Transforms
from ..methods.base import MethodField
from ..methods.kriging import Kriging
from ..methods.kriging.directions import Direction, direction_towards, directions_of
from ..methods.kriging.experimental import (
    ANGLE_TOLERANCE,
    LAGS,
    ExperimentalVariogram,
    binned_pairs,
    cutoff_of,
    experimental_variogram,
)
from ..methods.kriging.variogram import model_in_words, model_variogram
from ..methods.sites import Sites
from ..methods.spherical.shells import fullest_shell
from ..model.arrays import Floats, Integers
from ..model.points import Points
from ..model.task import Task
from .prepared import PreparedField

ALL, COMPARED, DOWNHOLE, OTHER = "All directions", "Directions compared", "Down the holes", "Other direction"
#: A direction this many times shorter than the longest would be a sliver beside it.
SHORTEST_COMPARED = 30
#: The model down the holes is the mean along this many of them at most.
MOST_HOLES = 100


@dataclass(frozen=True)
class VariogramView:
    """What to plot. Lengths are those of the plot, and None is automatic."""

    #: One of `Variograms.names`; any other stands for the first.
    name: str = ALL
    lag: float | None = None
    lag_tolerance: float | None = None
    angle: float = ANGLE_TOLERANCE
    #: Of the other direction, in degrees clockwise from north and below the horizontal.
    azimuth: float = 0.0
    dip: float = 0.0


@dataclass(frozen=True, eq=False)
class VariogramCurve:
    """The variogram in one direction: what the points show, and what the model says."""

    name: str
    data: ExperimentalVariogram
    #: The model's line.
    distances: Floats
    model: Floats


class Variograms:
    """Of the values that a kriging model was fitted to; of all times, if they share it."""

    def __init__(self, model: PreparedField) -> None:
        fit, quantity = model.fit, model.project.quantity
        assert isinstance(fit.method_field, MethodField)
        sites, points = fit.method_field.sites, fit.points
        if (points.times is not None or points.vectors is not None) and not fit.each_time:
            sample = Transforms(quantity, points).modelled()
            sites = fit.method_field.method.sites(sample)
        self._points, self._quantity = points, quantity
        self.sites = fullest_shell(sites)
        #: How many positions there are, of the times that are paired; on the sphere one layer is plotted.
        self.positions = sum(map(len, sites.replicates or (sites,)))
        self._directions = directions_of(self.sites)
        self._holes = _holes_of(points, self.sites)
        spans = [cutoff_of(self.sites, each.vector) * each.length for each in self._directions]
        compared = zip(self._directions, spans, strict=True)
        self._compared = [each for each, span in compared if SHORTEST_COMPARED * span > max(spans)]
        #: What can be plotted.
        self.names = [
            ALL,
            *[COMPARED] * (len(self._compared) > 1),
            *(each.name for each in self._directions),
            *[OTHER] * bool(self._directions),
            *[DOWNHOLE] * (self._holes is not None),
        ]
        self._known: dict[VariogramView, ExperimentalVariogram] = {}

    def curves(self, method: Kriging, view: VariogramView, task: Task) -> list[VariogramCurve]:
        """With the lines of a resolved `method` that has the model's anisotropy."""
        if view.name == DOWNHOLE and self._holes is not None:
            return [self._downhole(method, view, self._holes, task)]
        directions = [each for each in self._directions if each.name == view.name]
        if view.name == COMPARED:
            directions = self._compared
        elif view.name == OTHER and self._directions:
            directions = [direction_towards(self.sites, view.azimuth, view.dip)]
        curves = [self._along(method, view, each, task) for each in directions]
        return curves or [self._along(method, view, None, task)]

    def titles(self, method: Kriging, view: VariogramView) -> tuple[str, str]:
        """Of the plot's two axes."""
        scaled = view.name == ALL and self._points.space.pinned(method.scale)
        across = (
            "Distance along the hole" if view.name == DOWNHOLE else "Distance" + ", scaled" * bool(scaled)
        )
        return across, f"γ of {self._quantity.name_of_modelled(self._points.labels.value)}"

    def in_words(self, method: Kriging, curves: list[VariogramCurve]) -> str:
        """What the plot's line and dots are."""
        times = 0 if self._points.times is None else len(np.unique(self._points.times))
        return f"Line: {model_in_words(method)}. {_data_in_words(curves, self, times)}"

    def _along(
        self, method: Kriging, view: VariogramView, direction: Direction | None, task: Task
    ) -> VariogramCurve:
        name, vector, length = direction or (ALL, None, 1.0)
        if (key := replace(view, name=name)) not in self._known:
            lag = view.lag or _round(cutoff_of(self.sites, vector) * length / LAGS)
            tolerance = view.lag_tolerance and view.lag_tolerance / length
            found = experimental_variogram(self.sites, vector, view.angle, lag / length, tolerance, task)
            self._known[key] = replace(found, distances=found.distances * length, lag=lag)
        distances = _line_beside(data := self._known[key])
        # Structures with scales of their own differ by direction, even among the sites.
        vectors = [vector] if vector is not None else _all_around(self.sites.dimensions)
        lines = [model_variogram(method, distances / length, each) for each in vectors]
        return VariogramCurve(name, data, distances, np.mean(lines, axis=0))

    def _downhole(self, method: Kriging, view: VariogramView, holes: Integers, task: Task) -> VariogramCurve:
        sites = self.sites
        xyz = sites.xyz @ np.linalg.inv(sites.metric.matrix).T
        members = np.split(np.argsort(holes, kind="stable"), np.cumsum(np.bincount(holes))[:-1])
        ends = [
            each[np.argsort(xyz[each, np.ptp(xyz[each], axis=0).argmax()])]
            for each in members
            if len(each) > 1
        ]
        spans = np.array([xyz[each[-1]] - xyz[each[0]] for each in ends])
        lengths = np.linalg.norm(spans, axis=1)
        cutoff = float(np.median(lengths)) / 2
        # A whole number of samples, or some lags would hold twice the pairs of the others.
        gaps = [np.linalg.norm(np.diff(xyz[each], axis=0), axis=1) for each in ends]
        spacing = float(np.median(np.concatenate(gaps)))
        lag = view.lag or _round(spacing * max(1, round(cutoff / LAGS / spacing)), 3)
        data = binned_pairs(xyz, sites.values, holes, cutoff, lag, view.lag_tolerance, task)
        steps = (spans / lengths[:, None])[:: len(spans) // MOST_HOLES + 1] @ sites.metric.matrix.T
        distances, stretches = _line_beside(data), np.linalg.norm(steps, axis=1)
        lines = [
            model_variogram(method, distances * stretch, step / stretch)
            for step, stretch in zip(steps, stretches, strict=True)
        ]
        return VariogramCurve(DOWNHOLE, data, distances, np.mean(lines, axis=0))


def _data_in_words(curves: list[VariogramCurve], source: Variograms, times: int) -> str:
    paired, replicates = curves[0].data.paired, len(source.sites.replicates)
    words = (
        f"all {paired:,}" if paired == source.positions else f"a sample of {paired:,} of {source.positions:,}"
    )
    words += " positions"
    if replicates:
        words += f", within each of {replicates:,}" + f" of {times:,}" * (replicates < times) + " times"
    elif times:
        words += " of the time with the most"
    pairs = sum(int(curve.data.pairs.sum()) for curve in curves)
    return f"Dots: {pairs:,} pairs from {words}." if pairs else f"No pairs at these lags, from {words}."


def _round(lag: float, digits: int = 2) -> float:
    """So that the automatic lag that is shown gives the same dots when it is typed."""
    return float(f"{lag:.{digits}g}")


def _line_beside(data: ExperimentalVariogram) -> Floats:
    return np.linspace(1e-6, 1.04, 200) * (data.distances.max(initial=0) or LAGS * data.lag)


def _all_around(dimensions: int) -> list[Floats]:
    """Unit vectors that are evenly spread over the circle or the sphere."""
    turns = np.arange(34) * np.pi * (3 - np.sqrt(5))
    heights = (np.arange(34) + 0.5) / 34 * (dimensions == 3)
    radii = np.sqrt(1 - heights**2)
    return list(np.column_stack([radii * np.cos(turns), radii * np.sin(turns), heights]))


def _holes_of(points: Points, sites: Sites) -> Integers | None:
    """A number for each site's hole or cast, if the data has those."""
    if points.dimensions == 2 or sites.replicates or sites.metric.on_sphere:
        return None
    site_of = sites.site_of
    if len(points) != len(site_of):  # The fit left some out.
        points = Points(sites.xyz @ np.linalg.inv(sites.metric.matrix).T, sites.values)
        points, site_of = replace(points, xyz=points.xyz.round(9)), np.arange(len(sites))
    if (lines := lines_of(points)) is None:
        return None
    if points.groups is not None and len(np.unique(points.groups)) > (lines.max() + 1) / 4:
        lines = np.unique(points.groups, return_inverse=True)[1]
    holes = np.empty(len(sites), np.int64)
    holes[site_of] = lines
    return holes if np.bincount(holes).max() > 1 else None
