"""Unconditional Gaussian fields, as sums of waves that are drawn from a variogram's spectrum.

Unlike a Fourier transform on a grid, such a sum has a value at every position and suits any range. So the
points, a preview, a section and the volume all see one field. On a lattice it is a matrix product.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...methods.interpolant import Interpolant
from ...methods.radial.variogram import REACH, Variogram
from ...methods.sites import Sites
from ...model.arrays import Array, Counts, Floats, Singles
from ...model.field import Bricks, Lattice
from ...model.task import Task
from ...numerics.blas import serial_blas

#: By the number of dimensions. The eye finds stripes sooner on a map, where waves also cost less.
WAVES = {2: 1536, 3: 768}
#: This share of them stands for the nugget, with lengths that no grid and no sampling resolves.
NOISE_SHARE, NOISE_WAVENUMBER = 0.25, 1e8
#: Per diagonal of the sites, times the root of their number: shorter waves count as noise.
LAST_WAVENUMBER = 300
#: Waves are dealt out by this power of the variance, since what conditioning leaves is the weak, short ones.
SPREADING = 0.25
POSITIONS_AT_ONCE, LAYERS_AT_ONCE = 128, 8


class Spectrum:
    """Of a fitted Matérn or exponential variogram, cut into bands that get one wave each."""

    def __init__(self, variogram: Variogram, sites: Sites) -> None:
        from scipy.special import betainc

        assert variogram.sill and variogram.range and variogram.nugget is not None
        self._dimensions = dimensions = sites.dimensions
        parts = [(variogram.sill, variogram.correlation(variogram.range).epsilon)]
        parts += [(each.sill, REACH[each.shape] / each.range) for each in variogram.nested]
        smoothness = variogram.smoothness or 0.5

        def beyond(wavenumbers: Floats) -> Floats:
            shares = ((sill, 1 / (1 + (wavenumbers / epsilon) ** 2)) for sill, epsilon in parts)
            return np.sum([sill * betainc(smoothness, dimensions / 2, x) for sill, x in shares], axis=0)

        first = min(epsilon for _, epsilon in parts) / 30
        last = max(LAST_WAVENUMBER * len(sites) ** (1 / dimensions) / sites.diagonal, 1e3 * first)
        fine, noisy = np.geomspace(first, last, 257), round(NOISE_SHARE * WAVES[dimensions])
        dealt = np.append(0, np.cumsum(np.abs(np.diff(beyond(fine))) ** SPREADING))
        edges = np.interp(np.linspace(0, dealt[-1], WAVES[dimensions] - noisy + 1), dealt, fine)
        remaining = beyond(np.append(0, edges[1:]))
        noise = np.full(noisy, (variogram.nugget + remaining[-1]) / noisy)
        self._deviations = np.sqrt(np.append(np.abs(np.diff(remaining)), noise))
        shortest = np.full(noisy, NOISE_WAVENUMBER / sites.diagonal)
        self._bands = np.append(edges[:-1], shortest), np.append(edges[1:], 2 * shortest)

    def draw(self, random: np.random.Generator) -> Waves:
        """A field with the mean 0. Over many draws its variogram is the model's."""
        directions = random.normal(size=(len(self._deviations), 3))
        directions[:, self._dimensions :] = 0
        lengths = random.uniform(*self._bands) / (2 * np.pi) / np.linalg.norm(directions, axis=1)
        amplitudes = (random.rayleigh(size=len(lengths)) * self._deviations).astype(np.float32)
        return Waves(np.ascontiguousarray(directions.T * lengths), random.random(len(lengths)), amplitudes)


@dataclass(frozen=True, eq=False)
class Waves(Interpolant):
    """Σ amplitude · cos 2π (frequency · position + phase), in the coordinates of the sites."""

    #: Indexed [axis, wave].
    frequencies: Floats
    phases: Floats
    amplitudes: Singles

    @serial_blas()
    def predict(self, xyz: Floats) -> Floats:
        parts = np.split(xyz, range(POSITIONS_AT_ONCE, len(xyz), POSITIONS_AT_ONCE))
        sums = [np.cos(_angles(part @ self.frequencies + self.phases)) @ self.amplitudes for part in parts]
        return np.concatenate(sums, dtype=np.float64)

    def bricks(self, lattice: Lattice, task: Task) -> Bricks:
        """They may be of any size. Long rows are the quickest."""
        per_step = np.einsum("sa,aw->sw", lattice.steps, self.frequencies)
        first = np.einsum("a,aw->w", lattice.origin, self.frequencies) + self.phases

        def fill(start: Counts, out: Singles) -> None:
            x, y, z = (
                np.arange(at, at + count)[:, None] * step
                for at, count, step in zip(start, out.shape[::-1], per_step, strict=True)
            )
            # The real part of a product is the dot product of one factor with the other's conjugate.
            columns, rows = _phasors(-x).view(np.float32).T, _phasors(y)
            layers = _phasors(z + first) * self.amplitudes
            with serial_blas():
                for at in range(0, len(out), LAYERS_AT_ONCE):
                    some = slice(at, at + LAYERS_AT_ONCE)
                    products = (layers[some, None] * rows).view(np.float32).reshape(-1, len(columns))
                    out[some] = (products @ columns).reshape(out[some].shape)

        return Bricks((128, 128, 1) if lattice.counts[2] == 1 else (128, 64, 32), fill)


def _angles(turns: Floats) -> Singles:
    """Whole turns are dropped first, since float32 could not hold them."""
    return (turns - np.rint(turns)).astype(np.float32) * np.float32(2 * np.pi)


def _phasors(turns: Floats) -> Array:
    angles, phasors = _angles(turns), np.empty(turns.shape, np.complex64)
    phasors.real, phasors.imag = np.cos(angles), np.sin(angles)
    return phasors
