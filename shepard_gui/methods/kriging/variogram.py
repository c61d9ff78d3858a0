"""Kriging's settings as a variogram model, and back."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ...model.arrays import Floats
from ...text.numbers import format_number
from ..radial.structure import Structure
from ..radial.variogram import Variogram
from .settings import KrigingSettings

K = TypeVar("K", bound=KrigingSettings)


def model_variogram(method: KrigingSettings, distances: ArrayLike, direction: Floats | None = None) -> Floats:
    """γ of a resolved method, along a unit vector among its sites.

    It is 0 at the distance 0, and starts from the nugget just beyond.
    """
    covariance = variogram_of(method).covariance()
    return covariance.at(np.zeros(1))[0] - covariance.at(np.asarray(distances, np.float64), direction)


def model_in_words(method: KrigingSettings) -> str:
    numbers = {"slope": method.slope}
    if method.variogram != "linear":
        numbers = {"partial sill": method.sill, "range": method.variogram_range}
    numbers |= {"smoothness": method.smoothness} if method.variogram == "matern" else {}
    parts = [] if None in numbers.values() else [(method.variogram, numbers)]
    for each in map(Structure.parse, method.structure):
        parts.append((each.shape, {"partial sill": each.sill, "range": each.range}))
    listed = (
        f"{shape} ({', '.join(f'{name} {format_number(number or 0, 15)}' for name, number in own.items())})"
        for shape, own in parts
    )
    return f"nugget {format_number(method.nugget or 0, 15)} + {' + '.join(listed)}"


def variogram_of(method: KrigingSettings) -> Variogram:
    """For the method's sites, whose coordinates hold its scale already."""
    nested = []
    for structure in map(Structure.parse, method.structure):
        scale = method.scale or (1.0, 1.0, 1.0)
        x, y, z = np.divide(structure.scale or scale, scale).tolist()
        nested.append(structure._replace(scale=None if x == y == z == 1 else (x, y, z)))
    numbers = method.nugget, method.sill, method.variogram_range, method.slope, method.smoothness
    return Variogram(method.variogram, *numbers, tuple(nested))


def with_variogram(method: K, variogram: Variogram) -> K:
    """With the numbers of a fit. Stated structures stay as they are written."""
    return replace(
        method,
        variogram=variogram.shape,
        nugget=variogram.nugget,
        sill=variogram.sill,
        variogram_range=variogram.range,
        slope=variogram.slope,
        smoothness=variogram.smoothness,
        structure=method.structure or tuple(map(str, variogram.nested)),
    )
