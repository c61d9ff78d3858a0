"""How well a covariance explains the values, apart from their unknown mean: the restricted likelihood."""

from __future__ import annotations

import copy
import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from ...model.arrays import Floats, Integers
from ...numerics.jit import kernel
from ...spatial.search import distance2
from ..sites import Sites
from .differences import cholesky, difference_covariances
from .functions import Radial
from .neighbourhoods import krige
from .polynomials import frame_of, monomial_powers, monomials, orthonormaliser

MOST_SITES, MOST_PAIRED = 40_000, 600
LEAST_VARIANCE = 1e-14
#: Targets and neighbours of the approximate likelihood: for the search, and for its last steps.
QUICK, THOROUGH = (1500, 16), (4000, 30)
#: So many earlier sites are taken to tell the mean.
SITES_FOR_MEAN = 50
#: In diagonals: a place whose value has nothing in common with the sites'.
FAR_AWAY = 1e6


class LikelihoodTerms(NamedTuple):
    """The parts of a Gaussian density of some contrasts."""

    contrasts: int
    log_determinant: float
    squares: float

    def best_factor(self) -> float:
        """The multiple of the covariance that fits best."""
        return max(self.squares / max(self.contrasts, 1), 1e-300)

    def log_likelihood(self, factor: float) -> float:
        return (
            -(self.contrasts * math.log(2 * math.pi * factor) + self.log_determinant + self.squares / factor)
            / 2
        )


