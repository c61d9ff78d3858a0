"""Scores many settings on the same folds, and says whether one is really better than another."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..fields.quantity import Quantity
from ..fields.transforms.chain import Transforms
from ..methods.base import Method
from ..model.arrays import Floats
from ..model.errors import DataError, ParameterError
from ..model.notes import message_of
from ..model.points import Points
from ..model.task import Task
from .folds import Folds
from .scores import Validation, score

#: How many standard errors a lead must span to be more than noise.
CLEAR_LEAD = 1.5


@dataclass(frozen=True, eq=False)
class Trial:
    """One method with one set of parameters, and its errors on the folds."""

    method: Method
    #: None if the method cannot be fitted; `problem` then says why.
    validation: Validation | None
    #: At each tested point, times its weight. Without a prediction, as if the mean had been guessed.
    squared_errors: Floats
    problem: str = ""
    #: Whether the method was fitted to the logarithms. The errors are always those of the values.
    log: bool = False

    @property
    def rmse(self) -> float:
        return math.sqrt(self.squared_errors.mean())


class Trials:
    """`on_leader` is told of each trial that has less error than all before it.

    With `each_time`, what a setting leaves automatic is chosen for each time step anew.
    """

    def __init__(
        self,
        folds: Folds,
        task: Task,
        quantity: Quantity,
        on_leader: Callable[[Trial], None] | None = None,
        each_time: bool = False,
    ) -> None:
        self.folds, self.task, self._quantity, self._on_leader = folds, task.silent(), quantity, on_leader
        self._each_time = each_time
        self._done: dict[Method, Trial] = {}
        self._count, self._least = 0, math.inf

    def __len__(self) -> int:
        return self._count

    def on(self, folds: Folds, log: bool | None = None) -> Trials:
        """New trials of the same kind on these folds; with `log`, the log transform is set on or off."""
        quantity = self._quantity if log is None else replace(self._quantity, log=log)
        return Trials(folds, self.task, quantity, each_time=self._each_time)

    @cached_property
    def sample(self) -> Points:
        """The values to learn a model of distance from, with their times if they have any."""
        return self.task.run(lambda: Transforms(self._quantity, self.folds.points).modelled())

    def run(self, method: Method) -> Trial:
        trial = self._done.get(self._key(method))
        if trial is None:
            trial = self._done[self._key(method)] = self._run(method)
            self._count += 1
            if trial.validation is not None:  # To state what was automatic changes nothing.
                self._done.setdefault(self._key(trial.validation.method), trial)
            if trial.rmse < self._least and self._on_leader is not None:
                self._least = trial.rmse
                self._on_leader(trial)
        return trial if trial.method == method else replace(trial, method=method)

    def failed(self, method: Method, error: Exception) -> Trial:
        return Trial(method, None, np.full(len(self.folds.tested), np.inf), message_of(error))

    def _key(self, method: Method) -> Method:
        """No scale is the same as the usual one, unless a variogram's fit may choose it."""
        is_usual = method.scale == self.folds.points.natural_scale and not method.has_variogram
        return replace(method, scale=None) if is_usual else method

    def _run(self, method: Method) -> Trial:
        try:
            validation = score(method, self.folds, self.task, self._quantity, self._each_time)
        except (DataError, ParameterError) as error:
            return self.failed(method, error)
        errors = np.where(np.isnan(validation.residuals), validation.errors_of_the_mean, validation.residuals)
        weights = 1 if validation.weights is None else validation.weights
        return Trial(method, validation, errors**2 * weights, log=self._quantity.log)

    def clearly_better(self, one: Trial, other: Trial, picked_from: int = 1) -> bool:
        """A paired comparison, in which whatever was held out together counts as one observation.

        The best of n equally good settings leads by about √(2 ln n) standard errors through luck alone.
        """
        if not math.isfinite(one.rmse + other.rmse):
            return one.rmse < other.rmse
        gains, weights = other.squared_errors - one.squared_errors, self.folds.weights
        expected = gains.mean() * (1 if weights is None else weights)
        deviations = np.bincount(self.folds.units[self.folds.tested], gains - expected)
        lead = max(CLEAR_LEAD, math.sqrt(2 * math.log(picked_from)))
        if gains.sum() > lead * math.sqrt((deviations**2).sum()):
            return True
        # A few huge errors swamp that test, though nobody would call a fifth less error a tie.
        return one.rmse < 0.8 * other.rmse
