"""Bounds for a box: on each point's weight and interpolation error, and from below on the weight sum."""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ...model.arrays import Singles
from ...numerics.chebyshev import HIGHEST_ORDER, NODES
from ...numerics.jit import routine
from ...numerics.simd import (
    WIDTH,
    greater,
    inverse,
    inverse_root,
    lesser,
    load,
    magnitude,
    splat,
    store,
    total,
    where_less,
)
from .candidates import in_frame
from .rim_points import rim_weight
from .sums import FARTHEST
from .weights import (
    GENERAL_SCALE,
    MODIFIED,
    MODIFIED_SCALE,
    STEEP,
    Law,
    general_weight,
    modified_weight,
)
from .workspace import ERROR, KINK, MARK, WEIGHT, Box, Lists, Work

#: Points within this many box radii of a box are marked as close.
CLOSE = 1.2
#: And within this many units, where the nearest points rule the sum.
CLOSE_IF_STEEP = 0.8
#: The error from a point within this many half sides of a box is a peak too narrow for the probes to find.
LEAST_GAP = 1.0


class Totals(NamedTuple):
    """What `bound_points` finds of a list as a whole."""

    #: The least weight of the close points together, and of the others.
    close: float
    other: float
    #: The root of the kinks' summed squares.
    kinks: float
    #: The most weight of the points whose reach ends so near the box's surface that all probes may miss it.
    rim_weight: float


def smooth_error_factors(power: float) -> list[float]:
    """By order n, the A in: error ≈ A (h / (2 g + h))^n g^−p, for a point g from a box of half-side h.

    The n-th Taylor coefficient of d^−p is a Gegenbauer polynomial: C(n + p − 1, n) along the line to the
    point, and C(n/2 + p/2 − 1, n/2) on each of the two axes across it. The constant covers close points
    at a small p, where that series converges more slowly.
    """

    def choose(n: float, p: float) -> float:
        return math.exp(math.lgamma(n + p) - math.lgamma(n + 1) - math.lgamma(p))

    return [3 + 2 * choose(n, power) + 4 * choose(n / 2, power / 2) for n in range(HIGHEST_ORDER + 1)]


@cache
def rim_error_factors() -> list[float]:
    """By order, the worst error in interpolating max(0, t − a)² on [−1, 1]: the modified weight's kink."""
    places, kinks = np.linspace(-1, 1, 101), np.linspace(-1, 1, 81)
    truth = np.maximum(places[:, None] - kinks, 0) ** 2

    def worst(order: int) -> float:
        nodes = NODES[order, :order]
        series = chebyshev.chebfit(nodes, np.maximum(nodes[:, None] - kinks, 0) ** 2, order - 1)
        return float(np.abs(chebyshev.chebval(places, series).T - truth).max())

    return [math.inf, *(1.2 * worst(order) for order in range(1, HIGHEST_ORDER + 1))]


