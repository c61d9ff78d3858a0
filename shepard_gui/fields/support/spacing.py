"""The spacing of points, place by place: between drill holes or tracks, and not along them."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats, Integers

#: Points are gathered into about this many clumps before they are triangulated, by their dimensions.
MOST_CLUMPS = {1: 2000, 2: 600, 3: 400}
#: A few stragglers do not count as a network: no spacing exceeds this quantile of them all.
WIDEST = 0.9
#: With fewer cells a side, a ring or a cross would count as even.
FEWEST_CELLS = 4
#: The corners of the cell around the triangulation lie this many times farther out than the points.
ENCLOSING = 1e4
_CORNERS = {2: [(0, 1), (-1, -1), (1, -1)], 3: [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]}


def local_spacing(xyz: Floats, cell: float) -> Floats:
    """For each of two or more positions (n, 1 to 3), at least `cell` apart, the usual gap to its neighbours.

    It is the median over its Delaunay edges, of which only two run along a line of samples.
    """
    dimensions = xyz.shape[1]
    clump = _clumps(xyz, cell)
    counts = np.bincount(clump)
    centres = np.column_stack([np.bincount(clump, column) / counts for column in xyz.T])
    variances = np.column_stack(
        [np.bincount(clump, column**2) / counts for column in (xyz - centres[clump]).T]
    )
    start, end = _edges(centres)
    squares = np.square(centres.take(end, 0) - centres.take(start, 0))
    lengths = np.sqrt(np.einsum("ij->i", squares))
    # The gap is between the clumps' rims, or if they touch, between the points within them.
    rims = sum(np.sqrt(3 * np.einsum("ij,ij->i", variances.take(each, 0), squares)) for each in (start, end))
    rims /= lengths
    gaps = np.maximum(lengths - rims, lengths / (counts[start] * counts[end]) ** (0.5 / dimensions))
    degrees = np.bincount(start, minlength=len(centres))
    middle = np.cumsum(degrees) - degrees + (degrees - 1) // 2
    # One key sorts by clump and then by gap, in a fraction of the time that two take.
    spacing = np.log(gaps[np.argsort(start + gaps / (2 * gaps.max()))][middle])
    weights = lengths**-2.0
    for _ in range(2):
        spacing = (spacing + 2 * np.bincount(start, weights * spacing[end]) / np.bincount(start, weights)) / 3
    return np.exp(np.minimum(spacing, np.quantile(spacing, WIDEST)))[clump]


def even_spacing(xyz: Floats, scale: Floats) -> float | None:
    """The spacing of points that fill their box as evenly as random ones do, or more; else None.

    They are counted in cells so large that chance leaves none empty, and the counts may vary as Poisson's.
    """
    columns = [(column, np.ptp(column), factor) for column, factor in zip(xyz.T, scale, strict=True)]
    columns = [each for each in columns if each[1] * each[2] > 0]
    cells = len(xyz) / (np.log(len(xyz)) + 3)
    if not columns or cells < FEWEST_CELLS ** len(columns):
        return None
    sides = np.array([extent * factor for _, extent, factor in columns])
    mean_side = np.exp(np.log(sides).mean())
    shape = np.maximum(sides / mean_side * cells ** (1 / len(sides)), FEWEST_CELLS).astype(np.intp)
    if shape.prod(dtype=float) > 2 * cells:
        return None
    keys = np.zeros(len(xyz), np.intp)
    for (column, extent, _), count in zip(columns, shape, strict=True):
        keys = keys * count + ((column - column.min()) * (count * (1 - 1e-9) / extent)).astype(np.intp)
    counts = np.bincount(keys, minlength=shape.prod())
    if not counts.all() or counts.var() / counts.mean() > 1 + 4 * np.sqrt(2 / len(counts)):
        return None
    return float(mean_side / len(xyz) ** (1 / len(sides)))


def _clumps(xyz: Floats, cell: float) -> Integers:
    """Numbers the positions by the smallest cubes of which they fill no more than `MOST_CLUMPS`."""
    most, side = MOST_CLUMPS[xyz.shape[1]], cell
    clump, count = np.arange(len(xyz)), len(xyz)
    offsets = np.ascontiguousarray(xyz.T)
    offsets = offsets - offsets.min(axis=1, keepdims=True)
    while count > most:
        side *= max(1.12, (count / most) ** (1 / xyz.shape[1]))
        index = (offsets / side).astype(np.intp)
        keys = np.ravel_multi_index(tuple(index), tuple(index.max(axis=1) + 1))
        numbers = np.cumsum(np.bincount(keys) > 0)
        clump, count = numbers[keys] - 1, numbers[-1]
    return clump


def _edges(xyz: Floats) -> tuple[Integers, Integers]:
    """The ends of the Delaunay edges, each both ways round, in as many dimensions as the points span."""
    centred = xyz - xyz.mean(axis=0)
    _, spreads, axes = np.linalg.svd(centred, full_matrices=False)
    spanned = centred @ axes[spreads > 0.01 * spreads[0]].T / spreads[0]
    if spanned.shape[1] == 1:
        order = np.argsort(spanned[:, 0])
        return np.append(order[:-1], order[1:]), np.append(order[1:], order[:-1])
    if len(xyz) <= spanned.shape[1] + 1:
        start, end = np.nonzero(~np.eye(len(xyz), dtype=bool))
        return start, end
    # Lattices and straight holes have many triangulations, and only one may be chosen.
    jitter = np.random.default_rng(0).normal(0, 1e-4 * spanned.std(), spanned.shape)
    return _delaunay_edges(spanned + jitter)


def _delaunay_edges(xyz: Floats) -> tuple[Integers, Integers]:
    """Of centred points, with far corners around them in place of the hull's slivers, whose edges are long.

    The cells are the facets of the hull on a sphere, where the far corners cost Qhull no precision.
    """
    from scipy.spatial import ConvexHull

    corners = ENCLOSING * np.array(_CORNERS[xyz.shape[1]])
    flat = np.vstack([xyz / np.abs(xyz).max(), corners])
    squares = np.square(flat).sum(axis=1, keepdims=True)
    cells = ConvexHull(np.hstack([2 * flat, squares - 1]) / (squares + 1)).simplices
    joined = np.zeros((len(flat), len(flat)), bool)
    joined[cells[:, :, None], cells[:, None]] = True
    np.fill_diagonal(joined, False)
    return np.divmod(np.flatnonzero(joined[: len(xyz), : len(xyz)]), len(xyz))
