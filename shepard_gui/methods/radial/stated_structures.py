"""Fits what is left open beside stated structures. Their sills fix the unit, so no factor is free."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.arrays import Floats
from ...model.task import Task
from .functions import Radial
from .reml import LikelihoodSubset, LikelihoodTerms
from .unknowns import FEWEST_SITES, LONGEST_RANGE, rounded
from .variogram import Variogram

#: A nugget below this share of the structures' sills is none.
LEAST_NUGGET = 1e-6


def completed(
    start: Variogram,
    sample: LikelihoodSubset,
    measure: Callable[[Radial, Floats], LikelihoodTerms],
    task: Task,
) -> Variogram:
    """`start` with the likeliest nugget and, if it has a main structure, the rest of that."""
    from scipy.optimize import minimize

    sills = sum(each.sill for each in start.nested)
    largest = 10 * max(sills, float(sample.values.var()))
    spans = {"nugget": (LEAST_NUGGET * sills, largest)}
    if start.has_main:
        spans["sill"] = (1e-4 * sills, largest)
        spans["range"] = (1e-4 * sample.diagonal, LONGEST_RANGE * sample.diagonal)
        spans["smoothness"] = (0.25, 5.0)
    wanted = ["nugget", *start.rise, *["smoothness"] * start.lacks_smoothness]
    names = [name for name in wanted if name in spans and getattr(start, name) is None]
    bounds = np.log([spans[name] for name in names])

    def filled(vector: Floats) -> Variogram:
        numbers: dict[str, Any] = dict(zip(names, np.exp(vector).tolist(), strict=True))
        return replace(start, **numbers)

    def cost(vector: Floats) -> float:
        task.check()
        return -measure(filled(vector).covariance(), np.eye(3)).log_likelihood(1.0)

    if sample.featureless or len(sample) < FEWEST_SITES:
        best = np.where(np.array(names) == "nugget", bounds[:, 0], bounds.mean(axis=1))
    else:
        steps = 24 if len(names) == 1 else 5
        best = min(
            map(np.array, itertools.product(*(np.linspace(low, high, steps) for low, high in bounds))),
            key=cost,
        )
        simplex = np.vstack([best, best + np.diag(np.where(best > bounds.mean(axis=1), -0.5, 0.5))])
        options = {"xatol": 0.01, "fatol": 0.01, "initial_simplex": simplex}
        best = minimize(cost, best, method="Nelder-Mead", bounds=bounds, options=options).x
    found = filled(np.array(best))
    numbers: dict[str, Any] = {name: rounded(getattr(found, name)) for name in names}
    if numbers.get("nugget", np.inf) < 2 * LEAST_NUGGET * sills and not start.is_smooth:
        numbers["nugget"] = 0.0
    return replace(start, **numbers)
