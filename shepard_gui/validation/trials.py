"""Scores many settings on the same folds, and says whether one is really better than another."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..fields.quantity import Quantity, logarithms
from ..fields.step_fit import modelled
from ..methods.base import Method
from ..model.arrays import Floats
from ..model.errors import DataError, ParameterError
from ..model.notes import message_of
from ..model.points import Points
from ..model.task import Task
from .folds import Folds
from .scheme import Scheme
from .scores import Validation, score

#: Tuning scores many settings, so it scores fewer points, and for large sets in fewer folds.
MOST_TESTED, LARGE_SET, FOLDS_OF_LARGE_SETS = 2500, 5000, 5
#: How many standard errors a lead must span to be more than noise.
CLEAR_LEAD = 1.5


@dataclass(frozen=True, eq=False)
class Trial:
    method: Method
    #: None if the method cannot be fitted; `problem` then says why.
    validation: Validation | None
    #: At each tested point, times its weight. Without a prediction, as if the mean had been guessed.
    squared_errors: Floats
    problem: str = ""

    @property
    def rmse(self) -> float:
        return math.sqrt(self.squared_errors.mean())


class Trials:
    def __init__(
        self, points: Points, scheme: Scheme, task: Task, quantity: Quantity, targets: Floats | None = None
    ) -> None:
        folds = min(scheme.folds, FOLDS_OF_LARGE_SETS) if len(points) > LARGE_SET else scheme.folds
        self.folds = task.run(
            lambda: Folds(points, replace(scheme, folds=folds, most=min(scheme.most, MOST_TESTED)), targets)
        )
        self.task, self._quantity = task.silent(), quantity
        self._done: dict[Method, Trial] = {}
        #: One set of points to learn a model of distance from: for a time series, its fullest step.
        self.sample = logarithms(points)[0] if quantity.log else points
        if points.times is not None:
            steps, counts = np.unique(points.times, return_counts=True)
            self.sample = replace(self.sample.take(points.times == steps[counts.argmax()]), times=None)
        self.sample = task.run(lambda: modelled(self.sample, quantity))

    def __len__(self) -> int:
        return len(self._done)

    def run(self, method: Method) -> Trial:
        if method not in self._done:
            self._done[method] = self._run(method)
        return self._done[method]

    def _run(self, method: Method) -> Trial:
        try:
            validation = score(method, self.folds, self.task, self._quantity)
        except (DataError, ParameterError) as error:
            return Trial(method, None, np.full(len(self.folds.tested), np.inf), message_of(error))
        guessed = validation.errors_of_the_mean
        squares = np.where(np.isnan(validation.residuals), guessed, validation.residuals) ** 2
        return Trial(
            method, validation, squares if validation.weights is None else squares * validation.weights
        )

    def clearly_better(self, one: Trial, other: Trial, picked_from: int = 1) -> bool:
        """A paired comparison, in which whatever was held out together counts as one observation.

        The best of n equally good settings leads by about √(2 ln n) standard errors through luck alone.
        """
        if not math.isfinite(one.rmse + other.rmse):
            return one.rmse < other.rmse
        gains = other.squared_errors - one.squared_errors
        deviations = np.bincount(self.folds.units[self.folds.tested], gains - gains.mean())
        lead = max(CLEAR_LEAD, math.sqrt(2 * math.log(picked_from)))
        if gains.sum() > lead * math.sqrt((deviations**2).sum()):
            return True
        # A few huge errors swamp that test, though nobody would call a fifth less error a tie.
        return one.rmse < 0.8 * other.rmse
