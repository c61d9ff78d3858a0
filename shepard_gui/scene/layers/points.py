"""The measurements, each in the colour of its own value."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.arrays import Array, Floats
from ...style import automatic
from ...style.colours import PointColours, colours_at
from ..geometry.polydata import polydata
from ..layer import Canvas, Layer
from ..picture_data import PictureData

#: How many points are drawn while the view moves.
QUICK_POINTS = 60_000
#: In pixels. Smaller points have no room for an outline.
LEAST_OUTLINED = 4
_NEUTRAL = (200, 204, 212)
# Drawn on the point sprite's own square, which every OpenGL has; spheres need a slow geometry shader.
_SHADER = """//VTK::Color::Impl
  float pixel = 2.0 * abs(dFdx(gl_PointCoord.x));
  vec2 at = (gl_PointCoord - 0.5) * 2.0;
  at.y *= sign(dFdy(gl_PointCoord.y));
  float inside = ({inside}) / pixel;
  if (inside < -0.3) discard;
  // A dark point's rim is grey: a paler shade of its own colour would be one that the bar does not have.
  bool isDark = dot(diffuseColor, vec3(0.3, 0.59, 0.11)) < 0.3;
  vec3 rim = isDark ? vec3(0.42, 0.48, 0.55) : diffuseColor * 0.22;
  // Shaded towards the rim, or on a field of its own colour it would look like an empty ring.
  float shade = pow(clamp(1.0 - inside / min(4.5, 0.68 / pixel), 0.0, 1.0), 1.2);
  diffuseColor = mix(diffuseColor, rim, {rim} * (isDark ? 0.12 : 0.42) * shade);
  float outline = min({rim} * (isDark ? 2.5 : 1.0), 1.0);
  diffuseColor = mix(diffuseColor, rim, outline * clamp(1.3 - inside, 0.0, 1.0));
  opacity = clamp(inside + 0.3, 0.0, 1.0);
"""
#: How far inside the mark a place lies, and the mark's size. A non-detect points down, to its true value.
_MARKS = {
    "disc": ("1.0 - length(at)", 1.0),
    "triangle": ("0.5 - max(at.y, 0.866 * abs(at.x) - 0.5 * at.y)", 1.45),
}


@dataclass(frozen=True, eq=False)
class Cloud:
    #: Which points are drawn, and where in the scene.
    indices: Array
    xyz: Floats
    #: For each kind of mark that occurs, all its points, and those that are drawn while the view moves.
    marks: dict[str, tuple[Any, Any]]


class PointsLayer(Layer):
    def __init__(self, picture: PictureData) -> None:
        self.cloud = _cloud(picture) if picture.appearance.show_points else None

    def draw(self, canvas: Canvas) -> None:
        picture, size = canvas.picture, point_size(canvas.picture) * canvas.view.point_unit
        shift = canvas.lift * (4 if picture.frame.is_map else 1)
        # On a map of its own colour, a point without any rim would be seen only as a gap in the isolines.
        least = 0.4 if picture.frame.is_map and size >= LEAST_OUTLINED / 2 else 0
        rim = round(float(np.interp(size, (LEAST_OUTLINED, LEAST_OUTLINED + 3), (least, 1))), 1)
        for mark, (every, few) in self.cloud.marks.items() if self.cloud else ():
            (inside, growth), data = _MARKS[mark], every if canvas.coarseness == 1 else few
            actor = canvas.actors.draw((mark, rim), data, width=size * growth, shift=shift)
            if not (shader := actor.GetShaderProperty()).GetNumberOfShaderReplacements():
                code = _SHADER.format(inside=inside, rim=rim)
                shader.AddFragmentShaderReplacement("//VTK::Color::Impl", True, code, False)


def point_size(picture: PictureData) -> float:
    """In nominal pixels."""
    size = picture.appearance.point_size or 1
    if picture.point_colours is not None and picture.asked.point_size is None:
        return max(1.4 * size, 4.5)  # They are now what is being looked at.
    return size


def placed(picture: PictureData) -> tuple[Floats, Array]:
    """Where each point lies in the scene, and whether that is within the box and not cut away."""
    points, frame, cut = picture.points, picture.frame, picture.cut
    on_map = frame.is_map and automatic.shows_the_points_values(picture.volume, points)
    xyz = picture.on_map(points.xyz, points.values) if on_map else picture.to_scene(points.xyz)
    kept = np.asarray((np.abs(xyz) <= frame.half + 1e-6).all(axis=1))
    return xyz, kept & ~cut.removes(xyz) if cut else kept


def placing(picture: PictureData) -> tuple[object, ...]:
    """All that `placed` depends on."""
    draped = picture.frame.is_relief and (picture.drawn, picture.scale)
    return picture.points, picture.frame, picture.cut, draped


def _cloud(picture: PictureData) -> Cloud:
    points = picture.points
    measured = automatic.shows_the_points_values(picture.volume, points)
    own = PointColours(points.values, picture.scale, picture.colour_map, "") if measured else None
    colouring = picture.point_colours or own

    def make() -> Cloud:
        xyz, kept = placed(picture)
        indices = np.flatnonzero(kept if colouring is None else kept & np.isfinite(colouring.values))
        xyz = xyz[indices]
        colours = np.full(xyz.shape, _NEUTRAL, np.uint8)
        if colouring is not None:
            colours = colours_at(colouring.colour_map, colouring.scale.place(colouring.values[indices]))
        below = (
            np.zeros(len(xyz), bool)
            if points.non_detects is None
            else points.non_detects[indices].astype(bool)
        )
        kinds = {"disc": ~below, "triangle": below}
        return Cloud(
            indices, xyz, {mark: _marks(xyz[has], colours[has]) for mark, has in kinds.items() if has.any()}
        )

    draw_key = (picture.scale, picture.colour_map, measured, picture.point_colours)
    return picture.part(("cloud", *placing(picture), *draw_key), make)


def _marks(xyz: Floats, colours: Array) -> tuple[Any, Any]:
    every = polydata(xyz, np.arange(len(xyz))[:, None], colours)
    if len(xyz) <= QUICK_POINTS:
        return every, every
    few = np.random.default_rng(0).integers(len(xyz), size=QUICK_POINTS)
    return every, polydata(xyz[few], np.arange(len(few))[:, None], colours[few])
