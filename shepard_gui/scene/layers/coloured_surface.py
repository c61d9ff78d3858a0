"""Surfaces in the colours of a field, with its isolines and its fade: maps, slices and sections."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkFlyingEdges2D

from ...fields.support import OUTLINE
from ...model.arrays import Array, Floats
from ...model.errors import ParameterError
from ...model.levels import stored_type
from ...style.colour_scale import ColourScale
from ...style.colours import FADED, FADED_WHEN_SPARSE, Rgb, colours_at, is_dark, visibility
from ...style.contour_levels import line_levels, shared_levels, step_levels
from ..geometry.polydata import filtered, image, polydata, quads
from ..layer import Canvas
from ..picture_data import PictureData

#: Isolines are dropped when they would cover more than this share of a surface's samples.
MOST_INK = 0.16
#: Of a map that is drawn as a surface within another field's box.
SHEET_OPACITY = 0.6
#: What is left of a line's colour in its rim.
RIM_SHADE = 0.15
_DARKENED = f"//VTK::Color::Impl\n  diffuseColor *= {RIM_SHADE};\n  ambientColor *= {RIM_SHADE};\n"


@dataclass(frozen=True, eq=False)
class ColouredSurface:
    #: Polygons in the scene, with texture coordinates into the RGBA image. None for lines alone.
    data: Any
    texture: Any
    #: With their own colours.
    lines: Any | None

    @classmethod
    def of(cls, picture: PictureData, data: Any, places: Array, alpha: Array, lines: Any) -> ColouredSurface:
        if not picture.is_filled:
            return cls(None, None, lines if picture.is_lined else None)
        alpha = alpha * SHEET_OPACITY if picture.draw == "surfaces" else alpha
        return cls(data, texture_of(picture, places, alpha), lines)

    def draw(self, canvas: Canvas, name: Hashable, lit: bool = False, blocky: bool = False) -> None:
        picture, actors, unit, lift = canvas.picture, canvas.actors, canvas.view.unit, canvas.lift
        in_order = picture.thin_axis is not None and not (picture.frame.is_relief or picture.is_sheet)
        if self.data is not None:
            actors.draw_textured(name, self.data, self.texture, lit=lit, blocky=blocky, in_order=in_order)
        if self.lines is None:
            return
        if not picture.is_lined:
            actors.draw((name, "lines"), self.lines, width=unit, shift=lift).ForceOpaqueOn()
            return
        # A dark rim sets a line off from the colours of any field beneath it.
        rim = actors.draw((name, "rims"), self.lines, width=3.2 * unit, shift=1.5 * lift)
        if not (shader := rim.GetShaderProperty()).GetNumberOfShaderReplacements():
            shader.AddFragmentShaderReplacement("//VTK::Color::Impl", True, _DARKENED, False)
        rim.ForceOpaqueOn()
        actors.draw((name, "lines"), self.lines, width=1.7 * unit, shift=2 * lift).ForceOpaqueOn()


def coloured_surface(
    picture: PictureData, xyz: Floats, values: Array, support: Array | None = None
) -> ColouredSurface:
    """Of positions (rows, columns, 3) in the data's coordinates, with a value and a support at each."""
    from scipy.ndimage import map_coordinates

    in_scene, places = picture.frame.to_scene(xyz), picture.scale.place(values)
    alpha = alpha_of(picture, places, support)
    uv = (np.indices(places.shape).reshape(2, -1).T[:, ::-1] + 0.5) / places.shape[::-1]

    def position(indices: Floats) -> Floats:
        parts = np.moveaxis(in_scene, -1, 0)
        return np.column_stack(
            [map_coordinates(part, indices.T[::-1], order=1, mode="nearest") for part in parts]
        )

    data = polydata(in_scene, quads(places.shape), uv=uv)
    lines = isolines_of(picture, picture.scale.place(values, clipped=False), alpha, position)
    return ColouredSurface.of(picture, data, places, alpha, lines)


def alpha_of(picture: PictureData, places: Array, support: Array | None) -> Array:
    known = np.isfinite(places).astype(np.float32)
    if support is None:
        return known
    share = np.mean(picture.support_volume.values >= OUTLINE) if picture.support_volume else 1
    faded = float(np.interp(share, (0.1, 0.6), (FADED_WHEN_SPARSE, FADED)))
    return known * visibility(support, picture.appearance.extrapolation, faded)


def texture_of(picture: PictureData, places: Array, alpha: Array) -> Any:
    pixels = np.empty((*places.shape, 4), np.uint8)
    pixels[..., :3], pixels[..., 3] = colours_at(picture.colour_map, places), alpha * 255 + 0.5
    return image(pixels[None], components=4)


def levels_of(picture: PictureData) -> list[float]:
    """Those of a field that is drawn as lines, or at which its surfaces lie."""
    shells = [shell.level for shell in picture.shells]
    return shells or line_levels(*picture.volume.range, picture.scale, picture.appearance, picture.model)


