"""The three isosurfaces that stand for a volume that is drawn as shells."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Array
from ..model.settings.appearance import Isosurface, OpacityCurve
from ..text.numbers import rounded
from .colour_scale import ColourScale

#: From the faintest shell to the one that the opacity curve stresses most.
OPACITIES = (0.22, 0.42, 0.9)


def shells_of(histogram: Array, curve: OpacityCurve, scale: ColourScale) -> tuple[Isosurface, ...]:
    """Return shells at round levels, spread over the values that occur and that the curve shows.

    `histogram` counts the voxels in equal parts of the scale.
    """
    places = (np.arange(len(histogram)) + 0.5) / len(histogram)
    heights = np.interp(places, *np.transpose(curve))
    # Rare values count too, or every shell would hug the background.
    weights = np.sqrt(heights) * (histogram / max(histogram.sum(), 1)) ** 0.2
    # The end bins also hold all that lies beyond the scale.
    weights[[0, -1]] = np.minimum(weights[[0, -1]], weights[[1, -2]])
    if not weights.any():
        return ()
    chosen = places[np.searchsorted(np.cumsum(weights), weights.sum() * np.array([0.25, 0.55, 0.82]))]
    gap = max(float(np.diff(chosen).min()), 0.02) / 4
    levels = {
        rounded(scale.value(place), scale.value(place + gap) - scale.value(place)): place
        for place in chosen.tolist()
    }
    stressed = sorted(levels, key=lambda level: np.interp(levels[level], places, heights))
    return tuple(
        Isosurface(level, opacity=OPACITIES[stressed.index(level) - len(levels)]) for level in levels
    )