@routine
def bound_points(
    law: Law, box: Box, unit: float, order: int, start: int, end: int, lists: Lists, work: Work
) -> Totals:
    """Store each point's WEIGHT, its ERROR and what the KINK at the rim adds; MARK the close points."""
    (cx, cy, cz), half = in_frame(box, work)
    cloud, bounds, scale = lists.cloud, lists.bounds, work.frame_unit / unit
    hx, hy, hz, side = half[0] * scale, half[1] * scale, half[2] * scale, 0.0
    for axis in range(3):
        if box.counts[axis] > order:
            side = max(side, (box.counts[axis] - 1) / 2 * work.step_lengths[axis] / unit)
    inverse_radius, noise, overflow2 = (
        unit / law.radius,
        5e-7 * max(1.0, law.power / 4),
        2.0 ** (-160 / law.power),
    )
    least2 = max(overflow2, 1 / work.tabled_reach**2) if work.tabled_reach else overflow2
    close2 = min((CLOSE * box.radius / unit) ** 2, CLOSE_IF_STEEP**2 if law.kind == STEEP else np.inf)
    least_close = least_other = kinks2 = splat(0.0)
    for at in range(start, end, WIDTH):
        x = lesser(magnitude(load(cloud[0], at) - cx) * scale, FARTHEST)
        y = lesser(magnitude(load(cloud[1], at) - cy) * scale, FARTHEST)
        z = lesser(magnitude(load(cloud[2], at) - cz) * scale, FARTHEST)
        count = load(cloud[3], at)
        gx, gy, gz = greater(x - hx, 0.0), greater(y - hy, 0.0), greater(z - hz, 0.0)
        near2 = (gx * gx + gy * gy + gz * gz) * (1 - 2e-6) + 1e-16
        far2 = ((x + hx) * (x + hx) + (y + hy) * (y + hy) + (z + hz) * (z + hz)) * (1 + 2e-6) + 1e-16
        if law.kind != MODIFIED:
            heaviest = where_less(
                near2, least2, np.inf, general_weight(law.power, near2, 0.0) * (1 / GENERAL_SCALE)
            )
            lightest = general_weight(law.power, greater(far2, overflow2), 0.0) * (1 / GENERAL_SCALE)
        else:
            heaviest = modified_weight(law.power, near2, inverse_radius) * (1 / MODIFIED_SCALE)
            lightest = modified_weight(law.power, far2, inverse_radius) * (1 / MODIFIED_SCALE)
        least_close = least_close + where_less(near2, close2, lightest * count, 0.0)
        least_other = least_other + where_less(near2, close2, 0.0, lightest * count)
        closeness = inverse_root(near2)
        gap = near2 * closeness
        ratio, smooth = inverse(gap * 2.0 + side) * side, splat(work.smooth_error[order])
        for _ in range(order):
            smooth = greater(smooth * ratio, 1e-12)
        if law.kind == MODIFIED:
            kink = where_less(
                0.0, lightest, 0.0, count * (work.rim_error[order] * (side * inverse_radius**2) ** 2)
            )
            store(bounds[KINK], at - start, kink)
            kinks2 = kinks2 + kink * kink
            rounding = (magnitude(closeness - inverse_radius) + closeness * noise) * noise
            error = (smooth * closeness + rounding) * closeness
        else:
            error = (smooth + noise) * heaviest
        store(bounds[WEIGHT], at - start, heaviest * count)
        store(bounds[ERROR], at - start, where_less(gap, side * LEAST_GAP, np.inf, error * count))
        store(bounds[MARK], at - start, near2 - close2)
    kinks = np.sqrt(total(kinks2))
    on_rim = rim_weight(law, box, unit, side, start, end, lists, work) if kinks else 0.0
    return Totals(total(least_close), total(least_other), kinks, on_rim)


@routine
def charge_kinks(bounds: Singles, count: int, may_take: bool) -> None:
    """Add each KINK to its point's ERROR, or rule those points out."""
    for at in range(0, count, WIDTH):
        kink = load(bounds[KINK], at)
        charge = kink if may_take else where_less(0.0, kink, np.inf, 0.0)
        store(bounds[ERROR], at, load(bounds[ERROR], at) + charge)


@routine
def choose_threshold(costs: Singles, count: int, allowance: float) -> tuple[float, float]:
    """Nearly the highest threshold at which all the costs below it fit in `allowance`, and their sum."""
    low, high, spent = allowance / (count + 1), allowance, 0.0
    for attempt in range(7):
        trial = np.sqrt(low * high) if attempt else low
        below = splat(0.0)
        for at in range(0, count, WIDTH):
            below = below + where_less(load(costs, at), trial, load(costs, at), 0.0)
        if total(below) <= allowance:
            low, spent = trial, total(below)
        else:
            high = trial
    return low, spent


@routine
def mark_by_cost(bounds: Singles, count: int, drop_below: float, far_below: float, far: float) -> None:
    """MARK the far points (`far` is 1) or the near ones (−1) among those that are not dropped."""
    for at in range(0, count, WIDTH):
        side = where_less(load(bounds[ERROR], at), far_below, -far, far)
        store(bounds[MARK], at, where_less(load(bounds[WEIGHT], at), drop_below, 1.0, side))
