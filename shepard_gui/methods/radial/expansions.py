"""Chebyshev expansions over a cube: the moments of its sources, and the field within it.

The terms are products of Chebyshev polynomials in x, y and z, sorted by their total degree, so that the
leading block of a matrix is the same operator to a lower degree.
"""

from __future__ import annotations

import itertools
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from ...model.arrays import Floats, Integers
from ...numerics.jit import fast_kernel, fast_routine
from ...numerics.simd import DOUBLE_WIDTH, aligned, load, load_block, store_block
from .cubes import Level

#: By dimensions. Powers of x must fit in one vector.
HIGHEST_DEGREE = {2: 13, 3: 9}
#: The orders of the axes. Symmetry `8 * order + signs` mirrors the axes whose bit is set in `signs`.
AXIS_ORDERS = tuple(itertools.permutations(range(3)))


class Terms(NamedTuple):
    #: Each term's degree in x, y and z.
    powers: Integers
    #: How many terms there are up to each degree.
    counts: Integers
    #: For each symmetry of the cube, the term that each term becomes, and its sign.
    images: Integers
    signs: Floats
    #: Takes a field's coefficients from a cube to its child at the highest corner.
    to_child: Floats


@cache
def terms_of(dimensions: int) -> Terms:
    degree = HIGHEST_DEGREE[dimensions]
    each = range(degree + 1)
    every = itertools.product(each, each, each if dimensions == 3 else [0])
    listed = sorted((power for power in every if sum(power) <= degree), key=sum)
    powers, places = np.array(listed), np.zeros((degree + 1,) * 3, np.int64)
    places[tuple(powers.T)] = np.arange(len(powers))
    images, signs = [], []
    for order, mirrored in itertools.product(AXIS_ORDERS, range(8)):
        turned = powers[:, np.argsort(order)]
        images.append(places[tuple(turned.T)])
        signs.append((-1.0) ** (turned @ (mirrored >> np.arange(3) & 1)))
    nodes = chebpts1(degree + 1)
    halved = np.triu(np.linalg.solve(chebvander(nodes, degree), chebvander((nodes + 1) / 2, degree)))
    to_child = np.prod([halved[np.ix_(power, power)] for power in powers.T], axis=0)
    counts = np.cumsum(np.bincount(powers.sum(axis=1)))
    return Terms(powers, counts, np.array(images), np.array(signs), to_child)


def room_for(terms: Terms) -> Floats:
    """The scratch that any of the kernels below needs."""
    return aligned(2 * len(terms.powers) + 64)


@fast_kernel
def find_moments(
    terms: Terms,
    columns: Floats,
    weights: Floats,
    cubes: Level,
    side: float,
    chosen: Integers,
    degrees: Integers,
    moments: Floats,
    scratch: Floats,
) -> None:
    """Row i of `moments` gets Σ weight · term over the cube `chosen[i]`, up to `degrees[i]` if not −1."""
    is_flat = terms.counts[1] == 3
    for row in range(len(chosen)):
        cube, degree = chosen[row], degrees[row]
        if degree < 0:
            continue
        layers = 1 if is_flat else degree + 1
        # The first three vectors hold a point's polynomials, and the others the sums.
        for slot in range(3 * DOUBLE_WIDTH, (3 + layers * (degree + 1)) * DOUBLE_WIDTH):
            scratch[slot] = 0.0
        for point in range(cubes.starts[cube], cubes.starts[cube + 1]):
            for axis in range(3):
                t = 2 * (columns[axis, point] / side - cubes.corners[cube, axis]) - 1
                before, value = t, 1.0
                for power in range(degree + 1):
                    scratch[axis * DOUBLE_WIDTH + power] = value
                    before, value = value, 2 * t * value - before
            along_x = load_block(scratch, 0) * weights[point]
            for k in range(layers):
                layer = along_x * scratch[2 * DOUBLE_WIDTH + k]
                for j in range(degree + 1 - k):
                    at = 3 + k * (degree + 1) + j
                    store_block(scratch, at, load_block(scratch, at) + layer * scratch[DOUBLE_WIDTH + j])
        for term in range(terms.counts[degree]):
            at = 3 + terms.powers[term, 2] * (degree + 1) + terms.powers[term, 1]
            moments[row, term] = scratch[at * DOUBLE_WIDTH + terms.powers[term, 0]]


