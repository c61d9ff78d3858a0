"""A transfer function as the Gaussian bumps that VPT paints over each other."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.optimize import least_squares, lsq_linear

from ...model.arrays import Floats
from .transfer import ByteMapping, Transfer

BUMPS = 33
WIDTH = 1 / (BUMPS - 1)
# Holes are often most of a volume, so the faintest haze on their byte would hide the rest.
HOLE_WEIGHT = 100


def gaussian_bumps(transfer: Transfer, mapping: ByteMapping) -> list[dict[str, Any]]:
    target, weights = transfer.colours(mapping.levels()), np.ones(256)
    centres, widths = np.linspace(0, 1, BUMPS), np.full(BUMPS, WIDTH)
    if mapping.holes:
        target[0, 3], weights[0] = 0, HOLE_WEIGHT
        # Ever narrower bumps towards byte 1, so that the lowest values stay visible beside the holes.
        steps = np.array([2, 4, 7, 12]) / 255
        centres, widths = np.concatenate([steps, centres[2:]]), np.concatenate([steps / 2.5, widths[2:]])
    shapes = np.exp(-(((np.linspace(0, 1, 256)[:, None] - centres) / widths) ** 2))

    def misfit(alphas: Floats) -> Floats:
        return weights * (1 - np.prod(1 - shapes * alphas, axis=1) - target[:, 3])

    alphas = least_squares(misfit, np.full(len(centres), 0.2), bounds=(0, 1), max_nfev=50).x
    # With the opacities fixed, the colour is linear: each bump shows through all those painted after it.
    through = np.cumprod((1 - shapes * alphas)[:, :0:-1], axis=1)[:, ::-1]
    visible = shapes * np.column_stack([through, np.ones(256)])
    colours = [lsq_linear(visible, target[:, channel], bounds=(0, 1)).x for channel in range(3)]
    return [
        {
            "position": {"x": centre, "y": 1},
            "size": {"x": width, "y": 0.5},
            "color": dict(zip("rgba", rgba, strict=True)),
        }
        for centre, width, *rgba in np.column_stack([centres, widths, *colours, alphas]).round(5).tolist()
    ]
