"""Natural neighbour values, up to and on the hull."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Floats, Integers, Triple
from ...numerics.jit import kernel, routine
from ...numerics.vectors import largest, minus
from ...spatial.predicates import barycentric
from ...spatial.tessellation import Tessellation, corners_of, inwards, is_ghost, thickness, walk
from ..triangulated.barycentric import INSIDE, ON_RIM, snapped
from .sibson import MOST_DRIFT, RIM, sibson


@kernel
def natural_values(
    tessellation: Tessellation,
    centres: Floats,
    values: Floats,
    scale: float,
    xyz: Floats,
    out: Floats,
    found: Integers,
    places: Array,
    settled: Array,
    marks: Array,
    cavity: Array,
    stop: Array,
) -> None:
    """Replace the linear values in `out`, except where they are `settled` or the natural ones too.

    On the hull the new Voronoi cell is unbounded, and the value is the limit from inside. On an edge or a
    lone triangle that is linear. On a flat side with more points it is not, and is extrapolated from two
    positions just inside.
    """
    for i in range(len(xyz)):
        if stop[0]:
            return
        if places[i] < ON_RIM or settled[i]:
            continue
        q, cell = snapped(xyz, i, scale), found[i]
        if places[i] == INSIDE:
            value, drift, _ = sibson(tessellation, centres, values, cell, q, -1, marks, cavity)
            if drift <= MOST_DRIFT:
                out[i] = value
                continue
        if tessellation.cells.shape[1] == 4:
            out[i] = _limit_from_inside(tessellation, centres, values, cell, q, out[i], marks, cavity)


@routine
def _limit_from_inside(
    tessellation: Tessellation,
    centres: Floats,
    values: Floats,
    start: int,
    q: Triple,
    linear: float,
    marks: Array,
    cavity: Array,
) -> float:
    corners = corners_of(tessellation.xyz, tessellation.cells, start)
    height = thickness(corners, barycentric(corners, q, False), False)
    # A step costs its square, and rounding costs the slack over the step; this length balances them.
    step = (tessellation.slack * height * height) ** (1 / 3) / 32
    share = max(step / largest(minus(tessellation.middle, q)), RIM * tessellation.slack / tessellation.depth)
    for _attempt in range(4):
        near = far = (np.nan, np.nan, np.nan)
        for steps in (2, 1):
            probe = inwards(q, tessellation.middle, steps * min(share, 0.25))
            cell, _ = walk(tessellation.xyz, tessellation.cells, tessellation.neighbours, start, probe, -1)
            if not is_ghost(tessellation.cells, cell):
                near, far = sibson(tessellation, centres, values, cell, probe, start, marks, cavity), near
        if near[1] <= MOST_DRIFT and far[1] <= MOST_DRIFT:
            # If the other points' weight dies away towards the hull, the cell's corners alone decide.
            return linear if far[2] >= 1.4 * near[2] else 2 * near[0] - far[0]
        share *= 8
    return linear