@fast_kernel
def translate(
    terms: Terms,
    matrix: Floats,
    count: int,
    pairs: Integers,
    sources: Floats,
    targets: Floats,
    scratch: Floats,
) -> None:
    """Apply the matrix's first `count` rows and columns. A pair is a target's row, a source's and a symmetry.

    Each element of a vector has a pair of its own.
    """
    last = count - 1
    for first in range(0, len(pairs), DOUBLE_WIDTH):
        some = min(DOUBLE_WIDTH, len(pairs) - first)
        for lane in range(some):
            source, symmetry = sources[pairs[first + lane, 1]], pairs[first + lane, 2]
            images, signs = terms.images[symmetry], terms.signs[symmetry]
            for j in range(np.uint64(count)):
                scratch[np.uint64(j * DOUBLE_WIDTH + lane)] = signs[j] * source[np.uint64(images[j])]
        for i in range(0, count, 4):
            a, b = matrix[i], matrix[min(i + 1, last)]
            c, d = matrix[min(i + 2, last)], matrix[min(i + 3, last)]
            known = load_block(scratch, 0)
            one, two, three, four = known * a[0], known * b[0], known * c[0], known * d[0]
            for j in range(np.uint64(1), np.uint64(count)):
                known = load_block(scratch, j)
                one, two = one + known * a[j], two + known * b[j]
                three, four = three + known * c[j], four + known * d[j]
            store_block(scratch, count + i, one)
            store_block(scratch, count + i + 1, two)
            store_block(scratch, count + i + 2, three)
            store_block(scratch, count + i + 3, four)
        results = scratch[count * DOUBLE_WIDTH :]
        for lane in range(some):
            target, symmetry = targets[pairs[first + lane, 0]], pairs[first + lane, 2]
            images, signs = terms.images[symmetry], terms.signs[symmetry]
            for i in range(np.uint64(count)):
                target[np.uint64(images[i])] += signs[i] * results[np.uint64(i * DOUBLE_WIDTH + lane)]


@fast_routine
def needed_degree(terms: Terms, coefficients: Floats, tolerance: float) -> int:
    """The lowest whose omitted coefficients add up to less than the tolerance; −1 if all do."""
    omitted = 0.0
    for degree in range(len(terms.counts) - 1, -1, -1):
        for term in range(terms.counts[degree - 1] if degree else 0, terms.counts[degree]):
            omitted += abs(coefficients[term])
        if omitted > tolerance:
            return degree
    return -1


@fast_kernel
def add_fields(
    terms: Terms,
    columns: Floats,
    cubes: Level,
    side: float,
    chosen: Integers,
    fields: Floats,
    tolerance: float,
    values: Floats,
    scratch: Floats,
) -> None:
    """Add the expansion `fields[i]` at the points of the cube `chosen[i]`, unless that is negative."""
    for row in range(len(chosen)):
        cube, field = chosen[row], fields[row]
        degree = needed_degree(terms, field, tolerance) if cube >= 0 else -1
        if degree < 0:
            continue
        end = cubes.starts[cube + 1]
        for first in range(cubes.starts[cube], end, DOUBLE_WIDTH):
            for axis in range(3):
                t = (load(columns[axis], first) * (1 / side) - cubes.corners[cube, axis]) * 2.0 - 1.0
                before, value = t, t * 0.0 + 1.0
                for power in range(degree + 1):
                    store_block(scratch, 1 + 3 * power + axis, value)
                    before, value = value, (t + t) * value - before
            total = load_block(scratch, 1) * field[0]
            for term in range(np.uint64(1), np.uint64(terms.counts[degree])):
                i, j, k = terms.powers[term, 0], terms.powers[term, 1], terms.powers[term, 2]
                level = load_block(scratch, 1 + 3 * i) * load_block(scratch, 2 + 3 * j)
                total = total + level * (load_block(scratch, 3 + 3 * k) * field[term])
            store_block(scratch, 0, total)
            for lane in range(min(DOUBLE_WIDTH, end - first)):
                values[first + lane] += scratch[lane]
