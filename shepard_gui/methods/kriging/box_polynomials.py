"""Polynomials over a box of a lattice's nodes, whose cells span −1 to 1 along each axis."""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np

from ...model.arrays import Counts, Floats, Integers

#: By the number of axes along which the lattice extends.
DEGREES = {0: 0, 1: 8, 2: 8, 3: 6}
#: Places for each term. What least squares leaves at the spare ones tells the misfit.
OVERSAMPLING = 2.5
PROBES = 56


class BoxPolynomials:
    """The terms are monomials up to a total degree, in the axes that are `spanned`."""

    def __init__(self, spanned: tuple[bool, ...]) -> None:
        degree = DEGREES[sum(spanned)]
        powers = _tuples_below(degree + 1, spanned)
        self.powers, self.side = powers[powers.sum(axis=1) <= degree], degree + 1
        corners, fine = 1.0 - _tuples_below(3, spanned), np.cos(_tuples_below(13, spanned) * np.pi / 12)
        #: Where functions are sampled. The corners come first, and the first `probes` are spread evenly too.
        self.places = self._extended(corners * spanned, fine * spanned)
        self.probes = min(PROBES, len(self.places))
        self.terms = self._terms_at(self.places)
        #: From values at the places.
        self.to_coefficients = np.linalg.pinv(self.terms)
        pairs = (self.powers[:, None] + self.powers).reshape(-1, 3)
        self._products = np.ravel_multi_index(tuple(pairs.T[::-1]), (2 * degree + 1,) * 3)
        self.within_part = lru_cache(256)(self._within_part)

    def layered(self, coefficients: Floats, counts: Counts) -> Floats:
        """For each row of coefficients and each power of z, the values over one layer of nodes."""
        cubes = np.zeros((len(coefficients), self.side, self.side, self.side))
        cubes[:, *self.powers.T[::-1]] = coefficients
        return _layered(cubes, counts)

    def quadratic_form(self, matrix: Floats, counts: Counts) -> Floats:
        """Of the terms, at all the nodes: a row for each layer."""
        side = 2 * self.side - 1
        cube = np.bincount(self._products, matrix.ravel(), side**3).astype(float).reshape(1, side, side, side)
        return powers_along(counts[2], side) @ _layered(cube, counts)[0]

    def _within_part(self, whole: Counts, offset: Counts, counts: Counts) -> Floats:
        """The coefficients that a box's terms have within a part of it."""
        places = (2 * np.array(offset) + (self.places + 1) * counts) / whole - 1
        return self._terms_at(places) @ self.to_coefficients

    def _terms_at(self, places: Floats) -> Floats:
        x, y, z = (np.vander(along, self.side, increasing=True).T for along in places.T)
        return x[self.powers[:, 0]] * y[self.powers[:, 1]] * z[self.powers[:, 2]]

    def _extended(self, places: Floats, candidates: Floats) -> Floats:
        """Adds, one by one, the candidate at which a fit would be least certain."""
        known, terms = self._terms_at(places), self._terms_at(candidates)
        inverse = np.linalg.inv(known @ known.T + 1e-6 * np.eye(len(known)))
        leverages, chosen = np.einsum("ij,ij->j", inverse @ terms, terms), []
        for _ in range(round(OVERSAMPLING * len(terms)) - len(places)):
            # Symmetric candidates tie, and rounding must not pick among them.
            chosen.append(best := int(np.argmax(leverages > (1 - 1e-6) * leverages.max())))
            change = inverse @ terms[:, best] / np.sqrt(1 + leverages[best])
            inverse -= np.outer(change, change)
            leverages -= np.square(change @ terms)
        return np.vstack([places, candidates[chosen]])


box_polynomials = cache(BoxPolynomials)


@lru_cache(256)
def powers_along(count: int, side: int) -> Floats:
    """A row for each of an axis's nodes."""
    return np.vander((2 * np.arange(count) + 1) / count - 1, side, increasing=True)


def _layered(cubes: Floats, counts: Counts) -> Floats:
    count, side = cubes.shape[:2]
    rows = cubes.reshape(-1, side) @ powers_along(counts[0], side).T
    return (powers_along(counts[1], side) @ rows.reshape(-1, side, counts[0])).reshape(count, side, -1)


def _tuples_below(end: int, spanned: tuple[bool, ...]) -> Integers:
    return np.indices([end if each else 1 for each in spanned]).reshape(3, -1).T
