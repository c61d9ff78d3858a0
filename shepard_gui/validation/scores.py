"""How well a method predicts values that it has not seen."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..fields.fitting import Fit
from ..fields.quantity import PLAIN, Quantity, logarithms
from ..methods.base import Fitted, Method
from ..model.arrays import Floats, Integers
from ..model.errors import DataError
from ..model.points import Points
from ..model.task import Task
from .folds import Folds
from .scheme import Scheme

#: Without a shortcut, leave-one-out refits for each of up to this many positions, and beyond uses folds.
MOST_REFITS = 100


@dataclass(frozen=True, eq=False)
class Validation:
    """Predictions beside observations. The figures pass over the points that got no prediction."""

    method: Method
    #: The points that were scored.
    points: Points
    predicted: Floats
    #: What was held out, in words.
    scheme: str
    #: Of a cross-validation, where the scored points stand among all the points.
    tested: Integers | None = None

    @cached_property
    def residuals(self) -> Floats:
        """Predicted minus observed; NaN where there is no prediction."""
        return np.where(np.isfinite(self.predicted), self.predicted - self.points.values, np.nan)

    @cached_property
    def _known(self) -> Floats:
        return self.residuals[~np.isnan(self.residuals)]

    @property
    def count(self) -> int:
        return len(self._known)

    @property
    def missing(self) -> int:
        return len(self.points) - self.count

    @property
    def rmse(self) -> float:
        return math.sqrt(_mean(self._known**2))

    @property
    def mae(self) -> float:
        return _mean(np.abs(self._known))

    @property
    def bias(self) -> float:
        return _mean(self._known)

    @property
    def r2(self) -> float:
        observed = self.points.values[~np.isnan(self.residuals)]
        return 1 - self.rmse**2 / float(observed.var()) if self.count and np.ptp(observed) else math.nan

    def worst(self, count: int) -> Integers:
        """Indices into `points`, the largest residual first."""
        return np.argsort(-np.abs(self.residuals), kind="stable")[: min(count, self.count)]


def _mean(values: Floats) -> float:
    return float(values.mean()) if len(values) else math.nan


def validate_against(
    method: Method, points: Points, truth: Points, task: Task, quantity: Quantity = PLAIN
) -> Validation:
    fit = Fit(method, points, task.part(0, 0.4), quantity.estimate)
    predicted = fit.predict(truth.xyz, truth.times, task.part(0.4, 1))
    return Validation(fit.method, truth, predicted, f"{len(truth):,} separate points")


def cross_validate(
    method: Method, points: Points, scheme: Scheme, task: Task, quantity: Quantity = PLAIN
) -> Validation:
    return score(method, task.run(lambda: Folds(points, scheme)), task, quantity)


def score(method: Method, folds: Folds, task: Task, quantity: Quantity = PLAIN) -> Validation:
    """Without times, automatic parameters are chosen once from all the points, not for each fold."""
    points, count, log = folds.points, folds.count, quantity.log
    if points.times is None and not method.spans_time:
        method = method.resolved(logarithms(points)[0] if log else points, task.part(0, 0.1))
    else:
        method = replace(method, scale=points.space.pinned(method.scale))
    if folds.one_by_one and not method.spans_time:
        predicted = _left_out(method, points, folds.tested, task.part(0.1, 1), log)
        if predicted is not None:
            return Validation(
                method, points.take(folds.tested), predicted, folds.describe(None), folds.tested
            )
        positions = int(folds.units.max()) + 1
        count = positions if positions <= MOST_REFITS and points.times is None else count
    predicted = _refitted(method, folds, count, task.part(0.1, 1), quantity)
    return Validation(method, points.take(folds.tested), predicted, folds.describe(count), folds.tested)


def _left_out(method: Method, points: Points, tested: Integers, task: Task, log: bool) -> Floats | None:
    """By the method's own shortcut, one time step at a time; None if it has none."""
    fitted_points = logarithms(points)[0] if log else points
    steps = np.zeros(len(points)) if points.times is None else points.times
    predicted, failures = np.full(len(tested), np.nan), []
    moments = np.unique(steps[tested])
    for index, moment in enumerate(moments):
        part = task.part(index / len(moments), (index + 1) / len(moments))
        members, wanted = np.flatnonzero(steps == moment), steps[tested] == moment
        step = fitted_points if points.times is None else replace(fitted_points.take(members), times=None)
        try:
            fitted = method.fit(step, part.part(0, 0.3))
        except DataError as error:
            failures.append(error)
            continue
        if not isinstance(fitted, Fitted):
            return None
        if len(fitted.sites) > 1:
            sites, back = np.unique(
                fitted.sites.site_of[np.searchsorted(members, tested[wanted])], return_inverse=True
            )
            values = fitted.interpolant.leave_one_out(sites, part.part(0.3, 1))
            if values is None:
                return None
            predicted[wanted] = values[back]
    if len(failures) == len(moments):
        raise failures[0]
    return np.exp(predicted) if log else predicted


def _refitted(method: Method, folds: Folds, count: int, task: Task, quantity: Quantity) -> Floats:
    tested = folds.points.take(folds.tested)
    predicted, splits = np.full(len(tested), np.nan), folds.split(count)

    def predict_fold(split: tuple[Points, Integers]) -> DataError | None:
        training, places = split
        try:
            fit = Fit(method, training, task.silent(), quantity.estimate)
            times = None if tested.times is None else tested.times[places]
            predicted[places] = fit.predict(tested.xyz[places], times, task.silent())
        except DataError as error:  # What is left may be too little for the method.
            return error
        return None

    failures = task.map(predict_fold, splits)
    if failures[0] is not None and all(failures):
        raise failures[0]
    return predicted
