"""Points whose reach R ends just inside a box: their weight can lie wholly between the far field's probes."""

from __future__ import annotations

from ...model.arrays import Triple
from ...numerics.jit import routine
from ...numerics.simd import (
    WIDTH,
    Simd,
    greater,
    inverse_root,
    lesser,
    load,
    magnitude,
    splat,
    total,
    where_less,
)
from .candidates import in_frame
from .weights import MODIFIED_SCALE, Law, modified_weight
from .workspace import Box, Lists, Work

Offsets = tuple[Simd, Simd, Simd]


@routine
def rim_weight(
    law: Law, box: Box, unit: float, side: float, start: int, end: int, lists: Lists, work: Work
) -> float:
    """The most that those points of a list can weigh together. `side` is the box's longest half side.

    Turned axes skew a box, so this measures to the box itself, not to the axis-aligned one around it.
    """
    (cx, cy, cz), cloud, scale = in_frame(box, work)[0], lists.cloud, work.frame_unit / unit
    a, b, c = _half_edge(box, 0, unit, work), _half_edge(box, 1, unit, work), _half_edge(box, 2, unit, work)
    # Dipping this deep into an edge, or twice as deep into a face, a point has (5/8)² of its greatest weight
    # at the nearest probe: the share that PROBE_SAFETY makes up for.
    reach, weights = law.radius / unit, splat(0.0)
    dip = side**2 / (3 * reach)
    for at in range(start, end, WIDTH):
        offsets = (
            (load(cloud[0], at) - cx) * scale,
            (load(cloud[1], at) - cy) * scale,
            (load(cloud[2], at) - cz) * scale,
        )
        gaps, i, j, k = offsets, splat(0.0), splat(0.0), splat(0.0)
        for _ in range(3 if work.is_skewed else 1):
            gaps, i = _slide(gaps, i, a)
            gaps, j = _slide(gaps, j, b)
            gaps, k = _slide(gaps, k, c)
        gap2 = gaps[0] * gaps[0] + gaps[1] * gaps[1] + gaps[2] * gaps[2] + 1e-16
        closeness = inverse_root(gap2)
        # The gap is at most that to the place found, and at least that to the box's shadow on its line.
        most = gap2 * closeness
        shadow = magnitude(_dot(gaps, a)) + magnitude(_dot(gaps, b)) + magnitude(_dot(gaps, c))
        least = (gaps[0] * offsets[0] + gaps[1] * offsets[1] + gaps[2] * offsets[2] - shadow) * closeness
        dips = _inside(i, dip) + _inside(j, dip) + _inside(k, dip)
        least = greater(least * (1 - 1e-6), reach - dips)
        heaviest = modified_weight(law.power, least * least, 1 / reach) * load(cloud[3], at)
        weights = weights + where_less(least, reach, where_less(reach, most + dips, heaviest, 0.0), 0.0)
    return total(weights) / MODIFIED_SCALE


@routine
def _half_edge(box: Box, axis: int, unit: float, work: Work) -> Triple:
    length = (box.counts[axis] - 1) / 2 / unit
    return work.steps[axis, 0] * length, work.steps[axis, 1] * length, work.steps[axis, 2] * length


@routine
def _slide(gaps: Offsets, along: Simd, edge: Triple) -> tuple[Offsets, Simd]:
    """Move places in the box nearer to their points; each is `along` an edge, from −1 to 1."""
    x, y, z = edge
    moved = lesser(greater(along + _dot(gaps, edge) * (1 / (x * x + y * y + z * z + 1e-30)), -1.0), 1.0)
    step = moved - along
    return (gaps[0] - step * x, gaps[1] - step * y, gaps[2] - step * z), moved


@routine
def _dot(gaps: Offsets, edge: Triple) -> Simd:
    return gaps[0] * edge[0] + gaps[1] * edge[1] + gaps[2] * edge[2]


@routine
def _inside(along: Simd, dip: float) -> Simd:
    return where_less(magnitude(along), 1.0, dip, 0.0)
