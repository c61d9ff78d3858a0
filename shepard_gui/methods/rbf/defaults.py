"""The automatic parameters, and the choice between one system and many."""

from __future__ import annotations

import weakref
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ...model.arrays import Floats
from ...model.task import Task
from ...spatial.search import nearest
from ..base import Interpolant
from ..radial.functions import KINDS, LINEAR, Radial
from ..radial.global_sum import GlobalSum
from ..radial.partition_of_unity import BlendedSums
from ..radial.patches import Layout, Patches, full_tree
from ..radial.stand_ins import stand_ins
from ..sites import Sites
from ..spacing import typical_gap

if TYPE_CHECKING:
    from . import RadialBasis

R = TypeVar("R", bound="RadialBasis")
#: Up to this many points make one system.
SMALL_SET = 2000
#: Beyond, by dimensions.
LAYOUTS = {2: Layout(48, 96, 0.35), 3: Layout(96, 160, 0.35)}
#: ε times the points' spacing, for the kernels that have a width.
SHARPNESS = {"gaussian": 0.4, "multiquadric": 0.5}
#: A field swings wildly if it strays from the linear kernel's by this many of the values' standard
#: deviations, and if smoothing brings it this many times closer.
WILD = (0.5, 4.0)
#: Blended fits that swing also disagree with each other, which shows as blotches long before that.
WILD_WHEN_BLENDED = (0.05, 1.5)
PROBES = 96
#: Data is smooth if planes through this many neighbours leave less than this share of their variance.
PLANE_POINTS, UNEXPLAINED = 13, 0.015
#: Slopes are fitted if they leave less than this share of the error.
CLEAR_GAIN = 0.8

# Dragging a slider does not change it.
_gains: weakref.WeakKeyDictionary[Sites, bool] = weakref.WeakKeyDictionary()


def interpolant_of(method: RadialBasis, sites: Sites) -> Interpolant:
    assert method.degree is not None and method.smoothing is not None
    if len(sites) <= SMALL_SET:
        return GlobalSum(sites, _radial(method), method.degree, method.smoothing)
    patches = _patches(sites, averaged=method.kernel == "linear" and method.degree <= 1)
    return BlendedSums(patches, _radial(method), method.degree, method.smoothing)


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


def _patches(sites: Sites, averaged: bool) -> Patches:
    return Patches(sites, LAYOUTS[sites.dimensions], stand_ins(full_tree(sites), sites.values, averaged))


def _gains_from_slopes(sites: Sites, task: Task) -> bool:
    """Whether the linear kernel's patches predict clearly better with a linear polynomial.

    Within the points it makes little difference. At their rim it may halve the error or double it, so some
    of the outermost are left out in turn.
    """
    if sites not in _gains:
        _gains[sites] = _is_dense_and_smooth(sites) and _rim_error_ratio(sites, task) < CLEAR_GAIN
    return _gains[sites]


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
    rim, patches = np.unique(nearest(sites.tree, places)[1]), _patches(sites, averaged=True)
    fits = (BlendedSums(patches, Radial(LINEAR, 1.0), degree) for degree in (0, 1))
    without, with_slopes = (np.linalg.norm(fit.left_out(rim, task) - sites.values[rim]) for fit in fits)
    return float(with_slopes / without) if without else 1.0


def _radial(method: RadialBasis) -> Radial:
    return Radial(KINDS[method.kernel], method.epsilon or 1.0)


def _spacing(sites: Sites) -> float:
    """The usual width of a gap, which along boreholes is far more than the distance between samples."""
    return 2 * typical_gap(sites) or sites.diagonal


def _calming_smoothing(method: RadialBasis, sites: Sites, task: Task) -> float:
    """0 unless the exact field swings wildly; then the power of ten that brings it closest to a calm one."""
    spacing = _spacing(sites)
    probes = np.array_split(_probes(sites, spacing), 8)

    def probed(**changes: Any) -> Floats:
        task.check()
        return np.concatenate(task.map(interpolant_of(replace(method, **changes), sites).predict, probes))

    calm = probed(kernel="linear", degree=0, smoothing=0.0)

    def straying(smoothing: float) -> float:
        return float(np.sqrt(np.mean(np.square(probed(smoothing=smoothing) - calm))) / sites.values.std())

    exact = straying(0.0)
    wild, calmer = WILD if len(sites) <= SMALL_SET else WILD_WHEN_BLENDED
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
