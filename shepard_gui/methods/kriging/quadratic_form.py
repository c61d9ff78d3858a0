"""Kriging's variance from all the points on a grid, at the cost of a few of them.

The variance is C(0) − bᵀ A⁻¹ b, where A is kriging's matrix and b holds each point's covariance and the
drift's terms. Within a box, a far point's covariance is all but a polynomial, so the quadratic form shrinks
to one in the near points and the polynomial's terms. Each part of the box shrinks it again.
"""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Counts, Floats, Singles
from ...model.field import Bricks, Lattice
from ...model.task import Task
from ...numerics.blas import serial_blas
from ...numerics.jit import fast_kernel
from ...numerics.simd import DOUBLE_WIDTH, aligned, load_block, store_block
from ..radial.boxes import brick_size
from ..radial.functions import SPHERICAL, Radial, apply_radial
from ..radial.global_sum import GlobalSum
from ..radial.polynomials import orthonormaliser
from .box_polynomials import box_polynomials, powers_along

#: The estimated error that each size of box may add, as a share of the variance's range.
TOLERANCE = 3e-5
#: A point within this many half edges of a box may have its cusp between the places that are sampled.
NEAR = 0.7
#: A box is split while its nodes, times the work for its near points, are more.
MOST_DIRECT = 2e6


class _Box(NamedTuple):
    first: Counts
    counts: Counts


class _Form(NamedTuple):
    """The matrix has rows for the `centres`, and then for the box's polynomial terms."""

    box: _Box
    centres: Floats
    matrix: Floats


