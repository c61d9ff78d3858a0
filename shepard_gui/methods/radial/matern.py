"""Matérn's correlation, 2^(1−ν) / Γ(ν) · r^ν K_ν(r). The smoothness ν = ½ gives exp(−r)."""

from __future__ import annotations

from functools import lru_cache, partial

import numpy as np

from ...model.arrays import Floats
from ...numerics.tables import tabulate
from .functions import EXPONENTIAL, MATERN_3_2, MATERN_5_2, TABULATED, Radial

CLOSED_FORMS = {0.5: EXPONENTIAL, 1.5: MATERN_3_2, 2.5: MATERN_5_2}


@lru_cache(maxsize=32)
def matern(smoothness: float) -> Radial:
    """With a practical range of 1: there it has fallen to e⁻³, as the exponential and the gaussian have."""
    from scipy.optimize import brentq

    correlation = partial(_correlation, smoothness)
    epsilon = 3.0 if smoothness == 0.5 else brentq(lambda r: correlation(r * r) - np.exp(-3), 0.1, 50)
    if smoothness in CLOSED_FORMS:
        return Radial(CLOSED_FORMS[smoothness], epsilon)
    return Radial(TABULATED, epsilon, table=tabulate(correlation))


def _correlation(smoothness: float, r2: Floats) -> Floats:
    from scipy.special import gamma, kv

    r = np.sqrt(r2)
    return 2 ** (1 - smoothness) / gamma(smoothness) * r**smoothness * kv(smoothness, r)
