"""How tall a drawing is for its width."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..analysis.planes import Axis
from ..model.arrays import Floats

#: What a section aims at.
USUAL_SHAPE = 0.5
#: Between these, a section and a map are true to scale.
TRUE_SECTIONS, TRUE_MAPS = (0.25, 1.5), (0.1, 10.0)


def drawn_shape(true: float, suited: float, upright: bool, exaggeration: float | None) -> float:
    """The `true` one, exaggerated as stated; or if that is far from `suited`, by 1, 2 or 5 times 10ⁿ."""
    if exaggeration is not None:
        return true * exaggeration
    flattest, tallest = TRUE_SECTIONS if upright else TRUE_MAPS
    if min(flattest, suited / 2) <= true <= max(tallest, suited):
        return true
    most = 1.25 * (suited if true < suited else 1) / true
    unit = 10.0 ** math.floor(math.log10(most))
    return true * unit * max(factor for factor in (1, 2, 5) if factor == 1 or unit * factor <= most)


def holding(axis: Axis, ground: Floats) -> Axis:
    """With room for the ground, as far as that is within half the box's height of it."""
    sign, top = (-1, axis.low) if axis.down else (1, axis.high)
    rise = float(np.clip(np.nanmax(sign * (ground - top)) + axis.extent / 25, 0, axis.extent / 2))
    return replace(axis, low=top - rise) if axis.down else replace(axis, high=top + rise)
