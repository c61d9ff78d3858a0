"""How much light reaches each voxel of a translucent medium. Arrays are [z, y, x], as the scene has them."""

from __future__ import annotations

import math

import numpy as np

from ...fields.support.closing import blended
from ...model.arrays import Array, Floats, Singles

#: Shadows are soft and the sky's light is softer, so this many voxels hold them.
LAMP_VOXELS, SKY_VOXELS = 2**18, 2**15
#: What a voxel gets in the dark, and at most from the sky and from the lamp.
DARKEST, SKY, LAMP = 0.27, 0.42, 0.62
#: A medium stops light less than sight, which stands in for the light that it scatters onwards.
LAMP_EXTINCTION, SKY_EXTINCTION = 1.1, 1.0
#: The share of a voxel's light that passes to each neighbour from one layer to the next.
LAMP_SPREAD, SKY_SPREAD = 0.08, 0.3
#: Where the root of the extinction changes by less than this in a unit of length, there is no surface.
GENTLE_SLOPE = 12.0


def direction_of(azimuth: float, elevation: float) -> Floats:
    """Return the unit vector (x, y, z) towards a camera or a lamp at these angles, in degrees."""
    turn, lift = math.radians(azimuth), math.radians(elevation)
    return np.array([math.sin(turn) * math.cos(lift), -math.cos(turn) * math.cos(lift), math.sin(lift)])


def brightness(extinction: Singles, sides: Floats, towards: Floats) -> Singles:
    """Return the factor for each voxel's colour, with soft shadows and ambient occlusion.

    `extinction` is per unit of length. The box's `sides` and the direction `towards` the lamp are (x, y, z).
    """
    coarse = _averaged(extinction, LAMP_VOXELS)
    lamp = transmittance(coarse * LAMP_EXTINCTION, sides, towards, LAMP_SPREAD)
    coarser = _averaged(coarse, SKY_VOXELS) * SKY_EXTINCTION
    sky = sum(transmittance(coarser, sides, way, SKY_SPREAD) for way in (*np.eye(3), *-np.eye(3)))
    # A flat surface in the open sees about half of the sky.
    ambient: Array = DARKEST + SKY * np.sqrt(np.minimum(sky / np.float32(4), 1))
    light = _resized(lamp * np.float32(LAMP), extinction.shape)
    light *= _facing(extinction, sides, towards)
    light += _resized(ambient, extinction.shape)
    return light


def transmittance(extinction: Singles, sides: Floats, towards: Floats, spread: float = 0) -> Singles:
    """Return the share of a distant lamp's light that enters each voxel, by Beer and Lambert's law.

    One sweep carries the light from layer to layer, along the axis on which it passes most voxels.
    """
    rates = (towards / sides)[::-1] * extinction.shape
    axis = int(np.abs(rates).argmax())
    shifts, order = np.delete(rates, axis) / abs(rates[axis]), -1 if rates[axis] > 0 else 1
    result = np.empty_like(extinction)
    passed = np.exp(np.moveaxis(extinction, axis, 0)[::order] * np.float32(-1 / abs(rates[axis])))
    # The rim stays 1: it is the light that comes in through the sides.
    light = np.ones(np.add(passed.shape[1:], 2), np.float32)
    inner = light[1:-1, 1:-1]
    down, across = (
        (np.multiply([max(-by, 0), 1 - abs(by), max(by, 0)], 1 - 3 * spread) + spread).tolist()
        for by in shifts
    )
    for layer, passing in zip(np.moveaxis(result, axis, 0)[::order], passed, strict=True):
        layer[...] = inner
        inner *= passing
        inner[...] = down[0] * light[:-2, 1:-1] + down[1] * inner + down[2] * light[2:, 1:-1]
        inner[...] = across[0] * light[1:-1, :-2] + across[1] * inner + across[2] * light[1:-1, 2:]
    return result


def _facing(extinction: Singles, sides: Floats, towards: Floats) -> Singles:
    """Lambert's cosine law where the medium thickens quickly, wrapped so that it reaches round the side."""
    density, steps = np.sqrt(extinction), (sides[::-1] / extinction.shape).tolist()
    along, squares = np.zeros_like(density), np.full_like(density, GENTLE_SLOPE**2)
    for axis, (step, share) in enumerate(zip(steps, towards[::-1].tolist(), strict=True)):
        slope = np.gradient(density, step, axis=axis)
        along -= share * slope
        squares += slope * slope
    return np.maximum(0.62 + 0.62 * along / np.sqrt(squares), 0.1)


def _averaged(values: Singles, most_voxels: int) -> Singles:
    """Halved along the longest axis until it is small enough. Means keep the shadows of thin sheets."""
    while values.size > 1.2 * most_voxels:
        axis = int(np.argmax(values.shape))
        halves = np.linspace(0.5, values.shape[axis] - 1.5, values.shape[axis] // 2)
        first = np.floor(halves).astype(np.intp)
        values = (values.take(first, axis) + values.take(first + 1, axis)) / 2
    return values


def _resized(values: Singles, shape: tuple[int, ...]) -> Singles:
    indices = [
        np.clip((np.arange(new) + 0.5) * old / new - 0.5, 0, old - 1)
        for old, new in zip(values.shape, shape, strict=True)
    ]
    return blended(values, indices)
