"""A least-squares quadratic through each point, fitted to its nearest neighbours."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats, Integers, Triple
from ...numerics.jit import kernel, routine
from ...numerics.vectors import dot, minus, plus_times, row_of
from ...spatial.octree import Octree
from ...spatial.search import find_nearest

LINEAR_TERMS, TERMS = 3, 9
#: Columns of a fit after its coefficients: the point's value, one over the fit's radius, one over the most
#: that a neighbour's value differs, and the share of their variance that the fit leaves unexplained.
VALUE, INVERSE_RADIUS, INVERSE_SPREAD, MISFIT, COLUMNS = range(TERMS, TERMS + 5)
#: Renka's choice, by dimension.
NEIGHBOURS = {2: 13, 3: 17}
#: Where those leave a term undetermined, twice and then four times as many are tried.
WIDEST = 4
#: Below this pivot the normal equations keep fewer than ten digits.
LEAST_PIVOT = 3e-7
#: Added to their diagonal when a term stays undetermined; a determined term has about 1e-2 there.
DAMPING = 1e-4
ROOT_TWO = 2**0.5


@routine
def monomials(u: Triple) -> tuple[float, ...]:
    """With √2 on the mixed terms, damping all alike favours no direction."""
    x, y, z = u
    return x, y, z, x * x, y * y, z * z, ROOT_TWO * x * y, ROOT_TWO * x * z, ROOT_TWO * y * z


@routine
def nodal_value(fits: Floats, row: int, offset: Triple) -> float:
    """A point's quadratic at that offset from it.

    The worse it fits, the sooner it fades to the point's own value beyond the distances and values that it
    was fitted to, as between noisy boreholes. An exact fit never fades.
    """
    u = plus_times((0.0, 0.0, 0.0), fits[row, INVERSE_RADIUS], offset)
    terms, rise = monomials(u), 0.0
    for term in range(TERMS):
        rise += fits[row, term] * terms[term]
    beyond = dot(u, u) ** 3 + (rise * fits[row, INVERSE_SPREAD]) ** 6
    return fits[row, VALUE] + rise / (1 + fits[row, MISFIT] * beyond)


@kernel
def fit_quadratics(
    tree: Octree,
    fits: Floats,
    first: int,
    end: int,
    flat: bool,
    rows: Integers,
    distances2: Floats,
    stack: Integers,
    equations: Floats,
    work: Floats,
) -> None:
    """Fill in the fits from `first` to `end`, given their values. `rows` has room for the widest search."""
    xyz, normal, factor, step = tree.xyz, work[:TERMS], work[TERMS : 2 * TERMS], work[2 * TERMS]
    for row in range(first, end):
        fit, (x, y, z) = fits[row], row_of(xyz, row)
        wanted = (len(rows) - 2) // WIDEST
        while True:
            # The point itself comes first, and the last one found marks the rim, where the weight is zero.
            found = find_nearest(tree, x, y, z, rows[: wanted + 2], distances2, stack)
            radius = np.sqrt(distances2[found - 1]) * (1 if found == wanted + 2 else 2)
            fit[INVERSE_RADIUS] = 1 / radius if radius else 0.0
            _set_up(xyz, fits, row, rows, found, flat, equations, normal)
            determined = _factorise(normal, 0.0, factor)
            if determined or found < wanted + 2 or wanted + 2 == len(rows):
                break
            wanted *= 2
        damping = 0.0 if determined else DAMPING
        for _ in range(2):
            _factorise(normal, damping, factor)
            _solve(equations, found, factor, step, fit)
            # The second time, terms that stand out little against the misfit are held back.
            damping += fit[MISFIT] / found


@routine
def _set_up(
    xyz: Floats,
    fits: Floats,
    row: int,
    rows: Integers,
    found: int,
    flat: bool,
    equations: Floats,
    normal: Floats,
) -> None:
    """One weighted equation for each neighbour, with its right side last, and their normal matrix."""
    total, spread = 1e-300, 0.0
    for i in range(found):
        u = plus_times(
            (0.0, 0.0, 0.0), fits[row, INVERSE_RADIUS], minus(row_of(xyz, rows[i]), row_of(xyz, row))
        )
        distance, terms = np.sqrt(dot(u, u)), monomials(u)
        # The cap keeps a nearly repeated point from dictating a cliff.
        weight = (1 - distance) / max(distance, 0.15) if rows[i] != row else 0.0
        total += weight * weight
        for term in range(TERMS):
            equations[i, term] = weight * terms[term]
        equations[i, TERMS] = weight * (fits[rows[i], VALUE] - fits[row, VALUE])
        spread = max(spread, abs(fits[rows[i], VALUE] - fits[row, VALUE]) * (weight > 1e-6))
    fits[row, INVERSE_SPREAD] = 1 / spread if spread > 1e-300 else 0.0
    unit = 1 / np.sqrt(total)
    for i in range(found):
        for term in range(TERMS + 1):
            equations[i, term] *= unit
    free = monomials((1.0, 1.0, 0.0 if flat else 1.0))
    for a in range(TERMS):
        for b in range(a + 1):
            product = 1.0 if a == b and not free[a] else 0.0
            for i in range(found):
                product += equations[i, a] * equations[i, b]
            normal[a, b] = product


@routine
def _factorise(normal: Floats, damping: float, factor: Floats) -> bool:
    """Cholesky's lower triangle, with its diagonal inverted. False if a term is undetermined."""
    for a in range(TERMS):
        for b in range(a + 1):
            rest = normal[a, b]
            for k in range(b):
                rest -= factor[a, k] * factor[b, k]
            if a != b:
                factor[a, b] = rest * factor[b, b]
            elif rest + damping < LEAST_PIVOT:
                return False
            else:
                factor[a, a] = 1 / np.sqrt(rest + damping)
    return True


@routine
def _solve(equations: Floats, found: int, factor: Floats, step: Floats, fit: Floats) -> None:
    """Solve for the plane, then the quadratic, each again and again on what is left.

    Repeating takes the damping's bias out of determined terms, and leaves undetermined ones at zero.
    """
    for term in range(TERMS):
        fit[term] = 0.0
    variance = 0.0
    for sweep in range(7):
        size, left = LINEAR_TERMS if sweep < 3 else TERMS, 0.0
        for a in range(TERMS):
            step[a] = 0.0
        for i in range(found):
            residual = equations[i, TERMS]
            for a in range(TERMS):
                residual -= equations[i, a] * fit[a]
            left += residual * residual
            for a in range(TERMS):
                step[a] += equations[i, a] * residual
        variance = left if sweep == 0 else variance
        fit[MISFIT] = left / variance if variance else 0.0
        for a in range(size):
            for k in range(a):
                step[a] -= factor[a, k] * step[k]
            step[a] *= factor[a, a]
        for a in range(size - 1, -1, -1):
            for k in range(a + 1, size):
                step[a] -= factor[k, a] * step[k]
            step[a] *= factor[a, a]
            fit[a] += step[a]
