"""What the brick kernels share: a box of nodes, and one thread's view of the job with its scratch memory."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array, Counts, Floats, Singles, Triple
from ...numerics.chebyshev import HIGHEST_ORDER
from ...numerics.jit import routine
from ...numerics.simd import WIDTH
from .weights import KINDS

LEAF_VOXELS = 8**3
MOST_BRICK_VOXELS = 64**3
LONGEST_BRICK_SIDE = 1024
#: The brick's list of points, the brick, and a box for each halving down to a leaf.
DEPTHS = (MOST_BRICK_VOXELS // LEAF_VOXELS).bit_length() + 1
#: Sources are summed in float32 this many at a time, and those sums in float64.
CHUNK = 6 * WIDTH
#: Rows of `Lists.bounds`. A point is marked by a negative MARK.
WEIGHT, ERROR, KINK, MARK = range(4)
#: The most nodes and probes of the far field, and room to spill into.
_TARGETS = 8**3 + 8 * 8 * 5 + 2 * WIDTH


class Box(NamedTuple):
    """Some nodes of a brick."""

    first: Counts
    counts: Counts
    centre: Triple
    #: Half the sides of the axis-aligned box around the nodes.
    half: Triple
    #: The distance from the centre to the farthest node.
    radius: float


@routine
def voxels_of(box: Box) -> int:
    return box.counts[0] * box.counts[1] * box.counts[2]


class Lists(NamedTuple):
    """The arrays whose size follows the number of points."""

    #: The table of sites.
    sites: Floats
    #: The rows that can matter to a box and to each of its ancestors, one list after another.
    rows: Array
    #: Beside `rows`: x, y, z and count in the brick's own frame, which is exact enough to sort points by.
    cloud: Singles
    #: Rows picked for one purpose at a time.
    chosen: Array
    #: Figures about each point of the current list.
    bounds: Singles
    stop: Array


#: What an open box leaves to its children.
_LEVEL = [
    ("first", "i8", 3),
    ("counts", "i8", 3),
    # Its part of `Lists.rows`, and of `far`, which is empty while no point has been approximated.
    ("start", "i8"),
    ("end", "i8"),
    ("far_start", "i8"),
    ("far_end", "i8"),
    # Whether every node is known to have a point within R.
    ("covered", "i8"),
    # The unit of length, at which a weight is 1. No node's nearest point is farther.
    ("unit", "f8"),
    # A lower bound on the weight sum at its nodes, and the error in that sum so far.
    ("least_sum", "f8"),
    ("spent", "f8"),
    # Whether that bound has been tightened for this box.
    ("is_bounded", "i8"),
    # By how much the sum of error bounds has lately overstated the measured error, in each pass.
    ("overstatement", "f8", 2),
    # The Lagrange weights last used at this depth, and for which count and order.
    ("basis_keys", "i8", 3),
    ("bases", "f4", (3, LONGEST_BRICK_SIDE * HIGHEST_ORDER + WIDTH)),
]
LEVEL = np.dtype(_LEVEL, align=True)

#: One record, because kernels pass that as a single pointer: a tuple of arrays doubles their compile time.
WORK = np.dtype(
    [
        # What one pass of the inner loop leaves to the next: a vector for each source, and which that is.
        ("pairs", "f4", CHUNK * WIDTH),
        ("paired", "u4", CHUNK),
        # Rows x, y, z, and the squared distance to the nearest source.
        ("targets", "f4", (4, _TARGETS)),
        # Rows numerator and denominator, for each target.
        ("sums", "f8", (2, _TARGETS)),
        # The part of a leaf's sums that a repair in float64 need not repeat.
        ("settled", "f8", (2, _TARGETS)),
        # Rows x, y, z, count, and count times value.
        ("sources", "f4", (5, CHUNK + WIDTH)),
        # By kind of weight, the address of its inner loop; and what that loop is to sum.
        ("loops", "i8", KINDS),
        # The same for a loop that looks its weights up in `tables`, and the distances that those hold; or 0.
        ("tabled_loop", "i8"),
        ("tabled_reach", "f8"),
        ("tables", "f4", (4, WIDTH)),
        ("source_count", "i8"),
        ("group_count", "i8"),
        ("power", "f8"),
        ("softening", "f8"),
        ("inverse_radius", "f8"),
        # Rows numerator and denominator of the far points at each node of a box, and of its ancestors.
        ("far", "f4", (2, 2 * MOST_BRICK_VOXELS + 3 * WIDTH)),
        ("scratch", "f4", (4, MOST_BRICK_VOXELS + 3 * WIDTH)),
        # For each vector of targets, its box: the lower corner, then the upper.
        ("groups", "f4", (_TARGETS // WIDTH, 6)),
        # And a bit for each source that is in reach of it.
        ("in_reach", "i8", (_TARGETS // WIDTH, CHUNK // 64)),
        # Whether the targets begin with 8 × 8 × 8 nodes.
        ("is_cube", "?"),
        # Positions along each grid axis, in steps from a box's middle.
        ("places", "f8", (3, LEAF_VOXELS)),
        ("pending", "i8", (8 * DEPTHS, 7)),
        # The grid: node (i, j, k) is at origin + (i, j, k) @ steps.
        ("origin", "f8", 3),
        ("steps", "f8", (3, 3)),
        ("step_lengths", "f8", 3),
        ("is_skewed", "?"),
        # On the sphere, the addresses of the two steps in `curved.py`, and otherwise 0.
        ("locate", "i8"),
        ("place_curved", "i8"),
        # Rows: the grid's origin and spacing, and the metric's centre and radii.
        ("sphere", "f8", (4, 3)),
        ("growth", "f8"),
        # The present box: its middle and half its sides in nodes, and where that middle lies.
        ("middle", "f8", 3),
        ("extent", "f8", 3),
        ("centre", "f8", 3),
        ("place_counts", "i8", 3),
        ("place_unit", "f8"),
        ("place_start", "i8"),
        ("meridians", "f8", (2, LEAF_VOXELS)),
        # The frame of `Lists.cloud`: its origin, its unit, and the rounding of positions in the brick.
        ("frame", "f8", 3),
        ("frame_unit", "f8"),
        ("frame_blur", "f8"),
        # The share of the weight sum by which approximated and dropped points may be wrong, together.
        ("budget", "f8"),
        # The share of the value range that float32 rounding may cost.
        ("rounding", "f8"),
        ("far_field", "?"),
        # By order of interpolation: the factors of the error bound, away from the rim of R and across it.
        ("smooth_error", "f8", HIGHEST_ORDER + 1),
        ("rim_error", "f8", HIGHEST_ORDER + 1),
    ],
    align=True,
)
#: The annotations of records of the types `WORK` and `LEVEL`.
Work = Any
Level = Any


def new_work(**settings: object) -> Work:
    memory = np.zeros(WORK.itemsize + 64, np.uint8)
    work = memory[-memory.ctypes.data % 64 :][: WORK.itemsize].view(WORK)[0]
    for name, value in settings.items():
        work[name] = value
    return work


def new_lists(sites: Floats, stop: Array) -> Lists:
    """The operating system backs only the pages that get used."""
    longest = len(sites) + 2 * WIDTH
    return Lists(
        sites,
        rows=np.empty(DEPTHS * longest, np.int32),
        cloud=np.empty((4, DEPTHS * longest), np.float32),
        chosen=np.empty(longest, np.int32),
        bounds=np.empty((4, longest), np.float32),
        stop=stop,
    )