def isoline_places(picture: PictureData) -> Array:
    """Those that the project states, or between the steps of colour, or at round values."""
    if picture.is_lined:
        return level_places(picture.scale, levels_of(picture))
    if not picture.appearance.isolines:
        return np.empty(0, np.float32)
    scale, style = picture.scale, picture.model and picture.model.project.figure
    (low, high), steps = picture.volume.range, picture.colour_map.steps
    # Between the voxels, a sharp slice may reach a little farther.
    lowest, highest = min(scale.low, low), max(scale.high, high)
    if style and style.states_contours:
        try:
            return level_places(scale, [level for level in style.levels(lowest, highest) if level > lowest])
        except ParameterError as error:
            picture.notes.append(error.args[0])
    levels = step_levels(low, high, scale, steps) if steps else shared_levels(low, high, scale, picture.model)
    margin = 1e-4 * (scale.high - scale.low) * (not scale.log)
    return scale.place([level for level in levels if low + margin < level < high - margin], clipped=False)


def level_places(scale: ColourScale, levels: ArrayLike) -> Array:
    """A rounding or two low, so that a plateau at a level stays above it when its voxels are blended."""
    stored = np.asarray(levels, stored_type(scale.low, scale.high))
    return scale.place(stored - 2 * np.spacing(np.abs(stored)), clipped=False) - np.float32(1e-6)


def isolines_of(
    picture: PictureData,
    places: Array,
    alpha: Array,
    position: Callable[[Floats], Floats],
    levels: Array | None = None,
) -> Any | None:
    """`position` leads from (column, row) to the scene. A line is a shade of the colour that it lies on."""
    levels = isoline_places(picture) if levels is None else levels
    ends, level, opacity = contours(_without_seams(places) if picture.is_cyclic else places, alpha, levels)
    if not len(ends):
        return None
    colours = colours_at(picture.colour_map, level.clip(0, 1))
    if picture.is_lined:
        return _lines(position(ends), colours, opacity, level)
    colours = np.where(is_dark(colours)[:, None], colours * 0.7 + 76, colours * 0.55)
    # On a rough field, lines at full strength would hide the colours.
    crowding = len(ends) / 2 / max(int(np.count_nonzero(alpha > 0.5)), 200**2) / MOST_INK
    return _lines(position(ends), colours, opacity * np.interp(crowding, (0.4, 2), (1, 0.15)))


def level_line(
    places: Array, alpha: Array, position: Callable[[Floats], Floats], level: float, colour: Rgb
) -> Any | None:
    ends, _, opacity = contours(places, alpha, np.array([level]))
    return _lines(position(ends), np.tile(colour, (len(ends), 1)), opacity) if len(ends) else None


def contours(places: Array, alpha: Array, levels: Array) -> tuple[Floats, Array, Array]:
    """The ends of segments, two by two, as (column, row); and the level and the opacity at each."""
    from scipy.ndimage import map_coordinates

    contour = vtkFlyingEdges2D()
    for index, level in enumerate(levels):
        contour.SetValue(index, float(level))
    flat = image(np.nan_to_num(places, nan=-1.0)[None])
    found = filtered(contour, flat) if len(levels) and min(places.shape) > 1 else None
    if found is None or not found.GetNumberOfLines():
        return np.empty((0, 2)), np.empty(0), np.empty(0)
    at = vtk_to_numpy(found.GetPoints().GetData())[:, :2].astype(np.float64)
    # An end that lies beside a sample without a value comes out as NaN.
    opacity = map_coordinates(np.where(np.isnan(places), np.nan, alpha), at.T[::-1], order=1, mode="nearest")
    pairs = vtk_to_numpy(found.GetLines().GetConnectivityArray()).reshape(-1, 2)
    kept = pairs[(opacity[pairs] > 0.2).all(axis=1)].ravel()
    return at[kept], vtk_to_numpy(found.GetPointData().GetScalars())[kept], opacity[kept]


def _without_seams(places: Array) -> Array:
    """No value where directions pass from the end of their circle to its start, past no level."""
    seams = np.zeros(places.shape, bool)
    seams[1:] |= np.abs(np.diff(places, axis=0)) > 0.5
    seams[:, 1:] |= np.abs(np.diff(places, axis=1)) > 0.5
    return np.where(seams, np.float32(np.nan), places)


def _lines(xyz: Floats, colours: Array, opacity: Array, places: Array | None = None) -> Any:
    """The `places` of their levels on the colour scale become their texture coordinates."""
    pairs = np.arange(len(xyz)).reshape(-1, 2)
    pairs = pairs[np.isfinite(xyz).reshape(-1, 6).all(axis=1)]
    rgba = np.column_stack([colours, 255 * opacity]).astype(np.uint8)
    return polydata(np.nan_to_num(xyz), pairs, rgba, uv=None if places is None else places.repeat(2))
