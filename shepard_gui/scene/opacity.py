"""The automatic opacity curve. It has no cases, so that it changes smoothly with the volume."""

from __future__ import annotations

import math

import numpy as np

from ..model.appearance import OpacityCurve
from ..model.arrays import Array
from .colours import OPACITY_DEPTH, opacity_at

#: The mean optical depth across the supported part that the curve aims at.
HAZE = 2.2
#: The height of the curve over the commonest values, if they fill the box.
FAINT = 0.06
#: For errors and differences, of which only those far from zero matter.
CLEAR_MIDDLE = ((0.0, 0.7), (0.25, 0.3), (0.43, 0.0), (0.57, 0.0), (0.75, 0.3), (1.0, 0.7))


def automatic_opacity(places: Array, skewness: float, layering: float, share: float) -> OpacityCurve:
    """Nearly clear at the commonest of the voxels' `places`, and rising towards the unusual ones.

    The `skewness` of the measurements, which no slider changes, says on which side those lie.
    `layering` is how far the volume is a stack of layers, and `share` how much of the box it fills.
    """
    places = np.clip(places, 0, 1) if len(places) else np.array([0.0, 1.0])
    low, lowish, middle, highish, high = np.quantile(places, (0.002, 0.25, 0.5, 0.7, 0.998)).tolist()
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
    # A slim body needs more, or its shape would not show.
    faint = min(FAINT / max(share, 0.01) ** 0.5, 3.5 * FAINT)
    depth = opacity_at(tuple(zip(knots, np.maximum(heights, faint), strict=True)), places).mean()
    strength = min(1.0, math.sqrt(HAZE / (depth * 0.5 * max(share, 0.01) ** 0.5 / OPACITY_DEPTH)))
    heights = np.clip(heights * strength, faint, 0.95)
    return tuple(zip(np.clip(knots, 0, 1).round(3).tolist(), heights.round(3).tolist(), strict=True))
