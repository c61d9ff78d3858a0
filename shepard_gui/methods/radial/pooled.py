"""The likelihood of several times together: one covariance, a mean for each, and no pairs between them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ...model.arrays import Floats
from ..sites import Sites
from .functions import Radial
from .reml import Chain, LikelihoodSubset, LikelihoodTerms

#: However many times share the approximate likelihood's targets, each keeps this many.
FEWEST_TARGETS = 60


def subset_of(sites: Sites, drift: bool) -> LikelihoodSubset:
    """Return the sample that the sites' likelihood is computed on; pooled, if they hold several times."""

    def chosen() -> LikelihoodSubset:
        if not sites.replicates:
            return LikelihoodSubset(sites, drift)
        return PooledSubset([LikelihoodSubset(each, drift) for each in sites.replicates])

    # Dragging a slider fits the other parameters again, to the same sites.
    return sites.kept("likelihood subset" + " with drift" * drift, None, chosen)


class PooledSubset(LikelihoodSubset):
    """The times are independent, so their log-likelihoods add up."""

    def __init__(self, parts: Sequence[LikelihoodSubset]) -> None:
        # A time at which all read the same, such as a limit of detection, says nothing about distance.
        self._parts = [part for part in parts if not part.featureless] or list(parts[:1])
        self.xyz = np.concatenate([part.xyz for part in self._parts])
        self.values = np.concatenate([part.values for part in self._parts])
        self.diagonal = max(part.diagonal for part in self._parts)
        self.featureless = self._parts[0].featureless

    def chain(self, stretch: Floats, most_targets: int, neighbours: int) -> Chain:
        share = max(most_targets // len(self._parts), FEWEST_TARGETS)
        return _PooledChain([part.chain(stretch, share, neighbours) for part in self._parts])

    def far_lags(self, stretch: Floats) -> tuple[Floats, float]:
        lags, semivariances = zip(*(part.far_lags(stretch) for part in self._parts), strict=True)
        counts = np.array([len(each) for each in lags])
        return np.concatenate(lags), float(counts @ semivariances / max(counts.sum(), 1))

    def exact(self, covariance: Radial, stretch: Floats) -> LikelihoodTerms:
        return _summed((part.exact for part in self._parts), covariance, stretch)


class _PooledChain(Chain):
    def __init__(self, chains: Sequence[Chain]) -> None:
        self._chains = chains
        self.spacing = float(np.median([chain.spacing for chain in chains]))

    def __call__(self, covariance: Radial, stretch: Floats) -> LikelihoodTerms:
        return _summed(self._chains, covariance, stretch)


def _summed(
    measures: Iterable[Callable[[Radial, Floats], LikelihoodTerms]], covariance: Radial, stretch: Floats
) -> LikelihoodTerms:
    return LikelihoodTerms(*map(sum, zip(*(each(covariance, stretch) for each in measures), strict=True)))