class QuadraticForm:
    @serial_blas()
    def __init__(self, kriging: GlobalSum, lattice: Lattice) -> None:
        # Nodes are evaluated layer by layer, so a map's rows stand in for layers.
        self._axes = (0, 2, 1) if lattice.counts[2] == 1 else (0, 1, 2)
        lattice = Lattice(lattice.origin, lattice.steps[list(self._axes)], self._swapped(lattice.counts))
        self._kriging, self._covariance, self._lattice = kriging, kriging.radial, lattice
        spanned = np.array(lattice.counts) > 1
        self._steps, self._polynomials = lattice.steps * spanned[:, None], box_polynomials(tuple(spanned))
        self._to_nodes, self._lengths = np.linalg.pinv(self._steps), np.linalg.norm(self._steps, axis=1)
        self._peak, xyz = float(kriging.radial.at(np.zeros(1))[0]), kriging.sites.xyz
        covariances, terms = kriging.radial.between(xyz, xyz), kriging.terms(xyz)
        self._to_basis = orthonormaliser(terms) * np.abs(covariances[0]).max()
        basis = terms @ self._to_basis
        # A slope across a plane of points is unknown, and is left out as in the estimate.
        matrix = np.block([[covariances, basis], [basis.T, np.diag(~self._to_basis.any(axis=0))]])
        try:
            self._inverse = np.linalg.inv(matrix)
        except np.linalg.LinAlgError:
            self._inverse = np.full_like(matrix, np.nan)
        nodes = np.random.default_rng(0).integers(lattice.counts, size=(100, 3))
        sides = self._sides(lattice.origin + nodes @ self._steps)
        self._range = float(np.ptp(np.einsum("ij,ij->i", sides @ self._inverse, sides)))
        largest = np.maximum(np.abs(sides).max(axis=0), np.abs(matrix[: len(xyz)]).max(axis=0))
        rounding = np.finfo(float).eps * largest @ np.abs(self._inverse) @ largest
        #: False for a smooth field without noise, whose matrix is all but singular.
        self.is_accurate = bool(rounding < TOLERANCE / 10 * self._range)
        self._shared: dict[_Box, _Form] = {}

    def bricks(self, task: Task) -> Bricks:
        size = brick_size(self._lattice)

        @serial_blas()
        def fill(start: Counts, out: Singles) -> None:
            start, out = self._swapped(start), out.swapaxes(0, 2 - self._axes[2])
            forms = [self._form_of(_Box(start, out.shape[::-1]), size)]
            while forms:
                task.check()
                form = forms.pop()
                near = len(form.centres)
                if math.prod(form.box.counts) * near * (1 + near / 80) > MOST_DIRECT:
                    forms += [self._shrunk(form, part) for part in self._parts(form.box)]
                else:
                    x, y, z = (slice(a - s, a - s + n) for a, n, s in zip(*form.box, start, strict=True))
                    out[z, y, x] = self._at_nodes(form)

        return Bricks(self._swapped(size), fill)

    def _form_of(self, box: _Box, size: Counts) -> _Form:
        """By way of the box of twice the `size` around it, whose form its neighbours share."""
        doubled, counts = 2 * np.array(size), np.array(self._lattice.counts)
        first = box.first // doubled * doubled
        around = _Box(tuple(first.tolist()), tuple(np.minimum(doubled, counts - first).tolist()))
        if math.prod(np.ceil(counts / doubled)) < 8 or (np.add(*box) > np.add(*around)).any():
            terms = self._kriging.terms(self._places(box)) @ self._to_basis
            drift = terms.T @ self._polynomials.to_coefficients
            return self._without_far_points(self._kriging.sites.xyz, self._inverse, drift, box)
        # Two threads may both make it, and then store the same bytes.
        if around not in self._shared:
            self._shared[around] = self._form_of(around, tuple(doubled.tolist()))
        return self._shrunk(self._shared[around], box)

    def _swapped(self, counts: Counts) -> Counts:
        return counts[0], counts[self._axes[1]], counts[self._axes[2]]

    def _sides(self, xyz: Floats) -> Floats:
        covariances = self._covariance.between(xyz, self._kriging.sites.xyz)
        return np.hstack([covariances, self._kriging.terms(xyz) @ self._to_basis])

    def _places(self, box: _Box) -> Floats:
        nodes = (self._polynomials.places + 1) * box.counts / 2 + box.first - 0.5
        return self._lattice.origin + nodes @ self._steps

    def _parts(self, box: _Box) -> list[_Box]:
        """The long axes are halved."""
        edges = self._lengths * np.subtract(box.counts, 1)
        halves = [
            [(first, n // 2), (first + n // 2, n - n // 2)] if edge >= 0.6 * edges.max() else [(first, n)]
            for first, n, edge in zip(*box, edges, strict=True)
        ]
        return [_Box((i, j, k), (a, b, c)) for (i, a), (j, b), (k, c) in itertools.product(*halves)]

    def _shrunk(self, form: _Form, part: _Box) -> _Form:
        offset = tuple(np.subtract(part.first, form.box.first).tolist())
        terms = self._polynomials.within_part(form.box.counts, offset, part.counts)
        return self._without_far_points(form.centres, form.matrix, terms, part)

    def _without_far_points(self, centres: Floats, matrix: Floats, terms: Floats, box: _Box) -> _Form:
        """`terms` has the coefficients, within the box, of the matrix's rows after the centres'."""
        polynomials, count, probes = self._polynomials, len(centres), self._polynomials.probes
        covariances = self._covariance.between(centres, self._places(box))
        coefficients = covariances @ polynomials.to_coefficients
        misfits = np.abs(covariances - coefficients @ polynomials.terms).max(axis=1)
        sides = np.vstack([covariances[:, :probes], terms @ polynomials.terms[:, :probes]])
        weights = matrix @ sides
        # A misfit counts by its point's kriging weight, which is small behind nearer points.
        errors = misfits * (
            2 * np.abs(weights[:count]).max(axis=1) + np.abs(matrix.diagonal()[:count]) * misfits
        )
        # The spherical variogram has a kink at its range, which few places understate.
        errors *= 3 if self._covariance.kind == SPHERICAL else 1
        errors[self._is_close(centres, box)] = np.inf
        rise = self._peak - np.einsum("ij,ij->j", weights, sides).min() - self._covariance.nugget
        order = np.argsort(errors, kind="stable")
        is_far = np.sqrt(np.cumsum(np.square(errors[order]))) <= TOLERANCE * min(rise, self._range)
        near, to_terms = np.sort(order[~is_far]), np.vstack([coefficients, terms])
        to_terms[near] = 0
        across, size = matrix @ to_terms, len(near)
        shrunk = np.empty((size + len(polynomials.powers),) * 2)
        shrunk[:size, :size], shrunk[size:, size:] = matrix[near].take(near, axis=1), to_terms.T @ across
        shrunk[:size, size:] = across[near]
        shrunk[size:, :size] = shrunk[:size, size:].T
        return _Form(box, centres[near], shrunk)

    def _is_close(self, centres: Floats, box: _Box) -> Array:
        half = np.array(box.counts) / 2
        offsets = centres - (self._lattice.origin + (half + box.first - 0.5) @ self._steps)
        gaps = offsets - np.minimum(np.maximum(offsets @ self._to_nodes, -half), half) @ self._steps
        return np.einsum("ij,ij->i", gaps, gaps) <= (NEAR * (self._lengths * half).max()) ** 2

    def _at_nodes(self, form: _Form) -> Floats:
        size, (first, counts), polynomials = len(form.centres), form.box, self._polynomials
        layer = counts[0] * counts[1]
        variance = np.zeros((counts[2], layer + -layer % DOUBLE_WIDTH))
        np.subtract(
            self._peak, polynomials.quadratic_form(form.matrix[size:, size:], counts), variance[:, :layer]
        )
        if size:
            _subtract_near(
                self._covariance,
                form.centres - (self._lattice.origin + first @ self._steps),
                2 * form.matrix[:size, :size],
                polynomials.layered(2 * form.matrix[:size, size:], counts),
                powers_along(counts[2], polynomials.side),
                self._steps,
                counts[0],
                aligned(3 + size * polynomials.side),
                aligned(size),
                variance,
            )
        return np.maximum(variance[:, :layer], 0).reshape(counts[::-1])


@fast_kernel
def _subtract_near(
    covariance: Radial,
    centres: Floats,
    among: Floats,
    mixed: Floats,
    heights: Floats,
    steps: Floats,
    width: int,
    column: Floats,
    kernels: Floats,
    variance: Floats,
) -> None:
    """The form's terms with a near point: twice those `among` them, and those `mixed` with a polynomial.

    A vector of a layer's nodes goes up through the layers. `column` holds its x, y and z, and its `mixed`.
    """
    size, side, layer = mixed.shape
    for block in range(variance.shape[1] // DOUBLE_WIDTH):
        start = block * DOUBLE_WIDTH
        for lane in range(DOUBLE_WIDTH):
            along_y, along_x = divmod(start + lane, width)
            for axis in range(3):
                column[axis * DOUBLE_WIDTH + lane] = along_x * steps[0, axis] + along_y * steps[1, axis]
        for row in range(size * side):
            source = mixed[row // side, row % side]
            for lane in range(DOUBLE_WIDTH):
                column[np.uint64((3 + row) * DOUBLE_WIDTH + lane)] = source[
                    np.uint64(min(start + lane, layer - 1))
                ]
        for k in range(len(variance)):
            x, y = load_block(column, 0) + k * steps[2, 0], load_block(column, 1) + k * steps[2, 1]
            z = load_block(column, 2) + k * steps[2, 2]
            for i in range(size):
                dx, dy, dz = x - centres[i, 0], y - centres[i, 1], z - centres[i, 2]
                store_block(kernels, i, dx * dx + dy * dy + dz * dz)
            apply_radial(covariance, kernels, size * DOUBLE_WIDTH)
            total = load_block(variance[k], block)
            # Two points at a time share their loads and hide each other's latency.
            for i in range(0, size, 2):
                j = min(i + 1, size - 1)
                one, other = load_block(kernels, i), load_block(kernels, j)
                first, second = one * (among[i, i] / 2), other * (among[j, j] / 2) + one * among[j, i]
                for power in range(np.uint64(side)):
                    first = first + load_block(column, 3 + i * side + np.int64(power)) * heights[k, power]
                    second = second + load_block(column, 3 + j * side + np.int64(power)) * heights[k, power]
                for earlier in range(np.uint64(i)):
                    known = load_block(kernels, earlier)
                    first, second = first + known * among[i, earlier], second + known * among[j, earlier]
                total = total - one * first - other * second * float(j - i)
            store_block(variance[k], block, total)
