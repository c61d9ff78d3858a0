"""A volume as voxels of red, green, blue and opacity, with its light already in them."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...fields.resampling import bled
from ...model.arrays import Array, Singles
from ...model.grid import Grid
from ...model.settings.appearance import OpacityCurve
from ...style.colours import OPACITY_DEPTH, colours_at, faded_opacity, opacity_at, visibility
from ..geometry.light import brightness, direction_of
from ..geometry.sampling import TEXTURE_SIDE, bytes_on, finer_counts, values_on
from ..picture_data import PictureData

#: Colours blend between voxels where values should, so a coarse grid is refined towards this many.
FINE_VOXELS = 2**20
#: Lighting a voxel takes about 40 bytes, so a larger grid is thinned.
MOST_VOXELS = 2**25
#: Voxels are coloured this many at a time, which bounds the memory and stays in the cache.
SLAB_VOXELS = 2**17
#: The entries of the tables of colour and opacity.
STEPS = 1024


def baked_grid(picture: PictureData) -> Grid:
    """Return the grid on which to bake a picture at rest."""
    grid = picture.drawn.grid
    keeps_voxels = picture.is_blocky or picture.is_cyclic
    factor = 1 if keeps_voxels else max(1, int((FINE_VOXELS / grid.size) ** (1 / 3)))
    x, y, z = (min(count, TEXTURE_SIDE) for count in finer_counts(grid, factor))
    return replace(grid, resolution=(x, y, z)).coarsened(MOST_VOXELS)


def baked_colours(picture: PictureData, grid: Grid) -> Array:
    """Return uint8 [z, y, x, 4], with z as the scene has it.

    The last byte is the root of the opacity. For a maximum it is what the rays compare: the place on the
    colour scale, less where the support fades.
    """
    look, coarse = picture.appearance, picture.support_volume
    upright = slice(None, None, -1 if picture.frame.factors[2] < 0 else 1)
    places, known = picture.part(
        ("places", picture.drawn, picture.scale, grid), lambda: _places(picture, grid)
    )
    support = picture.part(("fade", coarse, grid), lambda: bytes_on(coarse, grid)) if coarse else None
    result, opacities = np.empty((*grid.shape, 4), np.uint8), np.empty(grid.shape, np.float32)
    depth = max(1, SLAB_VOXELS // places[0].size)
    slabs = [slice(first, first + depth) for first in range(0, len(places), depth)]
    for slab in slabs:
        shares: Array = np.ones(1, np.float32) if support is None else support[slab] / np.float32(255)
        if look.render == "maximum":
            opacities[slab] = np.clip(places[slab], 0.02, 1) * visibility(shares, look.extrapolation, 0)
        else:
            reach = 0 * places[slab] if picture.is_blocky or picture.is_cyclic else _reach(places, slab)
            assert look.opacity is not None
            opacity = mean_opacity(look.opacity, places[slab], reach)
            opacities[slab] = faded_opacity(opacity, shares, look.extrapolation)
        opacities[slab] *= known[slab]
    places, opacities = places[upright], opacities[upright]
    light = light_on(picture, opacities) if look.has_lamp else None
    table = colours_at(picture.colour_map, np.linspace(0, 1, STEPS)).T.astype(np.float32)
    headroom = 255 / np.maximum(table.max(axis=0), 1)
    for slab in slabs:
        rows = (np.clip(places[slab], 0, 1) * (STEPS - 1) + 0.5).astype(np.intp)
        # No brighter than keeps the hue.
        factors = 1 if light is None else np.minimum(light[slab], headroom.take(rows))
        for channel, column in enumerate(table):
            result[slab, ..., channel] = column.take(rows) * factors
        result[slab, ..., 3] = 255 * (opacities[slab] if light is None else np.sqrt(opacities[slab])) + 0.5
    return result


def mean_opacity(curve: OpacityCurve, places: Singles, reach: Singles) -> Singles:
    """Return the curve's mean opacity within `reach` of each place.

    A peak or a step of the curve that falls between two voxels would otherwise be speckled or jagged.
    """
    # Places run from -1 to 2, and so reach from -4 to 5 at most.
    sums = np.cumsum(opacity_at(curve, np.arange(-4 * STEPS, 5 * STEPS + 2) / STEPS))
    middle, half = ((places + 4) * STEPS + 0.5).astype(np.intp), (reach * STEPS).astype(np.intp)
    return ((sums.take(middle + half) - sums.take(middle - half - 1)) / (2 * half + 1)).astype(np.float32)


def _places(picture: PictureData, grid: Grid) -> tuple[Singles, Array]:
    """Places on the colour scale, and which are known. The others take those of their neighbours."""
    drawn = picture.drawn
    blocky = picture.is_blocky or picture.is_cyclic or math.prod(grid.shape) < drawn.values.size
    if blocky or grid == drawn.grid:
        values = drawn.values if grid == drawn.grid else values_on(drawn, grid, blocky=True)
        places = np.stack([picture.scale.place(layer) for layer in values])
    else:
        places = values_on(replace(drawn, values=picture.scale.place(drawn.values)), grid)
    known = ~np.isnan(places)
    return places if known.all() else bled(places, 2), known


def _reach(places: Singles, slab: slice) -> Singles:
    """How far the places within each voxel of a slab lie from that at its centre."""
    first = max(slab.start - 1, 0)
    changes = np.gradient(places[first : slab.stop + 1])
    reach = np.sqrt(sum(change * change for change in changes))[slab.start - first :][: len(places[slab])]
    return np.minimum(reach * 0.7, 2.9)


def light_on(picture: PictureData, opacities: Singles) -> Singles:
    """Return the factor for each voxel's colour, with z as the scene has it."""
    frame = picture.frame
    extinction = np.log1p(-np.minimum(opacities, 0.98)) * np.float32(-1 / (OPACITY_DEPTH * frame.diagonal))
    if (cut := picture.cut) is not None:
        beyond = [
            (np.linspace(-half, half, count) - corner) * side >= 0
            for half, count, corner, side in zip(
                frame.half, opacities.shape[::-1], cut.corner, cut.sides, strict=True
            )
        ]
        extinction[np.ix_(*beyond[::-1])] = 0
    return brightness(extinction, 2 * np.maximum(frame.half, 1e-6), direction_of(*picture.appearance.light))
