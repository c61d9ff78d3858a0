"""The probability that the true value exceeds a threshold, if kriging's error is normal."""

from __future__ import annotations

import math

import numpy as np

from ..model.arrays import Array
from .quantity import Quantity


def exceedance(quantity: Quantity, estimates: Array, variances: Array) -> Array:
    """Under the log transform, the estimates and variances are those of the logarithms."""
    from scipy.special import ndtr

    margins = estimates - _threshold(quantity)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(variances <= 0, np.heaviside(margins, 0), ndtr(margins / np.sqrt(variances)))


def _threshold(quantity: Quantity) -> float:
    """In the units that were kriged; infinite where the bounds leave no doubt."""
    threshold = quantity.threshold
    assert threshold is not None
    if quantity.at_most is not None and threshold >= quantity.at_most:
        return math.inf
    if (quantity.at_least is not None and threshold < quantity.at_least) or (quantity.log and threshold <= 0):
        return -math.inf
    return math.log(threshold) if quantity.log else threshold
