"""Step 4: fills the stations' gaps, and then the parameter grid at each time step, by kriging."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats
from ...model.points import Points
from ...model.task import Task
from ..radial.functions import Radial
from ..radial.variogram import Variogram
from ..radial.variogram_fit import fit_variogram
from ..sites import sites_of
from .readings import Readings

STEPS_FITTED = 9
NODES_AT_ONCE = 4096


def shared_covariance(readings: Readings, task: Task) -> Radial:
    """The median of several steps' variograms. One for each step would make the surface flicker."""
    reporting = readings.known.sum(axis=0)
    full = np.flatnonzero(reporting >= reporting.max() / 2)
    fits = []
    for step in full[np.unique(np.linspace(0, len(full) - 1, STEPS_FITTED).round().astype(int))]:
        known = readings.known[:, step]
        if np.ptp(values := readings.table[known, step]):
            sites = sites_of(Points(readings.stations[known], values))
            fits.append(fit_variogram(Variogram(), sites, task, bounded=False).variogram.covariance())
    if not fits:
        return Variogram().correlation(float(np.ptp(readings.stations)))
    epsilon = float(np.median([fit.epsilon for fit in fits]))
    # The data tells the nugget against the variogram's slope better than against its sill.
    nugget = epsilon * float(np.median([fit.nugget / (fit.amplitude * fit.epsilon) for fit in fits]))
    return Radial(fits[0].kind, epsilon, nugget=nugget + 1e-12)


def without_gaps(readings: Readings, covariance: Radial, task: Task) -> Floats:
    """The table, with each gap taking its station's usual level plus the kriged departure from such levels.

    Kriging the values themselves would dent the history of a station that is always colder than its
    neighbours, and flatten the map at a step with few reports.
    """
    table, known = readings.table.copy(), readings.known
    levels = np.zeros((len(table), 1))
    for _ in range(20):
        levels = np.nanmean(table - np.nanmean(table - levels, axis=0), axis=1, keepdims=True)
    for step in np.flatnonzero(~known.all(axis=0)):
        task.check()
        given = known[:, step]
        departures = table[given, step, None] - levels[given]
        estimates = krige_steps(
            covariance, readings.stations[given], departures, readings.stations[~given], task
        )
        table[~given, step] = (levels[~given] + estimates)[:, 0]
    return table.clip(np.nanmin(readings.table), np.nanmax(readings.table))


def krige_steps(covariance: Radial, stations: Floats, table: Floats, xyz: Floats, task: Task) -> Floats:
    """Ordinary kriging of each column of the table, as [position, column]."""
    system = np.pad(covariance.between(stations, stations), (0, 1), constant_values=1)
    system[-1, -1] = 0
    weights = np.linalg.solve(system, np.pad(table, ((0, 1), (0, 0))))
    chunks = np.split(xyz, range(NODES_AT_ONCE, len(xyz), NODES_AT_ONCE))
    return np.vstack(
        task.map(lambda at: covariance.between(at, stations) @ weights[:-1] + weights[-1], chunks)
    )
