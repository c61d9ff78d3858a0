"""A transfer function as the Gaussian bumps that VPT paints over each other.

VPT paints them on a canvas of 256 pixels, which holds colour times opacity in 8 bits and is rounded after
every bump. Wide bumps would add up those roundings, which spoils the colour of anything faint, so each byte
gets a narrow one of its own.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...model.arrays import Floats
from .transfer import ByteMapping, Transfer

#: Half a pixel away, even an opaque bump rounds to nothing.
WIDTH = 0.2 / 256
#: An opacity below `FAINT` of 255 may change by this share, if 8 bits then hold its colour better.
FAINT, OPACITY_LEEWAY = 32, 0.12


def gaussian_bumps(transfer: Transfer, mapping: ByteMapping) -> list[dict[str, Any]]:
    """VPT's list of bumps, which gives each byte of `mapping` the colour and the opacity of its value."""
    wanted = transfer.colours(mapping.levels())
    return [
        {
            "position": {"x": round(centre, 7), "y": 1},
            "size": {"x": WIDTH, "y": 0.5},
            "color": dict(zip("rgba", colour.round(6).tolist(), strict=True)),
        }
        for byte in range(mapping.first, 256)
        if (pixel := _premultiplied(wanted[byte]))[3]
        for centre, colour in _bumps_of(byte, pixel)
    ]


def _premultiplied(rgba: Floats) -> Floats:
    """The pixel of 8 bits whose colour, once divided by its opacity, is nearest."""
    exact = 255 * rgba[3]
    nearest = round(exact)
    if not nearest:
        return np.zeros(4)
    leeway = OPACITY_LEEWAY * exact if nearest < FAINT else 0
    others = (a for a in (nearest - 1, nearest + 1) if abs(a - exact) < leeway)
    alpha = min((nearest, *others), key=lambda a: np.abs(np.rint(rgba[:3] * a) / a - rgba[:3]).max())
    return np.append(np.rint(rgba[:3] * alpha), alpha) / 255


def _bumps_of(byte: int, pixel: Floats) -> list[tuple[float, Floats]]:
    """Centres and colours that paint `pixel` both where the byte is looked up and at its pixel's centre."""
    places = byte / 255, (byte + 0.5) / 256
    gap = (places[1] - places[0]) / WIDTH
    midway, across = math.exp(-((gap / 2) ** 2)), math.exp(-(gap**2))
    if (alpha := pixel[3]) <= midway:
        return [(sum(places) / 2, pixel / midway)]
    # One bump cannot be opaque enough at both. Two of opacity b give 1 - (1 - b)(1 - b · across).
    half = (1 + across) / 2
    scale = 1 / (half + math.sqrt(max(half**2 - across * alpha, 0)))
    return [(place, pixel * scale) for place in places]
