"""A field's values, and all else that the page needs to draw its volume, slices and isosurfaces."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy

from ...fields import engine
from ...fields.resampling import evened
from ...model.arrays import Array
from ...model.grid import Grid
from ...model.settings.appearance import Isosurface
from ...model.task import Task
from ...model.volume import Volume
from ...scene.geometry.frame import Frame
from ...scene.geometry.sampling import TEXTURE_SIDE, finer_counts, values_on
from ...scene.layers.baking import light_on
from ...scene.layers.coloured_surface import alpha_of, isoline_places
from ...scene.layers.surfaces import FADED_SURFACE, SurfacesLayer
from ...scene.layers.volume import VolumeLayer
from ...scene.picture import Picture
from ...style.automatic import suggested_level
from ...style.colours import OPACITY_DEPTH, colours_at, faded_opacity, opacity_at, visibility
from ...style.titles import value_title
from ...text.numbers import rounded
from .blobs import Blobs, packed

#: Values get the most of these bits that there is room for.
BITS = (16, 13, 10, 8)
#: A map that the window draws from the fit is sampled towards this many nodes.
MAP_NODES = 2**19
#: The byte that stands for a light which leaves a colour as it is.
FULL_LIGHT = 40
_PLACES, _SUPPORTS = np.linspace(0, 1, 1024), np.linspace(0, 1, 49)


def reduced(grid: Grid, most_nodes: int) -> Grid:
    """The grid itself, if it has no more nodes than that and fits a graphics card."""
    x, y, z = (min(count, TEXTURE_SIDE) for count in grid.resolution)
    return (grid if (x, y, z) == grid.resolution else replace(grid, resolution=(x, y, z))).coarsened(
        most_nodes
    )


def values_of(picture: Picture, most_nodes: int, task: Task) -> Volume:
    """As near to what the window draws as that many nodes allow."""
    volume, grid = picture.drawn, picture.drawn.grid
    if picture.frame.is_map and picture.thin_axis is None:
        lower, upper = ((*end[:2], picture.crossing[2]) for end in (grid.lower, grid.upper))
        grid = replace(grid, lower=lower, upper=upper, resolution=(*grid.resolution[:2], 1))
    elif (
        picture.thin_axis is not None
        and picture.can_sharpen
        and picture.model
        and not picture.frame.is_relief
    ):
        # An odd factor keeps the volume's own nodes, in cells too.
        counts = finer_counts(grid, factor := (math.isqrt(min(most_nodes, MAP_NODES) // grid.size) - 1) | 1)
        if factor > 1 and max(counts) <= TEXTURE_SIDE:
            return engine.sample(picture.model.field, replace(grid, resolution=counts), task)
    elif reduced(grid, most_nodes) != grid and not picture.is_cyclic:
        volume = evened(picture.volume)
        grid = volume.grid
    if (grid := reduced(grid, most_nodes)) == volume.grid:
        return volume
    return Volume(values_on(volume, grid, picture.is_blocky or picture.is_cyclic), grid)


def field_of(picture: Picture, volume: Volume, most_bytes: int, blobs: Blobs) -> tuple[dict[str, Any], int]:
    """A `Field` of resources/page/types.d.ts, and the bits of its codes.

    They are even within the colour scale and grow apart beyond it, so an outlier costs the others no digits.
    """
    scale = picture.scale
    centre, width = (
        (0, scale.low / 10) if scale.log else ((scale.low + scale.high) / 2, scale.high - scale.low)
    )
    spread = np.arcsinh((volume.values.astype(float) - centre) / width)
    known = np.isfinite(spread)
    start, end = (spread[known].min(), spread[known].max()) if known.any() else (0, 0)
    for bits in BITS:
        step = (end - start) / (2**bits - 2) or 1e-9
        codes = np.where(known, np.rint((spread - start) / step) + 1, 0)
        blob = packed(codes.astype(np.uint16 if bits > 8 else np.uint8), 3)
        if len(blob.content) <= most_bytes:
            break
    field = {"title": value_title(picture.volume.labels), "values": blobs.add(blob)}
    coding = {"centre": centre, "width": width, "start": start, "step": step}
    blending = {"nearest": picture.is_blocky or picture.is_cyclic, "cyclic": picture.is_cyclic}
    return field | coding | blending | _lattice(volume.grid, picture.frame), bits


def volume_of(picture: Picture, most_light_bytes: int, blobs: Blobs) -> dict[str, Any]:
    """A `Volume` of resources/page/types.d.ts, without its layer's name."""
    look, frame, scale, cut = picture.appearance, picture.frame, picture.scale, picture.cut
    is_solid, is_cast = picture.thin_axis is None, picture.layer(VolumeLayer).voxels is not None
    kind = "shaded" if look.shading and not (look.has_lamp and is_cast) else "medium"
    kind = "maximum" if look.render == "maximum" else kind
    support = picture.support_volume or _constant(picture)
    fades = [
        alpha_of(picture, _SUPPORTS, _SUPPORTS),
        visibility(_SUPPORTS, look.extrapolation, FADED_SURFACE),
    ]
    crossing, span = frame.to_scene(picture.crossing), scale.high - scale.low
    return {
        "shown": is_cast if is_solid else picture.is_filled and (look.show_volume or bool(look.isosurfaces)),
        "kind": kind if is_solid else "relief" if frame.is_relief else "plane",
        # Rounded, since the ends of an automatic scale are two of the measurements.
        "low": rounded(scale.low, (min(scale.low, span) if scale.log else span) / 2000),
        "high": rounded(scale.high, span / 2000),
        "log": scale.log,
        "table": blobs.array(_table(picture), 2),
        "depth": OPACITY_DEPTH * frame.diagonal,
        "fade": blobs.array(_bytes(np.column_stack(2 * fades))),
        "support": {"values": blobs.array(_bytes(support.values), 3), **_lattice(support.grid, frame)},
        "light": _light(picture, most_light_bytes, blobs),
        "cut": cut and {"corner": cut.corner, "sides": cut.sides},
        "faces": _faces(picture),
        "slices": [
            {"shown": each.visible and picture.is_filled, "position": position}
            for each, position in zip(look.slices, crossing, strict=True)
            if is_solid
        ],
        "levels": [] if frame.is_relief else _levels(picture),
        "isolines": isoline_places(picture),
    }


