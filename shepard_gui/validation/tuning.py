"""Finds good parameters for one method. What is searched follows from the method's fields."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..fields.quantity import PLAIN, Quantity
from ..methods.base import Method
from ..methods.kriging import Kriging
from ..methods.sites import sites_of
from ..model.arrays import Floats
from ..model.errors import DataError, ParameterError
from ..model.notes import message_of
from ..model.parameters import Parameter, parameters_of
from ..model.points import Points
from ..model.task import Task
from .scheme import Scheme
from .trials import Trial, Trials

#: Neighbouring values on a curve differ by this factor, and by its root next to the best.
STEP = 1.5
#: A walk turns back after this many steps without gain.
PATIENCE = 2
#: Larger sets are tuned in one round. Their likelihood is only estimated, and their scores are steady.
SMALL_SET = 2000


@dataclass(frozen=True)
class TuningCurve:
    """The error along one parameter, the others held. Values are numbers on a log axis, or names."""

    label: str
    values: tuple[float | str, ...]
    trials: tuple[Trial, ...]


@dataclass(frozen=True)
class Tuning:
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
) -> Tuning:
    tuning = Tuner(Trials(points, scheme, task, quantity, targets)).tune(method, task)
    if tuning.best.validation is None:
        raise DataError(tuning.best.problem)
    return tuning


class Tuner:
    def __init__(self, trials: Trials) -> None:
        self.trials = trials
        self._variogram_fits: list[tuple[float, Kriging]] = []

    def tune(self, method: Method, task: Task) -> Tuning:
        if isinstance(method, Kriging):
            return self._by_likelihood(method, task)
        described = parameters_of(method)
        names = [name for name, parameter in described.items() if parameter.tuned]
        start = best = self.trials.run(method)
        if start.validation is None or method.spans_time:
            return Tuning(start, (), False, "It has nothing to tune.")
        rounds = 2 if len(names) > 1 and len(self.trials.folds.points) <= SMALL_SET else 1
        curves = {curve.label: curve for curve in self._anisotropy(method, names)}
        for curve in curves.values():
            leader = min(curve.trials, key=_rmse)
            best = leader if self.trials.clearly_better(leader, start) and leader.rmse < best.rmse else best
        for step, name in enumerate(names * rounds):
            task.report((step + 1) / (len(names) * rounds + 1))
            curve = self._along(best, name, described[name])
            curves.pop(curve.label, None)
            if len({f"{trial.rmse:.5g}" for trial in curve.trials}) > 1:
                curves[curve.label], best = curve, min((best, *curve.trials), key=_rmse)
        shown = tuple(curves.values())[::-1]
        if self.trials.clearly_better(best, start):
            return Tuning(best, shown, True, f"The error falls from {start.rmse:.4g} to {best.rmse:.4g}.")
        return Tuning(start, shown, False, "No other setting is better by more than the scores' noise.")

    def _along(self, centre: Trial, name: str, parameter: Parameter) -> TuningCurve:
        method = centre.method
        if parameter.kind == "choice":
            trials = tuple(self._changed(method, **{name: choice}) for choice in parameter.choices)
            return TuningCurve(parameter.label, parameter.choices, trials)
        span = parameter.useful_range(sites_of(self.trials.sample, method.scale, method.angles).diagonal)
        assert span is not None
        first = getattr(method, name) or getattr(method.resolved(self.trials.sample, self.trials.task), name)

        def at(value: float) -> tuple[float, Trial]:
            value = round(value) if parameter.kind == "whole" else float(f"{value:.3g}")
            return value, self._changed(method, **{name: value})

        return _walk(parameter.label, at, first or math.sqrt(span[0] * span[1]), span, STEP)

    def _anisotropy(self, method: Method, names: list[str]) -> list[TuningCurve]:
        """Distances are measured anew, so the parameters that are lengths go back to automatic."""
        if _has_anisotropy(method):
            return []
        lengths = {name: None for name in names if parameters_of(method)[name].length}
        curves, sample = [], self.trials.sample
        if not self._variogram_fits:
            self._variograms(Kriging(), ("exponential",), self.trials.task)
        _, learnt = min(self._variogram_fits, key=lambda fit: fit[0], default=(0, Kriging()))
        if learnt.scale is not None:
            turned = self._changed(method, scale=learnt.scale, angles=learnt.angles, **lengths)
            curves.append(
                TuningCurve("Anisotropy", ("as it is", "the variogram's"), (self.trials.run(method), turned))
            )
        if sample.dimensions == 3 and names:
            x, y, z = sample.natural_scale

            def at(value: float) -> tuple[float, Trial]:
                value = float(f"{value:.3g}")
                return value, self._changed(method, scale=(x, y, value), **lengths)

            curves.append(_walk("Scale of z", at, z, (z / 100, z * 1000), 3.0, patience=1))
        return curves

    def _by_likelihood(self, method: Kriging, task: Task) -> Tuning:
        blank = Kriging(
            drift=method.drift, max_points=method.max_points, scale=method.scale, angles=method.angles
        )
        fits = self._variograms(blank, ("spherical", "exponential", "gaussian"), task.part(0, 0.8))
        if not fits:
            return Tuning(self.trials.run(blank), (), False, "No variogram fits.")
        names = tuple(fit.variogram + (", anisotropic" if fit.scale else "") for _, fit in fits)
        trials = tuple(self.trials.run(fit) for _, fit in fits)
        likeliest, leader = self.trials.run(min(fits, key=lambda fit: fit[0])[1]), min(trials, key=_rmse)
        curves = (TuningCurve("Variogram", names, trials),)
        if len(self.trials.sample) > SMALL_SET:
            return Tuning(leader, curves, True, "This variogram predicts best.")
        if self.trials.clearly_better(leader, likeliest, len(trials)):
            return Tuning(leader, curves, True, "This variogram predicts clearly better than the likeliest.")
        return Tuning(
            likeliest, curves, False, "This is the likeliest variogram, and none predicts clearly better."
        )

    def _variograms(self, blank: Kriging, shapes: tuple[str, ...], task: Task) -> list[tuple[float, Kriging]]:
        """Each shape without and with anisotropy, by restricted likelihood, beside its Akaike criterion."""
        from ..methods.kriging.likelihood import fit_by_likelihood

        def fit(choice: tuple[str, bool]) -> tuple[float, Kriging] | None:
            try:
                found = fit_by_likelihood(
                    self.trials.sample,
                    replace(blank, variogram=choice[0]),
                    task.silent(),
                    anisotropy=choice[1],
                )
            except DataError:
                return None
            return 2 * (found.parameter_count - found.log_likelihood), found.method

        turnings = (False,) if _has_anisotropy(blank) else (False, True)
        choices = [(shape, turned) for shape in shapes for turned in turnings]
        self._variogram_fits = [found for found in task.map(fit, choices) if found]
        return self._variogram_fits

    def _changed(self, method: Method, **changes: Any) -> Trial:
        try:
            return self.trials.run(replace(method, **changes))
        except ParameterError as error:  # It contradicts another parameter.
            return Trial(method, None, np.full(len(self.trials.folds.tested), np.inf), message_of(error))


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
) -> TuningCurve:
    """From `first` both ways while it pays, then half a step to each side of the best."""
    seen = dict([at(first)])
    for factor in (step, 1 / step):
        value, idle = first * factor, 0
        while idle < patience and (value <= span[1] if factor > 1 else value >= span[0]):
            least = min(map(_rmse, seen.values()))
            tried, seen[tried] = at(value)
            value, idle = value * factor, 0 if seen[tried].rmse < least * 0.999 else idle + 1
    best = min(seen, key=lambda value: seen[value].rmse)
    seen.update(
        at(best * factor) for factor in (step**0.5, step**-0.5) if span[0] <= best * factor <= span[1]
    )
    values = tuple(sorted(value for value in seen if seen[value].validation))
    return TuningCurve(label, values, tuple(seen[value] for value in values))
