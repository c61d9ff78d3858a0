"""The regular grid that a volume is sampled on."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .arrays import Array, Counts, Floats, Triple
from .datetimes import as_seconds
from .errors import ParameterError
from .points import Points
from .times import ON_STEP, layer_times

Registration = Literal["node", "cell"]
DEFAULT_RESOLUTION = 128
FEWEST_NODES = 32
MOST_NODES = 2**24


@dataclass(frozen=True)
class Grid:
    """The regular grid that a volume is sampled on.

    Parameters
    ----------
    lower, upper : sequence of float
        The bounds, as x, y, z; or as x, y for a map. Where z is time, they may be dates.
    resolution : sequence of int
        The number of nodes on each axis.
    registration : {"node", "cell"}
        Nodes include both bounds, and a resolution of 1 is the midpoint. Cells tile the box, and each
        value lies at the centre of one.

    Attributes
    ----------
    levels : tuple of float or None
        The layers' z where they are unevenly spaced, as measured dates may be. `axis` always has them.

    Examples
    --------
    >>> import shepard_gui as sg
    >>> grid = sg.Grid((0, 0, 0), (1, 2, 4), (2, 3, 5))
    >>> grid.shape, grid.axis(1).tolist()
    ((5, 3, 2), [0.0, 1.0, 2.0])
    """

    lower: Triple
    upper: Triple
    resolution: Counts
    _: KW_ONLY
    registration: Registration = "node"
    #: No argument, so that `replace` gives an even grid: they would not suit other bounds or counts.
    levels: tuple[float, ...] | None = field(default=None, init=False, repr=False)

    if TYPE_CHECKING:  # It takes more than it holds.

        def __init__(
            self,
            lower: Sequence[Any] | Floats,
            upper: Sequence[Any] | Floats,
            resolution: Sequence[int],
            *,
            registration: Registration = "node",
        ) -> None: ...

    def __post_init__(self) -> None:
        lower, upper = _three(self.lower, 0.0, "lower bounds"), _three(self.upper, 0.0, "upper bounds")
        resolution = _three(self.resolution, 1, "resolutions")
        for axis, low, high, count in zip("xyz", lower, upper, resolution, strict=True):
            if not math.isfinite(high - low):
                raise ParameterError(f"The bounds of {axis} must be finite, not {low} and {high}.")
            if low > high:
                raise ParameterError(f"min-{axis} ({low:.12g}) is above max-{axis} ({high:.12g}).")
            if not 1 <= count <= MOST_NODES or count != int(count):
                raise ParameterError(
                    f"res-{axis} must be a whole number from 1 to {MOST_NODES:,}, not {count:.12g}."
                )
        if self.registration not in ("node", "cell"):
            raise ParameterError(f"The registration must be node or cell, not {self.registration}.")
        object.__setattr__(self, "lower", lower)
        object.__setattr__(self, "upper", upper)
        object.__setattr__(self, "resolution", tuple(int(count) for count in resolution))

    @classmethod
    def around(cls, points: Points, resolution: int = DEFAULT_RESOLUTION) -> Grid:
        """The points' box, with `resolution` nodes on its longest side and near-cubic voxels.

        For 2D points with times, z is time, with a node for each step.
        """
        lower, upper = box_around(points)
        extents = np.subtract(upper, lower) * points.space.plane_scale
        counts = cubic_resolution(extents, resolution, min(FEWEST_NODES, resolution))
        if points.times is None or points.dimensions == 3:
            return cls(lower, upper, counts)
        return at_levels(cls(lower, upper, counts), layer_times(np.unique(points.times), points.labels.dates))

    @property
    def shape(self) -> Counts:
        """The shape of a volume's array: z, y, x."""
        return self.resolution[::-1]

    @property
    def size(self) -> int:
        return math.prod(self.resolution)

    @property
    def extents(self) -> Floats:
        return np.subtract(self.upper, self.lower)

    @property
    def spacing(self) -> Floats:
        """The mean distance between nodes; the whole extent, which may be 0, on an axis with one node."""
        return self.extents / np.maximum(np.subtract(self.resolution, self.registration == "node"), 1)

    @property
    def origin(self) -> Floats:
        """The position of the first node."""
        centred = np.equal(self.resolution, 1) | (self.registration == "cell")
        return np.add(self.lower, centred * self.spacing / 2)

    @property
    def flattened(self) -> Grid:
        """The map with its x and y."""
        return Grid(self.lower[:2], self.upper[:2], self.resolution[:2], registration=self.registration)

    def axis(self, index: int) -> Floats:
        """The nodes' coordinates along x, y or z (0, 1, 2)."""
        if index == 2 and self.levels:
            return np.array(self.levels)
        if self.registration == "node" and self.resolution[index] > 1:
            return np.linspace(self.lower[index], self.upper[index], self.resolution[index])
        return self.origin[index] + np.arange(self.resolution[index]) * self.spacing[index]

    def nodes(self) -> Floats:
        """Every node's position, x fastest."""
        z, y, x = np.meshgrid(self.axis(2), self.axis(1), self.axis(0), indexing="ij")
        return np.column_stack([x.ravel(), y.ravel(), z.ravel()])

    def coarsened(self, most_voxels: int) -> Grid:
        """The same box with about that many voxels at most."""
        counts = self.resolution
        while math.prod(counts) > most_voxels and max(counts) > 2:
            x, y, z = (min(count, max(2, int(count * 0.94))) for count in counts)
            counts = (x, y, z)
        return self if counts == self.resolution else replace(self, resolution=counts)


