"""Where a project's covariate comes from: a column, a raster, or both."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..datasets.geography.rasters import PlacedRaster
from ..fields.derived import Combined
from ..fields.estimator import Estimator
from ..fields.quantity import Quantity
from ..fields.transforms.drift import covariate_of
from ..formats.tables.parsing.sentinels import clean_numbers
from ..model.arrays import Floats
from ..model.columns import Columns
from ..model.errors import DataError, ParameterError
from ..model.field import Field
from ..model.notes import Answer, Note, Setting
from ..model.points import Points, as_xyz
from ..model.task import Task
from .grids import moment_of
from .prepared import PreparedField
from .surroundings import within_surroundings

if TYPE_CHECKING:
    from ..datasets.locations import Locations

#: A column and a raster that differ by more than this share of the column's spread are not the same thing.
MOST_DISAGREEMENT = 0.5


def with_covariate_named(quantity: Quantity, columns: tuple[str, ...]) -> Quantity:
    """A covariate that was given by its number among the table's columns gets that column's name."""
    name = quantity.covariate
    if name is None or name in columns or not name.isdecimal() or not 1 <= int(name) <= len(columns):
        return quantity
    return replace(quantity, covariate=columns[int(name) - 1])


def with_covariate(points: Points, quantity: Quantity) -> Points:
    """The points with the raster's value wherever they have no covariate of their own."""
    name = quantity.covariate_name
    if name is None or quantity.covariate_grid is None:
        return points
    raster = PlacedRaster.of(quantity.covariate_grid, points.space)

    def completed() -> Points:
        sampled = raster.predict(points.xyz)
        if np.isnan(sampled).all():
            text = (
                "The covariate's raster{option:aside} covers none of the points;"
                " if it has another reference system, state theirs with {crs}."
            )
            raise DataError(
                Note("raster-elsewhere", text, option=Setting("covariate_grid"), crs=Setting("crs"))
            )
        own = covariate_of(points, name) if quantity.covariate else sampled
        others = {other: partial(points.columns.__getitem__, other) for other in points.columns}
        columns = Columns({**others, name: np.where(np.isnan(own), sampled, own)})
        return replace(points, columns=columns)

    return points.kept("with covariate", (name, raster.raster), completed)


def covariate_field(points: Points, quantity: Quantity) -> Field | None:
    """The covariate between the points, if it is known there: from its raster, or as a coordinate."""
    axes = points.labels.axes[: points.dimensions]
    if quantity.covariate_grid is None:
        return Coordinate(axes.index(quantity.covariate)) if quantity.covariate in axes else None
    if quantity.covariate in axes[2:]:
        text = "{name} is read as the third axis; for a map that follows its raster, give {fix}."
        fix = Setting("z", "none")
        answers = [Answer("Read as a map", (fix,))]
        raise ParameterError(Note("covariate-is-z", text, name=quantity.covariate, fix=fix, answers=answers))
    field, notes = PlacedRaster.of(quantity.covariate_grid, points.space), []
    sampled = field.predict(points.xyz)
    if uncovered := int(np.isnan(sampled).sum()):
        text = "The covariate's raster misses {count:,} of the points; where it ends, so does the field."
        notes.append(Note("raster-too-small", text, count=uncovered))
    if (
        quantity.covariate
        and (both := ~np.isnan((own := covariate_of(points, quantity.covariate)) + sampled)).any()
    ):
        difference = float(np.median(np.abs(own - sampled)[both]))
        if difference > MOST_DISAGREEMENT * own[both].std():
            text = (
                "{name} and its raster typically differ by {difference:.3g} at the points."
                " Are they the same quantity, in the same unit?"
            )
            notes.append(
                Note("raster-disagrees", text, name=quantity.covariate, difference=difference, doubt=True)
            )
    return Combined(np.asarray, field, notes=tuple(notes))


def values_for_listed_covariate(model: PreparedField, places: Locations, task: Task) -> Floats | None:
    """The field at places whose table has the covariate's column; None if it has not."""
    project, fit = model.project, model.fit
    name = project.quantity.covariate
    columns = {column.name.casefold(): column for column in places.table.columns}
    kind = project.quantity.kind
    if name is None or not (kind.is_estimate or kind.needs_variance) or name.casefold() not in columns:
        return None
    assert isinstance(fit, Estimator)  # No other field takes a covariate.
    covariate = clean_numbers(columns[name.casefold()], project.source.options.nodata)[0][places.located]
    if project.quantity.covariate_grid is not None:
        raster = PlacedRaster.of(project.quantity.covariate_grid, fit.points.space)
        covariate = np.where(np.isnan(covariate), raster.predict(places.xyz), covariate)
    times = places.times if project.time.moment is None else np.full(len(places), project.time.moment)
    values = fit.predict(places.xyz, times, task, covariate)
    masked = project.mask.apply(Coordinate(0), fit.points, fit.method, moment_of(project, fit.points))
    masked = within_surroundings(masked, project.surroundings, fit.points)
    return np.where(np.isnan(masked.predict(places.xyz, task)), np.nan, values)


class Coordinate(Field):
    """x, y or z itself."""

    def __init__(self, axis: int) -> None:
        self._axis = axis

    def predict(self, xyz: ArrayLike, task: Task | None = None) -> Floats:
        return as_xyz(xyz)[:, self._axis].copy()
