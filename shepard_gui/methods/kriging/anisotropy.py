"""Searches for the stretch that makes the sites isotropic, and words it as `scale` and `angles`.

Each climb stretches a little further from where the last one ended, so the anisotropy has no limit.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...model.arrays import Floats, Triple
from ..radial.unknowns import RANGE, SHORT_RANGE, STRETCHES, rounded
from ..radial.variogram_fit import Search
from ..sites import gslib_rotation

_X, _Y, _Z = np.eye(3)
#: Logarithms of stretches that keep horizontal areas: along x against y, along their diagonals, and upright.
AXIAL, DIAGONAL, VERTICAL = np.diag(_X - _Y), np.outer(_X, _Y) + np.outer(_Y, _X), np.diag(_Z)
DIPS = tuple(np.outer(level, _Z) + np.outer(_Z, level) for level in (_X, _Y))
MOST_CLIMBS = 5
#: A climb that stretches by less than this logarithm has kept the neighbours that it had.
SETTLED = 0.35


def along_axes(search: Search, stretches: Sequence[Floats]) -> Search:
    """From the likeliest of a few stretches, among them the one that evens out the sites' extents."""
    extents = np.ptp(search.sample.xyz, axis=0)
    extents = np.where(extents > 1e-9 * extents.max(), extents, extents.max())
    even = [-np.log(extents) @ stretch.diagonal() / np.square(stretch).sum() for stretch in stretches]
    if len(stretches) == 1 and stretches[0] is VERTICAL:
        even = [math.log(extents[:2].max() / extents[2])]
    starts = [np.array(even), *(np.append(even[:-1], even[-1] + change) for change in (-2, 2))]
    found = [search]
    for start in starts:
        if np.abs(start).max() > SETTLED:
            found.append(search.moved(np.diag(np.exp(np.tensordot(start, stretches, 1).diagonal()))))
            found[-1].survey()
            found[-1].climb(steps=4)
    return climbed(max(found, key=lambda one: one.log_likelihood), stretches)


def turned(search: Search, stretches: Sequence[Floats], trials: Sequence[Floats]) -> Search:
    """Climbs from where it is, and from the likeliest of the `trials`, which are further stretches."""
    steps = search.reshaped(search.start, stretches)
    flat = np.array(stretches).reshape(len(stretches), -1)
    vectors = []
    for trial in trials:
        amounts = np.linalg.lstsq(flat.T, trial.ravel())[0]
        for longer in (0, 0.8):
            vectors.append(np.append(steps.best[:STRETCHES], amounts))
            vectors[-1][[RANGE, SHORT_RANGE]] += longer * steps.unknowns.free[[RANGE, SHORT_RANGE]]
    steps.best = vectors[np.argmax(steps.log_likelihoods(vectors))]
    return max(climbed(search, stretches), climbed(steps, stretches), key=lambda one: one.log_likelihood)


def climbed(search: Search, stretches: Sequence[Floats]) -> Search:
    for _ in range(MOST_CLIMBS):
        search = search.moved(search.stretch, stretches)
        search.climb(steps=12)
        if np.abs(search.best[STRETCHES:]).max() < SETTLED:
            break
    search.scan_ranges()
    return search


def azimuths() -> list[Floats]:
    turns = np.arange(0, 2 * np.pi, np.pi / 6)
    return [0.7 * (math.cos(turn) * AXIAL + math.sin(turn) * DIAGONAL) for turn in turns]


def layers() -> list[Floats]:
    """Stretches across planes of every attitude, less their part that would change horizontal areas."""
    stretches = [1.3 * np.outer(normal, normal) for normal in _normals()]
    return [stretch - np.eye(3) * stretch[:2, :2].trace() / 2 for stretch in stretches]


def _normals() -> Iterator[Floats]:
    for dip, count in ((25, 6), (55, 10), (85, 12)):
        for azimuth in np.arange(count) * 360 / count:
            yield gslib_rotation((azimuth, dip, 0))[2]


def scale_and_angles(stretch: Floats) -> tuple[Floats, Triple | None]:
    """Factors and GSLIB's angles that measure as the stretch does; a stretch along the axes needs none.

    y becomes the direction in which values agree the farthest, and z, if it dips, the one across that plane.
    """
    if np.array_equal(stretch, np.diag(stretch.diagonal())):
        return stretch.diagonal().copy(), None
    if not (stretch[2, :2].any() or stretch[:2, 2].any()):
        _, (x, y), (_, (east, north)) = np.linalg.svd(stretch[:2, :2])
        return np.array([x, y, stretch[2, 2]]), (_degrees(math.atan2(east, north) % math.pi, x / y), 0.0, 0.0)
    _, (z, x, y), (_, minor, major) = np.linalg.svd(stretch)
    east, north, up = major * (-1 if major[2] > 0 else 1)
    azimuth, dip = math.atan2(east, north) % (2 * math.pi), math.atan2(up, math.hypot(east, north))
    level, _, steep = gslib_rotation((math.degrees(azimuth), math.degrees(dip), 0))
    plunge = (math.atan2(-minor @ steep, minor @ level) + math.pi / 2) % math.pi - math.pi / 2
    return np.array([x, y, z]), (_degrees(azimuth, z / y), _degrees(dip, z / y), _degrees(plunge, z / y))


def rounded_scale(factors: Floats) -> Triple:
    x, y, z = map(rounded, factors)
    return x, y, z


def _degrees(radians: float, ratio: float) -> float:
    """The stronger the anisotropy, the more digits of an angle matter."""
    return round(math.degrees(radians), max(1, math.ceil(math.log10(ratio)))) + 0.0