class LikelihoodSubset:
    """The sites in a seeded order that no anisotropy changes, with the mean or the drift taken off."""

    #: Whether its chains know the mean, as kriging from all the sites does. That needs a sill.
    one_mean = False

    def __init__(self, sites: Sites, drift: bool) -> None:
        order = np.random.default_rng(0).choice(len(sites), min(len(sites), MOST_SITES), replace=False)
        self.xyz, values = sites.xyz[order], sites.values[order] - sites.values[0]
        self.diagonal = sites.diagonal
        terms = monomials(self.xyz, frame_of(self.xyz), monomial_powers(int(drift), sites.dimensions))
        basis = terms @ orthonormaliser(terms)
        self.values = values - basis @ (values @ basis)
        #: Whether nothing but rounding is left to explain.
        self.featureless = bool(np.ptp(self.values) <= 1e-12 * np.ptp(values))
        slopes = (terms - terms[0])[1:, 1:]
        to_slopes = orthonormaliser(slopes)
        self._slopes = slopes @ to_slopes[:, to_slopes.any(axis=0)]

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def plain_chain(self) -> Chain:
        """The quick one, without a stretch."""
        return self.chain(np.eye(3), *QUICK)

    def chain(self, stretch: Floats, most_targets: int, neighbours: int) -> Chain:
        return (ChainWithMean if self.one_mean else Chain)(self, stretch, most_targets, neighbours)

    def with_one_mean(self) -> LikelihoodSubset:
        other = copy.copy(self)
        other.one_mean = True
        vars(other).pop("plain_chain", None)
        return other

    def moved(self, stretch: Floats) -> Floats:
        return self.xyz @ stretch.T

    def stretched_diagonal(self, stretch: Floats) -> float:
        return float(np.linalg.norm(np.ptp(stretch @ self.xyz.T, axis=1))) or 1.0

    def far_lags(self, stretch: Floats) -> tuple[Floats, float]:
        """Some distances from the far half of the variogram's plot, and the semivariance of their pairs."""
        from scipy.spatial.distance import pdist

        distances, end = pdist(self.xyz[:MOST_PAIRED] @ stretch.T), self.stretched_diagonal(stretch) / 3
        far = (distances > end / 2) & (distances <= end)
        squares = pdist(self.values[:MOST_PAIRED, None], "sqeuclidean")[far]
        return distances[far][:: len(squares) // 500 + 1], float(squares.sum() / max(2 * len(squares), 1))

    def exact(self, covariance: Radial, stretch: Floats) -> LikelihoodTerms:
        """The density of the differences from the first site, with the drift's slopes integrated out."""
        xyz = self.moved(stretch)
        factor = cholesky(difference_covariances(covariance, xyz[1:], xyz)[0])
        sides = np.column_stack([self._slopes, self.values[1:] - self.values[0]])
        white = solve_triangular(factor, sides, lower=True, check_finite=False)
        lengths = np.abs(np.diag(np.linalg.qr(white, mode="r")))
        log_determinant = 2 * (np.log(factor.diagonal()).sum() + np.log(lengths[:-1]).sum())
        return LikelihoodTerms(
            len(factor) - self._slopes.shape[1], float(log_determinant), float(lengths[-1] ** 2)
        )


class Chain:
    """Vecchia's approximation: each site is predicted from the nearest of those before it.

    Early sites are far apart and late ones close, so a large set keeps all the early targets and ever
    fewer of the late, and every scale of distance has its say.
    """

    def __init__(self, sample: LikelihoodSubset, stretch: Floats, most_targets: int, neighbours: int) -> None:
        early = np.arange(1, len(sample) if len(sample) <= most_targets else most_targets // 3)
        late = np.geomspace(len(early), len(sample) - 1, most_targets - len(early)).round()
        self._targets = np.union1d(early, late.astype(np.int64))
        self._neighbours = np.zeros((len(self._targets), min(neighbours, len(sample) - 1)), np.int64)
        distances2 = np.full(self._neighbours.shape, np.inf)
        _nearest_earlier(sample.moved(stretch), self._targets, self._neighbours, distances2)
        #: The usual distance from a site to the nearest one before it.
        self.spacing = math.sqrt(np.median(distances2[:, 0]))
        # Only these sites need moving when the anisotropy changes.
        used, places = np.unique(np.column_stack([self._targets, self._neighbours]), return_inverse=True)
        places = places.reshape(len(self._targets), -1)
        self._xyz, self._values = sample.xyz[used], sample.values[used]
        self._targets, self._neighbours = places[:, 0], np.array(places[:, 1:])

    def __call__(self, covariance: Radial, stretch: Floats) -> LikelihoodTerms:
        xyz, noise = self._xyz @ stretch.T, self._noise(covariance)
        estimates, variances = krige(
            covariance, xyz, self._values, xyz[self._targets], self._neighbours, noise=noise
        )
        variances = np.maximum(variances, LEAST_VARIANCE)
        squares = np.square(self._values[self._targets] - estimates) / variances
        return LikelihoodTerms(len(squares), float(np.log(variances).sum()), float(squares.sum()))

    def _noise(self, covariance: Radial) -> Floats | None:
        return None


class ChainWithMean(Chain):
    """Its later targets also know the mean of all the sites.

    A plain chain takes a mean from each target's neighbours. Where those lie in one hole it never learns that
    the holes differ from each other, and a range far shorter than their spacing costs it nothing.
    """

    def __init__(self, sample: LikelihoodSubset, stretch: Floats, most_targets: int, neighbours: int) -> None:
        super().__init__(sample, stretch, most_targets, neighbours)
        # The mean enters as one more neighbour: far away, and with its own variance taken off.
        self._knows = np.arange(len(self._targets)) >= SITES_FOR_MEAN
        last = np.where(self._knows, len(self._values), self._neighbours[:, 0])
        self._neighbours = np.column_stack([self._neighbours, last])
        self._xyz = np.vstack([self._xyz, np.full(3, FAR_AWAY * sample.diagonal)])
        self._values = np.append(self._values, 0.0)

    def _noise(self, covariance: Radial) -> Floats:
        noise = np.zeros(self._neighbours.shape)
        noise[self._knows, -1] = -covariance.at(np.zeros(1))[0]
        return noise


@kernel
def _nearest_earlier(xyz: Floats, targets: Integers, neighbours: Integers, distances2: Floats) -> None:
    """Rows with too few earlier sites stay padded with site 0, which they already hold."""
    last = neighbours.shape[1] - 1
    for row in range(len(targets)):
        target, worst = targets[row], np.inf
        x, y, z = xyz[target, 0], xyz[target, 1], xyz[target, 2]
        for site in range(target):
            # The slight bias settles ties on a lattice by order, and not by the rounding of the origin.
            d2 = distance2(xyz, site, x, y, z) * (1 + 1e-7 * site)
            if d2 < worst:
                slot = min(site, last)
                while slot and distances2[row, slot - 1] > d2:
                    neighbours[row, slot] = neighbours[row, slot - 1]
                    distances2[row, slot] = distances2[row, slot - 1]
                    slot -= 1
                neighbours[row, slot], distances2[row, slot] = site, d2
                worst = distances2[row, last]
