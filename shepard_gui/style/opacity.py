"""The automatic opacity curve. It has no cases, so that it changes smoothly with the volume."""

from __future__ import annotations

import math

import numpy as np

from ..model.arrays import Array
from ..model.settings.appearance import OpacityCurve
from .colours import OPACITY_DEPTH, opacity_at

#: The mean optical depth across the supported part that the curve aims at.
HAZE = 1.7
#: By the body's thickness, the optical depth of its commonest values. A slim body has little to hide, and
#: needs more for its shape to show.
FLOOR = (0.04, 0.12, 0.35), (0.9, 0.22, 0.06)
#: Light shows shapes, so a lit body can be denser, and needs less haze around it.
LIT_STRENGTH, LIT_FLOOR = 1.3, 0.7
#: For errors and differences, of which only those far from zero matter.
CLEAR_MIDDLE = ((0.0, 0.7), (0.25, 0.3), (0.43, 0.0), (0.57, 0.0), (0.75, 0.3), (1.0, 0.7))


def automatic_opacity(
    places: Array, skewness: float, layering: float, thickness: float, is_lit: bool = False
) -> OpacityCurve:
    """Nearly clear at the commonest of the voxels' `places`, and rising towards the unusual ones.

    The `skewness` of the measurements, which no slider changes, says on which side those lie.
    `layering` is how far the volume is a stack of layers, and `thickness` is that of `mean_chord`.
    """
    places = np.clip(places, 0, 1) if len(places) else np.array([0.0, 1.0])
    low, lowish, middle, highish, high = np.quantile(places, (0.005, 0.25, 0.5, 0.7, 0.99)).tolist()
    # A small body may lie wholly beyond the quantiles.
    low, high = (
        min(low, middle - 0.4 * (middle - places.min())),
        max(high, middle + 0.4 * (places.max() - middle)),
    )
    below = float(np.interp(skewness, (-0.4, 0, 0.3), (1, 0.45, 0)))
    above = float(np.interp(skewness, (-1, -0.3), (0, 1)))
    end = float(np.clip(lowish, (low + middle) / 2, middle - (middle - low) / 12))
    start = float(np.clip(highish, middle + (high - middle) / 12, (middle + high) / 2))
    knots = np.array([low, end - (end - low) * 0.45, end, start, start + (high - start) * 0.4, high])
    # A side that hardly departs from the middle has nothing unusual to show.
    below, above = (
        weight * min(1, reach / 0.1) for weight, reach in ((below, middle - low), (above, high - middle))
    )
    heights = np.array([below, 0.4 * below, 0, 0, 0.4 * above, above])
    # No layer is mere background, and a dense one would hide all the others. Nor has a constant any.
    plain = max(layering, 1 - max(below, above) / 0.3, 0)
    heights = (1 - plain) * heights + plain * np.interp(knots, (0, 1), (0.45, 1))
    knots += np.linspace(-0.003, 0.003, len(knots))
    layers = thickness / OPACITY_DEPTH
    faint = min(math.sqrt(np.interp(thickness, *FLOOR) / layers), 0.6)
    depth = opacity_at(tuple(zip(knots, np.maximum(heights, 0.05), strict=True)), places).mean() * layers
    strength = min(math.sqrt(HAZE / depth), float(np.interp(thickness, (0.1, 0.35), (2, 1.1))))
    if is_lit:
        strength, faint = strength * LIT_STRENGTH, faint * LIT_FLOOR
    heights = np.clip(heights * strength, faint, 0.95)
    return tuple(zip(np.clip(knots, 0, 1).round(3).tolist(), heights.round(3).tolist(), strict=True))


def mean_chord(inside: Array) -> float:
    """The mean length of a ray within a body of voxels, as a share of the box's diagonal: 0.38 for a cube.

    By Cauchy's formula it is four times the volume over the surface.
    """
    body = np.pad(inside, 1)
    surface = sum(np.count_nonzero(np.diff(body, axis=axis)) for axis in range(3))
    return max(4 * np.count_nonzero(inside) / surface / math.hypot(*inside.shape), 0.01) if surface else 0.38
