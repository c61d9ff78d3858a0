"""Chooses what an appearance leaves open, so that the first picture of any data is informative.

Colours follow the points and not the volume, so they stay put while a method is tuned.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..model.appearance import Appearance, OpacityCurve
from ..model.arrays import Array, Floats
from ..model.grid import box_around
from ..model.points import Points
from ..model.ticks import rounded
from ..model.volume import Volume
from .colours import OPACITY_DEPTH, ColourScale, opacity_at

SAMPLE_SIZE = 2**17
MOST_POINTS_SHOWN = 30_000
#: The mean optical depth across the box that the automatic opacity aims at.
HAZE = 2.2
#: The height of the curve over the commonest values.
FAINT = 0.05
#: For errors and differences, of which only those far from zero matter.
CLEAR_MIDDLE = ((0.0, 0.7), (0.25, 0.3), (0.43, 0.0), (0.57, 0.0), (0.75, 0.3), (1.0, 0.7))


def resolve(appearance: Appearance, volume: Volume, points: Points) -> Appearance:
    """The appearance with no None left in it, but for the slices' positions and the surfaces' colours."""
    voxels = sample_of(volume.values)
    measured = shows_the_points_values(volume, points) or not len(voxels)
    values = sample_of(points.values) if measured else voxels
    stated = appearance.colour_range
    signed = not sum(stated or ()) and not appearance.log_colours and _is_signed(volume, points)
    scale = about_zero(values) if signed and stated is None else _scale(appearance, values)
    in_time = volume.labels.third_axis == "time"
    automatic = {
        "opacity": CLEAR_MIDDLE
        if signed
        else _opacity(scale.place(voxels), scale.place(values), _is_layered(volume, scale)),
        "show_points": len(points) <= (MOST_POINTS_SHOWN if points.dimensions == 3 else 5_000)
        and not in_time,
        "point_size": _point_size(points),
        "exaggeration": 1.0 if in_time else _exaggeration(points),
        "flip_z": volume.labels.depth,
    }
    open_ones = {name: value for name, value in automatic.items() if getattr(appearance, name) is None}
    return replace(appearance, colour_range=(scale.low, scale.high), log_colours=scale.log, **open_ones)  # type: ignore[arg-type]


def scale_of(resolved: Appearance) -> ColourScale:
    assert resolved.colour_range is not None
    return ColourScale(*resolved.colour_range, bool(resolved.log_colours))


def shows_the_points_values(volume: Volume, points: Points) -> bool:
    """False for a variance, a gradient or an error, which have a scale of their own."""
    return not volume.labels.value.endswith(f" {points.labels.value}")


def about_zero(values: Floats) -> ColourScale:
    """A scale with 0 in its middle, which a few outliers do not stretch."""
    sizes = np.abs(values[np.isfinite(values)])
    reach = float(np.quantile(sizes, 0.99) or sizes.max()) if len(sizes) else 0.0
    reach = float(f"{reach:.2g}") or 1.0
    return ColourScale(-reach, reach)


def sample_of(values: Array) -> Floats:
    """The finite values, or a fixed random draw of them; a stride could fall in step with the grid."""
    flat = values.ravel()
    if len(flat) > SAMPLE_SIZE:
        flat = flat[np.random.default_rng(0).integers(len(flat), size=SAMPLE_SIZE)]
    return flat[np.isfinite(flat)].astype(np.float64)


def nodes_as_points(volume: Volume) -> Points:
    """A fixed draw of the nodes, which stands in for the points of a volume that comes without any."""
    grid, values = volume.grid, volume.values.ravel()
    known = np.flatnonzero(np.isfinite(values))
    if not len(known):
        return Points(np.array([grid.lower, grid.upper]), np.array([0.0, 1.0]), labels=volume.labels)
    chosen = (
        known
        if len(known) <= SAMPLE_SIZE
        else known[np.random.default_rng(0).integers(len(known), size=SAMPLE_SIZE)]
    )
    xyz = grid.origin + np.column_stack(np.unravel_index(chosen, grid.shape)[::-1]) * grid.spacing
    return Points(xyz, values[chosen], labels=volume.labels)


def suggested_level(volume: Volume, scale: ColourScale, taken: list[float]) -> float:
    """A round level that has a surface in this volume, as far as can be from those already taken."""
    voxels = sample_of(volume.values)
    places = scale.place(voxels) if len(voxels) else np.array([0.0, 1.0])
    low, high = np.clip(np.quantile(places, (0.05, 0.999)), 0, 1)
    place = float(np.clip(np.quantile(places, 0.9), low + 0.3 * (high - low), low + 0.7 * (high - low)))
    if taken:
        candidates = np.linspace(low, high, 13)[2:-1]
        place = float(candidates[np.abs(candidates[:, None] - scale.place(taken)).min(axis=1).argmax()])
    level = scale.value(place)
    return rounded(level, abs(scale.value(place + (high - low) / 10) - level))


def _is_signed(volume: Volume, points: Points) -> bool:
    name = volume.labels.value
    return not shows_the_points_values(volume, points) and name.startswith(("error of ", "difference of "))


def _scale(appearance: Appearance, values: Floats) -> ColourScale:
    stated, log = appearance.colour_range, appearance.log_colours
    positive = values[values > 0]
    if log is None:
        log = is_lognormal(values) and (stated is None or stated[0] > 0)
    if stated is not None:
        low, high = stated
        if log and low <= 0:
            below = positive[positive < high]
            low = _ends(below, True)[0] if len(below) > 1 and np.ptp(below) else high / 1000
        return ColourScale(low, high, log)
    log = log and len(positive) > 0
    return ColourScale(*_ends(positive if log else values, log), log)


def _ends(values: Floats, log: bool) -> tuple[float, float]:
    """The extremes, but not where a few outliers would squeeze all the rest into one colour."""
    least, low, high, greatest = (float(end) for end in np.quantile(values, (0, 0.01, 0.99, 1)))
    if greatest - least <= 2e-7 * abs(greatest):
        margin = abs(greatest) / 10 or 1.0
        return least - margin, greatest + margin
    if high - low <= 2e-7 * abs(high):
        return least, greatest
    inner = ColourScale(low, high, log)
    if inner.place(least) < -0.5:
        least = rounded(low, (min(low, high - low) if log else high - low) / 20)
    if inner.place(greatest) > 1.5:
        greatest = rounded(high, (high - low) / 20)
    return least, greatest


def is_lognormal(values: Floats) -> bool:
    positive = values[values > 0]
    if values.min() < 0 or len(positive) < max(20, 0.8 * len(values)):
        return False
    linear, (low, high) = _skewness(positive), np.quantile(positive, (0.01, 0.99))
    return (
        bool(100 * low < high < 1e9 * low)
        and linear > 2
        and abs(_skewness(np.log(positive))) < min(1.5, linear / 2.5)
    )


def _skewness(values: Floats) -> float:
    deviations = (values - values.mean()) / (np.ptp(values) or 1)
    return float(np.mean(deviations**3) / (np.mean(deviations**2) ** 1.5 or 1))


def _opacity(places: Array, measured: Array, layered: bool) -> OpacityCurve:
    """Nearly clear at the commonest values and rising towards the rare ones, as dense as `HAZE` asks."""
    places = np.clip(places, 0, 1) if len(places) else np.array([0.0, 1.0])
    low, lowish, middle, highish, high = np.quantile(places, (0.002, 0.2, 0.5, 0.7, 0.998)).tolist()
    if high - low < 0.01:
        shape = [(0.0, 1.0), (1.0, 1.0)]
    elif layered:
        # No layer is mere background, and a dense one would hide all the others.
        shape = [(low, 0.32), (high, 1.0)]
    elif high - middle < (middle - low) / 4 or np.median(measured) < middle - 0.2:
        # What stands out, or what was measured, lies below the bulk.
        end = min(middle - (middle - low) / 12, max(lowish, (low + middle) / 2))
        shape = [(low, 1.0), (end - (end - low) * 0.45, 0.5), (end, FAINT), (1.0, FAINT)]
    else:
        start = float(np.clip(highish, middle + (high - middle) / 12, (middle + high) / 2))
        shape = [(0.0, FAINT), (start, FAINT), (start + (high - start) * 0.4, 0.36), (high, 1.0)]
    depth = float(opacity_at(tuple(shape), places).mean()) * 0.5 / OPACITY_DEPTH
    strength = min(1.2, math.sqrt(HAZE / depth))
    return tuple(
        (round(place, 3), round(min(height * strength, 0.95 if height > FAINT else FAINT), 3))
        for place, height in shape
    )


def _is_layered(volume: Volume, scale: ColourScale) -> bool:
    """Whether the values change far more from layer to layer than within one."""
    places = scale.place(volume.values[tuple(slice(None, None, n // 16 + 1) for n in volume.grid.shape)])
    layers = np.ma.masked_invalid(places).reshape(len(places), -1)
    return bool(layers.var(axis=1).mean() < 0.15 * layers.var())


def _point_size(points: Points) -> float:
    largest = 10 if points.dimensions == 2 else 7
    return (
        round(float(np.clip((36 if points.dimensions == 2 else 28) / len(points) ** 0.25, 1.5, largest)) * 2)
        / 2
    )


def _exaggeration(points: Points) -> float:
    lower, upper = box_around(points)
    x, y, z = np.subtract(upper, lower) * points.space.plane_scale
    ratio = float(z / max(x, y))
    if ratio == 0 or 0.2 <= ratio <= 3:
        return 1.0
    return float(f"{(0.35 if ratio < 1 else 1.2) / ratio:.1g}")
