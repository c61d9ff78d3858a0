"""Finds the boreholes, casts or tracks of points whose table does not name them."""

from __future__ import annotations

import re

import numpy as np

from ...methods.sites import sites_of
from ...model.arrays import Array, Floats, Integers
from ...model.points import Points
from .layout import NEIGHBOURS, casts, line_direction

#: Cosines: of a step along a line with the line, and of a step across a gap with both its ends.
ALONG, ACROSS_A_GAP = 0.9, 0.98
#: A neighbourhood lies on a line if it is this many times longer than wide.
SLENDER = 3.0
#: Larger sets are left to blocks, which cost less to find.
MOST_SITES = 300_000
_NAMES = re.compile(r"hole|bhid|bore|well|cast|profile|station|track|line|leg|flight", re.IGNORECASE)


def lines_of(points: Points) -> Integers | None:
    """A number for each point's line, if most of them lie on three or more lines."""
    if (vertical := casts(points)) is not None:
        return vertical
    sites = sites_of(points, plane=True)
    if len(sites) > MOST_SITES or line_direction(sites) is None:
        return None
    line = _traced(sites.xyz)
    sizes = np.bincount(line)
    is_lines = np.mean(sizes[line] > NEIGHBOURS) > 0.5 and np.sum(sizes > NEIGHBOURS) > 2
    return _as_named(points, line[sites.site_of]) if is_lines and sizes.max() < len(line) / 2 else None


def _as_named(points: Points, line: Integers) -> Integers:
    """A column that names the lines knows which pieces belong together, if it agrees with what was traced."""
    count = line.max() + 1
    for column in filter(_NAMES.search, points.columns):
        names, named = np.unique(points.columns[column], return_inverse=True)
        if (
            count / 4
            < len(names)
            <= len(np.unique(named * count + line))
            < 1.25 * max(count, len(names))
            < len(line) / 2
        ):
            return named
    return line


def _traced(xyz: Floats) -> Integers:
    """Links neighbours that run the same way, and then the pieces that continue each other."""
    from scipy.spatial import cKDTree

    near = cKDTree(xyz).query(xyz, NEIGHBOURS)[1]
    offsets = xyz[near] - xyz[near].mean(axis=1, keepdims=True)
    spreads, axes = np.linalg.eigh(offsets.swapaxes(1, 2) @ offsets)
    directions, slender = axes[:, :, 2], spreads[:, 2] > SLENDER**2 * spreads[:, 1]
    starts, ends = np.repeat(np.arange(len(xyz)), NEIGHBOURS - 1), near[:, 1:].ravel()
    linked = slender[starts] & slender[ends] & _aligned(xyz, directions, starts, ends, ALONG)
    links = np.array([starts[linked], ends[linked]])
    piece = _connected(links, len(xyz))
    in_piece = np.bincount(piece)[piece] >= 3
    if not in_piece.any():
        return piece
    links = np.hstack([links, _across_gaps(xyz, directions, piece, in_piece)])
    # At a crossing or a bend, a point joins the nearest piece among its neighbours.
    loose = np.flatnonzero(~in_piece)
    joined = near[loose, np.maximum(in_piece[near[loose]].argmax(axis=1), 1)]
    return _connected(np.hstack([links, [loose, joined]]), len(xyz))


def _across_gaps(xyz: Floats, directions: Floats, piece: Integers, in_piece: Array) -> Integers:
    """Pairs of the pieces' ends that point at each other, with no other such end nearer to either."""
    from scipy.spatial import cKDTree

    members = np.flatnonzero(in_piece)
    _, first, own = np.unique(piece[members], return_index=True, return_inverse=True)
    place = np.einsum("ij,ij->i", xyz[members], directions[members[first]][own])
    order, counts = np.lexsort((place, own)), np.bincount(own)
    tips = members[order[np.append(np.cumsum(counts) - counts, np.cumsum(counts) - 1)]]
    lengths = np.tile(np.linalg.norm(np.subtract(*np.split(xyz[tips], 2)), axis=1), 2)
    gaps, others = cKDTree(xyz[tips]).query(xyz[tips], min(24, len(tips)))
    starts, ends = np.repeat(tips, others.shape[1]), tips[others].ravel()
    fits = (piece[starts] != piece[ends]) & _aligned(xyz, directions, starts, ends, ACROSS_A_GAP)
    fits = fits.reshape(others.shape) & (gaps < 20 * (lengths[:, None] + lengths[others]))
    every = np.arange(len(tips))
    partner = np.where(fits.any(axis=1), others[every, fits.argmax(axis=1)], every)
    mutual = partner[partner] == every
    return np.array([tips[mutual], tips[partner[mutual]]])


def _aligned(xyz: Floats, directions: Floats, starts: Integers, ends: Integers, cosine: float) -> Array:
    steps = xyz[ends] - xyz[starts]
    along = [np.abs(np.einsum("ij,ij->i", steps, directions[side])) for side in (starts, ends)]
    return np.minimum(*along) >= cosine * np.linalg.norm(steps, axis=1)


def _connected(links: Integers, count: int) -> Integers:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(links.shape[1], bool), tuple(links)), (count, count))
    return np.asarray(connected_components(graph, directed=False)[1], np.int64)
