"""A method's search as lines in the data's coordinates: its sphere or box, and the cells of its octree."""

from __future__ import annotations

import itertools

import numpy as np

from ...methods.sites import Metric
from ...methods.weighting import distances_to
from ...model.arrays import Floats, Integers
from ...workflow.explaining import Search

_ANGLES = np.linspace(0, 2 * np.pi, 97)
_CORNERS = np.array(list(itertools.product((False, True), repeat=3)))
_EDGES = np.array([(a, b) for a, b in itertools.combinations(range(8), 2) if (a ^ b).bit_count() == 1])


def reach_lines(search: Search, position: Floats) -> Floats:
    """Segments (n, 2, 3) that outline what lies within the method's radius of the position."""
    metric, radius = search.sites.metric, search.weights.radius
    if radius is None or (metric.on_sphere and search.weights.is_box):
        return np.empty((0, 2, 3))
    if search.weights.is_box:
        return box_lines(np.append(search.at - radius, search.at + radius)[None], metric, position[2])
    if metric.on_sphere:
        return _joined(_circle_on_sphere(position, radius / metric.matrix[0, 0]))
    ring = radius * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES), 0 * _ANGLES])
    rings = [np.roll(ring, turn, axis=1) for turn in range(3 if search.sites.dimensions == 3 else 1)]
    return np.concatenate([_joined(_in_data(search.at + each, metric, position[2])) for each in rings])


def box_lines(boxes: Floats, metric: Metric, level: float) -> Floats:
    """The edges of boxes (n, 6) in a method's coordinates. Those of 2D data lie at the z of `level`."""
    corners = np.where(_CORNERS, boxes[:, None, 3:], boxes[:, None, :3])
    lines = _in_data(corners[:, _EDGES].reshape(-1, 2, 3), metric, level)
    return lines[(lines[:, 0] != lines[:, 1]).any(axis=1)]


def cells_at(nodes: Integers, depth: int) -> Integers:
    """An octree's nodes at that depth below the root, with the leaves that end above it."""
    from ...spatial.octree import CHILDREN, FIRST_CHILD

    cells = np.zeros(1, np.int64)
    for _ in range(depth):
        counts = np.maximum(nodes[cells, CHILDREN], 1)
        firsts = np.where(nodes[cells, CHILDREN], nodes[cells, FIRST_CHILD], cells)
        cells = np.repeat(firsts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
    return cells


def visited_cells(search: Search, depth: int) -> Integers:
    """Those of `cells_at` that a search must enter: they come within R, or as near as a point that counts."""
    tree, weights = search.sites.tree, search.weights
    cells = cells_at(tree.nodes, depth)
    gaps = np.maximum(np.maximum(tree.boxes[cells, :3] - search.at, search.at - tree.boxes[cells, 3:]), 0)
    radius = (weights.radius or 0) * (np.sqrt(search.sites.dimensions) if weights.is_box else 1)
    reach = max(radius, distances_to(search.sites, search.at)[weights.of_sites != 0].max())
    return cells[np.linalg.norm(gaps, axis=1) <= reach]


def _in_data(xyz: Floats, metric: Metric, level: float) -> Floats:
    placed = xyz @ np.linalg.pinv(metric.matrix).T + metric.centre
    if not metric.matrix[2].any():
        placed[..., 2] = level
    return placed


def _circle_on_sphere(centre: Floats, chord: float) -> Floats:
    """Longitudes and latitudes at that chord, in radii, from the centre."""
    arc, latitude = 2 * np.arcsin(min(chord / 2, 1)), np.radians(centre[1])
    sines = np.sin(latitude) * np.cos(arc) + np.cos(latitude) * np.sin(arc) * np.cos(_ANGLES)
    east = np.arctan2(
        np.sin(_ANGLES) * np.sin(arc) * np.cos(latitude), np.cos(arc) - np.sin(latitude) * sines
    )
    offsets = np.degrees(np.column_stack([np.unwrap(east), np.arcsin(sines) - latitude, 0 * east]))
    return centre + offsets


def _joined(path: Floats) -> Floats:
    return np.stack([path[:-1], path[1:]], axis=1)
