"""The pixel map of the nearest site, over the sites' box."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Array, Counts, Floats, Integers
from ...model.errors import ParameterError
from ...model.field import Lattice
from ...model.notes import Note, Setting
from ...model.task import Task
from ...numerics.jit import kernel
from ..morton import morton_bricks, node_positions
from ..nearest_sites import nearest_sites
from ..sites import Sites
from .flooding import BYTES_PER_PIXEL, flood

PIXELS_PER_SITE = 64
#: The fewest and the most pixels of a default map, by dimension.
DEFAULT_PIXELS = {2: (500**2, 2000**2), 3: (128**3, 200**3)}
#: float32 resolves 1/128 of a pixel this far out.
LONGEST_SIDE = 2**16
# Round data puts many positions on the border between two pixels. This keeps rounding from choosing.
NUDGE = 1e-5


def default_pixel(sites: Sites) -> float:
    """A pixel size that gives the average site some dozens of them, to two digits."""
    sides = np.sort([np.ptp(column) for column in sites.xyz.T])[::-1]
    fewest, most = DEFAULT_PIXELS[sites.dimensions]
    pixels = min(max(PIXELS_PER_SITE * len(sites), fewest), most)
    # A box thinner than a pixel still takes one layer, so each number of dimensions sets a bound.
    shares = sides / sites.diagonal
    bounds = [(shares[:n].prod() / pixels) ** (1 / n) for n in (2, 3)]
    return float(f"{sites.diagonal * max(*bounds, 1 / 4000):.2g}")


@dataclass(frozen=True, eq=False)
class VoronoiMap:
    sites: Sites
    #: The pixels' centres.
    lattice: Lattice
    pixel: float
    #: Each pixel's site, [z, y, x].
    labels: Array

    @classmethod
    def of(cls, sites: Sites, pixel: float, task: Task) -> VoronoiMap:
        lattice, seeds = task.run(lambda: _lay_out(sites, pixel))
        return cls(sites, lattice, pixel, flood(seeds, lattice.counts, task))

    def sites_at(self, xyz: Floats) -> Integers:
        """The site of the pixel at each position; beyond the map, the nearest site."""
        found = np.empty(len(xyz), np.int64)
        if _look_up(self.labels, self.lattice.origin, self.pixel, xyz, found):
            beyond = np.flatnonzero(found < 0)
            found[beyond] = nearest_sites(self.sites, xyz[beyond])
        return found

    def mislabelled(self, task: Task) -> int:
        """How many pixels hold a site that is farther from their centre than the nearest one."""
        sites, counts = self.sites, self.lattice.counts
        bricks = morton_bricks(self.lattice, lambda xyz: nearest_sites(sites, xyz), 2**15)

        def count(start: Counts) -> int:
            (i, j, k), (nx, ny, nz) = start, bricks.size
            held = self.labels[k : k + nz, j : j + ny, i : i + nx]
            best: Array = np.empty(held.shape, np.int32)
            bricks.fill(start, best)
            differing = np.unravel_index(np.flatnonzero(held != best), held.shape)
            xyz = node_positions(self.lattice, start, np.column_stack(differing[::-1]).astype(np.int32))
            ours, least = (np.linalg.norm(sites.xyz[site[differing]] - xyz, axis=1) for site in (held, best))
            return int(np.count_nonzero(ours > least + 4 * NUDGE * self.pixel))

        x, y, z = (range(0, total, size) for total, size in zip(counts, bricks.size, strict=True))
        return sum(task.map(count, itertools.product(x, y, z)))


def _lay_out(sites: Sites, pixel: float) -> tuple[Lattice, Floats]:
    """The pixels' centres, and the sites' positions in pixels."""
    lower, upper = np.array([(column.min(), column.max()) for column in sites.xyz.T]).T
    counts = _checked_counts(upper - lower, pixel)
    origin = (lower + upper) / 2 - np.subtract(counts, 1) * pixel / 2
    seeds = np.clip((sites.xyz - origin) / pixel + NUDGE, 0, np.subtract(counts, 1))
    return Lattice(origin, pixel * np.eye(3), counts), seeds


def _checked_counts(sides: Floats, pixel: float) -> Counts:
    import psutil

    if 0 < sides.max() < pixel:
        text = "{option} is one pixel's size, and {pixel:g} is more than the points span ({span:.4g})."
        raise ParameterError(
            Note("pixel-too-large", text, option=Setting("map_res"), pixel=pixel, span=sides.max())
        )
    # The outermost sites lie at or within the outermost pixels' centres.
    x, y, z = (math.ceil(min(float(side) / pixel, 1e15) - 10 * NUDGE) + 1 for side in sides)
    if max(x, y, z) > LONGEST_SIDE or x * y * z * BYTES_PER_PIXEL > 0.8 * psutil.virtual_memory().available:
        text = "A map of {x:,} × {y:,} × {z:,} pixels is too large. Raise {fix} from {pixel:g}."
        raise ParameterError(Note("map-too-large", text, x=x, y=y, z=z, fix=Setting("map_res"), pixel=pixel))
    return x, y, z


@kernel
def _look_up(labels: Array, origin: Floats, pixel: float, xyz: Floats, found: Integers) -> int:
    """−1 beyond the map. Returns how many positions are."""
    (nz, ny, nx), beyond, inverse = labels.shape, 0, 1 / pixel
    x, y, z = origin[0], origin[1], origin[2]
    for n in range(len(xyz)):
        i = (xyz[n, 0] - x) * inverse + (0.5 + NUDGE)
        j = (xyz[n, 1] - y) * inverse + (0.5 + NUDGE)
        k = (xyz[n, 2] - z) * inverse + (0.5 + NUDGE)
        if (i >= 0) & (i < nx) & (j >= 0) & (j < ny) & (k >= 0) & (k < nz):
            found[n] = labels[np.uint32(k), np.uint32(j), np.uint32(i)]
        else:
            found[n], beyond = -1, beyond + 1
    return beyond
