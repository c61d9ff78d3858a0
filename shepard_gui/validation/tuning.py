"""Finds good parameters for one method. What is searched follows from the method's fields."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ..fields.quantity import PLAIN, Quantity
from ..methods.base import Method
from ..methods.kriging import Kriging
from ..model.arrays import Floats
from ..model.errors import DataError, ParameterError
from ..model.notes import as_one_note
from ..model.parameters import parameters_of
from ..model.points import Points
from ..model.task import Task
from .folds import Folds
from .scheme import Scheme
from .trials import Trial, Trials

#: Neighbouring values on a curve differ by this factor, and by its root next to the best.
STEP, COARSE_STEP = 1.5, 2.0
#: A walk turns back after this many steps without gain.
PATIENCE = 2
#: A gain of less than this share of the error is rounding.
ROUNDING = 1e-4
#: Larger sets get one pass over the parameters.
SMALL_SET = 2000
#: A coarse tuner skips a variogram that is this far behind the likeliest, and stops trying a parameter's
#: choices, which run from plain to elaborate, at one with this many times the error.
HOPELESS_AKAIKE, HOPELESS_ERROR = 50, 1.25
#: It tries no choices for a method with this many times the error of the first, which is a plain weighted
#: mean: such data is too noisy for anything more elaborate.
BEHIND_THE_MEAN = 1.1


@dataclass(frozen=True)
class TuningCurve:
    """The error along one parameter, the others held. Values are numbers on a log axis, or names."""

    label: str
    values: tuple[float | str, ...]
    trials: tuple[Trial, ...]


@dataclass(frozen=True)
class Tuning:
    """The best parameters that were found for one method, and the error along each that was tried."""

    best: Trial
    curves: tuple[TuningCurve, ...]
    #: Whether `best` was picked for its score, which therefore flatters it.
    tuned: bool
    #: Why it was picked, in a sentence.
    reason: str


def tune(
    method: Method,
    points: Points,
    scheme: Scheme,
    task: Task,
    quantity: Quantity = PLAIN,
    targets: Floats | None = None,
    each_time: bool = False,
) -> Tuning:
    """Search the method's parameters for the least cross-validation error on the points.

    `targets` are the places where the field is wanted. Raises `DataError` if no setting can be fitted.
    """
    folds = task.run(lambda: Folds(points, scheme, targets))
    tuning = Tuner(Trials(folds, task, quantity, each_time=each_time), takes_least=True).tune(method, task)
    if (scores := tuning.best.validation) is None:
        raise DataError(tuning.best.problem)
    said = [tuning.reason, *scores.notes]
    if scores.missing:
        said.append(
            f"Here the {scores.missing:,} points without a prediction count as if the mean had been guessed;"
            f" over the others alone the RMSE is {scores.rmse:.4g}."
        )
    return replace(tuning, reason=as_one_note("tuned", said))


class Tuner:
    """A `coarse` one takes long steps, and searches the scale of z with one method for all of them.

    One that `takes_least` takes the lowest dot of its curves, even where luck may have put it there.
    """

    def __init__(self, trials: Trials, coarse: bool = False, takes_least: bool = False) -> None:
        self.trials, self.coarse, self._takes_least = trials, coarse, takes_least
        self._learnt: Method | None = None
        #: For a coarse tuner: the scale and angles that served the first method best.
        self._shared: dict[str, Any] | None = None
        self._first_rmse: float | None = None

    def tune(self, method: Method, task: Task) -> Tuning:
        if method.has_variogram:
            return self._by_likelihood(method, task)
        names, start = _tuned_names(method), self.trials.run(method)
        if start.validation is None or method.spans_time:
            return Tuning(start, (), False, "It has nothing to tune.")
        rounds = 2 if len(names) > 1 and len(self.trials.folds.points) <= SMALL_SET else 1
        curves, best = {curve.label: curve for curve in self._anisotropy(method)}, start
        for curve in curves.values():
            leader = min(curve.trials, key=_rmse)
            best = leader if self.trials.clearly_better(leader, start) and leader.rmse < best.rmse else best
        if self.coarse and self._shared is None:
            self._shared = {"scale": best.method.scale, "angles": best.method.angles}
        for step, name in enumerate(names * rounds):
            task.report((step + 1) / (len(names) * rounds + 1))
            curve = self._along(best, name)
            curves.pop(curve.label, None)
            if len({f"{trial.rmse:.5g}" for trial in curve.trials}) > 1:
                curves[curve.label], best = curve, min((best, *curve.trials), key=_rmse)
        self._first_rmse = self._first_rmse or best.rmse
        shown = tuple(curves.values())[::-1]
        if self._takes_least:
            best = min((best, *(trial for curve in shown for trial in curve.trials)), key=_rmse)
        falls = f"The error falls from {start.rmse:.4g} to {best.rmse:.4g}"
        # A coarse tuner's choice is scored again on other points, where luck will not help it.
        if best.rmse < start.rmse if self.coarse else self.trials.clearly_better(best, start):
            return Tuning(best, shown, True, f"{falls}.")
        if self._takes_least and best.rmse < start.rmse * (1 - ROUNDING):
            return Tuning(best, shown, True, f"{falls}, which is within the scores' noise.")
        return Tuning(start, shown, False, "No other setting is better by more than the scores' noise.")

    def refined(self, tuning: Tuning) -> Tuning:
        """A coarse tuning, after half a step to each side of its numbers."""
        best = tuning.best
        if best.validation is None or best.method.has_variogram:
            return tuning
        labels = [curve.label for curve in tuning.curves]
        for name in _tuned_names(best.method):
            parameter, value = parameters_of(best.method)[name], getattr(best.method, name)
            if parameter.kind != "choice" and parameter.label in labels and value:
                near = [self._at(best.method, name, value * COARSE_STEP**power)[1] for power in (0.5, -0.5)]
                best = min(best, *near, key=_rmse)
        return replace(tuning, best=best, tuned=tuning.tuned or best is not tuning.best)

    def _along(self, centre: Trial, name: str) -> TuningCurve:
        method, parameter = centre.method, parameters_of(centre.method)[name]
        if parameter.kind == "choice":
            if self.coarse and centre.rmse > BEHIND_THE_MEAN * (self._first_rmse or math.inf):
                return TuningCurve(parameter.label, (), ())
            trials: list[Trial] = []
            for choice in parameter.choices:
                trials.append(self._changed(method, **{name: choice}))
                if self.coarse and trials[-1].rmse > HOPELESS_ERROR * centre.rmse:
                    break
            return TuningCurve(parameter.label, parameter.choices[: len(trials)], tuple(trials))
        span = parameter.useful_range(method.sites(self.trials.sample).diagonal)
        assert span is not None
        first = getattr(method, name) or getattr(method.resolved(self.trials.sample, self.trials.task), name)
        if first is None and parameter.length and self.coarse:  # A length that stays open is not used.
            return TuningCurve(parameter.label, (), ())
        at, first = partial(self._at, method, name), first or math.sqrt(span[0] * span[1])
        if self.coarse:
            return _walk(parameter.label, at, first, span, COARSE_STEP, patience=1, finely=False)
        return _walk(parameter.label, at, first, span, STEP)

    def _at(self, method: Method, name: str, value: float) -> tuple[float, Trial]:
        value = round(value) if parameters_of(method)[name].kind == "whole" else float(f"{value:.3g}")
        return value, self._changed(method, **{name: value})

    def _anisotropy(self, method: Method) -> list[TuningCurve]:
        """Distances are measured anew, so the parameters that are lengths go back to automatic."""
        if _has_anisotropy(method):
            return []
        names, sample = _tuned_names(method), self.trials.sample
        lengths = {name: None for name in names if parameters_of(method)[name].length}

        def beside(title: str, **anisotropy: Any) -> list[TuningCurve]:
            if anisotropy["scale"] is None:
                return []
            trials = self.trials.run(method), self._changed(method, **anisotropy, **lengths)
            return [TuningCurve("Anisotropy", ("as it is", title), trials)]

        if self._shared is not None:
            return beside("the first method's", **self._shared)
        learnt = self._learnt_model()
        curves = beside("the variogram's", scale=learnt.scale, angles=learnt.angles)
        if sample.dimensions == 3 and names:
            x, y, z = sample.natural_scale

            def at(value: float) -> tuple[float, Trial]:
                value = z if value == z else float(f"{value:.3g}")
                return value, self._changed(method, scale=(x, y, value), **lengths)

            span = (z / 100, z * 1000)
            curves.append(_walk("Scale of z", at, z, span, 3.0, patience=1, finely=not self.coarse))
        return curves

    def _by_likelihood(self, method: Method, task: Task) -> Tuning:
        models, self._learnt = [], type(method)()
        with suppress(DataError):
            models = method.likely_models(self.trials.sample, task.part(0, 0.8))
        if not models:
            return Tuning(self.trials.run(method), (), False, "No variogram fits.")
        _, self._learnt, least = min(models, key=lambda model: model[2])
        kept = [
            (name, each)
            for name, each, akaike in models
            if not self.coarse or akaike < least + HOPELESS_AKAIKE
        ]
        names = tuple(name + ", anisotropic" * (each.scale != method.scale) for name, each in kept)
        trials = tuple(self.trials.run(each) for _, each in kept)
        likeliest = self.trials.run(self._learnt)
        leader, curves = min(trials, key=_rmse), (TuningCurve("Variogram", names, trials),)
        if self.trials.clearly_better(leader, likeliest, len(trials)):
            return Tuning(leader, curves, True, "This variogram predicts clearly better than the likeliest.")
        return Tuning(
            likeliest, curves, False, "This is the likeliest variogram, and none predicts clearly better."
        )

    def _learnt_model(self) -> Method:
        """Whose anisotropy the other methods try."""
        from ..methods.kriging.likelihood import fit_by_likelihood

        if self._learnt is None:
            self._learnt = Kriging()
            with suppress(DataError):
                fit = fit_by_likelihood(self.trials.sample, Kriging(), self.trials.task, anisotropy=True)
                self._learnt = fit.method
        return self._learnt

    def _changed(self, method: Method, **changes: Any) -> Trial:
        try:
            return self.trials.run(replace(method, **changes))
        except ParameterError as error:  # It contradicts another parameter.
            return self.trials.failed(method, error)


def _tuned_names(method: Method) -> list[str]:
    return [name for name, parameter in parameters_of(method).items() if parameter.tuned]


def _has_anisotropy(method: Method) -> bool:
    """Whether the user stated one, which tuning then keeps."""
    return method.scale is not None or method.angles is not None


def _rmse(trial: Trial) -> float:
    return trial.rmse


def _walk(
    label: str,
    at: Callable[[float], tuple[float, Trial]],
    first: float,
    span: tuple[float, float],
    step: float,
    patience: int = PATIENCE,
    finely: bool = True,
) -> TuningCurve:
    """From `first` both ways while it pays, and `finely` half a step to each side of the best."""
    seen = dict([at(first)])
    for factor in (step, 1 / step):
        # If it fell on the way up, or did not change, the way down has nothing to offer.
        if (
            not finely
            and len(seen) > 1
            and min(seen, key=lambda value: (seen[value].rmse, -value)) > min(seen)
        ):
            break
        value, idle = first * factor, 0
        while idle < patience and (value <= span[1] if factor > 1 else value >= span[0]):
            least = min(map(_rmse, seen.values()))
            tried, seen[tried] = at(value)
            value, idle = (
                value * factor,
                0 if seen[tried].rmse < least * (0.999 if finely else 0.995) else idle + 1,
            )
    best = min(seen, key=lambda value: seen[value].rmse)
    if finely and len({trial.rmse for trial in seen.values()}) > 1:
        near = (best * step**0.5, best / step**0.5)
        seen.update(at(value) for value in near if span[0] <= value <= span[1])
    values = tuple(sorted(value for value in seen if seen[value].validation))
    return TuningCurve(label, values, tuple(seen[value] for value in values))
