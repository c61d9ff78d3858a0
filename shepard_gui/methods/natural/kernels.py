"""Natural neighbour values, up to and on the hull."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...spatial.jit import kernel
from ...spatial.mesh import GHOST, Mesh, corners_of, inwards, slot_of, thickness, walk
from ...spatial.predicates import barycentric
from ...spatial.vectors import largest, minus
from ..linear.kernels import INSIDE, ON_RIM, snapped
from .sibson import sibson

#: How far weights may misplace a position, in mesh units: 3e-11 of the data's half-width, or less.
MOST_DRIFT = 2.0**15
#: The step in from the hull, in cell heights. Its square and the rounding over it are both about 1e-10.
STEP = 1e-5


@kernel
def natural_values(
    mesh: Mesh,
    centres: Floats,
    values: Floats,
    scale: float,
    xyz: Floats,
    out: Floats,
    found: Integers,
    places: Array,
    marks: Array,
    hole: Array,
    stop: Array,
) -> None:
    """Replace the linear values in `out`, except where they are the natural ones too.

    On the hull the new Voronoi cell is unbounded, and the value is the limit from inside. On an edge or a
    lone triangle that is linear. On a flat side with more points it is not, and is extrapolated from two
    positions just inside.
    """
    points, cells, neighbours = mesh.xyz, mesh.cells, mesh.neighbours
    for i in range(len(xyz)):
        if stop[0]:
            return
        if places[i] < ON_RIM:
            continue
        q, cell = snapped(xyz, i, scale), found[i]
        if places[i] == INSIDE:
            value, drift = sibson(mesh, centres, values, cell, q, marks, hole)
            if drift <= MOST_DRIFT:
                out[i] = value
                continue
        if cells.shape[1] == 3:
            continue
        corners = corners_of(points, cells, cell)
        height = thickness(corners, barycentric(corners, q, False), False)
        share = max(STEP * height / largest(minus(mesh.middle, q)), 8 * mesh.slack / mesh.depth)
        limit = 0.0
        for steps in range(1, 3):
            probe = inwards(q, mesh.middle, min(steps * share, steps / 2))
            cell, _ = walk(points, cells, neighbours, found[i], probe, -1)
            value, drift = np.nan, np.nan
            if slot_of(cells, cell, GHOST) < 0:
                value, drift = sibson(mesh, centres, values, cell, probe, marks, hole)
            limit += (2 * value if steps == 1 else -value) if drift <= 2 * MOST_DRIFT else np.nan
        if not np.isnan(limit):
            out[i] = limit
