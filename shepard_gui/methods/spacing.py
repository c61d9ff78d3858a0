"""How far apart the points are, and the radius that suits that."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Floats
from ..spatial.search import nearest
from .sites import Sites

PROBES = 512
NEIGHBOURS = {2: 12, 3: 20}
#: How many gap widths the radius spans where points come in lines or clumps.
GAPS_BRIDGED = 2.5
#: In distances to the nearest neighbour. Among evenly scattered points the typical gap is about 1.
WIDE_GAP = 3.0


def default_radius(sites: Sites) -> float:
    """A radius that holds a score of neighbours and bridges the typical gap, to two digits."""
    if sites.replicates:
        # The median over the reports, so that times with a station or two count little.
        radii = [default_radius(each) for each in sites.replicates]
        return float(np.quantile(np.repeat(radii, list(map(len, sites.replicates))), 0.5, method="higher"))
    if len(sites) == 1:
        return 1.0
    distances, _ = nearest(sites.tree, _probes(sites), NEIGHBOURS[sites.dimensions] + 1)
    radius = max(float(np.median(distances[:, -1])), GAPS_BRIDGED * typical_gap(sites))
    return float(f"{min(radius, sites.diagonal) or sites.diagonal:.2g}")


def typical_gap(sites: Sites) -> float:
    """The usual distance to the data from a place between points.

    Along a borehole the neighbours are a metre apart and say nothing of the next hole. Places on the way
    from one point to another do, and unlike places in the box they ignore its empty corners.
    """
    generator = np.random.default_rng(0)
    starts, ends = (sites.xyz[generator.integers(len(sites), size=PROBES)] for _ in range(2))
    between = sites.metric.onto_surface(starts + generator.uniform(0.2, 0.8, (PROBES, 1)) * (ends - starts))
    return float(np.quantile(nearest(sites.tree, between)[0], 0.6))


def has_wide_gaps(sites: Sites) -> bool:
    """Whether the sites come in lines or clumps, so that neighbours lie far closer than the gaps are wide."""
    neighbours = nearest(sites.tree, _probes(sites), 2)[0][:, -1]
    return typical_gap(sites) > WIDE_GAP * float(np.median(neighbours))


def _probes(sites: Sites) -> Floats:
    return sites.xyz[:: max(1, len(sites) // PROBES)]
