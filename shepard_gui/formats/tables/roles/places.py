"""What the arrangement of the points says about their columns."""

from __future__ import annotations

import math

import numpy as np

from ....model.arrays import Array, Floats
from ..table import GUESS_ROWS

PROBES = 300
NEAREST = 3
#: Fewer places than this show no pattern on the map.
LEAST_PLACES = 8
#: Beyond this many rows, compiled code repays the time that loading it takes.
MOST_SORTED = 250_000
ROWS_IN_CACHE = 2**14
# Points closer than this share of an even spacing are at one place on the map.
SAME_PLACE = 0.1
#: Longitudes are turned only to close an empty stretch of at least this many degrees.
LEAST_GAP = 90


def place_keys(*coordinates: Floats) -> Array:
    """A 64-bit hash of each row; sorting these is far quicker than sorting the rows."""
    keys = np.zeros(len(coordinates[0]), np.uint64)
    for start in range(0, len(keys), ROWS_IN_CACHE):
        part = keys[start : start + ROWS_IN_CACHE]
        for numbers in coordinates:
            part ^= (numbers[start : start + ROWS_IN_CACHE] + 0.0).view(np.uint64)
            for _ in range(2):
                part ^= part >> np.uint64(32)
                part *= np.uint64(0x9E3779B97F4A7C15)
    return keys


def count_repeats(*coordinates: Floats) -> int:
    """How many rows repeat an earlier one in all of these equally long arrays."""
    if len(coordinates[0]) > MOST_SORTED:
        from .repeats import count_by_hashing

        return count_by_hashing(coordinates)
    keys = np.sort(place_keys(*coordinates))
    return int(np.count_nonzero(keys[1:] == keys[:-1]))


def report_repeatedly(coordinates: list[Floats], times: Floats) -> bool:
    """Whether most rows come from places that report again and again."""
    *coordinates, times = _complete([*coordinates, times])
    _, firsts = np.unique(place_keys(*coordinates, times), return_index=True)
    _, reports = np.unique(place_keys(*coordinates)[firsts], return_counts=True)
    steps = len(np.unique(times))
    return steps > 1 and 2 * reports[reports >= min(steps, 4)].sum() > len(firsts)


def is_stacked(x: Floats, y: Floats, z: Floats, least_slope: float = 0) -> bool:
    """Whether most points lie above or below others, as along boreholes and casts."""
    z, neighbours_z, spacings, distances = _neighbours(x, y, z)
    is_above = (spacings <= SAME_PLACE) & (np.abs(z - neighbours_z) > least_slope * distances)
    return len(z) > 0 and bool(np.mean(is_above) > 0.5)


def runs_down(x: Floats, y: Floats, z: Floats, least_slope: float) -> bool:
    """Whether most rows lie steeply below the one before, or most above, as along inclined holes."""
    dx, dy, dz = (np.diff(side) for side in _complete([side[:GUESS_ROWS] for side in (x, y, z)]))
    steep = dz[np.abs(dz) > least_slope * np.hypot(dx, dy)]
    return len(dz) >= 10 and bool(max(np.sum(steep > 0), np.sum(steep < 0)) > 0.75 * len(dz))


def is_surface(x: Floats, y: Floats, z: Floats) -> bool:
    """Whether z follows from the place on the map, as terrain does: neighbours agree far beyond chance."""
    return len(z) >= 3 and neighbour_correlation(x, y, z) > min(0.9, 3.5 / math.sqrt(min(len(z), PROBES)))


def neighbour_correlation(x: Floats, y: Floats, z: Floats) -> float:
    """The correlation of z with that of the nearest point on the map."""
    z, neighbours_z, *_ = _neighbours(x, y, z)
    if len(z) < 3 or not np.ptp(z) or not np.ptp(neighbours_z):
        return float(len(z) >= 3)
    with np.errstate(all="ignore"):
        return float(np.corrcoef(z, neighbours_z)[0, 1])


