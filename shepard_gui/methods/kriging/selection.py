"""Picks from many candidates the few points that lower the variance in a cell the most.

In a gap between clusters, the variance hangs on their rims and on how well the mean is known, which the
nearest points and a few stand-ins miss by up to half. The choice is greedy, by a Cholesky factor that grows
one column at a time.
"""

from __future__ import annotations

import itertools

import numpy as np

from ...model.arrays import Floats, Integers
from ...numerics.jit import fast_kernel, fast_routine
from ..radial.functions import Radial, fill_row

#: Where the variance is judged, in a cell's half-widths: at its corners, on its faces, and within.
_CORNERS = np.array(list(itertools.product((-1.0, 1.0), repeat=3)))
PROBES = np.vstack([1.1 * _CORNERS, np.eye(3), -np.eye(3), np.random.default_rng(0).uniform(-1, 1, (10, 3))])
#: An unknown mean or slope is one with this many times the variance that the field has.
LOOSENESS = 100.0


def most_telling(
    covariance: Radial, drift: bool, xyz: Floats, errors: Floats, probes: Floats, kept: int, size: int
) -> Integers:
    """The indices of `size` candidates, the first `kept` among them. `errors` add to their variances."""
    columns = np.array(np.vstack([xyz, probes]).T - probes.mean(axis=0)[:, None], order="C")
    reach = float(np.abs(columns).max())
    peak, lowest = covariance.at(np.array([0, 2 * reach]))
    loose = LOOSENESS * (peak - lowest), LOOSENESS * (peak - lowest) / reach**2 * drift
    variances = (
        np.append(errors, np.zeros(len(probes))) + peak + loose[0] + loose[1] * np.square(columns).sum(axis=0)
    )
    chosen, scratch = np.empty(size, np.int64), np.empty((size + len(probes) + 2, columns.shape[1]))
    _choose(covariance, loose, columns, variances, len(xyz), kept, chosen, scratch)
    return chosen


@fast_routine
def _covariances(
    covariance: Radial, loose: tuple[float, float], columns: Floats, index: int, row: Floats, spare: Floats
) -> None:
    x, y, z = columns[0, index], columns[1, index], columns[2, index]
    fill_row(covariance, columns, 0, (x, y, z), row, spare)
    for i in range(len(row)):
        row[i] += loose[0] + loose[1] * (x * columns[0, i] + y * columns[1, i] + z * columns[2, i])


@fast_kernel
def _choose(
    covariance: Radial,
    loose: tuple[float, float],
    columns: Floats,
    variances: Floats,
    count: int,
    kept: int,
    chosen: Integers,
    scratch: Floats,
) -> None:
    """The first `count` columns are candidates and the others probes. All is conditional on those chosen."""
    width, floor = len(variances), 1e-12 * loose[0]
    gains, spare, with_probes, factor = scratch[0], scratch[1], scratch[2:], scratch[2 + width - count :]
    for probe in range(width - count):
        _covariances(covariance, loose, columns, count + probe, with_probes[probe], spare)
    for step in range(len(chosen)):
        best, most = step, -1.0
        for i in range(count if step >= kept else 0):
            if variances[i] > -np.inf and gains[i] > most * max(variances[i], floor):
                best, most = i, gains[i] / max(variances[i], floor)
        chosen[step], column = best, factor[step]
        _covariances(covariance, loose, columns, best, column, spare)
        for earlier in range(step):
            row, share = factor[earlier], factor[earlier, best]
            for i in range(width):
                column[i] -= share * row[i]
        scale = 1 / np.sqrt(variances[best]) if variances[best] > floor else 0.0
        variances[best] = -np.inf
        for i in range(width):
            column[i] *= scale
            variances[i] -= column[i] * column[i]
            gains[i] = 0.0
        for probe in range(width - count):
            row, share = with_probes[probe], column[count + probe]
            weight = 1 / max(variances[count + probe], floor)
            for i in range(count):
                row[i] -= share * column[i]
                gains[i] += weight * row[i] * row[i]
