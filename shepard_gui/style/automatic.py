"""Chooses what an appearance leaves open, so that the first picture of any data is informative.

Colours follow the points and not the volume, so they stay put while a method is tuned.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from ..fields.support import OUTLINE, is_thin_surface
from ..fields.transforms.advice import skewness_of
from ..model.arrays import Array, Floats
from ..model.grid import box_around
from ..model.nodes import nodes_as_points as nodes_as_points
from ..model.notes import Note, Setting
from ..model.points import Points
from ..model.settings.appearance import Appearance, OpacityCurve
from ..model.volume import Volume
from ..text.numbers import rounded
from .colour_scale import ColourScale, scale_for
from .opacity import CLEAR_MIDDLE, automatic_opacity, mean_chord

SAMPLE_SIZE = 2**16
MOST_POINTS_SHOWN = 30_000


def resolve(
    appearance: Appearance, volume: Volume, points: Points, support: Volume | None = None
) -> Appearance:
    """Return the appearance with every automatic setting chosen from the volume and its points.

    Only the slices' positions and the surfaces' colours may still be None. Voxels that `support` marks as
    extrapolated do not count.
    """
    voxels = cache(partial(supported_sample, volume, support))
    measured = shows_the_points_values(volume, points) or not len(voxels())
    values = cache(lambda: sample_of(points.values) if measured else voxels())
    stated, log = appearance.colour_range, appearance.log_colours
    signed = not sum(stated or ()) and not log and _is_signed(volume, points)
    if stated is not None and log is not None and (stated[0] > 0 or not log):
        scale = ColourScale(*stated, log)
    else:
        scale = about_zero(values()) if signed and stated is None else scale_for(appearance, values())
    in_time = volume.labels.third_axis == "time"

    def opacity() -> OpacityCurve:
        skewness = skewness_of(np.clip(values(), scale.low, scale.high))
        layering, thickness = _layering(volume, scale), _thickness(volume, support)
        return automatic_opacity(scale.place(voxels()), skewness, layering, thickness, appearance.has_lamp)

    most_points = MOST_POINTS_SHOWN if points.dimensions == 3 else 5_000
    if measured and draws_vectors(appearance, points):
        # Many dots would bury the arrows, and lines of equal speed would pass for streamlines.
        most_points, appearance = 200, replace(appearance, isolines=False)
    # Only what is open is worked out, which in a preview is next to nothing.
    automatic: dict[str, Callable[[], Any]] = {
        "opacity": lambda: CLEAR_MIDDLE if signed else opacity(),
        "show_points": lambda: len(points) <= most_points and not in_time,
        "point_size": lambda: _point_size(points),
        "exaggeration": lambda: 1.0 if in_time else _exaggeration(points),
        "flip_z": lambda: volume.labels.depth,
    }
    open_ones = {name: choose() for name, choose in automatic.items() if getattr(appearance, name) is None}
    return replace(appearance, colour_range=(scale.low, scale.high), log_colours=scale.log, **open_ones)


def draws_vectors(appearance: Appearance, points: Points) -> bool:
    """Whether the estimate of these points is drawn as arrows or streamlines of their vectors."""
    return points.vectors is not None and appearance.draw in (None, "arrows", "streamlines")


def scale_of(resolved: Appearance) -> ColourScale:
    """Return the colour scale of an appearance that `resolve` has completed."""
    assert resolved.colour_range is not None
    return ColourScale(*resolved.colour_range, bool(resolved.log_colours))


def shows_the_points_values(volume: Volume, points: Points) -> bool:
    """Whether a volume holds the points' own quantity, and not, say, its variance or gradient."""
    if volume.labels.calculated and not points.labels.calculated:
        return False
    name, own = volume.labels.value, points.labels.value
    return name == own or not name.endswith((f" {own}", ", probability"))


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


def supported_sample(volume: Volume, support: Volume | None) -> Floats:
    """Return the values of a fixed random draw of the voxels that have a value and support."""
    shape, values = volume.grid.shape, volume.values.ravel()
    chosen = np.arange(len(values))
    if len(values) > SAMPLE_SIZE:
        chosen = np.random.default_rng(0).integers(len(values), size=SAMPLE_SIZE)
    kept = np.isfinite(values[chosen])
    if support is not None:
        pairs = zip(np.unravel_index(chosen, shape), shape, support.grid.shape, strict=True)
        supported = support.values[tuple(index * coarse // fine for index, fine, coarse in pairs)] >= OUTLINE
        kept = kept & supported if (kept & supported).any() else kept
    return values[chosen[kept]].astype(np.float64)


def notes_on(asked: Appearance, resolved: Appearance, volume: Volume, points: Points) -> list[str]:
    """Return a note if a log scale or a clipped range was chosen without being `asked` for."""
    if asked.log_colours is None and resolved.log_colours:
        text = "The values are skewed, so the colours follow a log scale{fix:aside}."
        return [Note("log-colours", text, fix=Setting("log_colours", False))]
    high = scale_of(resolved).high
    if asked.colour_range is None and shows_the_points_values(volume, points) and high < points.range[1]:
        text = "A few values are far above the rest, so the colours end at {high:.12g}{fix:aside}."
        return [Note("colours-clipped", text, high=high, fix=Setting("colour_range"))]
    return []


def is_about_colours(note: str) -> bool:
    """Whether a note says what was chosen for the colours or the shells."""
    return isinstance(note, Note) and note.code in ("log-colours", "colours-clipped", "shell-levels")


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


def _thickness(volume: Volume, support: Volume | None) -> float:
    grid = support.grid if support else volume.grid.coarsened(SAMPLE_SIZE)
    nearest = [
        np.linspace(0, fine - 1, coarse).round().astype(np.intp)
        for fine, coarse in zip(volume.grid.shape, grid.shape, strict=True)
    ]
    known = np.isfinite(volume.values[np.ix_(*nearest)])
    return mean_chord(known & (support.values >= OUTLINE) if support else known)


def _layering(volume: Volume, scale: ColourScale) -> float:
    """1 if the values change far more from layer to layer than within one, falling to 0."""
    places = scale.place(volume.values[tuple(slice(None, None, n // 16 + 1) for n in volume.grid.shape)])
    layers = np.ma.masked_invalid(places).reshape(len(places), -1)
    within = float(layers.var(axis=1).mean() / layers.var()) if layers.count() and layers.var() > 0 else 1
    return float(np.interp(within, (0.08, 0.3), (1, 0)))


def _point_size(points: Points) -> float:
    largest = 9 if points.dimensions == 2 else 7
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
    # Flattened, since ground with trees or hills is a surface too, although its box is not thin.
    if ratio < 1 and is_thin_surface(
        Points(points.xyz * points.space.plane_scale * (1, 1, 1e-4), points.values)
    ):
        # Any more would draw each point's value out into a column.
        return max(1.0, float(f"{0.08 / ratio:.1g}"))
    return float(f"{(0.35 if ratio < 1 else 1.2) / ratio:.1g}")
