"""The automatic parameters of a radial basis."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Protocol, TypeVar

import numpy as np

from ...model.arrays import Floats, Integers
from ...model.task import Task
from ...spatial.search import nearest
from ..base import Interpolant
from ..radial.functions import KINDS, LINEAR, Radial
from ..radial.global_sum import GlobalSum
from ..sites import Sites
from ..spacing import typical_gap


@dataclass(frozen=True, match_args=False)
class _Settings(Protocol):
    """The parameters of `RadialBasis`."""

    kernel: str
    epsilon: float | None
    smoothing: float | None
    degree: int | None
    adapt_degree: bool


R = TypeVar("R", bound=_Settings)
#: The parameters of a larger set are chosen on a part of it: so many sites around each probe.
SMALL_SET, AROUND_PROBE = 2000, 14
#: ε times the points' spacing, for the kernels that have a width.
SHARPNESS = {"gaussian": 0.4, "multiquadric": 0.5}
#: A field swings wildly if it strays from the linear kernel's by this many of the values' standard
#: deviations, and if smoothing brings it this many times closer.
WILD = (0.5, 4.0)
#: A large set is smoothed sooner: among so many points, some swing far more than the probes show.
WILD_WHEN_LARGE = (0.05, 1.5)
PROBES = 96
#: Data is smooth if planes through this many neighbours leave less than this share of their variance.
PLANE_POINTS, UNEXPLAINED = 13, 0.015
#: Slopes are fitted if they leave less than this share of the error.
CLEAR_GAIN = 0.8


def interpolant_of(method: _Settings, sites: Sites, task: Task) -> Interpolant:
    assert method.degree is not None and method.smoothing is not None
    return GlobalSum(sites, _radial(method), method.degree, task, method.smoothing, "smoothing")


def with_defaults(method: R, sites: Sites, task: Task) -> R:
    if method.degree is None:
        adapts = method.kernel == "linear" and method.adapt_degree and len(sites) > SMALL_SET
        has_slopes = _gains_from_slopes(sites, task) if adapts else method.kernel in ("thin-plate", "cubic")
        method = replace(method, degree=int(has_slopes))
    if method.epsilon is None and method.kernel in SHARPNESS:
        method = replace(method, epsilon=float(f"{SHARPNESS[method.kernel] / _spacing(sites):.2g}"))
    if method.smoothing is None:
        # The linear kernel has corners at the points, so that it need not swing to reach them.
        times = () if method.kernel == "linear" else sites.replicates or (sites,)
        needed = [
            _calming_smoothing(method, one, task) for one in times if len(one) > 3 and np.ptp(one.values)
        ]
        method = replace(method, smoothing=max(needed, default=0.0))
    return method


def _around(sites: Sites, places: Floats) -> tuple[Sites, Integers]:
    """The sites that decide the field at some places, and their indices; of a small set, all."""
    if len(sites) <= SMALL_SET:
        return sites, np.arange(len(sites))
    kept = np.unique(nearest(sites.tree, places, AROUND_PROBE)[1])
    parts = {name: getattr(sites, name)[kept] for name in ("xyz", "values", "counts")}
    return replace(sites, **parts, site_of=np.arange(len(kept))), kept


def _gains_from_slopes(sites: Sites, task: Task) -> bool:
    """Whether the linear kernel predicts clearly better with a linear polynomial.

    Within the points it makes little difference. At their rim it may halve the error or double it, so some
    of the outermost are left out in turn.
    """
    return sites.kept(
        "gains from slopes",
        None,
        lambda: _is_dense_and_smooth(sites) and _rim_error_ratio(sites, task) < CLEAR_GAIN,
    )


def _is_dense_and_smooth(sites: Sites) -> bool:
    """Whether neighbours lie on planes, and say something of the gaps too, as those on one line would not."""
    some = np.random.default_rng(0).choice(len(sites), PROBES, replace=False)
    distances, around = nearest(sites.tree, sites.xyz[some], PLANE_POINTS)
    offsets, values = sites.xyz[around], sites.values[around, None]
    offsets, values = (each - each.mean(axis=1, keepdims=True) for each in (offsets, values))
    residuals = values - offsets @ (np.linalg.pinv(offsets) @ values)
    is_smooth = np.square(residuals).sum() < UNEXPLAINED * np.square(values).sum()
    return bool(is_smooth and typical_gap(sites) < np.median(distances[:, -1]))


def _rim_error_ratio(sites: Sites, task: Task) -> float:
    """The RMSE with slopes over that without, at the sites nearest to places on the faces of their box."""
    generator, axes = np.random.default_rng(0), sites.dimensions
    shares, turn = generator.random((PROBES, 3)), np.arange(PROBES)
    shares[turn, turn % axes] = turn // axes % 2
    places = sites.xyz.min(axis=0) + shares * np.ptp(sites.xyz, axis=0)
    some, kept = _around(sites, places)
    rim = np.searchsorted(kept, np.unique(nearest(sites.tree, places)[1]))
    found = [GlobalSum(some, Radial(LINEAR, 1.0), degree, task).leave_one_out(rim, task) for degree in (0, 1)]
    if found[0] is None or found[1] is None:
        return 1.0
    without, with_slopes = (np.linalg.norm(each - some.values[rim]) for each in (found[0], found[1]))
    return float(with_slopes / without) if without else 1.0


def _radial(method: _Settings) -> Radial:
    return Radial(KINDS[method.kernel], method.epsilon or 1.0)


def _spacing(sites: Sites) -> float:
    """The usual width of a gap, which along boreholes is far more than the distance between samples."""
    return 2 * typical_gap(sites) or sites.diagonal


def _calming_smoothing(method: _Settings, sites: Sites, task: Task) -> float:
    """0 unless the exact field swings wildly; then the power of ten that brings it closest to a calm one."""
    spacing = _spacing(sites)
    probes = _probes(sites, spacing)
    some = _around(sites, probes)[0]

    def probed(**changes: Any) -> Floats:
        task.check()
        return interpolant_of(replace(method, **changes), some, task).predict(probes)

    calm = probed(kernel="linear", degree=0, smoothing=0.0)

    def straying(smoothing: float) -> float:
        return float(np.sqrt(np.mean(np.square(probed(smoothing=smoothing) - calm))) / sites.values.std())

    exact = straying(0.0)
    wild, calmer = WILD if len(sites) <= SMALL_SET else WILD_WHEN_LARGE
    if exact <= wild:
        return 0.0
    rise = np.ptp(_radial(method).at(spacing * np.linspace(0, 1, 5)))
    least, smoothing = min((straying(rise * 10.0**power), rise * 10.0**power) for power in range(-4, 1))
    return float(f"{smoothing:.2g}") if exact > calmer * least else 0.0


def _probes(sites: Sites, spacing: float) -> Floats:
    """Places where a field would swing: beside the steepest pairs of neighbours, and in the gaps."""
    generator = np.random.default_rng(0)
    some = generator.choice(len(sites), min(len(sites), 20_000), replace=False)
    distances, others = nearest(sites.tree, sites.xyz[some], 2)
    distances, others = distances[:, 1], others[:, 1]
    slopes = np.abs(sites.values[some] - sites.values[others]) / (distances + 1e-12 * spacing)
    steepest = np.argsort(-slopes, kind="stable")[: PROBES // 8]
    starts = sites.xyz[some[steepest]]
    along = (starts - sites.xyz[others[steepest]]) / (distances[steepest, None] + 1e-12 * spacing)
    beside = [starts + reach * spacing * along for reach in (-0.5, -0.2, 0.2, 0.5)]
    triples = sites.xyz[generator.integers(len(sites), size=(PROBES // 2, 3))]
    between = (triples * generator.dirichlet(np.ones(3), PROBES // 2)[..., None]).sum(axis=1)
    return sites.metric.onto_surface(np.vstack([*beside, between]))
