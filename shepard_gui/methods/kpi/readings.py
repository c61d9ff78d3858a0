"""The reports as a table of stations by time steps."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...model.arrays import Array, Floats
from ...model.errors import DataError
from ...model.notes import Note, Setting
from ...model.points import Points
from ..sites import Sites

FEWEST_STATIONS, MOST_STATIONS = 3, 600
#: With fewer of the table's places filled, the times are evidently not steps that stations share.
LEAST_FILLED = 0.05
#: Positions closer than this share of the diagonal cannot be kept apart on the parameter grid.
SAME_PLACE = 1e-6


@dataclass(frozen=True, eq=False)
class Readings:
    #: In the sites' coordinates, with z = 0.
    stations: Floats
    steps: Floats
    #: [station, step], NaN in the gaps.
    table: Floats
    #: How many reports repeat a station and a time.
    repeats: int

    @property
    def known(self) -> Array:
        return ~np.isnan(self.table)


def readings_of(points: Points, sites: Sites) -> Readings:
    assert points.times is not None
    if len(sites) > MOST_STATIONS:
        text = "The method kpi takes {most} stations at most, not {count:,}; kriging{fix:aside} has no limit."
        raise DataError(
            Note(
                "too-many-stations",
                text,
                most=MOST_STATIONS,
                count=len(sites),
                fix=Setting("method", "kriging"),
            )
        )
    together = np.linalg.norm(sites.xyz[:, None] - sites.xyz, axis=2) <= SAME_PLACE * sites.diagonal
    kept, station_of = np.unique(together.argmax(axis=1), return_inverse=True)
    if len(kept) < FEWEST_STATIONS:
        raise DataError(f"The method kpi needs at least {FEWEST_STATIONS} stations, not {len(kept)}.")
    steps, step_of = np.unique(points.times, return_inverse=True)
    size = len(kept) * len(steps)
    if len(points) < LEAST_FILLED * size or len(points) == len(steps) > len(kept):
        text = "The stations seldom report at the same time ({times:,} times); bin them with {fix}."
        raise DataError(Note("unaligned-times", text, times=len(steps), fix=Setting("time_step")))
    # Sorted, so that the mean of repeats does not depend on the file's row order.
    order = np.argsort(points.values)
    places = (station_of[sites.site_of] * len(steps) + step_of)[order]
    counts = np.bincount(places, minlength=size)
    table = np.bincount(places, points.values[order], size) / np.where(counts, counts, np.nan)
    repeats = len(points) - int(np.count_nonzero(counts))
    return Readings(sites.xyz[kept], steps, table.reshape(len(kept), len(steps)), repeats)
