"""Families of B-spline curves that pass through their key points and near the others."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import BSpline, PchipInterpolator, make_interp_spline

from ...model.arrays import Array, Floats
from ...model.task import Task

DEGREE = 3
#: Spans for each parameter, before any knot is inserted.
SPANS = 0.55
#: The weight of differences between neighbouring control points. It settles those that no point does.
STIFFNESS = 1e-3


def clamped(breaks: Floats) -> Floats:
    return np.pad(breaks, DEGREE, mode="edge")


def first_breaks(parameters: Floats) -> Floats:
    """Distinct knots, with about as many parameters in each span."""
    return np.quantile(parameters, np.linspace(0, 1, max(round(SPANS * len(parameters)), 1) + 1))


def separating(breaks: Floats, parameters: Floats, keys: Array) -> Floats:
    """Insert knots until no span holds two key points of one curve. `keys` is [parameter, curve]."""
    curves, at = np.nonzero(keys.T)
    follows = curves[1:] == curves[:-1]
    lower, upper = parameters[at[:-1][follows]], parameters[at[1:][follows]]
    while True:
        inner = breaks[1:-1]
        crowded = np.flatnonzero(
            np.searchsorted(inner, lower, "right") == np.searchsorted(inner, upper, "right")
        )
        if not len(crowded):
            return breaks
        closest = crowded[(upper - lower)[crowded].argmin()]
        breaks = np.union1d(breaks, [(lower[closest] + upper[closest]) / 2])


def basis_at(breaks: Floats, parameters: Floats) -> Floats:
    """[parameter, control point]."""
    return BSpline.design_matrix(parameters, clamped(breaks), DEGREE).toarray()


def fit_curves(basis: Floats, data: Floats, keys: Array, task: Task) -> Floats:
    """Control points [control point, curve, step] for data [parameter, curve, step].

    All the curves share one least-squares matrix; Lagrange multipliers then pull each onto its key points.
    """
    differences = np.diff(np.eye(basis.shape[1]), axis=0)
    least_squares = np.linalg.solve(basis.T @ basis + STIFFNESS * differences.T @ differences, basis.T)
    control = np.empty((basis.shape[1], *data.shape[1:]))
    for curve, key in enumerate(keys.T):
        task.check()
        fitted = least_squares @ data[:, curve]
        pull = least_squares[:, key]
        # The second pull removes the rounding of the first.
        for _ in range(2):
            fitted += pull @ np.linalg.solve(basis[key] @ pull, data[key, curve] - basis[key] @ fitted)
        control[:, curve] = fitted
    return control


def through_all(steps: Floats, data: Floats) -> BSpline:
    """The natural cubic spline along the last axis. It has two more control points than steps."""
    data = np.moveaxis(data, -1, 0)
    if len(steps) == 1:
        return BSpline(np.array([steps[0], np.nextafter(steps[0], np.inf)]), data, 0)
    # In units of the whole period, or the end conditions are lost in rounding beside the others.
    spline = make_interp_spline((steps - steps[0]) / np.ptp(steps), data, DEGREE, bc_type="natural")
    return BSpline(clamped(steps), spline.c, DEGREE)


def through_all_monotone(steps: Floats, data: Floats) -> BSpline:
    """Cubics that never overshoot. Double knots give up a continuous curvature, but keep the slope's."""
    data = np.moveaxis(data, -1, 0)
    slopes = PchipInterpolator(steps, data)(steps, 1)
    thirds = (np.diff(steps) / 3)[:, None, None]
    inner = np.stack([data[:-1] + thirds * slopes[:-1], data[1:] - thirds * slopes[1:]], axis=1)
    control = np.concatenate([data[:1], inner.reshape(-1, *data.shape[1:]), data[-1:]])
    return BSpline(np.pad(np.repeat(steps, 2), 2, mode="edge"), control, DEGREE)