def _lattice(grid: Grid, frame: Frame) -> dict[str, Any]:
    steps = np.where(
        np.greater(grid.resolution, 1) & (grid.spacing > 0), grid.spacing * frame.factors, np.inf
    )
    return {"counts": grid.resolution, "scale": 1 / steps, "offset": -frame.to_scene(grid.origin) / steps}


def _bytes(shares: Array) -> Array:
    return np.rint(255 * np.clip(np.nan_to_num(shares), 0, 1)).astype(np.uint8)


def _constant(picture: Picture) -> Volume:
    return Volume(np.ones((1, 1, 1)), replace(picture.drawn.grid, resolution=(1, 1, 1)))


def _table(picture: Picture) -> Array:
    look, supports = picture.appearance, _SUPPORTS[:, None]
    assert look.opacity is not None
    table = np.empty((len(supports), len(_PLACES), 4), np.uint8)
    table[..., :3] = colours_at(picture.colour_map, _PLACES)
    if look.render == "maximum":
        table[..., 3] = _bytes(np.clip(_PLACES, 0.02, 1) * visibility(supports, look.extrapolation, 0))
    else:
        opacities = faded_opacity(opacity_at(look.opacity, _PLACES), supports, look.extrapolation)
        table[..., 3] = _bytes(np.sqrt(opacities))
    return table


def _light(picture: Picture, most_bytes: int, blobs: Blobs) -> dict[str, Any]:
    """The window's own, at the finest grid that there is room for."""
    light, voxels = _constant(picture), picture.layer(VolumeLayer).voxels
    if voxels is not None and picture.appearance.has_lamp:
        in_cells = light.grid.registration == "cell"
        x, y, z = (count - in_cells for count in voxels.GetDimensions())
        colours = vtk_to_numpy((voxels.GetCellData() if in_cells else voxels.GetPointData()).GetScalars())
        factors = light_on(picture, (colours[:, 3].reshape(z, y, x) / np.float32(255)) ** 2)
        upright = -1 if picture.frame.factors[2] < 0 else 1
        light = Volume(factors[::upright], replace(light.grid, resolution=(x, y, z)))
    grid = light.grid
    while True:
        blob = packed(np.rint(FULL_LIGHT * values_on(light, grid)).astype(np.uint8), 3)
        if len(blob.content) <= most_bytes:
            return {"values": blobs.add(blob), **_lattice(grid, picture.frame)}
        grid = grid.coarsened(grid.size // 2)


def _faces(picture: Picture) -> list[dict[str, Any]]:
    half, cut = picture.frame.half, picture.cut
    if picture.thin_axis is not None:
        axes, corner, sides = [picture.thin_axis] * (not picture.frame.is_relief), np.zeros(3), np.zeros(3)
    elif cut is not None:
        axes, corner, sides = cut.axes, np.array(cut.corner), np.array(cut.sides)
    else:
        return []
    faces = []
    for axis in axes:
        is_across = np.arange(3) == axis
        lower, upper = (
            np.where(is_across | (sides > 0), corner, -half),
            np.where(is_across | (sides < 0), corner, half),
        )
        faces.append({"axis": axis, "lower": lower, "upper": upper})
    return faces


def _levels(picture: Picture) -> list[dict[str, Any]]:
    """The window's, or else one that the reader may switch on."""
    look, is_plane = picture.appearance, picture.thin_axis is not None
    shown = [surface for surface, _ in picture.layer(SurfacesLayer).surfaces]
    shown += look.isosurfaces if is_plane and look.show_isosurfaces and picture.is_filled else ()
    return [
        {
            "shown": bool(shown),
            "value": surface.level,
            "colour": picture.colour_of(surface) if surface.colour or is_plane else None,
            "opacity": surface.opacity,
        }
        for surface in shown or [Isosurface(suggested_level(picture.volume, picture.scale, []))]
    ]
