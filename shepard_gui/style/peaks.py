"""Peaks of an opacity curve, each of which shows the values about one level."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..model.settings.appearance import OpacityCurve


class Peak(NamedTuple):
    """A summit, and how far its feet lie to the left and the right."""

    place: float
    height: float
    left: float = 0.04
    right: float = 0.04


def lifted_off(curve: OpacityCurve, index: int) -> tuple[OpacityCurve, Peak] | None:
    """Return the curve without the peak whose summit is that node, and the peak. None if it is no summit."""
    if not 0 < index < len(curve) - 1 or curve[index][1] <= max(curve[index - 1][1], curve[index + 1][1]):
        return None
    (start, _), (place, height), (end, _) = curve[index - 1 : index + 2]
    rest = curve[:index] + curve[index + 1 :]
    # A foot stays only where the rest of the curve bends at it.
    for foot in (index, index - 1):
        others = rest[:foot] + rest[foot + 1 :]
        if len(others) > 1 and abs(height_at(others, rest[foot][0]) - rest[foot][1]) < 0.005:
            rest = others
    return rest, Peak(place, height, place - start, end - place)


def with_peak(curve: OpacityCurve, peak: Peak) -> OpacityCurve:
    """Return the curve with the peak standing on it, in place of the nodes between the peak's feet."""
    start, end = round(max(peak.place - peak.left, 0), 3), round(min(peak.place + peak.right, 1), 3)
    return (
        *(node for node in curve if node[0] < start),
        (start, height_at(curve, start)),
        (peak.place, peak.height),
        (end, height_at(curve, end)),
        *(node for node in curve if node[0] > end),
    )


def height_at(curve: OpacityCurve, place: float) -> float:
    """Return the curve's height at a place on the colour scale, to the three decimals that are stored."""
    return round(float(np.interp(place, *np.transpose(curve))), 3)
