"""The far field's nodes in a box, and the probes at which the error of interpolating them is measured."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Counts, Floats
from ...numerics.chebyshev import HIGHEST_ORDER, expand, lagrange, place_nodes
from ...numerics.jit import routine
from .sums import place_targets
from .workspace import Box, Level, Work


@routine
def place_nodes_and_probes(
    box: Box, order: int, has_kinks: bool, level: Level, work: Work
) -> tuple[int, Counts]:
    """Probes go to the ends of each axis and to crests of the error, which lie between the nodes.

    A smooth error is much the same at every crest. That of a kink is not, so it needs more of them.
    """
    (cx, cy, cz), places = box.counts, work.places
    for axis in range(3):
        place_nodes(box.counts[axis], order, places[axis])
    nodes = place_targets((min(cx, order), min(cy, order), min(cz, order)), level.unit, 0, work)
    is_flat = min(cx, cy, cz) == 1
    if has_kinks and is_flat:
        first, stride, crests = 1, 1, order - 1
    elif has_kinks and order == 5:
        first, stride, crests = 2, 1, 2
    elif has_kinks or is_flat:
        first, stride, crests = order // 2 - 2, 2, 3
    else:
        first, stride, crests = order // 2, 1, 1
    # Along an axis too short to interpolate, a kink can lie in a single layer.
    few = max(crests + 2, order if has_kinks else 0)
    probes = (
        _place_probes(cx, few, order, first, stride, crests, places[0]),
        _place_probes(cy, few, order, first, stride, crests, places[1]),
        _place_probes(cz, few, order, first, stride, crests, places[2]),
    )
    place_targets(probes, level.unit, nodes, work)
    return nodes, probes


@routine
def _place_probes(
    count: int, few: int, order: int, first: int, stride: int, crests: int, places: Floats
) -> int:
    """Store an axis's probes and return their number. With up to `few` grid nodes, each is one."""
    if count <= few:
        return place_nodes(count, count, places)
    half = (count - 1) / 2
    places[0], places[1] = -half, half
    for crest in range(crests):
        places[2 + crest] = (
            np.floor(half * (1 - np.cos(np.pi * (first + crest * stride) / order)) + 0.5) - half
        )
    return crests + 2


@routine
def interpolate_and_probe(
    box: Box, order: int, nodes: int, probes: Counts, level: Level, work: Work
) -> float:
    """Spread the nodes' sums over the box, into `work.scratch[2:]`; return the probes' worst error."""
    (cx, cy, cz), places, scratch, sums = box.counts, work.places, work.scratch, work.sums
    for axis in range(3):
        key = box.counts[axis] * (HIGHEST_ORDER + 1) + order
        if level.basis_keys[axis] != key:
            level.basis_keys[axis] = key
            lagrange(box.counts[axis], order, axis == 0, level.bases[axis])
    for part in range(2):
        for node in range(nodes):
            scratch[0, node] = sums[part, node]
        expand(scratch[0], box.counts, order, level.bases, scratch[1], scratch[2 + part])
    worst, probe = 0.0, nodes
    for k in range(probes[2]):
        for j in range(probes[1]):
            for i in range(probes[0]):
                voxel = int((places[2, k] * cy + places[1, j]) * cx + places[0, i] + (cx * cy * cz - 1) / 2)
                top, bottom = scratch[2, voxel] - sums[0, probe], scratch[3, voxel] - sums[1, probe]
                # The result f is off by (top − f bottom) / D, and f lies between 0 and 1.
                error = max(abs(top), abs(top - bottom))
                worst, probe = max(worst, error) if error < np.inf else np.inf, probe + 1
    return worst


@routine
def place_parts(box: Box, parts: int, work: Work) -> tuple[Counts, float]:
    """Store the centres of up to `parts` a side; return how many, and how far a node is from the nearest."""
    slack2 = 0.0
    for axis in range(3):
        count = box.counts[axis]
        stride = -(-count // parts)
        for part in range(min(count, parts)):
            work.places[axis, part] = min(part * stride + (stride - 1) / 2, count - 1.0) - (count - 1) / 2
    for axis in range(3):
        slack = 0.0
        for along in range(3):
            slack += (-(-box.counts[along] // parts) - 1) / 2 * abs(work.steps[along, axis])
        slack2 += slack * slack
    return (min(box.counts[0], parts), min(box.counts[1], parts), min(box.counts[2], parts)), np.sqrt(slack2)
