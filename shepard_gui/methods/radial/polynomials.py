"""The polynomial part of a fit. Arrays may have a leading axis for many point sets at once."""

from __future__ import annotations

import itertools

import numpy as np

from ...model.arrays import Floats, Integers

#: An axis this much shorter than the longest is only rounding.
FLAT = 1e-9
#: A polynomial whose mean square on the points is this much smaller than another's counts as zero.
VANISHING = 1e-10


def monomial_powers(degree: int, dimensions: int) -> Integers:
    """The powers of x, y and z in each term, the constant first; no rows for the degree −1."""
    each = range(degree + 1)
    powers = itertools.product(each, each, each if dimensions == 3 else [0])
    return np.array([power for power in powers if sum(power) <= degree], np.int64).reshape(-1, 3)


def frame_of(xyz: Floats) -> Floats:
    """An origin, and factors that bring the points to about ±1.

    Only a very short axis gets a factor of its own, since that skews which way is across a plane.
    """
    columns = np.ascontiguousarray(xyz.swapaxes(-1, -2))
    origin = columns.mean(axis=-1)
    reach = np.abs(columns - origin[..., None]).max(axis=-1)
    longest = reach.max(axis=-1, keepdims=True)
    spread = reach > FLAT * longest
    return np.stack([origin, spread / np.where(spread, np.minimum(longest, 10 * reach), 1)], axis=-2)


def monomials(xyz: Floats, frame: Floats, powers: Integers) -> Floats:
    terms = np.ones((*xyz.shape[:-1], len(powers)))
    for term, power in enumerate(powers):
        for axis in np.repeat(range(3), power):
            terms[..., term] *= (xyz[..., axis] - frame[..., :1, axis]) * frame[..., 1:, axis]
    return terms


def orthonormaliser(terms: Floats) -> Floats:
    """T such that `terms @ T` has orthonormal columns, and zero ones for what the points cannot tell.

    Points on a plane say nothing about the slope across it, so that slope is left at zero.
    """
    squares, directions = np.linalg.eigh(terms.swapaxes(-1, -2) @ terms)
    known = squares > VANISHING * squares[..., -1:]
    return directions * (known / np.sqrt(np.where(known, squares, 1)))[..., None, :]


def orthonormal_basis(terms: Floats) -> Floats:
    """Columns that span the polynomials which the points can tell apart."""
    to_basis = orthonormaliser(terms)
    return terms @ to_basis[:, to_basis.any(axis=0)]


def anchors_of(terms: Floats) -> Integers:
    """The fewest points whose values fix each such polynomial, and fix it well."""
    rest = orthonormal_basis(terms)
    anchors = np.empty(rest.shape[1], np.int64)
    for index in range(len(anchors)):
        anchors[index] = np.square(rest).sum(axis=1).argmax()
        direction = rest[anchors[index]] / np.linalg.norm(rest[anchors[index]])
        rest = rest - np.outer(rest @ direction, direction)
    return anchors
