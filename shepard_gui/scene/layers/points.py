"""The measurements, each in the colour of its own value."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.arrays import Array, Floats
from .. import automatic
from ..colours import ColourScale, colours_at
from ..layer import Canvas, Layer
from ..polydata import polydata

if TYPE_CHECKING:
    from ..picture import Picture

#: How many points are drawn while the view moves.
QUICK_POINTS = 60_000
_NEUTRAL = (200, 204, 212)
# Drawn on the point sprite's own square, which every OpenGL has; spheres need a slow geometry shader.
_ROUND_POINTS = """//VTK::Color::Impl
  float fromCentre = length(gl_PointCoord - 0.5) * 2.0;
  if (fromCentre > 1.0) discard;
  float pixel = 2.0 * abs(dFdx(gl_PointCoord.x));
  diffuseColor = mix(diffuseColor, vec3(SHADE), clamp((fromCentre - RIM) / pixel + 0.6, 0.0, 1.0));
  opacity = clamp((1.0 - fromCentre) / pixel + 0.3, 0.0, 1.0);
"""


@dataclass(frozen=True, eq=False)
class PointColours:
    """Colours for the points other than those of their values, such as residuals. NaN hides a point."""

    values: Floats
    scale: ColourScale
    colour_map: str
    title: str


@dataclass(frozen=True, eq=False)
class Cloud:
    #: Which points are drawn, and where in the scene.
    indices: Array
    xyz: Floats
    data: Any
    quick_data: Any


class PointsLayer(Layer):
    def __init__(self, picture: Picture) -> None:
        self.cloud = _cloud(picture) if picture.appearance.show_points else None

    def draw(self, canvas: Canvas) -> None:
        picture, view, lift = canvas.picture, canvas.view, canvas.lift
        if self.cloud is None:
            return
        data = self.cloud.data if canvas.scene.coarseness == 1 else self.cloud.quick_data
        size = picture.appearance.point_size or 1
        if picture.point_colours is not None and picture.asked.point_size is None:
            size = max(1.4 * size, 4.5)  # They are now what is being looked at.
        rim = 1 - 2.2 / size if size >= 3.5 else 2.0
        name, shift = ("points", rim, picture.frame.is_map), lift * (4 if picture.frame.is_map else 0)
        shader = canvas.actors.draw(name, data, width=size * view.point_unit, shift=shift).GetShaderProperty()
        if not shader.GetNumberOfShaderReplacements():
            shade = "0.97" if picture.frame.is_map else "diffuseColor * 0.7 + 0.2"
            code = _ROUND_POINTS.replace("RIM", f"{rim:.3f}").replace("SHADE", shade)
            shader.AddFragmentShaderReplacement("//VTK::Color::Impl", True, code, False)


def _cloud(picture: Picture) -> Cloud:
    points, frame = picture.points, picture.frame
    measured = automatic.shows_the_points_values(picture.volume, points)
    own = PointColours(points.values, picture.scale, picture.appearance.colour_map, "") if measured else None
    colouring = picture.point_colours or own

    def make() -> Cloud:
        on_map = frame.is_map and measured
        xyz = picture.on_map(points.xyz, points.values) if on_map else picture.to_scene(points.xyz)
        kept = (np.abs(xyz) <= frame.half + 1e-6).all(axis=1)
        if colouring is not None:
            kept &= np.isfinite(colouring.values)
        indices = np.flatnonzero(kept & ~picture.cut.removes(xyz) if picture.cut else kept)
        xyz = xyz[indices]
        colours = np.full(xyz.shape, _NEUTRAL, np.uint8)
        if colouring is not None:
            colours = colours_at(colouring.colour_map, colouring.scale.place(colouring.values[indices]))
        data = polydata(xyz, np.arange(len(xyz))[:, None], colours)
        if len(xyz) <= QUICK_POINTS:
            return Cloud(indices, xyz, data, data)
        few = np.random.default_rng(0).integers(len(xyz), size=QUICK_POINTS)
        return Cloud(indices, xyz, data, polydata(xyz[few], np.arange(len(few))[:, None], colours[few]))

    draped = picture.drawn if frame.is_relief and not measured else None
    looks = (picture.scale, picture.appearance.colour_map, measured, picture.point_colours)
    return picture.part(("cloud", points, frame, picture.cut, draped, *looks), make)