def at_levels(grid: Grid, levels: Floats) -> Grid:
    """Return a grid with the same x and y and a layer at each of these rising z, even or not."""
    step = float(levels[-1] - levels[0]) / max(len(levels) - 1, 1)
    margin = step / 2 * (grid.registration == "cell")
    lower, upper = (*grid.lower[:2], levels[0] - margin), (*grid.upper[:2], levels[-1] + margin)
    layered = Grid(lower, upper, (*grid.resolution[:2], len(levels)), registration=grid.registration)
    if np.abs(layered.axis(2) - levels).max() > ON_STEP * step:
        object.__setattr__(layered, "levels", tuple(levels.tolist()))
    return layered


def even_count(grid: Grid) -> int:
    """Return how many evenly spaced layers are needed to show a grid whose layers are uneven."""
    shortest = np.diff(grid.axis(2)).min()
    return min(math.ceil(grid.extents[2] / shortest) + 1, 4 * grid.resolution[2])


def evenly_spaced(values: Array, grid: Grid, count: int | None = None) -> tuple[Array, Grid]:
    """Values [z, y, x] and their grid, blended into `count` even layers if theirs are uneven."""
    if not grid.levels:
        return values, grid
    even = replace(grid, resolution=(*grid.resolution[:2], count or len(values)))
    blended = np.empty(even.shape, values.dtype)
    for layer, place in zip(blended, np.interp(even.axis(2), grid.levels, range(len(values))), strict=True):
        below, share = int(place), float(place % 1)
        layer[...] = values[below] + share * (values[below + 1] - values[below]) if share else values[below]
    return blended, even


def box_around(points: Points) -> tuple[Triple, Triple]:
    """The bounds of the points or their mesh, widened where x or y is flat so as to be at least a map."""
    lower, upper = (list(corner) for corner in points.bounds)
    if points.mesh is not None and points.mesh.bounds is not None:
        axes = 2 if points.mesh.is_flat else 3
        lower[:axes], upper[:axes] = (corner[:axes] for corner in points.mesh.bounds)
    width = max(high - low for low, high in zip(lower, upper, strict=True))
    for axis in (0, 1):
        if lower[axis] == upper[axis]:
            margin = width / 4 or max(0.5, abs(lower[axis]) * 1e-9)
            lower[axis] -= margin
            upper[axis] += margin
    return (lower[0], lower[1], lower[2]), (upper[0], upper[1], upper[2])


def cubic_resolution(extents: Floats, longest: int, fewest: int = 2) -> Counts:
    """Return node counts that give near-cubic voxels in a box with these sides.

    The longest side gets `longest` nodes, a flat side one, and any other at least `fewest`.
    """
    widest = max(extents)
    x, y, z = (max(fewest, round((longest - 1) * side / widest) + 1) if side > 0 else 1 for side in extents)
    return x, y, z


def _three(values: Sequence[Any], third: float, name: str) -> Triple:
    try:
        x, y, z = (float(as_seconds(value)) for value in ([*values, third] if len(values) == 2 else values))
    except (TypeError, ValueError, OverflowError):
        raise ParameterError(f"The {name} must be three numbers (x, y, z), not {values}.") from None
    return x, y, z
