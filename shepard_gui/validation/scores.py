"""How well a method predicts values that it has not seen."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..fields.directions import Circle
from ..fields.estimator import Estimator
from ..fields.quantity import PLAIN, Quantity
from ..fields.transforms.chain import Transforms
from ..fields.transforms.drift import covariate_of
from ..methods.base import Method
from ..model.arrays import Floats, Integers
from ..model.errors import DataError
from ..model.field import Field
from ..model.notes import Note
from ..model.points import Points
from ..model.task import Task
from ..model.times import rows_by_time
from .folds import Folds
from .scheme import Scheme

#: Without a shortcut, leave-one-out refits for each of up to this many positions, and beyond uses folds.
MOST_REFITS = 100
#: Below this R² the error is within 8 % of that of guessing the mean.
LEAST_USEFUL_R2 = 0.15
NEAR_DATA, WHOLE_GRID = "near the data", "over the whole grid"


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
    #: Of values that wrap around, whose errors are taken the shorter way.
    period: float | None = None
    #: How much each point counts in the figures; None if all alike.
    weights: Floats | None = None
    #: About what was held out.
    caveats: tuple[str, ...] = ()
    #: Where these errors are to be expected, in words; empty if the user chose what is held out.
    scope: str = ""
    #: The two errors, of which this is one; None if the user chose what is held out.
    near_data: Validation | None = None
    whole_grid: Validation | None = None
    #: Of points with vectors; `predicted` then has their lengths.
    predicted_vectors: Floats | None = None

    def __post_init__(self) -> None:
        if np.ndim(self.predicted) == 2:
            object.__setattr__(self, "predicted_vectors", self.predicted)
            object.__setattr__(self, "predicted", np.linalg.norm(self.predicted, axis=1))

    @cached_property
    def residuals(self) -> Floats:
        """Predicted minus observed; NaN where there is no prediction.

        For vectors it is the length of their difference, negative where the predicted one is the shorter.
        """
        if self.points.vectors is not None:
            lengths = np.linalg.norm(self.predicted_vectors - self.points.vectors, axis=1)  # type: ignore[operator]
            return np.copysign(lengths, self.predicted - self.points.values)
        return self._errors(np.where(np.isfinite(self.predicted), self.predicted, np.nan))

    @cached_property
    def errors_of_the_mean(self) -> Floats:
        """The residuals of guessing the mean of the predicted points everywhere."""
        values, weights = self.points.values, self._counted if self.count else None
        if (vectors := self.points.vectors) is not None:
            return np.linalg.norm(vectors - np.average(vectors, 0, weights), axis=1)
        if self.period is not None:
            return self._errors(Circle(self.period).mean(values, weights))
        return self._errors(float(np.average(values, weights=weights)))

    def _errors(self, predicted: Floats | float) -> Floats:
        errors = predicted - self.points.values
        return errors if self.period is None else Circle(self.period).shorter_way(errors)

    @cached_property
    def _counted(self) -> Floats:
        return ~np.isnan(self.residuals) * (1.0 if self.weights is None else self.weights)

    def _mean(self, values: Floats) -> float:
        known = self._counted > 0
        return float(np.average(values[known], weights=self._counted[known])) if self.count else math.nan

    @property
    def count(self) -> int:
        return int(np.count_nonzero(self._counted))

    @property
    def missing(self) -> int:
        return len(self.points) - self.count

    @property
    def rmse(self) -> float:
        return math.sqrt(self._mean(self.residuals**2))

    @property
    def mae(self) -> float:
        return self._mean(np.abs(self.residuals))

    @property
    def bias(self) -> float:
        return self._mean(self._errors(self.predicted))

    @property
    def r2(self) -> float:
        varies = self.count and np.ptp(self.errors_of_the_mean[self._counted > 0])
        return 1 - self.rmse**2 / self._mean(self.errors_of_the_mean**2) if varies else math.nan

    @property
    def explains_little(self) -> bool:
        return self.r2 < LEAST_USEFUL_R2

    @property
    def notes(self) -> tuple[str, ...]:
        """What the figures do not say by themselves."""
        if not self.explains_little:
            return self.caveats
        how = "no better" if self.r2 <= 0 else "hardly better"
        text = "This explains next to nothing (R² {r2:.2f}): {where} it is {how} than the points' mean."
        where = WHOLE_GRID if self.scope == WHOLE_GRID else "between the points"
        return (Note("explains-little", text, r2=self.r2, how=how, where=where), *self.caveats)

    def in_logarithms(self) -> Validation:
        """To base 10. What is less than the least positive observation counts as that."""
        values = self.points.values
        observed, predicted = np.log10(np.maximum([values, self.predicted], values[values > 0].min()))
        return replace(self, points=replace(self.points, values=observed), predicted=predicted, period=None)

    def worst(self, count: int) -> Integers:
        """Indices into `points`, the largest residual first."""
        return np.argsort(-np.abs(self.residuals), kind="stable")[: min(count, self.count)]


def validate_against(
    method: Method,
    points: Points,
    truth: Points,
    task: Task,
    quantity: Quantity = PLAIN,
    raster: Field | None = None,
    each_time: bool = False,
) -> Validation:
    """Fit the method to `points`, and compare its predictions with the separate points of `truth`.

    A covariate is taken from the truth's own column, or without one from the `raster`.
    """
    if _unpredicted(points, 0).shape != _unpredicted(truth, 0).shape:
        raise DataError("Vectors can be scored only against vectors, with as many components.")
    fit = Estimator(method, points, task.part(0, 0.4), quantity.estimate, raster, each_time)
    listed = raster is None or quantity.covariate_name in truth.columns
    predicted = fit.predict(
        truth.xyz, truth.times, task.part(0.4, 1), _covariate(truth, quantity) if listed else None
    )
    method = method if fit.each_time else fit.method
    return Validation(method, truth, predicted, f"{len(truth):,} separate points", period=quantity.period)


def cross_validate(
    method: Method,
    points: Points,
    scheme: Scheme,
    task: Task,
    quantity: Quantity = PLAIN,
    targets: Floats | None = None,
    each_time: bool = False,
) -> Validation:
    """Predict each point from a fit without it, and without whatever the scheme holds out with it.

    Unless the scheme names that, the result also has the errors `near_data` and over the `whole_grid`, which
    the places `targets` stand for.
    """
    folds = task.run(lambda: Folds(points, scheme, targets))
    if not scheme.may_match:
        return score(method, folds, task, quantity, each_time)
    if is_matched := folds.scheme.kind == "matched":
        others = folds.near_data()
    else:
        others = task.run(lambda: Folds(points, replace(scheme, kind="matched"), targets))
    share = 1 if others.holds_out_like(folds) else 0.5
    made = _predictions(method, folds, task.part(0, share), quantity, each_time)
    own = _validation(folds, quantity, *made)
    if share < 1:
        made = _predictions(own.method, others, task.part(share, 1), quantity, each_time)
    other = _validation(others, quantity, *made)
    near, whole = (other, own) if is_matched else (own, other)
    return replace(own, near_data=replace(near, scope=NEAR_DATA), whole_grid=whole)


def score(
    method: Method, folds: Folds, task: Task, quantity: Quantity = PLAIN, each_time: bool = False
) -> Validation:
    """Automatic parameters are chosen once from all the points, unless `each_time` has its own."""
    return _validation(folds, quantity, *_predictions(method, folds, task, quantity, each_time))


def _predictions(
    method: Method, folds: Folds, task: Task, quantity: Quantity, each_time: bool
) -> tuple[Method, Floats, int | None]:
    """The method as it was used, its values at the tested points, and how many refits that took, if any."""
    points, quantity = folds.points, quantity.estimate
    if not method.spans_time and (points.times is None or not each_time):
        sample = task.run(lambda: Transforms(quantity, points).modelled())
        method = method.resolved(sample, task.part(0, 0.1))
    else:
        method = replace(method, scale=points.space.pinned(method.scale))
    predicted, count = None, folds.count
    if folds.one_by_one and not method.spans_time:
        predicted = _left_out(method, points, folds.tested, task.part(0.1, 1), quantity)
        positions = int(folds.units.max()) + 1
        count = positions if positions <= MOST_REFITS and points.times is None else count
    if predicted is not None:
        return method, predicted, None
    return method, _refitted(method, folds, count, task.part(0.1, 1), quantity), count


def _validation(
    folds: Folds, quantity: Quantity, method: Method, predicted: Floats, refits: int | None
) -> Validation:
    scope = WHOLE_GRID if folds.scheme.kind == "matched" else NEAR_DATA
    return Validation(
        method,
        folds.points.take(folds.tested),
        predicted,
        folds.describe(refits),
        folds.tested,
        quantity.period,
        folds.weights,
        folds.notes,
        scope if folds.may_match else "",
    )


def _unpredicted(points: Points, count: int) -> Floats:
    return np.full(count if points.vectors is None else (count, points.vectors.shape[1]), np.nan)


def _covariate(points: Points, quantity: Quantity) -> Floats | None:
    return None if quantity.covariate_name is None else covariate_of(points, quantity.covariate_name)


def _left_out(
    method: Method, points: Points, tested: Integers, task: Task, quantity: Quantity
) -> Floats | None:
    """By the method's own shortcut, one time step at a time; None if it has none."""
    transforms = Transforms(quantity, points)
    steps = np.zeros(len(points)) if points.times is None else points.times
    predicted, failures = _unpredicted(points, len(tested)), []
    moments = np.unique(steps[tested])
    rows = dict(zip(np.unique(steps), rows_by_time(steps), strict=True))
    for index, (moment, wanted) in enumerate(zip(moments, rows_by_time(steps[tested]), strict=False)):
        part = task.part(index / len(moments), (index + 1) / len(moments))
        members = rows[moment]
        step = (
            transforms.points
            if points.times is None
            else replace(transforms.points.take(members), times=None)
        )
        try:
            fit = transforms.fit_step(method, step, part.part(0, 0.3))
        except DataError as error:
            failures.append(error)
            continue
        values = fit.left_out(np.searchsorted(members, tested[wanted]), part.part(0.3, 1))
        if values is None:
            return None
        predicted[wanted] = values
    if len(failures) == len(moments):
        raise failures[0]
    return transforms.back(predicted)


def _refitted(method: Method, folds: Folds, count: int, task: Task, quantity: Quantity) -> Floats:
    tested = folds.points.take(folds.tested)
    predicted, splits = _unpredicted(tested, len(tested)), folds.split(count)

    def predict_fold(split: tuple[Points, Integers]) -> DataError | None:
        training, places = split
        held_out = tested.take(places)
        try:
            # Whatever the times share is stated by now.
            fit = Estimator(method, training, task.silent(), quantity, each_time=True)
            covariate = _covariate(held_out, quantity)
            predicted[places] = fit.predict(held_out.xyz, held_out.times, task.silent(), covariate)
        except DataError as error:  # What is left may be too little for the method.
            return error
        return None

    failures = task.map(predict_fold, splits)
    if failures[0] is not None and all(failures):
        raise failures[0]
    return predicted
