"""Franke and Nielson's blend of the points' quadratics."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Floats, Integers
from ...numerics.jit import kernel
from ...numerics.vectors import minus, row_of
from ...spatial.batches import Scratch, Window, next_batch
from ...spatial.octree import Octree
from ...spatial.selection import (
    DISTANCE2,
    LONGEST_BATCH,
    TERMS,
    candidate_limit,
    grown_radius,
    load_candidates,
    measure_candidates,
    select_within,
)
from .fits import VALUE, nodal_value


@kernel
def blend_quadratics(
    tree: Octree,
    fits: Floats,
    window: Window,
    on_point: float,
    xyz: Floats,
    out: Floats,
    scratch: Scratch,
    work: Floats,
    chosen: Integers,
    stop: Array,
) -> None:
    """The weights are ((R − d) / (R d))². In a gap R grows steadily, so the field has no holes or steps."""
    first, length, count = 0, 1, 0
    while first < len(xyz) and not stop[0]:
        batch = next_batch(tree, window, xyz, first, length, LONGEST_BATCH, candidate_limit(count), scratch)
        load_candidates(tree.xyz, scratch.rows, batch.found, work)
        for i in range(first, batch.end):
            q = row_of(xyz, i)
            reach = measure_candidates(work, batch, window, q)
            count = select_within(work, scratch.rows, batch.found, reach, chosen)
            if count == 0:  # Only where distances overflow.
                out[i] = np.nan
                continue
            for j in range(count):
                work[TERMS, j] = 1.0
            radius = grown_radius(work, count, window.radius, window.fewest, 0.0)
            radius += window.slack
            base, top, bottom, closest = fits[chosen[0], VALUE], 0.0, 0.0, 0
            for j in range(count):
                distance = np.sqrt(work[DISTANCE2, j])
                closest = j if work[DISTANCE2, j] < work[DISTANCE2, closest] else closest
                if distance < radius:
                    weight = ((radius - distance) / distance) ** 2
                    top += weight * (
                        nodal_value(fits, chosen[j], minus(q, row_of(tree.xyz, chosen[j]))) - base
                    )
                    bottom += weight
            alone = work[DISTANCE2, closest] <= on_point * on_point or bottom == 0
            out[i] = fits[chosen[closest], VALUE] if alone else base + top / bottom
        first, length = batch.end, batch.length