class Neighbours:
    """Some of the places, each with its nearest others, to ask whether a column is alike among them."""

    def __init__(self, *coordinates: Floats) -> None:
        rows = np.arange(0, len(coordinates[0]), 1 + len(coordinates[0]) // GUESS_ROWS)
        rows = rows[np.logical_and.reduce([np.isfinite(side[rows]) for side in coordinates])]
        # In the order of their hashes, the first places are a random sample.
        firsts = np.unique(place_keys(*(side[rows] for side in coordinates)), return_index=True)[1]
        self._rows = rows[firsts[: 4 * PROBES]]
        self._nearest = np.empty((0, NEAREST), np.int64)
        if len(self._rows) >= LEAST_PLACES:
            sides = (side[self._rows] / (np.ptp(side[self._rows]) or 1) for side in coordinates)
            squares = np.sum([(side[:PROBES, None] - side) ** 2 for side in sides], axis=0)
            np.fill_diagonal(squares, np.inf)
            self._nearest = np.argpartition(squares, NEAREST, axis=1)[:, :NEAREST]

    def coherence(self, numbers: Floats) -> tuple[float, float] | None:
        """Moran's I of the numbers' ranks, and by how many standard deviations it exceeds chance.

        None if too few places have a number.
        """
        some = numbers[self._rows]
        known = np.sort(some[np.isfinite(some)])
        if len(known) < LEAST_PLACES or not len(self._nearest):
            return None
        ranks = np.searchsorted(known, some) + np.searchsorted(known, some, "right") - float(len(known))
        ranks[~np.isfinite(some)] = np.nan
        products = ranks[: len(self._nearest), None] * ranks[self._nearest]
        products = products[np.isfinite(products)]
        if len(products) < NEAREST * LEAST_PLACES or known[0] == known[-1]:
            return None
        moran = float(products.mean() / np.nanmean(ranks**2))
        # Most pairs are counted from both ends, and a small sample leaves the ranks less free.
        deviation = math.sqrt(1.8 / len(products) * (1 - (NEAREST + 1) / len(known)))
        return moran, (moran + 1 / (len(known) - 1)) / deviation


def unwrapped(longitudes: Floats) -> Floats:
    """The longitudes in the turn in which they lie closest together; the same array if they already do."""
    if np.ptp(longitudes) <= 180:
        return longitudes
    ordered = np.sort(longitudes)
    gaps = np.diff(ordered)
    widest = gaps.argmax()
    if gaps[widest] < max(LEAST_GAP, 360 - np.ptp(ordered) + 1):
        return longitudes
    west = longitudes <= ordered[widest]
    # Points that straddle 0° take negative longitudes; across the date line, the fewer move.
    if ordered[-1] > 180 or 2 * np.count_nonzero(west) > len(west):
        return np.where(west, longitudes, longitudes - 360)
    return np.where(west, longitudes + 360, longitudes)


def _complete(columns: list[Floats]) -> list[Floats]:
    whole = np.logical_and.reduce([np.isfinite(column) for column in columns])
    return [column[whole] for column in columns]


def _neighbours(*columns: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """For some points: z, that of the nearest other on the map, and its distance in spacings and as it is."""
    x, y, z = _complete(list(columns))
    # In the order of their hashes, the first rows are a random sample.
    keys = place_keys(x, y, z)
    rows = np.flatnonzero(keys <= np.uint64(min(2**64 - 1, 2**65 * GUESS_ROWS // max(1, len(keys)))))
    rows = rows[np.unique(keys[rows], return_index=True)[1][:GUESS_ROWS]]
    if len(rows) < 2:
        return z[:0], z[:0], z[:0], z[:0]
    u, v = ((side - side.min()) / (np.ptp(side) or 1) for side in (x[rows], y[rows]))
    nearest, spacings = [], []
    for probe in range(min(PROBES, len(rows))):
        squares = (u - u[probe]) ** 2 + (v - v[probe]) ** 2
        squares[probe] = np.inf
        nearest.append(squares.argmin())
        spacings.append(math.sqrt(squares[nearest[-1]] * len(rows)))
    probes, others = rows[:PROBES], rows[nearest]
    return z[probes], z[others], np.array(spacings), np.hypot(x[probes] - x[others], y[probes] - y[others])
