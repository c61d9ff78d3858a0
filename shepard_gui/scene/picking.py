"""What lies under a pixel. Plain NumPy on a finished picture, so it may run on any thread."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..fields.support import OUTLINE
from ..model.arrays import Array, Floats
from ..style.colours import OPACITY_DEPTH, faded_opacity, opacity_at
from .geometry.sampling import values_at
from .geometry.view import View
from .layers.slices import SlicesLayer
from .layers.surfaces import SurfacesLayer
from .layers.volume import VolumeLayer
from .picture import Picture

STEPS = 1500
#: A ray that gathers less opacity than this has passed through nothing that one can see.
FAINTEST = 0.06


@dataclass(frozen=True, eq=False)
class Hit:
    """What lies under a pixel: a position, and maybe a data point."""

    #: In the data's coordinates.
    position: Floats
    #: The index of the data point, if it is one.
    point: int | None = None


def pick(picture: Picture, view: View, pixel: ArrayLike) -> Hit | None:
    """Return what lies under a pixel, or None if nothing does.

    That is a data point, else the first slice or surface, else the middle of what the volume shows there.
    """
    frame = picture.frame
    start, direction = view.ray(pixel)
    depths = _depths_in_box(start, direction, frame.half)
    along = start + depths[:, None] * direction
    seen = [picture.base] if frame.is_map else [each for each in picture.stack if not each.is_sheet]
    found = [depth for each in seen for depth in _solid_depths(each, start, direction, depths, along)]
    solid = min(found, default=np.inf)
    reach = np.inf if frame.is_map else (start + min(solid, 1e9) * direction - view.eye) @ -view.back
    point = _nearest_point(picture, view, pixel, float(reach) + 3 * view.pixel)
    if point is not None:
        return Hit(picture.points.xyz[point], point)
    depth = solid if np.isfinite(solid) else _volume_depth(picture.cast or picture, depths, along)
    if depth is None:
        return None
    position = frame.to_data(start + depth * direction)
    if frame.is_map:
        position[2] = picture.volume.grid.origin[2] if picture.thin_axis == 2 else picture.crossing[2]
    return Hit(position)


def dragged_along(view: View, position: Floats, axis: int, pixel: ArrayLike) -> float | None:
    """The coordinate on the line through `position` along `axis` that is closest to a pixel's ray."""
    start, direction = view.ray(pixel)
    slant, offset = direction[axis], start - view.frame.to_scene(position)
    if abs(slant) > 0.995:
        return None
    shift = (offset[axis] - slant * (offset @ direction)) / (1 - slant**2)
    return float(position[axis] + shift / view.frame.factors[axis])


def _depths_in_box(start: Floats, direction: Floats, half: Floats) -> Floats:
    direction = np.where(np.abs(direction) < 1e-12, 1e-12, direction)
    ends = (np.outer((-1, 1), half + 1e-9) - start) / direction
    near, far = max(ends.min(axis=0).max(), 0), ends.max(axis=0).min()
    return np.linspace(near, far, STEPS if near <= far else 0)


def _solid_depths(
    picture: Picture, start: Floats, direction: Floats, depths: Floats, along: Floats
) -> list[float]:
    frame, cut, found = picture.frame, picture.cut, []
    if not len(depths):
        return []
    xyz = frame.to_data(along)
    values = values_at(picture.volume, xyz)
    if frame.is_relief:
        return _crossings(depths, np.clip(picture.scale.place(values), 1e-6, 1 - 1e-6) - xyz[:, 2])
    if frame.is_map:
        return [float(depths.mean())]
    for plane in picture.layer(SlicesLayer).slices:
        axis = plane.axis
        depth = (frame.along(axis, picture.crossing[axis]) - start[axis]) / (direction[axis] or 1e-12)
        at = start + depth * direction
        drawn = True
        if cut is not None and (plane.is_face or axis not in cut.axes):
            drawn = bool(cut.removes(at, besides=axis)) == plane.is_face
        inside = depths[0] - 1e-6 <= depth <= depths[-1] + 1e-6
        hidden = (
            picture.appearance.extrapolation == "hide" and picture.support_at(frame.to_data(at))[0] < OUTLINE
        )
        if drawn and inside and not hidden and np.isfinite(values_at(picture.volume, frame.to_data(at))[0]):
            found.append(float(depth))
    values = _without_cut(picture, along, np.where(picture.support_at(xyz) < OUTLINE, np.nan, values))
    for surface, _ in picture.layer(SurfacesLayer).surfaces:
        found += _crossings(depths, values - surface.level)
    return found


def _crossings(depths: Floats, heights: Array) -> list[float]:
    before = np.flatnonzero(np.sign(heights[:-1]) * np.sign(heights[1:]) < 0)
    shares = heights[before] / (heights[before] - heights[before + 1])
    return list(depths[before] + shares * (depths[1] - depths[0]))


def _without_cut(picture: Picture, along: Floats, values: Floats) -> Floats:
    return values if picture.cut is None else np.where(picture.cut.removes(along), np.nan, values)


def _volume_depth(picture: Picture, depths: Floats, along: Floats) -> float | None:
    """Where half of the opacity along the ray has been gathered."""
    if picture.layer(VolumeLayer).voxels is None or picture.appearance.opacity is None or not len(depths):
        return None
    values = _without_cut(picture, along, values_at(picture.volume, picture.frame.to_data(along)))
    support = picture.support_at(picture.frame.to_data(along))
    opacities = opacity_at(picture.appearance.opacity, picture.scale.place(values))
    opacities = np.nan_to_num(faded_opacity(opacities, support, picture.appearance.extrapolation))
    # The haze of the commonest values is not what is being pointed at, unless it is all there is.
    clear = np.maximum(opacities - 2 * min(height for _, height in picture.appearance.opacity) ** 2, 0)
    opacities = clear if clear.sum() > opacities.sum() / 3 else opacities
    layers = (depths[1] - depths[0]) / (OPACITY_DEPTH * picture.frame.diagonal)
    gathered = 1 - np.cumprod((1 - opacities) ** layers)
    return float(depths[np.searchsorted(gathered, gathered[-1] / 2)]) if gathered[-1] > FAINTEST else None


def _nearest_point(picture: Picture, view: View, pixel: ArrayLike, reach: float) -> int | None:
    if picture.cloud is None:
        return None
    seen = view.project(picture.cloud.xyz)
    radius = ((picture.appearance.point_size or 1) / 2 + 1) * view.point_unit
    gaps = np.hypot(*(seen[:, :2] - np.asarray(pixel)).T)
    near = np.flatnonzero((gaps <= radius) & (seen[:, 2] > 0) & (seen[:, 2] <= reach))
    if not len(near):
        return None
    return int(picture.cloud.indices[near[np.argmin(gaps[near] + seen[near, 2] / picture.frame.diagonal)]])
