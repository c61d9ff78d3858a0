"""Step 5: the control points of M(u, v, t), in three levels of curve fits."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import BSpline, NdBSpline

from ...model.arrays import Array, Floats
from ...model.task import Task
from .curves import (
    DEGREE,
    basis_at,
    clamped,
    first_breaks,
    fit_curves,
    separating,
    through_all,
    through_all_monotone,
)

#: How far the surface may leave the readings' range, as a share of it.
OVERSHOOT = 0.1
#: A curve that misses a kriged point by this share of the range is ringing around a key point.
MISFIT = 0.05
MOST_REFINEMENTS = 24
MOST_CONTROL_POINTS = 40_000_000


def solve_control_points(
    u: Floats, v: Floats, steps: Floats, grid: Floats, keys: Array, task: Task
) -> NdBSpline:
    """The spline through `grid[keys]` and near the rest. `grid` is [u, v, step], and `keys` is [u, v].

    Where a curve rings it gets more knots. So it does where its control points overshoot, since a B-spline
    stays within their range.
    """
    low, high = grid[keys].min(), grid[keys].max()
    middle = (low + high) / 2
    grid = grid.clip(low - OVERSHOOT / 2 * (high - low), high + OVERSHOOT / 2 * (high - low)) - middle
    u_breaks, v_breaks = first_breaks(u), first_breaks(v)
    for rounds_left in range(MOST_REFINEMENTS, -1, -1):
        u_breaks = separating(u_breaks, u, keys)
        u_basis = basis_at(u_breaks, u)
        along_u = fit_curves(u_basis, grid, keys, task)
        # The control points that a key point rests on are the next level's key points.
        rows, v_keys = along_u.swapaxes(0, 1), keys.T @ (u_basis > 0)
        v_breaks = separating(v_breaks, v, v_keys)
        v_basis = basis_at(v_breaks, v)
        along_v = fit_curves(v_basis, rows, v_keys, task)
        if not rounds_left or along_v.size > MOST_CONTROL_POINTS / 4:
            break
        if (ringing := _ringing(u_basis, along_u, grid, high - low)).any():
            u_breaks = _refined(u_breaks, u, ringing)
        elif (ringing := _ringing(v_basis, along_v, rows, high - low, misfit=2 * MISFIT)).any():
            v_breaks = _refined(v_breaks, v, ringing)
        else:
            break
    surfaces = along_v.swapaxes(0, 1)
    in_time = through_all(steps, surfaces)
    if len(steps) > 2 and _reach(in_time, steps, u_basis, v_basis) > (0.5 + 0.8 * OVERSHOOT) * (high - low):
        in_time = through_all_monotone(steps, surfaces)
    knots = (clamped(u_breaks), clamped(v_breaks), in_time.t)
    return NdBSpline(knots, np.moveaxis(in_time.c, 0, -1) + middle, (DEGREE, DEGREE, in_time.k))


def _ringing(basis: Floats, control: Floats, data: Floats, spread: float, misfit: float = MISFIT) -> Array:
    """Which control points overshoot, or bear most of a point that their curve misses."""
    ringing = np.abs(control).max(axis=(1, 2)) > (0.5 + OVERSHOOT) * spread
    missed = np.abs(np.tensordot(basis, control, 1) - data).max(axis=(1, 2)) > misfit * spread
    ringing[basis[missed].argmax(axis=1)] = True
    return ringing


def _refined(breaks: Floats, parameters: Floats, control_points: Array) -> Floats:
    """With more knots under these control points.

    Between two parameters that are far closer than their span is long, a curve may have to step, and
    four knots there let it. Other spans are halved.
    """
    under = np.convolve(control_points, np.ones(DEGREE + 1), "valid") > 0
    gaps, lengths = np.diff(parameters), np.diff(breaks)
    spans = np.searchsorted(breaks[1:-1], parameters[:-1] + gaps / 4)
    tight = under[spans] & (gaps < lengths[spans] / 8)
    under[spans[tight]] = False
    in_gaps = parameters[:-1][tight, None] + gaps[tight, None] * (0.2, 0.4, 0.6, 0.8)
    return np.union1d(breaks, np.append(in_gaps, (breaks[:-1] + lengths / 2)[under]))


def _reach(spline: BSpline, steps: Floats, u_basis: Floats, v_basis: Floats) -> float:
    """The largest magnitude on the parameter grid between the steps."""
    times = steps[:-1, None] + np.diff(steps)[:, None] * (0.2, 0.4, 0.6, 0.8)
    return max(float(np.abs(u_basis @ spline(between) @ v_basis.T).max()) for between in times)
